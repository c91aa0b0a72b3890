/* The strips. They are the same on every rank. */
#include <math.h>

#include "domain/domain.h"
#include "particles/store.h"

enum { SPARE_STRIPS = 4096, MARGIN_IN_REACHES = 8, MARGIN_IN_SPACINGS = 8 };
/* The size of particles whose h is from this many dx to twice that. */
enum { PLAIN_SIZE = SPH_LEVELS / 2 };
static const double LEAST_PLAIN_LENGTH = 0.92;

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
static double cut_strips(const SphSolver *solver, SphLevel *level, const SphBox *box, double width,
                         double most) {
    double strips = 1;
    for (int axis = 1; axis < 3; axis++) {
        level->count[axis] = 1;
        if (axis >= solver->model->dim) continue;
        const double period = sph_period(solver, axis),
                     fitted = period > width ? period / round(period / width) : width;
        const double low = solver->uniform[SPH_LOW + axis];
        level->origin[axis] = low + floor((box->low[axis] - low) / fitted) * fitted;
        level->per_width[axis] = 1 / fitted;
        const double count = floor((box->high[axis] - level->origin[axis]) / fitted) + 1;
        level->count[axis] = (int)sph_clamped(count, 1, most);
        strips *= count;
    }
    return strips;
}

static void add_level(const SphSolver *solver, SphGrid *grid, int size, const SphBox *box,
                      int64_t particles) {
    const SphModel *model = solver->model;
    const double most = fmin((double)particles / 2 + SPARE_STRIPS, grid->level_count ? 1 << 23 : 1 << 26);
    double width =
        ldexp(solver->uniform[SPH_DX], size - PLAIN_SIZE) * pow(model->native->lanes, 1.0 / model->dim);
    SphLevel *level = &grid->levels[grid->level_count];
    while (cut_strips(solver, level, box, width, most) > most) width *= 2;
    level->first = grid->strips;
    grid->strips += level->count[1] * level->count[2];
    grid->level_of_size[size] = (int8_t)grid->level_count++;
}

int sph_size_of(const SphSolver *solver, double length) {
    if (!(length > 0)) return PLAIN_SIZE;
    int exponent = 0;
    frexp(length / (LEAST_PLAIN_LENGTH * solver->uniform[SPH_DX]), &exponent);
    return (int)sph_clamped(PLAIN_SIZE + exponent - 1, 0, SPH_LEVELS - 1);
}

/* Each of these levels has strips only where its particles are. */
static void add_other_levels(const SphSolver *solver, SphGrid *grid) {
    double *const *array = solver->particles.array;
    double edges[SPH_LEVELS][6];
    int64_t counts[SPH_LEVELS] = {0};
    for (int k = 0; k < 6 * SPH_LEVELS; k++) edges[k / 6][k % 6] = -INFINITY;
    for (int slot = 0; slot < solver->particles.count; slot++) {
        if (array[SPH_ID][slot] < 0) continue;
        const int size = sph_size_of(solver, array[SPH_LENGTH_ANCHOR][slot]);
        counts[size]++;
        for (int axis = 1; axis < solver->model->dim; axis++) {
            const double x =
                sph_clamped(array[SPH_ANCHOR + axis][slot], grid->window.low[axis], grid->window.high[axis]);
            edges[size][axis] = sph_clamped(-x, edges[size][axis], INFINITY);
            edges[size][3 + axis] = sph_clamped(x, edges[size][3 + axis], INFINITY);
        }
    }
    solver->comm->sum(counts, SPH_LEVELS);
    solver->comm->max((double *)edges, 6 * SPH_LEVELS);
    for (int size = 0; size < SPH_LEVELS; size++) {
        if (!counts[size] || size == PLAIN_SIZE) continue;
        const double margin = MARGIN_IN_SPACINGS * ldexp(solver->uniform[SPH_DX], size - PLAIN_SIZE);
        SphBox box = {{0}, {0}};
        for (int axis = 1; axis < solver->model->dim; axis++) {
            box.low[axis] = -edges[size][axis] - margin;
            box.high[axis] = edges[size][3 + axis] + margin;
        }
        add_level(solver, grid, size, &box, counts[size]);
    }
}

void sph_fit_grid(SphSolver *solver, SphBox bounds) {
    SphGrid *grid = &solver->domain->grid;
    const int64_t *total = solver->particles.total;
    *grid = (SphGrid){.window = window_for(solver, bounds)};
    add_level(solver, grid, PLAIN_SIZE, &grid->window, total[SPH_FLUID] + total[SPH_WALL]);
    if (solver->model->lengths.name) add_other_levels(solver, grid);
}

SphRange sph_strips_between(const SphLevel *level, int axis, double low, double high) {
    if (level->count[axis] == 1) return (SphRange){0, 1};
    return (SphRange){sph_strip_along(level, axis, low), sph_strip_along(level, axis, high) + 1};
}
