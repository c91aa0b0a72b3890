/* One side of a comparison: a run, one of its frames, or a file from another code. */
#ifndef SPHC_COMPARE_SIDE_H
#define SPHC_COMPARE_SIDE_H

#include <stdint.h>

#include "sphc/status.h"
#include "tool/base/words.h"

/* A field or the position, with the names that its components have in a CSV frame. */
typedef struct {
    const char *name;
    Words columns;
} Variable;
typedef LIST(Variable) VariableList;

typedef enum { FILE_OF_SPHC, FILE_CSV, FILE_HDF5 } FileKind;

typedef struct {
    const char *path;
    double time;  /* NaN if it is not known */
    int64_t step; /* negative if it is not known */
} Frame;

typedef struct {
    const char *label;
    FileKind kind;
    LIST(Frame) frames; /* at least one, in order */
    bool is_run;        /* all of one */
    bool is_unfinished; /* a run that failed, was interrupted or is still going */
    /* The rest comes from a run's record, and is zeroed without one. */
    int dim;
    double spacing, period[3];
    VariableList variables; /* without the position */
} Side;

SphStatus side_open(const char *path, Side *side);
/* Finds the dimension and variables of a CSV file from its header. */
SphStatus side_describe_csv(Side *side, const char *renames);

Variable position_variable(int dim);
/* NULL if there is none of that name. */
const Variable *find_variable(VariableList variables, const char *name);

#endif
