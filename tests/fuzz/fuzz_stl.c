#include "fuzz/surfaces.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_surface("fuzzed.stl", data, size);
}
