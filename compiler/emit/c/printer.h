/* How a file's programs are printed. The descriptor around them is the same for every printer. */
#ifndef SPHC_PRINTER_H
#define SPHC_PRINTER_H

#include "emit/c/text.h"
#include "graph/model.h"

typedef struct {
    /* The start of the file, up to its includes. */
    void (*heading)(Text *text, const Model *model, const char *command);
    /* Writes a program's functions, and gives the initialiser of its SphProgram. The program may be NULL. */
    const char *(*program)(Text *text, const Model *model, const Program *program, Identifiers *identifiers);
} Printer;

#endif
