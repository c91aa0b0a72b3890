/* A run's folder, as docs/output.md lays it out. All functions are collective; rank 0 alone touches files. */
#ifndef SPHC_OUTPUT_H
#define SPHC_OUTPUT_H

#include "base/solver.h"
#include "io/names.h"
#include "io/plan.h"
#include "io/value.h"

#define SPH_RECORD_NAME "run.json"
#define SPH_FINAL_NAME "final.csv"

/* The caller fills in the first group and zeroes the rest. */
typedef struct {
    SphSolver *solver;
    const char *folder;
    const SphPlan *plan;
    char *const *arguments; /* of the command, for the record; NULL ends them */
    const char *input;      /* a particle file, which may lie in the folder and must stay; or NULL */
    SphFrameList frames;    /* those of the checkpoint, if the run resumes; freed with the output */

    SphValue *values; /* the fields, then the definitions asked for */
    int value_count;
    SphNames source_copies;
    double *sampled_at;    /* by series */
    unsigned wall_formats; /* in which walls that stay put have been written */
    bool has_final, is_open;
    int lock;           /* a descriptor, or 0 */
    int reserved;       /* the record lays claim to frames below this number */
    double refresh_due; /* the wall-clock time from which the indexes are worth rewriting */
} SphOutput;

/* Checks the plan, and makes and locks the folder. Nothing in it changes yet. */
SphStatus sph_output_prepare(SphOutput *output);
/* Clears away what the folder's earlier run wrote, or with `resume` what it wrote after its checkpoint. */
SphStatus sph_output_open(SphOutput *output, bool resume);
/* Writes the present state. It replaces a frame of the same time. */
SphStatus sph_output_frame(SphOutput *output, bool is_final);
SphStatus sph_output_sample(SphOutput *output);
SphStatus sph_output_checkpoint(SphOutput *output);

typedef struct {
    const char *status;
    const char *message, *results; /* may be NULL; the results are JSON */
} SphOutcome;

SphStatus sph_output_finish(SphOutput *output, const SphOutcome *outcome);
void sph_output_free(SphOutput *output);

#endif
