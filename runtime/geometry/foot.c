/* A level function is no distance, and where walls meet, its gradient inside the solid can point at a face
 * that is buried. So it is trusted only on the surface, which is found on segments that cross it. Each
 * crossing gives a tangent plane, and the next guess is the nearest point in front of all the planes. One
 * plane is exact for a flat wall, two or three for a corner; on a curved wall the plane is renewed until it
 * settles. */
#include "geometry/foot.h"

#include <stdbool.h>

enum { MOST_PLANES = 4, MOST_ROUNDS = 16, MOST_CUTS = 120 };

/* In units of dx. */
static const double GRADIENT_STEP = 1e-5, CLEARANCE = 1e-7, ON_PLANE = 1e-9, ON_FACE = 1e-6, ON_EDGE = 1e-4;
/* Planes whose normals agree to this cosine belong to one face. */
static const double SAME_FACE = 0.95;

typedef struct {
    SphVector normal;
    double height; /* above the point inside */
} Plane;

typedef struct {
    const SphLevelSet *solid;
    SphVector inside;
    double dx;
    Plane planes[MOST_PLANES];
    int count;
} Search;

static double level_at(const Search *search, SphVector point) {
    return search->solid->level(search->solid->context, point);
}

/* False position, which is exact for a flat wall, with a bisection at every third cut. */
static SphVector crossing(const Search *search, SphVector inside, SphVector outside) {
    const SphVector span = sph_minus(outside, inside);
    const double tolerance = 1e-10;
    double low = 0, high = 1, low_level = level_at(search, inside), high_level = level_at(search, outside);
    for (int cut = 1;; cut++) {
        const double fraction = low_level / (low_level - high_level);
        double next = fraction >= 0 && fraction <= 1 ? low + fraction * (high - low) : (low + high) / 2;
        if (high - low <= 2 * tolerance || cut == MOST_CUTS) return sph_along(inside, next, span);
        next = cut % 3 ? fmin(fmax(next, low + tolerance), high - tolerance) : (low + high) / 2;
        const double level = level_at(search, sph_along(inside, next, span));
        *(level > 0 ? &high : &low) = next;
        *(level > 0 ? &high_level : &low_level) = level;
    }
}

static bool tangent_plane(const Search *search, SphVector point, Plane *plane) {
    SphVector gradient = {{0}};
    for (int axis = 0; axis < search->solid->dim; axis++) {
        SphVector step = {{0}};
        step.at[axis] = GRADIENT_STEP * search->dx;
        gradient.at[axis] =
            level_at(search, sph_along(point, 1, step)) - level_at(search, sph_minus(point, step));
    }
    if (!isnormal(sph_length(gradient))) return false;
    plane->normal = sph_unit(gradient);
    plane->height = sph_dot(plane->normal, sph_minus(point, search->inside));
    return true;
}

/* A plane found on the way out from the point inside hides those found before, unless it renews one. */
static void add_plane(Search *search, Plane plane, bool hides_others) {
    for (int k = 0; k < search->count; k++) {
        if (sph_dot(search->planes[k].normal, plane.normal) < SAME_FACE) continue;
        search->planes[k] = plane;
        return;
    }
    if (hides_others) search->count = 0;
    if (search->count < MOST_PLANES) search->count++;
    search->planes[search->count - 1] = plane;
}

/* The shortest move onto all the planes of a subset, by Gram-Schmidt. False if they are not independent. */
static bool move_onto(const Search *search, int subset, double clearance, SphVector *move) {
    SphVector basis[MOST_PLANES];
    *move = (SphVector){{0}};
    for (int k = 0, used = 0; k < search->count; k++) {
        if (!(subset >> k & 1)) continue;
        const Plane *plane = &search->planes[k];
        SphVector fresh = plane->normal;
        for (int b = 0; b < used; b++) fresh = sph_along(fresh, -sph_dot(fresh, basis[b]), basis[b]);
        if (sph_length(fresh) < 1e-3) return false;
        const double missing = plane->height + clearance - sph_dot(plane->normal, *move);
        *move = sph_along(*move, missing / sph_dot(fresh, fresh), fresh);
        basis[used++] = sph_unit(fresh);
    }
    return true;
}

static bool clears_all(const Search *search, SphVector move, double clearance) {
    for (int k = 0; k < search->count; k++)
        if (sph_dot(search->planes[k].normal, move) <
            search->planes[k].height + clearance - 1e-10 * search->dx)
            return false;
    return true;
}

/* The nearest point that is `clearance` or more in front of every plane. */
static bool nearest_in_front(const Search *search, double clearance, SphVector *point) {
    double least = INFINITY;
    for (int subset = 1; subset < 1 << search->count; subset++) {
        SphVector move;
        if (!move_onto(search, subset, clearance, &move) || !clears_all(search, move, clearance) ||
            sph_length(move) >= least)
            continue;
        least = sph_length(move);
        *point = sph_along(search->inside, 1, move);
    }
    return isfinite(least);
}

static SphVector nearest_point(Search *search, SphVector outside) {
    SphVector found = crossing(search, search->inside, outside), best = found, guess, beyond;
    bool overshot = false;
    Plane plane;
    for (int round = 0; round < MOST_ROUNDS && tangent_plane(search, found, &plane); round++) {
        add_plane(search, plane, overshot);
        if (!nearest_in_front(search, 0, &guess) ||
            !nearest_in_front(search, CLEARANCE * search->dx, &beyond))
            break;
        overshot = level_at(search, beyond) > 0;
        found = overshot ? crossing(search, search->inside, beyond) : crossing(search, beyond, outside);
        const double nearer_by = sph_distance(best, search->inside) - sph_distance(found, search->inside);
        const double tolerance = (search->count > 1 ? ON_EDGE : ON_FACE) * search->dx;
        if (sph_distance(found, guess) < tolerance) return nearer_by > -tolerance ? guess : best;
        if (nearer_by > 0) best = found;
    }
    return best;
}

SphFoot sph_surface_foot(const SphLevelSet *solid, SphVector inside, SphVector outside) {
    Search search = {solid, inside, .dx = solid->dx};
    /* A segment between two cell centres often passes exactly through a corner, which has no tangent plane.
     */
    static const double skew[3] = {0.0137, -0.0291, 0.0419};
    SphVector skewed = outside;
    for (int axis = 0; axis < 3; axis++)
        if (axis < solid->dim) skewed.at[axis] += skew[axis] * search.dx;
    SphFoot foot = {.point = inside, .normal = sph_unit(sph_minus(outside, inside))};
    if (level_at(&search, inside) < 0 ||
        level_at(&search, sph_along(inside, ON_FACE * search.dx, foot.normal)) <= 0)
        foot.point = nearest_point(&search, level_at(&search, skewed) > 0 ? skewed : outside);
    foot.depth = sph_distance(foot.point, inside);
    Plane plane;
    if (foot.depth > ON_EDGE * search.dx)
        foot.normal = sph_unit(sph_minus(foot.point, inside));
    else if (tangent_plane(&search, inside, &plane))
        foot.normal = plane.normal;
    return foot;
}

bool sph_foot_on_plane(const SphLevelSet *solid, SphVector inside, const SphFoot *plane, SphFoot *foot) {
    const double depth = sph_dot(sph_minus(plane->point, inside), plane->normal),
                 slack = ON_PLANE * solid->dx;
    *foot = (SphFoot){sph_along(inside, depth, plane->normal), plane->normal, depth};
    return depth > ON_EDGE * solid->dx &&
           solid->level(solid->context, sph_along(foot->point, slack, foot->normal)) > 0 &&
           solid->level(solid->context, sph_along(foot->point, -slack, foot->normal)) <= 0;
}
