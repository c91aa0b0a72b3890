#include "graph/walk.h"

#include "graph/algebra.h"

static struct MapEntry *entry_for(const NodeMap *map, const Node *key) {
    const unsigned last = (unsigned)map->capacity - 1;
    unsigned at = ((unsigned)key->id * 2654435761U >> 7) & last;
    while (map->entries[at].key && map->entries[at].key != key) at = (at + 1) & last;
    return &map->entries[at];
}

void *map_get(const NodeMap *map, const Node *key) {
    return map->capacity ? entry_for(map, key)->value : NULL;
}

static void grow(NodeMap *map) {
    const NodeMap old = *map;
    map->capacity = old.capacity ? 4 * old.capacity : 16;
    map->entries = NEW_ARRAY(struct MapEntry, map->capacity);
    for (int k = 0; k < old.capacity; k++)
        if (old.entries[k].key) *entry_for(map, old.entries[k].key) = old.entries[k];
}

void map_put(NodeMap *map, const Node *key, void *value) {
    if (2 * map->count >= map->capacity) grow(map);
    struct MapEntry *entry = entry_for(map, key);
    map->count += !entry->key;
    *entry = (struct MapEntry){key, value};
}

int *map_counter(NodeMap *map, const Node *key) {
    int *counter = map_get(map, key);
    if (!counter) map_put(map, key, counter = NEW(int));
    return counter;
}

typedef struct {
    Node *node;
    int next; /* operand */
} Visit;

NodeList operands_first(Node *const *roots, int count, NodeTest *is_leaf, const void *context) {
    NodeList order = {0};
    NodeMap seen = {0};
    LIST(Visit) stack = {0};
    int depth = 0;
    for (int k = 0; k < count || depth > 0;) {
        Visit *top = depth ? &stack.at[depth - 1] : NULL;
        if (top && top->next == top->node->arity) {
            PUSH(order, top->node);
            depth--;
            continue;
        }
        Node *node = top ? top->node->arg[top->next++] : roots[k++];
        if (map_get(&seen, node)) continue;
        map_put(&seen, node, node);
        if (depth == stack.count) PUSH(stack, (Visit){0});
        stack.at[depth++] = (Visit){node, is_leaf && is_leaf(node, context) ? node->arity : 0};
    }
    return order;
}

static bool is_rewritten(const Node *node, const void *done) {
    return map_get(done, node) != NULL;
}

static Node *with_new_operands(Node *old, const NodeMap *done) {
    bool changed = false;
    for (int k = 0; k < old->arity; k++) changed |= map_get(done, old->arg[k]) != old->arg[k];
    if (!changed) return old;
    Node **arg = NEW_ARRAY(Node *, old->arity);
    for (int k = 0; k < old->arity; k++) arg[k] = map_get(done, old->arg[k]);
    Node *rebuilt = build(old->op, old->index, arg, old->arity);
    if (rebuilt->op == OP_SUM && old->op == OP_SUM) add_origins(rebuilt, &old->origins);
    return rebuilt;
}

Node *rewrite(Rewriter *rewriter, Node *root) {
    const NodeList order = operands_first(&root, 1, is_rewritten, &rewriter->done);
    for (int k = 0; k < order.count; k++) {
        Node *old = order.at[k];
        if (map_get(&rewriter->done, old)) continue;
        Node *result = with_new_operands(old, &rewriter->done);
        if (rewriter->rule) result = rewriter->rule(old, result, rewriter->context);
        if (old->name) name_node(result, old->name);
        map_put(&rewriter->done, old, result);
    }
    return map_get(&rewriter->done, root);
}

Node *substitute(Node *root, const Node *from, Node *to) {
    Rewriter rewriter = {0};
    map_put(&rewriter.done, from, to);
    return rewrite(&rewriter, root);
}

bool rests_on(Node *root, const Node *part) {
    const NodeList order = operands_first(&root, 1, NULL, NULL);
    for (int k = 0; k < order.count; k++)
        if (order.at[k] == part) return true;
    return false;
}
