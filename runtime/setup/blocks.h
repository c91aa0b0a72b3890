/* Walls are extended a block of the lattice at a time. A block's key is its place and its solid. */
#ifndef SPHC_SETUP_BLOCKS_H
#define SPHC_SETUP_BLOCKS_H

#include "geometry/key_set.h"
#include "setup/geometry.h"

enum { SPH_BLOCK_SIDE = 8, SPH_BLOCK_SOLID = 3 };

SphKey sph_block_of(int solid, SphCell cell);
SphCell sph_block_first(SphKey block);
SphCell sph_block_end(const SphLattice *lattice, SphKey block);

/* Each adds the blocks that this rank's fluid and bodies may soon feel, and is false if memory is short. */
/* Of the still solid, around the particles that are beyond the domain. */
bool sph_want_still_blocks(const SphGeometry *geometry, SphKeySet *blocks);
/* Of the moving solids but the bodies, around all particles. */
bool sph_want_moving_blocks(const SphGeometry *geometry, SphKeySet *blocks);

/* Whether this rank has fluid or a body so far beyond the domain that the walls of the start may not reach
 * around it.
 */
bool sph_has_strays(const SphSolver *solver);

#endif
