#include "tool/export/heap.h"

#include <stdlib.h>

#include "tool/base/message.h"

static void *checked(void *memory) {
    if (memory) return memory;
    bad_input("out of memory");
    advise("a larger --spacing, a smaller --box or fewer --fields take less");
    exit(SPH_BAD_INPUT);
}

void *heap_array(size_t count, size_t item_size) {
    return checked(calloc(count + 1, item_size));
}

void *heap_make_room(void *items, size_t count, size_t item_size) {
    const bool is_full = (count & (count - 1)) == 0;
    return checked(is_full ? reallocarray(items, 2 * count + 1, item_size) : items);
}
