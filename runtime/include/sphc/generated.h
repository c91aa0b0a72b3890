/* All that a generated file includes. It defines SPH_DIM first. */
#ifndef SPHC_GENERATED_H
#define SPHC_GENERATED_H

/* No vector crosses a library's boundary, and a source file may be longer than C promises for a string. */
#pragma GCC diagnostic ignored "-Wpsabi"
#pragma GCC diagnostic ignored "-Woverlength-strings"

#include <stddef.h>

#include "sphc/matrix.h"
#include "sphc/native.h"

/* The descriptor's name. Choose another to link several models into one program. */
#ifndef SPH_MODEL
#define SPH_MODEL sph_model
#endif

#define SPH_UNUSED __attribute__((unused))

/* Pairs whose distances are found together. Their arrays must fit the first cache with room to spare. */
#define SPH_BATCH 112

SPH_INLINE const int *sph_batch_end(const int *at, const int *end) {
    return end - at > SPH_BATCH ? at + SPH_BATCH : end;
}

SPH_INLINE void sph_count_singular(SphWork *work, int cluster, vmask singular) {
    if (!sph_any(singular)) return;
    const double *id = work->array[SPH_ID] + (size_t)cluster * SPH_LANES;
    for (int lane = 0; lane < SPH_LANES; lane++) work->singular += singular[lane] && id[lane] >= 0;
}

#endif
