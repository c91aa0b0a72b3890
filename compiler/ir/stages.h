/* A pair loop as a back end prints it.
 *
 * The list is taken in batches, and a batch goes through stages. Each stage is a short loop that the
 * processor can overlap from pair to pair, and whose sums stay in registers. It leaves the values that later
 * stages need in arrays as long as the batch. A sum still meets its terms in the order of the list, so no
 * result depends on how the stages are cut. */
#ifndef SPHC_STAGES_H
#define SPHC_STAGES_H

#include "ir/schedule.h"

/* Something runs if, for any one of these sets, none of its switches is 0. */
typedef LIST(uint64_t) Conditions;

/* The sums of a stage that are needed on the same condition. */
typedef struct {
    uint64_t off_if;
    NodeList sums;
} Block;

typedef struct {
    Conditions runs_if;
    NodeList takes;  /* from the batch's arrays */
    NodeList shared; /* by its blocks */
    NodeList leaves; /* in the batch's arrays */
    bool fills_cache, reads_neighbours;
    LIST(Block) blocks;
    NodeMap uses; /* counters: how often the stage needs each pair value */
} Stage;

typedef struct {
    const Loop *loop;
    Conditions runs_if;
    LIST(Stage) stages;
    /* The first stage takes the roots, and does so within the second's loop, a few pairs ahead. The divider
     * is then at work while the multipliers are. */
    bool runs_ahead;
    NodeList carried; /* from stage to stage */
} StagedLoop;

StagedLoop stage_loop(const Model *model, const Schedule *schedule, const Loop *loop);
Conditions loop_conditions(const Schedule *schedule, const Loop *loop);
void add_condition(Conditions *conditions, uint64_t switches);
bool always_holds(Conditions conditions);

/* A field may vary little around a large mean, as a density does. In single precision its difference is
 * taken as that of positions is, from two floats. Gives which operand is j's, or -1 for any other node. */
int split_side(const Model *model, const Node *node);
/* If the node is a sizeable function of q alone, gives that q. It is printed as a call. */
Node *kernel_argument(Node *node);
/* Whether a sum takes its term with a fused multiply-add, from the term's two factors. */
bool adds_product(const Node *sum);

#endif
