/* For particles that stay put: volumes, corrections and the like are computed once and kept. */
#include "graph/algebra.h"
#include "ir/passes.h"

static bool is_fixed(const Node *node, const void *context) {
    (void)context;
    const unsigned changing = READS_TIME | READS_STATE;
    return node->varies == VARIES_I && node->holds_sum && is_number(node) && !(node->reads & changing);
}

static void set_aside(Model *model, Rewriter *rewriter, Node *node) {
    if (map_get(&rewriter->done, node)) return;
    if (!model->fixed) model->fixed = new_program(model, "fixed geometry");
    Node *kept = leaf(OP_LOAD, model->first_fixed + model->fixed->results.count);
    name_node(kept, node->name ? node->name : format("geometry%d", model->fixed->results.count));
    PUSH(model->fixed->results, ((Result){node, kept->name}));
    map_put(&rewriter->done, node, kept);
}

/* Walls are left out: the fixed program computes values for the fluid alone. */
void hoist_fixed(Model *model) {
    if (model->anything_moves || model->lengths || model->walls.count) return;
    Rewriter rewriter = {0};
    for (int k = 0; k < model->programs.count; k++) {
        Program *program = model->programs.at[k];
        if (!program->runs_each_step) continue;
        const NodeList roots = program_roots(program);
        const NodeList order = operands_first(roots.at, roots.count, is_fixed, NULL);
        for (int n = 0; n < order.count; n++)
            if (is_fixed(order.at[n], NULL)) set_aside(model, &rewriter, order.at[n]);
        rewrite_program(program, &rewriter);
    }
}
