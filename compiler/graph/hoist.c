#include "graph/hoist.h"

#include "graph/algebra.h"
#include "graph/linear.h"

typedef struct {
    Unknown changing;
    Rewriter of[SPH_WALL + 1]; /* the same node has other values on the fluid and on walls */
    NodeMap seen[SPH_WALL + 1];
    Hoisted *hoisted;
} Hoisting;

static bool is_kept(const Node *node, Hoisting *hoisting) {
    const bool is_costly = node->holds_sum && node->varies == VARIES_I && is_number(node);
    return is_costly && !*map_counter(&hoisting->changing.degrees, node);
}

static bool ends_kind(const Node *node, const void *context) {
    return node->op == OP_NEIGHBOUR || node->op == OP_REDUCE || is_kept(node, (Hoisting *)context);
}

static SphKind kind_of_operand(const Node *node, int operand) {
    return (SphKind)(node->op == OP_REDUCE ? node->index / REDUCTION_KINDS : operand);
}

static void find_kept(Hoisting *hoisting, Node *root, SphKind kind) {
    const NodeList order = operands_first(&root, 1, ends_kind, hoisting);
    for (int k = 0; k < order.count; k++) {
        Node *node = order.at[k];
        if (!ends_kind(node, hoisting) || (*map_counter(&hoisting->seen[kind], node))++) continue;
        if (is_kept(node, hoisting))
            PUSH(hoisting->hoisted->of[kind], ((Result){node, node->name ? node->name : "kept"}));
        for (int a = 0; !is_kept(node, hoisting) && a < node->arity; a++)
            find_kept(hoisting, node->arg[a], kind_of_operand(node, a));
    }
}

static Node *with_loads(Hoisting *hoisting, Node *root, SphKind kind) {
    Rewriter *rewriter = &hoisting->of[kind];
    const NodeList order = operands_first(&root, 1, ends_kind, hoisting);
    for (int k = 0; k < order.count; k++) {
        Node *node = order.at[k], *arg[3] = {0};
        if (!ends_kind(node, hoisting) || map_get(&rewriter->done, node)) continue;
        for (int a = 0; a < node->arity; a++)
            arg[a] = with_loads(hoisting, node->arg[a], kind_of_operand(node, a));
        map_put(&rewriter->done, node, build(node->op, node->index, arg, node->arity));
    }
    return rewrite(rewriter, root);
}

void hoist_sums(ResultList results, int changing, int count, int first, Hoisted *hoisted) {
    const NodeList roots = program_roots(&(Program){.results = results});
    Hoisting hoisting = {unknown_in(roots, changing, count), .hoisted = hoisted};
    for (int k = 0; k < roots.count; k++) find_kept(&hoisting, roots.at[k], SPH_FLUID);
    for (SphKind kind = SPH_FLUID; kind <= SPH_WALL; kind++)
        for (int k = 0; k < hoisted->of[kind].count; k++) {
            const Result kept = hoisted->of[kind].at[k];
            Node *load = leaf(OP_LOAD, first++);
            name_node(load, kept.name);
            map_put(&hoisting.of[kind].done, kept.node, load);
        }
    for (int k = 0; k < results.count; k++)
        results.at[k].node = with_loads(&hoisting, results.at[k].node, SPH_FLUID);
}
