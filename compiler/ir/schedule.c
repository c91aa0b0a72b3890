/* Puts each sum in the first pass that can hold it, and finds what must be stored between passes.
 *
 * Results, values that neighbours read, and operands of reductions must be stored. Going from the last
 * pass to the first, each store's expression is then followed down to the sums of its own pass; a value
 * met on the way that an earlier pass could finish is stored by that pass and imported. */
#include "ir/schedule.h"

#include "ir/passes.h"

typedef struct {
    const Model *model;
    Schedule *schedule;
    NodeMap stored[SPH_KINDS];
    int pass;
    SphKind kind;
    int reduction_count;
} Scheduler;

int place_of(const Schedule *schedule, const Node *node) {
    return *(const int *)map_get(&schedule->places, node);
}

uint64_t off_if(const Schedule *schedule, const Node *node) {
    const uint64_t *switches = map_get(&schedule->off_if, node);
    return switches ? *switches : 0;
}

bool pass_is_empty(const Pass *pass) {
    for (int kind = 0; kind < SPH_KINDS; kind++)
        if (pass->work[kind].stores.count) return false;
    return true;
}

bool pass_has_loops(const Pass *pass) {
    for (int kind = 0; kind < SPH_KINDS; kind++)
        if (pass->work[kind].loops.count) return true;
    return false;
}

static void need_unless(Schedule *schedule, const Node *node, uint64_t switches) {
    uint64_t *known = map_get(&schedule->off_if, node);
    if (!known) {
        map_put(&schedule->off_if, node, known = NEW(uint64_t));
        *known = switches;
    }
    *known &= switches;
}

static void find_switches(Schedule *schedule, NodeList roots, NodeList order) {
    for (int k = 0; k < roots.count; k++) need_unless(schedule, roots.at[k], 0);
    for (int k = order.count - 1; k >= 0; k--) {
        const Node *node = order.at[k];
        for (int a = 0; a < node->arity; a++) {
            const uint64_t own = node->op == OP_SWITCHED && a == 1 ? node->arg[0]->zero_if : 0;
            need_unless(schedule, node->arg[a], off_if(schedule, node) | own);
        }
    }
}

static int new_scratch(Scheduler *scheduler) {
    return scheduler->model->first_scratch + scheduler->schedule->scratch_count++;
}

static Store *add_store(Scheduler *scheduler, SphKind kind, Store wanted) {
    Store *store = NEW(Store);
    *store = wanted;
    if (!store->name) store->name = store->node->name;
    store->off_if = off_if(scheduler->schedule, store->node);
    PUSH(scheduler->schedule->passes[store->pass].work[kind].stores, store);
    const Store *other = map_get(&scheduler->stored[kind], store->node);
    if (!store->is_split && (!other || store->pass < other->pass))
        map_put(&scheduler->stored[kind], store->node, store);
    return store;
}

static const Store *store_when_ready(Scheduler *scheduler, SphKind kind, Node *node) {
    const Store *store = map_get(&scheduler->stored[kind], node);
    if (store && store->pass == node->pass) return store;
    return add_store(scheduler, kind,
                     (Store){.node = node, .array = new_scratch(scheduler), .pass = node->pass});
}

static const Node *plain_array(const Scheduler *scheduler, const Node *neighbour) {
    const Node *fluid = neighbour->arg[0], *wall = neighbour->arg[1];
    const Node *value = fluid->op == OP_NOTHING ? wall : fluid;
    const bool agree = wall == value || wall->op == OP_NOTHING;
    return agree && value->op == OP_LOAD && !scheduler->model->single_precision ? value : NULL;
}

/* A value that needs no sum is left to the first neighbour pass if it can wait, to save a sweep. */
static int publish(Scheduler *scheduler, const Node *neighbour, int first_use) {
    const Node *plain = plain_array(scheduler, neighbour);
    if (plain) return plain->index;
    Store store = {.array = new_scratch(scheduler), .is_split = scheduler->model->single_precision};
    for (SphKind kind = SPH_FLUID; kind <= SPH_WALL; kind++) {
        store.node = neighbour->arg[kind];
        store.pass = kind == SPH_FLUID && store.node->pass == 0 && first_use > 1 ? 1 : store.node->pass;
        if (store.node->op != OP_NOTHING) add_store(scheduler, kind, store);
    }
    return store.array;
}

static NodeMap find_first_uses(NodeList order) {
    NodeMap first_use = {0};
    for (int k = order.count - 1; k >= 0; k--) {
        const Node *node = order.at[k];
        if (node->op != OP_SUM && (!is_pair(node) || node->op == OP_NEIGHBOUR)) continue;
        const int pass = node->op == OP_SUM ? node->pass : *map_counter(&first_use, node);
        for (int a = 0; a < node->arity; a++) {
            int *use = map_counter(&first_use, node->arg[a]);
            if (!*use || pass < *use) *use = pass;
        }
    }
    return first_use;
}

static void add_read(Schedule *schedule, int pass, SphRead read) {
    for (int p = 0; p <= pass; p++)
        for (int k = 0; k < schedule->passes[p].reads.count; k++)
            if (schedule->passes[p].reads.at[k].array == read.array) {
                schedule->passes[p].reads.at[k].off_if &= read.off_if;
                return;
            }
    PUSH(schedule->passes[pass].reads, read);
}

static void store_shared_values(Scheduler *scheduler, NodeList order) {
    Schedule *schedule = scheduler->schedule;
    NodeMap first_use = find_first_uses(order);
    for (int k = 0; k < order.count; k++) {
        const Node *node = order.at[k];
        if (node->op == OP_NEIGHBOUR) {
            const int pass = *map_counter(&first_use, node);
            const int array = *map_counter(&schedule->places, node) = publish(scheduler, node, pass);
            add_read(schedule, pass, (SphRead){array, off_if(schedule, node)});
        }
        if (node->op == OP_REDUCE) {
            const int uniform = scheduler->model->uniform_count + scheduler->reduction_count++;
            const SphKind over = (SphKind)(node->index / REDUCTION_KINDS);
            const Store *store = store_when_ready(scheduler, over, node->arg[0]);
            *map_counter(&schedule->places, node) = uniform;
            PUSH(schedule->passes[store->pass].reductions,
                 ((SphReduction){(SphReductionKind)(node->index % REDUCTION_KINDS), store->array, uniform,
                                 over}));
        }
    }
}

static bool is_imported(const Node *node, const Scheduler *scheduler) {
    if (node->varies != VARIES_I || !is_number(node) || node->op == OP_LOAD) return false;
    const Store *store = map_get(&scheduler->stored[scheduler->kind], node);
    return node->holds_sum ? node->pass < scheduler->pass : store && store->pass < scheduler->pass;
}

static bool ends_search(const Node *node, const void *scheduler) {
    return is_uniform(node) || node->op == OP_NEIGHBOUR || is_imported(node, scheduler);
}

static const Store *source_of(Scheduler *scheduler, Node *node) {
    const Store *store = map_get(&scheduler->stored[scheduler->kind], node);
    return store && store->pass < scheduler->pass ? store
                                                  : store_when_ready(scheduler, scheduler->kind, node);
}

static void plan_work(Scheduler *scheduler) {
    Work *work = &scheduler->schedule->passes[scheduler->pass].work[scheduler->kind];
    NodeList roots = {0}, sums = {0};
    for (int k = 0; k < work->stores.count; k++) PUSH(roots, work->stores.at[k]->node);
    const NodeList order = operands_first(roots.at, roots.count, ends_search, scheduler);
    for (int k = 0; k < order.count; k++) {
        Node *node = order.at[k];
        if (is_imported(node, scheduler))
            map_put(&work->imports, node, (void *)source_of(scheduler, node));
        else if (node->op == OP_SUM)
            PUSH(sums, node);
        else if (node->op == OP_NEIGHBOUR)
            PUSH(work->neighbours, node);
    }
    arrange_loops(work, sums, scheduler->model->lengths != NULL);
}

static void store_results(Scheduler *scheduler, const Program *program) {
    const int last = scheduler->schedule->pass_count - 1;
    for (int k = 0; k < program->results.count; k++) {
        const Result result = program->results.at[k];
        add_store(scheduler, program->kind,
                  (Store){result.node, scheduler->model->first_result + k, result.name,
                          .pass = result.node->holds_sum ? result.node->pass : last});
    }
}

/* Gives the number of reductions. */
static int schedule_program(const Model *model, Program *program) {
    const NodeList roots = program_roots(program), order = operands_first(roots.at, roots.count, NULL, NULL);
    Schedule *schedule = NEW(Schedule);
    Scheduler scheduler = {.model = model, .schedule = schedule};
    for (int k = 0; k < roots.count; k++)
        if (roots.at[k]->pass >= schedule->pass_count) schedule->pass_count = roots.at[k]->pass + 1;
    schedule->passes = NEW_ARRAY(Pass, schedule->pass_count);
    find_switches(schedule, roots, order);
    store_results(&scheduler, program);
    store_shared_values(&scheduler, order);
    for (scheduler.pass = schedule->pass_count - 1; scheduler.pass >= 0; scheduler.pass--)
        for (scheduler.kind = SPH_FLUID; scheduler.kind < SPH_KINDS; scheduler.kind++) plan_work(&scheduler);
    plan_cache(model, program, schedule);
    plan_wetness(model, program, schedule);
    program->schedule = schedule;
    return scheduler.reduction_count;
}

static int larger(int a, int b) {
    return a > b ? a : b;
}

void schedule_programs(Model *model) {
    int results = 0, scratch = 0, reductions = 0;
    for (int k = 0; k < model->programs.count; k++)
        results = larger(results, model->programs.at[k]->results.count);
    model->first_result = model->first_fixed + (model->fixed ? model->fixed->results.count : 0);
    model->first_scratch = model->first_result + results;
    for (int k = 0; k < model->programs.count; k++) {
        reductions = larger(reductions, schedule_program(model, model->programs.at[k]));
        scratch = larger(scratch, model->programs.at[k]->schedule->scratch_count);
    }
    model->array_count = model->first_scratch + scratch;
    model->uniform_count += reductions;
}
