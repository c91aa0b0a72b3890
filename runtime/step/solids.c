/* Solids in a fluid. Every rank has a whole copy of each, in a solver of its own that takes as many sub-steps
 * as it needs. That solver remembers nothing: the state comes from the wall particles, and goes back to them.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "step/step.h"
#include "step/stepping.h"

/* With fewer particles for each, threads cost more than they save. */
enum { PARTICLES_A_THREAD = 1000 };

typedef struct SphCoupling {
    SphSolver *flow, *own;
    const SphSolid *solid;
    double first_id; /* a solid's ids are consecutive, and count from 0 in its own solver */
    int count;
    double *columns; /* by id: room for its state, or for a vector */
    double *impulse; /* by id: the weighted loads of the step so far */
    double weight;
} Coupling;

static SphRange wall_slots(const SphSolver *flow) {
    return (SphRange){sph_fluid_slots(flow),
                      flow->domain->first_cluster[SPH_PROBE] * flow->model->native->lanes};
}

/* -1 unless the slot holds a particle of the solid. Padding counts as the particle that it repeats. */
static int index_in_flow(const Coupling *coupling, int slot) {
    double *const *array = coupling->flow->particles.array;
    const double id = array[SPH_ID][slot] < 0 ? -1 - array[SPH_ID][slot] : array[SPH_ID][slot];
    return array[SPH_GROUP][slot] == 1 + coupling->solid->wall ? (int)(id - coupling->first_id) : -1;
}

static int index_in_own(const Coupling *coupling, int slot) {
    const double id = coupling->own->particles.array[SPH_ID][slot];
    return (int)(id < 0 ? -1 - id : id);
}

static double *column(const Coupling *coupling, int k) {
    return coupling->columns + (size_t)k * (size_t)coupling->count;
}

/* Fills the first columns from the flow's arrays: those listed, or else those from `first` on. One rank has
 * each value and the others 0, so a sum of the bits is exact. */
static void gather(const Coupling *coupling, const int *arrays, int first, int count) {
    const SphSolver *flow = coupling->flow;
    memset(coupling->columns, 0, sizeof(double) * (size_t)count * (size_t)coupling->count);
    for (int slot = wall_slots(flow).first, end = wall_slots(flow).end; slot < end; slot++) {
        const int index = index_in_flow(coupling, slot);
        for (int k = 0; index >= 0 && k < count; k++)
            column(coupling, k)[index] = flow->particles.array[arrays ? arrays[k] : first + k][slot];
    }
    flow->comm->sum((int64_t *)coupling->columns, count * coupling->count);
}

static void scatter(const Coupling *coupling, const double *values, int array) {
    const SphSolver *flow = coupling->flow;
    double *by_index = column(coupling, 0);
    for (int slot = 0; slot < coupling->own->particles.count; slot++)
        by_index[index_in_own(coupling, slot)] = values[slot];
    for (int slot = wall_slots(flow).first, end = wall_slots(flow).end; slot < end; slot++)
        if (index_in_flow(coupling, slot) >= 0)
            flow->particles.array[array][slot] = by_index[index_in_flow(coupling, slot)];
}

static void count_particles(Coupling *coupling) {
    const SphSolver *flow = coupling->flow;
    double ends[2] = {-INFINITY, -INFINITY};
    for (int slot = wall_slots(flow).first; slot < wall_slots(flow).end; slot++) {
        const double id = flow->particles.array[SPH_ID][slot];
        if (id < 0 || index_in_flow(coupling, slot) < 0) continue;
        ends[0] = fmax(ends[0], -id);
        ends[1] = fmax(ends[1], id);
    }
    flow->comm->max(ends, 2);
    coupling->first_id = -ends[0];
    coupling->count = (int)(ends[1] + ends[0]) + 1;
}

static SphStatus configure_own(const Coupling *coupling) {
    const SphSolver *flow = coupling->flow;
    SphSolver *own = coupling->own;
    const SphPlaces pairs = coupling->solid->parameters;
    bool is_stale = own->generation.lists == 0;
    for (int k = 0; k < pairs.count; k += 2) {
        if (!flow->given[pairs.at[k]]) continue;
        is_stale |= own->uniform[pairs.at[k + 1]] != flow->uniform[pairs.at[k]];
        own->uniform[pairs.at[k + 1]] = flow->uniform[pairs.at[k]];
        own->given[pairs.at[k + 1]] = true;
    }
    own->uniform[SPH_SEED] = flow->uniform[SPH_SEED];
    return is_stale ? sph_configure(own) : SPH_OK;
}

static SphStatus make_own(Coupling *coupling) {
    const SphSolver *flow = coupling->flow;
    SphSolver *own = coupling->own;
    const int most_threads = coupling->count / PARTICLES_A_THREAD + 1;
    own->threads = flow->threads < most_threads ? flow->threads : most_threads;
    own->warn = flow->comm->rank == 0 ? flow->warn : NULL;
    own->warn_context = flow->warn_context;
    gather(coupling, NULL, SPH_REST, own->model->dim);
    SPH_TRY(configure_own(coupling));
    int first = 0;
    SPH_TRY(sph_add_particles(own, coupling->count, &first));
    for (int k = 0; k < coupling->count; k++) {
        own->particles.array[SPH_ID][k] = k;
        for (int axis = 0; axis < own->model->dim; axis++)
            own->particles.array[SPH_POSITION + axis][k] = column(coupling, axis)[k];
    }
    return sph_begin(own, false, NULL);
}

static SphStatus reported(const Coupling *coupling, SphStatus status) {
    SphSolver *flow = coupling->flow;
    if (status == SPH_OK) return SPH_OK;
    return sph_fail(&flow->error, status, "in the solid '%s': %s",
                    flow->model->walls[coupling->solid->wall].name, coupling->own->error.message);
}

static SphStatus need_couplings(SphSolver *flow) {
    const SphModel *model = flow->model;
    if (flow->couplings) return SPH_OK;
    flow->couplings = calloc((size_t)model->solid_count, sizeof *flow->couplings);
    if (!flow->couplings) return sph_out_of_memory(flow);
    for (int k = 0; k < model->solid_count; k++) {
        Coupling *coupling = &flow->couplings[k];
        *coupling = (Coupling){flow, sph_solver_new(model->solids[k].model, &sph_single_rank),
                               .solid = &model->solids[k]};
        count_particles(coupling);
        coupling->columns =
            calloc((size_t)coupling->count * (size_t)coupling->solid->arrays.count, sizeof(double));
        coupling->impulse = calloc((size_t)coupling->count * (size_t)model->dim, sizeof(double));
        if (!coupling->own || !coupling->columns || !coupling->impulse) return sph_out_of_memory(flow);
        SPH_TRY(reported(coupling, make_own(coupling)));
    }
    return SPH_OK;
}

static void copy_globals(const Coupling *coupling, bool to_flow) {
    const SphModel *model = coupling->own->model;
    const int *place = coupling->solid->uniforms.at;
    double *kept = coupling->flow->uniform, *own = coupling->own->uniform;
    if (to_flow) kept[*place] = (double)coupling->own->clock.step;
    own[SPH_STEP] = kept[*place];
    coupling->own->clock.step = (int64_t)kept[*place++];
    for (const SphParameter *global = model->globals; global < model->globals + model->global_count; global++)
        for (int c = 0; c < global->shape.size; c++, place++) {
            if (to_flow) kept[*place] = own[global->uniform + c];
            own[global->uniform + c] = kept[*place];
        }
}

static SphStatus put_back(const Coupling *coupling) {
    SphSolver *own = coupling->own;
    const int *array = coupling->solid->arrays.at;
    for (int k = 0; k < own->model->component_count; k++)
        scatter(coupling, own->particles.array[SPH_FIELDS + k], *array++);
    for (int k = 0; k < own->model->output_count; k++) {
        SPH_TRY(sph_run(own, &own->model->outputs[k].program, NULL));
        for (int c = 0; c < own->model->outputs[k].shape.size; c++)
            scatter(coupling, sph_result(own, c), *array++);
    }
    copy_globals(coupling, true);
    return SPH_OK;
}

/* Until the step's own loads are known, the last ones stand. */
static SphStatus take_out(const Coupling *coupling) {
    const SphModel *model = coupling->own->model;
    double *const *array = coupling->own->particles.array;
    gather(coupling, coupling->solid->arrays.at, 0, model->component_count);
    for (int slot = 0; slot < coupling->own->particles.count; slot++) {
        const int index = index_in_own(coupling, slot);
        for (int k = 0; k < model->component_count; k++)
            array[SPH_FIELDS + k][slot] = column(coupling, k)[index];
        for (int axis = 0; coupling->weight > 0 && axis < model->dim; axis++)
            array[model->load + axis][slot] =
                coupling->impulse[axis * coupling->count + index] / coupling->weight;
    }
    copy_globals(coupling, false);
    return configure_own(coupling);
}

static SphStatus take_sub_steps(SphSolver *own, const SphStepping *stepping) {
    enum { MOST_SUB_STEPS = 1000000 };
    double longest = 0;
    own->uniform[SPH_TIME] = stepping->start;
    SPH_TRY(sph_next_dt(own, &longest));
    if (stepping->dt > MOST_SUB_STEPS * longest)
        return sph_fail(
            &own->error, SPH_FAILED,
            "its time step, %g, is under a millionth of the fluid's; check its stiffness and density",
            longest);
    const int count = (int)fmax(ceil(stepping->dt / longest), 1);
    const double dt = stepping->dt / count;
    for (int k = 1; k <= count; k++)
        SPH_TRY(sph_execute_step(own, dt, k == count ? stepping->end : stepping->start + k * dt, false));
    return SPH_OK;
}

static void note_mean_velocity(const Coupling *coupling, double dt) {
    const SphSolver *flow = coupling->flow;
    const SphModel *own = coupling->own->model;
    for (int axis = 0; axis < own->dim; axis++) {
        const double *before =
            flow->particles.array[coupling->solid->arrays.at[own->displacement - SPH_FIELDS + axis]];
        double *velocity = flow->particles.array[flow->model->solid_velocity + axis];
        scatter(coupling, coupling->own->particles.array[own->displacement + axis],
                flow->model->solid_velocity + axis);
        for (int slot = wall_slots(flow).first, end = wall_slots(flow).end; slot < end; slot++)
            if (index_in_flow(coupling, slot) >= 0) velocity[slot] = (velocity[slot] - before[slot]) / dt;
    }
}

static SphStatus run_solid(Coupling *coupling, const SphStepping *stepping, bool is_trial) {
    if (is_trial) coupling->weight = 0;
    SPH_TRY(take_out(coupling));
    SPH_TRY(take_sub_steps(coupling->own, stepping));
    if (!is_trial) return put_back(coupling);
    note_mean_velocity(coupling, stepping->dt);
    return SPH_OK;
}

static SphStatus run_solids(const SphStepping *stepping, bool is_trial) {
    SphSolver *solver = stepping->solver;
    const double started = sph_seconds();
    for (int k = 0; k < solver->model->solid_count; k++)
        SPH_TRY(reported(&solver->couplings[k], run_solid(&solver->couplings[k], stepping, is_trial)));
    sph_profile_add(&solver->profile, "solids", started);
    return SPH_OK;
}

SphStatus sph_start_solids(SphSolver *solver) {
    if (solver->model->solid_count) SPH_TRY(need_couplings(solver));
    for (int k = 0; k < solver->model->solid_count; k++)
        SPH_TRY(reported(&solver->couplings[k], put_back(&solver->couplings[k])));
    return SPH_OK;
}

SphStatus sph_take_loads(SphSolver *solver, double weight) {
    const SphModel *model = solver->model;
    if (!model->solid_count || weight == 0) return SPH_OK;
    SPH_TRY(sph_run(solver, &model->loads, NULL));
    for (Coupling *coupling = solver->couplings; coupling < solver->couplings + model->solid_count;
         coupling++) {
        gather(coupling, NULL, model->first_result, model->dim);
        for (int k = 0; k < model->dim * coupling->count; k++)
            coupling->impulse[k] =
                (coupling->weight > 0 ? coupling->impulse[k] : 0) + weight * coupling->columns[k];
        coupling->weight += weight;
    }
    return SPH_OK;
}

/* The velocity of the step before would come half a period late for some mode of the solid, and feed it. */
SphStatus sph_predict_solids(const SphStepping *stepping) {
    if (!stepping->solver->model->solid_count) return SPH_OK;
    SPH_TRY(need_couplings(stepping->solver));
    return run_solids(stepping, true);
}

SphStatus sph_move_solids(const SphStepping *stepping) {
    SphSolver *solver = stepping->solver;
    if (solver->couplings->weight == 0) SPH_TRY(sph_take_loads(solver, 1));
    SPH_TRY(run_solids(stepping, false));
    solver->uniform[solver->model->solid_time] = stepping->end;
    return sph_set_time(solver, stepping->end);
}

void sph_free_solids(SphSolver *solver) {
    for (int k = 0; solver->couplings && k < solver->model->solid_count; k++) {
        sph_solver_free(solver->couplings[k].own);
        free(solver->couplings[k].columns);
        free(solver->couplings[k].impulse);
    }
    free(solver->couplings);
}
