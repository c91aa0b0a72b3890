/* What has been edited since a checkpoint, and whether the run may go on. docs/restart.md gives the rules. */
#ifndef SPHC_EDITS_H
#define SPHC_EDITS_H

#include "base/solver.h"
#include "io/names.h"
#include "io/origin.h"

typedef struct {
    const SphOrigin *saved;
    SphOrigin *now;
    bool is_upgraded; /* another version of sphc wrote the checkpoint, so shipped files may differ */
    bool is_partial;  /* `saved` lacks data and wall treatments, as sphc 0.1.0 kept none */
    FILE *notes;      /* where harmless edits are named; may be NULL */
} SphVersions;

typedef struct {
    bool is_revised;   /* a shipped file has changed with sphc, or may have */
    bool moves_probes; /* their particles must be placed again */
    SphNames
        restarts; /* the probes, and "" for the monitors, whose earlier samples mean something else; sorted */
} SphEdits;

/* Fails, naming the edit, if it makes another problem. The parameters must have been given by now. */
SphStatus sph_compare_sources(SphSolver *solver, const SphVersions *versions, SphEdits *edits);
/* The same for surfaces, tables and particle files. What is no longer there keeps its saved place in `now`.
 * An edit to the file of --particles is an error only if `asks_for_particles`. */
SphStatus sph_compare_data(SphSolver *solver, const SphVersions *versions, bool asks_for_particles);
/* Adds the probes whose places depend on these parameters. */
SphStatus sph_follow_parameters(SphSolver *solver, const SphOrigin *now, const SphNames *changed,
                                SphEdits *edits);

#endif
