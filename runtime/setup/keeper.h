/* The companion that keeps a case's geometry through a run, and extends its walls. */
#ifndef SPHC_SETUP_KEEPER_H
#define SPHC_SETUP_KEEPER_H

#include "setup/extend.h"

typedef enum { SPH_UNOPENED, SPH_OPENED, SPH_UNREADABLE } SphKeeperState;

typedef struct {
    SphCompanion companion;
    SphScene scene;
    SphSetUpProgress progress;
    SphKeeperState state;
    bool has_lattice_fluid;
    SphGeometry geometry;
    SphExtender extender;
} SphKeeper;

/* Makes the solver's companion, which the solver frees. NULL if memory is short. */
SphKeeper *sph_keeper_new(SphSolver *solver, const SphParticleReader *reader);
/* Collective. */
SphStatus sph_keeper_open(SphKeeper *keeper);
/* Collective. The geometry, which a resumed run opens only now; NULL, after a warning, if it cannot. */
const SphGeometry *sph_kept_geometry(SphKeeper *keeper);

#endif
