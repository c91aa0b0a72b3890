#include "emit/c/function.h"

#include <math.h>
#include <string.h>

#include "graph/algebra.h"

enum { LONGEST_INLINE = 60, ENTRIES_A_LINE = 4 };
typedef enum { BINDS_SUM, BINDS_PRODUCT, BINDS_SIGN, BINDS_ATOM } Binding;

typedef struct {
    const char *text;
    Binding binding;
} Code;

static bool is_single(const Function *function) {
    return function->file->model->single_precision;
}

static bool is_narrow(const Function *function, const Node *node) {
    return is_single(function) && is_pair(node);
}

const char *pair_prefix(const Function *function) {
    return is_single(function) ? "sphf_" : "sph_";
}

const char *pair_type(const Function *function) {
    return is_single(function) ? "fvec" : "vec";
}

static NodeMap *codes_for(Function *function, const Node *node) {
    return is_pair(node) ? &function->pair.codes : &function->codes;
}

static const Store *import_of(const Function *function, const Node *node) {
    return function->work ? map_get(&function->work->imports, node) : NULL;
}

static bool is_cached(const Function *function, const Node *node) {
    return function->loop && loop_reads_cached(function->schedule, function->loop, node);
}

static int split_side_of(const Function *function, const Node *node) {
    return split_side(function->file->model, node);
}

static bool is_fetched(const Node *node, const void *context) {
    return node->op == OP_NEIGHBOUR || split_side_of(context, node) >= 0 || node->op == OP_REDUCE ||
           import_of(context, node);
}

static bool calls_kernel(const Function *function, const Node *node) {
    return function->pair.stage && kernel_argument((Node *)node);
}

bool needs_no_operands(const Node *node, const void *context) {
    const Function *function = context;
    return is_fetched(node, function) || is_cached(function, node) ||
           map_get(is_pair(node) ? &function->pair.codes : &function->codes, node) ||
           calls_kernel(function, node);
}

void count_uses(Function *function, NodeList roots) {
    const NodeList order = operands_first(roots.at, roots.count, is_fetched, function);
    for (int k = 0; k < roots.count; k++) ++*map_counter(&function->uses, roots.at[k]);
    for (int k = 0; k < order.count; k++) {
        const Node *node = order.at[k];
        for (int a = 0; !is_fetched(node, function) && a < node->arity; a++) {
            const Node *arg = node->arg[a];
            const bool in_loop = is_pair(node) || node->op == OP_SUM;
            const bool is_hoisted = in_loop != is_pair(arg) || is_uniform(node) != is_uniform(arg);
            const bool is_repeated = node->op == OP_SQUARED_DISTANCE || node->op == OP_TALLY;
            *map_counter(&function->uses, arg) += is_hoisted || is_repeated ? 2 : 1;
        }
    }
}

void define_code(Function *function, const Node *node, const char *variable) {
    Code *code = NEW(Code);
    *code = (Code){variable, BINDS_ATOM};
    map_put(codes_for(function, node), node, code);
}

static const char *pointer_in(Function *function, Pointer **pointers, int array, const char *name,
                              const char *ending) {
    if (!*pointers) *pointers = NEW_ARRAY(Pointer, function->file->model->array_count);
    Pointer *pointer = &(*pointers)[array];
    if (!pointer->name) {
        pointer->name = new_identifier(&function->identifiers, name, ending);
        pointer->constant = array_constant(function->file, array, name);
    }
    return pointer->name;
}

static const char *input_pointer(Function *function, int array, const char *name) {
    return pointer_in(function, &function->inputs, array, name, "_in");
}

const char *output_pointer(Function *function, int array, const char *name) {
    return pointer_in(function, &function->outputs, array, name, "_out");
}

const char *uniform_code(Function *function, int uniform, const char *name) {
    function->reads_uniforms = true;
    return format("uniform[%s]", uniform_constant(function->file, uniform, name));
}

static Text *text_for(Function *function, const Node *node) {
    if (is_pair(node)) return &function->pair.text;
    return is_uniform(node) || !function->work ? &function->constants : &function->cluster;
}

static const char *name_of(Function *function, const Node *node) {
    return name_for(&function->file->naming, (Node *)node);
}

const char *local_name(Function *function, Node *node, const char *ending) {
    return new_identifier(&function->identifiers, name_of(function, node), ending);
}

static const char *variable_for(Function *function, const Node *node, const char *wish) {
    const size_t length = strlen(wish);
    if (length > 3 && strcmp(wish + length - 3, "_ij") == 0) wish = arena_copy(wish, length - 3);
    if (is_pair(node))
        return new_identifier(&function->pair.identifiers, wish, node->op == OP_NEIGHBOUR ? "_j" : "_ij");
    return new_identifier(&function->identifiers, wish, is_uniform(node) ? "_" : "_i");
}

void declare_value(Function *function, Node *node, const char *code) {
    static const char *const types[2][2] = {{"vmask", "vec"}, {"fmask", "fvec"}};
    const char *variable = variable_for(function, node, name_of(function, node));
    line(text_for(function, node), "const %s %s = %s;", types[is_narrow(function, node)][is_number(node)],
         variable, code);
    define_code(function, node, variable);
}

static Code narrowed(Function *function, const Node *node, Code wide) {
    const char *variable = map_get(&function->narrowed, node);
    if (!variable) {
        variable = new_identifier(&function->identifiers, name_of(function, node), "_f");
        line(text_for(function, node),
             is_number(node) ? "const fvec %s = sph_narrow(%s);" : "const fmask %s = sph_narrow_mask(%s);",
             variable, wide.text);
        map_put(&function->narrowed, node, (void *)variable);
    }
    return (Code){variable, BINDS_ATOM};
}

static Code operand_code(Function *function, const Node *node, bool narrow, bool as_vector) {
    if (node->op == OP_CONSTANT) {
        const char *literal = c_number(node->value, narrow);
        if (as_vector) return (Code){format("%sall(%s)", narrow ? "sphf_" : "sph_", literal), BINDS_ATOM};
        return (Code){literal, literal[0] == '-' ? BINDS_SIGN : BINDS_ATOM};
    }
    const Code code = *(const Code *)map_get(codes_for(function, node), node);
    return narrow && !is_pair(node) ? narrowed(function, node, code) : code;
}

static const char *bracketed(Function *function, const Node *user, int k, Binding needed) {
    const Code code = operand_code(function, user->arg[k], is_narrow(function, user), false);
    return code.binding >= needed ? code.text : format("(%s)", code.text);
}

static const char *vector_operand(Function *function, const Node *user, int k) {
    return operand_code(function, user->arg[k], is_narrow(function, user), true).text;
}

static Code infix(Function *function, const Node *node, const char *sign, Binding binding) {
    const char *left = bracketed(function, node, 0, binding);
    return (Code){format("%s %s %s", left, sign, bracketed(function, node, 1, binding + 1)), binding};
}

static Code call(Function *function, const Node *node, const char *name, const char *first,
                 const char *last) {
    const char *arguments = first;
    for (int k = 0; k < node->arity; k++)
        arguments = format("%s%s%s", arguments, *arguments ? ", " : "", vector_operand(function, node, k));
    return (Code){format("%s%s(%s%s)", is_narrow(function, node) ? "sphf_" : "sph_", name, arguments, last),
                  BINDS_ATOM};
}

static const char *from_neighbour(Function *function, const Node *node) {
    const char *array = input_pointer(function, place_of(function->schedule, node), name_of(function, node));
    return format(is_single(function) ? "sphf_high(%s, j)" : "sph_all(%s[j])", array);
}

/* In double precision, even within a loop. */
static const char *particle_code(Function *function, Node *node) {
    const Loop *loop = function->loop;
    function->loop = NULL;
    const char *code = code_of(function, node);
    function->loop = loop;
    return code;
}

/* A value of i, in the form that a difference with j needs. */
static const char *centre_code(Function *function, Node *centre) {
    const char *code = particle_code(function, centre);
    if (!is_single(function)) return code;
    const char *split = map_get(&function->centres, centre);
    if (split) return split;
    split = new_identifier(&function->identifiers, name_of(function, centre), "_f");
    line(&function->cluster, "const SphSplit %s = sph_split(%s);", split, code);
    map_put(&function->centres, centre, (void *)split);
    return split;
}

static Code snapped_offset(Function *function, Node *own, int axis) {
    const char *centre = particle_code(function, own),
               *array = input_pointer(function, SPH_POSITION + axis, own->name);
    const char *lattice = new_identifier(&function->identifiers, own->name, "_lattice");
    line(&function->constants, "const SphLatticeAxis %s = sph_lattice_axis(work->uniform, %d);", lattice,
         axis);
    const char *offset = format("sph_snapped(%s - %s[j], %s)", centre, array, lattice);
    return (Code){is_single(function) ? format("sph_narrow(%s)", offset) : offset, BINDS_ATOM};
}

static Code offset_code(Function *function, const Node *node) {
    const bool is_site = function->loop->range == RANGE_MIRROR || function->loop->range == RANGE_LATTICE;
    const char *axis = format("%c", "xyz"[node->index]);
    Node *own = leaf(OP_LOAD, (is_site ? SPH_SITE : SPH_POSITION) + node->index);
    name_node(own, is_site ? format("site_%s", axis) : axis);
    if (function->schedule->is_cache_fixed && function->loop->cache == SPH_FILLS_CACHE)
        return snapped_offset(function, own, node->index);
    const char *centre = centre_code(function, own);
    if (!is_single(function))
        return (Code){format("%s - %s[j]", centre, input_pointer(function, SPH_POSITION + node->index, axis)),
                      BINDS_SUM};
    const char *split = input_pointer(function, SPH_SPLIT_POSITION + node->index, format("split_%s", axis));
    return (Code){format("sphf_offset(%s, %s, j)", centre, split), BINDS_ATOM};
}

static const char *split_difference(Function *function, const Node *node, int side) {
    const Node *other = node->arg[side];
    const char *centre = centre_code(function, node->arg[1 - side]);
    return format("%ssphf_offset(%s, %s, j)", side ? "" : "-", centre,
                  input_pointer(function, place_of(function->schedule, other), name_of(function, other)));
}

static const char *squared_distance(Function *function, const Node *node) {
    const char *sum = "";
    for (int k = 0; k < node->arity; k++) {
        const char *side = vector_operand(function, node, k);
        sum = k ? format("%sfma(%s, %s, %s)", pair_prefix(function), side, side, sum)
                : format("%s * %s", side, side);
    }
    return sum;
}

static const char *fetched(Function *function, const Node *node) {
    const Store *import = import_of(function, node);
    if (import)
        return format(
            "sph_load(%s, c)",
            input_pointer(function, import->array, import->name ? import->name : name_of(function, node)));
    for (int k = 0; is_cached(function, node); k++)
        if (function->schedule->cached.at[k] == node) return format("kept[k][%d]", k);
    const int side = split_side_of(function, node);
    if (side >= 0) return split_difference(function, node, side);
    switch (node->op) {
    case OP_UNIFORM: return format("sph_all(%s)", uniform_code(function, node->index, "setting"));
    case OP_REDUCE:
        return format("sph_all(%s)", uniform_code(function, place_of(function->schedule, node), "reduction"));
    case OP_NEIGHBOUR: return from_neighbour(function, node);
    case OP_LOAD:
        if (!function->work) return format("sph_all(point[%d])", node->index - SPH_POSITION);
        return format("sph_load(%s, c)", input_pointer(function, node->index, name_of(function, node)));
    default: return NULL;
    }
}

static Code kernel_call(Function *function, Node *node) {
    const char *q = code_of(function, kernel_argument(node));
    return (Code){format("%s(%s)", kernel_function(function->file, node), q), BINDS_ATOM};
}

static Code libm_call(Function *function, const Node *node) {
    const char *name = lane_function(node);
    return call(function, node,
                format("%s%s", is_uniform(node) ? "once" : "each", node->arity == 2 ? "2" : ""), name, "");
}

/* Against a number, a pair value needs no test for NaN. */
static Code extreme_code(Function *function, const Node *node) {
    for (int k = 0; is_pair(node) && k < 2; k++) {
        if (node->arg[k]->op != OP_CONSTANT || isnan(node->arg[k]->value)) continue;
        const char *bound = vector_operand(function, node, k), *value = vector_operand(function, node, 1 - k);
        return (Code){format("%s%s(%s, %s)", pair_prefix(function), node->op == OP_MAX ? "larger" : "smaller",
                             bound, value),
                      BINDS_ATOM};
    }
    return call(function, node, op_info[node->op].name, "", "");
}

static Code computed(Function *function, Node *node) {
    if (calls_kernel(function, node)) return kernel_call(function, node);
    switch (node->op) {
    case OP_OFFSET: return offset_code(function, node);
    case OP_SQUARED_DISTANCE: return (Code){squared_distance(function, node), BINDS_PRODUCT};
    case OP_NEGATE: return (Code){format("-%s", bracketed(function, node, 0, BINDS_ATOM)), BINDS_SIGN};
    case OP_NOT: return (Code){format("~%s", bracketed(function, node, 0, BINDS_ATOM)), BINDS_SIGN};
    case OP_ADD: return infix(function, node, "+", BINDS_SUM);
    case OP_SUBTRACT: return infix(function, node, "-", BINDS_SUM);
    case OP_MULTIPLY: return infix(function, node, "*", BINDS_PRODUCT);
    case OP_DIVIDE: return infix(function, node, "/", BINDS_PRODUCT);
    case OP_RECIPROCAL:
        return (Code){format("1 / %s", bracketed(function, node, 0, BINDS_SIGN)), BINDS_PRODUCT};
    case OP_MIN:
    case OP_MAX: return extreme_code(function, node);
    case OP_POWER: return call(function, node, "power", "", format(", %d", node->index));
    case OP_GREATEST:
    case OP_TALLY: return (Code){vector_operand(function, node, 0), BINDS_SIGN};
    case OP_PICK: return (Code){format("%s[%d]", vector_operand(function, node, 0), node->index), BINDS_ATOM};
    case OP_SINGULAR:
    case OP_DETERMINANT:
        return (Code){format("%s.%s", vector_operand(function, node, 0), op_info[node->op].name), BINDS_ATOM};
    default: break;
    }
    return op_info[node->op].libm ? libm_call(function, node)
                                  : call(function, node, op_info[node->op].name, "", "");
}

static const char *table_of(Function *function, const Node *node, int first, const char *wish) {
    Text *text = text_for(function, node);
    const char *table = variable_for(function, node, wish), *row = "";
    line(text, "vec %s[%d] = {", table, node->arity - first);
    for (int k = first; k < node->arity; k++) {
        row = format("%s%s%s,", row, *row ? " " : "", vector_operand(function, node, k));
        if ((k - first + 1) % ENTRIES_A_LINE && k < node->arity - 1) continue;
        line(text, "%s", row);
        row = "";
    }
    line(text, "};");
    return table;
}

static void emit_table(Function *function, const Node *node) {
    Text *text = text_for(function, node);
    if (node->op == OP_SOLVE) {
        const char *solution = table_of(function, node, 1, "solution");
        line(text, "sph_solve(&%s, %s);", vector_operand(function, node, 0), solution);
        define_code(function, node, solution);
        return;
    }
    const char *matrix = table_of(function, node, 0, "matrix"),
               *pivots = variable_for(function, node, "pivots");
    define_code(function, node, variable_for(function, node, name_of(function, node)));
    line(text, "vec %s[%d];", pivots, node->index);
    line(text, "const SphFactors %s = sph_factor(%d, %s, %s);",
         operand_code(function, node, false, true).text, node->index, matrix, pivots);
}

static bool has_one_use(Function *function, const Node *node) {
    const Stage *stage = function->pair.stage;
    const int *uses = map_get(is_pair(node) && stage ? &stage->uses : &function->uses, node);
    return uses && *uses == 1;
}

static void emit_node(Function *function, Node *node) {
    if (node->op == OP_CONSTANT || map_get(codes_for(function, node), node)) return;
    if (op_info[node->op].type == TYPE_TABLE) {
        emit_table(function, node);
        return;
    }
    if (node->op == OP_TALLY) PUSH(function->tallies, node);
    const char *fetch = fetched(function, node);
    Code *code = NEW(Code);
    *code = fetch ? (Code){fetch, BINDS_ATOM} : computed(function, node);
    const bool is_repeated = !has_one_use(function, node) && node->op != OP_TALLY;
    if (fetch || given_name(node) || is_repeated || strlen(code->text) > LONGEST_INLINE)
        declare_value(function, node, code->text);
    else
        map_put(codes_for(function, node), node, code);
}

const char *code_of(Function *function, Node *node) {
    const NodeList order = operands_first(&node, 1, needs_no_operands, function);
    for (int k = 0; k < order.count; k++) emit_node(function, order.at[k]);
    return operand_code(function, node, function->loop && is_single(function), true).text;
}
