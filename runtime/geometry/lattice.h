/* The cells of side dx that tile the box, and go on beyond it. */
#ifndef SPHC_GEOMETRY_LATTICE_H
#define SPHC_GEOMETRY_LATTICE_H

#include "base/solver.h"
#include "geometry/bounds.h"

typedef struct {
    int dim;
    double dx;
    SphVector low, high;
    bool periodic[3], has_seam;
    int64_t count[3]; /* of the cells whose centres are in the box; 1 beyond the dimension */
} SphLattice;

typedef struct {
    int64_t at[3];
} SphCell;

SphLattice sph_lattice_of(const SphSolver *solver);
/* As a double, because a mistaken dx can give more than an integer holds. */
double sph_lattice_size(const SphLattice *lattice);

/* Cells of the box are numbered with x fastest. */
SphCell sph_cell_numbered(const SphLattice *lattice, int64_t number);
/* -1 for a cell that is not in the box, nor a periodic image of one that is. */
int64_t sph_cell_number(const SphLattice *lattice, SphCell cell);
SphCell sph_cell_holding(const SphLattice *lattice, SphVector point);
SphVector sph_cell_centre(const SphLattice *lattice, SphCell cell);
/* Where regions are tested: a hair outward of the centre, so that rounding does not decide for a centre that
 * lies on a surface. */
SphVector sph_cell_sample(const SphLattice *lattice, SphCell cell);
/* Of the box. */
SphBox sph_lattice_bounds(const SphLattice *lattice);
/* How far a point lies beyond the sides that are not periodic, along the axis where that is most. */
double sph_distance_beyond(const SphLattice *lattice, SphVector point);
/* Moves on to the next cell from `first` up to `end`, x fastest; false after the last. */
bool sph_step_cell(SphCell first, SphCell end, SphCell *cell);
SphVector sph_lattice_wrap(const SphLattice *lattice, SphVector point);

#endif
