#include "tool/export/product.h"

#include <math.h>
#include <string.h>

#include "tool/export/vtk.h"
#include "tool/report/escape.h"

enum { STL_HEADING_BYTES = 80 };

size_t column_count(ValueList values) {
    size_t count = 0;
    for (int k = 0; k < values.count; k++) count += (size_t)values.at[k].columns.count;
    return count;
}

size_t point_count(const Product *product) {
    return product->grid ? grid_size(product->grid) : product->surface->vertex_count;
}

void product_point(const Product *product, size_t index, double *point) {
    if (product->grid)
        grid_point(product->grid, index, point);
    else
        memcpy(point, product->surface->vertices[index].at, 3 * sizeof *point);
}

/* The names come from a file, and must not bring a separator with them. */
static void put_column_names(const Product *product, const char *before, const char *after, FILE *out) {
    for (const Value *value = product->values.at; value < product->values.at + product->values.count; value++)
        for (int k = 0; k < value->columns.count; k++)
            fprintf(out, "%s%s%s", before, plain_name(value->columns.at[k]), after);
}

static void write_csv(const Product *product, FILE *out) {
    const size_t width = column_count(product->values);
    fprintf(out, "%.*s", 2 * product->dim - 1, "x,y,z");
    put_column_names(product, ",", "", out);
    for (size_t index = 0; index < point_count(product); index++) {
        double point[3];
        product_point(product, index, point);
        for (int axis = 0; axis < product->dim; axis++)
            fprintf(out, "%c%.12g", axis ? ',' : '\n', point[axis]);
        for (size_t k = 0; k < width; k++) fprintf(out, ",%.12g", product->rows[index * width + k]);
    }
    fputc('\n', out);
}

static void put_little_endian(uint32_t word, FILE *out) {
    for (int shift = 0; shift < 32; shift += 8) putc_unlocked((int)(word >> shift & 255), out);
}

static void put_floats(const double *numbers, size_t count, FILE *out) {
    for (size_t k = 0; k < count; k++) {
        const float number = (float)numbers[k];
        uint32_t word;
        memcpy(&word, &number, sizeof word);
        put_little_endian(word, out);
    }
}

static void write_ply(const Product *product, FILE *out) {
    const Contour *surface = product->surface;
    const size_t width = column_count(product->values);
    fprintf(out,
            "ply\nformat binary_little_endian 1.0\ncomment t = %.12g\nelement vertex %zu\n"
            "property float x\nproperty float y\nproperty float z\n",
            product->time, surface->vertex_count);
    put_column_names(product, "property float ", "\n", out);
    fprintf(out, "element face %zu\nproperty list uchar int vertex_indices\nend_header\n",
            surface->facet_count);
    for (size_t k = 0; k < surface->vertex_count; k++) {
        put_floats(surface->vertices[k].at, 3, out);
        put_floats(product->rows + k * width, width, out);
    }
    for (size_t k = 0; k < surface->facet_count; k++) {
        fputc(3, out);
        for (int corner = 0; corner < 3; corner++)
            put_little_endian((uint32_t)surface->facets[k].corner[corner], out);
    }
}

static void write_obj(const Product *product, FILE *out) {
    const Contour *surface = product->surface;
    fprintf(out, "# t = %.12g\n", product->time);
    for (const Vertex *vertex = surface->vertices; vertex < surface->vertices + surface->vertex_count;
         vertex++)
        fprintf(out, "v %.9g %.9g %.9g\n", vertex->at[0], vertex->at[1], vertex->at[2]);
    for (size_t k = 0; k < surface->facet_count; k++) {
        fputc(surface->dim == 2 ? 'l' : 'f', out);
        for (int corner = 0; corner < surface->dim; corner++)
            fprintf(out, " %d", surface->facets[k].corner[corner] + 1);
        fputc('\n', out);
    }
}

static void write_stl(const Product *product, FILE *out) {
    const Contour *surface = product->surface;
    fprintf(out, "%-*s", STL_HEADING_BYTES, format("sphc export, t = %.12g", product->time));
    put_little_endian((uint32_t)surface->facet_count, out);
    for (size_t k = 0; k < surface->facet_count; k++) {
        const double *corners[3];
        double normal[3];
        for (int c = 0; c < 3; c++) corners[c] = surface->vertices[surface->facets[k].corner[c]].at;
        triangle_normal(corners[0], corners[1], corners[2], normal);
        const double length = hypot(hypot(normal[0], normal[1]), normal[2]);
        for (int axis = 0; length > 0 && axis < 3; axis++) normal[axis] /= length;
        put_floats(normal, 3, out);
        for (int c = 0; c < 3; c++) put_floats(corners[c], 3, out);
        fwrite(&(uint16_t){0}, sizeof(uint16_t), 1, out);
    }
}

const Format export_formats[FORMAT_COUNT] = {
    {"vtk", "vti", "vtu", .has_index = true, .write = vtk_write},
    {"csv", "csv", "csv", .write = write_csv},
    {"ply", NULL, "ply", .needs_triangles = true, .write = write_ply},
    {"obj", NULL, "obj", .write = write_obj},
    {"stl", NULL, "stl", .needs_triangles = true, .write = write_stl},
};
