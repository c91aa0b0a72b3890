/* A hierarchy of bounding boxes, to find the items in a window. */
#ifndef SPHC_SETUP_TREE_H
#define SPHC_SETUP_TREE_H

#include "base/comm.h"
#include "geometry/vector.h"

typedef struct {
    struct SphTreeNode *nodes;
    struct SphTreeLeaf *leaves;
} SphTree;

/* For one item or more. False if memory is short; free the tree either way. */
bool sph_tree_build(SphTree *tree, int count, SphBox (*box_of)(const void *items, int item),
                    const void *items);
void sph_tree_free(SphTree *tree);
SphBox sph_tree_bounds(const SphTree *tree);

/* Visits each item whose box touches the window, which the visitor may shrink. */
typedef struct {
    SphBox window;
    void (*visit)(void *context, int item);
    void *context;
} SphSearch;
void sph_tree_search(const SphTree *tree, const SphSearch *search);

SphBox sph_box_around(SphVector centre, double half_side);
SphBox sph_box_union(SphBox a, SphBox b);

#endif
