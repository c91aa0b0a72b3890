/* Where the `moves` of a wall takes any point, and where a point has come from. */
#ifndef SPHC_SETUP_MOTION_H
#define SPHC_SETUP_MOTION_H

#include "geometry/affine.h"
#include "geometry/lattice.h"

/* Runs the model's program of wall motion on a few points of its own. */
typedef struct {
    const SphSolver *solver;
    double *uniform, *block, **array;
} SphMotion;

/* For a model with moving walls. False if memory is short; close it either way. */
bool sph_motion_open(SphMotion *motion, const SphSolver *solver);
void sph_motion_close(SphMotion *motion);
/* Takes up the solver's present parameters. */
void sph_motion_refresh(const SphMotion *motion);

SphVector sph_moved_point(const SphMotion *motion, int wall, double time, SphVector rest);
SphVector sph_rest_point(const SphMotion *motion, int wall, double time, SphVector moved);
/* Whether two walls have the same motion, as far as a sample of places and times shows. */
bool sph_move_together(const SphMotion *motion, const SphLattice *lattice, int wall, int other);

/* Where a wall is at t = 0. */
typedef enum { SPH_AT_REST, SPH_DISPLACED, SPH_BENT } SphPoseKind;
typedef struct {
    SphPoseKind kind;
    SphAffine forward, back; /* unless it is bent */
    const SphMotion *motion;
    int wall;
} SphPose;

SphPose sph_start_pose(const SphMotion *motion, const SphLattice *lattice, int wall);
SphVector sph_start_of_rest(const SphPose *pose, SphVector rest);
SphVector sph_rest_of_start(const SphPose *pose, SphVector start);

#endif
