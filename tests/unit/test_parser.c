/* The tree that each form of expression and statement gives, written in prefix notation. */
#include <string.h>

#include "front/ast.h"
#include "front/diagnostic.h"
#include "support/harness.h"

typedef struct {
    const char *text, *tree;
} Example;

static const char *tree_of(const Expr *expr) {
    static const char *const signs[] = {"",    "",    "call:", "tuple", ".",  "_",   "unit:", "if",
                                        "neg", "not", "+",     "-",     "*",  "/",   "^",     "<",
                                        "<=",  ">",   ">=",    "==",    "!=", "and", "or"};
    if (expr->kind == EXPR_NUMBER) return format("%g", expr->number);
    if (expr->kind == EXPR_NAME) return expr->name.text;
    const char *text = format("(%s%s", signs[expr->kind], expr->name.text ? expr->name.text : "");
    for (int k = 0; k < expr->operands.count; k++)
        text = format("%s %s", text, tree_of(expr->operands.at[k]));
    return format("%s)", text);
}

static const char *name_part(const char *label, Name name) {
    return name.text ? format(" %s=%s", label, name.text) : "";
}

static const char *expr_part(const char *label, const Expr *expr) {
    return expr ? format(" %s=%s", label, tree_of(expr)) : "";
}

static const char *parts_of(const Statement *s) {
    const char *names = "";
    for (int k = 0; k < s->names.count; k++)
        names = format("%s%s", names, name_part("names", s->names.at[k]));
    const char *text =
        format("%s%s%s%s%s%s%s%s%s%s%s%s%s%s", name_part("name", s->name), name_part("shape", s->shape),
               name_part("unit", s->unit), name_part("path", s->path), names, expr_part("value", s->value),
               expr_part("meaning", s->meaning), expr_part("point", s->point), expr_part("limit", s->limit),
               expr_part("count", s->count), expr_part("velocity", s->velocity), expr_part("moves", s->moves),
               s->flag ? " flag" : "", s->slip ? " slip" : "");
    return text + 1;
}

static const File *parsed(const char *text) {
    const File *file = parse(source_from_bytes("a.sph", text, strlen(text)));
    assert_int_equal(error_count(), 0);
    return file;
}

static const Statement *only_statement(const char *text) {
    const File *file = parsed(text);
    assert_int_equal(file->statements.count, 1);
    return file->statements.at[0];
}

static void check_expressions(const Example *examples, int count) {
    for (int k = 0; k < count; k++)
        assert_string_equal(tree_of(only_statement(format("v = %s", examples[k].text))->value),
                            examples[k].tree);
}

static void operators_bind_as_documented(void **state) {
    (void)state;
    const Example examples[] = {
        {"a - b - c*d/e", "(- (- a b) (/ (* c d) e))"},
        {"-a^2", "(neg (^ a 2))"},
        {"-a*+b", "(* (neg a) b)"},
        {"a^b^c", "(^ a (^ b c))"},
        {"a^-2*b", "(* (^ a (neg 2)) b)"},
        {"2^-x^2", "(^ 2 (neg (^ x 2)))"},
        {"not a < b and c or d != e", "(or (and (not (< a b)) c) (!= d e))"},
        {"a + if c then b else d + e", "(+ a (if c b (+ d e)))"},
        {"if a then if b then 1 else 2 else if c then 3 else 4", "(if a (if b 1 2) (if c 3 4))"},
        {"du/dt", "(/ du dt)"},
    };
    check_expressions(examples, COUNT_OF(examples));
}

static void values_take_units_components_and_suffixes(void **state) {
    (void)state;
    const Example examples[] = {
        {"1. + .5 + 1e-3 + 2.E+2", "(+ (+ (+ 1 0.5) 0.001) 200)"},
        {"3 [m]^2", "(^ (unit:m 3) 2)"},
        {"1/2 [kg/(m s^2)]", "(/ 1 (unit:kg/(m s^2) 2))"},
        {"(0, -1) [m/s]", "(unit:m/s (tuple 0 (neg 1)))"},
        {"f(u)_j.x", "(.x (_j (call:f u)))"},
        {"(a)_ij", "(_ij a)"},
        {"-G.xy_j^2", "(neg (^ (_j (.xy G)) 2))"},
        {"u_j.x", "(.x u_j)"},
        {"sum_j(if wall_j then 1 else _i, fluid)", "(call:sum_j (if wall_j 1 _i) fluid)"},
    };
    check_expressions(examples, COUNT_OF(examples));
}

static void lines_go_on(void **state) {
    (void)state;
    const Example examples[] = {
        {"\n a", "a"},
        {"a + # why\n\n # more\n b", "(+ a b)"},
        {"a\n\n # why\n - b\n * c", "(- a (* b c))"},
        {"f(a,\n wall\n)", "(call:f a wall)"},
        {"if a\n and b\n then c\n else\n d", "(if (and a b) c d)"},
        {"a +\n du/dt", "(+ a (/ du dt))"},
    };
    check_expressions(examples, COUNT_OF(examples));
    assert_int_equal(parsed("a = b\napproximates = 1\nwall where a slip\nvelocity = 2")->statements.count, 4);
}

static void statements_fill_their_members(void **state) {
    (void)state;
    const struct {
        StatementKind kind;
        const char *text, *parts;
    } examples[] = {
        {STMT_SCHEME, "scheme s", "name=s"},
        {STMT_CASE, "case case", "name=case"},
        {STMT_USE, "use \"a #\\b.sph\"", "path=a #\\b.sph"},
        {STMT_PARAM, "param g : vector [m] = 0", "name=g shape=vector unit=m value=0"},
        {STMT_CONST, "const a = 1", "name=a value=1"},
        {STMT_DEFINE, "a = b\n approximates c", "name=a value=b meaning=c"},
        {STMT_DEFAULT, "default a = 1", "name=a value=1"},
        {STMT_OPERATOR, "operator f(a, b) = a approximates b", "name=f names=a names=b value=a meaning=b"},
        {STMT_INITIAL, "initial a = 1", "name=a value=1"},
        {STMT_FIELD, "field p : scalar [Pa]", "name=p shape=scalar unit=Pa"},
        {STMT_RATE, "drho / dt = 1", "name=rho value=1"},
        {STMT_RATE, "domain/dt = 1", "name=omain value=1"},
        {STMT_KERNEL, "kernel gaussian", "name=gaussian"},
        {STMT_KERNEL_SHAPE, "kernel k(q) = q support 3 truncated", "name=k names=q value=q limit=3 flag"},
        {STMT_INTEGRATE, "integrate rk4", "name=rk4"},
        {STMT_TIMESTEP, "timestep (a + b)/c", "value=(/ (+ a b) c)"},
        {STMT_SHIFT_ITERATIVE, "shift iterative every 10 using g", "name=g count=10"},
        {STMT_SHIFT_BY, "shift by by every every", "value=by count=every"},
        {STMT_REMESH, "remesh every 2", "count=2"},
        {STMT_UPDATE, "update every = 2*every every 3", "name=every value=(* 2 every) count=3"},
        {STMT_WALLS, "walls adami", "name=adami"},
        {STMT_WALLS, "walls \"w.sph\"", "path=w.sph"},
        {STMT_WALL_RULE, "wall velocity = slip", "name=velocity value=slip"},
        {STMT_WALL_RULE, "wall u for rho,\n p = 0", "name=u names=rho names=p value=0"},
        {STMT_SET, "set nu = 1", "name=nu value=1"},
        {STMT_DOMAIN, "domain -to to to periodic x y", "names=x names=y value=(neg to) limit=to"},
        {STMT_DOMAIN, "domain a to (1, 2)\n periodic x, y", "names=x names=y value=a limit=(tuple 1 2)"},
        {STMT_FLUID, "fluid packed where where", "name=packed value=where"},
        {STMT_FLUID, "fluid from \"a.csv\"", "path=a.csv"},
        {STMT_WALL, "wall where y < 0", "value=(< y 0)"},
        {STMT_WALL, "wall slip where a", "value=a slip"},
        {STMT_WALL, "wall lid moves m slip from \"a\" hollow", "name=lid path=a moves=m flag slip"},
        {STMT_WALL, "wall lid where a\n velocity (1, 0)", "name=lid value=a velocity=(tuple 1 0)"},
        {STMT_EXACT, "exact u = 0", "name=u value=0"},
        {STMT_MANUFACTURED, "manufactured u = 0", "name=u value=0"},
        {STMT_UNTIL, "until 2 [s]", "value=(unit:s 2)"},
        {STMT_MONITOR, "monitor max_speed", "name=max_speed"},
        {STMT_MONITOR, "monitor m = 1", "name=m value=1"},
        {STMT_PROBE, "probe at = p at (0, 1)", "name=at value=p point=(tuple 0 1)"},
        {STMT_PROBE, "probe c = p from a to b points points", "name=c value=p point=a limit=b count=points"},
    };
    for (int k = 0; k < COUNT_OF(examples); k++) {
        const Statement *statement = only_statement(examples[k].text);
        assert_string_equal(parts_of(statement), examples[k].parts);
        assert_int_equal(statement->kind, examples[k].kind);
    }
}

static void keywords_are_names_too(void **state) {
    (void)state;
    char words[] =
        "scheme case use param const default operator initial field kernel integrate timestep shift "
        "remesh update walls wall set domain fluid exact manufactured until monitor probe approximates "
        "support truncated iterative by every using where from for hollow slip velocity moves to "
        "periodic at points";
    for (char *rest = words, *word; (word = strsep(&rest, " "));) {
        const Statement *statement = only_statement(format("%s = %s +\n %s", word, word, word));
        assert_string_equal(parts_of(statement), format("name=%s value=(+ %s %s)", word, word, word));
        assert_string_equal(only_statement(format("param %s = %s", word, word))->name.text, word);
    }
}

static void spans_cover_what_was_written(void **state) {
    (void)state;
    const Statement *statement = only_statement("  drho/dt = (a)*f(b)_j + 2 [m] # why\n");
    const Expr *product = statement->value->operands.at[0];
    assert_string_equal(span_text(statement->span), "drho/dt = (a)*f(b)_j + 2 [m]");
    assert_string_equal(span_text(statement->name.span), "rho");
    assert_string_equal(span_text(product->span), "(a)*f(b)_j");
    assert_string_equal(span_text(product->operands.at[0]->span), "(a)");
    assert_string_equal(span_text(product->operands.at[0]->name.span), "a");
    assert_string_equal(span_text(statement->value->operands.at[1]->name.span), "m");
    assert_int_equal(statement->value->height, 5);
}

static void a_file_knows_whether_it_states_units(void **state) {
    (void)state;
    assert_false(parsed("a = 1 # [m]")->states_units);
    assert_true(parsed("field p : scalar [Pa]")->states_units);
}

static void good_statements_outlive_bad_ones(void **state) {
    (void)state;
    const char *text = "a = (1 +\nb = 2\nc = 3)\nd = 4 *\nparam e = 5\nf = 6 $\ng = 7";
    diagnostics_mute(true);
    const File *file = parse(source_from_bytes("a.sph", text, strlen(text)));
    assert_int_equal(error_count(), 4);
    diagnostics_mute(false);
    assert_int_equal(file->statements.count, 3);
    for (int k = 0; k < 3; k++) assert_int_equal(file->statements.at[k]->name.text[0], "beg"[k]);
}

static int release(void **state) {
    (void)state;
    arena_release();
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operators_bind_as_documented),
        cmocka_unit_test(values_take_units_components_and_suffixes),
        cmocka_unit_test(lines_go_on),
        cmocka_unit_test(statements_fill_their_members),
        cmocka_unit_test(keywords_are_names_too),
        cmocka_unit_test(spans_cover_what_was_written),
        cmocka_unit_test(a_file_knows_whether_it_states_units),
        cmocka_unit_test(good_statements_outlive_bad_ones),
    };
    return cmocka_run_group_tests(tests, NULL, release);
}
