/* Measures of the box, and of the space around a particle. */
#include <math.h>

#include "domain/domain.h"

static const double MOST_CELLS = 1e18;
/* Keeps rounding from hiding a pair at the edge of the support. */
static const double ROUNDING_MARGIN = 1e-5;

int64_t sph_lattice_count(const SphSolver *solver, int axis) {
    if (axis >= solver->model->dim) return 1;
    const double *uniform = solver->uniform;
    const double cells = (uniform[SPH_HIGH + axis] - uniform[SPH_LOW + axis]) / uniform[SPH_DX];
    return (int64_t)fmin(fmax(ceil(cells - 0.5 - 1e-12 * cells), 0), MOST_CELLS);
}

/* A file may hold a few particles fewer than the lattice and still fill the box. */
bool sph_is_unconfined(const SphSolver *solver, int64_t fluid_count) {
    if (solver->model->wall_count || solver->model->opening_count) return false;
    double cells = 1;
    for (int axis = 0; axis < solver->model->dim; axis++) {
        if (!solver->model->periodic[axis]) return true;
        cells *= (double)sph_lattice_count(solver, axis);
    }
    return (double)fluid_count < 0.95 * cells;
}

/* Remeshing reaches the corners of a box two spacings each way. */
double sph_reach(const SphSolver *solver, bool around_sites) {
    const double h = solver->uniform[SPH_H];
    const bool is_lattice = around_sites && solver->domain->has_lattice_sites;
    const double radius =
        is_lattice ? 2 * sqrt(solver->model->dim) * solver->uniform[SPH_DX] : solver->model->support * h;
    return radius * (1 + ROUNDING_MARGIN) + solver->clock.skin * h;
}

double sph_reach_in_lengths(const SphSolver *solver) {
    return solver->model->support * (1 + ROUNDING_MARGIN);
}
