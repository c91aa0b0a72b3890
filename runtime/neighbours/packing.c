#include "neighbours/packing.h"

#include <string.h>

enum { MASKS = 1 << SPH_PACKED_WINDOW };
typedef uint32_t Slots __attribute__((vector_size(16)));

void sph_unpacker_fill(SphUnpacker *unpacker) {
    memset(unpacker, 0, sizeof *unpacker);
    for (int mask = 0; mask < MASKS; mask++)
        for (int place = 0; place < SPH_PACKED_WINDOW; place++)
            if (mask >> place & 1) unpacker->places[mask][unpacker->counts[mask]++] = (uint32_t)place;
}

/* Written without branches, as where a word ends cannot be foreseen. */
int sph_pack_entries(const int *entries, int count, int *words) {
    if (!count) return 0;
    int last = 0;
    uint32_t base = (uint32_t)entries[0], previous = base, mask = 1;
    for (int k = 1; k < count; k++) {
        const uint32_t slot = (uint32_t)entries[k];
        const bool starts_word = (slot < previous) | (slot - base >= SPH_PACKED_WINDOW);
        const uint32_t kept = (uint32_t)starts_word - 1;
        words[last] = (int)(base << SPH_PACKED_WINDOW | mask);
        last += starts_word;
        base = (base & kept) | (slot & ~kept);
        mask = (mask & kept) | 1U << (slot - base);
        previous = slot;
    }
    words[last] = (int)(base << SPH_PACKED_WINDOW | mask);
    return last + 1;
}

static int *unpack(const SphUnpacker *unpacker, const int *word, const int *end, int *restrict entries) {
    for (; word < end; word++) {
        const uint32_t base = (uint32_t)*word >> SPH_PACKED_WINDOW, mask = (uint32_t)*word % MASKS;
        for (int k = 0; k < SPH_PACKED_WINDOW; k += 4) {
            Slots slots;
            memcpy(&slots, &unpacker->places[mask][k], sizeof slots);
            slots += base;
            memcpy(entries + k, &slots, sizeof slots);
        }
        entries += unpacker->counts[mask];
    }
    return entries;
}

SphList sph_unpack_list(const SphUnpacker *unpacker, SphList packed, int *entries) {
    int *wall = unpack(unpacker, packed.first, packed.wall, entries);
    return (SphList){entries, wall, unpack(unpacker, packed.wall, packed.end, wall)};
}
