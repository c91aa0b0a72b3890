#include "tool/export/cloud.h"

#include <math.h>
#include <stdlib.h>

#include "tool/export/heap.h"
#include "tool/report/frames.h"

enum { CELLS_FOR_EACH_MEMBER = 4, SPARE_CELLS = 1000 };

/* Adds each image of the member, along this axis and the later ones, that lies in the region. */
static void add_images(Cloud *cloud, const Scene *scene, const Region *region, Member member, int axis) {
    if (axis == scene->dim) {
        cloud->members = heap_make_room(cloud->members, cloud->count, sizeof member);
        cloud->members[cloud->count++] = member;
        return;
    }
    const double place = member.at[axis], period = scene->high[axis] - scene->low[axis];
    const double low = region->low[axis], high = region->high[axis];
    if (!scene->periodic[axis]) {
        if (place >= low && place <= high) add_images(cloud, scene, region, member, axis + 1);
        return;
    }
    const double first = ceil((low - place) / period);
    for (int k = 0; place + (first + k) * period <= high && k <= (high - low) / period; k++) {
        member.at[axis] = place + (first + k) * period;
        add_images(cloud, scene, region, member, axis + 1);
    }
}

static void add_all(Cloud *cloud, const Scene *scene, const Region *region, const SphColumns *columns,
                    bool is_wall) {
    for (int64_t row = 0; row < columns->rows; row++) {
        Member member = {.row = is_wall ? WALL_ROW : row};
        frame_point(columns, 0, scene->dim, row, member.at);
        add_images(cloud, scene, region, member, 0);
    }
}

static size_t cell_along(const Grid *cells, int axis, double place) {
    const double index = (place - cells->origin[axis]) / cells->spacing[axis] + 0.5;
    if (!(index > 0)) return 0;
    return index < (double)cells->count[axis] ? (size_t)index : cells->count[axis] - 1;
}

static size_t cell_of(const Grid *cells, const double *point) {
    size_t cell = 0;
    for (int axis = 2; axis >= 0; axis--)
        cell = cell * cells->count[axis] + cell_along(cells, axis, point[axis]);
    return cell;
}

/* A sparse cloud gets wide cells, so that they never take more memory than it does. */
static void sort_into_cells(Cloud *cloud, Region region) {
    double width = cloud->radius / 2;
    while (
        !grid_over(region, width, CELLS_FOR_EACH_MEMBER * (double)cloud->count + SPARE_CELLS, &cloud->cells))
        width *= 2;
    const size_t cells = grid_size(&cloud->cells);
    size_t *starts = cloud->cell_starts = heap_array(cells + 1, sizeof *starts);
    for (size_t k = 0; k < cloud->count; k++) starts[cell_of(&cloud->cells, cloud->members[k].at)]++;
    for (size_t cell = 1; cell <= cells; cell++) starts[cell] += starts[cell - 1];
    Member *sorted = heap_array(cloud->count, sizeof *sorted);
    for (size_t k = cloud->count; k-- > 0;)
        sorted[--starts[cell_of(&cloud->cells, cloud->members[k].at)]] = cloud->members[k];
    free(cloud->members);
    cloud->members = sorted;
}

/* A point needs its neighbours, and their volumes need theirs. */
Cloud cloud_of(const Snapshot *snapshot, const Scene *scene, Region region, double radius) {
    Cloud cloud = {.dim = scene->dim, .radius = radius};
    region = region_grown(region, scene->dim, 2 * radius);
    add_all(&cloud, scene, &region, &snapshot->fluid, false);
    add_all(&cloud, scene, &region, &snapshot->walls, true);
    sort_into_cells(&cloud, region);
    cloud.near = heap_array(cloud.count, sizeof *cloud.near);
    return cloud;
}

void cloud_free(Cloud *cloud) {
    free(cloud->members);
    free(cloud->cell_starts);
    free(cloud->near);
}

double cloud_weight(double distance) {
    const double rest = distance < 1 ? 1 - distance : 0;
    return rest * rest * rest * rest * (1 + 4 * distance);
}

static void gather_run(Cloud *cloud, const double *point, size_t first, size_t end) {
    const double scale = 1 / cloud->radius;
    for (const Member *member = cloud->members + first; member < cloud->members + end; member++) {
        const double x = (member->at[0] - point[0]) * scale, y = (member->at[1] - point[1]) * scale,
                     z = (member->at[2] - point[2]) * scale, square = x * x + y * y + z * z;
        if (square < 1)
            cloud->near[cloud->near_count++] = (Neighbour){member, {x, y, z}, cloud_weight(sqrt(square))};
    }
}

void cloud_gather(Cloud *cloud, const double *point) {
    const Grid *cells = &cloud->cells;
    size_t first[3], last[3];
    for (int axis = 0; axis < 3; axis++) {
        first[axis] = cell_along(cells, axis, point[axis] - cloud->radius);
        last[axis] = cell_along(cells, axis, point[axis] + cloud->radius);
    }
    cloud->near_count = 0;
    for (size_t z = first[2]; z <= last[2]; z++) {
        for (size_t y = first[1]; y <= last[1]; y++) {
            const size_t *row = cloud->cell_starts + (z * cells->count[1] + y) * cells->count[0];
            gather_run(cloud, point, row[first[0]], row[last[0] + 1]);
        }
    }
}
