/* HDF5 brings some thirty other libraries, which take ten times as long to load as a solver does. So it is
 * loaded on first use, and a run that writes nothing needs no HDF5. */
#ifndef SPHC_H5_LIBRARY_H
#define SPHC_H5_LIBRARY_H

#include <hdf5.h>

#include "base/error.h"

#if H5_VERSION_GE(1, 10, 7) && !(H5_VERS_MINOR == 12 && H5_VERS_RELEASE == 0)
#define SPH_H5_HAS_LOCKING
#define SPH_H5_NEWER_FUNCTIONS(X) X(H5Pset_file_locking)
#else
#define SPH_H5_NEWER_FUNCTIONS(X)
#endif

/* clang-format off */
#define SPH_H5_FUNCTIONS(X) \
    X(H5open) X(H5dont_atexit) X(H5Eset_auto2) X(H5Aclose) \
    X(H5Acreate_by_name) X(H5Aexists_by_name) X(H5Aget_space) X(H5Aget_storage_size) \
    X(H5Aopen_by_name) X(H5Aread) X(H5Awrite) X(H5Dclose) \
    X(H5Dcreate2) X(H5Dget_space) X(H5Dopen2) X(H5Dread) \
    X(H5Dwrite) X(H5Fclose) X(H5Fcreate) X(H5Fopen) \
    X(H5Gclose) X(H5Gcreate2) X(H5Lexists) X(H5Pclose) \
    X(H5Pcreate) X(H5Pset_libver_bounds) X(H5Pset_obj_track_times) X(H5Sclose) \
    X(H5Screate) X(H5Screate_simple) X(H5Sget_simple_extent_dims) X(H5Sget_simple_extent_ndims) \
    X(H5Sget_simple_extent_npoints) X(H5Sselect_hyperslab) X(H5Tclose) X(H5Tcopy) \
    X(H5Tset_cset) X(H5Tset_size) X(H5Pset_alloc_time) X(H5Pset_fill_time) \
    X(H5Dget_offset) SPH_H5_NEWER_FUNCTIONS(X)
/* clang-format on */

#define SPH_H5_MEMBER(name) __typeof__(name) *(name);

typedef struct SphH5Library {
    SPH_H5_FUNCTIONS(SPH_H5_MEMBER)
    const hid_t *real, *integer, *text;                                         /* types */
    const hid_t *file_access, *file_creation, *group_creation, *table_creation; /* kinds of property list */
} SphH5Library;

/* For the caller to free; NULL if it fails. The library itself stays loaded. */
SphH5Library *sph_h5_load(SphError *error);

#endif
