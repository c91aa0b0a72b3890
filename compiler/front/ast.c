#include "front/ast.h"

#include <string.h>

const Expr *property_of(const Statement *statement, const char *word) {
    for (int k = 0; k < statement->values.count; k++)
        if (strcmp(statement->names.at[k].text, word) == 0) return statement->values.at[k];
    return NULL;
}

ExprList expressions_of(const Statement *statement) {
    const Expr *const parts[] = {statement->value,     statement->meaning,       statement->limit,
                                 statement->count,     statement->point,         statement->velocity,
                                 statement->moves,     statement->placing.scale, statement->placing.rotate,
                                 statement->placing.at};
    ExprList all = {0};
    for (int k = 0; k < COUNT_OF(parts); k++)
        if (parts[k]) PUSH(all, parts[k]);
    for (int k = 0; k < statement->values.count; k++) PUSH(all, statement->values.at[k]);
    return all;
}

static void add_with_bodies(StatementList *all, StatementList statements) {
    for (int k = 0; k < statements.count; k++) {
        PUSH(*all, statements.at[k]);
        add_with_bodies(all, statements.at[k]->body);
    }
}

StatementList with_bodies(StatementList statements) {
    StatementList all = {0};
    add_with_bodies(&all, statements);
    return all;
}
