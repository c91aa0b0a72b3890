/* Lists in a fifth of the room. Neighbours come in near runs of slots, so one word holds a slot and which of
 * the 8 from there on are listed. */
#ifndef SPHC_PACKING_H
#define SPHC_PACKING_H

#include "sphc/model.h"

enum { SPH_PACKED_WINDOW = 8, SPH_MOST_PACKED_SLOTS = 1 << (32 - SPH_PACKED_WINDOW) };

/* By a word's mask: the places of its bits, and their count. */
typedef struct {
    uint32_t places[1 << SPH_PACKED_WINDOW][SPH_PACKED_WINDOW];
    uint8_t counts[1 << SPH_PACKED_WINDOW];
} SphUnpacker;
void sph_unpacker_fill(SphUnpacker *unpacker);

/* Gives the number of words. They may be written over the entries, from the same place or an earlier one. */
int sph_pack_entries(const int *entries, int count, int *words);
/* `entries` needs room for SPH_PACKED_WINDOW more than the list has. */
SphList sph_unpack_list(const SphUnpacker *unpacker, SphList packed, int *entries);

#endif
