/* Runs a solver inside another program. docs/embedding.md has examples in C and Python.
 *
 * No function exits or prints. One that fails returns a status other than SPH_OK, and sph_message says why.
 * Simulations share nothing: several may live in one process, each used by one thread at a time. */
#ifndef SPHC_H
#define SPHC_H

#include <stdint.h>

#include "sphc/status.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct SphModel SphModel;
typedef struct SphSimulation SphSimulation;

/* A scheme and a case, compiled. The generated file defines it; -DSPH_MODEL=name gives it another name. */
extern const SphModel sph_model;

/* NULL if memory is short. */
SphSimulation *sph_create(const SphModel *model);
void sph_destroy(SphSimulation *simulation);
/* The reason for the latest failure. It lasts until the next call. */
const char *sph_message(const SphSimulation *simulation);
/* Warnings are dropped unless a handler is set. */
void sph_on_warning(SphSimulation *simulation, void (*handler)(void *context, const char *message),
                    void *context);

/* `count` is the number of components. Once the simulation has started, a change of dx or the box is refused.
 */
SphStatus sph_set_parameter(SphSimulation *simulation, const char *name, const double *values, int count);
/* Also knows "dx", "h", and "until", the case's end time, which may be infinite. */
SphStatus sph_get_parameter(SphSimulation *simulation, const char *name, double *values, int count);
SphStatus sph_set_threads(SphSimulation *simulation, int threads);
/* A fixed time step, or 0 for the scheme's. */
SphStatus sph_set_dt(SphSimulation *simulation, double dt);
/* As --seed: the series that `noise` draws from. */
SphStatus sph_set_seed(SphSimulation *simulation, int64_t seed);
/* Before the start: "lattice", "packed", the path of a particle file, or NULL for the case's choice. */
SphStatus sph_set_particles(SphSimulation *simulation, const char *source);
/* Before the start: the names of that file's columns, as --columns takes them, or NULL for its header's. */
SphStatus sph_set_columns(SphSimulation *simulation, const char *names);

/* Places the particles and gives them their start values. If it fails it may be tried again. */
SphStatus sph_start(SphSimulation *simulation);
/* Takes whole steps, whatever the case's end time. After a failed step, values can only be read. */
SphStatus sph_step(SphSimulation *simulation, int64_t steps);
/* Steps up to a time; the last step is cut to land on it. */
SphStatus sph_advance(SphSimulation *simulation, double time);
/* One of those steps; none if the time has been reached. It may be infinite. */
SphStatus sph_step_toward(SphSimulation *simulation, double time);
/* Gives the warnings that `sphc run` gives at its end, such as of fluid that has left the domain. */
SphStatus sph_review(SphSimulation *simulation);

double sph_time(const SphSimulation *simulation);
int64_t sph_steps(const SphSimulation *simulation);
int sph_dimension(const SphSimulation *simulation);
/* Of the fluid; 0 before the start. A step may change either count, so ask again before each read. */
int64_t sph_count(const SphSimulation *simulation);
int64_t sph_wall_count(const SphSimulation *simulation);
/* 0 before the start, and for an unknown name. */
int64_t sph_probe_points(const SphSimulation *simulation, const char *name);
/* Of what sph_read gives for this name, or else of a monitor, global or parameter; 0 for an unknown name. */
int sph_components(const SphSimulation *simulation, const char *name);

typedef enum {
    SPH_ITEM_FIELD,
    SPH_ITEM_DEFINITION,
    SPH_ITEM_PARAMETER,
    SPH_ITEM_MONITOR,
    SPH_ITEM_PROBE,
    SPH_ITEM_EXACT,
    SPH_ITEM_GLOBAL,
    SPH_ITEM_MATERIAL /* a named fluid; they come in the order in which the field `material` numbers them */
} SphItemKind;

typedef struct {
    SphItemKind kind;
    const char *name, *unit; /* they last as long as the model; the unit may be "" */
    int rank, extent[4];
} SphItem;

/* Describes all that has a name, for indices from 0 up. Returns 0 past the last. */
int sph_item(const SphSimulation *simulation, int index, SphItem *item);

/* Values on the fluid, in id order, with the components of each particle together: `count` is the particles
 * times the components. The name is that of a field, of a definition, "r" for the position, or "id". */
SphStatus sph_read(SphSimulation *simulation, const char *name, double *values, int64_t count);
/* Replaces a field or "r". The values must be finite. */
SphStatus sph_write(SphSimulation *simulation, const char *name, const double *values, int64_t count);
SphStatus sph_read_monitor(SphSimulation *simulation, const char *name, double *values, int count);
/* State that all particles share, once the simulation has started. */
SphStatus sph_read_global(SphSimulation *simulation, const char *name, double *values, int count);
SphStatus sph_write_global(SphSimulation *simulation, const char *name, const double *values, int count);
/* `count` is the probe's points times its components. */
SphStatus sph_read_probe(SphSimulation *simulation, const char *name, double *values, int64_t count);
/* The positions of the wall particles, in id order. */
SphStatus sph_read_walls(SphSimulation *simulation, double *positions, int64_t count);

/* Against the case's exact value; the norms are those of --json. */
typedef struct {
    double l1, l2, max, l1_magnitude, l1_relative;
} SphErrorNorms;

SphStatus sph_read_error(SphSimulation *simulation, const char *name, SphErrorNorms *norms);

#ifdef __cplusplus
}
#endif

#endif
