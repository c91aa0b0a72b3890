/* Numbers keys in the order in which they are first met. A zeroed set is empty. */
#ifndef SPHC_GEOMETRY_KEY_SET_H
#define SPHC_GEOMETRY_KEY_SET_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    int64_t at[4];
} SphKey;

typedef struct {
    SphKey *keys; /* by number */
    int count;
    int *table; /* 1 more than a number, or 0 */
    size_t table_size;
} SphKeySet;

/* The key's number, or -1. */
int sph_key_find(const SphKeySet *set, SphKey key);
/* The key's number, which is the former count if it is new; -1 if memory is short. */
int sph_key_add(SphKeySet *set, SphKey key);
/* Leaves it empty. */
void sph_key_set_free(SphKeySet *set);

#endif
