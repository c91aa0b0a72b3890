/* Looks for a cell of fluid with a cell beside it that holds neither fluid nor wall. */
#include "setup/openings.h"

static bool starts_wet(const SphGeometry *geometry, SphCell cell, SphVector sample) {
    const int64_t number = sph_cell_number(&geometry->scene.lattice, cell);
    if (number < 0) return false;
    return geometry->wet ? geometry->wet[number / 8] >> number % 8 & 1
                         : sph_fluid_region_holds(geometry, sample);
}

static bool is_void(const SphGeometry *geometry, SphCell cell) {
    const SphVector sample = sph_cell_sample(&geometry->scene.lattice, cell);
    return !starts_wet(geometry, cell, sample) && sph_wall_holding(geometry, sample) < 0 &&
           sph_opening_holding(geometry->scene.solver, sample) < 0;
}

static bool is_fluid(const SphGeometry *geometry, SphCell cell) {
    const SphVector sample = sph_cell_sample(&geometry->scene.lattice, cell);
    return starts_wet(geometry, cell, sample) && sph_wall_holding(geometry, sample) < 0;
}

static SphCell beside(SphCell cell, int side) {
    cell.at[side / 2] += side % 2 ? 1 : -1;
    return cell;
}

/* Each pair of cells is met once from the void, or from the fluid if the void is beyond the domain. The
 * first test is the cheap one for most cells: the fluid's region alone. */
static bool finds_surface(const SphGeometry *geometry, SphCell cell, SphCell *wet) {
    const SphLattice *lattice = &geometry->scene.lattice;
    const bool is_empty = is_void(geometry, cell);
    for (int side = 0; side < 2 * lattice->dim; side++) {
        const SphCell next = beside(cell, side);
        const bool is_beyond = next.at[side / 2] < 0 || next.at[side / 2] >= lattice->count[side / 2];
        *wet = is_empty ? next : cell;
        if ((is_empty || (is_beyond && is_void(geometry, next))) && is_fluid(geometry, *wet)) return true;
    }
    return false;
}

void sph_find_free_surface(const SphGeometry *geometry, SphPlaced *placed) {
    const SphLattice *lattice = &geometry->scene.lattice;
    const SphComm *comm = geometry->scene.solver->comm;
    /* What an inlet pours into an empty box has one. */
    placed->has_free_surface = placed->fluid_count == 0;
    if (placed->has_free_surface) return;
    const int64_t cells = (int64_t)sph_lattice_size(lattice),
                  end = sph_share_start(comm, comm->rank + 1, cells);
    int64_t number = sph_share_start(comm, comm->rank, cells);
    SphCell cell = sph_cell_numbered(lattice, number), wet = cell;
    const SphCell box_end = {{lattice->count[0], lattice->count[1], lattice->count[2]}};
    for (; number < end && !finds_surface(geometry, cell, &wet); number++)
        sph_step_cell((SphCell){{0}}, box_end, &cell);
    double negated_finder = number < end ? -(double)comm->rank : -INFINITY;
    comm->max(&negated_finder, 1);
    placed->has_free_surface = isfinite(negated_finder);
    if (!placed->has_free_surface) return;
    comm->broadcast(&wet, sizeof wet, (int)-negated_finder);
    placed->surface_point = sph_cell_centre(lattice, wet);
}
