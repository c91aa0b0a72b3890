/* Probe particles, numbered in order along each probe. */
#include "particles/store.h"
#include "setup/parts.h"

enum { MOST_POINTS = 1000000 };

static SphStatus check_probe(SphSolver *solver, const SphProbe *probe) {
    const double points = solver->uniform[probe->points];
    if (!(points >= 1 && points <= MOST_POINTS && fabs(points - round(points)) < 1e-6))
        return sph_fail(&solver->error, SPH_BAD_INPUT,
                        "the probe '%s' has %g points; give it a whole number from 1 to %d",
                        probe->quantity.name, points, MOST_POINTS);
    if (!isfinite(
            sph_distance(sph_uniform_vector(solver, probe->from), sph_uniform_vector(solver, probe->to))))
        return sph_fail(&solver->error, SPH_BAD_INPUT, "the position of the probe '%s' is not finite",
                        probe->quantity.name);
    return SPH_OK;
}

static SphStatus place_probe(SphSolver *solver, int index, SphPlaced *placed) {
    const SphProbe *probe = &solver->model->probes[index];
    const int64_t points = llround(solver->uniform[probe->points]), first_id = placed->next_id;
    const int64_t first = sph_share_start(solver->comm, solver->comm->rank, points);
    const int64_t end = sph_share_start(solver->comm, solver->comm->rank + 1, points);
    const SphVector from = sph_uniform_vector(solver, probe->from);
    const SphVector span = sph_minus(sph_uniform_vector(solver, probe->to), from);
    placed->next_id += points;
    int slot = 0;
    if (end > first) SPH_TRY(sph_add_particles(solver, (int)(end - first), &slot));
    for (int64_t k = first; k < end; k++, slot++) {
        solver->particles.array[SPH_ID][slot] = (double)(first_id + k);
        solver->particles.array[SPH_GROUP][slot] = -1 - index;
        const SphVector point = sph_along(from, k ? (double)k / (double)(points - 1) : 0, span);
        sph_store_vector(solver, SPH_POSITION, slot, point);
        if (solver->model->riding.name) sph_store_vector(solver, SPH_REST, slot, point);
    }
    return SPH_OK;
}

SphStatus sph_place_probes(SphSolver *solver, SphPlaced *placed) {
    for (int k = 0; k < solver->model->probe_count; k++) {
        SPH_TRY(check_probe(solver, &solver->model->probes[k]));
        SPH_TRY(place_probe(solver, k, placed));
    }
    return SPH_OK;
}
