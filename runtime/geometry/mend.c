/* A patch is a set of facets joined by edges that have just two. All of a patch faces the way that most of
 * its area does. The edge from a corner to the next one has the corner's index. */
#include <string.h>

#include "geometry/net.h"

enum { ALONE = -1, CROWDED = -2 };

typedef struct {
    int low, high, opposite; /* vertices */
    int corner;
} Entry;

typedef struct {
    int say; /* its copies that face its way, less those that face the other */
    bool is_dropped, is_reached, is_turned;
} Mark;

typedef struct {
    SphNet *net;
    Entry *entries; /* sorted */
    int *starts;    /* by vertex, for the sort */
    int *across;    /* by corner: the other facet's corner on that edge, ALONE or CROWDED */
    Mark *marks;
    int *patch; /* its facets */
} Mender;

static int next_corner(int corner) {
    return corner - corner % 3 + (corner + 1) % 3;
}

static Entry entry_of(const SphNet *net, int corner) {
    const int from = net->corners[corner], to = net->corners[next_corner(corner)];
    return (Entry){from < to ? from : to, from < to ? to : from,
                   net->corners[next_corner(next_corner(corner))], corner};
}

static int in_order(const void *left, const void *right) {
    const Entry *a = left, *b = right;
    if (a->high != b->high) return a->high - b->high;
    return a->opposite != b->opposite ? a->opposite - b->opposite : a->corner - b->corner;
}

static void sort_edges(Mender *mender) {
    const SphNet *net = mender->net;
    int *starts = mender->starts;
    memset(starts, 0, ((size_t)net->vertex_count + 1) * sizeof *starts);
    for (int k = 0; k < 3 * net->count; k++) starts[entry_of(net, k).low]++;
    for (int vertex = 0; vertex < net->vertex_count; vertex++) starts[vertex + 1] += starts[vertex];
    for (int k = 0; k < 3 * net->count; k++)
        mender->entries[--starts[entry_of(net, k).low]] = entry_of(net, k);
    for (int vertex = 0; vertex < net->vertex_count; vertex++)
        qsort(mender->entries + starts[vertex], (size_t)(starts[vertex + 1] - starts[vertex]), sizeof(Entry),
              in_order);
}

/* Where the entries of one edge end. */
static int edge_end(const Mender *mender, int first) {
    const Entry *entries = mender->entries;
    int end = first + 1;
    while (end < 3 * mender->net->count && entries[end].low == entries[first].low &&
           entries[end].high == entries[first].high)
        end++;
    return end;
}

/* 1 if the facet runs along the edge from low to high, or else -1. */
static int direction_of(const Mender *mender, const Entry *entry) {
    return (mender->net->corners[entry->corner] == entry->low) != mender->marks[entry->corner / 3].is_turned
               ? 1
               : -1;
}

/* Gives whether there were any. */
static bool remove_dropped(Mender *mender) {
    SphNet *net = mender->net;
    const int before = net->count;
    net->count = 0;
    for (int facet = 0; facet < before; facet++) {
        if (mender->marks[facet].is_dropped) continue;
        memmove(&net->corners[3 * net->count], &net->corners[3 * facet], 3 * sizeof(int));
        mender->marks[net->count++] = (Mark){.say = mender->marks[facet].say};
    }
    return net->count < before;
}

static void drop_collapsed(Mender *mender) {
    for (int facet = 0; facet < mender->net->count; facet++) {
        const int *vertex = &mender->net->corners[3 * facet];
        mender->marks[facet] = (Mark){1, .is_dropped = vertex[0] == vertex[1] || vertex[1] == vertex[2] ||
                                                       vertex[2] == vertex[0]};
    }
}

/* A facet is met at the edge between its two lowest vertices. */
static void drop_copies(Mender *mender) {
    const Entry *kept = NULL;
    for (const Entry *entry = mender->entries; entry < mender->entries + 3 * mender->net->count; entry++) {
        if (entry->opposite < entry->high) continue;
        if (!kept || kept->low != entry->low || kept->high != entry->high ||
            kept->opposite != entry->opposite) {
            kept = entry;
            continue;
        }
        mender->marks[entry->corner / 3].is_dropped = true;
        mender->marks[kept->corner / 3].say += direction_of(mender, entry) * direction_of(mender, kept);
    }
}

static void join_edges(Mender *mender) {
    const Entry *entries = mender->entries;
    for (int first = 0, end; first < 3 * mender->net->count; first = end) {
        end = edge_end(mender, first);
        for (int k = first; k < end; k++)
            mender->across[entries[k].corner] = end - first == 1 ? ALONE : CROWDED;
        if (end - first != 2) continue;
        mender->across[entries[first].corner] = entries[first + 1].corner;
        mender->across[entries[first + 1].corner] = entries[first].corner;
    }
}

typedef struct {
    int count;
    double agreement; /* the area that faces as the first facet does, less the rest */
    bool has_say, is_open, is_crowded;
} Patch;

static void reach_across(Mender *mender, Patch *patch, int corner) {
    const int other = mender->across[corner];
    patch->is_open |= other == ALONE;
    patch->is_crowded |= other == CROWDED;
    if (other < 0 || mender->marks[other / 3].is_reached) return;
    const bool runs_same_way = mender->net->corners[corner] == mender->net->corners[other];
    mender->marks[other / 3].is_reached = true;
    mender->marks[other / 3].is_turned = mender->marks[corner / 3].is_turned != runs_same_way;
    mender->patch[patch->count++] = other / 3;
}

static Patch grow_patch(Mender *mender, int seed) {
    Patch patch = {.count = 1};
    mender->patch[0] = seed;
    mender->marks[seed].is_reached = true;
    for (int k = 0; k < patch.count; k++) {
        const Mark *mark = &mender->marks[mender->patch[k]];
        const SphFacet facet = sph_net_facet(mender->net, mender->patch[k]);
        patch.agreement += (mark->is_turned ? -mark->say : mark->say) * sph_length(sph_facet_area(&facet));
        patch.has_say |= mark->say != 0;
        for (int side = 0; side < 3; side++) reach_across(mender, &patch, 3 * mender->patch[k] + side);
    }
    return patch;
}

/* A patch that faces both ways, and that other facets meet all round, is where two bodies touch. */
static void settle_patches(Mender *mender, bool drops_partitions) {
    join_edges(mender);
    for (int seed = 0; seed < mender->net->count; seed++) {
        if (mender->marks[seed].is_reached) continue;
        const Patch patch = grow_patch(mender, seed);
        for (int k = 0; k < patch.count; k++) {
            Mark *mark = &mender->marks[mender->patch[k]];
            mark->is_turned ^= patch.agreement < 0;
            mark->is_dropped = drops_partitions && !patch.has_say && patch.is_crowded && !patch.is_open;
            mender->net->is_open[mender->patch[k]] = patch.is_open;
        }
    }
}

static bool any_has_say(const Mender *mender) {
    for (int facet = 0; facet < mender->net->count; facet++)
        if (mender->marks[facet].say != 0) return true;
    return false;
}

static bool find_rim(Mender *mender) {
    for (int first = 0, end; first < 3 * mender->net->count; first = end) {
        const Entry *entry = &mender->entries[first];
        int surplus = 0;
        end = edge_end(mender, first);
        for (int k = first; k < end; k++) surplus += direction_of(mender, &mender->entries[k]);
        for (int k = 0; k < abs(surplus); k++) {
            SphEdge *edge = sph_grow(&mender->net->rim);
            if (!edge) return false;
            *edge = surplus > 0 ? (SphEdge){entry->low, entry->high} : (SphEdge){entry->high, entry->low};
        }
    }
    return true;
}

static void turn_facets(Mender *mender) {
    for (int facet = 0; facet < mender->net->count; facet++) {
        int *corner = &mender->net->corners[3 * facet];
        if (!mender->marks[facet].is_turned) continue;
        const int second = corner[1];
        corner[1] = corner[2];
        corner[2] = second;
    }
}

static bool mend(Mender *mender) {
    drop_collapsed(mender);
    remove_dropped(mender);
    sort_edges(mender);
    drop_copies(mender);
    if (remove_dropped(mender)) {
        sort_edges(mender);
        settle_patches(mender, any_has_say(mender));
        if (remove_dropped(mender)) sort_edges(mender);
    }
    settle_patches(mender, false);
    if (!find_rim(mender)) return false;
    turn_facets(mender);
    return true;
}

bool sph_mend(SphNet *net) {
    const size_t count = (size_t)net->count + 1;
    Mender mender = {net,
                     calloc(3 * count, sizeof(Entry)),
                     calloc((size_t)net->vertex_count + 1, sizeof(int)),
                     calloc(3 * count, sizeof(int)),
                     calloc(count, sizeof(Mark)),
                     calloc(count, sizeof(int))};
    net->is_open = calloc(count, sizeof *net->is_open);
    const bool is_done = mender.entries && mender.starts && mender.across && mender.marks && mender.patch &&
                         net->is_open && mend(&mender);
    free(mender.entries);
    free(mender.starts);
    free(mender.across);
    free(mender.marks);
    free(mender.patch);
    return is_done;
}
