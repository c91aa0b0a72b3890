/* Finds one cluster's neighbours among the sorted particles and ghosts. */
#ifndef SPHC_SEARCH_H
#define SPHC_SEARCH_H

#include "domain/domain.h"
#include "neighbours/pile.h"

enum { SPH_MOST_LANES = 16 };

typedef struct {
    double low, high;
} SphInterval;

/* One thread's search around one set of points. */
typedef struct {
    const SphSolver *solver;
    int anchor;
    double widening;       /* of every reach */
    double farthest_reach; /* of any pair */
    /* Of the level being searched: */
    const SphLevel *level;
    double reach, width[3];
    bool by_length; /* each pair has its own reach, up to that */
    bool ghosts_only, packs;
    SphBuffer *found; /* int */
    int count;
    const double *centre[4];               /* the coordinates, then the lengths if they differ */
    SphBox box;                            /* of the cluster's lanes */
    SphInterval intervals[SPH_MOST_LANES]; /* along x: one, unless the cluster straddles a gap */
    int interval_count;
    bool met_ghost, failed;
} SphSearch;

SphSearch sph_search_around(const SphSolver *solver, int anchor, SphBuffer *found);
/* The particles within reach of any lane, put on the pile. `kinds` may hold SPH_FLUID_NEAR and
 * SPH_WALLS_NEAR. */
SphList sph_make_list(SphSearch *search, int cluster, unsigned kinds, SphPile *pile);
bool sph_has_fluid_near(SphSearch *search, int cluster);

#endif
