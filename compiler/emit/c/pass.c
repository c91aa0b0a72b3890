/* One pass as a function: a loop over clusters, with the pair loops inside. */
#include "emit/c/pass.h"

#include "emit/c/emit.h"

static const char *guard_prefix(PassWriter *writer, uint64_t switches) {
    return switches ? format("if (%s) ", guard_for(writer, switches).on) : "";
}

static void emit_stores(PassWriter *writer, const Work *work) {
    Function *function = &writer->function;
    for (int k = 0; k < work->stores.count; k++) {
        const Store *store = work->stores.at[k];
        const char *code = code_of(function, store->node);
        const char *name = store->name ? store->name : name_for(&function->file->naming, store->node);
        const char *array = output_pointer(function, store->array, name);
        line(&function->cluster, "%ssph_store%s(%s, c, %s);", guard_prefix(writer, store->off_if),
             store->is_split ? "_split" : "", array, code);
    }
}

static void emit_tally(PassWriter *writer) {
    Function *function = &writer->function;
    if (!function->tallies.count) return;
    line(&function->cluster, "vmask singular = {0};");
    for (int k = 0; k < function->tallies.count; k++) {
        Node *tally = function->tallies.at[k];
        line(&function->cluster, "%ssingular |= %s;", guard_prefix(writer, off_if(function->schedule, tally)),
             code_of(function, tally));
    }
    line(&function->cluster, "sph_count_singular(work, c, singular);");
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
    PassWriter writer = {.function = {.file = file, .schedule = schedule, .work = work}};
    NodeList roots = {0};
    for (int k = 0; k < work->stores.count; k++) PUSH(roots, work->stores.at[k]->node);
    for (int k = 0; k < work->loops.count; k++)
        for (int c = 0; work->loops.at[k].cache == SPH_FILLS_CACHE && c < schedule->cached.count; c++)
            PUSH(roots, schedule->cached.at[c]);
    count_uses(&writer.function, roots);
    for (int k = 0; k < work->loops.count; k++) emit_loop(&writer, &work->loops.at[k]);
    emit_stores(&writer, work);
    if (kind == SPH_FLUID) emit_tally(&writer);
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
