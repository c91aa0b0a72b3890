/* Visiting and rewriting the graph. Nothing here recurses, so a graph may be of any depth. */
#ifndef SPHC_WALK_H
#define SPHC_WALK_H

#include "graph/graph.h"

/* A zeroed map is empty. A missing key gives NULL. */
typedef struct {
    struct MapEntry {
        const Node *key;
        void *value;
    } * entries;
    int capacity, count;
} NodeMap;
void *map_get(const NodeMap *map, const Node *key);
void map_put(NodeMap *map, const Node *key, void *value);
/* A counter for the key, which starts at 0. */
int *map_counter(NodeMap *map, const Node *key);

/* The nodes that the roots rest on, operands first. A node for which `is_leaf` holds is listed
 * but not entered; `is_leaf` may be NULL. */
typedef bool NodeTest(const Node *node, const void *context);
NodeList operands_first(Node *const *roots, int count, NodeTest *is_leaf, const void *context);

/* Gives the replacement of `old`. `rebuilt` is the same op on the replacements of its operands. */
typedef Node *Rule(Node *old, Node *rebuilt, void *context);
typedef struct {
    Rule *rule; /* may be NULL */
    void *context;
    NodeMap done; /* may be filled beforehand, to substitute */
} Rewriter;
Node *rewrite(Rewriter *rewriter, Node *root);

Node *substitute(Node *root, const Node *from, Node *to);
bool rests_on(Node *root, const Node *part);

#endif
