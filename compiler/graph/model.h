/* A scheme and a case, lowered: the compiler's side of the descriptor in sphc/model.h. */
#ifndef SPHC_IR_MODEL_H
#define SPHC_IR_MODEL_H

#include "front/source.h"
#include "graph/kernel.h"
#include "sphc/model.h"

typedef struct {
    Node *node;
    const char *name;
} Result;
typedef LIST(Result) ResultList;
typedef LIST(const char *) TextList;

typedef struct {
    const char *name;   /* for people */
    TextList equations; /* the source that it serves */
    SphKind kind;       /* of the particles that it gives results for */
    ResultList results; /* for each particle, or else */
    ResultList globals;
    bool runs_each_step, needs_no_fixed;
    bool is_within_step; /* so it may read temporaries */
    OriginList origins;  /* of the sums that it was written with; a node may serve other programs too */
    const struct Schedule *schedule;
} Program;

/* A uniform that is computed at set-up. Each comes after those that it reads. */
typedef struct {
    int uniform;
    Node *value;
} Setting;

typedef struct {
    const char *name, *unit;
    SphShape shape;
    int place; /* the first array or uniform */
    Program *program;
    bool has_rate;         /* of a field */
    const char *wanted_by; /* of a start value */
    int from, to, points;  /* of a probe */
    bool by_default;       /* of an output */
} Quantity;
typedef LIST(Quantity) QuantityList;

typedef LIST(int) PlaceList;
typedef struct Instruction Instruction;
typedef LIST(Instruction) Sequence;

/* As SphInstruction. */
struct Instruction {
    SphOperation operation;
    const char *place, *subject;
    int every, amount;
    PlaceList arrays, uniforms;
    Program *program[SPH_PROGRAMS];
    SphIntegrator integrator;
    bool is_length;
    int scratch, scratch_uniform, starts_before;
    Sequence body;
};

typedef struct {
    const char *name, *path;
    Node *level;
    bool hollow, moves, deforms;
    int placing, measures;
} Wall;

typedef struct {
    const char *name;
    Node *level, *face;
    int buffer, sources;
} Opening;

typedef struct {
    const char *path, *column;
    LIST(double) numbers; /* of each row, the place and then the value */
} DataTable;

typedef struct {
    const Source *source;
    bool is_shipped;
} KeptSource;

/* As SphSolid. */
typedef struct {
    const struct Model *model; /* its nodes are gone with its graph */
    const char *descriptor;    /* its name in C */
    int wall;
    PlaceList arrays, uniforms, parameters;
} Solid;

typedef struct Model {
    const char *scheme_name, *case_name, *fingerprint;
    int dim;
    bool single_precision;
    Kernel kernel;

    LIST(Setting) settings;
    int uniform_count;
    NodeList switches; /* the uniform behind each bit of Node.zero_if */
    QuantityList parameters, globals, fields, kept_rates, starts, outputs, monitors, errors, probes;
    int component_count;
    int first_start, first_fixed, first_result, first_scratch, array_count;

    bool periodic[3];
    SphPlacement placement;
    const char *particle_path;
    int particle_placing;
    Node *fluid_level;
    LIST(Wall) walls;
    const char *wall_treatment;
    PlaceList free_surface;
    LIST(Opening) openings;
    int buffer_depth, spacing;
    LIST(Solid) solids;
    QuantityList solid_fields;
    int displacement, load, solid_velocity, solid_time;
    Program *loads;

    bool moves, anything_moves;
    Program *fixed, *timestep, *motion, *riding, *lengths;
    int starts_before_lengths;
    Program *rates; /* of the first `advance`, or NULL */
    Sequence step, begin;
    Instruction packing;
    LIST(Program *) programs; /* all of them */
    LIST(DataTable) tables;   /* of the solids too */
    LIST(KeptSource) sources;
    TextList input_paths, materials;
} Model;

Program *new_program(Model *model, const char *name);
/* The nodes of its results. */
NodeList program_roots(const Program *program);

#endif
