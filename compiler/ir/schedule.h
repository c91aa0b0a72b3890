/* A program arranged in passes over the particles. */
#ifndef SPHC_SCHEDULE_H
#define SPHC_SCHEDULE_H

#include "graph/model.h"
#include "graph/walk.h"

typedef struct {
    Node *node;
    int array;
    const char *name;
    int pass;
    bool is_split;   /* as two floats, for neighbours to read in single precision */
    uint64_t off_if; /* nothing reads it if one of these switches is 0 */
} Store;

typedef struct {
    Range range;
    NodeList sums;
    SphCacheUse cache;
    bool fills_only_when_on; /* if its own sums are switched off, so are all that read the cache */
    SphWetness walls_from;   /* in the walls' work: on drier clusters its sums are not needed */
    Node *gate;              /* if not NULL, a cluster in which it holds on no particle skips the loop */
} Loop;

/* What one kind of particle does in one pass: its loops, then its stores. */
typedef struct {
    LIST(Store *) stores;
    LIST(Loop) loops;
    NodeList neighbours; /* the values of j that the loops read */
    NodeMap imports;     /* from node to the Store of an earlier pass that holds it */
    SphWetness walls_from;
} Work;

typedef struct {
    Work work[SPH_KINDS];
    LIST(SphRead) reads;
    LIST(SphReduction) reductions;
    SphCacheUse cache;
} Pass;

typedef struct Schedule {
    Pass *passes; /* some may be empty */
    int pass_count, scratch_count;
    NodeMap places;      /* counters: the array of each OP_NEIGHBOUR, and the uniform of each OP_REDUCE */
    NodeMap off_if;      /* of uint64_t: the switches that make a node needless */
    NodeList cached;     /* functions of the distance that are computed once for several loops */
    Range cached_range;  /* the neighbours that they are kept for */
    bool is_cache_fixed; /* the particles stay put, so the runtime fills it */
} Schedule;

int place_of(const Schedule *schedule, const Node *node);
uint64_t off_if(const Schedule *schedule, const Node *node);
bool pass_is_empty(const Pass *pass);
bool pass_has_loops(const Pass *pass);

static inline bool is_root(const Node *node) {
    return node->op == OP_ROOT || node->op == OP_INVERSE_ROOT;
}

/* wetness.c */
void plan_wetness(const Model *model, const Program *program, Schedule *schedule);

/* loops.c */
/* Gates are for schemes with no pair cache, which a skipped loop would leave unfilled. */
void arrange_loops(Work *work, NodeList sums, bool has_gates);
void plan_cache(const Model *model, const Program *program, Schedule *schedule);
/* The pair values that a loop computes or loads, operands first, and then some of its inputs. */
NodeList loop_nodes(const Schedule *schedule, const Loop *loop);
/* The distance and its inverse, if the loop computes them. */
NodeList loop_roots(const Schedule *schedule, const Loop *loop);
bool loop_reads_cached(const Schedule *schedule, const Loop *loop, const Node *node);
/* Floating-point operations for each pair; a fused multiply-add counts as one. */
int loop_operations(const Schedule *schedule, const Loop *loop);

#endif
