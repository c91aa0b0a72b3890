/* Every rank goes through the cells around the box, and keeps its turn of those that lie in a buffer. */
#include "setup/openings.h"

#include "particles/store.h"

typedef struct {
    SphVector centre, to_face;
    int opening;
    bool is_outermost;
} Place;

int sph_opening_holding(const SphSolver *solver, SphVector point) {
    for (int k = 0; k < solver->model->opening_count; k++)
        if (solver->model->openings[k].level(solver->uniform, point.at) < 0) return k;
    return -1;
}

/* Exact for a plane, and to first order for a curved face. */
static SphVector way_to_face(const SphSolver *solver, const SphOpening *opening, SphVector point) {
    const double step = solver->uniform[SPH_DX] / 2;
    SphVector slope = {{0}};
    for (int axis = 0; axis < solver->model->dim; axis++) {
        SphVector ahead = point, behind = point;
        ahead.at[axis] += step;
        behind.at[axis] -= step;
        slope.at[axis] =
            (opening->face(solver->uniform, ahead.at) - opening->face(solver->uniform, behind.at)) /
            (2 * step);
    }
    return sph_along((SphVector){{0}}, -opening->face(solver->uniform, point.at) / sph_dot(slope, slope),
                     slope);
}

/* A region may have no end; its buffer lies behind the part of the face that the flow can reach. */
static bool find_place(const SphGeometry *geometry, SphCell cell, Place *place) {
    const SphSolver *solver = geometry->scene.solver;
    const SphLattice *lattice = &geometry->scene.lattice;
    const SphVector sample = sph_cell_sample(lattice, cell);
    *place =
        (Place){.centre = sph_cell_centre(lattice, cell), .opening = sph_opening_holding(solver, sample)};
    if (place->opening < 0) return false;
    place->to_face = way_to_face(solver, &solver->model->openings[place->opening], place->centre);
    const double depth = sqrt(sph_dot(place->to_face, place->to_face));
    const double deepest = solver->uniform[solver->model->buffer_depth] - 1e-6 * lattice->dx;
    if (!(depth < deepest) || sph_wall_holding(geometry, sample) >= 0) return false;
    place->is_outermost = depth >= deepest - lattice->dx;
    const SphVector inside =
        sph_along(place->centre, 1 + lattice->dx / 2 / fmax(depth, 1e-9 * lattice->dx), place->to_face);
    return sph_cell_number(lattice, sph_cell_holding(lattice, inside)) >= 0 &&
           sph_wall_holding(geometry, inside) < 0 && sph_opening_holding(solver, inside) < 0;
}

static SphStatus add_particle(SphSolver *solver, const Place *place, int64_t id, bool is_source) {
    const SphOpening *opening = &solver->model->openings[place->opening];
    int slot = 0;
    if (id % solver->comm->size != solver->comm->rank) return SPH_OK;
    SPH_TRY(sph_add_particles(solver, 1, &slot));
    solver->particles.array[SPH_ID][slot] = (double)id;
    solver->particles.array[SPH_GROUP][slot] = is_source ? opening->sources : opening->buffer;
    solver->particles.array[SPH_NEXT_ID][slot] = is_source ? (double)id : 0;
    sph_store_vector(solver, SPH_POSITION, slot, place->centre);
    sph_store_vector(solver, SPH_SITE, slot,
                     is_source ? place->to_face : sph_along(place->centre, 2, place->to_face));
    return SPH_OK;
}

/* Sets a bit of `met` for each opening that gets a particle. */
static SphStatus fill(const SphGeometry *geometry, bool with_sources, SphPlaced *placed, uint64_t *met) {
    SphSolver *solver = geometry->scene.solver;
    const SphLattice *lattice = &geometry->scene.lattice;
    SphCell first = {{0}}, end = {{1, 1, 1}};
    for (int axis = 0; axis < lattice->dim; axis++) {
        const int64_t margin = lattice->periodic[axis]
                                   ? 0
                                   : llround(solver->uniform[solver->model->buffer_depth] / lattice->dx) + 1;
        first.at[axis] = -margin;
        end.at[axis] = lattice->count[axis] + margin;
    }
    SphCell cell = first;
    *met = 0;
    do {
        Place place;
        if (!find_place(geometry, cell, &place) || (with_sources && !place.is_outermost)) continue;
        SPH_TRY(add_particle(solver, &place, placed->next_id++, with_sources));
        *met |= UINT64_C(1) << place.opening;
    } while (sph_step_cell(first, end, &cell));
    return SPH_OK;
}

/* The lattice leaves such cells out, but a file may not. */
static SphStatus refuse_fluid_beyond(SphSolver *solver) {
    SphStatus status = SPH_OK;
    for (int slot = 0; slot < solver->particles.count && status == SPH_OK; slot++) {
        SphVector point = {{0}};
        for (int axis = 0; axis < solver->model->dim; axis++)
            point.at[axis] = solver->particles.array[SPH_POSITION + axis][slot];
        const int k = sph_opening_holding(solver, point);
        if (k < 0) continue;
        const SphVector way = way_to_face(solver, &solver->model->openings[k], point);
        if (sqrt(sph_dot(way, way)) < 0.4 * solver->uniform[SPH_DX]) continue;
        status = sph_fail(&solver->error, SPH_BAD_INPUT,
                          "particle %.0f starts beyond the open boundary '%s', where its buffer lies; leave "
                          "such particles out, or move the boundary",
                          solver->particles.array[SPH_ID][slot], solver->model->openings[k].name);
    }
    return sph_agree(solver->comm, &solver->error, status);
}

SphStatus sph_place_openings(const SphGeometry *geometry, SphPlaced *placed) {
    SphSolver *solver = geometry->scene.solver;
    uint64_t met = 0;
    if (!solver->model->opening_count) return SPH_OK;
    SPH_TRY(refuse_fluid_beyond(solver));
    SPH_TRY(fill(geometry, false, placed, &met));
    SPH_TRY(fill(geometry, true, placed, &met));
    for (int k = 0; k < solver->model->opening_count; k++)
        if (!(met >> k & 1))
            return sph_fail(
                &solver->error, SPH_BAD_INPUT,
                "the open boundary '%s' does not meet the domain, or has no room for its buffer, which is %g "
                "deep. Where a wall overlaps it the wall wins: leave the region behind it out of the walls",
                solver->model->openings[k].name, solver->uniform[solver->model->buffer_depth]);
    return SPH_OK;
}
