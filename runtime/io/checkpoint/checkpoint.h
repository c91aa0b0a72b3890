/* Checkpoints, as docs/restart.md lays them out. All functions but the last are collective. */
#ifndef SPHC_CHECKPOINT_H
#define SPHC_CHECKPOINT_H

#include "base/file.h"
#include "base/solver.h"
#include "io/edits.h"
#include "io/hdf5/h5.h"
#include "io/plan.h"

#define SPH_CHECKPOINT_NAME "checkpoint.h5"

/* What a checkpoint holds beside the solver's state. */
typedef struct {
    const SphPlan *plan;
    const SphFrameList *frames;
    const SphOrigin *origin; /* on rank 0 */
} SphRunState;

/* With `is_spread` each rank writes a share of the file. */
SphStatus sph_save_checkpoint(SphSolver *solver, const char *folder, const SphRunState *run, bool is_spread);

typedef struct {
    SphPath path;
    SphH5 file;
    int pair_bytes;
    bool has_origin;  /* those of sphc 0.1.0 have none */
    bool is_upgraded; /* another version of sphc wrote it */
    SphOrigin origin;
} SphCheckpoint;

/* Checks that it is of this scheme and case, and restores the plan, the frames, the fixed step, and the
 * parameters that the user had set. The caller may then change those, and calls sph_configure. */
SphStatus sph_open_checkpoint(SphSolver *solver, const char *folder, SphCheckpoint *checkpoint, SphPlan *plan,
                              SphFrameList *frames);
/* Checks that its particles suit the solver. Notes each parameter that has changed, and adds it to `changed`.
 */
SphStatus sph_fit_checkpoint(SphSolver *solver, SphCheckpoint *checkpoint, SphEdits *edits,
                             SphNames *changed);
/* Loads the clock and the particles. */
SphStatus sph_load_checkpoint(SphSolver *solver, SphCheckpoint *checkpoint, const SphEdits *edits);
void sph_close_checkpoint(SphCheckpoint *checkpoint);

#endif
