#include "emit/reference/plan.h"

typedef struct {
    const Model *model;
    Plan plan;
    int first_reduction;
    NodeList order;
    NodeMap particles; /* counters: the kinds of particle that a node is needed for */
    NodeMap levels;    /* counters: how many sums and reductions deep a node is */
    NodeMap is_read;   /* counters: a sum reads this value of a particle */
} Planner;

static unsigned particles_for_operand(Planner *planner, const Node *node, int operand) {
    if (node->op == OP_NEIGHBOUR) return 1U << operand;
    if (node->op == OP_REDUCE) return 1U << node->index / REDUCTION_KINDS;
    return (unsigned)*map_counter(&planner->particles, node);
}

static void find_needs(Planner *planner, NodeList roots, SphKind kind) {
    for (int k = 0; k < roots.count; k++) *map_counter(&planner->particles, roots.at[k]) = 1 << kind;
    for (int k = planner->order.count - 1; k >= 0; k--) {
        const Node *node = planner->order.at[k];
        for (int a = 0; a < node->arity; a++) {
            const unsigned particles = particles_for_operand(planner, node, a);
            *map_counter(&planner->particles, node->arg[a]) |= (int)particles;
            if (is_pair(node) || node->op == OP_SUM) *map_counter(&planner->is_read, node->arg[a]) = 1;
        }
    }
}

/* Gives the deepest. */
static int find_levels(Planner *planner) {
    int deepest = 0;
    for (int k = 0; k < planner->order.count; k++) {
        const Node *node = planner->order.at[k];
        int level = 0;
        for (int a = 0; a < node->arity; a++) {
            const int below = *map_counter(&planner->levels, node->arg[a]);
            if (below > level) level = below;
        }
        if (node->op == OP_SUM || node->op == OP_REDUCE) level++;
        *map_counter(&planner->levels, node) = level;
        if (level > deepest) deepest = level;
    }
    return deepest;
}

static bool needs_sweep(Planner *planner, const Node *node, SweepKind kind) {
    if (node->op == OP_SUM) return kind == SWEEP_SUMS;
    if (node->op == OP_REDUCE) return kind == SWEEP_REDUCTION;
    return kind == SWEEP_VALUES && node->varies == VARIES_I && node->op != OP_LOAD && is_number(node) &&
           *map_counter(&planner->is_read, node);
}

static bool are_one_sum(const Node *a, const Node *b) {
    return a->index == b->index && a->origins.count && b->origins.count &&
           a->origins.at[0] == b->origins.at[0];
}

/* The sweep, from `first` on, that the node belongs in. */
static int sweep_for(Planner *planner, const Node *node, SweepKind kind, int first) {
    Plan *plan = &planner->plan;
    const unsigned particles =
        kind == SWEEP_REDUCTION ? 1U << SPH_FLUID : (unsigned)*map_counter(&planner->particles, node);
    for (int k = first; kind != SWEEP_REDUCTION && k < plan->sweeps.count; k++) {
        const Sweep *sweep = &plan->sweeps.at[k];
        if (sweep->particles == particles && (kind == SWEEP_VALUES || are_one_sum(node, sweep->nodes.at[0])))
            return k;
    }
    PUSH(plan->sweeps, ((Sweep){.kind = kind, .particles = particles}));
    return plan->sweeps.count - 1;
}

static void note_sites(Plan *plan, const Node *node, unsigned particles) {
    if (node->op != OP_SUM || (node->index != RANGE_MIRROR && node->index != RANGE_LATTICE)) return;
    for (int kind = 0; kind < SPH_KINDS; kind++) plan->uses_sites[kind] |= particles >> kind & 1;
}

static void add_sweeps(Planner *planner, int level, SweepKind kind) {
    Plan *plan = &planner->plan;
    const int first = plan->sweeps.count;
    for (int k = 0; k < planner->order.count; k++) {
        Node *node = planner->order.at[k];
        if (*map_counter(&planner->levels, node) != level || !needs_sweep(planner, node, kind)) continue;
        Home *home = NEW(Home);
        home->sweep = sweep_for(planner, node, kind, first);
        home->place = kind == SWEEP_REDUCTION ? planner->first_reduction + plan->reduction_count++
                                              : planner->model->first_scratch + plan->array_count++;
        map_put(&plan->homes, node, home);
        PUSH(plan->sweeps.at[home->sweep].nodes, node);
        note_sites(plan, node, plan->sweeps.at[home->sweep].particles);
    }
}

Plan plan_program(const Model *model, const Program *program, int first_reduction) {
    const NodeList roots = program_roots(program);
    Planner planner = {.model = model,
                       .first_reduction = first_reduction,
                       .order = operands_first(roots.at, roots.count, NULL, NULL)};
    find_needs(&planner, roots, program->kind);
    const int deepest = find_levels(&planner);
    for (int level = 0; level <= deepest; level++)
        for (SweepKind kind = SWEEP_SUMS; kind <= SWEEP_VALUES; kind++) add_sweeps(&planner, level, kind);
    return planner.plan;
}
