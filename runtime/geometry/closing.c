/* Each loop of the rim is left as it is, covered with a lid, or drawn out into a long prism with a lid. */
#include "geometry/closing.h"

/* A surface's flatness is its vector area over its area: 1 for a plane, 0.5 for half a sphere, 0 if closed.
 */
static const double LEAST_SHEET_FLATNESS = 0.45, LEAST_MOUTH_FLATNESS = 0.1;
/* Of the area: open patches with less are litter beside a body, and holes with less are small. */
static const double LITTER = 0.2, SMALL_HOLES = 0.05;
/* A vessel's mouth covers more than this share of its plan; a prism is this many times as long as the scene.
 */
static const double MOUTH_SHARE = 0.55, FAR = 100;

typedef struct {
    SphVector area; /* the vector area of any surface that has this rim */
    SphBox bounds;
    SphVector centre;
    int edges;
    SphVector reach; /* from the loop to its lid */
    bool has_lid;
} Loop;

typedef struct {
    const SphNet *net;
    const SphBox *bounds;
    const SphSurroundings *around;
    const SphEdge *edges;
    int *loop_of; /* by vertex of the rim */
    Loop *loops;
    int loop_count;
    SphBox rim_bounds;
    SphVector rim_centre;

    /* Of the open patches. */
    SphVector vector_area;
    double area, volume; /* the volume of the cone from the middle of the rim */
    double shadow;       /* the area of all facets as seen from above */
    double whole_area;   /* with the closed patches */
} Closer;

static int root_of(int *parent, int vertex) {
    while (parent[vertex] != vertex) vertex = parent[vertex] = parent[parent[vertex]];
    return vertex;
}

static void find_loops(Closer *closer, int *parent) {
    const SphNet *net = closer->net;
    const SphEdge *end = closer->edges + net->rim.count;
    const SphVector origin = sph_box_middle(closer->bounds);
    for (int vertex = 0; vertex < net->vertex_count; vertex++)
        parent[vertex] = vertex, closer->loop_of[vertex] = -1;
    for (const SphEdge *edge = closer->edges; edge < end; edge++) {
        const int root = root_of(parent, edge->to);
        parent[root_of(parent, edge->from)] = root;
    }
    for (const SphEdge *edge = closer->edges; edge < end; edge++) {
        int *number = &closer->loop_of[root_of(parent, edge->from)];
        if (*number < 0) closer->loops[ *number = closer->loop_count++] = (Loop){.bounds = sph_no_box()};
        closer->loop_of[edge->from] = *number;
        Loop *loop = &closer->loops[*number];
        const SphFacet sector = {{origin, net->vertices[edge->from], net->vertices[edge->to]}};
        loop->area = sph_along(loop->area, 1, sph_facet_area(&sector));
        loop->centre =
            sph_along(loop->centre, 1.0 / ++loop->edges, sph_minus(sector.corner[1], loop->centre));
        closer->rim_centre = sph_along(closer->rim_centre, 1 / (double)net->rim.count, sector.corner[1]);
        loop->bounds = sph_box_with(loop->bounds, sector.corner[1]);
        closer->rim_bounds = sph_box_with(closer->rim_bounds, sector.corner[1]);
    }
}

static void measure(Closer *closer) {
    for (int k = 0; k < closer->net->count; k++) {
        const SphFacet facet = sph_net_facet(closer->net, k);
        const SphVector area = sph_facet_area(&facet);
        closer->whole_area += sph_length(area);
        if (!closer->net->is_open[k]) continue;
        closer->area += sph_length(area);
        closer->vector_area = sph_along(closer->vector_area, 1, area);
        closer->volume += sph_dot(sph_minus(facet.corner[0], closer->rim_centre), area) / 3;
        closer->shadow += fabs(sph_dot(area, closer->around->up));
    }
}

static double height_of(const Closer *closer, const SphBox *box) {
    return fabs(sph_dot(sph_box_sides(box), closer->around->up));
}

static double flatness(const Closer *closer) {
    return sph_length(closer->vector_area) / closer->area;
}

/* The area of the opening as seen from above; negative if the hollow side is below. */
static double mouth(const Closer *closer) {
    return -copysign(1, closer->volume) * sph_dot(closer->vector_area, closer->around->up);
}

/* Whether it is deep for its height, as a tray is and rolling ground is not, and open upward. */
static bool is_cup(const Closer *closer) {
    const double plan = (closer->shadow + fabs(mouth(closer))) / 2,
                 height = height_of(closer, closer->bounds);
    return mouth(closer) > MOUTH_SHARE * plan && mouth(closer) > 0.5 * sph_length(closer->vector_area) &&
           height > 100 * closer->net->tolerance && fabs(closer->volume) > 0.15 * mouth(closer) * height;
}

static bool spans_domain(const Closer *closer) {
    const SphBox *domain = &closer->around->domain, *own = closer->bounds;
    for (int axis = 0; axis < closer->around->dim; axis++) {
        const double common =
            fmin(own->high[axis], domain->high[axis]) - fmax(own->low[axis], domain->low[axis]);
        if (closer->around->up.at[axis] == 0 && common < 0.9 * (domain->high[axis] - domain->low[axis]))
            return false;
    }
    return true;
}

static SphSurfaceKind kind_of_sheet(const Closer *closer) {
    const SphVector normal = sph_unit(closer->vector_area);
    if (closer->around->dim == 2 && fabs(normal.at[2]) > 0.999) return SPH_DRAWING;
    return fabs(sph_dot(normal, closer->around->up)) > 0.1 ? SPH_GROUND : SPH_SCREEN;
}

static SphSurfaceKind kind_of(const Closer *closer) {
    const SphSurroundings *around = closer->around;
    if (!(closer->area > LITTER * closer->whole_area)) return SPH_BODY;
    if (is_cup(closer)) {
        const bool has_wide_mouth = flatness(closer) > LEAST_MOUTH_FLATNESS;
        const bool has_level_rim =
            height_of(closer, &closer->rim_bounds) < 0.5 * height_of(closer, closer->bounds);
        if (around->is_hollow || (around->may_be_vessel && has_wide_mouth && spans_domain(closer)))
            return SPH_VESSEL;
        if (has_level_rim) return SPH_OPEN_BODY;
    }
    if (flatness(closer) >= LEAST_SHEET_FLATNESS) return kind_of_sheet(closer);
    const bool is_steep_ground = -mouth(closer) > 0.9 * closer->shadow && spans_domain(closer);
    return is_steep_ground && !around->is_hollow ? SPH_GROUND : SPH_BODY;
}

static double far_distance(const Closer *closer) {
    const SphBox scene = sph_box_union(*closer->bounds, closer->around->domain);
    return FAR * sph_box_diagonal(&scene);
}

/* The loops that run as the whole rim does are outlines; the others are holes. */
static void draw_out_outlines(Closer *closer, SphVector direction) {
    const double whole = sph_dot(closer->vector_area, direction);
    for (Loop *loop = closer->loops; loop < closer->loops + closer->loop_count; loop++) {
        loop->has_lid = true;
        if (copysign(1, whole) * sph_dot(loop->area, direction) > 0.1 * sph_length(loop->area))
            loop->reach = sph_scaled(far_distance(closer), direction);
    }
}

/* A pipe that ends at a periodic side goes on through it. */
static void draw_out_at_seam(const Closer *closer, Loop *loop) {
    const SphBox *domain = &closer->around->domain;
    const double slack = 10 * closer->net->tolerance;
    for (int axis = 0; axis < 3; axis++) {
        const int side = (loop->bounds.low[axis] >= domain->high[axis] - slack) -
                         (loop->bounds.high[axis] <= domain->low[axis] + slack);
        if (!closer->around->periodic[axis] || side == 0 ||
            fabs(loop->area.at[axis]) < 0.5 * sph_length(loop->area))
            continue;
        loop->has_lid = true;
        loop->reach.at[axis] = side * far_distance(closer);
    }
}

/* Over a small hole a lid lies where the winding number is a half, and is much quicker to test against. */
static void cover_small_holes(Closer *closer) {
    double holes = 0;
    for (Loop *loop = closer->loops; loop < closer->loops + closer->loop_count; loop++) {
        draw_out_at_seam(closer, loop);
        if (!loop->has_lid) holes += sph_length(loop->area);
    }
    for (Loop *loop = closer->loops; loop < closer->loops + closer->loop_count; loop++)
        loop->has_lid |= holes < SMALL_HOLES * closer->whole_area &&
                         sph_box_diagonal(&loop->bounds) < 0.2 * sph_box_diagonal(closer->bounds);
}

static SphVector inward_of(const Closer *closer, SphSurfaceKind kind) {
    if (kind == SPH_VESSEL) return closer->around->up;
    return sph_scaled(-1, kind == SPH_GROUND ? closer->around->up : sph_unit(closer->vector_area));
}

static bool add_facet(SphGrowing *facets, SphVector a, SphVector b, SphVector c) {
    SphFacet *facet = sph_grow(facets);
    if (facet) *facet = (SphFacet){{a, b, c}};
    return facet != NULL;
}

static bool close_edge(const Closer *closer, const SphEdge *edge, SphGrowing *facets) {
    const Loop *loop = &closer->loops[closer->loop_of[edge->from]];
    const SphVector a = closer->net->vertices[edge->from], b = closer->net->vertices[edge->to];
    const SphVector far_a = sph_along(a, 1, loop->reach), far_b = sph_along(b, 1, loop->reach);
    if (!loop->has_lid) return true;
    if (sph_length(loop->reach) > 0 &&
        !(add_facet(facets, b, a, far_a) && add_facet(facets, b, far_a, far_b)))
        return false;
    return add_facet(facets, far_b, far_a, sph_along(loop->centre, 1, loop->reach));
}

/* A slice that passes no open loop is a closed curve, whatever the surface does elsewhere. */
static bool leaks(const Closer *closer, const Loop *loop, SphVector slice) {
    for (int axis = closer->around->dim; axis < 3; axis++)
        if (loop->bounds.low[axis] > slice.at[axis] || loop->bounds.high[axis] < slice.at[axis])
            return closer->around->dim < 2;
    return true;
}

static bool close_rim(Closer *closer, SphGrowing *facets, SphClosure *closure) {
    measure(closer);
    closure->kind = kind_of(closer);
    if (closure->kind == SPH_BODY || closure->kind == SPH_OPEN_BODY) {
        cover_small_holes(closer);
    } else {
        closure->inward = inward_of(closer, closure->kind);
        draw_out_outlines(closer, closure->inward);
    }
    if (closure->kind == SPH_DRAWING)
        closure->slice.at[2] =
            sph_box_middle(closer->bounds).at[2] + closure->inward.at[2] * sph_box_diagonal(closer->bounds);
    for (const Loop *loop = closer->loops; loop < closer->loops + closer->loop_count; loop++)
        closure->is_leaky |= !loop->has_lid && leaks(closer, loop, closure->slice);
    for (size_t k = 0; k < closer->net->rim.count; k++)
        if (!close_edge(closer, &closer->edges[k], facets)) return false;
    return true;
}

/* A 2-D case takes the slice at z = 0, or through the middle of a surface that does not straddle that. */
static SphVector slice_of(const SphBox *bounds) {
    SphVector slice = {{0}};
    for (int axis = 0; axis < 3; axis++)
        if (bounds->low[axis] >= 0 || bounds->high[axis] <= 0)
            slice.at[axis] = (bounds->low[axis] + bounds->high[axis]) / 2;
    return slice;
}

bool sph_close(const SphNet *net, const SphBox *bounds, const SphSurroundings *surroundings,
               SphGrowing *facets, SphClosure *closure) {
    *closure = (SphClosure){SPH_BODY, .slice = slice_of(bounds)};
    if (net->rim.count == 0) return true;
    Closer closer = {net,
                     bounds,
                     surroundings,
                     net->rim.items,
                     calloc((size_t)net->vertex_count, sizeof(int)),
                     calloc(net->rim.count, sizeof(Loop)),
                     .rim_bounds = sph_no_box()};
    int *parent = calloc((size_t)net->vertex_count, sizeof *parent);
    const bool has_room = closer.loop_of && closer.loops && parent;
    if (has_room) find_loops(&closer, parent);
    const bool is_done = has_room && close_rim(&closer, facets, closure);
    free(closer.loop_of);
    free(closer.loops);
    free(parent);
    return is_done;
}
