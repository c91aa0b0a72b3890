#include "io/hdf5/h5_library.h"

#include <dlfcn.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#define FUNCTION(name) {#name, offsetof(SphH5Library, name)},

static const struct {
    const char *name;
    size_t offset;
} symbols[] = {{"H5T_NATIVE_DOUBLE_g", offsetof(SphH5Library, real)},
               {"H5T_NATIVE_INT64_g", offsetof(SphH5Library, integer)},
               {"H5T_C_S1_g", offsetof(SphH5Library, text)},
               {"H5P_CLS_FILE_ACCESS_ID_g", offsetof(SphH5Library, file_access)},
               {"H5P_CLS_FILE_CREATE_ID_g", offsetof(SphH5Library, file_creation)},
               {"H5P_CLS_GROUP_CREATE_ID_g", offsetof(SphH5Library, group_creation)},
               {"H5P_CLS_DATASET_CREATE_ID_g", offsetof(SphH5Library, table_creation)},
               SPH_H5_FUNCTIONS(FUNCTION)};

static bool bind(SphH5Library *library, void *handle) {
    for (size_t k = 0; k < sizeof symbols / sizeof *symbols; k++) {
        const void *address = dlsym(handle, symbols[k].name);
        if (!address) return false;
        memcpy((char *)library + symbols[k].offset, &address, sizeof address);
    }
    library->H5dont_atexit(); /* its clean-up crashes on a file that could not be closed */
    library->H5open();
    library->H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    return true;
}

SphH5Library *sph_h5_load(SphError *error) {
    void *handle = dlopen(SPH_HDF5_NAME, RTLD_LAZY);
    if (!handle) handle = dlopen(SPH_HDF5_FOLDER SPH_HDF5_NAME, RTLD_LAZY);
    SphH5Library *library = handle ? malloc(sizeof *library) : NULL;
    if (library && bind(library, handle)) return library;
    free(library);
    const char *reason = dlerror();
    sph_fail(error, SPH_FAILED,
             "checkpoints and HDF5 frames need the HDF5 library (%s); install it, or add its folder to "
             "LD_LIBRARY_PATH",
             reason ? reason : "out of memory");
    return NULL;
}
