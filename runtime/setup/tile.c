#include "setup/tile.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_SEARCHES = 4 };
static const double MOST_CELLS = 1e8;

typedef struct SphOffset {
    int at[3];
    int index; /* in the contents */
    double length;
    int one_nearer, one_farther; /* the range of the offsets that differ from it in length by 1 or less */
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
                                       .length = sph_length((SphVector){{x, y, z}})};
                if (offset.length > 0 && offset.length <= radius)
                    tile->offsets[tile->offset_count++] = offset;
            }
    qsort(tile->offsets, (size_t)tile->offset_count, sizeof *tile->offsets, by_length);
    for (int k = 0, nearer = 0, farther = 0; k < tile->offset_count; k++) {
        Offset *offsets = tile->offsets;
        while (offsets[nearer].length < offsets[k].length - 1 - 1e-9) nearer++;
        while (farther < tile->offset_count && offsets[farther].length <= offsets[k].length + 1) farther++;
        offsets[k].one_nearer = nearer;
        offsets[k].one_farther = farther;
    }
}

SphStatus sph_tile_open(SphTile *tile, const SphGeometry *geometry, int side, bool is_confined) {
    SphSolver *solver = geometry->scene.solver;
    const SphLattice *lattice = &geometry->scene.lattice;
    *tile = (SphTile){geometry, is_confined,
                      .depth = solver->model->support * solver->uniform[SPH_H] + lattice->dx / 2};
    const double radius = tile->depth / lattice->dx + 1;
    if (pow(side + 2 * radius, lattice->dim) > MOST_CELLS)
        return sph_fail(
            &solver->error, SPH_BAD_INPUT,
            "the kernel's support is %.3g times dx, too deep to make walls; h should be 1 to 2 times dx",
            radius - 1.5);
    for (int axis = 0; axis < 3; axis++) {
        tile->side[axis] = axis < lattice->dim ? side : 1;
        tile->rim[axis] = axis < lattice->dim ? (int)radius : 0;
    }
    tile->contents = malloc(content_count(tile) * sizeof *tile->contents);
    tile->offsets = malloc((size_t)pow(2 * floor(radius) + 1, lattice->dim) * sizeof *tile->offsets);
    if (!tile->contents || !tile->offsets) return sph_out_of_memory(solver);
    list_offsets(tile, radius);
    return SPH_OK;
}

void sph_tile_close(SphTile *tile) {
    free(tile->contents);
    free(tile->offsets);
    *tile = (SphTile){0};
}

void sph_tile_select(SphTile *tile, int solid, SphCell first, SphCell end) {
    tile->solid = solid;
    tile->first = first;
    tile->end = end;
    tile->plane_count = 0;
    memset(tile->contents, 0, content_count(tile) * sizeof *tile->contents);
}

static SphContent content_of(const SphTile *tile, SphCell cell) {
    const SphLattice *lattice = &tile->geometry->scene.lattice;
    const int wall = sph_wall_of_solid(tile->geometry, tile->solid, sph_cell_sample(lattice, cell));
    return (SphContent){true, wall >= 0 || (tile->is_confined && sph_cell_number(lattice, cell) < 0),
                        .wall = wall};
}

static SphContent *slot_of(const SphTile *tile, SphCell cell) {
    int64_t index = 0;
    for (int axis = 2; axis >= 0; axis--)
        index = index * width(tile, axis) + cell.at[axis] - tile->first.at[axis] + tile->rim[axis];
    return &tile->contents[index];
}

const SphContent *sph_tile_content(SphTile *tile, SphCell cell) {
    SphContent *content = slot_of(tile, cell);
    if (!content->is_known) *content = content_of(tile, cell);
    return content;
}

bool sph_tile_has_opening(SphTile *tile) {
    SphCell first = tile->first, end = tile->end;
    for (int axis = 0; axis < 3; axis++) {
        first.at[axis] -= tile->rim[axis];
        end.at[axis] += tile->rim[axis];
    }
    SphCell cell = first;
    do {
        if (!sph_tile_content(tile, cell)->is_closed) return true;
    } while (sph_step_cell(first, end, &cell));
    return false;
}

static double level_in_tile(const void *context, SphVector point) {
    const SphTile *tile = context;
    return sph_solid_level(tile->geometry, tile->solid, point);
}

static SphLevelSet solid_of(const SphTile *tile) {
    return (SphLevelSet){level_in_tile, tile, tile->geometry->scene.lattice.dim,
                         tile->geometry->scene.lattice.dx};
}

static bool faces(const SphFoot *foot, SphVector outside) {
    return sph_dot(sph_minus(outside, foot->point), foot->normal) > 0;
}

/* Most of a wall is flat, so the planes of the last few feet are tried before a search. */
static SphFoot foot_toward(SphTile *tile, SphVector point, SphVector outside) {
    const SphLevelSet solid = solid_of(tile);
    SphFoot foot;
    for (int k = 0; k < tile->plane_count && k < SPH_KEPT_PLANES; k++)
        if (faces(&tile->planes[k], outside) && sph_foot_on_plane(&solid, point, &tile->planes[k], &foot) &&
            sph_distance(foot.point, outside) < 1.5 * solid.dx)
            return foot;
    foot = sph_surface_foot(&solid, point, outside);
    const double *normal = foot.normal.at;
    if (fmax(fabs(normal[0]), fmax(fabs(normal[1]), fabs(normal[2]))) == 1)
        tile->planes[tile->plane_count++ % SPH_KEPT_PLANES] = foot;
    return foot;
}

typedef enum { UNDECIDED, TOO_DEEP, FOUND } Verdict;

/* A solid's surface is no nearer than that of the mesh that holds the point. So the mesh's nearest point is
 * the foot, unless what lies beyond it is solid too. */
static Verdict foot_on_mesh(const SphTile *tile, const SphRegion *region, SphVector point, SphFoot *foot) {
    const SphLattice *lattice = &tile->geometry->scene.lattice;
    if (!region->mesh || region->pose || lattice->dim < 3) return UNDECIDED;
    if (!sph_mesh_nearest(region->mesh, point, tile->depth * (1 + 1e-9), &foot->point))
        return region->mesh->dipoles ? UNDECIDED : TOO_DEEP;
    foot->depth = sph_distance(point, foot->point);
    if (foot->depth < 1e-4 * lattice->dx) return UNDECIDED;
    foot->normal = sph_unit(sph_minus(foot->point, point));
    const double step = 1e-4 * lattice->dx + 4 * region->mesh->tolerance;
    if (sph_wall_of_solid(tile->geometry, tile->solid, sph_along(foot->point, step, foot->normal)) >= 0)
        return UNDECIDED;
    const SphCell ahead = sph_cell_holding(lattice, sph_along(foot->point, lattice->dx / 2, foot->normal));
    return !tile->is_confined || sph_cell_number(lattice, ahead) >= 0 ? FOUND : UNDECIDED;
}

static SphCell displaced(SphCell cell, const Offset *offset) {
    return (SphCell){{cell.at[0] + offset->at[0], cell.at[1] + offset->at[1], cell.at[2] + offset->at[2]}};
}

/* The first of the offsets from `k` up to `end` that leads to an open cell, or `end`. */
static int next_opening(SphTile *tile, SphCell cell, int k, int end) {
    const SphContent *here = slot_of(tile, cell);
    const Offset *offsets = tile->offsets;
    for (; k < end; k++) {
        const SphContent *content = &here[offsets[k].index];
        if (content->is_closed) continue;
        if (content->is_known || !sph_tile_content(tile, displaced(cell, &offsets[k]))->is_closed) break;
    }
    return k;
}

/* An opening is at most one cell nearer than it is to a neighbour, so the search starts there. */
static int first_opening(SphTile *tile, SphCell cell) {
    SphContent *here = slot_of(tile, cell);
    int start = 0;
    for (int axis = 0, stride = 1; axis < tile->geometry->scene.lattice.dim; stride *= width(tile, axis++))
        if (here[-stride].neighbours_start > start) start = here[-stride].neighbours_start;
    const int k = next_opening(tile, cell, start, tile->offset_count);
    if (tile->offset_count > 0 && here->is_closed)
        here->neighbours_start = tile->offsets[k < tile->offset_count ? k : k - 1].one_nearer;
    return k;
}

/* The nearest open cell need not lie beyond the nearest face, so those a little farther are tried too, unless
 * they lie beyond the face already found. */
static bool search_for_foot(SphTile *tile, SphCell cell, int k, SphVector point, const SphBox *bounds,
                            SphFoot *foot) {
    const SphLattice *lattice = &tile->geometry->scene.lattice;
    const SphVector centre = sph_cell_centre(lattice, cell);
    int searches = 0;
    for (int end = tile->offset_count; k < end && searches < MOST_SEARCHES;
         k = next_opening(tile, cell, k + 1, end)) {
        const Offset *offset = &tile->offsets[k];
        const SphVector toward = {{offset->at[0], offset->at[1], offset->at[2]}};
        if (searches > 0 && faces(foot, sph_along(centre, lattice->dx, toward))) continue;
        const SphVector outside = sph_cell_sample(lattice, displaced(cell, offset));
        if (bounds && sph_box_distance_squared(bounds, outside) > 0) continue;
        const SphFoot found = foot_toward(tile, point, outside);
        if (searches == 0) end = offset->one_farther;
        if (searches++ == 0 || found.depth <= foot->depth - 1e-6 * lattice->dx) *foot = found;
    }
    return searches > 0;
}

bool sph_tile_foot(SphTile *tile, SphCell cell, SphVector point, const SphBox *bounds, SphFoot *foot) {
    const int wall = sph_tile_content(tile, cell)->wall, opening = first_opening(tile, cell);
    if (opening == tile->offset_count) return false;
    Verdict verdict =
        wall >= 0 && !bounds ? foot_on_mesh(tile, &tile->geometry->walls[wall], point, foot) : UNDECIDED;
    if (verdict == UNDECIDED && search_for_foot(tile, cell, opening, point, bounds, foot)) verdict = FOUND;
    return verdict == FOUND && foot->depth <= tile->depth;
}
