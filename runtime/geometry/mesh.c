/* Signed distance. The sign comes from the winding number along a ray, so shells may overlap or nest, and the
 * whole surface may face inward. */
#include "geometry/mesh.h"

#include <stdlib.h>

static SphBox facet_box(const void *facets, int index) {
    const SphVector *corner = ((const SphFacet *)facets)[index].corner;
    return sph_box_union(sph_box_around(corner[0], 0),
                         sph_box_union(sph_box_around(corner[1], 0), sph_box_around(corner[2], 0)));
}

bool sph_mesh_index(SphMesh *mesh) {
    return sph_tree_build(&mesh->tree, mesh->count, facet_box, mesh->facets);
}

void sph_mesh_free(SphMesh *mesh) {
    if (!mesh) return;
    sph_tree_free(&mesh->tree);
    free(mesh->facets);
    free(mesh);
}

typedef struct {
    SphSearch search;
    const SphMesh *mesh;
    SphVector point;
    double distance;
    int winding;
} Query;

/* With the query's point as the origin. */
static void corners_of(const Query *query, int facet, SphVector corner[3]) {
    for (int k = 0; k < 3; k++) corner[k] = sph_minus(query->mesh->facets[facet].corner[k], query->point);
}

static double edge_distance(SphVector a, SphVector b) {
    const SphVector edge = sph_minus(b, a);
    return sph_length(sph_along(a, fmin(fmax(-sph_dot(a, edge) / sph_dot(edge, edge), 0), 1), edge));
}

static double facet_distance(const SphVector corner[3]) {
    const SphVector normal = sph_cross(sph_minus(corner[1], corner[0]), sph_minus(corner[2], corner[0]));
    double to_edges = INFINITY;
    for (int k = 0; k < 3; k++)
        if (sph_dot(sph_cross(corner[k], corner[(k + 1) % 3]), normal) <= 0)
            to_edges = fmin(to_edges, edge_distance(corner[k], corner[(k + 1) % 3]));
    return isfinite(to_edges) ? to_edges : fabs(sph_dot(corner[0], sph_unit(normal)));
}

static void approach(void *context, int facet) {
    Query *query = context;
    SphVector corner[3];
    corners_of(query, facet, corner);
    const double distance = facet_distance(corner);
    if (!(distance < query->distance)) return;
    query->distance = distance;
    query->search.window = sph_box_around(query->point, distance);
}

/* Which side of an edge the ray passes. A tie is broken as if the ray were moved a little, the same for both
 * facets of the edge, so no ray slips between them or hits both. */
static int side_of(SphVector a, SphVector b, double area) {
    const double deciding = area != 0 ? area : a.at[2] != b.at[2] ? a.at[2] - b.at[2] : b.at[1] - a.at[1];
    return (deciding > 0) - (deciding < 0);
}

static void cross_ray(void *context, int facet) {
    Query *query = context;
    SphVector corner[3];
    corners_of(query, facet, corner);
    int sides = 0;
    double ahead = 0;
    for (int k = 0; k < 3; k++) {
        const SphVector a = corner[(k + 1) % 3], b = corner[(k + 2) % 3];
        const double area = sph_cross(a, b).at[0];
        sides += side_of(a, b, area);
        ahead += area * corner[k].at[0];
    }
    if (abs(sides) == 3 && ahead * sides > 0) query->winding += sides / 3;
}

double sph_mesh_distance(const SphMesh *mesh, SphVector point, double cap) {
    Query query = {{sph_box_around(point, cap), approach, &query}, mesh, point, .distance = cap};
    sph_tree_search(&mesh->tree, &query.search);
    if (point.at[0] < sph_tree_bounds(&mesh->tree).low[0]) return query.distance;
    query.search = (SphSearch){sph_box_around(point, 0), cross_ray, &query};
    query.search.window.high[0] = INFINITY;
    sph_tree_search(&mesh->tree, &query.search);
    return query.winding ? -query.distance : query.distance;
}
