/* All that a generated file includes. It defines SPH_DIM first. */
#ifndef SPHC_GENERATED_H
#define SPHC_GENERATED_H

/* No vector crosses a library's boundary, and a source file may be longer than C promises for a string. */
#pragma GCC diagnostic ignored "-Wpsabi"
#pragma GCC diagnostic ignored "-Woverlength-strings"

#include <float.h>
#include <stddef.h>

#include "sphc/matrix.h"
#include "sphc/native.h"
#include "sphc/noise.h"

#if !defined(SPH_EMITTED_FOR) || SPH_EMITTED_FOR != SPH_DESCRIPTOR_VERSION
#error "this C was emitted by another release of sphc; make it again with `sphc emit`"
#endif
#include "sphc/table.h"

/* The descriptor's name. Choose another to link several models into one program. */
#ifndef SPH_MODEL
#define SPH_MODEL sph_model
#endif

#define SPH_UNUSED __attribute__((unused))

/* The most pairs in a batch that carries this many values. Their arrays must fit the first cache with room to
 * spare. */
#define SPH_BATCH(values) (16384 / SPH_REGISTER_BYTES / (values) + 16)

/* The pairs by which the roots of a short loop are ahead of their use. */
#define SPH_AHEAD 4

/* The batches of a list are about equal, so that the last is not too short to pay for its loops. */
SPH_INLINE long sph_batch_count(const int *at, const int *end, long most) {
    const long left = end - at;
    if (left <= most) return left;
    return left <= 2 * most ? left / 2 : most;
}

/* Compiles a block twice, with `name` a constant that is true in one and false in the other. */
#define SPH_WITH_CONSTANT(name, condition, ...)                                                              \
    if (condition) {                                                                                         \
        enum { name = 1 };                                                                                   \
        __VA_ARGS__                                                                                          \
    } else {                                                                                                 \
        enum { name = 0 };                                                                                   \
        __VA_ARGS__                                                                                          \
    }

SPH_INLINE void *sph_cache_of(const SphWork *work, int cluster, size_t entry_bytes) {
    return (char *)work->cache + (work->entry_at[cluster] - work->first_entry) * entry_bytes;
}

typedef struct {
    double spacing, per_spacing, slack;
} SphLatticeAxis;

SPH_INLINE SphLatticeAxis sph_lattice_axis(const double *uniform, int axis) {
    const double magnitude = fabs(uniform[SPH_LOW + axis]) + fabs(uniform[SPH_HIGH + axis]);
    return (SphLatticeAxis){uniform[SPH_DX], 1 / uniform[SPH_DX], 4 * DBL_EPSILON * magnitude};
}

/* Positions on a lattice differ by whole spacings, but for their rounding. With that taken away, clusters of
 * one shape get the same pair values, and can share them. */
SPH_INLINE vec sph_snapped(vec offset, SphLatticeAxis axis) {
    const vec whole = axis.spacing * sph_floor(offset * axis.per_spacing + 0.5);
    return sph_select(sph_less(sph_abs(offset - whole), sph_all(axis.slack)), whole, offset);
}

SPH_INLINE void sph_count_singular(SphWork *work, int cluster, vmask singular) {
    if (!sph_any(singular)) return;
    const double *id = work->array[SPH_ID] + (size_t)cluster * SPH_LANES;
    for (int lane = 0; lane < SPH_LANES; lane++) work->singular += singular[lane] && id[lane] >= 0;
}

#endif
