/* The descriptor that a generated file hands to the runtime. Programs that embed a solver need only sphc.h.
 *
 * Particle data is a table of arrays of double, one for each scalar component. Values that all particles
 * share are the uniforms. A program is a list of passes that reads both and fills the result arrays. */
#ifndef SPHC_MODEL_H
#define SPHC_MODEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Raised with each release that changes what generated C may rely on. */
#define SPH_DESCRIPTOR_VERSION 2

typedef enum { SPH_FLUID, SPH_WALL, SPH_PROBE, SPH_KINDS } SphKind;

/* Sets are numbered by their groups, which checkpoints hold: 0 is the fluid, 1 + w wall w, and -1 - p probe
 * p. The buffers of the open boundaries follow the walls, and their sources the probes. */
typedef struct {
    const char *name;
    SphKind kind;
    bool is_hidden; /* it is saved, but neither written nor counted */
} SphSet;

/* Arrays with a fixed meaning. A vector takes three places, of which the first `dim` are used. */
enum {
    SPH_ID,    /* a lane that pads a cluster repeats a particle, and has -1 - its id */
    SPH_GROUP, /* of its set; absent if there is only one */
    SPH_POSITION,
    SPH_ANCHOR = SPH_POSITION + 3, /* the position when the neighbour lists were built */
    SPH_SITE = SPH_ANCHOR + 3,     /* a wall particle's mirror point; a remeshed particle's lattice point */
    SPH_SITE_ANCHOR = SPH_SITE + 3,
    SPH_REST = SPH_SITE_ANCHOR + 3, /* a wall particle's position before any motion */
    SPH_SITE_REST = SPH_REST + 3,
    SPH_SHIFT = SPH_SITE_REST + 3, /* the displacement of the shift under way */
    SPH_HELD_VOLUME = SPH_SHIFT + 3,
    SPH_SPLIT_POSITION,                  /* the position as two floats, for single precision */
    SPH_LENGTH = SPH_SPLIT_POSITION + 3, /* a fluid particle's h, if they differ, as it was last found */
    SPH_LENGTH_ANCHOR,                   /* the same when the particles were last sorted */
    SPH_LISTED_LENGTH,                   /* the h that its list allows for */
    SPH_FIELDS,                          /* the fields' components follow, in order */
};

/* Uniforms with a fixed meaning. */
enum {
    SPH_TIME,
    SPH_DT,
    SPH_DX,
    SPH_H,     /* if it differs among the particles, at least the largest; it is then one of the globals */
    SPH_UNTIL, /* infinite if the case has no end time */
    SPH_STEP,  /* the steps that are over */
    SPH_SEED,
    SPH_LOW,
    SPH_HIGH = SPH_LOW + 3,
    SPH_UNIFORMS = SPH_HIGH + 3, /* parameters and the compiler's own follow */
};

/* The neighbours of one cluster: fluid from `first`, walls from `wall`. */
typedef struct {
    const int *first, *wall, *end;
} SphList;

/* A run of clusters for one call of a pass. */
typedef struct {
    const double *uniform;
    double *const *array;
    const SphList *near, *near_site; /* by cluster */
    void *cache; /* the pair values of cluster c start at entry entry_at[c] - first_entry */
    const size_t *entry_at;
    size_t first_entry;
    int first, end;
    long singular; /* the pass adds the particles whose matrix had no inverse */
} SphWork;
typedef void SphPassFunction(SphWork *work);
struct SphPlainWork;
typedef void SphPlainFunction(struct SphPlainWork *work);

typedef enum { SPH_SUM, SPH_MEAN, SPH_MAX, SPH_MIN } SphReductionKind;
typedef struct {
    SphReductionKind kind;
    int array, uniform; /* reduces the array into the uniform */
    SphKind over;
} SphReduction;

typedef struct {
    int array;
    uint64_t off_if; /* bit k: it is not read if the model's switch k is 0 */
} SphRead;

/* How much a cluster of wall particles matters. It is wet if the fluid lists it. */
typedef enum { SPH_DRY, SPH_WET, SPH_IN_MOTION, SPH_WETNESSES } SphWetness;
typedef enum { SPH_FLUID_NEAR = 1, SPH_WALLS_NEAR = 2, SPH_FLUID_NEAR_SITE = 4 } SphWallLists;
/* The lists that one of a pass's loops reads, on wall clusters of this wetness or more. */
typedef struct {
    SphWetness from;
    unsigned lists;
    uint64_t off_if;
} SphWallLoop;

typedef enum { SPH_NO_CACHE, SPH_FILLS_CACHE, SPH_READS_CACHE } SphCacheUse;
typedef struct {
    SphPassFunction *run[SPH_KINDS]; /* NULL where a kind has no work */
    bool visits_neighbours;
    SphCacheUse cache;    /* by the fluid */
    const SphRead *reads; /* arrays that this pass is the first to read of its neighbours */
    int read_count;
    const SphReduction *reductions;
    int reduction_count;
    bool (*is_idle)(const double *uniform); /* zero parameters switch off all its sums; may be NULL */
    SphWetness walls_from;                  /* nothing reads what it would compute on drier walls */
    const SphWallLoop *wall_loops;
    int wall_loop_count;
} SphPass;

typedef struct {
    const char *name; /* NULL if the model has no such program */
    const SphPass *passes;
    int pass_count;
    int result_count, scratch_count;
    SphPassFunction *fill_cache; /* computes the cached pair values alone */
    int cached_values;           /* for each pair */
    bool uses_sites[SPH_KINDS];
    void (*finish)(const double *uniform, double *results); /* for a program whose results are global */
    int global_count;
    bool needs_no_fixed;     /* it runs while particles are packed, and reads nothing that is set aside */
    SphPlainFunction *plain; /* in a reference, all of the program; it then has no passes */
} SphProgram;

/* A tensor of rank 0 to 4, stored with its last index fastest. */
typedef struct {
    int rank, extent[4], size;
} SphShape;

typedef struct {
    const char *name, *unit; /* the unit may be "" */
    SphShape shape;
    int uniform;
} SphParameter;

typedef struct {
    const char *name, *unit;
    SphShape shape;
    int array;
    bool has_rate;
} SphField;

/* A named value that a program computes. */
typedef struct {
    const char *name, *unit;
    SphShape shape;
    SphProgram program;
    bool by_default; /* of an output: it is written unasked */
} SphQuantity;

/* A start value, of a field or of a definition that a field starts from. They are made in order. */
typedef struct {
    const char *name;
    SphShape shape;
    int array;
    SphProgram program; /* used if the particle file has no such column; with none the value is 0 */
    const char
        *wanted_by; /* if set, a 0 for want of a value deserves a warning unless the file has this field */
} SphStart;

/* The global results of an error's program. */
enum {
    SPH_ERROR_L1,
    SPH_ERROR_L2,
    SPH_ERROR_MAX,
    SPH_ERROR_L1_MAGNITUDE,
    SPH_ERROR_L1_RELATIVE,
    SPH_ERROR_NORMS
};

typedef enum { SPH_EULER, SPH_RK2, SPH_RK3, SPH_RK4, SPH_VERLET, SPH_PEC } SphIntegrator;

typedef enum {
    SPH_ADVANCE,   /* integrates the rates of its targets from the start of the step to the end */
    SPH_ASSIGN,    /* gives its targets their new values */
    SPH_SET_ASIDE, /* computes them, and leaves the targets as they are until */
    SPH_ADOPT,
    SPH_SOLVE_EACH,   /* by Newton's method, on each particle; the amount is the tolerance */
    SPH_SOLVE_LINEAR, /* by a Krylov method; likewise */
    SPH_SHIFT_BY,
    SPH_SHIFT_ITERATIVE,
    SPH_REMESH,
    SPH_REQUIRE,     /* stops the run if its test fails */
    SPH_REPEAT,      /* runs its body `amount` times, or once; or until its test, if it has one, holds */
    SPH_EXCHANGE,    /* lets particles in and out at the open boundaries, if its test says that it is time */
    SPH_REFINE,      /* splits and merges the particles that its program names */
    SPH_HALVE,       /* along each axis, those of the kind in `scratch` that its program marks */
    SPH_MOVE_SOLIDS, /* through the step, under the loads that the fluid has put on them in it */
    SPH_END_TIME,    /* brings the clock and the walls to the end of the step, and counts it */
} SphOperation;

/* Where an instruction holds each of its programs. */
enum {
    SPH_VALUES = 0, /* for the targets; or a displacement; or 1 + the id of a particle that fails a test */
    SPH_DRIFT = 1,  /* of SPH_ADVANCE: the rate of the position alone, for verlet */
    SPH_FOLLOW = 1, /* of a shift: all fields after a move by SPH_SHIFT */
    SPH_VOLUME =
        2, /* that is held through the sweeps, whose value is a push and the largest h^dim*sum_j(W_ij) */
    /* The value of SPH_SOLVE_EACH is Newton's step, the residual and its scale, and that of SPH_SOLVE_LINEAR
       the residual. Its scratch arrays are a direction, then what these two leave: */
    SPH_PREPARE = 1, /* the diagonal, then what the product needs of the fluid */
    SPH_PREPARE_WALLS = 2,
    SPH_PRODUCT = 3, /* of the matrix and the direction */
    /* Of SPH_EXCHANGE: */
    SPH_ZONES = 1,     /* a fluid particle's group, or -1 if it leaves; then its site */
    SPH_INFLOW = 2,    /* a source's inward speed */
    SPH_NEWCOMERS = 3, /* whether a source is wet; then the fields of a particle that it makes */
    SPH_PROGRAMS = 4
};

typedef struct {
    const int *at;
    int count;
} SphPlaces;

typedef struct {
    const struct SphInstruction *at;
    int count;
} SphSequence;

/* As `starts_before`: it runs once all start values are made, which are then made again. */
enum { SPH_BETWEEN_STARTS = -1 };

typedef struct SphInstruction {
    SphOperation operation;
    const char *place, *subject; /* for messages: "file:line", and a name or the user's words */
    int every;                   /* the uniform that holds N, if it runs in every Nth step alone; or 0 */
    int amount;                  /* a uniform, or 0 */
    SphPlaces arrays, uniforms;  /* the targets of the results, and of the global results */
    const SphProgram *program[SPH_PROGRAMS];
    SphIntegrator integrator;
    bool is_length;               /* the unknown is h */
    int scratch, scratch_uniform; /* the first of its own; `pec` keeps its rates there */
    int starts_before;            /* at the start: how many start values are made before it */
    SphSequence body;             /* what it repeats, or else what follows each change that it makes */
} SphInstruction;

/* The uniforms that place a file, in the order in which they apply. Angles are in radians: about x, then y,
 * then z. */
enum {
    SPH_PLACING_SCALE,
    SPH_PLACING_ROTATE,
    SPH_PLACING_AT = SPH_PLACING_ROTATE + 3,
    SPH_PLACING_SIZE = SPH_PLACING_AT + 3
};

/* Negative inside a region and positive outside. It is smooth near the surface, but not a distance. */
typedef double SphLevelFunction(const double *uniform, const double *point);

typedef struct {
    const char *name;
    SphLevelFunction *level; /* or NULL, with a path */
    const char *path;        /* of an STL or particle file */
    bool hollow;             /* the solid is outside the STL surface */
    bool moves;
    int placing;  /* the first of its uniforms, or 0 if the file stands as it is */
    int measures; /* of a body: the first of the globals that set-up gives its volume, centroid, and mean of
                     outer(r - centroid, r - centroid); else 0 */
    bool deforms; /* it is a solid: it has measures too, and particles throughout */
} SphWall;

/* A solid in a fluid. It is a wall here, and all that there is in a model of its own. */
typedef struct {
    const struct SphModel *model;
    int wall;
    SphPlaces arrays;     /* that keep its state's components, then its outputs', between steps */
    SphPlaces uniforms;   /* that keep its count of steps, then its globals */
    SphPlaces parameters; /* in pairs: a uniform that may be given here, and the same there */
} SphSolid;

/* An inlet or an outlet. Beyond its face lies a buffer of fluid whose values are given. At the far side of
 * that stands a layer of sources, which make new particles as the buffer moves in. */
typedef struct {
    const char *name;
    SphLevelFunction *level, *face; /* of the region, and of the one side of it that meets the flow */
    int buffer, sources;            /* groups */
} SphOpening;

/* What a source keeps in the arrays that it has no other use for. */
enum {
    SPH_INWARD = SPH_SITE, /* the vector to the face */
    SPH_TRAVEL = SPH_REST, /* of the buffer, since it last made a particle */
    SPH_NEXT_ID = SPH_SITE_REST
};

typedef struct {
    SphQuantity quantity; /* its program runs on the probe particles */
    int from, to, points; /* uniforms: two vectors and a count */
} SphProbe;

typedef struct {
    const char *path, *text;
    bool shipped; /* with sphc, so it may be mended between two releases */
} SphSource;

typedef enum { SPH_LATTICE, SPH_PACKED, SPH_FROM_FILE } SphPlacement;

typedef void SphTask(void *argument, int thread, int threads);

/* What depends on the instruction set and the OpenMP library is compiled with the model. */
typedef struct {
    const char *instruction_set;
    int lanes;      /* particles in a cluster */
    int pair_bytes; /* of one number in a pair loop: 8 or 4 */
    int (*default_threads)(void);
    void (*parallel)(int threads, SphTask *task, void *argument);
    /* Appends each slot that is within reach of a lane of `centre`, and returns the new end. `runs` holds the
     * first and the end of each run of slots. */
    int *(*filter)(const double *const *centre, const double *const *point, const int *runs, int run_count,
                   double reach_squared, int *found);
    /* The same if a pair's reach is `scale` times the longer of its two lengths, plus `skin`. The lengths
     * follow the coordinates in `centre` and `point`. */
    int *(*filter_by_length)(const double *const *centre, const double *const *point, const int *runs,
                             int run_count, double scale, double skin, int *found);
    /* out = a*x + b*y, and whether all of it is finite. The count is a multiple of the lanes. */
    bool (*combine)(double *out, double a, const double *x, double b, const double *y, int count);
    /* The largest squared distance between two sets of points. */
    double (*farthest)(const double *const *a, const double *const *b, int first, int end);
    /* The same, once `drift` is added to the second set. */
    double (*farthest_from)(const double *const *a, const double *const *b, const double *drift, int first,
                            int end);
    /* The least and the largest of 0 and each a - b. */
    void (*span)(const double *a, const double *b, int count, double *low, double *high);
    double (*extreme)(const double *values, int count, bool largest);
} SphNative;

typedef struct SphModel {
    const char *scheme_name, *case_name;
    const char *fingerprint; /* of the scheme's statements, whatever their comments and layout */
    int dim;
    const SphNative *native;
    bool is_reference; /* its programs are plain scalar C: see reference.h */

    int uniform_count;
    /* Computes each uniform of the set-up that is not `given`. */
    void (*configure)(double *uniform, const bool *given);
    const SphParameter *parameters; /* a scheme's and a case's may share a name */
    int parameter_count;
    const int *switches; /* the uniforms whose zero can switch a term off */

    const SphParameter *globals; /* state that all particles share, and the rates that are kept of it */
    int global_count;
    const SphField *fields;
    int field_count;
    const SphField *kept_rates; /* state that `pec` carries from step to step, named such as "rate of u" */
    int kept_rate_count;
    int component_count; /* of both */
    int first_start, first_fixed, first_result, first_scratch, array_count;

    double support; /* in units of h */
    double (*kernel)(const double *uniform, const double *distance);

    bool periodic[3];
    SphPlacement placement;
    const char *particle_path;     /* a particle file, or an STL surface to fill */
    int particle_placing;          /* as a wall's */
    SphLevelFunction *fluid_level; /* NULL for the whole box */
    const char *const *materials;  /* the named fluids; if several, the field `material` numbers them */
    int material_count;
    const SphWall *walls;
    int wall_count;
    const char *wall_treatment; /* its name or path; NULL with no walls */
    SphPlaces free_surface;     /* the uniforms that set-up makes 1 if it finds one */
    const SphOpening *openings;
    int opening_count;
    int spacing; /* the array of each particle's dx, and after it the one that is wanted; 0 without `refine`
                  */
    int buffer_depth; /* a uniform */
    const SphSolid *solids;
    const SphField *solid_fields; /* what their particles keep; it is saved with the kept rates */
    int solid_count, solid_field_count;
    int solid_velocity,
        solid_time;         /* the array of their mean velocity in the last step; the uniform of its end */
    SphProgram loads;       /* the fluid's force on each wall particle */
    int displacement, load; /* arrays, if the particles are themselves a solid's; otherwise 0 */
    const SphSet *sets;
    int set_count, first_group;
    const SphProbe *probes;
    int probe_count;

    bool moves;          /* a rate or an assignment moves the fluid */
    bool anything_moves; /* that, a shift, remeshing, or a wall's motion */
    SphProgram fixed; /* what depends on positions alone, if they never change; results go to first_fixed */
    const SphProgram *busiest; /* whose pair values are worth keeping then; may be NULL */
    SphProgram timestep;       /* one global result */
    SphProgram motion;         /* of the walls: position, then mirror point */
    SphProgram riding;         /* the position of the probes, if any is on a wall that moves */
    SphProgram
        lengths; /* each fluid particle's h, if they differ. A pair counts within the support of either. */
    int starts_before_lengths; /* the start values that they depend on come first */
    SphSequence step;
    SphSequence begin;      /* among and after the start values; the last come once dt is known */
    SphInstruction packing; /* an SPH_SHIFT_ITERATIVE with no fields to follow */
    const SphStart *starts;
    int start_count;

    const SphQuantity *outputs, *monitors, *errors; /* monitors and errors have global results */
    int output_count, monitor_count, error_count;
    const SphSource *sources; /* the scheme, the case, then the files that they extend or use */
    int source_count;
    const char *const *input_paths; /* of the data files that the sources name */
    int input_path_count;
} SphModel;

#endif
