#ifndef SPHC_FORMAT_H
#define SPHC_FORMAT_H

/* A set of formats has the bit 1 << format for each. */
typedef enum { SPH_VTK, SPH_CSV, SPH_HDF5, SPH_FORMATS } SphFormat;

static inline const char *sph_format_name(int format) {
    return format == SPH_VTK ? "vtk" : format == SPH_CSV ? "csv" : "hdf5";
}

static inline const char *sph_format_extension(int format) {
    return format == SPH_VTK ? "vtu" : format == SPH_CSV ? "csv" : "h5";
}

#endif
