/* A lowered program as a row of loops over the particles: one for each sum as it was written, one for each
 * reduction, and between them those that compute what the next sums read. */
#ifndef SPHC_REFERENCE_PLAN_H
#define SPHC_REFERENCE_PLAN_H

#include "graph/model.h"
#include "graph/walk.h"

typedef enum { SWEEP_SUMS, SWEEP_REDUCTION, SWEEP_VALUES } SweepKind;

typedef struct {
    SweepKind kind;
    unsigned particles; /* bit k: it is for particles of SphKind k */
    NodeList nodes;
} Sweep;

/* Where a sweep leaves a node. */
typedef struct {
    int sweep;
    int place; /* an array, or the uniform of a reduction */
} Home;

typedef struct {
    LIST(Sweep) sweeps;
    NodeMap homes; /* of Home */
    int array_count, reduction_count;
    bool uses_sites[SPH_KINDS];
} Plan;

/* Its arrays start at the model's first_scratch, and its reductions at the uniform `first_reduction`. */
Plan plan_program(const Model *model, const Program *program, int first_reduction);

#endif
