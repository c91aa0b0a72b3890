/* An array that grows at its end. Start it as {.item_bytes = ...}, and free its items. */
#ifndef SPHC_GEOMETRY_GROWING_H
#define SPHC_GEOMETRY_GROWING_H

#include <stdlib.h>

typedef struct {
    void *items;
    size_t item_bytes, count, capacity;
} SphGrowing;

static inline void *sph_item(const SphGrowing *array, size_t index) {
    return (char *)array->items + index * array->item_bytes;
}

/* The new last item, or NULL if memory is short. */
static inline void *sph_grow(SphGrowing *array) {
    if (array->count == array->capacity) {
        const size_t capacity = 2 * array->capacity + 64;
        void *items = realloc(array->items, capacity * array->item_bytes);
        if (!items) return NULL;
        array->items = items;
        array->capacity = capacity;
    }
    return sph_item(array, array->count++);
}

#endif
