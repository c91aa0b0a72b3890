/* Checkpoints, as docs/restart.md lays them out. All functions but the last are collective. */
#ifndef SPHC_CHECKPOINT_H
#define SPHC_CHECKPOINT_H

#include "base/file.h"
#include "base/solver.h"
#include "io/hdf5/h5.h"
#include "io/plan.h"

#define SPH_CHECKPOINT_NAME "checkpoint.h5"

SphStatus sph_save_checkpoint(SphSolver *solver, const char *folder, const SphPlan *plan,
                              const SphFrameList *frames);

typedef struct {
    SphPath path;
    SphH5 file;
    int pair_bytes;
} SphCheckpoint;

/* Checks that it is this model's, and restores the plan, the frames, the fixed step, and the parameters
 * that the user had set. The caller may then change those, and calls sph_configure. */
SphStatus sph_open_checkpoint(SphSolver *solver, const char *folder, SphCheckpoint *checkpoint, SphPlan *plan,
                              SphFrameList *frames);
/* Notes each parameter that has changed, and loads the clock and the particles. */
SphStatus sph_load_checkpoint(SphSolver *solver, SphCheckpoint *checkpoint);
void sph_close_checkpoint(SphCheckpoint *checkpoint);

#endif
