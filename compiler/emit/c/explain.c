/* The passes, in words. */
#include <string.h>

#include "emit/c/emit.h"

const char *const kind_names[SPH_KINDS] = {"fluid", "wall", "probe"};

static bool is_among(OriginList origins, const SumOrigin *origin) {
    for (int k = 0; k < origins.count; k++)
        if (strcmp(origins.at[k]->label, origin->label) == 0 &&
            strcmp(origins.at[k]->text, origin->text) == 0)
            return true;
    return false;
}

OriginList work_origins(const Program *program, const Work *work) {
    enum { MOST_SHOWN = 32 };
    OriginList origins = {0};
    for (int l = 0; l < work->loops.count; l++)
        for (int s = 0; s < work->loops.at[l].sums.count; s++) {
            const OriginList own = work->loops.at[l].sums.at[s]->origins;
            for (int k = 0; k < own.count && origins.count < MOST_SHOWN; k++)
                if (!is_among(origins, own.at[k]) &&
                    (!program->origins.count || is_among(program->origins, own.at[k])))
                    PUSH(origins, own.at[k]);
        }
    return origins;
}

int work_operations(const Schedule *schedule, const Work *work) {
    int count = 0;
    for (int k = 0; k < work->loops.count; k++) count += loop_operations(schedule, &work->loops.at[k]);
    return count;
}

static int neighbour_passes(const Schedule *schedule, int end) {
    int count = 0;
    for (int k = 0; k < end; k++) count += pass_has_loops(&schedule->passes[k]);
    return count;
}

const char *pass_title(const Schedule *schedule, int pass) {
    if (!pass_has_loops(&schedule->passes[pass])) return "each particle alone";
    return format("pass %d of %d", neighbour_passes(schedule, pass + 1),
                  neighbour_passes(schedule, schedule->pass_count));
}

static void print_names(FILE *out, const char *label, TextList names) {
    enum { WIDTH = 100, MARGIN = 12 };
    int unnamed = 0, column = MARGIN;
    for (int k = 0; k < names.count; k++) unnamed += !names.at[k];
    if (unnamed) PUSH(names, format("%d partial result%s", unnamed, unnamed == 1 ? "" : "s"));
    if (!names.count) return;
    fprintf(out, "    %-8s", label);
    for (int k = 0; k < names.count; k++) {
        if (!names.at[k]) continue;
        const bool is_first = column == MARGIN;
        if (column > MARGIN) fputc(',', out);
        if (column > MARGIN && column + (int)strlen(names.at[k]) > WIDTH)
            column = fprintf(out, "\n%*s", MARGIN - 1, "");
        column += fprintf(out, "%s%s", is_first ? "" : " ", names.at[k]);
    }
    fputc('\n', out);
}

static void explain_switches(FILE *out, const Model *model, const Schedule *schedule, const Work *work) {
    for (int s = 0; s < model->switches.count; s++) {
        int count = 0;
        for (int l = 0; l < work->loops.count; l++)
            for (int k = 0; k < work->loops.at[l].sums.count; k++)
                count += (int)(off_if(schedule, work->loops.at[l].sums.at[k]) >> s & 1);
        if (count)
            fprintf(out, "    skips   %d sum%s if %s = 0\n", count, count == 1 ? "" : "s",
                    model->switches.at[s]->name);
    }
}

static void explain_work(FILE *out, const Model *model, const Program *program, int pass, SphKind kind) {
    const Schedule *schedule = program->schedule;
    const Work *work = &schedule->passes[pass].work[kind];
    const OriginList origins = work_origins(program, work);
    int sums = 0;
    for (int k = 0; k < work->loops.count; k++) sums += work->loops.at[k].sums.count;
    fprintf(out, "  %s%s", pass_title(schedule, pass),
            kind == SPH_FLUID ? "" : format(", on %s particles", kind_names[kind]));
    if (sums)
        fprintf(out, ": %d sum%s, %d operations per pair", sums, sums == 1 ? "" : "s",
                work_operations(schedule, work));
    fputc('\n', out);
    for (int k = 0; k < origins.count; k++)
        fprintf(out, "    %-8s%s: %s\n", k ? "" : "sums", origins.at[k]->label, origins.at[k]->text);
    TextList reads = {0}, stores = {0};
    if (sums) PUSH(reads, "r");
    for (int k = 0; k < work->neighbours.count; k++) {
        const Node *value = work->neighbours.at[k];
        PUSH(reads, value->arg[value->arg[0]->op == OP_NOTHING]->name);
    }
    for (int k = 0; k < work->stores.count; k++) PUSH(stores, work->stores.at[k]->name);
    print_names(out, "reads", reads);
    print_names(out, "stores", stores);
    if (kind == SPH_FLUID && schedule->passes[pass].cache != SPH_NO_CACHE)
        fprintf(out, "    %s  %d kernel value%s for each pair\n",
                schedule->passes[pass].cache == SPH_FILLS_CACHE ? "caches" : "reuses", schedule->cached.count,
                schedule->cached.count == 1 ? "" : "s");
    explain_switches(out, model, schedule, work);
}

static void explain_program(FILE *out, const Model *model, const Program *program, const char *when) {
    if (!program) return;
    const Schedule *schedule = program->schedule;
    const int passes = neighbour_passes(schedule, schedule->pass_count);
    fprintf(out, "\n%s, %s: %d neighbour pass%s\n", program->name, when, passes, passes == 1 ? "" : "es");
    for (int k = 0; k < program->equations.count; k++) fprintf(out, "  | %s\n", program->equations.at[k]);
    for (int pass = 0; pass < schedule->pass_count; pass++)
        for (SphKind kind = SPH_FLUID; kind < SPH_KINDS; kind++)
            if (schedule->passes[pass].work[kind].stores.count) explain_work(out, model, program, pass, kind);
}

static const char *when_run(const Instruction *instruction, int program, const char *usually) {
    if (instruction->operation == SPH_ADVANCE && program == SPH_VALUES) return "each stage";
    if (instruction->operation == SPH_SOLVE_EACH) return "each iteration";
    if (instruction->operation == SPH_SOLVE_LINEAR)
        return program == SPH_PRODUCT ? "twice an iteration" : "before and after iterating";
    if (instruction->operation == SPH_SHIFT_ITERATIVE && program != SPH_FOLLOW)
        return program == SPH_VOLUME ? "when shifting" : "up to 10 times a shift";
    return usually;
}

typedef struct {
    FILE *out;
    const Model *model;
    LIST(const Program *) told;
} Telling;

static void explain_once(Telling *telling, const Program *program, const char *when) {
    for (int k = 0; k < telling->told.count; k++)
        if (telling->told.at[k] == program) return;
    PUSH(telling->told, program);
    explain_program(telling->out, telling->model, program, when);
}

static void explain_sequence(Telling *telling, Sequence sequence, const char *when) {
    for (int k = 0; k < sequence.count; k++) {
        const Instruction *instruction = &sequence.at[k];
        const char *own = instruction->every ? "when due" : when;
        if (instruction->operation == SPH_REPEAT && instruction->amount) own = "each round";
        for (int p = 0; p < SPH_PROGRAMS; p++)
            explain_once(telling, instruction->program[p], when_run(instruction, p, own));
        explain_sequence(telling, instruction->body, own);
    }
}

void explain_model(const Model *model, FILE *out) {
    fprintf(out, "%s in %d-D. A fused multiply-add counts as one operation.\n", model->scheme_name,
            model->dim);
    explain_program(out, model, model->fixed, "once");
    explain_sequence(&(Telling){out, .model = model}, model->step, "each step");
    explain_program(out, model, model->timestep, "each step");
    explain_program(out, model, model->motion, "each stage");
}
