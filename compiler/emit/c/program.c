/* A program's functions, and the tables that describe them to the runtime. */
#include <inttypes.h>

#include "emit/c/emit.h"

typedef struct {
    Text *text;
    CFile *file;
    const Program *program;
    const char *stem;
} ProgramWriter;

static void emit_heading(const ProgramWriter *writer, int pass, SphKind kind) {
    const Schedule *schedule = writer->program->schedule;
    const Work *work = &schedule->passes[pass].work[kind];
    const OriginList origins = work_origins(writer->program, work);
    const char *title = format("%s, %s%s", c_comment(writer->program->name), pass_title(schedule, pass),
                               kind == SPH_FLUID ? "" : format(", on %s particles", kind_names[kind]));
    if (!origins.count) {
        line(writer->text, "/* %s */", title);
        return;
    }
    line(writer->text, "/* %s: %d operations a pair.", title, work_operations(schedule, work));
    for (int k = 0; k < origins.count; k++)
        line(writer->text, " *   %s: %s", c_comment(origins.at[k]->label), c_comment(origins.at[k]->text));
    line(writer->text, " */");
}

static const char *emit_reads(const ProgramWriter *writer, const Pass *pass, int number) {
    if (!pass->reads.count) return "";
    line(writer->text, "static const SphRead %s%d_reads[] = {", writer->stem, number);
    for (int k = 0; k < pass->reads.count; k++)
        line(writer->text, "{%s, %#" PRIx64 "},",
             array_constant(writer->file, pass->reads.at[k].array, "read"), pass->reads.at[k].off_if);
    line(writer->text, "};");
    return format(", .reads = %s%d_reads, .read_count = %d", writer->stem, number, pass->reads.count);
}

static const char *emit_reductions(const ProgramWriter *writer, const Pass *pass, int number) {
    static const char *const kinds[] = {"SPH_SUM", "SPH_MEAN", "SPH_MAX", "SPH_MIN"};
    if (!pass->reductions.count) return "";
    line(writer->text, "static const SphReduction %s%d_reductions[] = {", writer->stem, number);
    for (int k = 0; k < pass->reductions.count; k++) {
        const SphReduction reduction = pass->reductions.at[k];
        line(writer->text, "{%s, %s, %s, %s},", kinds[reduction.kind],
             array_constant(writer->file, reduction.array, "reduced"),
             uniform_constant(writer->file, reduction.uniform, "reduction"),
             reduction.over == SPH_WALL ? "SPH_WALL" : "SPH_FLUID");
    }
    line(writer->text, "};");
    return format(", .reductions = %s%d_reductions, .reduction_count = %d", writer->stem, number,
                  pass->reductions.count);
}

static const char *emit_wall_loops(const ProgramWriter *writer, const Work *work, int number) {
    static const char *const wetnesses[SPH_WETNESSES] = {"SPH_DRY", "SPH_WET", "SPH_IN_MOTION"};
    static const char *const lists[RANGE_COUNT] = {[RANGE_ALL] = "SPH_FLUID_NEAR | SPH_WALLS_NEAR",
                                                   [RANGE_FLUID] = "SPH_FLUID_NEAR",
                                                   [RANGE_WALL] = "SPH_WALLS_NEAR",
                                                   [RANGE_MIRROR] = "SPH_FLUID_NEAR_SITE",
                                                   [RANGE_LATTICE] = "SPH_FLUID_NEAR_SITE"};
    const char *from = work->stores.count ? format(", .walls_from = %s", wetnesses[work->walls_from]) : "";
    if (!work->loops.count) return from;
    int count = 0;
    line(writer->text, "static const SphWallLoop %s%d_wall_loops[] = {", writer->stem, number);
    for (const Loop *loop = work->loops.at; loop < work->loops.at + work->loops.count; loop++) {
        const Conditions conditions = loop_conditions(writer->program->schedule, loop);
        for (int k = 0; k < conditions.count; k++, count++)
            line(writer->text, "{%s, %s, %#" PRIx64 "},", wetnesses[loop->walls_from], lists[loop->range],
                 conditions.at[k]);
    }
    line(writer->text, "};");
    return format("%s, .wall_loops = %s%d_wall_loops, .wall_loop_count = %d", from, writer->stem, number,
                  count);
}

/* Gives the pass's entry in the table. */
static const char *emit_pass(const ProgramWriter *writer, int number) {
    static const char *const cache_uses[] = {"", ", .cache = SPH_FILLS_CACHE", ", .cache = SPH_READS_CACHE"};
    const Schedule *schedule = writer->program->schedule;
    const Pass *pass = &schedule->passes[number];
    const char *run[SPH_KINDS], *idle = format("%s%d_is_idle", writer->stem, number);
    for (SphKind kind = SPH_FLUID; kind < SPH_KINDS; kind++) {
        run[kind] = "NULL";
        if (!pass->work[kind].stores.count) continue;
        run[kind] = format("%s%d_%s", writer->stem, number, kind_names[kind]);
        emit_heading(writer, number, kind);
        emit_work(writer->text, writer->file, schedule, &pass->work[kind], kind, run[kind]);
    }
    const bool can_idle = emit_idle_test(writer->text, writer->file, schedule, pass, idle);
    const char *reads = emit_reads(writer, pass, number), *reductions = emit_reductions(writer, pass, number);
    const char *walls = emit_wall_loops(writer, &pass->work[SPH_WALL], number);
    if (*reads || *reductions) blank_line(writer->text);
    return format("{.run = {%s, %s, %s}%s%s%s%s%s%s},", run[0], run[1], run[2],
                  pass_has_loops(pass) ? ", .visits_neighbours = true" : "", cache_uses[pass->cache], reads,
                  reductions, can_idle ? format(", .is_idle = %s", idle) : "", walls);
}

static const char *emit_passes(const ProgramWriter *writer) {
    const Schedule *schedule = writer->program->schedule;
    TextList entries = {0};
    for (int k = 0; k < schedule->pass_count; k++) {
        if (pass_is_empty(&schedule->passes[k])) continue;
        const char *entry = emit_pass(writer, k);
        PUSH(entries, entry);
    }
    if (!entries.count) return "";
    line(writer->text, "static const SphPass %ses[] = {", writer->stem);
    for (int k = 0; k < entries.count; k++) line(writer->text, "%s", entries.at[k]);
    line(writer->text, "};");
    blank_line(writer->text);
    return format(", .passes = %ses, .pass_count = %d, .result_count = %d, .scratch_count = %d", writer->stem,
                  entries.count, writer->program->results.count, schedule->scratch_count);
}

static const char *emit_fill(const ProgramWriter *writer) {
    const Schedule *schedule = writer->program->schedule;
    if (!schedule->cached.count) return "";
    line(writer->text, "/* The pair values that the passes share, for clusters whose cache was not kept. */");
    emit_cache_fill(writer->text, writer->file, schedule, format("%s_fill", writer->stem));
    return format(", .fill_cache = %s_fill, .cached_values = %d", writer->stem, schedule->cached.count);
}

static const char *emit_finish(const ProgramWriter *writer) {
    const Program *program = writer->program;
    if (!program->globals.count) return "";
    emit_global_results(writer->text, writer->file, program, format("%s_finish", writer->stem));
    return format(", .finish = %s_finish, .global_count = %d", writer->stem, program->globals.count);
}

static const char *site_use(const Schedule *schedule) {
    bool uses[SPH_KINDS] = {false};
    for (int p = 0; p < schedule->pass_count; p++)
        for (int kind = 0; kind < SPH_KINDS; kind++)
            for (int k = 0; k < schedule->passes[p].work[kind].loops.count; k++)
                uses[kind] |= schedule->passes[p].work[kind].loops.at[k].range >= RANGE_MIRROR;
    return uses[SPH_FLUID] || uses[SPH_WALL]
               ? format(", .uses_sites = {%d, %d, 0}", uses[SPH_FLUID], uses[SPH_WALL])
               : "";
}

const char *emit_program(Text *text, CFile *file, const Program *program) {
    if (!program) return "{.name = NULL}";
    Text code = {0};
    const ProgramWriter writer = {&code, file, program,
                                  new_identifier(&file->identifiers, program->name, "_pass")};
    file->program = program->name;
    file->own = (Enumeration){0};
    line(text, "/* ==== %s ====", c_comment(program->name));
    for (int k = 0; k < program->equations.count; k++)
        line(text, " *   %s", c_comment(program->equations.at[k]));
    line(text, " */");
    blank_line(text);
    const char *passes = emit_passes(&writer), *fill = emit_fill(&writer), *finish = emit_finish(&writer);
    emit_enumeration(text, "Its results, and what its passes leave for each other", &file->own);
    append_text(text, &code);
    return format("{.name = %s%s%s%s%s%s}", c_string(program->name), passes, fill, finish,
                  site_use(program->schedule), program->needs_no_fixed ? ", .needs_no_fixed = true" : "");
}
