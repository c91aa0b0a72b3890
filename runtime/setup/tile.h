/* Walls are made a tile of the lattice and a solid at a time, so that no rank maps all of it. A tile
 * remembers what each of its cells holds, and those of a rim around it that is as wide as a wall is deep. */
#ifndef SPHC_SETUP_TILE_H
#define SPHC_SETUP_TILE_H

#include "geometry/foot.h"
#include "setup/geometry.h"

typedef struct {
    bool is_known;
    bool is_closed;       /* it is open if it is outside the solid, in a place that counts */
    int wall;             /* the first of the solid's that holds the cell, or -1 */
    int neighbours_start; /* no earlier offset leads from a cell beside it to an open one */
} SphContent;

enum { SPH_KEPT_PLANES = 4 };

typedef struct {
    const SphGeometry *geometry;
    bool is_confined; /* only cells of the domain count as open */
    double depth;     /* of a wall */
    int side[3], rim[3];
    struct SphOffset *offsets; /* that stay within the rim, nearest first */
    int offset_count;

    int solid;
    SphCell first, end; /* rim aside */
    SphContent *contents;
    SphFoot planes[SPH_KEPT_PLANES]; /* the last feet that had to be searched for */
    int plane_count;
} SphTile;

/* For tiles of up to `side` cells each way. Close it even after a failure. */
SphStatus sph_tile_open(SphTile *tile, const SphGeometry *geometry, int side, bool is_confined);
void sph_tile_close(SphTile *tile);
void sph_tile_select(SphTile *tile, int solid, SphCell first, SphCell end);

const SphContent *sph_tile_content(SphTile *tile, SphCell cell);
/* Whether any cell of the tile or its rim is open. */
bool sph_tile_has_opening(SphTile *tile);
/* The nearest surface that faces open cells, from a point in one of the tile's cells. Only open cells within
 * `bounds` count, unless that is NULL. False if the point is deeper than a wall needs to be. */
bool sph_tile_foot(SphTile *tile, SphCell cell, SphVector point, const SphBox *bounds, SphFoot *foot);

#endif
