/* The limits on a case's size, and each rank's share of it. */
#include <sys/resource.h>
#include <unistd.h>

#include "setup/parts.h"

static const double MOST_PARTICLES_A_RANK = 2e9, MOST_CELLS_A_RANK = 1e10, GIGABYTE = 1e9;

static double machine_bytes(void) {
    const long pages = sysconf(_SC_PHYS_PAGES), page_bytes = sysconf(_SC_PAGESIZE);
    return pages > 0 && page_bytes > 0 ? (double)pages * (double)page_bytes : INFINITY;
}

static double allowed_bytes(void) {
    struct rlimit limit;
    return getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY ? (double)limit.rlim_cur
                                                                                : INFINITY;
}

SphStatus sph_check_room(SphSolver *solver, double particles) {
    const double share = particles / solver->comm->size;
    if (share > MOST_PARTICLES_A_RANK)
        return sph_fail(&solver->error, SPH_BAD_INPUT,
                        "the case has about %.3g particles, and the limit is 2e9 for each rank; "
                        "use a larger dx (a smaller n)",
                        particles);
    const double needed = share * (solver->model->dim == 3 ? 900 : 400);
    const double machine = machine_bytes(), allowed = allowed_bytes();
    if (needed <= fmin(machine, allowed)) return SPH_OK;
    return sph_fail(
        &solver->error, SPH_BAD_INPUT,
        "the case has about %.3g particles and needs %.3g GB of memory on each rank, but the limit is "
        "%.3g GB (%s); use a larger dx (a smaller n), or more machines",
        particles, needed / GIGABYTE, fmin(machine, allowed) / GIGABYTE,
        allowed < machine ? "set by ulimit -v" : "this machine's memory");
}

SphStatus sph_check_lattice_size(const SphGeometry *geometry) {
    const double cells = sph_lattice_size(&geometry->lattice);
    if (cells <= MOST_CELLS_A_RANK * geometry->solver->comm->size) return SPH_OK;
    return sph_fail(&geometry->solver->error, SPH_BAD_INPUT,
                    "the domain has %.3g cells of side dx, and the limit is 1e10 for each rank; "
                    "use a larger dx (a smaller n) or a smaller domain",
                    cells);
}

int64_t sph_share_start(const SphComm *comm, int rank, int64_t total) {
    return total / comm->size * rank + total % comm->size * rank / comm->size;
}

void sph_store_vector(SphSolver *solver, int first_array, int slot, SphVector value) {
    for (int axis = 0; axis < solver->model->dim; axis++)
        solver->particles.array[first_array + axis][slot] = value.at[axis];
}
