/* The part of the document that tells what a time step does. */
#ifndef SPHC_LATEX_STEPPING_H
#define SPHC_LATEX_STEPPING_H

#include "emit/latex/document.h"

void write_stepping(Document *document);

#endif
