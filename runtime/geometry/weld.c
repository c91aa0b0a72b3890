#include <string.h>

#include "geometry/key_set.h"
#include "geometry/net.h"

/* Files hold floats, or about seven digits, so rounding scales with the largest coordinate: this is eight of
 * a float's last bits or more. A part far from the origin must keep its shape even so. */
static const double ROUNDING = 1e-6, MOST_OF_SIZE = 1e-4;

typedef struct {
    SphNet *net;
    SphBox bounds;
    SphKeySet points, cells; /* a cell has the number of its vertex */
    SphGrowing vertex_of_point;
} Welder;

static double tolerance_within(const SphBox *bounds) {
    double largest = 0;
    for (int axis = 0; axis < 3; axis++)
        largest = fmax(largest, fmax(-bounds->low[axis], bounds->high[axis]));
    return fmin(ROUNDING * largest, MOST_OF_SIZE * sph_box_diagonal(bounds));
}

/* Cells are twice the tolerance wide, so a point's match is in one of the eight nearest it. */
static int vertex_near(Welder *welder, SphVector point) {
    SphNet *net = welder->net;
    SphKey own = {{0}};
    int toward[3];
    for (int axis = 0; axis < 3; axis++) {
        const double place = (point.at[axis] - welder->bounds.low[axis]) / (2 * net->tolerance);
        own.at[axis] = (int64_t)place;
        toward[axis] = place - floor(place) < 0.5 ? -1 : 1;
    }
    for (int k = 0; k < 8; k++) {
        SphKey cell = own;
        for (int axis = 0; axis < 3; axis++) cell.at[axis] += (k >> axis & 1) * toward[axis];
        const int found = sph_key_find(&welder->cells, cell);
        if (found >= 0) return found;
    }
    net->vertices[net->vertex_count++] = point;
    return sph_key_add(&welder->cells, own);
}

/* Most corners repeat an earlier one to the bit. -1 if memory is short. */
static int vertex_at(Welder *welder, SphVector point) {
    SphKey bits = {{0}};
    memcpy(bits.at, point.at, sizeof point.at);
    const int number = sph_key_add(&welder->points, bits);
    if (number < 0) return -1;
    if ((size_t)number < welder->vertex_of_point.count)
        return *(int *)sph_item(&welder->vertex_of_point, (size_t)number);
    int *vertex = sph_grow(&welder->vertex_of_point);
    if (!vertex) return -1;
    return *vertex = vertex_near(welder, point);
}

bool sph_weld(const SphFacet *facets, int count, SphNet *net) {
    Welder welder = {net, sph_no_box(), .vertex_of_point = {.item_bytes = sizeof(int)}};
    for (int k = 0; k < 3 * count; k++)
        welder.bounds = sph_box_with(welder.bounds, facets[k / 3].corner[k % 3]);
    *net = (SphNet){.tolerance = tolerance_within(&welder.bounds), .rim = {.item_bytes = sizeof(SphEdge)}};
    net->count = isnormal(net->tolerance) ? count : 0;
    net->vertices = calloc(3 * (size_t)count + 1, sizeof *net->vertices);
    net->corners = calloc(3 * (size_t)count + 1, sizeof *net->corners);
    bool has_room = net->vertices && net->corners;
    for (int k = 0; has_room && k < 3 * net->count; k++) {
        net->corners[k] = vertex_at(&welder, facets[k / 3].corner[k % 3]);
        has_room = net->corners[k] >= 0;
    }
    sph_key_set_free(&welder.points);
    sph_key_set_free(&welder.cells);
    free(welder.vertex_of_point.items);
    return has_room;
}

void sph_net_free(SphNet *net) {
    free(net->vertices);
    free(net->corners);
    free(net->rim.items);
    free(net->is_open);
}
