#include "tool/report/row_formula.h"

#include <math.h>
#include <string.h>

#include "io/csv/heading.h"
#include "tool/base/message.h"

enum { DEEPEST = 100, NO_COLUMN = -1 };

/* A leaf is a number, or a column times one. */
struct RowFormula {
    ExprKind kind;
    double number;
    int column;
    Unit unit;
    double (*function)(double);
    const RowFormula *left, *right;
};

typedef struct {
    const SphTable *table;
    const Run *run;
} Names;

const char *column_title(const SphTable *table, int column) {
    const SphCellText title =
        sph_heading((SphCellText){table->names[column], (int)strlen(table->names[column])}).name;
    return arena_copy(title.text, (size_t)title.length);
}

static int only_column(const SphTable *table, const char *title, int (*compare)(const char *, const char *)) {
    int found = NO_COLUMN, count = 0;
    for (int k = 0; k < table->columns; k++) {
        if (compare(column_title(table, k), title) != 0) continue;
        found = k;
        count++;
    }
    return count == 1 ? found : NO_COLUMN;
}

int column_titled(const SphTable *table, const char *title) {
    const int exact = only_column(table, title, strcmp);
    return exact == NO_COLUMN ? only_column(table, title, strcasecmp) : exact;
}

bool read_unit(const char *text, Unit *unit, double *factor) {
    if (word_is_among(text, "sec secs seconds")) text = "s";
    if (starts_with(text, "µ") || starts_with(text, "μ")) text = format("u%s", text + strlen("µ"));
    diagnostics_mute(true);
    const bool is_unit = parse_unit((Name){.text = text}, 3, unit, factor);
    diagnostics_mute(false);
    return is_unit;
}

static const RowFormula *made(RowFormula formula) {
    RowFormula *kept = NEW(RowFormula);
    *kept = formula;
    return kept;
}

static const RowFormula *constant(double number) {
    return made((RowFormula){EXPR_NUMBER, number, .column = NO_COLUMN});
}

const RowFormula *row_formula_of_column(const SphTable *table, int column) {
    RowFormula leaf = {EXPR_NUMBER, 1, column, .unit = ANY_UNIT};
    const char *unit = table->units[column];
    if (!*unit || read_unit(unit, &leaf.unit, &leaf.number)) return made(leaf);
    bad_input("the column '%s' of %s is in '%s', which is not a known unit", column_title(table, column),
              table->path, unit);
    advise("in --using, column(%d) gives its numbers as they stand, and a factor can follow", column + 1);
    return NULL;
}

static const json_t *parameter_named(const Names *names, const char *name) {
    return json_object_get(run_entry(names->run, "parameters", name), "value");
}

static const RowFormula *refuse_name(const Expr *expr, const SphTable *table) {
    Words titles = {0};
    for (int k = 0; k < table->columns; k++) PUSH(titles, column_title(table, k));
    error_at(expr->span, "'%s' is not one column of %s, nor a scalar parameter of the run",
             span_text(expr->span), table->path);
    hint("its columns are %.400s; column(2) is the second", words_join(titles, ", "));
    return NULL;
}

static const RowFormula *named(const Expr *expr, const Names *names) {
    const char *name = expr->name.text;
    const int exact = only_column(names->table, name, strcmp), loose = column_titled(names->table, name);
    const json_t *parameter = parameter_named(names, name);
    if (exact == NO_COLUMN && json_is_number(parameter)) return constant(json_number_value(parameter));
    if (exact == NO_COLUMN && strcmp(name, "pi") == 0) return constant(M_PI);
    return loose == NO_COLUMN ? refuse_name(expr, names->table) : row_formula_of_column(names->table, loose);
}

static const RowFormula *component(const Expr *expr, const Names *names) {
    const Expr *whole = expr->operands.at[0];
    const json_t *vector =
        whole->kind == EXPR_NAME && !expr->name.text[1] ? parameter_named(names, whole->name.text) : NULL;
    const json_t *entry = json_array_get(vector, (size_t)(expr->name.text[0] - 'x'));
    return json_is_number(entry) ? constant(json_number_value(entry)) : refuse_name(expr, names->table);
}

static const RowFormula *numbered_column(const Expr *number, const SphTable *table) {
    if (number->kind == EXPR_NUMBER && number->number >= 1 && number->number <= table->columns &&
        number->number == floor(number->number))
        return made((RowFormula){EXPR_NUMBER, 1, .column = (int)number->number - 1});
    error_at(number->span, "the columns of %s are numbered from 1 to %d", table->path, table->columns);
    return NULL;
}

static const RowFormula *bound(const Expr *expr, const Names *names);

static const RowFormula *call(const Expr *expr, const Names *names) {
    static const struct {
        const char *name;
        double (*function)(double);
    } functions[] = {{"sqrt", sqrt}, {"abs", fabs}, {"exp", exp}, {"log", log}, {"sin", sin}, {"cos", cos}};
    const bool has_one = expr->operands.count == 1;
    if (has_one && strcmp(expr->name.text, "column") == 0)
        return numbered_column(expr->operands.at[0], names->table);
    for (int k = 0; has_one && k < COUNT_OF(functions); k++) {
        if (strcmp(expr->name.text, functions[k].name) != 0) continue;
        const RowFormula *argument = bound(expr->operands.at[0], names);
        return argument ? made((RowFormula){EXPR_CALL, .function = functions[k].function, .left = argument})
                        : NULL;
    }
    error_at(expr->span, "the functions here are column, sqrt, abs, exp, log, sin and cos, of one argument");
    return NULL;
}

static const RowFormula *operation(const Expr *expr, const Names *names) {
    RowFormula formula = {expr->kind, .left = bound(expr->operands.at[0], names)};
    if (!formula.left) return NULL;
    if (expr->kind == EXPR_UNIT) {
        Unit unit;
        double factor = 1;
        if (!parse_unit(expr->name, names->run->dim, &unit, &factor)) return NULL;
        return made((RowFormula){EXPR_MULTIPLY, .left = formula.left, .right = constant(factor)});
    }
    formula.right = expr->operands.count > 1 ? bound(expr->operands.at[1], names) : constant(0);
    return formula.right ? made(formula) : NULL;
}

static const RowFormula *bound(const Expr *expr, const Names *names) {
    switch (expr->kind) {
    case EXPR_NUMBER: return constant(expr->number);
    case EXPR_NAME: return named(expr, names);
    case EXPR_COMPONENT: return component(expr, names);
    case EXPR_CALL: return call(expr, names);
    case EXPR_TUPLE:
    case EXPR_SUFFIX:
    case EXPR_TEXT:
    case EXPR_IF:
        error_at(expr->span, "only arithmetic and conditions on columns can stand here");
        return NULL;
    default: return operation(expr, names);
    }
}

/* The text is parsed as the definition of the option's name. */
const RowFormula *const *row_formulas(const char *option, const char *text, int count, const SphTable *table,
                                      const Run *run) {
    const char *line = format("%s = (%s)\n", option + strspn(option, "-"), text);
    const int errors_before = error_count();
    const Source *source = source_from_bytes(option, line, strlen(line));
    const File *file = source ? parse(source) : NULL;
    if (!file || error_count() > errors_before) return NULL;
    const Expr *whole = file->statements.count == 1 ? file->statements.at[0]->value : NULL;
    const int given = whole && whole->kind == EXPR_TUPLE ? whole->operands.count : 1;
    if (!whole || given != count || whole->height > DEEPEST) {
        bad_usage("%s takes %s, of at most %d levels", option,
                  count == 1 ? "one condition" : "two formulas with a comma between them", DEEPEST);
        return NULL;
    }
    const RowFormula **formulas = NEW_ARRAY(const RowFormula *, count);
    for (int k = 0; k < count; k++) {
        formulas[k] = bound(count == 1 ? whole : whole->operands.at[k], &(Names){table, run});
        if (!formulas[k]) return NULL;
    }
    return formulas;
}

/* A column that was converted, as from 21 mm, must still equal the number typed. */
static bool is_close(double a, double b) {
    return fabs(a - b) <= 1e-12 * fabs(a);
}

static double combined(ExprKind kind, double a, double b) {
    switch (kind) {
    case EXPR_NEGATE: return -a;
    case EXPR_NOT: return a == 0;
    case EXPR_ADD: return a + b;
    case EXPR_SUBTRACT: return a - b;
    case EXPR_MULTIPLY: return a * b;
    case EXPR_DIVIDE: return a / b;
    case EXPR_POWER: return pow(a, b);
    case EXPR_LESS: return a < b;
    case EXPR_LESS_EQUAL: return a <= b;
    case EXPR_GREATER: return a > b;
    case EXPR_GREATER_EQUAL: return a >= b;
    case EXPR_EQUAL: return is_close(a, b);
    case EXPR_NOT_EQUAL: return !is_close(a, b);
    case EXPR_AND: return a != 0 && b != 0;
    default: return a != 0 || b != 0;
    }
}

double row_value(const RowFormula *formula, const double *row) {
    if (formula->kind == EXPR_NUMBER)
        return formula->number * (formula->column == NO_COLUMN ? 1 : row[formula->column]);
    const double left = row_value(formula->left, row);
    if (formula->kind == EXPR_CALL) return formula->function(left);
    const double right = row_value(formula->right, row);
    return isnan(left) || isnan(right) ? NAN : combined(formula->kind, left, right);
}

Unit row_unit(const RowFormula *formula) {
    return formula->unit;
}
