/* Adds the wall particles that fluid needs beyond those of the start: where it leaves the domain, and where a
 * moving wall brings new parts of itself to it, from afar or out of another wall.
 *
 * What is added depends only on the particles and the time. All that is remembered here could be worked out
 * again, so a run has the same bits on any ranks and across a restart. */
#ifndef SPHC_SETUP_EXTEND_H
#define SPHC_SETUP_EXTEND_H

#include "setup/blocks.h"
#include "setup/tile.h"

/* Start it zeroed, but for the geometry. */
typedef struct {
    const SphGeometry *geometry;
    SphTile tile;
    SphKeySet empty;    /* blocks that this rank has found to hold no wall */
    SphKeySet known;    /* blocks that all ranks have worked out */
    SphGrowing waiting; /* by known block: an SphGrowing of the SphWallParticles that are not yet made */
} SphExtender;

/* Collective. Looks at the still solid, the moving ones, or both, and counts the particles added by all
 * ranks. If there are any, the lists must be built again. */
SphStatus sph_extend_walls(SphExtender *extender, bool still, bool moving, int64_t *added);
void sph_extender_free(SphExtender *extender);

#endif
