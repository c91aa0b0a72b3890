#ifndef SPHC_CACHE_KEY_H
#define SPHC_CACHE_KEY_H

#include "tool/build/toolchain.h"

enum { DIGEST_LENGTH = 64 };

/* SHA-256 in hexadecimal. */
const char *digest_of(Bytes bytes);
/* A digest of all that decides what the C compiler makes of `code`. It starts no process. */
const char *cache_key(Bytes code, const Toolchain *toolchain);

#endif
