/* Particles turned into pixels, so that a picture costs gnuplot the same for any size of run. */
#ifndef SPHC_RASTER_H
#define SPHC_RASTER_H

#include <stdbool.h>

typedef struct {
    double low[3], high[3];
    bool periodic[3];
    double dx;
    int dim;
    int across, up; /* the axes of a flat picture; in 3-D it is a slice through the middle of the third */
} Scene;

typedef struct {
    float depth; /* the nearest particle wins; infinite where there is none */
    float light; /* 1 for the plain colour */
} Cover;

typedef struct {
    Cover fluid, wall;
    float value, arrow[2];
    int group; /* of the wall */
} Pixel;

typedef struct {
    Scene scene;
    bool is_solid;     /* a 3-D view from above one corner, with particles as balls */
    double axes[3][3]; /* right, up, and away from the eye */
    double corner[2];  /* the lower left, along the first two */
    double size;       /* of a pixel */
    int width, height;
    Pixel *pixels; /* by rows from the bottom; NULL if memory is short */
} Raster;

Raster raster_new(const Scene *scene, bool is_solid);
void raster_free(Raster *raster);
/* The place in the picture, and the depth, of a point. */
void raster_project(const Raster *raster, const double *point, double *projected);

/* `vector` may be NULL. */
void raster_add_fluid(Raster *raster, const double *point, double value, const double *vector);
void raster_add_wall(Raster *raster, const double *point, int group);

bool pixel_has_fluid(const Raster *raster, const Pixel *pixel);

#endif
