/* The steps of sph_place. All are collective unless they say otherwise. */
#ifndef SPHC_SETUP_PARTS_H
#define SPHC_SETUP_PARTS_H

#include "setup/geometry.h"

/* What has been placed so far, over all ranks. */
typedef struct {
    int64_t fluid_count, next_id;
    bool has_id_gaps;      /* in the fluid */
    bool has_free_surface; /* found while placing walls */
    SphVector surface_point;
} SphPlaced;

SphStatus sph_place_lattice_fluid(const SphGeometry *geometry, SphPlaced *placed);
/* Sets `loaded` for each of the model's starts. */
SphStatus sph_place_file_fluid(SphGeometry *geometry, const char *path, bool *loaded, SphPlaced *placed);
SphStatus sph_place_walls(const SphGeometry *geometry, SphPlaced *placed);
SphStatus sph_place_probes(SphSolver *solver, SphPlaced *placed);

/* fitness.c. Refuses a scheme whose remeshing or shifting cannot serve the case. */
SphStatus sph_check_fitness(const SphGeometry *geometry, const SphPlaced *placed);

/* room.c; not collective. */
/* Refuses a number of particles, over all ranks, whose share this rank cannot hold. */
SphStatus sph_check_room(SphSolver *solver, double particles);
/* Refuses a box with more cells than can be gone through. */
SphStatus sph_check_lattice_size(const SphGeometry *geometry);
/* Where a rank's share of `total` items starts. */
int64_t sph_share_start(const SphComm *comm, int rank, int64_t total);
void sph_store_vector(SphSolver *solver, int first_array, int slot, SphVector value);

#endif
