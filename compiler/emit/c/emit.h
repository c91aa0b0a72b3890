/* C and prose from a scheduled model. */
#ifndef SPHC_EMIT_H
#define SPHC_EMIT_H

#include "emit/c/function.h"
#include "emit/c/printer.h"

/* The models that a file holds ahead of its main one. Zeroed, it has none. */
typedef struct {
    Text code;
    Identifiers identifiers;
    int count;
} Prologue;

/* `printer` is NULL for the fast path. */
void emit_model(const Model *model, const Printer *printer, const Prologue *prologue, const char *command,
                FILE *out);
/* Gives the name of its descriptor. */
const char *emit_part(const Model *model, const Printer *printer, Prologue *prologue);
void explain_model(const Model *model, FILE *out);

/* pass.c. Each writes a function of the given name. */
void emit_work(Text *text, CFile *file, const Schedule *schedule, const Work *work, SphKind kind,
               const char *name);
void emit_cache_fill(Text *text, CFile *file, const Schedule *schedule, const char *name);
/* False, having written nothing, if the pass always has sums to take. */
bool emit_idle_test(Text *text, CFile *file, const Schedule *schedule, const Pass *pass, const char *name);

/* program.c. Writes a program's functions and tables, and gives the initialiser of its SphProgram. */
const char *emit_program(Text *text, CFile *file, const Program *program);

/* formula.c */
/* A function that returns the formula. `head` declares it, with the parameters `uniform` and `point`. */
void emit_formula(Text *text, CFile *file, const char *head, Node *formula);
/* A statement of `configure`. */
void emit_setting(Text *text, CFile *file, Setting setting);
void emit_global_results(Text *text, CFile *file, const Program *program, const char *name);

/* explain.c */
/* The source sums that a kind's loops serve, each once. */
OriginList work_origins(const Program *program, const Work *work);
int work_operations(const Schedule *schedule, const Work *work);
/* Such as "pass 2 of 3", counting those that visit neighbours. */
const char *pass_title(const Schedule *schedule, int pass);
extern const char *const kind_names[SPH_KINDS];

#endif
