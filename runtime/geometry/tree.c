#include "geometry/tree.h"

#include <stdlib.h>

/* Below EVEN_DEPTH a node is split by count, so no arrangement of items makes the tree deep. */
enum { LEAVES_A_NODE = 4, EVEN_DEPTH = 48 };

typedef SphTreeLeaf Leaf;
typedef SphTreeNode Node;

static double middle(const SphBox *box, int axis) {
    return box->low[axis] / 2 + box->high[axis] / 2;
}

static int longest_axis(const SphBox *box) {
    int longest = 0;
    for (int axis = 1; axis < 3; axis++)
        if (box->high[axis] - box->low[axis] > box->high[longest] - box->low[longest]) longest = axis;
    return longest;
}

static SphBox box_of_middles(const Leaf *leaves, int first, int end) {
    SphBox box = sph_no_box();
    for (int k = first; k < end; k++) {
        const SphVector point = {
            {middle(&leaves[k].box, 0), middle(&leaves[k].box, 1), middle(&leaves[k].box, 2)}};
        box = sph_box_with(box, point);
    }
    return box;
}

/* Moves the leaves of the lower half of space to the front, and gives where the others start. */
static int partition(Leaf *leaves, int first, int end) {
    const SphBox middles = box_of_middles(leaves, first, end);
    const int axis = longest_axis(&middles);
    int split = first;
    for (int k = first; k < end; k++) {
        if (middle(&leaves[k].box, axis) >= middle(&middles, axis)) continue;
        const Leaf lower = leaves[k];
        leaves[k] = leaves[split];
        leaves[split++] = lower;
    }
    return split;
}

/* Gives the next free node. */
static int build(SphTree *tree, int index, int first, int end, int depth) {
    Node *node = &tree->nodes[index];
    *node = (Node){.box = sph_no_box(), .first = first, .end = end};
    if (end - first <= LEAVES_A_NODE) {
        for (int k = first; k < end; k++) node->box = sph_box_union(node->box, tree->leaves[k].box);
        return index + 1;
    }
    int split = depth < EVEN_DEPTH ? partition(tree->leaves, first, end) : first;
    if (split == first || split == end) split = first + (end - first) / 2;
    node->upper = build(tree, index + 1, first, split, depth + 1);
    const int next = build(tree, node->upper, split, end, depth + 1);
    node->box = sph_box_union(node[1].box, tree->nodes[node->upper].box);
    return next;
}

bool sph_tree_build(SphTree *tree, int count, SphBox (*box_of)(const void *items, int item),
                    const void *items) {
    tree->leaves = calloc((size_t)count, sizeof *tree->leaves);
    tree->nodes = calloc(2 * (size_t)count, sizeof *tree->nodes);
    if (!tree->leaves || !tree->nodes) return false;
    for (int k = 0; k < count; k++) tree->leaves[k] = (Leaf){box_of(items, k), k};
    tree->node_count = build(tree, 0, 0, count, 0);
    return true;
}

void sph_tree_free(SphTree *tree) {
    free(tree->leaves);
    free(tree->nodes);
}

SphBox sph_tree_bounds(const SphTree *tree) {
    return tree->nodes[0].box;
}

static bool touch(const SphBox *a, const SphBox *b) {
    for (int axis = 0; axis < 3; axis++)
        if (a->low[axis] > b->high[axis] || b->low[axis] > a->high[axis]) return false;
    return true;
}

static void search_below(const SphTree *tree, int index, const SphSearch *search) {
    const Node *node = &tree->nodes[index];
    if (!touch(&node->box, &search->window)) return;
    if (node->upper) {
        search_below(tree, index + 1, search);
        search_below(tree, node->upper, search);
        return;
    }
    for (int k = node->first; k < node->end; k++)
        if (touch(&tree->leaves[k].box, &search->window))
            search->visit(search->context, tree->leaves[k].item);
}

void sph_tree_search(const SphTree *tree, const SphSearch *search) {
    search_below(tree, 0, search);
}

static void approach_below(const SphTree *tree, int index, const SphApproach *approach) {
    const Node *node = &tree->nodes[index];
    if (!node->upper) {
        for (int k = node->first; k < node->end; k++)
            if (sph_box_distance_squared(&tree->leaves[k].box, approach->point) <= approach->reach_squared)
                approach->visit(approach->context, tree->leaves[k].item);
        return;
    }
    const int child[2] = {index + 1, node->upper};
    const double away[2] = {sph_box_distance_squared(&tree->nodes[child[0]].box, approach->point),
                            sph_box_distance_squared(&tree->nodes[child[1]].box, approach->point)};
    const int nearer = away[1] < away[0];
    if (away[nearer] <= approach->reach_squared) approach_below(tree, child[nearer], approach);
    if (away[!nearer] <= approach->reach_squared) approach_below(tree, child[!nearer], approach);
}

void sph_tree_approach(const SphTree *tree, const SphApproach *approach) {
    approach_below(tree, 0, approach);
}
