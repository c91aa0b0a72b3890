/* Cases that verification writes, and runs with the scheme.
 * A case sees the scheme's names, so all of ours start with `verify_`. They state no unit, and so fit any. */
#ifndef SPHC_PROBE_H
#define SPHC_PROBE_H

#include "base/error.h"
#include "front/diagnostic.h"
#include "tool/build/launch.h"
#include "tool/verify/outline.h"

typedef struct {
    const Outline *outline;
    Words options;           /* for every run */
    Arrangement arrangement; /* that the scheme is judged on */
    double reach;            /* the kernel's support, in spacings */
    bool adds_viscosity;     /* the options set a `nu` that would be 0 */
} Session;

typedef enum { BOX_OPEN, BOX_PERIODIC } Box;

typedef struct {
    const Session *session;
    Words lines;
    bool takes_steps;
    Solver solver;
} Probe;

/* A box about the origin, of verify_cells particles a side at the spacing 1/verify_n. */
Probe probe_begin(const Session *session, const char *name, Box box);
void probe_add(Probe *probe, const char *pattern, ...) PRINTS(2);
/* Whether the case would compile with these lines too. Nothing is reported. */
bool probe_accepts(const Probe *probe, Words lines);
/* Reports what is wrong, with no C compiled. */
SphStatus probe_check(const Probe *probe);
SphStatus probe_build(Probe *probe);

Words setting(const char *name, double value);
Words grid(int cells, int n, Arrangement arrangement);
const char *arrangement_name(Arrangement arrangement);

/* Leaves failures to the caller, who releases the results. */
SolverRun probe_run(const Probe *probe, Words options);

typedef struct {
    const char *name;
    double value;
} Reading;
typedef LIST(Reading) Readings;

/* The monitors at the start. A failure is reported. */
SphStatus probe_read(const Probe *probe, Words options, Readings *readings);
/* NaN for one that is not finite. */
double reading(Readings readings, const char *pattern, ...) PRINTS(2);

#endif
