/* Cluster neighbour lists, and when they are rebuilt.
 *
 * A cluster lists every particle within the support and a skin of any of its lanes, in the order of the
 * slots, with ghosts merged in. So a particle meets its true neighbours in an order that depends only on the
 * anchors. The fluid and the probes always have lists. Walls get theirs when a pass asks, and only the
 * clusters that it asks for. */
#ifndef SPHC_NEIGHBOURS_H
#define SPHC_NEIGHBOURS_H

#include "domain/domain.h"
#include "neighbours/packing.h"
#include "neighbours/pile.h"

/* One thread's lists. */
typedef struct {
    SphPile fluid, walls;
    SphBuffer found;
    unsigned news; /* of its share of the lengths */
    bool failed;
    char apart[64]; /* from the next thread's cache lines */
} SphLister;

enum { SPH_EMPTY_LISTS = 2 * SPH_FLUID_NEAR_SITE };
/* SphWallLists, or that, by SphWetness. */
typedef struct {
    unsigned of[SPH_WETNESSES];
} SphWallWants;

typedef struct SphNeighbours {
    SphBuffer near, near_site; /* SphList, by cluster */
    /* If the fluid's lists are packed, `near` holds them only while a pass is at that cluster. */
    bool is_packed;
    SphBuffer packed; /* SphList, by fluid cluster */
    SphUnpacker unpacker;
    size_t longest_list;
    SphBuffer at_border; /* bool, by fluid cluster: it has a ghost among its neighbours */
    SphBuffer offsets;   /* size_t: by fluid cluster, the entries in the lists before it */
    SphBuffer listers;   /* SphLister, by thread */
    int lister_count;
    SphBuffer wetness; /* uint8_t, by cluster */
    SphBuffer walls;   /* int: the walls' clusters, by their wetness */
    int first_wall[SPH_WETNESSES + 1];
    SphWallWants built, asked; /* since the last rebuild */
    SphWallWants likely;
    double longest[SPH_LEVELS]; /* of the listed lengths, by level */
    bool lengths_grow;
} SphNeighbours;

/* rebuild.c; collective. Slots may be renumbered, and array pointers change. */
/* After particles were added or placed from outside. Any rank may hold any of them. */
SphStatus sph_rebuild(SphSolver *solver);
/* After a few were added, given a negative id to remove them, or put in another set. */
SphStatus sph_recount(SphSolver *solver);
/* After the state arrays and the clock were loaded: builds the lists that the saved run had. */
SphStatus sph_rebuild_as_saved(SphSolver *solver);
/* To be called after any move: `farthest` is this rank's largest squared distance from an anchor, or
 * negative if it is not known. It rebuilds the lists if the skin is used up. */
SphStatus sph_moved(SphSolver *solver, double farthest);
/* Gives each fluid particle its lattice point as a site, with a list around it. */
SphStatus sph_need_lattice_sites(SphSolver *solver);

/* To be called when SPH_LENGTH has changed, with whether SPH_H has too. */
SphStatus sph_lengths_changed(SphSolver *solver, bool has_new_largest);

/* lengths.c; collective */
/* The h for which a wall particle is listed, so that fluid with a far shorter one still finds it. */
double sph_wall_length(const SphSolver *solver);
/* Fills SPH_LISTED_LENGTH, of the ghosts too. */
SphStatus sph_list_lengths(SphSolver *solver);
typedef enum { SPH_LISTS_FIT, SPH_NEEDS_LISTS, SPH_NEEDS_SORTING } SphFit;
SphFit sph_fit_of_lengths(SphSolver *solver);
/* The least smoothing length over SPH_H: 1 if they do not differ. */
double sph_least_length(const SphSolver *solver);

/* skin.c; collective. `farthest` is as for sph_moved. */
bool sph_skin_is_used_up(SphSolver *solver, double farthest);
double sph_first_skin(const SphSolver *solver);
double sph_next_skin(const SphSolver *solver);

/* lists.c */
void sph_neighbours_free(SphNeighbours *neighbours);
SphStatus sph_build_lists(SphSolver *solver);
/* Runs a task that uses each thread's SphLister, and fails if one ran short of memory. */
SphStatus sph_list_in_parallel(SphSolver *solver, SphTask *task);
/* Tells the domain what each cluster has cost, so that ranks can be given equal shares. */
SphStatus sph_weigh_clusters(SphSolver *solver);
/* Entries in the lists, and pairs within the support, for each fluid particle. */
void sph_neighbour_statistics(const SphSolver *solver, double *listed, double *within_support);

/* `room` needs sph_unpacking_room entries. */
static inline SphList sph_fluid_list(const SphNeighbours *neighbours, int cluster, int *room) {
    if (!neighbours->is_packed) return ((const SphList *)neighbours->near.data)[cluster];
    return sph_unpack_list(&neighbours->unpacker, ((const SphList *)neighbours->packed.data)[cluster], room);
}

static inline size_t sph_unpacking_room(const SphNeighbours *neighbours) {
    return neighbours->longest_list + SPH_PACKED_WINDOW;
}

static inline SphLister *sph_lister(const SphSolver *solver, int thread) {
    return (SphLister *)solver->neighbours->listers.data + thread;
}

/* walls.c */
/* Sorts the walls' clusters by their wetness, once the fluid has its lists. */
SphStatus sph_find_wet_walls(SphSolver *solver);
SphStatus sph_need_wall_lists(SphSolver *solver, SphWallWants wants);
/* Frees them, for when what asked for them will not run again. */
void sph_drop_wall_lists(SphSolver *solver);

#endif
