/* One pass as a function: a loop over clusters, with the pair loops inside. */
#include "emit/c/pass.h"

#include "emit/c/emit.h"

static void emit_store(Function *function, const Store *store) {
    const char *code = code_of(function, store->node);
    const char *name = store->name ? store->name : name_for(&function->file->naming, store->node);
    const char *array = output_pointer(function, store->array, name);
    line(&function->cluster, "sph_store%s(%s, c, %s);", store->is_split ? "_split" : "", array, code);
}

/* Counts the matrices met since the last call. `known` is the switches that are on where it stands. */
static void emit_tallies(PassWriter *writer, uint64_t known) {
    Function *function = &writer->function;
    for (int k = 0; writer->counts_singular && k < function->tallies.count; k++) {
        Node *tally = function->tallies.at[k];
        const uint64_t switches = off_if(function->schedule, tally);
        const char *test = switches & ~known ? format("if (%s) ", guard_for(writer, switches).on) : "";
        line(&function->cluster, "%ssingular |= %s;", test, code_of(function, tally));
    }
    function->tallies.count = 0;
}

/* The values that the stores of one condition still need. */
static NodeList values_of(const Function *function, uint64_t switches) {
    NodeList roots = {0};
    for (int k = 0; k < function->work->stores.count; k++)
        if (function->work->stores.at[k]->off_if == switches) PUSH(roots, function->work->stores.at[k]->node);
    return operands_first(roots.at, roots.count, needs_no_operands, function);
}

static void emit_stores_of(PassWriter *writer, uint64_t switches) {
    Function *function = &writer->function;
    if (switches) line(&function->cluster, "if (%s) {", guard_for(writer, switches).on);
    for (int k = 0; k < function->work->stores.count; k++)
        if (function->work->stores.at[k]->off_if == switches)
            emit_store(function, function->work->stores.at[k]);
    emit_tallies(writer, switches);
    if (switches) line(&function->cluster, "}");
}

/* What only switched stores need is computed within their test, unless two tests share it. */
static void emit_stores(PassWriter *writer) {
    Function *function = &writer->function;
    Conditions conditions = {0};
    for (int k = 0; k < function->work->stores.count; k++)
        if (function->work->stores.at[k]->off_if)
            add_condition(&conditions, function->work->stores.at[k]->off_if);
    NodeMap users = {0};
    NodeList shared = {0};
    bool has_tally = function->tallies.count > 0;
    for (int c = -1; c < conditions.count; c++) {
        const NodeList values = values_of(function, c < 0 ? 0 : conditions.at[c]);
        for (int k = 0; k < values.count; k++) {
            has_tally |= values.at[k]->op == OP_TALLY;
            if (c >= 0 && ++*map_counter(&users, values.at[k]) == 2) PUSH(shared, values.at[k]);
        }
    }
    writer->counts_singular &= has_tally;
    if (writer->counts_singular) line(&function->cluster, "vmask singular = {0};");
    for (int k = 0; k < shared.count; k++) code_of(function, shared.at[k]);
    emit_stores_of(writer, 0);
    for (int c = 0; c < conditions.count; c++) emit_stores_of(writer, conditions.at[c]);
    if (writer->counts_singular) line(&function->cluster, "sph_count_singular(work, c, singular);");
}

static void emit_pointers(Text *text, const Model *model, const char *title, const char *type,
                          const Pointer *pointers) {
    if (!pointers) return;
    line(text, "/* %s */", title);
    for (int k = 0; k < model->array_count; k++)
        if (pointers[k].name)
            line(text, "%s *const %s = work->array[%s];", type, pointers[k].name, pointers[k].constant);
}

static void emit_frame(Text *text, const Function *function, const char *name) {
    const Work *work = function->work;
    bool has_cache = false, has_list[2] = {false, false};
    for (int k = 0; k < work->loops.count; k++) {
        has_cache |= work->loops.at[k].cache != SPH_NO_CACHE;
        has_list[work->loops.at[k].range >= RANGE_MIRROR] = true;
    }
    line(text, "static void %s(SphWork *work) {", name);
    emit_pointers(text, function->file->model, "Inputs", "const double", function->inputs);
    emit_pointers(text, function->file->model, "Outputs", "double", function->outputs);
    if (function->constants.lines.count) line(text, "/* Constants */");
    if (function->reads_uniforms) line(text, "const double *const uniform = work->uniform;");
    append_text(text, &function->constants);
    blank_line(text);

    line(text, "for (int c = work->first, end = work->end; c < end; c++) {");
    if (has_list[0]) line(text, "const SphList near = work->near[c];");
    if (has_list[1]) line(text, "const SphList near_site = work->near_site[c];");
    if (has_cache)
        line(text, "%s(*const cache)[%d] = sph_cache_of(work, c, sizeof *cache);", pair_type(function),
             function->schedule->cached.count);
    append_text(text, &function->cluster);
    line(text, "}");
    line(text, "}");
    blank_line(text);
}

void emit_work(Text *text, CFile *file, const Schedule *schedule, const Work *work, SphKind kind,
               const char *name) {
    PassWriter writer = {.function = {.file = file, .schedule = schedule, .work = work},
                         .counts_singular = kind == SPH_FLUID};
    NodeList roots = {0};
    for (int k = 0; k < work->stores.count; k++) PUSH(roots, work->stores.at[k]->node);
    for (int k = 0; k < work->loops.count; k++)
        for (int c = 0; work->loops.at[k].cache == SPH_FILLS_CACHE && c < schedule->cached.count; c++)
            PUSH(roots, schedule->cached.at[c]);
    count_uses(&writer.function, roots);
    for (int k = 0; k < work->loops.count; k++) emit_loop(&writer, &work->loops.at[k]);
    emit_stores(&writer);
    emit_frame(text, &writer.function, name);
}

void emit_cache_fill(Text *text, CFile *file, const Schedule *schedule, const char *name) {
    Work work = {0};
    PUSH(work.loops, ((Loop){.range = schedule->cached_range, .cache = SPH_FILLS_CACHE}));
    emit_work(text, file, schedule, &work, SPH_FLUID, name);
}

bool emit_idle_test(Text *text, CFile *file, const Schedule *schedule, const Pass *pass, const char *name) {
    const char *any_on = "";
    for (int kind = 0; kind < SPH_KINDS; kind++)
        for (int k = 0; k < pass->work[kind].loops.count; k++) {
            const Conditions conditions = loop_conditions(schedule, &pass->work[kind].loops.at[k]);
            if (always_holds(conditions)) return false;
            for (int c = 0; c < conditions.count; c++)
                any_on = format("%s%s(%s)", any_on, *any_on ? " || " : "",
                                switch_test(&(Function){.file = file}, conditions.at[c]));
        }
    if (!*any_on) return false;
    line(text, "static bool %s(const double *uniform) {", name);
    line(text, "return !(%s);", any_on);
    line(text, "}");
    blank_line(text);
    return true;
}
