/* What libFuzzer calls with each input. */
#ifndef SPHC_FUZZ_H
#define SPHC_FUZZ_H

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define REQUIRE(condition)                                                                                   \
    ((condition) ? (void)0 : (fputs("broken promise: " #condition "\n", stderr), abort()))

#endif
