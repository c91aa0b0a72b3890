/* The reference: plain scalar C from the lowered graph, which none of the later stages has touched. */
#ifndef SPHC_EMIT_REFERENCE_H
#define SPHC_EMIT_REFERENCE_H

#include "emit/c/printer.h"

/* Takes the place of all stages after lowering: it only counts the arrays and uniforms that are needed. */
void make_room_for_reference(Model *model);

extern const Printer reference_printer;

#endif
