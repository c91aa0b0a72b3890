/* Prints a staged pair loop. */
#include "emit/c/pass.h"

/* A branch within a pair loop upsets the C compiler's use of registers, so it is made to compile the loop for
 * each combination of up to this many switched blocks. */
enum { MOST_SPECIALISED = 2 };

typedef struct {
    PassWriter *pass;
    Function *function;
    StagedLoop staged;
    NodeMap totals, batches; /* the names of each sum's variable, and of each carried value's array */
    Text text;
} LoopWriter;

static void emit_accumulation(LoopWriter *writer, const Node *sum) {
    Function *function = writer->function;
    Text *text = &function->pair.text;
    const char *total = map_get(&writer->totals, sum);
    Node *term = sum->arg[0];
    if (adds_product(sum)) {
        const char *left = code_of(function, term->arg[0]), *right = code_of(function, term->arg[1]);
        line(text, "%s = %sfma(%s, %s, %s);", total, pair_prefix(function), left, right, total);
        return;
    }
    const char *code = code_of(function, term);
    if (takes_greatest(sum))
        line(text, "%s = %smax(%s, %s);", total, pair_prefix(function), total, code);
    else
        line(text, "%s += %s;", total, code);
}

static int switched_blocks(const Stage *stage) {
    int count = 0;
    for (int k = 0; k < stage->blocks.count; k++) count += stage->blocks.at[k].off_if != 0;
    return count;
}

static void emit_block(LoopWriter *writer, const Stage *stage, const Block *block) {
    Text *text = &writer->function->pair.text;
    if (block->off_if) {
        const Guard guard = guard_for(writer->pass, block->off_if);
        line(text, "if (%s) {", switched_blocks(stage) <= MOST_SPECIALISED ? guard.known : guard.on);
    }
    for (int k = 0; k < block->sums.count; k++) emit_accumulation(writer, block->sums.at[k]);
    if (block->off_if) line(text, "}");
}

static bool is_halfway(const LoopWriter *writer, const Node *node) {
    return writer->staged.runs_ahead && node->op == OP_INVERSE_ROOT;
}

static void take_value(LoopWriter *writer, Node *node) {
    const char *code = format("%s[k]", (const char *)map_get(&writer->batches, node));
    if (is_halfway(writer, node))
        code = format("%sfinish_inverse_root(%s)", pair_prefix(writer->function), code);
    declare_value(writer->function, node, code);
}

static void leave_value(LoopWriter *writer, Node *node) {
    Function *function = writer->function;
    const char *code = code_of(function, is_halfway(writer, node) ? node->arg[0] : node);
    if (is_halfway(writer, node)) code = format("%sbegin_inverse_root(%s)", pair_prefix(function), code);
    line(&function->pair.text, "%s[k] = %s;", (const char *)map_get(&writer->batches, node), code);
}

static Text body_of(LoopWriter *writer, const Stage *stage) {
    Function *function = writer->function;
    const NodeList cached = function->schedule->cached;
    Text *text = &function->pair.text;
    function->pair = (PairScope){.stage = stage};
    if (stage->reads_neighbours) line(text, "const long j = at[k];");
    for (int k = 0; k < stage->takes.count; k++) take_value(writer, stage->takes.at[k]);
    for (int k = 0; k < stage->leaves.count; k++) leave_value(writer, stage->leaves.at[k]);
    for (int k = 0; stage->fills_cache && k < cached.count; k++)
        line(text, "kept[k][%d] = %s;", k, code_of(function, cached.at[k]));
    for (int k = 0; k < stage->shared.count; k++) code_of(function, stage->shared.at[k]);
    for (int k = 0; k < stage->blocks.count; k++) emit_block(writer, stage, &stage->blocks.at[k]);
    return *text;
}

static void emit_plain_loop(LoopWriter *writer, const Stage *stage) {
    const Text body = body_of(writer, stage);
    line(&writer->text, "for (long k = 0; k < count; k++) {");
    append_text(&writer->text, &body);
    line(&writer->text, "}");
}

static void emit_overlapped_loop(LoopWriter *writer, const Stage *ahead, const Stage *stage) {
    Text *text = &writer->text;
    const Text first = body_of(writer, ahead), second = body_of(writer, stage);
    line(text, "for (long front = 0; front < count + SPH_AHEAD; front++) {");
    line(text, "if (front < count) {");
    line(text, "const long k = front;");
    append_text(text, &first);
    line(text, "}");
    line(text, "if (front >= SPH_AHEAD) {");
    line(text, "const long k = front - SPH_AHEAD;");
    append_text(text, &second);
    line(text, "}");
    line(text, "}");
}

/* `ahead` may be NULL. */
static void emit_stage(LoopWriter *writer, const Stage *ahead, const Stage *stage) {
    Text *text = &writer->text;
    const bool is_guarded = !always_holds(stage->runs_if);
    const int flags = switched_blocks(stage) <= MOST_SPECIALISED ? switched_blocks(stage) : 0;
    if (is_guarded) line(text, "if (%s) {", condition_code(writer->pass, stage->runs_if));
    for (int k = 0; flags && k < stage->blocks.count; k++) {
        if (!stage->blocks.at[k].off_if) continue;
        const Guard guard = guard_for(writer->pass, stage->blocks.at[k].off_if);
        line(text, "SPH_WITH_CONSTANT(%s, %s, {", guard.known, guard.on);
    }
    if (ahead)
        emit_overlapped_loop(writer, ahead, stage);
    else
        emit_plain_loop(writer, stage);
    for (int k = 0; k < flags; k++) line(text, "})");
    if (is_guarded) line(text, "}");
}

static void declare_batches(LoopWriter *writer) {
    const NodeList carried = writer->staged.carried;
    Identifiers identifiers = {0};
    for (int k = 0; k < carried.count; k++) {
        const char *name =
            new_identifier(&identifiers, name_for(&writer->function->file->naming, carried.at[k]), "_batch");
        map_put(&writer->batches, carried.at[k], (void *)name);
        line(&writer->text, "%s %s[SPH_BATCH(%d)];", pair_type(writer->function), name, carried.count);
    }
}

static void emit_walk(LoopWriter *writer) {
    static const char *const bounds[RANGE_COUNT][2] = {
        [RANGE_ALL] = {"near.first", "near.end"},
        [RANGE_FLUID] = {"near.first", "near.wall"},
        [RANGE_WALL] = {"near.wall", "near.end"},
        [RANGE_MIRROR] = {"near_site.first", "near_site.wall"},
        [RANGE_LATTICE] = {"near_site.first", "near_site.wall"},
    };
    const StagedLoop *staged = &writer->staged;
    const char *first = bounds[staged->loop->range][0], *end = bounds[staged->loop->range][1];
    Text *text = &writer->text;
    if (staged->carried.count) {
        line(text, "for (const int *at = %s; at < %s;) {", first, end);
        line(text, "const long count = sph_batch_count(at, %s, SPH_BATCH(%d));", end, staged->carried.count);
    } else {
        line(text, "if (%s < %s) {", first, end);
        line(text, "SPH_UNUSED const int *const at = %s;", first);
        line(text, "const long count = %s - %s;", end, first);
    }
    if (staged->loop->cache != SPH_NO_CACHE)
        line(text, "%s(*const kept)[%d] = cache + (at - near.first);", pair_type(writer->function),
             writer->function->schedule->cached.count);
    declare_batches(writer);
    for (int k = staged->runs_ahead; k < staged->stages.count; k++)
        emit_stage(writer, staged->runs_ahead ? &staged->stages.at[0] : NULL, &staged->stages.at[k]);
    if (staged->carried.count) line(text, "at += count;");
    line(text, "}");
}

static void declare_total(LoopWriter *writer, const Node *sum) {
    Function *function = writer->function;
    const char *total = map_get(&writer->totals, sum);
    const char *start = takes_greatest(sum) ? format("%sall(-INFINITY)", pair_prefix(function)) : "{0}";
    line(&function->cluster, "%s %s = %s;", pair_type(function), total, start);
    define_code(function, sum,
                function->file->model->single_precision ? format("sph_widen(%s)", total) : total);
}

void emit_loop(PassWriter *pass, const Loop *loop) {
    Function *function = &pass->function;
    LoopWriter writer = {pass, function,
                         .staged = stage_loop(function->file->model, function->schedule, loop)};
    for (int k = 0; k < loop->sums.count; k++)
        map_put(&writer.totals, loop->sums.at[k], (void *)local_name(function, loop->sums.at[k], "_sum"));

    const bool is_guarded = !always_holds(writer.staged.runs_if);
    if (loop->gate) line(&writer.text, "if (sph_any(%s)) {", code_of(function, loop->gate));
    function->loop = loop;
    if (is_guarded) line(&writer.text, "if (%s) {", condition_code(pass, writer.staged.runs_if));
    emit_walk(&writer);
    if (is_guarded) line(&writer.text, "}");
    if (loop->gate) line(&writer.text, "}");
    function->loop = NULL;
    function->pair = (PairScope){0};

    for (int k = 0; k < loop->sums.count; k++) declare_total(&writer, loop->sums.at[k]);
    blank_line(&function->cluster);
    append_text(&function->cluster, &writer.text);
    blank_line(&function->cluster);
}
