#include "geometry/mesh.h"

static SphBox facet_box(const void *facets, int index) {
    const SphVector *corner = ((const SphFacet *)facets)[index].corner;
    return sph_box_with(sph_box_with(sph_box_around(corner[0], 0), corner[1]), corner[2]);
}

static void place(SphMesh *mesh, SphNet *net, const SphAffine *placing) {
    for (int k = 0; k < net->vertex_count; k++) net->vertices[k] = sph_map_point(placing, net->vertices[k]);
    mesh->tolerance = net->tolerance *= sph_length(placing->column[0]);
    mesh->facets.count = (size_t)net->count;
    for (int k = 0; k < net->count; k++) {
        *(SphFacet *)sph_item(&mesh->facets, (size_t)k) = sph_net_facet(net, k);
        mesh->bounds = sph_box_union(mesh->bounds, facet_box(mesh->facets.items, k));
    }
}

static bool has_area(const SphMesh *mesh) {
    for (size_t k = 0; k < mesh->facets.count; k++)
        if (isnormal(sph_length(sph_facet_area(sph_item(&mesh->facets, k))))) return true;
    return false;
}

static bool repair(SphMesh *mesh, const SphAffine *placing, const SphSurroundings *surroundings) {
    SphNet net;
    bool has_room = sph_weld(mesh->facets.items, (int)mesh->facets.count, &net) && sph_mend(&net);
    if (has_room) place(mesh, &net, placing);
    if (has_room && has_area(mesh))
        has_room = sph_close(&net, &mesh->bounds, surroundings, &mesh->facets, &mesh->closure);
    sph_net_free(&net);
    return has_room;
}

static bool make_index(SphMesh *mesh) {
    if (!sph_tree_build(&mesh->tree, (int)mesh->facets.count, facet_box, mesh->facets.items)) return false;
    if (mesh->closure.is_leaky) mesh->dipoles = sph_dipoles_of(&mesh->tree, mesh->facets.items);
    return mesh->dipoles || !mesh->closure.is_leaky;
}

SphStatus sph_mesh_make(SphGrowing facets, const SphAffine *placing, const SphSurroundings *surroundings,
                        const char *name, SphMesh **mesh, SphError *error) {
    *mesh = malloc(sizeof **mesh);
    if (*mesh)
        **mesh = (SphMesh){facets, sph_no_box(), .dim = surroundings->dim};
    else
        free(facets.items);
    if (*mesh && repair(*mesh, placing, surroundings)) {
        if (!has_area(*mesh))
            return sph_fail(error, SPH_BAD_INPUT, "%s: no facet has an area; export a surface to it", name);
        if (make_index(*mesh)) return SPH_OK;
    }
    return sph_fail(error, SPH_FAILED, "%s: there is not enough memory for its facets", name);
}

void sph_mesh_free(SphMesh *mesh) {
    if (!mesh) return;
    sph_tree_free(&mesh->tree);
    free(mesh->facets.items);
    free(mesh->dipoles);
    free(mesh);
}

typedef struct {
    SphApproach approach;
    const SphFacet *facets;
    SphVector offset; /* to the nearest point so far */
    bool has_found;
} Query;

static void offer(Query *query, SphVector offset) {
    const double squared = sph_dot(offset, offset);
    if (!(squared < query->approach.reach_squared)) return;
    query->approach.reach_squared = squared;
    query->offset = offset;
    query->has_found = true;
}

/* The point of an edge that is nearest the origin. */
static SphVector on_edge(SphVector a, SphVector b) {
    const SphVector edge = sph_minus(b, a);
    const double along = -sph_dot(a, edge), whole = sph_dot(edge, edge);
    if (along <= 0) return a;
    return along >= whole ? b : sph_along(a, along / whole, edge);
}

static void visit_facet(void *context, int item) {
    Query *query = context;
    const SphFacet facet = sph_facet_from(&query->facets[item], query->approach.point);
    const SphVector *corner = facet.corner, normal = sph_facet_area(&facet);
    const double height = sph_dot(corner[0], normal), scale = sph_dot(normal, normal);
    if (height * height > query->approach.reach_squared * scale) return;
    bool is_over_face = true;
    for (int k = 0; k < 3; k++) {
        if (sph_dot(sph_cross(corner[k], corner[(k + 1) % 3]), normal) > 0) continue;
        is_over_face = false;
        offer(query, on_edge(corner[k], corner[(k + 1) % 3]));
    }
    if (is_over_face) offer(query, sph_scaled(height / scale, normal));
}

static bool find_offset(const SphMesh *mesh, SphVector point, double reach, SphVector *offset) {
    Query query = {{point, reach * reach, visit_facet, &query}, .facets = mesh->facets.items};
    sph_tree_approach(&mesh->tree, &query.approach);
    *offset = query.offset;
    return query.has_found;
}

bool sph_mesh_nearest(const SphMesh *mesh, SphVector point, double reach, SphVector *nearest) {
    SphVector offset;
    const bool has_found = find_offset(mesh, point, reach, &offset);
    *nearest = sph_along(point, 1, offset);
    return has_found;
}

/* Shells may overlap, and the whole may face inward, so only the size of the number counts. */
static double winding_at(const SphMesh *mesh, SphVector point) {
    if (sph_box_distance_squared(&mesh->tree.nodes[0].box, point) > 0) return 0;
    if (!mesh->dipoles) return abs(sph_whole_winding(&mesh->tree, mesh->facets.items, point));
    return fabs(sph_generalised_winding(&mesh->tree, mesh->facets.items, mesh->dipoles, point));
}

/* Rounding may leave a gap between bodies that touch. */
static bool is_in_gap(const SphMesh *mesh, SphVector point, SphVector offset) {
    const double distance = sph_length(offset);
    return distance > 0 && distance < mesh->tolerance &&
           winding_at(mesh, sph_along(point, -2 * mesh->tolerance / distance, offset)) > 0.5;
}

double sph_mesh_level(const SphMesh *mesh, SphVector point, double cap) {
    for (int axis = mesh->dim; axis < 3; axis++) point.at[axis] = mesh->closure.slice.at[axis];
    const double reach = fmax(cap, mesh->tolerance);
    if (sph_box_distance_squared(&mesh->tree.nodes[0].box, point) > reach * reach) return cap;
    SphVector offset;
    const bool is_near = find_offset(mesh, point, reach, &offset);
    const double winding = winding_at(mesh, point);
    if (winding <= 0.5 && is_near && is_in_gap(mesh, point, offset)) return -fmin(cap, sph_length(offset));
    double distance = is_near ? fmin(sph_length(offset), cap) : cap;
    if (mesh->dipoles) distance = fmin(distance, 4 * cap * fabs(winding - 0.5));
    return winding > 0.5 ? -distance : distance;
}
