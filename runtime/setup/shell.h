/* The wall particles of a tile: those of its solid that are near enough to the surface for fluid to feel. */
#ifndef SPHC_SETUP_SHELL_H
#define SPHC_SETUP_SHELL_H

#include "setup/tile.h"

/* As it is at t = 0. */
typedef struct {
    SphVector position, mirror;
    SphVector sample; /* where it is tested against other solids */
    int wall;
} SphWallParticle;

typedef struct {
    SphTile *tile;
    SphBox fluid;         /* its bounds at the start, for a confined tile */
    const int64_t *taken; /* if not NULL, by cell of the tile: the particles that it has already */
    SphGrowing *particles;
} SphShell;

/* A cell's place in `taken`. */
int sph_index_in_tile(const SphTile *tile, SphCell first, SphCell cell);
/* Appends the particles, whether or not an earlier solid buries them. False if memory is short. */
bool sph_fill_shell(const SphShell *shell);
/* A wall file that gives normals needs no tiles: appends those of its particles that are this rank's. */
bool sph_take_oriented_cloud(const SphGeometry *geometry, int wall, SphGrowing *particles);

bool sph_is_buried(const SphGeometry *geometry, const SphWallParticle *particle, double time);
/* Fills a slot with the particle as it is at a time. */
void sph_store_wall_particle(const SphGeometry *geometry, const SphWallParticle *particle, double time,
                             int slot, int64_t id);

#endif
