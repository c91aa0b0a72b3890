/* Lowering: from syntax trees to the scalar graph, checking names, shapes and units on the way.
 *
 * It is an interpreter whose numbers are graph nodes. Operators are inlined, and their arguments are
 * evaluated by name, because `f_j` must evaluate f afresh for a fluid and for a wall neighbour. Each name
 * remembers its value for each Context, which also finds circular definitions. */
#ifndef SPHC_LOWER_H
#define SPHC_LOWER_H

#include "check/request.h"
#include "check/scope.h"
#include "front/diagnostic.h"
#include "front/extends.h"
#include "graph/model.h"

typedef struct Frame Frame;

typedef struct {
    const Symbol *callee, *operand;
} Application;

typedef struct {
    const Request *request;
    Scopes scopes;
    Model *model;
    int dim;
    bool lacks_scheme; /* a case is checked alone, so an unknown name may be the scheme's */
    bool is_lenient;   /* a definition is tried out of place: what it lacks there is no error */
    bool is_muted, is_in_region;
    bool is_recording; /* what the scheme uses */
    bool has_kernel, tried_kernel, hit_limit, is_manufactured;
    long work;
    int depth, explained_errors;
    Span user_span;       /* of the innermost expression of the user's that is being lowered */
    LIST(Symbol *) trail; /* the definitions under way, outermost first */
    int trail_depth;
    SymbolList fields, globals, temporaries;
    SymbolList implicit; /* the fields that a `solve` defines, each after those that it reads */
    SphIntegrator integrator;
    Instruction advance; /* once a step has asked for it */
    Symbol *h, *dx, *corner[2], *position;
    const Statement *kernel;
    PlacedList walls, openings, materials;
    ScopeList bodies;   /* by wall: its own copy of the equations of motion, or NULL */
    Symbol *material;   /* the field that numbers them, if there are several */
    Symbol *own_h;      /* the scheme's field or definition, if h differs among the particles */
    Symbol *spacing;    /* the field that is each particle's dx, if the case refines */
    Symbol *load;       /* of a solid in a fluid: the field that takes the force on each particle */
    Sequence followers; /* of each change of the state */
    int varying_params; /* met so far */
    ScopeList active;   /* the files whose rates and other lines take effect */
    UsageList usage;
    LIST(Application) applications; /* of operators to plain names, by the scheme's step */
} Lowering;

typedef struct {
    Lowering *lowering;
    Scope *scope;
    const Frame *frame; /* of the operator whose body this is */
    Context context;
    bool checks_units;
    bool is_of_particle; /* within a sum over particles or a suffix, as it is written */
} Env;

/* An operator's argument: an expression where it was written, or a symbol, or a ready value. */
typedef struct {
    const Expr *expr;
    Env env;
    Symbol *symbol;
    const Value *value;
    MemoList memos;
} Argument;

struct Frame {
    const Statement *statement;
    Argument *arguments;
    const char *label; /* such as "grad_c(u)" */
};

typedef struct Builtin Builtin;
typedef struct {
    const Env *env;
    const Expr *expr;
    const Builtin *builtin;
    const Value *const *arg; /* NULL if the builtin evaluates its own */
    int count;
} Call;

enum { NOT_CALLED = -1, ANY_COUNT = 1 << 20 };
struct Builtin {
    const char *name;
    int least, most; /* arguments */
    Value *(*apply)(const Call *call);
    int tag;
    bool is_lazy, is_private;
    bool gives_way; /* to a name of the file that uses this one, which may be older than the builtin */
};
/* Each ends with an entry that has no name. */
extern const Builtin function_builtins[], tensor_builtins[], sum_builtins[], world_builtins[],
    exact_builtins[], noise_builtins[], table_builtins[], inquiry_builtins[], body_builtins[],
    opening_builtins[], refinement_builtins[], reduction_builtins[], solid_builtins[], coupling_builtins[];

/* At most one member is set. */
typedef struct {
    Argument *argument;
    Symbol *symbol;
    const Builtin *builtin;
} Meaning;

/* names.c */
Meaning resolve(const Env *env, const char *name);
bool is_known(Meaning meaning);
/* Splits "u_ij" into "u" and "ij". */
bool take_suffix(const char *name, const char **base, const char **suffix);
void report_unknown(const Env *env, Name name, bool is_called);
/* Hints at the nearest of the words, or else lists them. */
void suggest_among(const char *typed, TextList words);
void check_names(Lowering *lowering, Scope *scope);
/* Once all is lowered: `timestep = 0.1` defines a name, which is seldom what was meant. */
void warn_if_meant_as_statement(const Symbol *symbol);

/* report.c. Those that return a Value return NULL. An error within the library is shown where the user's
 * file called it. */
Value *fail(const Env *env, Span span, const char *cure, const char *pattern, ...) PRINTS(4);
/* An error, unless the definition is only being tried out of place. */
Value *fail_out_of_place(const Env *env, Span span, const char *cure, const char *problem);
const char *quoted(Span span);
/* The unit that two sides share. False after a clash. */
bool unify_units(const Env *env, Span span, const char *left, Unit a, const char *right, Unit b,
                 Unit *shared);
/* After a clash: shows the units of the first few definitions that an expression names. */
void note_units(const Env *env, const Expr *expr);
bool within_limits(const Env *env, Span span, long work);

/* expression.c */
Env env_of(Lowering *lowering, Scope *scope, Context context);
/* For a statement's own formulas, whose units are checked if the file that it was read from states any. */
Env env_at(Lowering *lowering, Placed placed, Context context);
Env env_in(Lowering *lowering, const Symbol *symbol, Context context);
const Value *lower(const Env *env, const Expr *expr);
const Value *lower_placed(Lowering *lowering, Placed placed, Context context);
const Value *lower_name(const Env *env, const Expr *expr, const char *name);
/* Gives `result` the owner that its operands imply. */
Value *owned_by(const Env *env, Value *result, const Value *const *operands, int count);
Memo *find_memo(const MemoList *memos, Context context);

/* calls.c */
const Value *lower_call(const Env *env, const Expr *expr);
const Value *lower_argument(const Env *env, Argument *argument);
const Value *apply_operator(const Env *env, Symbol *callee, Argument *arguments, int count, Span span);

/* arithmetic.c */
Value *lower_operation(const Env *env, const Expr *expr, const Value *const *operands);
Value *contract(const Env *env, Span span, const Value *a, const Value *b);
Value *raise_to(const Env *env, const Expr *expr, const Value *base, const Value *exponent);
/* `a` plus `sign` times `b`, for values that are known to fit. */
Value *offset_value(const Value *a, double sign, const Value *b);
/* NULL, with no message, if the value cannot take the shape. */
const Value *reshaped(const Env *env, const Value *value, SphShape shape);

/* expect.c: each gives the value as it is wanted, or NULL. `what` names the thing that wants it. */
bool expect_numbers(const Env *env, const Expr *expr, const Value *const *operands, bool scalars);
const Value *expect_condition(const Env *env, Span span, const Value *value);
const Value *expect_no_pair(const Env *env, const Value *value);
const Value *expect_like(const Env *env, const Expr *expr, const Value *value, const Value *pattern,
                         const char *what);
/* The same, but a bare number given for a quantity, as in `set nu = 0.01`, is taken to be in SI units. */
const Value *expect_given(const Env *env, const Expr *expr, const Value *value, const Value *pattern,
                          const char *what);
const Value *expect_at_setup(const Env *env, Span span, const Value *value, const char *what);
bool expect_whole(const Env *env, Span span, const Value *value, int least, int most, int *number);
Value *pattern_of(SphShape shape, Unit unit);
bool declared_type(const Env *env, const Statement *statement, SphShape *shape, Unit *unit, double *factor);

/* symbols.c */
const Value *lower_symbol(const Env *env, Symbol *symbol, Span span);
/* On the fluid, for the current state. */
const Value *current_value(Lowering *lowering, Symbol *symbol);
/* What a definition, a rate or an operator's result is outside its own file. */
const Value *exported(const Env *env, const Value *value);
void record_usage(const Env *env, Symbol *symbol, int rank, int argument_rank);
bool enter_symbol(const Env *env, Symbol *symbol, Span span, bool is_repeat);
void leave_symbol(Lowering *lowering);

/* settings.c */
const Value *lower_param(const Env *outer, Symbol *symbol);
const Value *lower_const(Lowering *lowering, Symbol *symbol);
const Value *lower_setting(Lowering *lowering, Symbol *symbol);
/* Gives the first of the uniforms that hold an expression of the set-up. */
int setup_uniform(const Env *env, const Expr *expr, const Value *pattern, const char *what);
/* New uniforms that are set to the value. Gives the first. */
int reserve_uniforms(Model *model, const Value *value);
void add_settings(Model *model, int first, const Value *value);

/* sums.c */
/* An expression, or else a name, as a value of one particle of that kind. */
const Value *on_kind(const Env *env, const Expr *expr, const char *name, SphKind kind);
/* a - b, but the difference of two particles' positions is taken across a periodic seam. */
Node *pair_difference(const Env *env, Node *a, Node *b);
const Value *lower_suffix(const Env *env, const Expr *expr, const char *name, const char *suffix);

/* A condition on the neighbour. It narrows the range to the kinds of particle that it can hold for. */
const Value *neighbour_test(const Env *env, const Expr *expr, Range *range);

/* lengths.c */
/* Gives the setting that the runtime knows as h. */
Symbol *bind_lengths(Lowering *lowering, Symbol *stated);
const Value *as_length(Lowering *lowering, const Value *value);
/* What the built-in h and dx are on a particle; NULL if they are the same for all. */
const Value *own_length(const Env *env);
const Value *own_spacing(const Env *env);
/* These are NULL if h is the same for all. The first is the mean of the pair's. */
Node *pair_length(const Env *env);
Node *within_either_support(const Env *env);
/* That set-up makes the walls thick enough for. */
const Value *first_length(Lowering *lowering);
/* Ahead of the other start values. */
void start_lengths(Lowering *lowering);

/* refine.c */
void bind_refinement(Lowering *lowering);
/* Whether a field is the spacing, or the one that is wanted. */
bool is_spacing(const Lowering *lowering, const Symbol *field);
/* A field at a point near its particle. */
const Value *refined_value_at(Lowering *lowering, Symbol *field, const Value *offset);
void start_refinement(Lowering *lowering);
void lower_refinement(Lowering *lowering);

/* kernel_choice.c */
const Kernel *kernel_of(Lowering *lowering);

/* reductions.c. Over the fluid, without the buffers of open boundaries. */
Node *over_flow(const Lowering *lowering, SphReductionKind kind, Node *node);

/* world.c */
bool has_mirror(const Env *env);
Node *position_along(const Lowering *lowering, int axis);
/* The value with its particle's position replaced by the given point. */
Value *at_point(const Lowering *lowering, const Value *value, Node *const *point);

/* exact.c */
const Value *exact_value(const Env *env, Symbol *symbol, Span span, bool *has_one);
const Value *with_source(const Env *env, Symbol *field, const Value *rate);
const Value *with_wall_defect(const Env *env, Symbol *symbol, const Value *value, const Value *exact_rule);

/* start.c */
const Value *start_value(const Env *env, Symbol *symbol, Span span, bool *has_one);

/* wall_rules.c */
const Value *lower_on_wall(const Env *env, Symbol *symbol, bool *has_rule);
bool rules_mention_rate(const Lowering *lowering, const Symbol *field);
void bind_wall_rules(Lowering *lowering);

/* walls.c */
void lower_walls(Lowering *lowering);
Value *wall_motion(const Env *env, bool acceleration);
Node *is_in_wall(int number);
Node *is_in_group(int group);
Node *level_of_mask(Node *mask);
/* The mask of a statement's `where`, on the stored position. NULL after an error. */
Node *region_mask(Lowering *lowering, Placed placed);
const Value *formula_of_place(const Env *env, Span span, const Value *value, unsigned allowed,
                              const char *what);
void lower_riding(Lowering *lowering);

/* bodies.c */
Scope *load_body(Lowering *lowering, Placed placed, int wall);
/* Reports a clause that the library's equations cannot take, at the clause. False after an error. */
bool check_bodies(Lowering *lowering);
/* One of the operators of its equations of motion, at a point of the body as it stood at the start. */
const Value *body_formula(Lowering *lowering, Scope *body, const char *name, const Value *point);

/* openings.c */
bool load_openings(Lowering *lowering);
bool is_of_open_library(Lowering *lowering, const Scope *scope);
int buffer_group(const Lowering *lowering, int opening);
Node *is_at_opening(const Env *env, int opening);
/* `inside` for the flow's own particles, and `buffered` for those of a buffer. */
const Value *unless_buffered(const Lowering *lowering, const Value *inside, const Value *buffered);
typedef struct {
    Node *depth, *inward[3];
} Face;
Face face_of(const Lowering *lowering, int opening);
bool lower_opening_shapes(Lowering *lowering);

/* buffers.c */
/* A definition of the file of rules. */
const Value *opening_value(Lowering *lowering, const char *name, SphKind kind);
void lower_open_values(Lowering *lowering);
/* In the buffers, an equation that couples particles gives way to the unknown's rule. */
void add_open_rows(Lowering *lowering, Symbol *field, NodeList residuals);
void lower_exchange(Lowering *lowering);

/* solids.c: the particles are a solid's */
void bind_solid(Lowering *lowering);
/* In place of the outputs, for a solid in a fluid: what the whole case needs of it. */
void lower_exports(Lowering *lowering);
/* A formula of a particle's place at rest, taken where the particle now is. */
Node *where_displaced(const Env *env, Node *node);

/* coupling.c: solids in a fluid are walls to it */
bool bind_coupling(Lowering *lowering);
/* Takes the solids out of its list, and gives whether there were any. */
bool bind_solid_set(Lowering *lowering, Placed *set);
/* Whether a solid's scheme has the name, as a parameter or a field. */
bool solids_know(const Lowering *lowering, const char *name);
/* Once the fluid's state is laid out. */
void lay_out_solids(Lowering *lowering);
void lower_coupling(Lowering *lowering);
/* NULL unless the name is a solid's here. */
const Value *value_of_solid(const Env *env, const Symbol *symbol);
bool names_solid(const Lowering *lowering, const Expr *condition);
bool probes_solid(const Lowering *lowering, const Statement *probe);
/* A definition of the library's file for solids. */
const Value *solid_formula(Lowering *lowering, const char *name, SphKind kind);

/* materials.c */
extern const Builtin material_builtins[];
void bind_materials(Lowering *lowering);
void start_materials(Lowering *lowering);
Node *is_of_material(const Env *env, int material);
/* Where the fluid starts, or NULL for everywhere. */
Node *fluid_region(Lowering *lowering);

/* bind.c, scheme.c, case.c, outputs.c: the statements */
Shelves shelves_of(const Request *request);
bool bind_files(Lowering *lowering);
void bind_state(Lowering *lowering);
void lower_timestep(Lowering *lowering);
void lower_scheme(Lowering *lowering);
void lower_case(Lowering *lowering);
void lower_outputs(Lowering *lowering);
void add_output(Model *model, const Symbol *symbol, const Value *value);
void add_results(ResultList *results, const Value *value, const char *name);

/* state.c */
/* A carried scalar that no file declares. */
Symbol *add_label(Lowering *lowering, const char *name);
Symbol *add_carried(Lowering *lowering, const char *name, const char *shape);
/* Gives it its start value. */
void start_label(Lowering *lowering, Symbol *label, Node *value);
void bind_field(Lowering *lowering, Placed placed);
bool is_state(const Symbol *symbol);
/* A field's arrays, or a global's uniforms. */
void add_targets(Instruction *instruction, const Symbol *symbol);
/* To the results of a field, or the global results of a global; there it must be the same for all particles.
 */
void add_new_value(const Env *env, Program *program, const Symbol *symbol, const Value *value, Span span);
/* Gives the first of some arrays that hold nothing between steps. */
int reserve_scratch(Model *model, int count);
/* Gives a global or a temporary its place. */
void make_room_for(Lowering *lowering, Symbol *symbol);

/* step.c */
void lower_step(Lowering *lowering);
Instruction new_instruction(SphOperation operation, const Statement *statement);
Program *step_program(Model *model, const char *name, const Statement *statement);
/* Has the instruction followed by what keeps the state consistent: values in the buffers, and implicit
 * fields. */
Instruction then_solved(const Lowering *lowering, Instruction instruction);
int lower_count(const Env *env, const Expr *expr, const char *what);

/* advance.c. Of all rates, or of those that the step has left unused. False if there are none. */
void choose_integrator(Lowering *lowering);
bool lower_advance(Lowering *lowering, bool only_unused, Instruction *advance);

/* moves.c: shifts and remeshing */
Instruction lower_move(const Env *env, const Statement *statement);
void lower_packing(Lowering *lowering);

/* assignments.c */
Instruction lower_assignment(const Env *env, const Statement *statement);
/* False if there is nothing to run. */
bool lower_update(const Env *env, const Statement *statement, Sequence earlier, Instruction *update);
/* The program of a condition: 0 if it holds on all particles. */
Program *lower_test(const Env *env, const Statement *statement);
void check_temporaries(const Env *env, const Instruction *instruction, Span span);
/* Once all is lowered. */
void check_lasting(Lowering *lowering);

/* implicit.c */
Instruction lower_solve(const Env *env, const Statement *statement, Symbol *unknown);
void lower_implicit(Lowering *lowering);
bool solver_reads(const Instruction *solver, Node *leaf_node);

/* files.c */
/* Of a data file, which the model then lists. NULL if there is no path. */
const char *input_path(Model *model, Name path);
/* The first of the uniforms that place a statement's file, or 0. */
int lower_placing(const Env *env, const Statement *statement);

#endif
