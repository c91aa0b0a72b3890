/* Each cell is cut into simplices about its long diagonal, in which the level is linear. That needs no table
 * of cases and has no ambiguous one. */
#include "tool/export/contour.h"

#include <stdlib.h>

#include "tool/export/heap.h"

/* The vertex that was made between two ends. The key 0 marks a free place. */
typedef struct {
    uint64_t key;
    int32_t vertex;
} Entry;

typedef struct {
    Contour contour;
    Entry *entries;
    size_t room; /* a power of two */
} Builder;

/* A node of the grid, or a vertex of a surface that is being cut. */
typedef struct {
    size_t index;
    double level;
    Vertex vertex;
} End;

static Entry *entry_for(const Builder *builder, uint64_t key) {
    size_t place = (size_t)(key * 0x9E3779B97F4A7C15U >> 32);
    while (builder->entries[place &= builder->room - 1].key && builder->entries[place].key != key) place++;
    return &builder->entries[place];
}

static void make_room(Builder *builder) {
    if (2 * builder->contour.vertex_count < builder->room) return;
    Entry *old = builder->entries;
    const size_t old_room = builder->room;
    builder->room = old_room ? 2 * old_room : 1024;
    builder->entries = heap_array(builder->room, sizeof *old);
    for (size_t k = 0; k < old_room; k++)
        if (old[k].key) *entry_for(builder, old[k].key) = old[k];
    free(old);
}

/* Where the level is zero between an inner end and an outer one; or the end itself, if it is both. */
static int32_t vertex_between(Builder *builder, const End *inner, const End *outer) {
    make_room(builder);
    const uint64_t key = (inner->index + 1) << 32 | outer->index;
    Entry *entry = entry_for(builder, key);
    if (entry->key) return entry->vertex;
    const double share = inner == outer ? 0 : inner->level / (inner->level - outer->level);
    Vertex vertex = inner->vertex;
    for (int axis = 0; axis < 3; axis++)
        vertex.at[axis] += share * (outer->vertex.at[axis] - vertex.at[axis]);
    vertex.limit += share * (outer->vertex.limit - vertex.limit);
    Contour *contour = &builder->contour;
    contour->vertices = heap_make_room(contour->vertices, contour->vertex_count, sizeof vertex);
    contour->vertices[contour->vertex_count] = vertex;
    *entry = (Entry){key, (int32_t)contour->vertex_count++};
    return entry->vertex;
}

/* A segment, a triangle, or the two triangles of a quadrilateral. */
static void add_polygon(Builder *builder, const int32_t *corners, int count) {
    Contour *contour = &builder->contour;
    for (int last = contour->dim - 1; last < count; last++) {
        contour->facets = heap_make_room(contour->facets, contour->facet_count, sizeof(Facet));
        contour->facets[contour->facet_count++] =
            contour->dim == 2 ? (Facet){{corners[0], corners[1], 0}}
                              : (Facet){{corners[0], corners[last - 1], corners[last]}};
    }
}

void triangle_normal(const double *a, const double *b, const double *c, double *normal) {
    for (int axis = 0; axis < 3; axis++) {
        const int u = (axis + 1) % 3, v = (axis + 2) % 3;
        normal[axis] = (b[u] - a[u]) * (c[v] - a[v]) - (b[v] - a[v]) * (c[u] - a[u]);
    }
}

typedef struct {
    const End *inner, *outer;
} Edge;

/* Judged at the middles of the edges, as the facet itself may have no area. */
static bool faces_out(const Edge *edges, int dim) {
    double middle[3][3], normal[3], outward = 0;
    for (int k = 0; k < 3; k++) {
        const Edge edge = edges[k < dim ? k : 0];
        for (int axis = 0; axis < 3; axis++)
            middle[k][axis] = (edge.inner->vertex.at[axis] + edge.outer->vertex.at[axis]) / 2;
    }
    if (dim == 2) middle[2][2] += 1;
    triangle_normal(middle[0], middle[1], middle[2], normal);
    for (int axis = 0; axis < 3; axis++)
        outward += normal[axis] * (edges[0].outer->vertex.at[axis] - edges[0].inner->vertex.at[axis]);
    return outward > 0;
}

static void cut_simplex(Builder *builder, const End *const *ends) {
    const int dim = builder->contour.dim;
    Edge edges[4];
    int count = 0;
    for (int a = 0; a <= dim; a++)
        for (int b = 0; b <= dim; b++)
            if (ends[a]->level > 0 && !(ends[b]->level > 0)) edges[count++] = (Edge){ends[a], ends[b]};
    if (count < 2 || count < dim) return;
    if (count == 4) { /* into their order around the quadrilateral */
        const Edge third = edges[3];
        edges[3] = edges[2];
        edges[2] = third;
    }
    const bool is_forward = faces_out(edges, dim);
    int32_t corners[4];
    for (int k = 0; k < count; k++)
        corners[is_forward ? k : count - 1 - k] = vertex_between(builder, edges[k].inner, edges[k].outer);
    add_polygon(builder, corners, count);
}

/* A corner's bits say along which axes it is moved from the cell's first node. */
static size_t corner_node(const Grid *grid, size_t first, unsigned corner) {
    return first + (corner & 1) + grid->count[0] * ((corner >> 1 & 1) + grid->count[1] * (corner >> 2));
}

static void cut_cell(Builder *builder, const Grid *grid, size_t first, const float *level,
                     const float *limit) {
    static const unsigned paths[][4] = {{0, 1, 3, 7}, {0, 2, 3, 7}, {0, 1, 5, 7},
                                        {0, 4, 5, 7}, {0, 2, 6, 7}, {0, 4, 6, 7}};
    const unsigned corners = builder->contour.dim == 2 ? 4 : 8, simplices = corners == 4 ? 2 : 6;
    unsigned inside = 0;
    for (unsigned k = 0; k < corners; k++) inside += level[corner_node(grid, first, k)] > 0;
    if (inside == 0 || inside == corners) return;
    End ends[8] = {{0}};
    for (unsigned k = 0; k < corners; k++) {
        const size_t node = corner_node(grid, first, k);
        ends[k] = (End){node, level[node], {.limit = limit ? limit[node] : 0}};
        grid_point(grid, node, ends[k].vertex.at);
    }
    for (unsigned k = 0; k < simplices; k++)
        cut_simplex(builder, (const End *const[]){&ends[paths[k][0]], &ends[paths[k][1]], &ends[paths[k][2]],
                                                  &ends[paths[k][3]]});
}

static void add_part_within_limit(Builder *builder, const Contour *whole, Facet facet) {
    const int dim = whole->dim;
    End ends[3];
    for (int k = 0; k < dim; k++) {
        const Vertex vertex = whole->vertices[facet.corner[k]];
        ends[k] = (End){(size_t)facet.corner[k], -vertex.limit, vertex};
    }
    int32_t corners[6] = {0};
    int count = 0;
    for (int k = 0; k < dim; k++) {
        const End *here = &ends[k], *next = &ends[(k + 1) % dim];
        if (here->level > 0) corners[count++] = vertex_between(builder, here, here);
        if ((here->level > 0) == (next->level > 0) || (dim == 2 && k == 1)) continue;
        corners[count++] =
            here->level > 0 ? vertex_between(builder, here, next) : vertex_between(builder, next, here);
    }
    add_polygon(builder, corners, count);
}

static Contour finished(Builder *builder) {
    free(builder->entries);
    return builder->contour;
}

Contour contour_of(const Grid *grid, int dim, const float *level, const float *limit) {
    Builder builder = {.contour.dim = dim};
    const size_t *count = grid->count, layers = dim == 2 ? 1 : count[2] - 1;
    for (size_t z = 0; z < layers; z++)
        for (size_t y = 0; y + 1 < count[1]; y++)
            for (size_t x = 0; x + 1 < count[0]; x++)
                cut_cell(&builder, grid, (z * count[1] + y) * count[0] + x, level, limit);
    Contour whole = finished(&builder);
    if (!limit) return whole;
    builder = (Builder){.contour.dim = dim};
    for (size_t k = 0; k < whole.facet_count; k++) add_part_within_limit(&builder, &whole, whole.facets[k]);
    contour_free(&whole);
    return finished(&builder);
}

void contour_free(Contour *contour) {
    free(contour->vertices);
    free(contour->facets);
}
