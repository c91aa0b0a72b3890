/* The C compiler, and the command line that turns generated C into a solver. */
#ifndef SPHC_TOOLCHAIN_H
#define SPHC_TOOLCHAIN_H

#include "tool/base/files.h"

typedef enum { PRODUCT_SOLVER, PRODUCT_MPI_SOLVER, PRODUCT_SHARED_LIBRARY } Product;

typedef struct {
    Words compiler, flags, libraries;
    Words archives;     /* the runtime's, also among the libraries */
    const char *native; /* among the flags; NULL if the user names a processor */
} Toolchain;

/* The flag that builds for the processor at hand, given what `uname -m` prints. */
const char *native_flag(const char *machine);
/* What the MPI that sphc was built with needs linked. */
Words mpi_libraries(void);

/* Reads CC and CFLAGS. */
SphStatus toolchain_for(Product product, Toolchain *toolchain);
Words toolchain_command(const Toolchain *toolchain, const char *source, const char *output);
/* Reports a failure, and returns SPH_BAD_INPUT for it. */
SphStatus toolchain_compile(const Toolchain *toolchain, const char *source, const char *output);

#endif
