/* Every rank goes through the cells around the box, and keeps its turn of those that lie in a buffer. */
#include "setup/openings.h"

#include <string.h>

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

static double buffer_depth(const SphSolver *solver) {
    return solver->uniform[solver->model->buffer_depth];
}

/* A region may have no end; its buffer lies behind the part of the face that the flow can reach. */
static bool find_place(const SphGeometry *geometry, SphVector centre, SphVector sample, Place *place) {
    const SphSolver *solver = geometry->scene.solver;
    const SphLattice *lattice = &geometry->scene.lattice;
    *place = (Place){.centre = centre, .opening = sph_opening_holding(solver, sample)};
    if (place->opening < 0) return false;
    place->to_face = way_to_face(solver, &solver->model->openings[place->opening], centre);
    const double depth = sph_length(place->to_face), deepest = buffer_depth(solver) - 1e-6 * lattice->dx;
    if (!(depth < deepest) || sph_wall_holding(geometry, sample) >= 0) return false;
    place->is_outermost = depth >= deepest - lattice->dx;
    const SphVector inside =
        sph_along(centre, 1 + lattice->dx / 2 / fmax(depth, 1e-9 * lattice->dx), place->to_face);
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

/* Whether the face is a plane there that lies along no axis. If so, gives its normal and its two tangents. */
static bool is_slanted(const SphSolver *solver, const SphOpening *opening, SphVector point,
                       SphVector frame[3]) {
    const SphVector way = way_to_face(solver, opening, point), normal = sph_unit(way);
    int least = 0;
    for (int axis = 0; axis < solver->model->dim; axis++) {
        SphVector beside = point;
        beside.at[axis] += solver->uniform[SPH_DX];
        const SphVector other = sph_unit(way_to_face(solver, opening, beside));
        if (!(sph_length(sph_minus(other, normal)) < 1e-6) || fabs(normal.at[axis]) > 1 - 1e-9) return false;
        if (fabs(normal.at[axis]) < fabs(normal.at[least]) - 1e-6) least = axis;
    }
    SphVector axis = {{0}};
    axis.at[least] = 1;
    frame[0] = normal;
    frame[1] = sph_unit(sph_along(axis, -normal.at[least], normal));
    frame[2] = sph_cross(normal, frame[1]);
    return true;
}

typedef struct {
    const SphGeometry *geometry;
    SphPlaced *placed;
    uint64_t met; /* a bit for each opening that has got a particle */
} Filling;

static SphStatus keep(Filling *filling, const Place *place, bool is_source) {
    filling->met |= UINT64_C(1) << place->opening;
    return add_particle(filling->geometry->scene.solver, place, filling->placed->next_id++, is_source);
}

/* The lattice's outermost cells would feed a slanted face in uneven rows. So its sources stand on a square
 * grid in the plane, and each cell adds those that it holds. */
static SphStatus add_slanted_sources(Filling *filling, SphCell cell, int opening, const SphVector frame[3]) {
    const SphSolver *solver = filling->geometry->scene.solver;
    const SphLattice *lattice = &filling->geometry->scene.lattice;
    const SphVector centre = sph_cell_centre(lattice, cell);
    const double dx = lattice->dx,
                 depth = sph_length(way_to_face(solver, &solver->model->openings[opening], centre));
    for (int node = 0; node < (lattice->dim == 3 ? 9 : 3); node++) {
        SphVector point = sph_along(centre, depth - (buffer_depth(solver) - dx / 2), frame[0]);
        for (int side = 1; side < lattice->dim; side++) {
            const double along = sph_dot(centre, frame[side]) / dx;
            const int offset = (side == 1 ? node % 3 : node / 3) - 1;
            point = sph_along(point, dx * (floor(along) + 0.5 + offset - along), frame[side]);
        }
        /* The nudge gives a point on the border of two cells to one of them. */
        const SphVector sample =
            sph_along(point, 1e-7 * dx, (SphVector){{1, lattice->dim > 1, lattice->dim > 2}});
        const SphCell holder = sph_cell_holding(lattice, sample);
        Place place;
        if (memcmp(&holder, &cell, sizeof cell) == 0 && find_place(filling->geometry, point, sample, &place))
            SPH_TRY(keep(filling, &place, true));
    }
    return SPH_OK;
}

static SphStatus fill_cell(Filling *filling, SphCell cell, bool with_sources) {
    const SphSolver *solver = filling->geometry->scene.solver;
    const SphLattice *lattice = &filling->geometry->scene.lattice;
    const SphVector centre = sph_cell_centre(lattice, cell), sample = sph_cell_sample(lattice, cell);
    const int opening = sph_opening_holding(solver, sample);
    if (opening < 0) return SPH_OK;
    SphVector frame[3];
    Place place;
    if (with_sources &&
        sph_length(way_to_face(solver, &solver->model->openings[opening], centre)) > 1.5 * lattice->dx &&
        is_slanted(solver, &solver->model->openings[opening], centre, frame))
        return add_slanted_sources(filling, cell, opening, frame);
    if (!find_place(filling->geometry, centre, sample, &place) || (with_sources && !place.is_outermost))
        return SPH_OK;
    return keep(filling, &place, with_sources);
}

static SphStatus fill(Filling *filling, bool with_sources) {
    const SphSolver *solver = filling->geometry->scene.solver;
    const SphLattice *lattice = &filling->geometry->scene.lattice;
    SphCell first = {{0}}, end = {{1, 1, 1}};
    for (int axis = 0; axis < lattice->dim; axis++) {
        const int64_t margin = lattice->periodic[axis] ? 0 : llround(buffer_depth(solver) / lattice->dx) + 1;
        first.at[axis] = -margin;
        end.at[axis] = lattice->count[axis] + margin;
    }
    SphCell cell = first;
    filling->met = 0;
    do {
        SPH_TRY(fill_cell(filling, cell, with_sources));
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
        if (sph_length(way) < 0.4 * solver->uniform[SPH_DX]) continue;
        status = sph_fail(&solver->error, SPH_BAD_INPUT,
                          "particle %.0f starts beyond the open boundary '%s', where its buffer lies; leave "
                          "such particles out, or move the boundary",
                          solver->particles.array[SPH_ID][slot], solver->model->openings[k].name);
    }
    return sph_agree(solver->comm, &solver->error, status);
}

SphStatus sph_place_openings(const SphGeometry *geometry, SphPlaced *placed) {
    SphSolver *solver = geometry->scene.solver;
    Filling filling = {.geometry = geometry, .placed = placed};
    if (!solver->model->opening_count) return SPH_OK;
    SPH_TRY(refuse_fluid_beyond(solver));
    SPH_TRY(fill(&filling, false));
    SPH_TRY(fill(&filling, true));
    for (int k = 0; k < solver->model->opening_count; k++)
        if (!(filling.met >> k & 1))
            return sph_fail(
                &solver->error, SPH_BAD_INPUT,
                "the open boundary '%s' does not meet the domain, or has no room for its buffer, which is %g "
                "deep. Where a wall overlaps it the wall wins: leave the region behind it out of the walls",
                solver->model->openings[k].name, buffer_depth(solver));
    return SPH_OK;
}
