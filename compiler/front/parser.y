/* The grammar of one statement. parse.c runs it on each in turn, so that an error costs only its own. */
%require "3.6"
%define api.pure full
%define api.token.prefix {TOKEN_}
%define api.value.type union
%define api.location.type {Span}
%define parse.error custom
%define parse.lac full
%locations
%param {Builder *builder}
%expect 0

%code requires {
#include "front/builder.h"
}

%code {
#include <string.h>

#include "front/syntax_error.h"

/* One level of an expression holds at most six symbols on the stack. */
#define YYMAXDEPTH (8 * MAX_EXPR_HEIGHT)
#define YYLLOC_DEFAULT(span, parts, count) \
    ((span) = (count) ? span_join(YYRHSLOC(parts, 1), YYRHSLOC(parts, count)) : YYRHSLOC(parts, 0))

#define STATEMENT(kind, ...) build_statement(builder, kind, (Statement){__VA_ARGS__})
#define WALL_CLAUSE(span, ...) add_wall_clause(builder, span, (Statement){__VA_ARGS__})

static int yylex(YYSTYPE *value, Span *span, Builder *builder);
static void yyerror(const Span *span, Builder *builder, const char *message);
}

%token END 0 "the end of the line"
%token NAME "a name" NUMBER "a number" STRING "a file name in double quotes" UNIT "a unit"
%token COMPONENT SUFFIX RATE STRAY
%token IF "'if'" THEN "'then'" ELSE "'else'" AND OR NOT LESS_EQUAL GREATER_EQUAL EQUAL NOT_EQUAL
%token SCHEME CASE USE PARAM CONST DEFAULT OPERATOR INITIAL FIELD KERNEL INTEGRATE TIMESTEP SHIFT REMESH
%token UPDATE WALLS WALL SET DOMAIN FLUID EXACT MANUFACTURED UNTIL MONITOR PROBE
%token APPROXIMATES "'approximates'" SUPPORT "'support'" TRUNCATED "'truncated'" ITERATIVE "'iterative'"
%token BY "'by'" EVERY "'every'" USING "'using'" WHERE "'where'" FROM "'from'" FOR "'for'" HOLLOW "'hollow'"
%token SLIP "'slip'" VELOCITY "'velocity'" MOVES "'moves'" TO "'to'" PERIODIC "'periodic'" AT "'at'"
%token POINTS "'points'" EXTENDS "'extends'" CARRIED "'carried'" TOLERANCE "'tolerance'" ON "'on'"
%token SCALE "'scale'" ROTATE "'rotate'" MOST "'most'" BECOMES "':='" OPEN "'{'"
%token PROPERTY "a property, such as 'density' or 'pressure'" LOCKED "'locked'"
%token REFINE INLET OUTLET OPEN_RULE OPENINGS BODY SOLID CLAMP
%token GLOBAL SOLVE REQUIRE PLUS_EQUAL STEP ASSIGN ADVANCE REPEAT REPEAT_UNTIL EVERY_BLOCK SHIFT_NOW REMESH_NOW

%type <Name> name path shape unit using on
%type <Using> scheme
%type <NameList> names parameters axes
%type <const Expr *> expr postfix measurable meaning tolerance text
%type <ExprList> exprs
%type <StatementKind> assignment
%type <bool> truncated carried
%type <StatementKind> heading
%type <Placing> placing

%precedence ELSE
%left OR
%left AND
%precedence NOT
%nonassoc '<' '>' LESS_EQUAL GREATER_EQUAL EQUAL NOT_EQUAL
%left '+' '-'
%left '*' '/'
%precedence SIGN
%right '^'

%%

statement: shared | in_scheme | in_case | in_step;

shared
    : USE path                        { STATEMENT(STMT_USE, .path = $2); }
    | PARAM name shape unit '=' expr  { STATEMENT(STMT_PARAM, .name = $2, .shape = $3, .unit = $4, .value = $6); }
    | CONST name shape '=' expr       { STATEMENT(STMT_CONST, .name = $2, .shape = $3, .value = $5); }
    | name '=' expr meaning           { STATEMENT(STMT_DEFINE, .name = $1, .value = $3, .meaning = $4); }
    | assignment name '=' expr        { STATEMENT($1, .name = $2, .value = $4); }
    | OPERATOR name parameters '=' expr meaning
        { STATEMENT(STMT_OPERATOR, .name = $2, .names = $3, .value = $5, .meaning = $6); }
    | KERNEL name parameters '=' expr SUPPORT expr truncated
        { STATEMENT(STMT_KERNEL_SHAPE, .name = $2, .names = $3, .value = $5, .limit = $7, .flag = $8); }
    | OPEN_RULE name '=' expr         { STATEMENT(STMT_OPEN_RULE, .name = $2, .value = $4); }
    | OPENINGS path                   { STATEMENT(STMT_OPENINGS, .path = $2); }
    | WALLS name                      { STATEMENT(STMT_WALLS, .name = $2); }
    | WALLS path                      { STATEMENT(STMT_WALLS, .path = $2); }
    | WALL name '=' expr              { STATEMENT(STMT_WALL_RULE, .name = $2, .value = $4); }
    | WALL name FOR names '=' expr    { STATEMENT(STMT_WALL_RULE, .name = $2, .names = $4, .value = $6); }
    | heading name                    { STATEMENT($1, .name = $2); }
    | heading name EXTENDS name       { STATEMENT($1, .name = $2, .other = $4); }
    | heading name EXTENDS path       { STATEMENT($1, .name = $2, .path = $4); }
    | FIELD name ':' name unit carried { STATEMENT(STMT_FIELD, .name = $2, .shape = $4, .unit = $5, .flag = $6); }
    | GLOBAL name ':' name unit       { STATEMENT(STMT_GLOBAL, .name = $2, .shape = $4, .unit = $5); }
    | RATE '/' NAME '=' expr          { STATEMENT(STMT_RATE, .name = rate_name(@1), .value = $5); }
    | RATE '/' NAME PLUS_EQUAL expr   { STATEMENT(STMT_RATE_TERM, .name = rate_name(@1), .value = $5); }
    | SOLVE name FROM expr '=' expr tolerance
        { STATEMENT(STMT_SOLVE, .name = $2, .value = $4, .limit = $6, .count = $7); }
    | REQUIRE expr ELSE STRING        { STATEMENT(STMT_REQUIRE, .value = $2, .other = name_inside(@4)); }
    ;

in_scheme
    : STEP OPEN                       { STATEMENT(STMT_STEP, .flag = false); }
    | KERNEL name                     { STATEMENT(STMT_KERNEL, .name = $2); }
    | INTEGRATE name                  { STATEMENT(STMT_INTEGRATE, .name = $2); }
    | TIMESTEP expr                   { STATEMENT(STMT_TIMESTEP, .value = $2); }
    | SHIFT ITERATIVE EVERY expr using { STATEMENT(STMT_SHIFT_ITERATIVE, .count = $4, .name = $5); }
    | SHIFT BY expr EVERY expr using  { STATEMENT(STMT_SHIFT_BY, .value = $3, .count = $5, .name = $6); }
    | REMESH EVERY expr               { STATEMENT(STMT_REMESH, .count = $3); }
    | UPDATE name '=' expr EVERY expr { STATEMENT(STMT_UPDATE, .name = $2, .value = $4, .count = $6); }
    ;

in_case
    : DOMAIN expr TO expr             { STATEMENT(STMT_DOMAIN, .value = $2, .limit = $4); }
    | DOMAIN expr TO expr PERIODIC axes { STATEMENT(STMT_DOMAIN, .value = $2, .limit = $4, .names = $6); }
    | FLUID name                      { STATEMENT(STMT_FLUID, .name = $2); }
    | FLUID name WHERE expr           { STATEMENT(STMT_FLUID, .name = $2, .value = $4); }
    | FLUID FROM path placing         { STATEMENT(STMT_FLUID, .path = $3, .placing = $4); }
    | WALL wall_clauses               { build_wall(builder, @$, (Name){0}); }
    | WALL name wall_clauses          { build_wall(builder, @$, $2); }
    | BODY name body_clauses          { build_body(builder, @$, $2); }
    | INLET name opening_clauses      { build_opening(builder, @$, $2, false); }
    | OUTLET name opening_clauses     { build_opening(builder, @$, $2, true); }
    | FLUID name name scheme          { STATEMENT(STMT_FLUID, .other = $2, .name = $3, .using = $4); }
    | FLUID name name WHERE expr scheme { STATEMENT(STMT_FLUID, .other = $2, .name = $3, .value = $5, .using = $6); }
    | SOLID name wall_clauses scheme  { build_solid(builder, @$, $2, $4); }
    | CLAMP name WHERE expr           { STATEMENT(STMT_CLAMP, .name = $2, .value = $4); }
    | SET name FOR names '=' expr     { STATEMENT(STMT_SET, .name = $2, .names = $4, .value = $6); }
    | SET name '=' expr               { STATEMENT(STMT_SET, .name = $2, .value = $4); }
    | REFINE expr WHERE expr          { STATEMENT(STMT_REFINE, .count = $2, .value = $4); }
    | UNTIL expr                      { STATEMENT(STMT_UNTIL, .value = $2); }
    | MONITOR name                    { STATEMENT(STMT_MONITOR, .name = $2); }
    | MONITOR name '=' expr           { STATEMENT(STMT_MONITOR, .name = $2, .value = $4); }
    | PROBE name '=' expr AT expr on  { STATEMENT(STMT_PROBE, .name = $2, .value = $4, .point = $6, .other = $7); }
    | PROBE name '=' expr FROM expr TO expr POINTS expr on
        { STATEMENT(STMT_PROBE, .name = $2, .value = $4, .point = $6, .limit = $8, .count = $10, .other = $11); }
    ;

in_step
    : ASSIGN BECOMES exprs            { build_assignment(builder, @1, (NameList){0}, $3); }
    | ASSIGN ',' names BECOMES exprs  { build_assignment(builder, @1, $3, $5); }
    | ADVANCE                         { STATEMENT(STMT_ADVANCE, .flag = false); }
    | REPEAT expr OPEN                { STATEMENT(STMT_REPEAT, .count = $2); }
    | REPEAT REPEAT_UNTIL expr AT MOST expr OPEN { STATEMENT(STMT_REPEAT, .value = $3, .count = $6); }
    | EVERY_BLOCK expr OPEN           { STATEMENT(STMT_EVERY, .count = $2); }
    | SHIFT_NOW ITERATIVE using       { STATEMENT(STMT_SHIFT_ITERATIVE, .name = $3); }
    | SHIFT_NOW BY expr using         { STATEMENT(STMT_SHIFT_BY, .value = $3, .name = $4); }
    | REMESH_NOW                      { STATEMENT(STMT_REMESH, .flag = false); }
    ;

scheme
    : %empty                          { $$ = (Using){0}; }
    | USING name                      { $$ = (Using){$2, false}; }
    | USING path                      { $$ = (Using){$2, true}; }
    ;

heading: SCHEME { $$ = STMT_SCHEME; } | CASE { $$ = STMT_CASE; };

placing
    : %empty                          { $$ = (Placing){0}; }
    | placing SCALE expr              { $$ = add_placing(builder, @2, $1, (Placing){.scale = $3}); }
    | placing ROTATE expr             { $$ = add_placing(builder, @2, $1, (Placing){.rotate = $3}); }
    | placing AT expr                 { $$ = add_placing(builder, @2, $1, (Placing){.at = $3}); }
    ;

assignment
    : DEFAULT                         { $$ = STMT_DEFAULT; }
    | INITIAL                         { $$ = STMT_INITIAL; }
    | EXACT                           { $$ = STMT_EXACT; }
    | MANUFACTURED                    { $$ = STMT_MANUFACTURED; }
    ;

wall_clauses: wall_clause | wall_clauses wall_clause;

body_clauses: body_clause | body_clauses body_clause;

body_clause
    : wall_clause
    | property
    | LOCKED axes                     { add_locks(builder, $2); }
    | USING path                      { builder->statement.other = $2; }
    ;

opening_clauses: opening_clause | opening_clauses opening_clause;

opening_clause
    : WHERE expr                      { WALL_CLAUSE(@1, .value = $2); }
    | VELOCITY expr                   { add_property(builder, name_at(@1), $2); }
    | property
    ;

property: PROPERTY expr               { add_property(builder, name_at(@1), $2); };

wall_clause
    : WHERE expr                      { WALL_CLAUSE(@1, .value = $2); }
    | FROM path                       { WALL_CLAUSE(@1, .path = $2); }
    | SCALE expr                      { WALL_CLAUSE(@1, .placing.scale = $2); }
    | ROTATE expr                     { WALL_CLAUSE(@1, .placing.rotate = $2); }
    | AT expr                         { WALL_CLAUSE(@1, .placing.at = $2); }
    | HOLLOW                          { WALL_CLAUSE(@1, .flag = true); }
    | SLIP                            { WALL_CLAUSE(@1, .slip = true); }
    | VELOCITY expr                   { WALL_CLAUSE(@1, .velocity = $2); }
    | MOVES expr                      { WALL_CLAUSE(@1, .moves = $2); }
    ;

name: NAME                            { $$ = name_at(@1); };
path: STRING                          { $$ = path_at(builder, @1); };
shape: %empty { $$ = (Name){0}; }     | ':' name { $$ = $2; };
unit: %empty { $$ = (Name){0}; }      | UNIT { $$ = name_inside(@1); };
using: %empty { $$ = (Name){0}; }     | USING name { $$ = $2; };
meaning: %empty { $$ = NULL; }        | APPROXIMATES expr { $$ = $2; };
carried: %empty { $$ = false; }       | CARRIED { $$ = true; };
on: %empty { $$ = (Name){0}; }        | ON name { $$ = $2; };
tolerance: %empty { $$ = NULL; }      | TOLERANCE expr { $$ = $2; };
text: STRING                          { $$ = build_named(builder, EXPR_TEXT, @1, name_inside(@1), (ExprList){0}); };
truncated: %empty { $$ = false; }     | TRUNCATED { $$ = true; };

parameters
    : '(' ')'                         { $$ = (NameList){0}; }
    | '(' names ')'                   { $$ = limit_parameters(builder, $2); }
    ;

names
    : name                            { $$ = add_name((NameList){0}, $1); }
    | names ',' name                  { $$ = add_name($1, $3); }
    ;

axes
    : name                            { $$ = add_name((NameList){0}, $1); }
    | axes name                       { $$ = add_name($1, $2); }
    | axes ',' name                   { $$ = add_name($1, $3); }
    ;

expr
    : postfix
    | IF expr THEN expr ELSE expr     { $$ = build_if(builder, @$, $2, $4, $6); }
    | expr OR expr                    { $$ = build_binary(builder, EXPR_OR, $1, $3); }
    | expr AND expr                   { $$ = build_binary(builder, EXPR_AND, $1, $3); }
    | NOT expr                        { $$ = build_unary(builder, EXPR_NOT, @$, $2); }
    | expr '<' expr                   { $$ = build_binary(builder, EXPR_LESS, $1, $3); }
    | expr '>' expr                   { $$ = build_binary(builder, EXPR_GREATER, $1, $3); }
    | expr LESS_EQUAL expr            { $$ = build_binary(builder, EXPR_LESS_EQUAL, $1, $3); }
    | expr GREATER_EQUAL expr         { $$ = build_binary(builder, EXPR_GREATER_EQUAL, $1, $3); }
    | expr EQUAL expr                 { $$ = build_binary(builder, EXPR_EQUAL, $1, $3); }
    | expr NOT_EQUAL expr             { $$ = build_binary(builder, EXPR_NOT_EQUAL, $1, $3); }
    | expr '+' expr                   { $$ = build_binary(builder, EXPR_ADD, $1, $3); }
    | expr '-' expr                   { $$ = build_binary(builder, EXPR_SUBTRACT, $1, $3); }
    | expr '*' expr                   { $$ = build_binary(builder, EXPR_MULTIPLY, $1, $3); }
    | expr '/' expr                   { $$ = build_binary(builder, EXPR_DIVIDE, $1, $3); }
    | '-' expr %prec SIGN             { $$ = build_unary(builder, EXPR_NEGATE, @$, $2); }
    | '+' expr %prec SIGN             { $$ = build_brackets(builder, @$, add_operand((ExprList){0}, $2)); }
    | expr '^' expr                   { $$ = build_binary(builder, EXPR_POWER, $1, $3); }
    ;

postfix
    : name                            { $$ = build_named(builder, EXPR_NAME, @$, $1, (ExprList){0}); }
    | measurable
    | measurable UNIT                 { $$ = build_postfix(builder, EXPR_UNIT, $1, @2); }
    | postfix COMPONENT               { $$ = build_postfix(builder, EXPR_COMPONENT, $1, @2); }
    | postfix SUFFIX                  { $$ = build_postfix(builder, EXPR_SUFFIX, $1, @2); }
    ;

/* What a unit may follow. */
measurable
    : NUMBER                          { $$ = build_number(builder, @1); }
    | '(' exprs ')'                   { $$ = build_brackets(builder, @$, $2); }
    | name '(' ')'                    { $$ = build_named(builder, EXPR_CALL, @$, $1, (ExprList){0}); }
    | name '(' text ',' text ',' expr ')'
        { $$ = build_named(builder, EXPR_CALL, @$, $1, add_operand(add_operand(add_operand((ExprList){0}, $3), $5), $7)); }
    | name '(' exprs ')'              { $$ = build_named(builder, EXPR_CALL, @$, $1, $3); }
    ;

exprs
    : expr                            { $$ = add_operand((ExprList){0}, $1); }
    | exprs ',' expr                  { $$ = add_operand($1, $3); }
    ;

%%

static int yylex(YYSTYPE *value, Span *span, Builder *builder) {
    (void)value;
    const Token token = token_at(builder->phrase, builder->next++);
    *span = token.span;
    return token.kind;
}

/* Syntax errors go to yyreport_syntax_error, so only a full stack comes here. */
static void yyerror(const Span *span, Builder *builder, const char *message) {
    (void)message;
    refuse_height(builder, *span);
}

/* Every value may go on with an operator, a bracket or a unit, so those are not worth listing. */
static bool is_worth_listing(yysymbol_kind_t symbol, bool follows_value) {
    const char *name = yysymbol_name(symbol);
    if (name[0] >= 'A' && name[0] <= 'Z') return false;
    if (!follows_value) return true;
    if (symbol == YYSYMBOL_UNIT || symbol == YYSYMBOL_APPROXIMATES) return false;
    return !(name[0] == '\'' && strchr("<>+-*/^(", name[1]));
}

static int yyreport_syntax_error(const yypcontext_t *context, Builder *builder) {
    yysymbol_kind_t symbols[YYNTOKENS];
    const int count = yypcontext_expected_tokens(context, symbols, YYNTOKENS);
    Expectation expected = {0};
    for (int k = 0; k < count; k++) {
        expected.value |= symbols[k] == YYSYMBOL_NUMBER;
        expected.name |= symbols[k] == YYSYMBOL_NAME;
        expected.infix |= symbols[k] == YYSYMBOL_AND;
    }
    for (int k = count - 1; k >= 0; k--)
        if (is_worth_listing(symbols[k], expected.infix)) PUSH(expected.words, yysymbol_name(symbols[k]));
    report_syntax_error(builder->phrase, builder->next - 1, &expected);
    return 0;
}
