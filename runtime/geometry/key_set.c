#include "geometry/key_set.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

static size_t hash_of(const SphKey *key) {
    uint64_t bits = 0;
    for (int k = 0; k < 4; k++) {
        bits = (bits ^ (uint64_t)key->at[k]) * 0x9E3779B97F4A7C15U;
        bits ^= bits >> 32;
    }
    return (size_t)(bits * 0xBF58476D1CE4E5B9U >> 32);
}

/* The key's entry, or the empty one where it belongs. */
static int *entry_for(const SphKeySet *set, const SphKey *key) {
    for (size_t at = hash_of(key);; at++) {
        int *entry = &set->table[at & (set->table_size - 1)];
        if (*entry == 0 || memcmp(&set->keys[*entry - 1], key, sizeof *key) == 0) return entry;
    }
}

static bool enlarge(SphKeySet *set) {
    const size_t size = set->table_size ? 2 * set->table_size : 64;
    SphKey *keys = realloc(set->keys, size / 2 * sizeof *keys);
    if (!keys) return false;
    set->keys = keys;
    int *table = calloc(size, sizeof *table);
    if (!table) return false;
    free(set->table);
    set->table = table;
    set->table_size = size;
    for (int k = 0; k < set->count; k++) *entry_for(set, &keys[k]) = k + 1;
    return true;
}

int sph_key_find(const SphKeySet *set, SphKey key) {
    return set->count ? *entry_for(set, &key) - 1 : -1;
}

int sph_key_add(SphKeySet *set, SphKey key) {
    if (2 * (size_t)set->count >= set->table_size && !enlarge(set)) return -1;
    int *entry = entry_for(set, &key);
    if (*entry == 0) {
        set->keys[set->count] = key;
        *entry = ++set->count;
    }
    return *entry - 1;
}

void sph_key_set_free(SphKeySet *set) {
    free(set->keys);
    free(set->table);
    *set = (SphKeySet){0};
}
