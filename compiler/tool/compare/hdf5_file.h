/* An HDF5 file from another code. */
#ifndef SPHC_COMPARE_HDF5_FILE_H
#define SPHC_COMPARE_HDF5_FILE_H

#include "tool/compare/snapshot.h"

/* The root's attribute `time`, or NaN. It fails if the file does not open. */
SphStatus hdf5_file_time(const char *path, double *time);
SphStatus hdf5_file_load(const char *path, const Wanted *wanted, Snapshot *snapshot);

#endif
