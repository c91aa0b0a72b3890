#include "tool/export/vtk.h"

#include <string.h>

#include "tool/report/escape.h"

enum { VTK_LINE = 3, VTK_TRIANGLE = 5 };

/* The tags come first, and each says where its array will lie in the data after them. */
typedef struct {
    const Product *product;
    FILE *out;
    uint64_t offset;
} Writer;

/* Vectors and tensors of space are padded to three dimensions, as in the frames. */
static int rank_of(Value value) {
    const char *last = value.columns.at[value.columns.count - 1];
    const char *axes = starts_with(last, format("%s_", value.name)) ? last + strlen(value.name) + 1 : "";
    return strlen(axes) <= 2 && !axes[strspn(axes, "xyz")] ? (int)strlen(axes) : 0;
}

static int padded_size(Value value) {
    static const int sizes[] = {0, 3, 9};
    return rank_of(value) ? sizes[rank_of(value)] : value.columns.count;
}

static void put_tag(Writer *writer, const char *type, const char *name, int components, size_t bytes) {
    const char *shape = components > 1 ? format(" NumberOfComponents=\"%d\"", components) : "";
    fprintf(writer->out, "<DataArray type=\"%s\" Name=\"%s\"%s format=\"appended\" offset=\"%zu\"/>\n", type,
            html(name), shape, (size_t)writer->offset);
    writer->offset += sizeof(uint64_t) + bytes;
}

static void put_size(const Writer *writer, uint64_t bytes) {
    fwrite(&bytes, sizeof bytes, 1, writer->out);
}

static size_t bytes_of_doubles(const Writer *writer, int components) {
    return point_count(writer->product) * (size_t)components * sizeof(double);
}

static void put_value_tags(Writer *writer) {
    const ValueList values = writer->product->values;
    fputs("<PointData>\n", writer->out);
    for (int k = 0; k < values.count; k++) {
        const int size = padded_size(values.at[k]);
        put_tag(writer, "Float64", values.at[k].name, size, bytes_of_doubles(writer, size));
    }
    fputs("</PointData>\n", writer->out);
}

static void put_value(const Writer *writer, Value value, size_t first_column) {
    const Product *product = writer->product;
    const int size = padded_size(value), dim = product->dim;
    const int count = value.columns.count < size ? value.columns.count : size;
    const bool is_matrix = rank_of(value) == 2 && count == dim * dim;
    const size_t width = column_count(product->values);
    double *padded = NEW_ARRAY(double, size);
    put_size(writer, bytes_of_doubles(writer, size));
    for (size_t point = 0; point < point_count(product); point++) {
        const double *row = product->rows + point * width + first_column;
        for (int k = 0; k < count; k++) padded[is_matrix ? k / dim * 3 + k % dim : k] = row[k];
        fwrite(padded, sizeof *padded, (size_t)size, writer->out);
    }
}

static void put_values(const Writer *writer) {
    const ValueList values = writer->product->values;
    size_t first_column = 0;
    fputs("<AppendedData encoding=\"raw\">\n_", writer->out);
    for (int k = 0; k < values.count; k++) {
        put_value(writer, values.at[k], first_column);
        first_column += (size_t)values.at[k].columns.count;
    }
}

static void put_head(const char *type, FILE *out) {
    fprintf(out,
            "<?xml version=\"1.0\"?>\n<VTKFile type=\"%s\" version=\"1.0\" byte_order=\"%s\" "
            "header_type=\"UInt64\">\n",
            type, __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian");
}

static void put_time(const Writer *writer) {
    fprintf(writer->out,
            "<FieldData><DataArray type=\"Float64\" Name=\"TimeValue\" NumberOfTuples=\"1\" "
            "format=\"ascii\">%.17g</DataArray></FieldData>\n",
            writer->product->time);
}

static const char *triple(const double *numbers) {
    return format("%.17g %.17g %.17g", numbers[0], numbers[1], numbers[2]);
}

static void put_image(Writer *writer, const Grid *grid) {
    const char *extent =
        format("0 %zu 0 %zu 0 %zu", grid->count[0] - 1, grid->count[1] - 1, grid->count[2] - 1);
    put_head("ImageData", writer->out);
    fprintf(writer->out, "<ImageData WholeExtent=\"%s\" Origin=\"%s\" Spacing=\"%s\">\n", extent,
            triple(grid->origin), triple(grid->spacing));
    put_time(writer);
    fprintf(writer->out, "<Piece Extent=\"%s\">\n", extent);
    put_value_tags(writer);
    fputs("</Piece>\n</ImageData>\n", writer->out);
    put_values(writer);
}

static void put_facets(const Writer *writer, const Contour *surface) {
    const size_t count = surface->facet_count, corners = (size_t)surface->dim;
    put_size(writer, count * corners * sizeof(int32_t));
    for (size_t k = 0; k < count; k++)
        fwrite(surface->facets[k].corner, sizeof(int32_t), corners, writer->out);
    put_size(writer, count * sizeof(int64_t));
    for (size_t k = 1; k <= count; k++)
        fwrite(&(int64_t){(int64_t)(k * corners)}, sizeof(int64_t), 1, writer->out);
    put_size(writer, count);
    for (size_t k = 0; k < count; k++) fputc(corners == 2 ? VTK_LINE : VTK_TRIANGLE, writer->out);
}

static void put_surface(Writer *writer, const Contour *surface) {
    FILE *out = writer->out;
    const size_t facets = surface->facet_count;
    put_head("UnstructuredGrid", out);
    fputs("<UnstructuredGrid>\n", out);
    put_time(writer);
    fprintf(out, "<Piece NumberOfPoints=\"%zu\" NumberOfCells=\"%zu\">\n", surface->vertex_count, facets);
    put_value_tags(writer);
    fputs("<Points>\n", out);
    put_tag(writer, "Float64", "Points", 3, bytes_of_doubles(writer, 3));
    fputs("</Points>\n<Cells>\n", out);
    put_tag(writer, "Int32", "connectivity", 1, facets * (size_t)surface->dim * sizeof(int32_t));
    put_tag(writer, "Int64", "offsets", 1, facets * sizeof(int64_t));
    put_tag(writer, "UInt8", "types", 1, facets);
    fputs("</Cells>\n</Piece>\n</UnstructuredGrid>\n", out);
    put_values(writer);
    put_size(writer, bytes_of_doubles(writer, 3));
    for (size_t k = 0; k < surface->vertex_count; k++)
        fwrite(surface->vertices[k].at, sizeof(double), 3, out);
    put_facets(writer, surface);
}

void vtk_write(const Product *product, FILE *out) {
    Writer writer = {product, out, 0};
    if (product->grid)
        put_image(&writer, product->grid);
    else
        put_surface(&writer, product->surface);
    fputs("\n</AppendedData>\n</VTKFile>\n", out);
}

void vtk_write_index(Words files, const double *times, FILE *out) {
    put_head("Collection", out);
    fputs("<Collection>\n", out);
    for (int k = 0; k < files.count; k++)
        fprintf(out, "<DataSet timestep=\"%.17g\" file=\"%s\"/>\n", times[k], html(files.at[k]));
    fputs("</Collection>\n</VTKFile>\n", out);
}
