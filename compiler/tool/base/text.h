/* Text that is printed piece by piece, and then kept in the arena. */
#ifndef SPHC_TEXT_H
#define SPHC_TEXT_H

#include <stdio.h>

#include "tool/base/files.h"

typedef struct {
    FILE *out;
    char *data;
    size_t size;
} Text;

Text *text_begin(void);
Bytes text_end(Text *text);

#endif
