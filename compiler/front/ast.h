/* The syntax tree of a .sph file. */
#ifndef SPHC_AST_H
#define SPHC_AST_H

#include <stdbool.h>

#include "front/source.h"
#include "support/arena.h"

enum {
    MAX_TOKENS = 2000000,
    MAX_BRACKET_DEPTH = 1000,
    MAX_EXPR_HEIGHT = 20000,
    MAX_PARAMETERS = 1000,
    MAX_BLOCK_DEPTH = 16
};

typedef struct {
    const char *text; /* NULL when absent */
    Span span;
} Name;
typedef LIST(Name) NameList;

typedef enum {
    EXPR_NUMBER,
    EXPR_NAME, /* with any _i, _j or _ij still attached */
    EXPR_CALL,
    EXPR_TUPLE,     /* two or more operands */
    EXPR_COMPONENT, /* operand.name, where name is such as "x" or "xy" */
    EXPR_SUFFIX,    /* (operand)_name, where name is "i", "j" or "ij"; also u.x_j */
    EXPR_UNIT,      /* operand [name], where name is the text between the brackets */
    EXPR_IF,
    EXPR_NEGATE,
    EXPR_NOT,
    EXPR_ADD,
    EXPR_SUBTRACT,
    EXPR_MULTIPLY,
    EXPR_DIVIDE,
    EXPR_POWER,
    EXPR_LESS,
    EXPR_LESS_EQUAL,
    EXPR_GREATER,
    EXPR_GREATER_EQUAL,
    EXPR_EQUAL,
    EXPR_NOT_EQUAL,
    EXPR_AND,
    EXPR_OR,
    EXPR_TEXT, /* "name", as an argument of table */
} ExprKind;

typedef struct Expr Expr;
typedef LIST(const Expr *) ExprList;
struct Expr {
    ExprKind kind;
    Span span;
    double number;
    Name name;
    ExprList operands;
    int height; /* of the tree below, which the parser limits */
};

/* Each comment names the members of Statement that the kind fills; those in [] may be absent. */
typedef enum {
    STMT_SCHEME,          /* scheme name [extends (other | "path")] */
    STMT_CASE,            /* case name [extends (other | "path")] */
    STMT_USE,             /* use "path" */
    STMT_PARAM,           /* param name [: shape] [unit] = value */
    STMT_CONST,           /* const name [: shape] = value */
    STMT_DEFINE,          /* name = value [approximates meaning]; also h and dx */
    STMT_DEFAULT,         /* default name = value */
    STMT_OPERATOR,        /* operator name(names) = value [approximates meaning] */
    STMT_INITIAL,         /* initial name = value */
    STMT_FIELD,           /* field name : shape [unit] [carried: flag] */
    STMT_RATE,            /* d<name>/dt = value */
    STMT_KERNEL,          /* kernel name */
    STMT_KERNEL_SHAPE,    /* kernel name(names) = value support limit [truncated: flag] */
    STMT_INTEGRATE,       /* integrate name */
    STMT_TIMESTEP,        /* timestep value */
    STMT_SHIFT_ITERATIVE, /* shift iterative every count [using name] */
    STMT_SHIFT_BY,        /* shift by value every count [using name] */
    STMT_REMESH,          /* remesh every count */
    STMT_UPDATE,          /* update name = value every count */
    STMT_WALLS,           /* walls name, or walls "path" */
    STMT_WALL_RULE,       /* wall name [for names] = value */
    STMT_SET,             /* set name [for names] = value */
    STMT_DOMAIN,          /* domain value to limit [periodic names] */
    STMT_FLUID, /* fluid [other] name [where value], with name lattice or packed; or fluid from "path" placing
                 */
    STMT_WALL,  /* wall [name] (where value | from "path" placing) [hollow: flag] [slip] [velocity] [moves] */
    STMT_EXACT, /* exact name = value */
    STMT_MANUFACTURED, /* manufactured name = value */
    STMT_UNTIL,        /* until value */
    STMT_MONITOR,      /* monitor name [= value] */
    STMT_PROBE,        /* probe name = value (at point | from point to limit points count) [on other] */
    STMT_RATE_TERM,    /* d<name>/dt += value */
    STMT_GLOBAL,       /* global name : shape [unit] */
    STMT_SOLVE,        /* solve name from value = limit [tolerance count] */
    STMT_REQUIRE,      /* require value else "other" */
    STMT_STEP,         /* step { body }, in which shifts and remeshing have no count */
    STMT_ASSIGN,       /* names := values */
    STMT_ADVANCE,      /* advance */
    STMT_REPEAT,       /* repeat [until value at most] count { body } */
    STMT_EVERY,        /* every count { body } */
    STMT_OPENING,      /* (inlet | outlet: flag) name where value [velocity], then properties */
    STMT_OPEN_RULE,    /* open name = value */
    STMT_OPENINGS,     /* openings "path" */
    STMT_REFINE,       /* refine count where value */
    STMT_CLAMP,        /* clamp name where value */
    STMT_KINDS
} StatementKind;

/* scale e rotate e at e; each may be absent. */
typedef struct {
    const Expr *scale, *rotate, *at;
} Placing;

/* The scheme of a material. With no text it is the command's. */
typedef struct {
    Name scheme;
    bool is_path;
} Using;

typedef struct Statement Statement;
typedef LIST(const Statement *) StatementList;
struct Statement {
    StatementKind kind;
    Span span; /* of a block, only its first line */
    Name name, shape, unit, path, other;
    NameList names;
    const Expr *value, *meaning, *limit, *count, *point, *velocity, *moves;
    ExprList values; /* of the names: those assigned, or properties such as `density` */
    Placing placing;
    StatementList body;
    NameList locked; /* a body is a STMT_WALL with properties, [locked] and [using "other"] */
    Using using;     /* of a named fluid or a solid, which is a STMT_WALL too */
    bool flag, slip, is_body, is_solid;
    bool is_unchecked; /* it was read from a file that states no unit */
};

typedef struct {
    const Source *source;
    StatementList statements;
    LIST(const Source *) parents; /* of the files that it extends, once their statements are merged in */
    bool states_units;
} File;

/* The formula of a property, or NULL. */
const Expr *property_of(const Statement *statement, const char *word);
/* Its own expressions, and not those of its body. */
ExprList expressions_of(const Statement *statement);
/* The statements, each followed by all that its body holds. */
StatementList with_bodies(StatementList statements);

/* Reports every syntax error that it can recover from, and gives the statements that parsed. */
const File *parse(const Source *source);

#endif
