/* A counting sort into rows, then a bucket sort along each. */
#include <stdlib.h>
#include <string.h>

#include "domain/domain.h"
#include "particles/store.h"

enum { CROWDED_BIN = 32 };

typedef struct {
    double x;
    int slot, bin;
} Item;

typedef struct {
    SphSolver *solver;
    SphSorted *sorted;
    int first, count, lanes, row_count;
    int *keys;
} Sorting;

static SphWorkspace *workspace_of(const Sorting *job, int thread) {
    return sph_workspace(job->solver, thread);
}

static void count_rows(void *argument, int thread, int threads) {
    const Sorting *job = argument;
    const SphGrid *grid = &job->solver->domain->grid;
    SphLevel level = grid->levels[0];
    const double *length = job->solver->particles.array[SPH_LENGTH_ANCHOR];
    double *const *array = job->solver->particles.array;
    const double *id = array[SPH_ID], *group = array[SPH_GROUP], *y = array[SPH_ANCHOR + 1],
                 *z = array[SPH_ANCHOR + 2];
    int *restrict histogram = workspace_of(job, thread)->histogram.data, *restrict keys = job->keys;
    memset(histogram, 0, sizeof *histogram * (size_t)job->row_count);
    const SphRange share = sph_share(0, job->count, thread, threads);
    for (int k = share.first, slot = job->first + k; k < share.end; k++, slot++) {
        const int kind = group ? (int)sph_set_of(job->solver->model, group[slot])->kind : SPH_FLUID;
        if (length) level = grid->levels[grid->level_of_size[sph_size_of(job->solver, length[slot])]];
        int row = kind * grid->strips + level.first;
        if (y) row += sph_strip_along(&level, 1, y[slot]);
        if (z) row += sph_strip_along(&level, 2, z[slot]) * level.count[1];
        keys[k] = id[slot] < 0 ? -1 : row;
        histogram[row] += id[slot] >= 0;
    }
}

/* Turns each thread's counts into the places where it will put that row's particles. */
static int64_t lay_out_rows(const Sorting *job) {
    SphRow *rows = job->sorted->rows.data;
    int64_t next = 0;
    for (int row = 0; row < job->row_count && next + job->count < INT32_MAX; row++) {
        rows[row] = (SphRow){.first = job->first + (int)next};
        for (int thread = 0; thread < job->solver->threads; thread++) {
            int *count = (int *)workspace_of(job, thread)->histogram.data + row;
            const int own = *count;
            *count = (int)next + rows[row].count;
            rows[row].count += own;
        }
        next += (rows[row].count + job->lanes - 1) / job->lanes * job->lanes;
    }
    return next;
}

static void scatter_to_rows(void *argument, int thread, int threads) {
    const Sorting *job = argument;
    int *restrict next = workspace_of(job, thread)->histogram.data, *restrict order = job->sorted->order.data;
    const SphRange share = sph_share(0, job->count, thread, threads);
    for (int k = share.first; k < share.end; k++)
        if (job->keys[k] >= 0) order[next[job->keys[k]]++] = job->first + k;
}

static int compare_items(const void *a, const void *b, void *array) {
    const int left = ((const Item *)a)->slot, right = ((const Item *)b)->slot;
    return sph_comes_before(array, left, right) ? -1 : sph_comes_before(array, right, left);
}

static void finish_by_insertion(Item *items, int count, double *const *array) {
    for (int k = 1; k < count; k++) {
        if (items[k - 1].x < items[k].x) continue;
        const Item item = items[k];
        int at = k;
        for (; at > 0 &&
               (item.x < items[at - 1].x ||
                (item.x == items[at - 1].x && sph_comes_before(array, item.slot, items[at - 1].slot)));
             at--)
            items[at] = items[at - 1];
        items[at] = item;
    }
}

static void fit_bins(SphRow *row, Item *items, const int *order, const double *x, const SphBox *window) {
    double low = x[order[0]], high = low;
    for (int k = 0; k < row->count; k++) {
        items[k] = (Item){.x = x[order[k]], .slot = order[k]};
        low = items[k].x < low ? items[k].x : low;
        high = items[k].x > high ? items[k].x : high;
    }
    row->low = sph_clamped(low, window->low[0], window->high[0]);
    high = sph_clamped(high, window->low[0], window->high[0]);
    row->per_bin = high > row->low ? row->count / (high - row->low) : 0;
}

static void sort_row(const Sorting *job, SphRow *placed, Item *loose) {
    double **array = job->solver->particles.array;
    int *order = (int *)job->sorted->order.data + (placed->first - job->first);
    int *bins = (int *)job->sorted->bins.data + (placed->first - job->first), most = 0;
    fit_bins(placed, loose, order, array[SPH_ANCHOR], &job->solver->domain->grid.window);
    const SphRow row = *placed;
    Item *items = loose + row.count;
    memset(bins, 0, sizeof *bins * (size_t)row.count);
    for (int k = 0; k < row.count; k++) bins[loose[k].bin = sph_bin_of(&row, loose[k].x)]++;
    for (int bin = 0, end = row.first; bin < row.count; bin++) {
        most = bins[bin] > most ? bins[bin] : most;
        bins[bin] = end += bins[bin];
    }
    for (int k = row.count - 1; k >= 0; k--) items[--bins[loose[k].bin] - row.first] = loose[k];
    if (most > CROWDED_BIN)
        qsort_r(items, (size_t)row.count, sizeof *items, compare_items, array);
    else
        finish_by_insertion(items, row.count, array);
    for (int k = 0; k < row.count; k++) order[k] = items[k].slot;
    for (int k = row.count; k % job->lanes; k++) order[k] = -1;
}

static void sort_rows(void *argument, int thread, int threads) {
    const Sorting *job = argument;
    SphWorkspace *workspace = workspace_of(job, thread);
    SphRow *rows = job->sorted->rows.data;
    const SphRange share = sph_share(job->first, job->first + job->sorted->slots, thread, threads);
    for (int row = 0; row < job->row_count; row++) {
        if (!rows[row].count || rows[row].first < share.first || rows[row].first >= share.end) continue;
        Item *items = SPH_FIT(&workspace->items, Item, 2 * (size_t)rows[row].count);
        if (items) sort_row(job, &rows[row], items);
        workspace->failed |= !items;
    }
}

SphStatus sph_sort(SphSolver *solver, SphSorted *sorted, int first, int count, int lanes) {
    Sorting job = {solver, sorted, first, count, lanes, .row_count = SPH_KINDS * solver->domain->grid.strips};
    /* The keys are done with before the bins are filled. */
    bool has_room =
        (job.keys = SPH_FIT(&sorted->bins, int, count)) && SPH_FIT(&sorted->rows, SphRow, job.row_count);
    for (int thread = 0; thread < solver->threads; thread++)
        has_room &= SPH_FIT(&workspace_of(&job, thread)->histogram, int, job.row_count) != NULL;
    if (!has_room) return sph_out_of_memory(solver);
    sph_parallel(solver, count_rows, &job);
    const int64_t slots = lay_out_rows(&job);
    if (slots + count >= INT32_MAX || !SPH_FIT(&sorted->order, int, slots)) return sph_out_of_memory(solver);
    sorted->base = first;
    sorted->slots = (int)slots;
    sph_parallel(solver, scatter_to_rows, &job);
    if (!SPH_FIT(&sorted->bins, int, slots)) return sph_out_of_memory(solver);
    sph_parallel(solver, sort_rows, &job);
    for (int thread = 0; thread < solver->threads; thread++)
        if (workspace_of(&job, thread)->failed) return sph_out_of_memory(solver);
    return SPH_OK;
}
