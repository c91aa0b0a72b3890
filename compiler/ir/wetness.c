/* Finds the wall particles on which each value is needed. Most walls of a tank are dry, and the fluid never
 * reads them. What wall particles read of each other is needed on all, as a cluster's lanes share one list.
 */
#include <math.h>

#include "graph/algebra.h"
#include "ir/schedule.h"

typedef struct {
    const Model *model;
    const Schedule *schedule;
    SphWetness *needed_from; /* by array, for the walls' slots */
} Needs;

static void need(const Needs *needs, int array, SphWetness from) {
    if (from < needs->needed_from[array]) needs->needed_from[array] = from;
}

/* Whether a reduction's operand is masked so that fixed walls add nothing. */
static bool spares_fixed_walls(const Model *model, SphReductionKind kind, Node *operand) {
    const double nothing[] = {[SPH_SUM] = 0, [SPH_MEAN] = NAN, [SPH_MAX] = -INFINITY, [SPH_MIN] = INFINITY};
    if (operand->op != OP_SELECT || !is_value(operand->arg[2], nothing[kind])) return false;
    for (int w = 0; w < model->walls.count; w++)
        if (!model->walls.at[w].moves &&
            !is_value(substitute(operand->arg[0], leaf(OP_LOAD, SPH_GROUP), constant(1 + w)), 0))
            return false;
    return true;
}

static void note_reductions(const Needs *needs, const Pass *pass) {
    const Work *walls = &pass->work[SPH_WALL];
    for (int r = 0; r < pass->reductions.count; r++)
        for (int k = 0; pass->reductions.at[r].over == SPH_WALL && k < walls->stores.count; k++) {
            const Store *store = walls->stores.at[k];
            if (store->array != pass->reductions.at[r].array) continue;
            const bool is_spared = spares_fixed_walls(needs->model, pass->reductions.at[r].kind, store->node);
            need(needs, store->array, is_spared ? SPH_IN_MOTION : SPH_DRY);
        }
}

static void note_neighbours(const Needs *needs, const Work *work, SphWetness from) {
    for (int k = 0; k < work->neighbours.count; k++)
        if (work->neighbours.at[k]->arg[1]->op != OP_NOTHING)
            need(needs, place_of(needs->schedule, work->neighbours.at[k]), from);
}

static bool ends_search(const Node *node, const void *work) {
    return is_uniform(node) || node->op == OP_SUM || map_get(&((const Work *)work)->imports, node);
}

/* Follows the stores that are needed on walls of this wetness down to their loops and their imports. */
static void follow_stores(const Needs *needs, Work *work, SphWetness wetness) {
    NodeList roots = {0};
    for (int k = 0; k < work->stores.count; k++)
        if (needs->needed_from[work->stores.at[k]->array] <= wetness) PUSH(roots, work->stores.at[k]->node);
    if (roots.count) work->walls_from = wetness;
    const NodeList order = operands_first(roots.at, roots.count, ends_search, work);
    for (int k = 0; k < order.count; k++) {
        const Store *import = map_get(&work->imports, order.at[k]);
        if (import) need(needs, import->array, wetness);
        for (int l = 0; !import && order.at[k]->op == OP_SUM && l < work->loops.count; l++)
            if ((int)work->loops.at[l].range == order.at[k]->index) work->loops.at[l].walls_from = wetness;
    }
}

void plan_wetness(const Model *model, const Program *program, Schedule *schedule) {
    const int arrays = model->first_scratch + schedule->scratch_count;
    const Needs needs = {model, schedule, NEW_ARRAY(SphWetness, arrays)};
    for (int k = model->first_scratch; k < arrays; k++) needs.needed_from[k] = SPH_IN_MOTION;
    for (int p = schedule->pass_count - 1; p >= 0 && model->walls.count && program->kind == SPH_FLUID; p--) {
        Pass *pass = &schedule->passes[p];
        note_reductions(&needs, pass);
        for (int wetness = SPH_IN_MOTION; wetness >= SPH_DRY; wetness--)
            follow_stores(&needs, &pass->work[SPH_WALL], (SphWetness)wetness);
        note_neighbours(&needs, &pass->work[SPH_FLUID], SPH_WET);
        note_neighbours(&needs, &pass->work[SPH_WALL], SPH_DRY);
    }
}
