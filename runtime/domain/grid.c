/* The strips. They are the same on every rank. */
#include <math.h>

#include "domain/domain.h"
#include "particles/store.h"

enum { SPARE_STRIPS = 4096, MARGIN_IN_REACHES = 8 };

SphBox sph_empty_box(void) {
    return (SphBox){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}

typedef struct {
    const SphSolver *solver;
    int anchor;
} Bounding;

static void bound_share(void *argument, int thread, int threads) {
    const Bounding *job = argument;
    const SphSolver *solver = job->solver;
    const SphNative *native = solver->model->native;
    const SphRange share = sph_slot_share(solver, solver->particles.count, thread, threads);
    const int whole = (share.end - share.first) / native->lanes * native->lanes;
    SphBox box = sph_empty_box();
    for (int axis = 0; axis < solver->model->dim && share.first < share.end; axis++) {
        const double *x = solver->particles.array[job->anchor + axis] + share.first;
        box.low[axis] = native->extreme(x, whole, false);
        box.high[axis] = native->extreme(x, whole, true);
        for (int k = whole; k < share.end - share.first; k++) {
            box.low[axis] = fmin(box.low[axis], x[k]);
            box.high[axis] = fmax(box.high[axis], x[k]);
        }
    }
    sph_workspace(solver, thread)->bounds = box;
}

SphBox sph_bounds(SphSolver *solver, int anchor) {
    sph_parallel(solver, bound_share, &(Bounding){solver, anchor});
    SphBox box = sph_empty_box();
    for (int thread = 0; thread < solver->threads; thread++)
        for (int axis = 0; axis < 3; axis++) {
            const SphBox *part = &sph_workspace(solver, thread)->bounds;
            box.low[axis] = fmin(box.low[axis], part->low[axis]);
            box.high[axis] = fmax(box.high[axis], part->high[axis]);
        }
    return box;
}

/* The window keeps the grid small when a particle has flown far from the domain. */
static SphBox window_for(const SphSolver *solver, SphBox bounds) {
    double edges[6], longest = 0;
    for (int axis = 0; axis < 3; axis++) {
        edges[axis] = -bounds.low[axis];
        edges[3 + axis] = bounds.high[axis];
        if (axis < solver->model->dim) longest = fmax(longest, sph_period(solver, axis));
    }
    solver->comm->max(edges, 6);
    const double reach = sph_reach(solver, false), margin = 2 * longest + MARGIN_IN_REACHES * reach;
    SphBox window = {{0}, {0}};
    for (int axis = 0; axis < solver->model->dim; axis++) {
        const double low = solver->uniform[SPH_LOW + axis] - margin,
                     high = solver->uniform[SPH_HIGH + axis] + margin;
        window.low[axis] = sph_clamped(-edges[axis] - 2 * reach, low, high);
        window.high[axis] = sph_clamped(edges[3 + axis] + 2 * reach, window.low[axis], high);
    }
    return window;
}

/* Gives the number of strips. A whole number of them fills the domain, so that none is a sliver. */
static double cut_strips(const SphSolver *solver, SphGrid *grid, double width, double most) {
    double strips = 1;
    for (int axis = 1; axis < 3; axis++) {
        grid->count[axis] = 1;
        if (axis >= solver->model->dim) continue;
        const double period = sph_period(solver, axis),
                     fitted = period > width ? period / round(period / width) : width;
        const double low = solver->uniform[SPH_LOW + axis];
        grid->origin[axis] = low + floor((grid->window.low[axis] - low) / fitted) * fitted;
        grid->per_width[axis] = 1 / fitted;
        const double count = floor((grid->window.high[axis] - grid->origin[axis]) / fitted) + 1;
        grid->count[axis] = (int)sph_clamped(count, 1, most);
        strips *= count;
    }
    return strips;
}

void sph_fit_grid(SphSolver *solver, SphBox bounds) {
    const SphModel *model = solver->model;
    SphGrid *grid = &solver->domain->grid;
    const int64_t *total = solver->particles.total;
    const double most = fmin((double)(total[SPH_FLUID] + total[SPH_WALL]) / 2 + SPARE_STRIPS, 1 << 26);
    *grid = (SphGrid){.window = window_for(solver, bounds)};
    double width = solver->uniform[SPH_DX] * pow(model->native->lanes, 1.0 / model->dim);
    while (cut_strips(solver, grid, width, most) > most) width *= 2;
    grid->strips = grid->count[1] * grid->count[2];
}

SphRange sph_strips_between(const SphGrid *grid, int axis, double low, double high) {
    if (grid->count[axis] == 1) return (SphRange){0, 1};
    return (SphRange){sph_strip_along(grid, axis, low), sph_strip_along(grid, axis, high) + 1};
}
