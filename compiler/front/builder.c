#include "front/builder.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "front/diagnostic.h"

static void fail(Builder *builder, Span span, const char *message, const char *cure) {
    builder->failed = true;
    error_at(span, "%s", message);
    hint("%s", cure);
}

Name name_at(Span span) {
    return (Name){arena_copy(span.source->text + span.start, (size_t)(span.end - span.start)), span};
}

static Name name_after_first(Span span) {
    return name_at((Span){span.source, span.start + 1, span.end});
}

Name name_inside(Span span) {
    return name_at((Span){span.source, span.start + 1, span.end - 1});
}

Name path_at(Builder *builder, Span span) {
    const Name path = name_inside(span);
    if (!*path.text)
        fail(builder, span, "the file name is empty", "write the file's path between the quotes");
    return path;
}

Name rate_name(Span span) {
    return name_after_first(span);
}

NameList add_name(NameList names, Name name) {
    PUSH(names, name);
    return names;
}

NameList limit_parameters(Builder *builder, NameList names) {
    if (names.count > MAX_PARAMETERS)
        fail(builder, names.at[MAX_PARAMETERS].span,
             format("there are more arguments than the limit of %d", MAX_PARAMETERS),
             "pass them together, as a vector");
    return names;
}

ExprList add_operand(ExprList operands, const Expr *operand) {
    PUSH(operands, operand);
    return operands;
}

void refuse_height(Builder *builder, Span span) {
    if (builder->failed) return;
    fail(builder, span, format("the expression is deeper than the limit of %d operations", MAX_EXPR_HEIGHT),
         "give its parts names of their own");
}

Expr *build_named(Builder *builder, ExprKind kind, Span span, Name name, ExprList operands) {
    Expr *expr = NEW(Expr);
    *expr = (Expr){.kind = kind, .span = span, .name = name, .operands = operands, .height = 1};
    for (int k = 0; k < operands.count; k++)
        if (operands.at[k]->height >= expr->height) expr->height = operands.at[k]->height + 1;
    if (expr->height > MAX_EXPR_HEIGHT) refuse_height(builder, span);
    return expr;
}

Expr *build_number(Builder *builder, Span span) {
    Expr *expr = build_named(builder, EXPR_NUMBER, span, (Name){0}, (ExprList){0});
    const char *digits = name_at(span).text;
    errno = 0;
    expr->number = strtod(digits, NULL);
    if (errno == ERANGE && (isinf(expr->number) || expr->number == 0))
        fail(builder, span, format("this number is too %s", expr->number == 0 ? "small" : "large"),
             "double precision holds sizes from about 1e-308 to 1e308");
    return expr;
}

static ExprList only(const Expr *operand) {
    return add_operand((ExprList){0}, operand);
}

Expr *build_unary(Builder *builder, ExprKind kind, Span span, const Expr *operand) {
    return build_named(builder, kind, span, (Name){0}, only(operand));
}

Expr *build_binary(Builder *builder, ExprKind kind, const Expr *left, const Expr *right) {
    const Span span = span_join(left->span, right->span);
    return build_named(builder, kind, span, (Name){0}, add_operand(only(left), right));
}

Expr *build_if(Builder *builder, Span span, const Expr *condition, const Expr *yes, const Expr *no) {
    return build_named(builder, EXPR_IF, span, (Name){0}, add_operand(add_operand(only(condition), yes), no));
}

Expr *build_brackets(Builder *builder, Span span, ExprList operands) {
    if (operands.count > 1) return build_named(builder, EXPR_TUPLE, span, (Name){0}, operands);
    Expr *widened = NEW(Expr);
    *widened = *operands.at[0];
    widened->span = span;
    return widened;
}

static bool is_suffix(const char *text) {
    return !strcmp(text, "i") || !strcmp(text, "j") || !strcmp(text, "ij");
}

Expr *build_postfix(Builder *builder, ExprKind kind, const Expr *operand, Span mark) {
    const Name name = kind == EXPR_UNIT ? name_inside(mark) : name_after_first(mark);
    if (kind == EXPR_SUFFIX && !is_suffix(name.text))
        fail(builder, mark, format("unknown suffix '_%s'", name.text),
             "write _i for this particle, _j for its neighbour, or _ij for the first minus the second");
    return build_named(builder, kind, span_join(operand->span, mark), name, only(operand));
}

void build_statement(Builder *builder, StatementKind kind, Statement parts) {
    builder->statement = parts;
    builder->statement.kind = kind;
}

void build_assignment(Builder *builder, Span first, NameList others, ExprList values) {
    NameList names = add_name((NameList){0}, name_at(first));
    for (int k = 0; k < others.count; k++) PUSH(names, others.at[k]);
    if (names.count != values.count)
        fail(builder, span_join(first, names.at[names.count - 1].span),
             format("the left side has %d name%s, and the right side %d value%s", names.count,
                    names.count == 1 ? "" : "s", values.count, values.count == 1 ? "" : "s"),
             "give each name one value; a vector takes round brackets");
    build_statement(builder, STMT_ASSIGN, (Statement){.names = names, .values = values});
}

Placing add_placing(Builder *builder, Span span, Placing placing, Placing part) {
    if ((part.scale && placing.scale) || (part.rotate && placing.rotate) || (part.at && placing.at))
        fail(builder, span, format("this file already has '%s'", span_text(span)), "keep one of the two");
    if (part.scale) placing.scale = part.scale;
    if (part.rotate) placing.rotate = part.rotate;
    if (part.at) placing.at = part.at;
    return placing;
}

void add_wall_clause(Builder *builder, Span span, Statement part) {
    Statement *wall = &builder->statement;
    if ((part.value || part.path.text) && (wall->value || wall->path.text))
        fail(builder, span, "this wall already has a shape",
             "join conditions with 'or', or write a second wall");
    if ((part.velocity && wall->velocity) || (part.moves && wall->moves) || (part.flag && wall->flag) ||
        (part.slip && wall->slip))
        fail(builder, span, format("this wall already has '%s'", span_text(span)), "keep one of the two");
    if (part.value) wall->value = part.value;
    if (part.path.text) wall->path = part.path;
    if (part.velocity) wall->velocity = part.velocity;
    if (part.moves) wall->moves = part.moves;
    wall->placing = add_placing(builder, span, wall->placing, part.placing);
    wall->flag |= part.flag;
    wall->slip |= part.slip;
}

void build_wall(Builder *builder, Span span, Name name) {
    Statement *wall = &builder->statement;
    wall->kind = STMT_WALL;
    wall->name = name;
    if (!wall->value && !wall->path.text)
        fail(builder, span, "this wall has no shape", "add 'where CONDITION' or 'from \"file.stl\"'");
    if (wall->value && (wall->placing.scale || wall->placing.rotate || wall->placing.at))
        fail(builder, span, "'scale', 'rotate' and 'at' place a file, and this wall has none",
             "write the place into the condition");
}

void add_property(Builder *builder, Name word, const Expr *value) {
    Statement *statement = &builder->statement;
    if (property_of(statement, word.text))
        fail(builder, word.span, format("'%s' is given twice", word.text),
             "keep one of the two, or add them up");
    PUSH(statement->names, word);
    PUSH(statement->values, value);
}

void add_locks(Builder *builder, NameList names) {
    for (int k = 0; k < names.count; k++) PUSH(builder->statement.locked, names.at[k]);
}

void build_body(Builder *builder, Span span, Name name) {
    Statement *body = &builder->statement;
    build_wall(builder, span, name);
    body->is_body = true;
    if (body->velocity) add_property(builder, (Name){"velocity", body->velocity->span}, body->velocity);
    body->velocity = NULL;
    if (body->moves || body->flag)
        fail(builder, span, "a body is a solid that the flow moves, so it takes neither 'moves' nor 'hollow'",
             "for a given motion, make it a wall");
    if (!property_of(body, "density") == !property_of(body, "mass"))
        fail(builder, span, "a body needs either a density or a mass",
             "give one of them, as in: density 500");
}

void build_solid(Builder *builder, Span span, Name name, Using using) {
    Statement *solid = &builder->statement;
    build_wall(builder, span, name);
    solid->is_solid = true;
    solid->using = using;
    if (solid->moves || solid->velocity || solid->flag)
        fail(builder, span, "a solid moves by its scheme, so it takes no 'moves', 'velocity' or 'hollow'",
             "to set it going, write: initial u = ...");
}

void build_opening(Builder *builder, Span span, Name name, bool is_outlet) {
    Statement *opening = &builder->statement;
    opening->kind = STMT_OPENING;
    opening->name = name;
    opening->flag = is_outlet;
    if (!opening->value)
        fail(builder, span, "this open boundary has no place",
             "add 'where CONDITION', for the region beyond it");
    if (!property_of(opening, "velocity") == !property_of(opening, "pressure"))
        fail(builder, span, "an open boundary needs either a velocity or a pressure",
             "give one of them, as in: velocity (1, 0), or: pressure 0");
    for (int k = 0; k < opening->names.count; k++)
        if (!word_is_among(opening->names.at[k].text, "velocity pressure level"))
            fail(builder, opening->names.at[k].span, "an open boundary has no such property",
                 "it takes velocity or pressure, and level");
}
