#include "neighbours/plain_search.h"

#include <stdint.h>
#include <stdlib.h>

/* Cells are searched a little beyond the radius, so that rounding cannot hide a neighbour. */
static const double CELL_MARGIN = 1 + 1e-6;
static const double FARTHEST_CELL = 1e18;

typedef struct {
    int64_t at[3];
} Cell;

typedef struct {
    Cell cell;
    int64_t lap[3]; /* the period that it lies in */
    int j;
    unsigned kind;
    double x[3];
} Point;

struct SphPlainSearch {
    SphPlainSpace space;
    double width[3];
    int64_t cells[3]; /* in a period, or 0 */
    Point *points;
    int count;
    bool is_sorted;
    SphPair *found;
    size_t found_count, found_room;
};

SphPlainSearch *sph_plain_search_new(SphPlainSpace space, int most) {
    SphPlainSearch *search = malloc(sizeof *search);
    if (!search) return NULL;
    *search = (SphPlainSearch){.space = space, .points = calloc((size_t)most + 1, sizeof(Point))};
    for (int axis = 0; axis < space.dim; axis++) {
        search->width[axis] = CELL_MARGIN * space.radius;
        if (space.period[axis] == 0) continue;
        search->cells[axis] =
            (int64_t)fmin(fmax(floor(space.period[axis] / search->width[axis]), 1), FARTHEST_CELL);
        search->width[axis] = space.period[axis] / (double)search->cells[axis];
    }
    if (search->points) return search;
    free(search);
    return NULL;
}

void sph_plain_search_free(SphPlainSearch *search) {
    if (!search) return;
    free(search->points);
    free(search->found);
    free(search);
}

/* As if no axis were periodic. */
static int64_t cell_along(const SphPlainSearch *search, int axis, double x) {
    return (int64_t)fmin(fmax(floor(x / search->width[axis]), -FARTHEST_CELL), FARTHEST_CELL);
}

/* Brings a cell into the first period, and gives the period that it was in. */
static int64_t wrap(const SphPlainSearch *search, int axis, int64_t *cell) {
    const int64_t cells = search->cells[axis];
    if (!cells) return 0;
    const int64_t lap = *cell / cells - (*cell % cells < 0);
    *cell -= lap * cells;
    return lap;
}

void sph_plain_search_add(SphPlainSearch *search, int j, unsigned kind, const double *point) {
    Point *added = &search->points[search->count++];
    *added = (Point){.j = j, .kind = kind};
    for (int axis = 0; axis < search->space.dim; axis++) {
        added->x[axis] = point[axis];
        added->cell.at[axis] = cell_along(search, axis, point[axis]);
        added->lap[axis] = wrap(search, axis, &added->cell.at[axis]);
    }
    search->is_sorted = false;
}

static int compare_cells(const Cell *a, const Cell *b) {
    for (int axis = 2; axis >= 0; axis--)
        if (a->at[axis] != b->at[axis]) return a->at[axis] < b->at[axis] ? -1 : 1;
    return 0;
}

static int compare_points(const void *first, const void *second) {
    const Point *a = first, *b = second;
    const int order = compare_cells(&a->cell, &b->cell);
    return order ? order : a->j - b->j;
}

static int first_point_in(const SphPlainSearch *search, const Cell *cell) {
    int low = 0, high = search->count;
    while (low < high) {
        const int middle = low + (high - low) / 2;
        if (compare_cells(&search->points[middle].cell, cell) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool keep(SphPlainSearch *search, SphPair pair) {
    if (search->found_count == search->found_room) {
        SphPair *larger = realloc(search->found, sizeof pair * (2 * search->found_room + 64));
        if (!larger) return false;
        search->found = larger;
        search->found_room = 2 * search->found_room + 64;
    }
    search->found[search->found_count++] = pair;
    return true;
}

/* The cell may lie in any period. Of each point, the image within it is taken. */
static bool search_cell(SphPlainSearch *search, const double *centre, unsigned kinds, Cell cell) {
    const SphPlainSpace *space = &search->space;
    int64_t lap[3] = {0};
    for (int axis = 0; axis < space->dim; axis++) lap[axis] = wrap(search, axis, &cell.at[axis]);
    for (int k = first_point_in(search, &cell); k < search->count; k++) {
        const Point *point = &search->points[k];
        if (compare_cells(&point->cell, &cell) != 0) break;
        if (!(point->kind & kinds)) continue;
        SphPair pair = {.j = point->j};
        double squared = 0;
        for (int axis = 0; axis < space->dim; axis++) {
            const double jump = (double)(lap[axis] - point->lap[axis]) * space->period[axis];
            pair.offset[axis] = centre[axis] - point->x[axis] - jump;
            squared += pair.offset[axis] * pair.offset[axis];
        }
        if (squared < space->radius * space->radius && !keep(search, pair)) return false;
    }
    return true;
}

bool sph_plain_search_near(SphPlainSearch *search, const double *centre, unsigned kinds, SphPairs *pairs) {
    if (!search->is_sorted) qsort(search->points, (size_t)search->count, sizeof(Point), compare_points);
    search->is_sorted = true;
    search->found_count = 0;
    *pairs = (SphPairs){NULL, NULL};
    Cell low = {{0}}, high = {{0}}, cell;
    for (int axis = 0; axis < search->space.dim; axis++) {
        low.at[axis] = cell_along(search, axis, centre[axis] - CELL_MARGIN * search->space.radius);
        high.at[axis] = cell_along(search, axis, centre[axis] + CELL_MARGIN * search->space.radius);
    }
    for (cell.at[2] = low.at[2]; cell.at[2] <= high.at[2]; cell.at[2]++)
        for (cell.at[1] = low.at[1]; cell.at[1] <= high.at[1]; cell.at[1]++)
            for (cell.at[0] = low.at[0]; cell.at[0] <= high.at[0]; cell.at[0]++)
                if (!search_cell(search, centre, kinds, cell)) return false;
    if (search->found_count) *pairs = (SphPairs){search->found, search->found + search->found_count};
    return true;
}
