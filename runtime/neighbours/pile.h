/* Room for lists. It grows by whole blocks, so what it holds never moves and is never there twice. */
#ifndef SPHC_PILE_H
#define SPHC_PILE_H

#include "base/memory.h"

/* A zeroed pile is empty. */
typedef struct {
    SphBuffer blocks; /* SphBuffer */
    int block_count;
    int current;
    size_t used; /* bytes of the current block */
} SphPile;

/* Forgets what it holds, and keeps its blocks. */
void sph_pile_reset(SphPile *pile);
/* Gives the copy, or NULL if memory is short. */
const int *sph_pile_add(SphPile *pile, const int *entries, int count);
/* Frees the blocks that have not been needed since it was reset. */
void sph_pile_trim(SphPile *pile);
void sph_pile_free(SphPile *pile);

#endif
