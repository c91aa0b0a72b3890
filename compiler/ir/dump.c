#include "ir/passes.h"

static void dump_node(const Node *node, FILE *out) {
    fprintf(out, "  %%%d = %s", node->id, op_info[node->op].name);
    if (node->op == OP_CONSTANT) fprintf(out, " %.17g", node->value);
    if (node->index) fprintf(out, "[%d]", node->index);
    for (int k = 0; k < node->arity; k++) fprintf(out, " %%%d", node->arg[k]->id);
    const char *level = is_pair(node) ? "pair" : is_uniform(node) ? "uniform" : "particle";
    fprintf(out, "  # %s, pass %d%s%s\n", level, node->pass, node->name ? ", " : "",
            node->name ? node->name : "");
}

void dump_model(const Model *model, FILE *out) {
    for (int k = 0; k < model->programs.count; k++) {
        const NodeList roots = program_roots(model->programs.at[k]);
        const NodeList order = operands_first(roots.at, roots.count, NULL, NULL);
        fprintf(out, "%s:\n", model->programs.at[k]->name);
        for (int n = 0; n < order.count; n++) dump_node(order.at[n], out);
        for (int n = 0; n < roots.count; n++) fprintf(out, "  result %%%d\n", roots.at[n]->id);
    }
}
