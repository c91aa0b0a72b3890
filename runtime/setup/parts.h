/* The steps of sph_set_up. All are collective unless they say otherwise. */
#ifndef SPHC_SETUP_PARTS_H
#define SPHC_SETUP_PARTS_H

#include "setup/geometry.h"
#include "setup/values.h"

/* What has been placed so far, over all ranks. */
typedef struct {
    int64_t fluid_count, next_id;
    bool has_id_gaps;      /* in the fluid */
    bool has_free_surface; /* looked for in a case with walls */
    SphVector surface_point;
} SphPlaced;

SphStatus sph_place_lattice_fluid(const SphGeometry *geometry, SphPlaced *placed);
/* Sets `loaded` for each of the model's starts. `columns` may be NULL. */
SphStatus sph_place_file_fluid(SphGeometry *geometry, const char *path, const char *columns, bool *loaded,
                               SphPlaced *placed);
SphStatus sph_place_walls(const SphGeometry *geometry, SphPlaced *placed);
void sph_find_free_surface(const SphGeometry *geometry, SphPlaced *placed);
SphStatus sph_place_probes(SphSolver *solver, SphPlaced *placed);

/* fitness.c. Refuses a scheme whose remeshing or shifting cannot serve the case, or warns of it. */
SphStatus sph_check_fitness(const SphGeometry *geometry, const SphPlaced *placed);
/* These two are not collective. The field that is the fluid's velocity, by its name or unit, or NULL. */
const SphField *sph_velocity_of(const SphModel *model);
bool sph_has_free_surface(const SphSolver *solver, const SphPlaced *placed);
#define SPH_SURFACE_CURE "use a scheme for free surfaces, such as delta_sph or delta_plus"
/* drift.c; follows sph_begin. Warns of a scheme that does not move a free surface with the fluid. */
SphStatus sph_check_drift(SphSolver *solver, const SphPlaced *placed);

/* room.c */
SphBox sph_box_of_all_ranks(const SphComm *comm, SphBox own);
/* Of all the particles so far. */
SphBox sph_fluid_bounds(const SphSolver *solver);
/* These are not collective. */
/* Refuses a number of particles, over all ranks, whose share this rank cannot hold. */
SphStatus sph_check_room(SphSolver *solver, double particles);
/* Refuses a box with more cells than can be gone through. */
SphStatus sph_check_lattice_size(const SphGeometry *geometry);
/* Where a rank's share of `total` items starts. */
int64_t sph_share_start(const SphComm *comm, int rank, int64_t total);

#endif
