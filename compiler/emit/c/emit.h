/* C and prose from a scheduled model. */
#ifndef SPHC_EMIT_H
#define SPHC_EMIT_H

#include "emit/c/function.h"

void emit_model(const Model *model, const char *command, FILE *out);
void explain_model(const Model *model, FILE *out);

/* pass.c. Each writes a function of the given name. */
void emit_work(Text *text, const Model *model, const Schedule *schedule, const Work *work, SphKind kind,
               const char *name);
void emit_cache_fill(Text *text, const Model *model, const Schedule *schedule, const char *name);
/* False, having written nothing, if the pass always has sums to take. */
bool emit_idle_test(Text *text, const Model *model, const Schedule *schedule, const Pass *pass,
                    const char *name);

/* program.c. Writes a program's functions and tables, and gives the initialiser of its SphProgram. */
const char *emit_program(Text *text, const Model *model, const Program *program, Identifiers *identifiers);
/* Ends a function that reads only uniforms, and perhaps a point. */
void emit_plain_body(Text *text, const Function *function, const Text *statements);

/* explain.c */
/* The source sums that a kind's loops serve, each once. */
OriginList work_origins(const Program *program, const Work *work);
int work_operations(const Schedule *schedule, const Work *work);
/* Such as "pass 2 of 3", counting those that visit neighbours. */
const char *pass_title(const Schedule *schedule, int pass);
extern const char *const kind_names[SPH_KINDS];

#endif
