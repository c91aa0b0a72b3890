/* A surface is closed if each edge belongs to two facets, which run along it in opposite directions. */
#include <stdio.h>
#include <stdlib.h>

#include "geometry/mesh.h"

/* Corners are compared on a grid of 2^-GRID_BITS of the surface's size. */
enum { GRID_BITS = 26 };

/* Corner k of a facet, and the edge from it to the next corner, have the index 3*facet + k. */
typedef struct {
    int key[3], index;
} Entry;

typedef struct {
    SphMesh *mesh;
    const char *name;
    SphError *error;
    Entry *entries;
    int *vertex; /* by corner */
    double size;
} Checker;

typedef struct {
    char text[1200];
} Text;

static int by_key_then_index(const void *left, const void *right) {
    const Entry *a = left, *b = right;
    for (int k = 0; k < 3; k++)
        if (a->key[k] != b->key[k]) return a->key[k] < b->key[k] ? -1 : 1;
    return a->index - b->index;
}

static bool same_key(const Entry *a, const Entry *b) {
    return a->key[0] == b->key[0] && a->key[1] == b->key[1] && a->key[2] == b->key[2];
}

static SphVector *corner_at(const SphMesh *mesh, int index) {
    return &mesh->facets[index / 3].corner[index % 3];
}

static int next_corner(int index) {
    return index - index % 3 + (index + 1) % 3;
}

static double size_of(const SphMesh *mesh) {
    double size = 0;
    for (int k = 0; k < 3 * mesh->count; k++)
        size = fmax(size, sph_distance(*corner_at(mesh, k), *corner_at(mesh, 0)));
    return size;
}

static void weld(Checker *checker) {
    const SphMesh *mesh = checker->mesh;
    Entry *entries = checker->entries;
    for (int k = 0; k < 3 * mesh->count; k++) {
        const SphVector offset = sph_minus(*corner_at(mesh, k), *corner_at(mesh, 0));
        for (int axis = 0; axis < 3; axis++)
            entries[k].key[axis] = (int)lround(ldexp(offset.at[axis] / checker->size, GRID_BITS));
        entries[k].index = k;
    }
    qsort(entries, 3 * (size_t)mesh->count, sizeof *entries, by_key_then_index);
    for (int k = 0, first = 0; k < 3 * mesh->count; k++) {
        if (!same_key(&entries[k], &entries[first])) first = k;
        checker->vertex[entries[k].index] = entries[first].index;
        *corner_at(mesh, entries[k].index) = *corner_at(mesh, entries[first].index);
    }
}

static void drop_collapsed(Checker *checker) {
    SphMesh *mesh = checker->mesh;
    int kept = 0;
    for (int facet = 0; facet < mesh->count; facet++) {
        const int *vertex = &checker->vertex[3 * facet];
        if (vertex[0] == vertex[1] || vertex[1] == vertex[2] || vertex[2] == vertex[0]) continue;
        for (int k = 0; k < 3; k++) checker->vertex[3 * kept + k] = vertex[k];
        mesh->facets[kept++] = mesh->facets[facet];
    }
    mesh->count = kept;
}

static void sort_edges(Checker *checker) {
    for (int k = 0; k < 3 * checker->mesh->count; k++) {
        const int from = checker->vertex[k], to = checker->vertex[next_corner(k)];
        checker->entries[k] = (Entry){{from < to ? from : to, from < to ? to : from, 0}, k};
    }
    qsort(checker->entries, 3 * (size_t)checker->mesh->count, sizeof(Entry), by_key_then_index);
}

static Text place_of(const Checker *checker, int edge) {
    const long line = checker->mesh->facets[edge / 3].line;
    Text place;
    if (line)
        snprintf(place.text, sizeof place.text, "%s:%ld:1: error", checker->name, line);
    else
        snprintf(place.text, sizeof place.text, "%s", checker->name);
    return place;
}

static Text edge_text(const Checker *checker, int edge) {
    const double *a = corner_at(checker->mesh, edge)->at,
                 *b = corner_at(checker->mesh, next_corner(edge))->at;
    Text text;
    snprintf(text.text, sizeof text.text, "the edge of facet %d from (%g, %g, %g) to (%g, %g, %g)",
             checker->mesh->facets[edge / 3].number, a[0], a[1], a[2], b[0], b[1], b[2]);
    return text;
}

static SphStatus check_shared_edge(const Checker *checker, const Entry *sharers, int count) {
    const int edge = sharers[count - 1].index, other = sharers[0].index;
    if (count > 2)
        return sph_fail(
            checker->error, SPH_BAD_INPUT,
            "%s: the surface is not a manifold: %s belongs to %d facets, not 2; remove doubled facets "
            "and inner faces, or merge the bodies that touch there",
            place_of(checker, edge).text, edge_text(checker, edge).text, count);
    if (count == 2 && checker->vertex[edge] == checker->vertex[other])
        return sph_fail(
            checker->error, SPH_BAD_INPUT,
            "%s: the surface has a flipped facet: %s runs the same way in facet %d, so they disagree on "
            "which side is out; reorient the facets (\"recalculate normals\")",
            place_of(checker, edge).text, edge_text(checker, edge).text,
            checker->mesh->facets[other / 3].number);
    return SPH_OK;
}

static SphStatus check_edges(const Checker *checker) {
    const Entry *entries = checker->entries;
    const int count = 3 * checker->mesh->count;
    int open = 0, first_open = count;
    for (int first = 0, end = 0; first < count; first = end) {
        while (end < count && same_key(&entries[first], &entries[end])) end++;
        SPH_TRY(check_shared_edge(checker, entries + first, end - first));
        if (end - first > 1) continue;
        open++;
        if (entries[first].index < first_open) first_open = entries[first].index;
    }
    if (open == 0) return SPH_OK;
    return sph_fail(
        checker->error, SPH_BAD_INPUT,
        "%s: the surface is open, so it has no inside: %d edges belong to one facet only, such as %s; "
        "fill the holes, or export a closed (watertight) solid",
        place_of(checker, first_open).text, open, edge_text(checker, first_open).text);
}

static bool has_volume(const Checker *checker) {
    const SphMesh *mesh = checker->mesh;
    double volume = 0;
    for (int facet = 0; facet < mesh->count; facet++) {
        SphVector corner[3];
        for (int k = 0; k < 3; k++)
            corner[k] =
                sph_scaled(1 / checker->size, sph_minus(mesh->facets[facet].corner[k], *corner_at(mesh, 0)));
        volume += sph_dot(corner[0], sph_cross(corner[1], corner[2]));
    }
    return fabs(volume) > 1e-12;
}

static SphStatus check(Checker *checker) {
    if (checker->size > 0) {
        weld(checker);
        drop_collapsed(checker);
        sort_edges(checker);
        SPH_TRY(check_edges(checker));
        if (has_volume(checker)) return SPH_OK;
    }
    return sph_fail(checker->error, SPH_BAD_INPUT, "%s: the surface encloses no volume; give it a thickness",
                    checker->name);
}

SphStatus sph_mesh_check(SphMesh *mesh, const char *name, SphError *error) {
    if (mesh->count == 0)
        return sph_fail(error, SPH_BAD_INPUT, "%s: the file has no facets; export a solid to it", name);
    Checker checker = {mesh, name, error, .size = size_of(mesh)};
    checker.entries = calloc(3 * (size_t)mesh->count, sizeof *checker.entries);
    checker.vertex = calloc(3 * (size_t)mesh->count, sizeof *checker.vertex);
    const SphStatus status =
        checker.entries && checker.vertex
            ? check(&checker)
            : sph_fail(error, SPH_FAILED, "%s: there is not enough memory to check it", name);
    free(checker.entries);
    free(checker.vertex);
    return status;
}
