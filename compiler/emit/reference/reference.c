/* Each sweep of a plan as a function. The descriptor and the set-up are those of the fast path. */
#include "emit/reference/reference.h"

#include "emit/reference/scalar.h"

static const char *kinds_code(unsigned particles) {
    static const char *const names[SPH_KINDS] = {"SPH_ON_FLUID", "SPH_ON_WALL", "SPH_ON_PROBE"};
    const char *code = "";
    for (int kind = 0; kind < SPH_KINDS; kind++)
        if (particles >> kind & 1) code = format("%s%s%s", code, *code ? " | " : "", names[kind]);
    return code;
}

/* Leaves the loop over particles open. */
static void begin_particles(Text *text, const Scalars *scalars, unsigned particles) {
    append_text(text, &scalars->head);
    line(text, "for (int i = 0; i < work->count; i++) {");
    line(text, "if (!(work->kind[i] & (%s))) continue;", kinds_code(particles));
    append_text(text, &scalars->particle);
}

static int place_in(const Scalars *scalars, const Node *node) {
    return ((const Home *)map_get(&scalars->plan->homes, node))->place;
}

static TextList homes_of(Scalars *scalars, NodeList nodes) {
    TextList arrays = {0};
    for (int k = 0; k < nodes.count; k++)
        PUSH(arrays, scalar_array(scalars, place_in(scalars, nodes.at[k]), node_label(nodes.at[k])));
    return arrays;
}

static void write_stores(Text *text, Scalars *scalars, unsigned particles, NodeList nodes, TextList arrays) {
    const TextList codes = scalar_codes(scalars, nodes);
    begin_particles(text, scalars, particles);
    for (int k = 0; k < nodes.count; k++) line(text, "%s[i] = %s;", arrays.at[k], codes.at[k]);
    line(text, "}");
}

static void write_sums(Text *text, Scalars *scalars, const Sweep *sweep) {
    static const char *const neighbours[RANGE_COUNT] = {[RANGE_ALL] =
                                                            "SPH_AROUND_PARTICLE, SPH_ON_FLUID | SPH_ON_WALL",
                                                        [RANGE_FLUID] = "SPH_AROUND_PARTICLE, SPH_ON_FLUID",
                                                        [RANGE_WALL] = "SPH_AROUND_PARTICLE, SPH_ON_WALL",
                                                        [RANGE_MIRROR] = "SPH_AROUND_MIRROR, SPH_ON_FLUID",
                                                        [RANGE_LATTICE] = "SPH_AROUND_LATTICE, SPH_ON_FLUID"};
    NodeList summands = {0};
    for (int k = 0; k < sweep->nodes.count; k++) PUSH(summands, sweep->nodes.at[k]->arg[0]);
    const TextList totals = homes_of(scalars, sweep->nodes), terms = scalar_codes(scalars, summands);
    begin_particles(text, scalars, sweep->particles);
    for (int k = 0; k < totals.count; k++)
        line(text, "%s[i] = %s;", totals.at[k],
             takes_greatest(sweep->nodes.at[k]) ? "-(double)INFINITY" : "0");
    line(text, "const SphPairs pairs = work->pairs(work, i, %s);", neighbours[sweep->nodes.at[0]->index]);
    line(text, "for (const SphPair *pair = pairs.first; pair != pairs.end; pair++) {");
    line(text, "SPH_UNUSED const int j = pair->j;");
    append_text(text, &scalars->pair);
    for (int k = 0; k < totals.count; k++) {
        if (takes_greatest(sweep->nodes.at[k]))
            line(text, "%s[i] = sph_plain_max(%s[i], %s);", totals.at[k], totals.at[k], terms.at[k]);
        else
            line(text, "%s[i] += %s;", totals.at[k], terms.at[k]);
    }
    line(text, "}");
    line(text, "}");
}

static void write_reduction(Text *text, Scalars *scalars, const Node *node) {
    static const char *const starts[] = {
        [SPH_SUM] = "0", [SPH_MEAN] = "0", [SPH_MAX] = "-(double)INFINITY", [SPH_MIN] = "(double)INFINITY"};
    const char *term = scalar_codes(scalars, (NodeList){node->arg, 1}).at[0];
    const int kind = node->index % REDUCTION_KINDS;
    const bool is_mean = kind == SPH_MEAN;
    line(text, "double total = %s%s;", starts[kind], is_mean ? ", count = 0" : "");
    begin_particles(text, scalars, 1U << node->index / REDUCTION_KINDS);
    if (kind == SPH_SUM || is_mean)
        line(text, "total += %s;", term);
    else
        line(text, "total = sph_plain_%s(total, %s);", kind == SPH_MAX ? "max" : "min", term);
    if (is_mean) line(text, "count++;");
    line(text, "}");
    line(text, "work->uniform[%d] = total%s;", place_in(scalars, node), is_mean ? " / count" : "");
}

static void write_title(Text *text, const Sweep *sweep) {
    static const char *const reductions[] = {
        [SPH_SUM] = "sum_all", [SPH_MEAN] = "mean_all", [SPH_MAX] = "max_all", [SPH_MIN] = "min_all"};
    const Node *first = sweep->nodes.at[0];
    if (sweep->kind == SWEEP_REDUCTION)
        line(text, "/* %s */", reductions[first->index % REDUCTION_KINDS]);
    else if (sweep->kind == SWEEP_VALUES)
        line(text, "/* What later sums read of a particle. */");
    else if (first->origins.count)
        line(text, "/* %s: %s */", c_comment(first->origins.at[0]->label),
             c_comment(first->origins.at[0]->text));
}

static void write_sweep(Text *text, const Plan *plan, int number, const char *name) {
    const Sweep *sweep = &plan->sweeps.at[number];
    Scalars scalars = {.plan = plan, .sweep = number};
    write_title(text, sweep);
    line(text, "static void %s(SphPlainWork *work) {", name);
    if (sweep->kind == SWEEP_SUMS)
        write_sums(text, &scalars, sweep);
    else if (sweep->kind == SWEEP_REDUCTION)
        write_reduction(text, &scalars, sweep->nodes.at[0]);
    else
        write_stores(text, &scalars, sweep->particles, sweep->nodes, homes_of(&scalars, sweep->nodes));
    line(text, "}");
    blank_line(text);
}

static NodeList nodes_of(ResultList results) {
    NodeList nodes = {0};
    for (int k = 0; k < results.count; k++) PUSH(nodes, results.at[k].node);
    return nodes;
}

static void write_results(Text *text, const Model *model, const Program *program, const Plan *plan) {
    if (!program->results.count) return;
    Scalars scalars = {.plan = plan, .sweep = plan->sweeps.count};
    TextList arrays = {0};
    for (int k = 0; k < program->results.count; k++)
        PUSH(arrays, scalar_array(&scalars, model->first_result + k, program->results.at[k].name));
    write_stores(text, &scalars, 1U << program->kind, nodes_of(program->results), arrays);
}

static void write_globals(Text *text, const Program *program, const Plan *plan) {
    if (!program->globals.count) return;
    Scalars scalars = {.plan = plan, .sweep = plan->sweeps.count};
    const TextList codes = scalar_codes(&scalars, nodes_of(program->globals));
    line(text, "if (work->globals) {");
    append_text(text, &scalars.head);
    for (int k = 0; k < codes.count; k++)
        line(text, "work->globals[%d] = %s; /* %s */", k, codes.at[k],
             c_comment(program->globals.at[k].name));
    line(text, "}");
}

/* The uniforms end with room for the reductions of any one program. */
static Plan placed_plan(const Model *model, const Program *program) {
    return plan_program(model, program,
                        model->uniform_count - plan_program(model, program, 0).reduction_count);
}

static const char *write_program(Text *text, const Model *model, const Program *program,
                                 Identifiers *identifiers) {
    if (!program) return "{.name = NULL}";
    const Plan plan = placed_plan(model, program);
    const char *name = new_identifier(identifiers, program->name, "_plain");
    line(text, "/* ==== %s ====", c_comment(program->name));
    for (int k = 0; k < program->equations.count; k++)
        line(text, " *   %s", c_comment(program->equations.at[k]));
    line(text, " */");
    blank_line(text);
    for (int k = 0; k < plan.sweeps.count; k++) write_sweep(text, &plan, k, format("%s%d", name, k + 1));
    line(text, "static void %s(SPH_UNUSED SphPlainWork *work) {", name);
    for (int k = 0; k < plan.sweeps.count; k++) line(text, "%s%d(work);", name, k + 1);
    write_results(text, model, program, &plan);
    write_globals(text, program, &plan);
    line(text, "}");
    blank_line(text);
    return format("{.name = %s, .plain = %s, .result_count = %d, .scratch_count = %d, .global_count = %d, "
                  ".uses_sites = {%d, %d, 0}}",
                  c_string(program->name), name, program->results.count, plan.array_count,
                  program->globals.count, plan.uses_sites[SPH_FLUID], plan.uses_sites[SPH_WALL]);
}

void make_room_for_reference(Model *model) {
    int results = 0, arrays = 0, reductions = 0;
    for (int k = 0; k < model->programs.count; k++) {
        const Program *program = model->programs.at[k];
        const Plan plan = plan_program(model, program, 0);
        if (program->results.count > results) results = program->results.count;
        if (plan.array_count > arrays) arrays = plan.array_count;
        if (plan.reduction_count > reductions) reductions = plan.reduction_count;
    }
    model->first_result = model->first_fixed;
    model->first_scratch = model->first_result + results;
    model->array_count = model->first_scratch + arrays;
    model->uniform_count += reductions;
}

static void write_heading(Text *text, const Model *model, const char *command) {
    line(text, "/* Generated by: %s", c_comment(command ? command : "sphc"));
    line(text,
         " * The reference for scheme %s, case %s, in %d-D: one loop for each sum, as it was written. */",
         c_comment(model->scheme_name), c_comment(model->case_name), model->dim);
    line(text, "#define SPH_EMITTED_FOR %d", SPH_DESCRIPTOR_VERSION);
    line(text, "#define SPH_DIM %d", model->dim);
    line(text, "#include <sphc/generated.h>");
    line(text, "#include <sphc/reference.h>");
    blank_line(text);
}

const Printer reference_printer = {write_heading, write_program};
