/* From placed particles to a state that can be stepped. */
#include <math.h>
#include <string.h>

#include "step/step.h"
#include "step/stepping.h"

static bool coincide(const SphSolver *solver, int a, int b) {
    for (int axis = 0; axis < solver->model->dim; axis++)
        if (solver->particles.array[SPH_ANCHOR + axis][a] != solver->particles.array[SPH_ANCHOR + axis][b])
            return false;
    return true;
}

/* Particles in one place are sorted next to each other, but for others with the same x. */
static void warn_of_twins(const SphSolver *solver) {
    enum { LOOK_BACK = 64 };
    const double *id = solver->particles.array[SPH_ID], *x = solver->particles.array[SPH_ANCHOR];
    double pair[2] = {-1, -1};
    int64_t count = 0;
    for (int slot = 1; slot < sph_fluid_slots(solver); slot++)
        for (int other = slot - 1;
             id[slot] >= 0 && other >= 0 && other >= slot - LOOK_BACK && x[other] == x[slot]; other--) {
            if (id[other] < 0 || !coincide(solver, slot, other)) continue;
            if (!count++) pair[0] = id[other], pair[1] = id[slot];
            break;
        }
    double finder = count ? solver->comm->rank : -1;
    solver->comm->max(&finder, 1);
    if (finder < 0) return;
    solver->comm->sum(&count, 1);
    solver->comm->broadcast(pair, sizeof pair, (int)finder);
    sph_warn(solver,
             "particles %.0f and %.0f coincide, and %lld in all are at the same position as another; nothing "
             "will push "
             "them apart, so remove the duplicates",
             pair[0], pair[1], (long long)count);
}

static bool is_loaded(const SphModel *model, const bool *loaded, const char *name) {
    for (int k = 0; loaded && k < model->start_count; k++)
        if (strcmp(model->starts[k].name, name) == 0) return loaded[k];
    return false;
}

static SphStatus make_start(SphSolver *solver, const SphStart *start, const bool *loaded) {
    SPH_TRY(sph_carry(solver, start->array, start->shape.size));
    if (start->wanted_by && !is_loaded(solver->model, loaded, start->wanted_by))
        sph_warn(solver,
                 "%s starts from %s, which has no start value and is taken as 0; add `initial %s = ...`",
                 start->wanted_by, start->name, start->name);
    if (!start->program.name) return SPH_OK;
    SPH_TRY(sph_run(solver, &start->program, NULL));
    for (int k = 0; k < start->shape.size; k++)
        sph_adopt(solver, start->array + k, solver->model->first_result + k);
    return SPH_OK;
}

static void touch_pages(void *argument, int thread, int threads) {
    enum { SLOTS_A_PAGE = 512 };
    const SphSolver *solver = argument;
    const SphParticles *particles = &solver->particles;
    const SphRange share = sph_share(0, sph_fluid_slots(solver), thread, threads);
    for (int k = 0; k < particles->array_count; k++) {
        volatile double *values = particles->carried[k] ? NULL : particles->array[k];
        for (int slot = share.first; values && slot < share.end; slot += SLOTS_A_PAGE)
            values[slot] = values[slot];
    }
}

static SphStatus claim_for(SphSolver *solver, const SphInstruction *instruction) {
    const SphOperation operation = instruction->operation;
    if (operation == SPH_SHIFT_BY || operation == SPH_SHIFT_ITERATIVE)
        SPH_TRY(sph_need(solver, SPH_SHIFT, solver->model->dim));
    if (operation == SPH_SHIFT_ITERATIVE) SPH_TRY(sph_need(solver, SPH_HELD_VOLUME, 1));
    if (operation != SPH_ADVANCE) return SPH_OK;
    for (int k = 0; k < instruction->arrays.count; k++)
        SPH_TRY(sph_need(solver, sph_banked(solver->model, SPH_BANK_BASE, instruction->arrays.at[k]), 1));
    return sph_need_arrays_of(solver, instruction->program[SPH_VALUES]);
}

/* A run that will not fit then fails at once, and each page is first written by the thread that will use it.
 */
static SphStatus claim_stepping_memory(SphSolver *solver) {
    for (int k = 0; k < solver->model->step.count; k++)
        SPH_TRY(claim_for(solver, &solver->model->step.at[k]));
    sph_parallel(solver, touch_pages, solver);
    return SPH_OK;
}

static SphStatus begin_after(SphSolver *solver, int starts) {
    const SphSequence begin = solver->model->begin;
    SphStepping stepping = {.solver = solver,
                            .has_lengths = starts == SPH_BETWEEN_STARTS ||
                                           starts >= solver->model->starts_before_lengths};
    if (stepping.has_lengths) SPH_TRY(sph_follow_lengths(solver));
    for (int k = 0; k < begin.count; k++)
        if (begin.at[k].starts_before == starts) SPH_TRY(sph_execute(&stepping, &begin.at[k]));
    return SPH_OK;
}

/* A condition of `refine` may read the start values, and the new particles must have their own. */
static SphStatus refine_and_start_again(SphSolver *solver, const bool *loaded) {
    const SphModel *model = solver->model;
    if (model->native->pair_bytes == 4)
        return sph_fail(
            &solver->error, SPH_BAD_INPUT,
            "`refine` needs --precision double, as single cannot tell the ids of two neighbours apart");
    SPH_TRY(sph_follow_lengths(solver));
    SPH_TRY(begin_after(solver, SPH_BETWEEN_STARTS));
    for (int k = 0; k < model->start_count; k++) {
        const SphStart *start = &model->starts[k];
        const bool is_spacing = start->array == model->spacing || start->array == model->spacing + 1;
        SPH_TRY(begin_after(solver, k));
        if (!is_spacing && start->program.name && !(loaded && loaded[k]))
            SPH_TRY(make_start(solver, start, loaded));
    }
    return SPH_OK;
}

static SphStatus make_starts(SphSolver *solver, const bool *loaded) {
    const SphModel *model = solver->model;
    for (int k = 0; k < model->start_count; k++) {
        SPH_TRY(begin_after(solver, k));
        if (!loaded || !loaded[k]) SPH_TRY(make_start(solver, &model->starts[k], loaded));
    }
    SPH_TRY(sph_check_finite(solver, SPH_AFTER_STEP));
    if (model->spacing) SPH_TRY(refine_and_start_again(solver, loaded));
    SPH_TRY(begin_after(solver, model->start_count));
    sph_release(solver, model->first_start, model->first_fixed - model->first_start);
    return SPH_OK;
}

SphStatus sph_begin(SphSolver *solver, bool pack, const bool *loaded) {
    const SphModel *model = solver->model;
    SPH_TRY(sph_rebuild(solver));
    SPH_TRY(sph_start_solids(solver));
    SPH_TRY(sph_move_walls(solver));
    if (model->motion.name) SPH_TRY(sph_rebuild(solver));
    warn_of_twins(solver);
    if (pack && model->lengths.name)
        return sph_fail(&solver->error, SPH_BAD_INPUT,
                        "particles cannot be packed when h differs among them; start from `fluid lattice`, "
                        "or give --particles lattice");
    if (pack) SPH_TRY(sph_pack(solver));
    solver->uniform[SPH_DT] = solver->fixed_dt;
    SPH_TRY(make_starts(solver, loaded));
    /* A definition that reads dt has a value before the first step too. */
    if (solver->fixed_dt == 0 && model->timestep.name)
        SPH_TRY(sph_run(solver, &model->timestep, &solver->uniform[SPH_DT]));
    if (!isfinite(solver->uniform[SPH_DT])) solver->uniform[SPH_DT] = 0;
    if (solver->uniform[SPH_DT] > 0) SPH_TRY(begin_after(solver, model->start_count + 1));
    SPH_TRY(claim_stepping_memory(solver));
    const SphCounters before = solver->counters;
    solver->counters = (SphCounters){
        .solves = before.solves, .iterations = before.iterations, .most_singular = before.most_singular};
    solver->profile = (SphProfile){.enabled = solver->profile.enabled};
    return SPH_OK;
}
