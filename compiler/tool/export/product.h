/* What `sphc export` makes of one frame, and the formats in which it is written. */
#ifndef SPHC_EXPORT_PRODUCT_H
#define SPHC_EXPORT_PRODUCT_H

#include <stdio.h>

#include "tool/base/words.h"
#include "tool/export/contour.h"

typedef struct {
    const char *name;
    Words columns; /* as in a CSV frame */
} Value;
typedef LIST(Value) ValueList;

/* Values at the nodes of a grid, or at the vertices of a surface. */
typedef struct {
    int dim;
    double time;
    const Grid *grid;
    const Contour *surface;
    ValueList values;
    const double *rows; /* for each point, the columns of all values */
} Product;

size_t column_count(ValueList values);
size_t point_count(const Product *product);
void product_point(const Product *product, size_t index, double *point);

typedef void ProductWriter(const Product *product, FILE *out);
typedef struct {
    const char *name;
    const char *grid_ending, *surface_ending; /* NULL if it cannot hold one */
    bool needs_triangles;
    bool has_index; /* a .pvd file */
    ProductWriter *write;
} Format;

enum { FORMAT_COUNT = 5 };
extern const Format export_formats[FORMAT_COUNT];

#endif
