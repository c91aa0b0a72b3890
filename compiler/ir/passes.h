/* The stages between lowering and emitting. Each rewrites every program of the model. */
#ifndef SPHC_PASSES_H
#define SPHC_PASSES_H

#include <stdio.h>

#include "graph/model.h"
#include "graph/walk.h"

/* factor.c: pulls factors of i out of sums, and masks summands at the support. */
void factor_sums(Model *model);
/* fixed.c: if particles never move, sets aside what depends on their positions alone. */
void hoist_fixed(Model *model);
/* tidy.c: marks the products that a zero parameter switches off. */
void mark_switches(Model *model);
/* tidy.c: turns whole powers into products, and products within pair sums into fused multiply-adds. */
void select_instructions(Model *model);
/* regroup.c: one part of that. */
void regroup_products(Program *program);
/* schedule.c: arranges each program in neighbour passes. */
void schedule_programs(Model *model);

void rewrite_program(Program *program, Rewriter *rewriter);
void dump_model(const Model *model, FILE *out);

#endif
