#include "geometry/winding.h"

#include <stdlib.h>

/* A group is far from this many of its radii on. */
static const double FAR = 2.5;

typedef struct {
    const SphFacet *facets;
    SphVector point;
    int winding;
} Ray;

/* Which side of an edge the ray passes. A tie is broken as if the ray were moved a little, the same for both
 * facets of the edge, so no ray slips between them or hits both. */
static int side_of(SphVector a, SphVector b, double area) {
    double deciding = area;
    if (deciding == 0) deciding = a.at[2] - b.at[2];
    if (deciding == 0) deciding = b.at[1] - a.at[1];
    return (deciding > 0) - (deciding < 0);
}

static void cross_ray(void *context, int item) {
    Ray *ray = context;
    const SphFacet facet = sph_facet_from(&ray->facets[item], ray->point);
    int sides = 0;
    double ahead = 0;
    for (int k = 0; k < 3; k++) {
        const SphVector a = facet.corner[(k + 1) % 3], b = facet.corner[(k + 2) % 3];
        const double area = sph_cross(a, b).at[0];
        sides += side_of(a, b, area);
        ahead += area * facet.corner[k].at[0];
    }
    if (abs(sides) == 3 && ahead * sides > 0) ray->winding += sides / 3;
}

int sph_whole_winding(const SphTree *tree, const SphFacet *facets, SphVector point) {
    Ray ray = {facets, point, 0};
    SphSearch search = {sph_box_around(point, 0), cross_ray, &ray};
    search.window.high[0] = INFINITY;
    sph_tree_search(tree, &search);
    return ray.winding;
}

static void absorb(SphDipole *whole, const SphDipole *part) {
    whole->weight += part->weight;
    whole->area = sph_along(whole->area, 1, part->area);
    if (whole->weight > 0)
        whole->centre =
            sph_along(whole->centre, part->weight / whole->weight, sph_minus(part->centre, whole->centre));
}

static SphDipole dipole_of(const SphFacet *facet) {
    const SphVector *corner = facet->corner, area = sph_facet_area(facet);
    return (SphDipole){sph_scaled(1.0 / 3, sph_along(sph_along(corner[0], 1, corner[1]), 1, corner[2])), area,
                       .weight = sph_length(area)};
}

static double farthest_corner(const SphBox *box, SphVector point) {
    SphVector offset;
    for (int axis = 0; axis < 3; axis++)
        offset.at[axis] = fmax(point.at[axis] - box->low[axis], box->high[axis] - point.at[axis]);
    return sph_length(offset);
}

SphDipole *sph_dipoles_of(const SphTree *tree, const SphFacet *facets) {
    SphDipole *dipoles = calloc((size_t)tree->node_count, sizeof *dipoles);
    for (int index = tree->node_count - 1; dipoles && index >= 0; index--) {
        const SphTreeNode *node = &tree->nodes[index];
        SphDipole *dipole = &dipoles[index];
        dipole->centre = sph_box_middle(&node->box);
        if (node->upper) {
            absorb(dipole, &dipoles[index + 1]);
            absorb(dipole, &dipoles[node->upper]);
        }
        for (int k = node->first; !node->upper && k < node->end; k++) {
            const SphDipole single = dipole_of(&facets[tree->leaves[k].item]);
            absorb(dipole, &single);
        }
        dipole->radius = farthest_corner(&node->box, dipole->centre);
    }
    return dipoles;
}

/* Van Oosterom and Strackee (1983). */
static double solid_angle(const SphFacet *facet, SphVector point) {
    const SphFacet seen = sph_facet_from(facet, point);
    const SphVector a = seen.corner[0], b = seen.corner[1], c = seen.corner[2];
    const double to_a = sph_length(a), to_b = sph_length(b), to_c = sph_length(c);
    return 2 * atan2(sph_dot(a, sph_cross(b, c)),
                     to_a * to_b * to_c + sph_dot(a, b) * to_c + sph_dot(b, c) * to_a + sph_dot(c, a) * to_b);
}

static double angle_below(const SphTree *tree, const SphFacet *facets, const SphDipole *dipoles, int index,
                          SphVector point) {
    const SphTreeNode *node = &tree->nodes[index];
    const SphVector offset = sph_minus(dipoles[index].centre, point);
    const double distance = sph_length(offset);
    if (distance > FAR * dipoles[index].radius)
        return sph_dot(offset, dipoles[index].area) / (distance * distance * distance);
    if (node->upper)
        return angle_below(tree, facets, dipoles, index + 1, point) +
               angle_below(tree, facets, dipoles, node->upper, point);
    double angle = 0;
    for (int k = node->first; k < node->end; k++) angle += solid_angle(&facets[tree->leaves[k].item], point);
    return angle;
}

double sph_generalised_winding(const SphTree *tree, const SphFacet *facets, const SphDipole *dipoles,
                               SphVector point) {
    return angle_below(tree, facets, dipoles, 0, point) / (4 * M_PI);
}
