/* Gathers facets. A polygon loses one convex corner at a time, so that a concave one keeps its outline. */
#include <string.h>

#include "geometry/formats/source.h"

static SphStatus append(SphSurfaceSource *source, SphGrowing *array, const void *item) {
    void *added = sph_grow(array);
    if (!added)
        return sph_fail(source->error, SPH_FAILED, "%s: there is not enough memory to read it", source->name);
    memcpy(added, item, array->item_bytes);
    return SPH_OK;
}

SphStatus sph_add_facet(SphSurfaceSource *source, SphFacet facet) {
    if (source->facets->count < SPH_MOST_FACETS) return append(source, source->facets, &facet);
    return sph_fail(source->error, SPH_BAD_INPUT,
                    "%s has more than the limit of %d facets; export it more coarsely", source->name,
                    SPH_MOST_FACETS);
}

SphStatus sph_add_vertex(SphSurfaceSource *source, SphVector vertex) {
    return append(source, &source->vertices, &vertex);
}

SphStatus sph_add_corner(SphSurfaceSource *source, size_t vertex) {
    if (source->polygon.count < SPH_MOST_POLYGON_CORNERS)
        return append(source, &source->polygon, sph_item(&source->vertices, vertex));
    return sph_fail(source->error, SPH_BAD_INPUT,
                    "%s has a face with more than the limit of %d corners; export it as triangles",
                    source->name, SPH_MOST_POLYGON_CORNERS);
}

static SphFacet facet_at(const SphVector *corner, size_t count, size_t tip) {
    return (SphFacet){{corner[(tip + count - 1) % count], corner[tip], corner[(tip + 1) % count]}};
}

static bool covers(const SphFacet *facet, SphVector normal, SphVector point) {
    const SphFacet around = sph_facet_from(facet, point);
    for (int k = 0; k < 3; k++)
        if (sph_dot(around.corner[k], around.corner[k]) == 0 ||
            sph_dot(sph_cross(around.corner[k], around.corner[(k + 1) % 3]), normal) < 0)
            return false;
    return true;
}

static bool is_ear(const SphVector *corner, size_t count, size_t tip, SphVector normal) {
    const SphFacet ear = facet_at(corner, count, tip);
    if (sph_dot(sph_facet_area(&ear), normal) <= 0) return false;
    for (size_t k = 0; k < count; k++)
        if (covers(&ear, normal, corner[k])) return false;
    return true;
}

/* Where no ear is found soon, any corner serves: facets that overlap cancel in the winding number. */
static size_t next_ear(const SphVector *corner, size_t count, size_t from, SphVector normal) {
    enum { MOST_TRIES = 32 };
    for (size_t k = 0; count > 3 && k < count && k < MOST_TRIES; k++)
        if (is_ear(corner, count, (from + k) % count, normal)) return (from + k) % count;
    return from % count;
}

SphStatus sph_end_polygon(SphSurfaceSource *source) {
    SphVector *corner = source->polygon.items, normal = {{0}};
    size_t count = source->polygon.count;
    source->polygon.count = 0;
    for (size_t k = 2; k < count; k++)
        normal = sph_along(normal, 1, sph_facet_area(&(SphFacet){{corner[0], corner[k - 1], corner[k]}}));
    for (size_t tip = 1; count >= 3; count--) {
        tip = next_ear(corner, count, tip, normal);
        SPH_TRY(sph_add_facet(source, facet_at(corner, count, tip)));
        memmove(corner + tip, corner + tip + 1, (count - tip - 1) * sizeof *corner);
    }
    return SPH_OK;
}
