/* A solid given as particles, about dx apart. Its surface is where half of the space nearby is filled. */
#ifndef SPHC_GEOMETRY_CLOUD_H
#define SPHC_GEOMETRY_CLOUD_H

#include "geometry/growing.h"
#include "geometry/lattice.h"
#include "geometry/tree.h"

typedef struct {
    SphVector position;
    SphVector normal; /* of unit length, if the cloud has normals */
    double depth;
} SphCloudPoint;

typedef struct SphCloud {
    SphGrowing points; /* the given ones, then their images beside periodic seams */
    int count;         /* of the given ones */
    bool has_normals;
    SphLattice lattice;
    SphTree tree;
} SphCloud;

/* With no points yet, or NULL if memory is short. */
SphCloud *sph_cloud_new(const SphLattice *lattice);
/* Follows the last of one or more points. False if memory is short. */
bool sph_cloud_index(SphCloud *cloud);
void sph_cloud_free(SphCloud *cloud);

static inline const SphCloudPoint *sph_cloud_point(const SphCloud *cloud, int index) {
    return sph_item(&cloud->points, (size_t)index);
}

/* The share of the space near a point that is filled: 1 inside a lattice of spacing dx. */
double sph_cloud_filling(const SphCloud *cloud, SphVector point);
/* Negative inside. */
double sph_cloud_level(const SphCloud *cloud, SphVector point);

typedef struct {
    double spacing;          /* the median distance to the nearest neighbour */
    bool is_regular;         /* nearly all have that distance */
    double filling, fullest; /* at the points: the median, and the most */
} SphSpacing;
/* From a sample of the points. */
SphSpacing sph_cloud_spacing(const SphCloud *cloud);

#endif
