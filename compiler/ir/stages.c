#include "ir/stages.h"

/* With more sums, and the values that they are made of, 16 registers would spill. A cut has its own cost, so
 * it is not made for one or two. */
enum { MOST_SUMS_A_STAGE = 10, MOST_SUMS_UNSPLIT = 12 };

/* A loop with more operations than this has enough to do while the divider takes both roots. */
enum { MOST_OPERATIONS_AHEAD = 50 };

typedef struct {
    const Model *model;
    const Schedule *schedule;
    StagedLoop staged;
    NodeMap homes; /* counters: 1 + the stage that a value can be taken from */
    int current;
} Planner;

int split_side(const Model *model, const Node *node) {
    for (int k = 0; model->single_precision && node->op == OP_SUBTRACT && k < 2; k++) {
        const Node *own = node->arg[1 - k];
        if (node->arg[k]->op == OP_NEIGHBOUR && own->varies == VARIES_I && !own->holds_sum) return k;
    }
    return -1;
}

bool adds_product(const Node *sum) {
    const Node *term = sum->arg[0];
    return term->op == OP_MULTIPLY && is_pair(term) && !is_radial(term);
}

static bool is_q(const Node *node, const void *context) {
    (void)context;
    return node->op == OP_ROOT;
}

Node *kernel_argument(Node *node) {
    enum { FEWEST_OPERATIONS = 4 };
    if (!is_radial(node) || !is_number(node)) return NULL;
    const NodeList parts = operands_first(&node, 1, is_q, NULL);
    Node *q = NULL;
    int operations = 0;
    for (int k = 0; k < parts.count; k++) {
        Node *part = parts.at[k];
        if (part->op == OP_CONSTANT) continue;
        if (!is_radial(part) || part->op == OP_SQUARED_DISTANCE || (q && part->op == OP_ROOT)) return NULL;
        if (part->op == OP_ROOT)
            q = part;
        else
            operations++;
    }
    return operations >= FEWEST_OPERATIONS ? q : NULL;
}

void add_condition(Conditions *conditions, uint64_t switches) {
    for (int k = 0; k < conditions->count; k++)
        if (conditions->at[k] == switches) return;
    PUSH(*conditions, switches);
}

/* Whether the second holds whenever the first does. */
static bool implies(Conditions first, Conditions second) {
    for (int a = 0; a < first.count; a++) {
        bool is_covered = false;
        for (int b = 0; b < second.count; b++) is_covered |= !(second.at[b] & ~first.at[a]);
        if (!is_covered) return false;
    }
    return true;
}

bool always_holds(Conditions conditions) {
    return implies((Conditions){&(uint64_t){0}, 1}, conditions);
}

Conditions loop_conditions(const Schedule *schedule, const Loop *loop) {
    Conditions conditions = {0};
    if (loop->cache == SPH_FILLS_CACHE && !loop->fills_only_when_on) PUSH(conditions, 0);
    for (int k = 0; k < loop->sums.count; k++) add_condition(&conditions, off_if(schedule, loop->sums.at[k]));
    return conditions;
}

/* ---- Dealing the sums out ---- */

static const SumOrigin *origin_of(const Node *sum) {
    return sum->origins.count ? sum->origins.at[0] : NULL;
}

typedef LIST(Block) BlockList;

/* The components of one sum of the source share most of their work, so they stay together. */
static BlockList families_of(const Schedule *schedule, NodeList sums) {
    BlockList families = {0}, ordered = {0};
    for (int k = 0; k < sums.count; k++) {
        const uint64_t switches = off_if(schedule, sums.at[k]);
        int own = 0;
        while (own < families.count && (families.at[own].off_if != switches ||
                                        origin_of(families.at[own].sums.at[0]) != origin_of(sums.at[k])))
            own++;
        if (own == families.count) PUSH(families, ((Block){.off_if = switches}));
        PUSH(families.at[own].sums, sums.at[k]);
    }
    for (int switches = 0; ordered.count < families.count; switches++)
        for (int k = 0; k < families.count; k++)
            if (__builtin_popcountll(families.at[k].off_if) == switches) PUSH(ordered, families.at[k]);
    return ordered;
}

static int sums_in(const Stage *stage) {
    int count = 0;
    for (int k = 0; k < stage->blocks.count; k++) count += stage->blocks.at[k].sums.count;
    return count;
}

static Block *block_for(Stage *stage, uint64_t switches) {
    for (int k = 0; k < stage->blocks.count; k++)
        if (stage->blocks.at[k].off_if == switches) return &stage->blocks.at[k];
    PUSH(stage->blocks, ((Block){.off_if = switches}));
    add_condition(&stage->runs_if, switches);
    return &stage->blocks.at[stage->blocks.count - 1];
}

static void deal_family(StagedLoop *staged, Block family, int most) {
    const int parts = (family.sums.count + most - 1) / most;
    for (int part = 0; part < parts; part++) {
        const int first = family.sums.count * part / parts, end = family.sums.count * (part + 1) / parts;
        if (sums_in(&staged->stages.at[staged->stages.count - 1]) + end - first > most)
            PUSH(staged->stages, (Stage){0});
        Block *block = block_for(&staged->stages.at[staged->stages.count - 1], family.off_if);
        for (int k = first; k < end; k++) PUSH(block->sums, family.sums.at[k]);
    }
}

/* As few stages as will hold the sums, filled about evenly. */
static void deal_sums(Planner *planner) {
    StagedLoop *staged = &planner->staged;
    const NodeList sums = staged->loop->sums;
    const BlockList families = families_of(planner->schedule, sums);
    const int room = sums.count <= MOST_SUMS_UNSPLIT ? MOST_SUMS_UNSPLIT : MOST_SUMS_A_STAGE;
    const int first = staged->stages.count, least = (sums.count + room - 1) / room;
    for (int most = least ? (sums.count + least - 1) / least : 1; most <= room; most++) {
        staged->stages.count = first;
        PUSH(staged->stages, (Stage){0});
        for (int k = 0; k < families.count; k++) deal_family(staged, families.at[k], most);
        if (staged->stages.count - first <= least) break;
    }
    if (staged->loop->cache != SPH_FILLS_CACHE) return;
    staged->stages.at[first].fills_cache = true;
    staged->stages.at[first].runs_if = staged->runs_if;
}

/* ---- What each stage computes ---- */

static bool is_fetched(const Planner *planner, const Node *node) {
    return !is_pair(node) || node->op == OP_NEIGHBOUR ||
           loop_reads_cached(planner->schedule, planner->staged.loop, node);
}

static Stage *home_of(const Planner *planner, const Node *node) {
    const int *home = map_get(&planner->homes, node);
    if (!home || *home > planner->current) return NULL;
    Stage *stages = planner->staged.stages.at;
    return implies(stages[planner->current].runs_if, stages[*home - 1].runs_if) ? &stages[*home - 1] : NULL;
}

static bool needs_no_operands(const Node *node, const void *context) {
    const Planner *planner = context;
    return is_fetched(planner, node) || split_side(planner->model, node) >= 0 || home_of(planner, node) ||
           kernel_argument((Node *)node);
}

/* A product with an offset is as quickly made again as carried, and there are many of them. */
static bool is_worth_carrying(const Planner *planner, const Node *node) {
    if (is_fetched(planner, node) || !is_number(node) || node->op == OP_NEGATE) return false;
    return node->op != OP_MULTIPLY || (node->arg[0]->op != OP_OFFSET && node->arg[1]->op != OP_OFFSET);
}

/* Keeps the list in the order that the nodes were made in, which puts x before y. */
static void insert_once(NodeList *list, Node *node) {
    for (int k = 0; k < list->count; k++)
        if (list->at[k] == node) return;
    PUSH(*list, node);
    for (int k = list->count - 1; k > 0 && list->at[k - 1]->id > node->id; k--) {
        list->at[k] = list->at[k - 1];
        list->at[k - 1] = node;
    }
}

static void push_factors(NodeList *list, const Node *sum) {
    Node *term = sum->arg[0];
    if (!adds_product(sum)) {
        PUSH(*list, term);
        return;
    }
    PUSH(*list, term->arg[0]);
    PUSH(*list, term->arg[1]);
}

/* The values that a stage must have whichever of its blocks run. */
static NodeList duties_of(const Planner *planner, const Stage *stage) {
    NodeList duties = {0};
    for (int k = 0; stage->fills_cache && k < planner->schedule->cached.count; k++)
        PUSH(duties, planner->schedule->cached.at[k]);
    for (int k = 0; k < stage->leaves.count; k++) PUSH(duties, stage->leaves.at[k]);
    return duties;
}

static NodeList roots_of(const Planner *planner, const Stage *stage) {
    NodeList roots = duties_of(planner, stage);
    for (int b = 0; b < stage->blocks.count; b++)
        for (int k = 0; k < stage->blocks.at[b].sums.count; k++)
            push_factors(&roots, stage->blocks.at[b].sums.at[k]);
    return roots;
}

static NodeList values_for(const Planner *planner, NodeList roots) {
    const NodeList direct = operands_first(roots.at, roots.count, needs_no_operands, planner);
    NodeList all = {0};
    for (int k = 0; k < direct.count; k++) {
        Node *node = direct.at[k];
        Node *q = is_fetched(planner, node) || home_of(planner, node) ? NULL : kernel_argument(node);
        if (q) PUSH(all, q);
    }
    for (int k = 0; k < roots.count; k++) PUSH(all, roots.at[k]);
    return operands_first(all.at, all.count, needs_no_operands, planner);
}

static void link_stage(Planner *planner, Stage *stage) {
    const NodeList values = values_for(planner, roots_of(planner, stage));
    for (int k = 0; k < values.count; k++) {
        Node *node = values.at[k];
        Stage *home = home_of(planner, node);
        if (home) {
            insert_once(&stage->takes, node);
            insert_once(&home->leaves, node);
            insert_once(&planner->staged.carried, node);
        } else if (is_worth_carrying(planner, node) && !map_get(&planner->homes, node)) {
            *map_counter(&planner->homes, node) = planner->current + 1;
        }
    }
}

static void count_uses(const Planner *planner, Stage *stage) {
    const NodeList roots = roots_of(planner, stage), values = values_for(planner, roots);
    for (int k = 0; k < roots.count; k++) ++*map_counter(&stage->uses, roots.at[k]);
    for (int k = 0; k < values.count; k++) {
        const Node *node = values.at[k];
        if (home_of(planner, node)) continue;
        stage->reads_neighbours |=
            node->op == OP_NEIGHBOUR || node->op == OP_OFFSET || split_side(planner->model, node) >= 0;
        for (int a = 0; !needs_no_operands(node, planner) && a < node->arity; a++)
            *map_counter(&stage->uses, node->arg[a]) += node->op == OP_SQUARED_DISTANCE ? 2 : 1;
    }
}

static void find_shared(const Planner *planner, Stage *stage) {
    NodeList shared = {0};
    NodeMap users = {0};
    for (int b = 0; stage->blocks.count > 1 && b < stage->blocks.count; b++) {
        NodeList roots = {0};
        for (int k = 0; k < stage->blocks.at[b].sums.count; k++)
            push_factors(&roots, stage->blocks.at[b].sums.at[k]);
        const NodeList values = values_for(planner, roots);
        for (int k = 0; k < values.count; k++)
            if (is_pair(values.at[k]) && ++*map_counter(&users, values.at[k]) == 2)
                PUSH(shared, values.at[k]);
    }
    stage->shared = shared;
}

static bool is_distance(const Node *node, const void *context) {
    (void)context;
    return node->op == OP_SQUARED_DISTANCE || !is_pair(node);
}

/* From a pair's positions to its kernel is too long a chain for the processor to overlap with the next
 * pair's. So the distances of a batch get a stage of their own. */
static void add_distance_stage(Planner *planner) {
    const NodeList roots = loop_roots(planner->schedule, planner->staged.loop);
    if (!roots.count) return;
    StagedLoop *staged = &planner->staged;
    staged->runs_ahead = roots.count > 1 && staged->loop->sums.count <= MOST_SUMS_UNSPLIT &&
                         loop_operations(planner->schedule, staged->loop) <= MOST_OPERATIONS_AHEAD;
    const NodeList parts = operands_first(roots.at, roots.count, is_distance, NULL);
    Stage stage = {.runs_if = staged->runs_if};
    for (int k = 0; k < parts.count; k++)
        if (staged->runs_ahead ? is_root(parts.at[k]) : parts.at[k]->op == OP_SQUARED_DISTANCE)
            insert_once(&stage.leaves, parts.at[k]);
    PUSH(planner->staged.stages, stage);
}

/* A test that the loop or the stage has made already need not be made again. */
static void drop_settled_tests(const StagedLoop *staged, Stage *stage) {
    for (int k = 0; k < stage->blocks.count; k++)
        if (implies(stage->runs_if, (Conditions){&stage->blocks.at[k].off_if, 1}))
            stage->blocks.at[k].off_if = 0;
    if (implies(staged->runs_if, stage->runs_if)) stage->runs_if = (Conditions){NEW(uint64_t), 1};
}

StagedLoop stage_loop(const Model *model, const Schedule *schedule, const Loop *loop) {
    Planner planner = {model, schedule, .staged = {loop, .runs_if = loop_conditions(schedule, loop)}};
    add_distance_stage(&planner);
    deal_sums(&planner);
    Stage *const stages = planner.staged.stages.at;
    const int count = planner.staged.stages.count;
    for (planner.current = 0; planner.current < count; planner.current++)
        link_stage(&planner, &stages[planner.current]);
    for (planner.current = 0; planner.current < count; planner.current++) {
        count_uses(&planner, &stages[planner.current]);
        find_shared(&planner, &stages[planner.current]);
    }
    for (int k = 0; k < count; k++) drop_settled_tests(&planner.staged, &stages[k]);
    return planner.staged;
}
