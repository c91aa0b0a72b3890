#include "tool/export/region.h"

#include <math.h>

Region region_grown(Region region, int dim, double margin) {
    for (int axis = 0; axis < dim; axis++) {
        region.low[axis] -= margin;
        region.high[axis] += margin;
    }
    return region;
}

bool region_holds(const Region *region, const double *point) {
    for (int axis = 0; axis < 3; axis++)
        if (!(point[axis] >= region->low[axis] && point[axis] <= region->high[axis])) return false;
    return true;
}

bool grid_over(Region region, double spacing, double most, Grid *grid) {
    double size = 1;
    for (int axis = 0; axis < 3; axis++) {
        const double length = region.high[axis] - region.low[axis], count = fmax(round(length / spacing), 1);
        size *= count;
        if (!(size <= most)) return false;
        grid->count[axis] = (size_t)count;
        grid->spacing[axis] = length > 0 ? length / count : spacing;
        grid->origin[axis] = region.low[axis] + length / count / 2;
    }
    return true;
}

Grid grid_padded(Grid grid, int dim) {
    for (int axis = 0; axis < dim; axis++) {
        grid.origin[axis] -= grid.spacing[axis];
        grid.count[axis] += 2;
    }
    return grid;
}

size_t grid_size(const Grid *grid) {
    return grid->count[0] * grid->count[1] * grid->count[2];
}

void grid_point(const Grid *grid, size_t node, double *point) {
    for (int axis = 0; axis < 3; axis++) {
        point[axis] = grid->origin[axis] + (double)(node % grid->count[axis]) * grid->spacing[axis];
        node /= grid->count[axis];
    }
}

Region grid_region(const Grid *grid) {
    Region region;
    grid_point(grid, 0, region.low);
    grid_point(grid, grid_size(grid) - 1, region.high);
    return region;
}
