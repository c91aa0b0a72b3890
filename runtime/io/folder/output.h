/* A run's folder, as docs/output.md lays it out. All functions are collective. */
#ifndef SPHC_OUTPUT_H
#define SPHC_OUTPUT_H

#include "base/solver.h"
#include "io/edits.h"
#include "io/folder/lock.h"
#include "io/names.h"
#include "io/plan.h"
#include "io/value.h"

#define SPH_FINAL_NAME "final.csv"

/* The caller fills in the first group and zeroes the rest. */
typedef struct {
    SphSolver *solver;
    const char *folder;
    const SphPlan *plan;
    char *const *arguments; /* of the command, for the record; NULL ends them */
    SphFrameList frames;    /* those of the checkpoint, if the run resumes; freed with the output */

    SphValue *values;      /* the fields, the definitions asked for, then those that are written unasked */
    SphValue *wall_values; /* the group, then what solids keep; they follow the values in memory */
    int value_count, chosen_count;
    SphOrigin origin;      /* with its data on rank 0 alone */
    SphEdits edits;        /* since the checkpoint */
    SphNames copies;       /* of the origin, less any that the user had put in their place */
    SphNames kept;         /* files from before the checkpoint that this run no longer writes */
    SphPath earlier;       /* where the folder's earlier run has gone, or empty */
    double *sampled_at;    /* by series */
    unsigned wall_formats; /* in which the walls' last frame has been written */
    bool has_final, is_open;
    bool is_spread; /* each rank writes a share of the frames and checkpoints */
    SphLock lock;
    int synced;         /* the frames below this number are on the disk */
    int reserved;       /* the record lays claim to frames below this number */
    double refresh_due; /* the wall-clock time from which the indexes are worth rewriting */
} SphOutput;

/* What becomes of the run that is in the folder. */
typedef enum { SPH_MOVE_ASIDE, SPH_OVERWRITE, SPH_GO_ON } SphSuccession;

/* Checks the plan, and makes and locks the folder. Nothing of a run in it changes yet. */
SphStatus sph_output_prepare(SphOutput *output);
/* Not collective. The sources that the folder holds copies of, for a checkpoint that lacks them. */
SphStatus sph_output_read_origin(const SphOutput *output, SphOrigin *origin);
/* A run that goes on loses what it wrote after its checkpoint. */
SphStatus sph_output_open(SphOutput *output, SphSuccession succession);
/* Writes the present state. It replaces a frame of the same time. */
SphStatus sph_output_frame(SphOutput *output, bool is_final);
SphStatus sph_output_sample(SphOutput *output);
/* First sends all that the checkpoint counts on to the disk. */
SphStatus sph_output_checkpoint(SphOutput *output);

typedef struct {
    const char *status;
    const char *message, *results; /* may be NULL; the results are JSON */
} SphOutcome;

SphStatus sph_output_finish(SphOutput *output, const SphOutcome *outcome);
void sph_output_free(SphOutput *output);

#endif
