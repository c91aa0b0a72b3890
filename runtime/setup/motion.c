#include "setup/motion.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "sphc/reference.h"

/* A call moves a point and its neighbours along the axes. Each array holds a cluster of the widest kind. */
enum { POINTS = 4, SLOTS = 64, MOST_NEWTON_STEPS = 30, PLACES = 64, TIMES = 48 };

bool sph_motion_open(SphMotion *motion, const SphSolver *solver) {
    const size_t arrays = (size_t)solver->model->array_count;
    *motion =
        (SphMotion){solver, calloc((size_t)solver->model->uniform_count, sizeof(double)),
                    sph_block_new(arrays * SLOTS * sizeof(double), 0), calloc(arrays, sizeof(double *))};
    if (!motion->uniform || !motion->block || !motion->array) return false;
    for (size_t k = 0; k < arrays; k++) motion->array[k] = motion->block + k * SLOTS;
    sph_motion_refresh(motion);
    return true;
}

void sph_motion_close(SphMotion *motion) {
    free(motion->uniform);
    sph_block_free(motion->block);
    free(motion->array);
}

void sph_motion_refresh(const SphMotion *motion) {
    memcpy(motion->uniform, motion->solver->uniform,
           (size_t)motion->solver->model->uniform_count * sizeof(double));
}

static void run_program(const SphMotion *motion, int count) {
    static const unsigned char kinds[POINTS] = {SPH_ON_WALL, SPH_ON_WALL, SPH_ON_WALL, SPH_ON_WALL};
    const SphProgram *program = &motion->solver->model->motion;
    const int lanes = motion->solver->model->native->lanes;
    bool singular[POINTS];
    if (program->plain)
        program->plain(
            &(SphPlainWork){.uniform = motion->uniform, .array = motion->array, count, kinds, singular});
    SphWork work = {.uniform = motion->uniform, .array = motion->array, .end = (count + lanes - 1) / lanes};
    for (int k = 0; k < program->pass_count; k++) program->passes[k].run[SPH_WALL](&work);
}

static void move_points(const SphMotion *motion, int wall, double time, SphVector *points, int count) {
    const SphModel *model = motion->solver->model;
    for (int k = 0; k < count; k++) {
        motion->array[SPH_GROUP][k] = 1 + wall;
        for (int axis = 0; axis < model->dim; axis++) motion->array[SPH_REST + axis][k] = points[k].at[axis];
    }
    motion->uniform[SPH_TIME] = time;
    run_program(motion, count);
    for (int k = 0; k < count; k++)
        for (int axis = 0; axis < model->dim; axis++)
            points[k].at[axis] = motion->array[model->first_result + axis][k];
}

SphVector sph_moved_point(const SphMotion *motion, int wall, double time, SphVector rest) {
    move_points(motion, wall, time, &rest, 1);
    return rest;
}

/* The map that agrees with the motion at a point, and a step from it along each axis. */
static SphAffine map_near(const SphMotion *motion, int wall, double time, SphVector rest, double step) {
    SphVector points[POINTS] = {rest, rest, rest, rest};
    for (int axis = 0; axis < 3; axis++) points[1 + axis].at[axis] += step;
    move_points(motion, wall, time, points, POINTS);
    SphAffine map = sph_identity;
    for (int axis = 0; axis < motion->solver->model->dim; axis++)
        map.column[axis] = sph_scaled(1 / step, sph_minus(points[1 + axis], points[0]));
    map.shift = sph_minus(points[0], sph_map_direction(&map, rest));
    return map;
}

/* Newton's method, which needs one step for a rigid motion. */
SphVector sph_rest_point(const SphMotion *motion, int wall, double time, SphVector moved) {
    const double dx = motion->uniform[SPH_DX];
    SphVector rest = moved;
    for (int k = 0; k < MOST_NEWTON_STEPS; k++) {
        const SphVector miss = sph_minus(moved, sph_moved_point(motion, wall, time, rest));
        if (!(sph_length(miss) > 1e-11 * dx + 16 * DBL_EPSILON * (sph_length(moved) + sph_length(rest))))
            break;
        const SphAffine near = map_near(motion, wall, time, rest, dx / 16), back = sph_inverse(&near);
        const SphVector step = sph_map_direction(&back, miss);
        rest = sph_along(rest, 1, isfinite(sph_length(step)) ? step : miss);
    }
    return rest;
}

static SphVector sample_place(const SphLattice *lattice, int index) {
    SphVector place = sph_scattered(index + 1);
    for (int axis = 0; axis < 3; axis++)
        place.at[axis] =
            lattice->low.at[axis] + place.at[axis] * (lattice->high.at[axis] - lattice->low.at[axis]);
    return place;
}

bool sph_move_together(const SphMotion *motion, const SphLattice *lattice, int wall, int other) {
    for (int k = 0; k < TIMES; k++) {
        const double time = k ? 1e-5 * pow(1.57, k) : 0;
        const SphVector place = sample_place(lattice, k);
        if (sph_distance(sph_moved_point(motion, wall, time, place),
                         sph_moved_point(motion, other, time, place)) > 1e-9 * lattice->dx)
            return false;
    }
    return true;
}

static bool starts_as(const SphPose *pose, const SphLattice *lattice) {
    for (int k = 0; k < PLACES; k++) {
        const SphVector place = sample_place(lattice, k);
        if (sph_distance(sph_moved_point(pose->motion, pose->wall, 0, place),
                         sph_map_point(&pose->forward, place)) > 1e-9 * lattice->dx)
            return false;
    }
    return true;
}

SphPose sph_start_pose(const SphMotion *motion, const SphLattice *lattice, int wall) {
    SphPose pose = {SPH_AT_REST, sph_identity, sph_identity, motion, wall};
    if (starts_as(&pose, lattice)) return pose;
    pose.forward = map_near(motion, wall, 0, lattice->low, sph_distance(lattice->low, lattice->high));
    pose.back = sph_inverse(&pose.forward);
    pose.kind = starts_as(&pose, lattice) && isfinite(sph_length(pose.back.shift)) ? SPH_DISPLACED : SPH_BENT;
    return pose;
}

SphVector sph_start_of_rest(const SphPose *pose, SphVector rest) {
    return pose->kind == SPH_AT_REST ? rest : sph_moved_point(pose->motion, pose->wall, 0, rest);
}

SphVector sph_rest_of_start(const SphPose *pose, SphVector start) {
    if (pose->kind == SPH_AT_REST) return start;
    return pose->kind == SPH_BENT ? sph_rest_point(pose->motion, pose->wall, 0, start)
                                  : sph_map_point(&pose->back, start);
}
