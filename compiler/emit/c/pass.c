/* One pass as a function: a loop over clusters, with the pair loops inside. */
#include <string.h>

#include "emit/c/emit.h"

typedef struct {
    uint64_t switches;
    const char *variable;
} Guard;

typedef struct {
    Function function;
    LIST(Guard) guards;
} PassWriter;

static const char *switch_test(const Model *model, uint64_t switches, const char **name) {
    const char *test = "";
    for (int k = model->switches.count - 1; k >= 0; k--) {
        if (!(switches >> k & 1)) continue;
        test = format("uniform[%d] != 0%s%s", model->switches.at[k]->index, *test ? " && " : "", test);
        *name = *name ? format("%s_%s", model->switches.at[k]->name, *name) : model->switches.at[k]->name;
    }
    return test;
}

static const char *guard_for(PassWriter *writer, uint64_t switches) {
    for (int k = 0; k < writer->guards.count; k++)
        if (writer->guards.at[k].switches == switches) return writer->guards.at[k].variable;
    const char *name = NULL, *test = switch_test(writer->function.model, switches, &name);
    const char *variable = new_identifier(&writer->function.identifiers, name, "_on");
    line(&writer->function.head, "const bool %s = %s;", variable, test);
    PUSH(writer->guards, ((Guard){switches, variable}));
    return variable;
}

typedef LIST(uint64_t) SwitchSets;

/* The different conditions on which the loop's sums are needed; 0, for always, comes first. */
static SwitchSets groups_of(const Schedule *schedule, const Loop *loop) {
    SwitchSets groups = {0};
    bool always = loop->cache == SPH_FILLS_CACHE && !loop->fills_only_when_on;
    for (int k = 0; k < loop->sums.count; k++) always |= !off_if(schedule, loop->sums.at[k]);
    if (always) PUSH(groups, 0);
    for (int k = 0; k < loop->sums.count; k++) {
        const uint64_t switches = off_if(schedule, loop->sums.at[k]);
        bool is_new = true;
        for (int g = 0; g < groups.count; g++) is_new &= groups.at[g] != switches;
        if (is_new) PUSH(groups, switches);
    }
    return groups;
}

/* What two groups need must be computed outside either's block. */
static void emit_shared(Function *function, const Loop *loop) {
    enum { SHARED = -1 };
    NodeMap group = {0};
    const NodeList nodes = loop_nodes(function->schedule, loop);
    const SwitchSets groups = groups_of(function->schedule, loop);
    for (int k = 0; k < loop->sums.count; k++) {
        int own = 1, *known = map_counter(&group, loop->sums.at[k]->arg[0]);
        while (groups.at[own - 1] != off_if(function->schedule, loop->sums.at[k])) own++;
        *known = *known && *known != own ? SHARED : own;
    }
    for (int k = nodes.count - 1; k >= 0; k--)
        for (int a = 0, own = *map_counter(&group, nodes.at[k]); own && a < nodes.at[k]->arity; a++) {
            if (needs_no_operands(nodes.at[k], function)) break;
            int *known = map_counter(&group, nodes.at[k]->arg[a]);
            *known = *known && *known != own ? SHARED : own;
        }
    for (int k = 0; k < nodes.count; k++)
        if (is_pair(nodes.at[k]) && *map_counter(&group, nodes.at[k]) == SHARED)
            code_of(function, nodes.at[k]);
}

static void emit_accumulation(Function *function, const Node *sum, const char *total) {
    Node *term = sum->arg[0];
    if (takes_greatest(sum)) {
        const char *code = code_of(function, term);
        line(&function->pair, "%s = %smax(%s, %s);", total, pair_prefix(function), total, code);
        return;
    }
    if (term->op != OP_MULTIPLY || !is_pair(term) || is_radial(term)) {
        const char *code = code_of(function, term);
        line(&function->pair, "%s += %s;", total, code);
        return;
    }
    const char *left = code_of(function, term->arg[0]), *right = code_of(function, term->arg[1]);
    line(&function->pair, "%s = %sfma(%s, %s, %s);", total, pair_prefix(function), left, right, total);
}

static void emit_pair_body(PassWriter *writer, const Loop *loop, SwitchSets groups, bool has_branches,
                           const char *const *totals) {
    Function *function = &writer->function;
    const Schedule *schedule = function->schedule;
    for (int k = 0; loop->cache == SPH_FILLS_CACHE && k < schedule->cached.count; k++) {
        const char *code = code_of(function, schedule->cached.at[k]);
        line(&function->pair, "kept[%d] = %s;", k, code);
    }
    if (has_branches) emit_shared(function, loop);
    for (int g = 0; g < groups.count; g++) {
        const bool is_guarded = groups.at[g] && has_branches;
        if (is_guarded) line(&function->pair, "if (%s) {", guard_for(writer, groups.at[g]));
        for (int k = 0; k < loop->sums.count; k++)
            if (off_if(schedule, loop->sums.at[k]) == groups.at[g])
                emit_accumulation(function, loop->sums.at[k], totals[k]);
        if (is_guarded) line(&function->pair, "}");
    }
}

static bool mentions(const Text *text, const char *words) {
    for (int k = 0; k < text->lines.count; k++)
        if (strstr(text->lines.at[k], words)) return true;
    return false;
}

static void emit_inner(Text *text, const char *header, const char *entry, const Text *body) {
    line(text, "%s {", header);
    if (mentions(body, "[j]") || mentions(body, ", j)")) line(text, "const int j = %s;", entry);
    append_text(text, body);
    line(text, "}");
}

/* From a pair's positions to its kernel is too long a chain for the processor to overlap with the next
 * pair's. So the roots of a batch of pairs get a loop of their own. */
typedef struct {
    TextList arrays;
    Text body;
} Roots;

static Roots stage_roots(Function *function, const Loop *loop) {
    const NodeList nodes = loop_roots(function->schedule, loop);
    Roots roots = {0};
    for (int k = 0; k < nodes.count; k++) {
        PUSH(roots.arrays, new_identifier(&function->identifiers,
                                          nodes.at[k]->name ? nodes.at[k]->name : "root", "_batch"));
        const char *code = code_of(function, nodes.at[k]);
        line(&function->pair, "%s[k] = %s;", roots.arrays.at[k], code);
    }
    roots.body = function->pair;
    function->pair = (Text){0};
    function->pair_codes = (NodeMap){0};
    for (int k = 0; k < nodes.count; k++)
        define_code(function, nodes.at[k], format("%s[k]", roots.arrays.at[k]));
    return roots;
}

static void emit_walk(Function *function, const Loop *loop, const Roots *roots) {
    static const char *const bounds[RANGE_COUNT][2] = {
        [RANGE_ALL] = {"near.first", "near.end"},
        [RANGE_FLUID] = {"near.first", "near.wall"},
        [RANGE_WALL] = {"near.wall", "near.end"},
        [RANGE_MIRROR] = {"near_site.first", "near_site.wall"},
        [RANGE_LATTICE] = {"near_site.first", "near_site.wall"},
    };
    const char *first = bounds[loop->range][0], *end = bounds[loop->range][1];
    const int stride = function->schedule->cached.count;
    const char *onward = loop->cache != SPH_NO_CACHE ? format(", kept += %d", stride) : "";
    Text *text = &function->walks;
    if (*onward)
        line(text, "kept = cache%s;",
             loop->range == RANGE_WALL ? format(" + %d * (near.wall - near.first)", stride) : "");
    if (!roots->arrays.count) {
        emit_inner(text, format("for (const int *at = %s; at < %s; at++%s)", first, end, onward), "*at",
                   &function->pair);
        return;
    }
    line(text, "for (const int *at = %s, *next; at < %s; at = next) {", first, end);
    line(text, "next = sph_batch_end(at, %s);", end);
    for (int k = 0; k < roots->arrays.count; k++)
        line(text, "%s %s[SPH_BATCH];", pair_type(function), roots->arrays.at[k]);
    emit_inner(text, "for (long k = 0; k < next - at; k++)", "at[k]", &roots->body);
    emit_inner(text, format("for (long k = 0; k < next - at; k++%s)", onward), "at[k]", &function->pair);
    line(text, "}");
}

static void emit_variant(PassWriter *writer, const Loop *loop, SwitchSets groups, bool has_branches,
                         const char *const *totals) {
    Function *function = &writer->function;
    function->pair = (Text){0};
    function->pair_codes = (NodeMap){0};
    Loop active = {loop->range, .cache = loop->cache};
    for (int k = 0; k < loop->sums.count; k++)
        for (int g = 0; g < groups.count; g++)
            if (off_if(function->schedule, loop->sums.at[k]) == groups.at[g])
                PUSH(active.sums, loop->sums.at[k]);
    const Roots roots = stage_roots(function, &active);
    emit_pair_body(writer, loop, groups, has_branches, totals);
    emit_walk(function, loop, &roots);
}

/* A branch within a pair loop upsets the C compiler's use of registers, so each combination of a few
 * switched groups gets a loop of its own. */
static void emit_variants(PassWriter *writer, const Loop *loop, const char *const *totals) {
    enum { MOST_SWITCHED = 2 };
    Text *text = &writer->function.walks;
    const SwitchSets groups = groups_of(writer->function.schedule, loop);
    const int always = groups.count && !groups.at[0], switched = groups.count - always;
    if (switched == 0 || switched > MOST_SWITCHED) {
        const char *any_on = "";
        for (int g = 0; !always && g < groups.count; g++)
            any_on = format("%s%s%s", any_on, g ? " || " : "", guard_for(writer, groups.at[g]));
        if (!always) line(text, "if (%s) {", any_on);
        emit_variant(writer, loop, groups, switched > 0, totals);
        if (!always) line(text, "}");
        return;
    }
    for (int every = (1 << switched) - 1, on = every; on >= !always; on--) {
        SwitchSets active = {0};
        const char *test = "";
        for (int g = 0; g < groups.count; g++) {
            if (g < always || on >> (g - always) & 1) PUSH(active, groups.at[g]);
            if (g >= always && on >> (g - always) & 1)
                test = format("%s%s%s", test, *test ? " && " : "", guard_for(writer, groups.at[g]));
        }
        line(text, "%s%s{", on == every ? "" : "} else ", on ? format("if (%s) ", test) : "");
        emit_variant(writer, loop, active, false, totals);
    }
    line(text, "}");
}

static void emit_loop(PassWriter *writer, const Loop *loop) {
    Function *function = &writer->function;
    const char **totals = NEW_ARRAY(const char *, loop->sums.count);
    for (int k = 0; k < loop->sums.count; k++) {
        const Node *sum = loop->sums.at[k];
        totals[k] = new_identifier(&function->identifiers,
                                   sum->origins.count ? sum->origins.at[0]->label : "v", "_sum");
    }
    function->loop = loop;
    function->walks = (Text){0};
    emit_variants(writer, loop, totals);
    function->loop = NULL;
    for (int k = 0; k < loop->sums.count; k++) {
        line(&function->cluster, "%s %s = %s;", pair_type(function), totals[k],
             takes_greatest(loop->sums.at[k]) ? format("%sall(-INFINITY)", pair_prefix(function)) : "{0}");
        define_code(function, loop->sums.at[k],
                    function->model->single_precision ? format("sph_widen(%s)", totals[k]) : totals[k]);
    }
    append_text(&function->cluster, &function->walks);
}

static const char *guard_prefix(PassWriter *writer, uint64_t switches) {
    return switches ? format("if (%s) ", guard_for(writer, switches)) : "";
}

static void emit_stores(PassWriter *writer, const Work *work) {
    Function *function = &writer->function;
    for (int k = 0; k < work->stores.count; k++) {
        const Store *store = work->stores.at[k];
        const char *code = code_of(function, store->node),
                   *array = array_code(function, store->array, store->name);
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

static void emit_frame(Text *text, const Function *function, const char *name) {
    const Work *work = function->work;
    bool has_cache = false, has_list[2] = {false, false};
    for (int k = 0; k < work->loops.count; k++) {
        has_cache |= work->loops.at[k].cache != SPH_NO_CACHE;
        has_list[work->loops.at[k].range >= RANGE_MIRROR] = true;
    }
    line(text, "static void %s(SphWork *work) {", name);
    if (mentions(&function->head, "uniform[")) line(text, "const double *const uniform = work->uniform;");
    append_text(text, &function->head);

    line(text, "for (int c = work->first, end = work->end; c < end; c++) {");
    if (has_list[0]) line(text, "const SphList near = work->near[c];");
    if (has_list[1]) line(text, "const SphList near_site = work->near_site[c];");
    if (has_cache)
        line(text, "%s *const cache = sph_cache_of(work, c, %d), *kept;", pair_type(function),
             function->schedule->cached.count);
    append_text(text, &function->cluster);

    line(text, "}");
    line(text, "}");
    blank_line(text);
}

void emit_work(Text *text, const Model *model, const Schedule *schedule, const Work *work, SphKind kind,
               const char *name) {
    PassWriter writer = {.function = {.model = model, .schedule = schedule, .work = work}};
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

void emit_cache_fill(Text *text, const Model *model, const Schedule *schedule, const char *name) {
    Work work = {0};
    PUSH(work.loops, ((Loop){.range = RANGE_ALL, .cache = SPH_FILLS_CACHE}));
    emit_work(text, model, schedule, &work, SPH_FLUID, name);
}

bool emit_idle_test(Text *text, const Model *model, const Schedule *schedule, const Pass *pass,
                    const char *name) {
    const char *any_on = "";
    for (int kind = 0; kind < SPH_KINDS; kind++)
        for (int k = 0; k < pass->work[kind].loops.count; k++) {
            const SwitchSets groups = groups_of(schedule, &pass->work[kind].loops.at[k]);
            if (!groups.count || !groups.at[0]) return false;
            for (int g = 0; g < groups.count; g++)
                any_on = format("%s%s(%s)", any_on, *any_on ? " || " : "",
                                switch_test(model, groups.at[g], &(const char *){NULL}));
        }
    if (!*any_on) return false;
    line(text, "static bool %s(const double *uniform) {", name);
    line(text, "return !(%s);", any_on);
    line(text, "}");
    blank_line(text);
    return true;
}
