/* The limits on a case's size, and each rank's share of it. */
#include "base/allowance.h"
#include "setup/parts.h"

static const double MOST_PARTICLES_A_RANK = 2e9, MOST_CELLS_A_RANK = 1e10, GIGABYTE = 1e9;

SphStatus sph_check_room(SphSolver *solver, double particles) {
    const double share = particles / solver->comm->size;
    if (share > MOST_PARTICLES_A_RANK)
        return sph_fail(&solver->error, SPH_BAD_INPUT,
                        "the case has about %.3g particles, and the limit is 2e9 for each rank; "
                        "use a larger dx (a smaller n)",
                        particles);
    const double needed = share * (solver->model->dim == 3 ? 900 : 400);
    const SphAllowance allowed = sph_memory_allowance();
    if (needed <= allowed.bytes) return SPH_OK;
    return sph_fail(
        &solver->error, SPH_BAD_INPUT,
        "the case has about %.3g particles and needs %.3g GB of memory on each rank, but the limit is "
        "%.3g GB (%s); use a larger dx (a smaller n), or more machines",
        particles, needed / GIGABYTE, allowed.bytes / GIGABYTE, allowed.cause);
}

SphStatus sph_check_lattice_size(const SphGeometry *geometry) {
    const double cells = sph_lattice_size(&geometry->scene.lattice);
    if (cells <= MOST_CELLS_A_RANK * geometry->scene.solver->comm->size) return SPH_OK;
    return sph_fail(&geometry->scene.solver->error, SPH_BAD_INPUT,
                    "the domain has %.3g cells of side dx, and the limit is 1e10 for each rank; "
                    "use a larger dx (a smaller n) or a smaller domain",
                    cells);
}

int64_t sph_share_start(const SphComm *comm, int rank, int64_t total) {
    return total / comm->size * rank + total % comm->size * rank / comm->size;
}

SphBox sph_box_of_all_ranks(const SphComm *comm, SphBox own) {
    double farthest[6] = {-own.low[0], -own.low[1], -own.low[2], own.high[0], own.high[1], own.high[2]};
    comm->max(farthest, 6);
    return (SphBox){{-farthest[0], -farthest[1], -farthest[2]}, {farthest[3], farthest[4], farthest[5]}};
}

SphBox sph_fluid_bounds(const SphSolver *solver) {
    SphBox own = sph_no_box();
    for (int slot = 0; slot < solver->particles.count; slot++)
        own = sph_box_with(own, sph_load_vector(solver, SPH_POSITION, slot));
    return sph_box_of_all_ranks(solver->comm, own);
}
