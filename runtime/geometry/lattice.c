#include "geometry/lattice.h"

#include "domain/domain.h"

static const double FARTHEST_CELL = 1e18, HAIR = 1e-11;

SphLattice sph_lattice_of(const SphSolver *solver) {
    SphLattice lattice = {.dim = solver->model->dim, .dx = solver->uniform[SPH_DX], .count = {1, 1, 1}};
    for (int axis = 0; axis < lattice.dim; axis++) {
        lattice.low.at[axis] = solver->uniform[SPH_LOW + axis];
        lattice.high.at[axis] = solver->uniform[SPH_HIGH + axis];
        lattice.periodic[axis] = solver->model->periodic[axis];
        lattice.has_seam |= lattice.periodic[axis];
        lattice.count[axis] = sph_lattice_count(solver, axis);
    }
    return lattice;
}

double sph_lattice_size(const SphLattice *lattice) {
    return (double)lattice->count[0] * (double)lattice->count[1] * (double)lattice->count[2];
}

SphCell sph_cell_numbered(const SphLattice *lattice, int64_t number) {
    const int64_t row = number / lattice->count[0];
    return (SphCell){{number % lattice->count[0], row % lattice->count[1], row / lattice->count[1]}};
}

/* How many periods an index lies beyond the box. */
static int64_t periods_beyond(const SphLattice *lattice, int axis, int64_t index) {
    const int64_t count = lattice->count[axis];
    if (!lattice->periodic[axis] || (index >= 0 && index < count)) return 0;
    return index < 0 ? (index + 1) / count - 1 : index / count;
}

int64_t sph_cell_number(const SphLattice *lattice, SphCell cell) {
    int64_t number = 0;
    for (int axis = 2; axis >= 0; axis--) {
        const int64_t count = lattice->count[axis];
        const int64_t index = cell.at[axis] - count * periods_beyond(lattice, axis, cell.at[axis]);
        if (index < 0 || index >= count) return -1;
        number = number * count + index;
    }
    return number;
}

SphCell sph_cell_holding(const SphLattice *lattice, SphVector point) {
    SphCell cell = {{0}};
    for (int axis = 0; axis < lattice->dim; axis++) {
        const double index = floor((point.at[axis] - lattice->low.at[axis]) / lattice->dx);
        cell.at[axis] = (int64_t)fmin(fmax(index, -FARTHEST_CELL), FARTHEST_CELL);
    }
    return cell;
}

static SphVector centre_moved_outward(const SphLattice *lattice, SphCell cell, double fraction) {
    SphVector point = {{0}};
    for (int axis = 0; axis < lattice->dim; axis++) {
        const double low = lattice->low.at[axis], length = lattice->high.at[axis] - low;
        const int64_t periods = lattice->has_seam ? periods_beyond(lattice, axis, cell.at[axis]) : 0;
        const double offset = ((double)(cell.at[axis] - periods * lattice->count[axis]) + 0.5) * lattice->dx;
        point.at[axis] = low + offset + fraction * (offset - length / 2) + (double)periods * length;
    }
    return point;
}

SphVector sph_cell_centre(const SphLattice *lattice, SphCell cell) {
    return centre_moved_outward(lattice, cell, 0);
}

SphVector sph_cell_sample(const SphLattice *lattice, SphCell cell) {
    return centre_moved_outward(lattice, cell, HAIR);
}

SphVector sph_lattice_wrap(const SphLattice *lattice, SphVector point) {
    for (int axis = 0; lattice->has_seam && axis < lattice->dim; axis++) {
        const double low = lattice->low.at[axis], high = lattice->high.at[axis], x = point.at[axis];
        if (!lattice->periodic[axis] || (x >= low && x < high)) continue;
        const double wrapped = x - (high - low) * floor((x - low) / (high - low));
        point.at[axis] = wrapped >= low && wrapped < high ? wrapped : low;
    }
    return point;
}

SphBox sph_lattice_bounds(const SphLattice *lattice) {
    return sph_box_with(sph_box_around(lattice->low, 0), lattice->high);
}

double sph_distance_beyond(const SphLattice *lattice, SphVector point) {
    double most = 0;
    for (int axis = 0; axis < lattice->dim; axis++) {
        const double below = lattice->low.at[axis] - point.at[axis],
                     above = point.at[axis] - lattice->high.at[axis];
        if (!lattice->periodic[axis] && below > most) most = below;
        if (!lattice->periodic[axis] && above > most) most = above;
    }
    return most;
}

bool sph_step_cell(SphCell first, SphCell end, SphCell *cell) {
    for (int axis = 0; axis < 3; axis++) {
        if (++cell->at[axis] < end.at[axis]) return true;
        cell->at[axis] = first.at[axis];
    }
    return false;
}
