#include "setup/tile.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_SEARCHES = 4 };
static const double MOST_CELLS = 1e8, VACATED_FRACTION = 0.25;

typedef struct SphOffset {
    int at[3];
    int index; /* in the contents */
    double length;
} Offset;

static int width(const SphTile *tile, int axis) {
    return tile->side[axis] + 2 * tile->rim[axis];
}

static size_t content_count(const SphTile *tile) {
    return (size_t)width(tile, 0) * (size_t)width(tile, 1) * (size_t)width(tile, 2);
}

static int by_length(const void *left, const void *right) {
    const Offset *a = left, *b = right;
    return a->length != b->length ? (a->length < b->length ? -1 : 1) : a->index - b->index;
}

static void list_offsets(SphTile *tile, double radius) {
    for (int z = -tile->rim[2]; z <= tile->rim[2]; z++)
        for (int y = -tile->rim[1]; y <= tile->rim[1]; y++)
            for (int x = -tile->rim[0]; x <= tile->rim[0]; x++) {
                const Offset offset = {{x, y, z},
                                       (z * width(tile, 1) + y) * width(tile, 0) + x,
                                       sph_length((SphVector){{x, y, z}})};
                if (offset.length > 0 && offset.length <= radius)
                    tile->offsets[tile->offset_count++] = offset;
            }
    qsort(tile->offsets, (size_t)tile->offset_count, sizeof *tile->offsets, by_length);
}

static bool has_moving_wall(const SphModel *model) {
    for (int w = 0; w < model->wall_count; w++)
        if (model->walls[w].moves) return true;
    return false;
}

static int64_t margin(const SphTile *tile, int axis) {
    return tile->geometry->lattice.periodic[axis] ? 0 : tile->rim[axis] + tile->vacated[axis];
}

static void lay_out(SphTile *tile, int side, int rim) {
    const SphLattice *lattice = &tile->geometry->lattice;
    tile->tile_count = 1;
    for (int axis = 0; axis < 3; axis++) {
        const bool is_used = axis < lattice->dim;
        tile->side[axis] = is_used ? side : 1;
        tile->rim[axis] = is_used ? rim : 0;
        if (is_used && has_moving_wall(tile->geometry->solver->model))
            tile->vacated[axis] = (int64_t)(VACATED_FRACTION * (double)lattice->count[axis]);
        tile->origin.at[axis] = -margin(tile, axis);
        tile->across[axis] = (lattice->count[axis] + 2 * margin(tile, axis) - 1) / tile->side[axis] + 1;
        tile->tile_count *= tile->across[axis];
    }
}

SphStatus sph_tile_open(SphTile *tile, const SphGeometry *geometry) {
    SphSolver *solver = geometry->solver;
    const SphLattice *lattice = &geometry->lattice;
    *tile = (SphTile){geometry, .depth = solver->model->support * solver->uniform[SPH_H] + lattice->dx / 2};
    const double radius = tile->depth / lattice->dx + 1;
    const int side = lattice->dim == 3 ? 32 : 128;
    if (pow(side + 2 * radius, lattice->dim) > MOST_CELLS)
        return sph_fail(
            &solver->error, SPH_BAD_INPUT,
            "the kernel's support is %.3g times dx, too deep to make walls; h should be 1 to 2 times dx",
            radius - 1.5);
    lay_out(tile, side, (int)radius);
    tile->contents = malloc(content_count(tile) * sizeof *tile->contents);
    tile->offsets = malloc((size_t)pow(2 * floor(radius) + 1, lattice->dim) * sizeof *tile->offsets);
    if (!tile->contents || !tile->offsets) return sph_out_of_memory(solver);
    list_offsets(tile, radius);
    return SPH_OK;
}

void sph_tile_close(SphTile *tile) {
    free(tile->contents);
    free(tile->offsets);
}

void sph_tile_select(SphTile *tile, int64_t index) {
    for (int axis = 0; axis < 3; index /= tile->across[axis++]) {
        const int64_t first = tile->origin.at[axis] + index % tile->across[axis] * tile->side[axis];
        const int64_t last_end = tile->geometry->lattice.count[axis] + margin(tile, axis);
        tile->first.at[axis] = first;
        tile->end.at[axis] = first + tile->side[axis] < last_end ? first + tile->side[axis] : last_end;
    }
    memset(tile->contents, 0, content_count(tile) * sizeof *tile->contents);
}

static bool step_between(SphCell first, SphCell end, SphCell *cell) {
    for (int axis = 0; axis < 3; axis++) {
        if (++cell->at[axis] < end.at[axis]) return true;
        cell->at[axis] = first.at[axis];
    }
    return false;
}

bool sph_tile_step(const SphTile *tile, SphCell *cell) {
    return step_between(tile->first, tile->end, cell);
}

static bool may_be_vacated(const SphTile *tile, SphCell cell) {
    const SphLattice *lattice = &tile->geometry->lattice;
    for (int axis = 0; axis < lattice->dim; axis++)
        if (!lattice->periodic[axis] && (cell.at[axis] < -tile->vacated[axis] ||
                                         cell.at[axis] >= lattice->count[axis] + tile->vacated[axis]))
            return false;
    return true;
}

static bool starts_wet(const SphGeometry *geometry, int64_t number, SphVector point) {
    return geometry->wet ? geometry->wet[number / 8] >> number % 8 & 1
                         : sph_fluid_region_holds(geometry, point);
}

static SphContent content_of(const SphTile *tile, SphCell cell) {
    const SphGeometry *geometry = tile->geometry;
    const SphVector point = sph_cell_sample(&geometry->lattice, cell);
    const int still = sph_wall_of_solid(geometry, SPH_STILL, point),
              moving = sph_wall_of_solid(geometry, SPH_MOVING, point);
    const int64_t number = sph_cell_number(&geometry->lattice, cell);
    SphContent content = {.known = true, .wall = still >= 0 ? still : moving};
    content.is_fluid = number >= 0 && content.wall < 0 && starts_wet(geometry, number, point);
    content.is_open[SPH_STILL] = still < 0 && (number >= 0 || (moving >= 0 && may_be_vacated(tile, cell)));
    content.is_open[SPH_MOVING] = moving < 0 && number >= 0;
    return content;
}

static SphContent *slot_of(const SphTile *tile, SphCell cell) {
    int64_t index = 0;
    for (int axis = 2; axis >= 0; axis--)
        index = index * width(tile, axis) + cell.at[axis] - tile->first.at[axis] + tile->rim[axis];
    return &tile->contents[index];
}

const SphContent *sph_tile_content(SphTile *tile, SphCell cell) {
    SphContent *content = slot_of(tile, cell);
    if (!content->known) *content = content_of(tile, cell);
    return content;
}

bool sph_tile_has_opening(SphTile *tile) {
    SphCell first = tile->first, end = tile->end;
    for (int axis = 0; axis < 3; axis++) {
        first.at[axis] -= tile->rim[axis];
        end.at[axis] += tile->rim[axis];
    }
    const bool moves = has_moving_wall(tile->geometry->solver->model);
    SphCell cell = first;
    do {
        const SphContent *content = sph_tile_content(tile, cell);
        if (content->is_open[SPH_STILL] || (moves && content->is_open[SPH_MOVING])) return true;
    } while (step_between(first, end, &cell));
    return false;
}

static bool is_within(const SphBox *bounds, SphVector point) {
    for (int axis = 0; axis < 3; axis++)
        if (point.at[axis] < bounds->low[axis] || point.at[axis] > bounds->high[axis]) return false;
    return true;
}

/* The nearest open cell need not lie beyond the nearest face, so those a little farther are tried too, unless
 * they lie beyond the face already found. */
bool sph_tile_foot(SphTile *tile, SphSolid solid, SphCell cell, SphVector point, const SphBox *bounds,
                   SphFoot *foot) {
    const SphContent *here = slot_of(tile, cell);
    double farthest = INFINITY;
    int searches = 0;
    for (int k = 0; k < tile->offset_count && tile->offsets[k].length <= farthest && searches < MOST_SEARCHES;
         k++) {
        const Offset *offset = &tile->offsets[k];
        if (here[offset->index].known && !here[offset->index].is_open[solid]) continue;
        const SphCell other = {
            {cell.at[0] + offset->at[0], cell.at[1] + offset->at[1], cell.at[2] + offset->at[2]}};
        const SphVector outside = sph_cell_sample(&tile->geometry->lattice, other);
        if (!sph_tile_content(tile, other)->is_open[solid] || (bounds && !is_within(bounds, outside)))
            continue;
        if (searches > 0 && sph_dot(sph_minus(outside, foot->point), foot->normal) > 0) continue;
        const SphFoot found = sph_surface_foot(tile->geometry, solid, point, outside);
        if (searches++ == 0)
            farthest = offset->length + 1;
        else if (found.depth > foot->depth - 1e-6 * tile->geometry->lattice.dx)
            continue;
        *foot = found;
    }
    return searches > 0 && foot->depth <= tile->depth;
}
