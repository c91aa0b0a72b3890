#include "neighbours/pile.h"

#include <string.h>

enum { BLOCK_BYTES = 1 << 18 };

void sph_pile_reset(SphPile *pile) {
    pile->current = 0;
    pile->used = 0;
}

static SphBuffer *current_block(SphPile *pile) {
    const size_t bytes = sizeof(SphBuffer) * (size_t)pile->block_count;
    if (pile->current < pile->block_count) return (SphBuffer *)pile->blocks.data + pile->current;
    SphBuffer *blocks = sph_buffer_fit(&pile->blocks, bytes + sizeof(SphBuffer), bytes);
    if (!blocks) return NULL;
    blocks[pile->block_count++] = (SphBuffer){0};
    return &blocks[pile->current];
}

const int *sph_pile_add(SphPile *pile, const int *entries, int count) {
    const size_t bytes = sizeof *entries * (size_t)count;
    SphBuffer *block = current_block(pile);
    if (block && pile->used && pile->used + bytes > block->bytes) {
        pile->current++;
        pile->used = 0;
        block = current_block(pile);
    }
    if (!block || (!pile->used && !sph_buffer_fit(block, bytes > BLOCK_BYTES ? bytes : BLOCK_BYTES, 0)))
        return NULL;
    int *copy = (int *)block->data + pile->used / sizeof *copy;
    if (count) memcpy(copy, entries, bytes);
    pile->used += bytes;
    return copy;
}

static void keep_blocks(SphPile *pile, int count) {
    while (pile->block_count > count) sph_buffer_free((SphBuffer *)pile->blocks.data + --pile->block_count);
}

void sph_pile_trim(SphPile *pile) {
    keep_blocks(pile, pile->current + 1);
}

void sph_pile_free(SphPile *pile) {
    keep_blocks(pile, 0);
    sph_buffer_free(&pile->blocks);
    sph_pile_reset(pile);
}
