/* The typesetter's HTML back end. What it writes needs no script and no special font. */
#ifndef SPHC_MATHEMATICS_H
#define SPHC_MATHEMATICS_H

#include "emit/latex/box.h"

const char *html_mathematics(const Box *box);

#endif
