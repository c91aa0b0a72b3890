#include "tool/compare/match.h"

#include <math.h>
#include <stdlib.h>

#include "neighbours/plain_search.h"

const char *const match_names[MATCH_COUNT] = {"any", "id", "position", "row"};
static const char NO_MEMORY[] = "there is not the memory to match the particles";

double particle_number(const Snapshot *snapshot, int row) {
    return snapshot->id ? snapshot->id[row] : row;
}

typedef struct {
    double id;
    int row;
} Entry;

static int compare_entries(const void *first, const void *second) {
    const double a = ((const Entry *)first)->id, b = ((const Entry *)second)->id;
    return (a > b) - (a < b);
}

static Entry *sorted_ids(const Snapshot *snapshot) {
    Entry *entries = calloc((size_t)snapshot->rows, sizeof *entries);
    if (!entries) return NULL;
    for (int row = 0; row < snapshot->rows; row++) entries[row] = (Entry){snapshot->id[row], row};
    qsort(entries, (size_t)snapshot->rows, sizeof *entries, compare_entries);
    return entries;
}

static const char *pair_entries(const Entry *a, const Entry *b, int count, int *partners) {
    for (int k = 0; k < count; k++) {
        if (a[k].id != b[k].id) return format("only one has a particle %.0f", fmin(a[k].id, b[k].id));
        if (k && a[k].id == a[k - 1].id) return format("two particles have the id %.0f", a[k].id);
        partners[a[k].row] = b[k].row;
    }
    return NULL;
}

static const char *match_ids(const Snapshot *a, const Snapshot *b, int *partners) {
    if (!a->id || !b->id) return "one has no ids to match the particles by";
    Entry *first = sorted_ids(a), *second = sorted_ids(b);
    const char *fault = first && second ? pair_entries(first, second, a->rows, partners) : NO_MEMORY;
    free(first);
    free(second);
    return fault;
}

/* As if the particles filled a cube as long as their longest extent. */
static double estimated_spacing(const Snapshot *snapshot, int dim) {
    double longest = 0;
    for (size_t k = 0; k < (size_t)snapshot->rows * (size_t)dim; k++)
        longest = fmax(longest, fabs(snapshot->values[0][k] - snapshot->values[0][k % (size_t)dim]));
    return longest > 0 ? 2 * longest / pow(snapshot->rows, 1.0 / dim) : 1;
}

/* -1 if there is none. */
static int nearest_of(SphPairs pairs) {
    int nearest = -1;
    double least = INFINITY;
    for (const SphPair *pair = pairs.first; pair != pairs.end; pair++) {
        const double distance = hypot(hypot(pair->offset[0], pair->offset[1]), pair->offset[2]);
        if (distance >= least) continue;
        least = distance;
        nearest = pair->j;
    }
    return nearest;
}

static const char *pair_nearest(const Snapshot *a, int dim, SphPlainSearch *search, bool *is_taken,
                                int *partners) {
    for (int row = 0; row < a->rows; row++) {
        SphPairs pairs;
        if (!sph_plain_search_near(search, a->values[0] + (size_t)row * (size_t)dim, SPH_ON_FLUID, &pairs))
            return NO_MEMORY;
        partners[row] = nearest_of(pairs);
        if (partners[row] < 0 || is_taken[partners[row]])
            return format("no particle of the second lies where particle %.0f of the first does",
                          particle_number(a, row));
        is_taken[partners[row]] = true;
    }
    return NULL;
}

static const char *match_positions(const Snapshot *a, const Snapshot *b, const Space *space, int *partners) {
    SphPlainSpace within = {
        space->dim, space->spacing > 0 ? space->spacing : estimated_spacing(a, space->dim), {0}};
    for (int axis = 0; axis < space->dim; axis++) {
        within.period[axis] = space->period[axis];
        if (within.period[axis] > 0) within.radius = fmin(within.radius, within.period[axis]);
    }
    SphPlainSearch *search = sph_plain_search_new(within, b->rows);
    bool *is_taken = calloc((size_t)b->rows, sizeof *is_taken);
    for (int row = 0; search && row < b->rows; row++)
        sph_plain_search_add(search, row, SPH_ON_FLUID, b->values[0] + (size_t)row * (size_t)space->dim);
    const char *fault =
        search && is_taken ? pair_nearest(a, space->dim, search, is_taken, partners) : NO_MEMORY;
    sph_plain_search_free(search);
    free(is_taken);
    return fault;
}

Match match_particles(const Snapshot *a, const Snapshot *b, const Space *space, MatchBy by, int *partners) {
    if (a->rows != b->rows)
        return (Match){by, format("the first has %d particles and the second %d", a->rows, b->rows)};
    if (by == MATCH_ROW) {
        for (int row = 0; row < a->rows; row++) partners[row] = row;
        return (Match){MATCH_ROW, NULL};
    }
    if (by != MATCH_POSITION) {
        const char *fault = match_ids(a, b, partners);
        if (!fault || by == MATCH_ID) return (Match){MATCH_ID, fault};
    }
    return (Match){MATCH_POSITION, match_positions(a, b, space, partners)};
}
