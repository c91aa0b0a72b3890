/* Boxes, and regular grids of points in them. */
#ifndef SPHC_EXPORT_REGION_H
#define SPHC_EXPORT_REGION_H

#include <stdbool.h>
#include <stddef.h>

/* Beyond the dimension, both ends are 0. */
typedef struct {
    double low[3], high[3];
} Region;

Region region_grown(Region region, int dim, double margin);
bool region_holds(const Region *region, const double *point);

/* Its nodes are numbered with x fastest. */
typedef struct {
    double origin[3], spacing[3];
    size_t count[3];
} Grid;

/* The nodes are the centres of cells that fill the region, each about `spacing` wide. False if there would be
 * more than `most`. */
bool grid_over(Region region, double spacing, double most, Grid *grid);
/* With one more layer of nodes on each side. */
Grid grid_padded(Grid grid, int dim);
size_t grid_size(const Grid *grid);
void grid_point(const Grid *grid, size_t node, double *point);
/* The least region that holds the nodes. */
Region grid_region(const Grid *grid);

#endif
