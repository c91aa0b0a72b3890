/* Compiled solvers, kept for the next run. */
#ifndef SPHC_CACHE_H
#define SPHC_CACHE_H

#include "tool/build/toolchain.h"

typedef struct {
    const char *path; /* absolute, and executable */
    Bytes binary;     /* as the C compiler wrote it */
} Built;

/* Compiles `code` unless the cache has it. `title` names it in the message that says so. */
SphStatus cache_build(Bytes code, Product product, const char *title, Built *built);

#endif
