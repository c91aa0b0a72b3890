/* GCC spends almost half a second of each solver on immintrin.h. Precompiled, it gives the same object code.
 */
#ifndef SPHC_PRECOMPILED_H
#define SPHC_PRECOMPILED_H

#include "tool/build/toolchain.h"

#define PRECOMPILED_SUFFIX ".gch"

/* As toolchain_compile. `stem` is a path in the cache that is this toolchain's alone, for GCC does not check
 * that a header was precompiled for the same processor. Scratch files go beside `source`. */
SphStatus compile_with_precompiled(const Toolchain *toolchain, const char *stem, const char *source,
                                   const char *output);

#endif
