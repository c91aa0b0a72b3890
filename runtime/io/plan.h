/* What a run was asked to do and the frames that it has written. A checkpoint carries both. */
#ifndef SPHC_PLAN_H
#define SPHC_PLAN_H

#include <stdbool.h>
#include <stdint.h>

#include "io/format.h"

enum { SPH_MOST_FRAMES = 1000000 };

typedef struct {
    double until;            /* negative for the case's */
    int64_t steps;           /* negative for no limit */
    double every;            /* 0 for the last frame alone */
    double monitor_every;    /* 0 for the default */
    double checkpoint_every; /* negative for the default */
    unsigned formats;
    char *fields;    /* the names of definitions, with commas between */
    char *walls;     /* the treatment that --walls chose; this and `fields` may be empty */
    char *particles; /* the value of --particles, or empty */
} SphPlan;

/* The definitions that a frame is known to hold. */
typedef enum {
    SPH_NO_DEFINITIONS,
    SPH_CHOSEN_DEFINITIONS, /* those of the present plan */
    SPH_ALL_DEFINITIONS,    /* and those that are written unasked */
} SphDefinitions;

/* A frame's number is its place in the list. */
typedef struct {
    double time;
    int64_t step, particles;
    int64_t wall_particles;
    int wall_frame;   /* the number of the walls' frame that goes with it */
    unsigned formats; /* of its numbered files */
    SphDefinitions definitions;
} SphFrameEntry;

typedef struct {
    SphFrameEntry *entries;
    int count;
} SphFrameList;

#endif
