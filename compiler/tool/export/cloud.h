/* The particles of a frame, sorted into cells so that those near a point are found at once. */
#ifndef SPHC_EXPORT_CLOUD_H
#define SPHC_EXPORT_CLOUD_H

#include "io/frames/frame_reader.h"
#include "tool/export/region.h"
#include "tool/report/raster.h"

/* Both start with the positions. */
typedef struct {
    SphColumns fluid, walls;
    bool has_material; /* as the fluid's last column */
} Snapshot;

enum { WALL_ROW = -1 };
typedef struct {
    double at[3], volume;
    int64_t row; /* in the fluid's columns, or WALL_ROW */
} Member;

typedef struct {
    const Member *member;
    double offset[3]; /* from the point, over the radius */
    double weight;
} Neighbour;

typedef struct {
    int dim;
    double radius;
    Member *members; /* by cell; periodic images among them */
    size_t count;
    Grid cells;
    size_t *cell_starts;
    Neighbour *near; /* as cloud_gather left them */
    size_t near_count;
} Cloud;

/* It serves points in `region` alone. The volumes are left at 0. */
Cloud cloud_of(const Snapshot *snapshot, const Scene *scene, Region region, double radius);
void cloud_free(Cloud *cloud);

/* Wendland's C2 shape, 1 at distance 0 and 0 at distance 1. */
double cloud_weight(double distance);
/* Finds the members within the radius. */
void cloud_gather(Cloud *cloud, const double *point);

#endif
