/* Walls are made a tile of the lattice at a time, so that no rank maps all of it. A tile remembers what each
 * of its cells holds, and those of a rim around it that is as wide as a wall is deep. */
#ifndef SPHC_SETUP_TILE_H
#define SPHC_SETUP_TILE_H

#include "setup/surface.h"

typedef struct {
    bool known, is_fluid;
    bool is_open[SPH_SOLIDS]; /* outside that solid, in a place that fluid may reach */
    int wall;                 /* that holds the cell, or -1 */
} SphContent;

typedef struct {
    const SphGeometry *geometry;
    double depth;       /* of a wall */
    int64_t vacated[3]; /* the cells beyond the box that a moving wall may give up to the fluid */
    SphCell origin;     /* of the first tile */
    int64_t across[3], tile_count;
    int side[3], rim[3];
    struct SphOffset *offsets; /* that stay within the rim, nearest first */
    int offset_count;

    SphCell first, end; /* of the current tile, rim aside */
    SphContent *contents;
} SphTile;

/* Close the tile even after a failure. */
SphStatus sph_tile_open(SphTile *tile, const SphGeometry *geometry);
void sph_tile_close(SphTile *tile);
void sph_tile_select(SphTile *tile, int64_t index);
/* Moves on to the tile's next cell; false after the last. */
bool sph_tile_step(const SphTile *tile, SphCell *cell);

const SphContent *sph_tile_content(SphTile *tile, SphCell cell);
/* Whether any cell of the tile or its rim is open. */
bool sph_tile_has_opening(SphTile *tile);
/* The nearest surface that faces open cells, from a point in one of the tile's cells. Only open cells within
 * `bounds` count, unless that is NULL. False if the point is deeper than a wall needs to be. */
bool sph_tile_foot(SphTile *tile, SphSolid solid, SphCell cell, SphVector point, const SphBox *bounds,
                   SphFoot *foot);

#endif
