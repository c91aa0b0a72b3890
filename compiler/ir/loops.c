/* Groups a pass's sums into pair loops, and picks the values that loops share through the pair cache. */
#include "ir/schedule.h"

enum {
    MOST_CACHED = 3,     /* each takes a whole register's worth of memory for each list entry */
    ROOT_OPERATIONS = 7, /* the first root of a number; its other root then takes one */
};

/* A condition on i alone without which the term is 0, or NULL. */
static Node *gate_of(const Node *term, int depth) {
    const bool is_guarded = term->op == OP_SELECT && is_value(term->arg[2], 0);
    if (is_guarded && term->arg[0]->varies == VARIES_I) return term->arg[0];
    if (!depth || !is_pair(term)) return NULL;
    if (is_guarded) return gate_of(term->arg[1], depth - 1);
    if (term->op != OP_MULTIPLY && term->op != OP_NEGATE) return NULL;
    Node *gate = gate_of(term->arg[0], depth - 1);
    return gate ? gate : gate_of(term->arg[term->arity - 1], depth - 1);
}

static Loop *loop_for(Work *work, Range range, Node *gate) {
    for (int k = 0; k < work->loops.count; k++)
        if (work->loops.at[k].range == range && work->loops.at[k].gate == gate) return &work->loops.at[k];
    PUSH(work->loops, ((Loop){.range = range, .gate = gate}));
    return &work->loops.at[work->loops.count - 1];
}

void arrange_loops(Work *work, NodeList sums, bool has_gates) {
    enum { FACTORS_DEEP = 6 };
    for (Range range = RANGE_ALL; range < RANGE_COUNT; range++)
        for (int k = 0; k < sums.count; k++) {
            if (sums.at[k]->index != (int)range) continue;
            Loop *loop = loop_for(work, range, has_gates ? gate_of(sums.at[k]->arg[0], FACTORS_DEEP) : NULL);
            PUSH(loop->sums, sums.at[k]);
        }
}

static bool is_cached(const Schedule *schedule, const Node *node) {
    for (int k = 0; k < schedule->cached.count; k++)
        if (schedule->cached.at[k] == node) return true;
    return false;
}

bool loop_reads_cached(const Schedule *schedule, const Loop *loop, const Node *node) {
    return loop->cache == SPH_READS_CACHE && is_cached(schedule, node);
}

typedef struct {
    const Schedule *schedule;
    const Loop *loop;
} Place;

static bool is_input(const Node *node, const void *context) {
    const Place *place = context;
    return !is_pair(node) || node->op == OP_NEIGHBOUR ||
           loop_reads_cached(place->schedule, place->loop, node);
}

NodeList loop_nodes(const Schedule *schedule, const Loop *loop) {
    NodeList roots = {0};
    for (int k = 0; loop->cache == SPH_FILLS_CACHE && k < schedule->cached.count; k++)
        PUSH(roots, schedule->cached.at[k]);
    for (int k = 0; k < loop->sums.count; k++) PUSH(roots, loop->sums.at[k]->arg[0]);
    return operands_first(roots.at, roots.count, is_input, &(Place){schedule, loop});
}

NodeList loop_roots(const Schedule *schedule, const Loop *loop) {
    const NodeList nodes = loop_nodes(schedule, loop);
    NodeList roots = {0};
    for (int k = 0; k < nodes.count; k++)
        if (is_root(nodes.at[k]) && !loop_reads_cached(schedule, loop, nodes.at[k])) PUSH(roots, nodes.at[k]);
    return roots;
}

static int operations_of(const Node *node) {
    if (node->op == OP_SQUARED_DISTANCE) return node->arity;
    return node->op != OP_NEGATE;
}

int loop_operations(const Schedule *schedule, const Loop *loop) {
    const NodeList nodes = loop_nodes(schedule, loop);
    int count = loop_roots(schedule, loop).count ? ROOT_OPERATIONS - 1 : 0;
    for (int k = 0; k < nodes.count; k++)
        if (!is_input(nodes.at[k], &(Place){schedule, loop})) count += operations_of(nodes.at[k]);
    for (int k = 0; k < loop->sums.count; k++) {
        const Node *summand = loop->sums.at[k]->arg[0];
        count += summand->op != OP_MULTIPLY || is_radial(summand);
    }
    return count;
}

static bool is_worth_caching(Node *node) {
    if (!is_radial(node) || !is_number(node)) return false;
    const NodeList parts = operands_first(&node, 1, NULL, NULL);
    for (int k = 0; k < parts.count; k++) {

        if (is_uniform(parts.at[k]) && (parts.at[k]->reads & (READS_TIME | READS_REDUCTION))) return false;
    }
    for (int k = 0; k < parts.count; k++)
        if (is_root(parts.at[k])) return true;
    return false;
}

static void consider(Schedule *schedule, Node *node) {
    if (schedule->cached.count < MOST_CACHED && !is_cached(schedule, node) && is_worth_caching(node))
        PUSH(schedule->cached, node);
}

/* Takes the functions of the distance at the points where they meet the rest of a summand. */
static void choose_from(Schedule *schedule, const Loop *loop) {
    const NodeList nodes = loop_nodes(schedule, loop);
    for (int k = 0; k < nodes.count; k++)
        for (int a = 0; is_pair(nodes.at[k]) && !is_radial(nodes.at[k]) && a < nodes.at[k]->arity; a++)
            consider(schedule, nodes.at[k]->arg[a]);
    for (int k = 0; k < loop->sums.count; k++) consider(schedule, loop->sums.at[k]->arg[0]);
}

static bool uses_cached(const Schedule *schedule, const Loop *loop) {
    const NodeList nodes = loop_nodes(schedule, loop);
    for (int k = 0; k < nodes.count; k++)
        if (is_cached(schedule, nodes.at[k])) return true;
    return false;
}

typedef LIST(Loop *) LoopList;

static bool silences_readers(const Schedule *schedule, LoopList loops, uint64_t switches) {
    for (int k = 0; k < loops.count; k++)
        for (int s = 0; loops.at[k]->cache == SPH_READS_CACHE && s < loops.at[k]->sums.count; s++)
            if (switches & ~off_if(schedule, loops.at[k]->sums.at[s])) return false;
    return true;
}

static void spare_needless_filling(const Schedule *schedule, LoopList loops) {
    if (!loops.count || loops.at[0]->cache != SPH_FILLS_CACHE) return;
    Loop *filler = loops.at[0];
    for (int s = 0; s < filler->sums.count; s++)
        filler->fills_only_when_on |= silences_readers(schedule, loops, off_if(schedule, filler->sums.at[s]));
}

static bool has_loop_over_all(const Schedule *schedule) {
    for (const Pass *pass = schedule->passes; pass < schedule->passes + schedule->pass_count; pass++)
        for (int k = 0; k < pass->work[SPH_FLUID].loops.count; k++)
            if (pass->work[SPH_FLUID].loops.at[k].range == RANGE_ALL) return true;
    return false;
}

/* The first loop fills the cache as it goes, if it visits all that the cache holds. Otherwise the runtime
 * fills it, which for particles that stay put it may need to do only once. In 3-D, or with particles of many
 * sizes, values would have left the processor's caches before the next pass came for them, and it is quicker
 * to compute them again. */
void plan_cache(const Model *model, const Program *program, Schedule *schedule) {
    const bool stays_valid = schedule->is_cache_fixed = model->fixed && program->runs_each_step;
    if ((model->dim == 3 && !stays_valid) || model->lengths) return;
    const Range held = schedule->cached_range =
        stays_valid || has_loop_over_all(schedule) ? RANGE_ALL : RANGE_FLUID;
    LoopList loops = {0};
    LIST(Pass *) passes = {0};
    for (Pass *pass = schedule->passes; pass < schedule->passes + schedule->pass_count; pass++)
        for (int k = 0; k < pass->work[SPH_FLUID].loops.count; k++) {
            const Range range = pass->work[SPH_FLUID].loops.at[k].range;
            if (range >= RANGE_MIRROR || (held != RANGE_ALL && range != held)) continue;
            PUSH(loops, &pass->work[SPH_FLUID].loops.at[k]);
            PUSH(passes, pass);
        }
    for (int k = stays_valid ? 0 : 1; k < loops.count; k++) choose_from(schedule, loops.at[k]);
    for (int k = 0; schedule->cached.count && k < loops.count; k++) {
        const bool fills = k == 0 && !stays_valid && loops.at[k]->range == held;
        if (!fills && !uses_cached(schedule, loops.at[k])) continue;
        loops.at[k]->cache = fills ? SPH_FILLS_CACHE : SPH_READS_CACHE;
        if (passes.at[k]->cache == SPH_NO_CACHE) passes.at[k]->cache = loops.at[k]->cache;
    }
    spare_needless_filling(schedule, loops);
}
