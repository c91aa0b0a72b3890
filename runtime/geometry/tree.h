/* A hierarchy of bounding boxes, to find the items in a window. */
#ifndef SPHC_GEOMETRY_TREE_H
#define SPHC_GEOMETRY_TREE_H

#include "geometry/bounds.h"

typedef struct {
    SphBox box;
    int item;
} SphTreeLeaf;

typedef struct {
    SphBox box;
    int first, end; /* leaves */
    int upper;      /* the second child, or 0 if there is none; the first follows this node */
} SphTreeNode;

typedef struct {
    SphTreeNode *nodes;
    SphTreeLeaf *leaves;
    int node_count;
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

/* Visits each item whose box is within reach of a point, the nearer ones first as a rule. The visitor may
 * shorten the reach. */
typedef struct {
    SphVector point;
    double reach_squared;
    void (*visit)(void *context, int item);
    void *context;
} SphApproach;
void sph_tree_approach(const SphTree *tree, const SphApproach *approach);

#endif
