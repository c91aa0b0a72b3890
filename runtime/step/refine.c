/* Particles split, merge and are halved. A program has decided which; this only carries it out. */
#include <math.h>

#include "step/offspring.h"
#include "step/stepping.h"

/* The results of SPH_REFINE. The offset is followed by the fields there, and then by those at the opposite
 * offset. */
enum { SPLITS, VANISHES, GAINED, OFFSET };

/* The finest spacing, as a share of the case's. */
static const double FINEST = 1.0 / 64;

static void remove_particle(const SphSolver *solver, int slot) {
    double *id = &solver->particles.array[SPH_ID][slot];
    *id = -1 - *id;
}

static bool split_or_merge(const SphSolver *solver, int fields, int slot, SphOffspring *offspring) {
    double *const *array = solver->particles.array;
    const int dim = solver->model->dim;
    if (sph_result(solver, SPLITS)[slot] != 0) {
        double *row = sph_note_offspring(solver, offspring, slot);
        if (!row) return false;
        for (int axis = 0; axis < dim; axis++)
            row[SPH_POSITION + axis] -= sph_result(solver, OFFSET + axis)[slot];
        for (int k = 0; k < fields; k++)
            row[SPH_FIELDS + k] = sph_result(solver, OFFSET + dim + fields + k)[slot];
    }
    for (int axis = 0; axis < dim; axis++)
        array[SPH_POSITION + axis][slot] += sph_result(solver, OFFSET + axis)[slot];
    for (int k = 0; k < fields; k++) array[SPH_FIELDS + k][slot] = sph_result(solver, OFFSET + dim + k)[slot];
    if (sph_result(solver, VANISHES)[slot] != 0) remove_particle(solver, slot);
    return true;
}

/* The wanted spacing follows the spacing among the fields. */
static SphStatus check_wanted(SphSolver *solver) {
    const int slots = sph_fluid_slots(solver);
    const double *wanted = solver->particles.array[solver->model->spacing + 1], dx = solver->uniform[SPH_DX];
    double negated = slots ? -solver->model->native->extreme(wanted, slots, false) : -dx;
    solver->comm->max(&negated, 1);
    if (-negated >= FINEST * dx) return SPH_OK;
    return sph_fail(&solver->error, SPH_BAD_INPUT,
                    "a factor of `refine` is out of range at t = %g; it must be from 1 to %g",
                    solver->uniform[SPH_TIME], 1 / FINEST);
}

SphStatus sph_refine(SphStepping *stepping, const SphInstruction *instruction) {
    SphSolver *solver = stepping->solver;
    const SphProgram *program = instruction->program[SPH_VALUES];
    SPH_TRY(check_wanted(solver));
    SPH_TRY(sph_run(solver, program, NULL));
    const int fields = (program->result_count - OFFSET - solver->model->dim) / 2;
    SphOffspring offspring = {0};
    bool has_changes = false;
    for (int slot = 0; slot < sph_fluid_slots(solver); slot++) {
        if (solver->particles.array[SPH_ID][slot] < 0 ||
            (sph_result(solver, SPLITS)[slot] == 0 && sph_result(solver, GAINED)[slot] == 0))
            continue;
        has_changes = true;
        if (split_or_merge(solver, fields, slot, &offspring)) continue;
        sph_buffer_free(&offspring.rows);
        return sph_out_of_memory(solver);
    }
    SPH_TRY(sph_add_offspring(solver, &offspring, has_changes));
    return sph_follow_up(stepping, instruction);
}

static bool halve_particle(const SphSolver *solver, int slot, SphOffspring *offspring) {
    SphPiece pieces[SPH_MOST_PIECES];
    const int count = solver->companion->halve(solver->companion, slot, pieces);
    for (int k = 0; k < count; k++) {
        double *row = sph_note_offspring(solver, offspring, slot);
        if (!row) return false;
        row[solver->model->spacing] /= 2;
        row[SPH_GROUP] = pieces[k].group;
        for (int axis = 0; axis < solver->model->dim; axis++) {
            row[SPH_POSITION + axis] = pieces[k].position[axis];
            row[SPH_SITE + axis] = pieces[k].site[axis];
            row[SPH_REST + axis] = pieces[k].rest[axis];
            row[SPH_SITE_REST + axis] = pieces[k].site_rest[axis];
        }
    }
    remove_particle(solver, slot);
    return true;
}

static bool is_marked(const SphSolver *solver, int slot) {
    return solver->particles.array[SPH_ID][slot] >= 0 && sph_result(solver, 0)[slot] != 0;
}

SphStatus sph_halve(SphStepping *stepping, const SphInstruction *instruction) {
    SphSolver *solver = stepping->solver;
    const SphProgram *program = instruction->program[SPH_VALUES];
    const SphKind kind = (SphKind)instruction->scratch;
    SPH_TRY(check_wanted(solver));
    SPH_TRY(sph_run(solver, program, NULL));
    const int lanes = solver->model->native->lanes, *first = solver->domain->first_cluster;
    const SphRange slots = {first[kind] * lanes, first[kind + 1] * lanes};
    double any = 0;
    for (int slot = slots.first; slot < slots.end; slot++) any += is_marked(solver, slot);
    solver->comm->max(&any, 1);
    if (any == 0 || !solver->companion || !solver->companion->can_halve(solver->companion, kind))
        return SPH_OK;
    SphOffspring offspring = {0};
    for (int slot = slots.first; slot < slots.end; slot++) {
        if (!is_marked(solver, slot) || halve_particle(solver, slot, &offspring)) continue;
        sph_buffer_free(&offspring.rows);
        return sph_out_of_memory(solver);
    }
    SPH_TRY(sph_add_offspring(solver, &offspring, true));
    return sph_follow_up(stepping, instruction);
}
