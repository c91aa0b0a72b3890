/* An unstructured grid of vertices, with raw appended data. The particle count fixes where each array lies,
 * so a block's rows go straight to their places.
 *
 * The arrays lie in the reverse order of their tags. meshio renumbers the offsets as it reads, and finds
 * each tag by its offset; in the forward order it can take a renumbered tag for a later one. */
#include "io/frames/writer.h"

#include <string.h>

#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
#define ENDIANNESS "LittleEndian"
#else
#define ENDIANNESS "BigEndian"
#endif

/* The frame's values follow these. */
enum { POINTS, CONNECTIVITY, OFFSETS, TYPES, IDS, VALUES };
enum { VTK_VERTEX = 1 };

typedef struct {
    const char *name, *type;
    int components, bytes; /* of one particle */
} Array;

static Array array_at(const SphFrame *frame, int index) {
    static const Array fixed[VALUES] = {{"Points", "Float64", 3, 24},
                                        {"connectivity", "Int64", 1, 8},
                                        {"offsets", "Int64", 1, 8},
                                        {"types", "UInt8", 1, 1},
                                        {"id", "Int64", 1, 8}};
    if (index < VALUES) return fixed[index];
    const SphValue *value = &frame->values[index - VALUES];
    const int size = sph_padded_size(&value->shape, frame->dim);
    return (Array){value->name, "Float64", size, 8 * size};
}

/* Of the byte count that heads the array. */
static off_t offset_of(const SphFrame *frame, int index) {
    off_t offset = 0;
    for (int k = index + 1; k < VALUES + frame->value_count; k++)
        offset += (off_t)sizeof(uint64_t) + frame->count * array_at(frame, k).bytes;
    return offset;
}

static void put_section(FILE *out, const SphFrame *frame, const char *section, int first, int end) {
    fprintf(out, "<%s>\n", section);
    for (int k = first; k < end; k++) {
        const Array array = array_at(frame, k);
        fprintf(out, "  <DataArray Name=\"%s\" type=\"%s\"", array.name, array.type);
        if (array.components > 1) fprintf(out, " NumberOfComponents=\"%d\"", array.components);
        fprintf(out, " format=\"appended\" offset=\"%lld\"/>\n", (long long)offset_of(frame, k));
    }
    fprintf(out, "</%s>\n", section);
}

static void put_tags(FILE *out, const SphFrame *frame) {
    fprintf(out,
            "<?xml version=\"1.0\"?>\n<!-- sphc frame, version %d -->\n"
            "<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"" ENDIANNESS
            "\" header_type=\"UInt64\">\n<UnstructuredGrid>\n<FieldData>\n"
            "  <DataArray Name=\"TimeValue\" type=\"Float64\" NumberOfTuples=\"1\" format=\"ascii\">%s"
            "</DataArray>\n</FieldData>\n<Piece NumberOfPoints=\"%lld\" NumberOfCells=\"%lld\">\n",
            SPH_FRAME_VERSION, sph_number(frame->time).text, (long long)frame->count,
            (long long)frame->count);
    put_section(out, frame, "Points", POINTS, CONNECTIVITY);
    put_section(out, frame, "Cells", CONNECTIVITY, IDS);
    put_section(out, frame, "PointData", IDS, VALUES + frame->value_count);
    fputs("</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_", out);
}

static void put_at(const SphFrameFile *file, off_t offset, const void *data, size_t bytes) {
    fseeko(file->draft.stream, file->data_start + offset, SEEK_SET);
    fwrite(data, 1, bytes, file->draft.stream);
}

static void begin(SphFrameFile *file) {
    static const char tail[] = "\n</AppendedData>\n</VTKFile>\n";
    const SphFrame *frame = file->frame;
    put_tags(file->draft.stream, frame);
    file->data_start = ftello(file->draft.stream);
    for (int k = 0; k < VALUES + frame->value_count; k++) {
        const uint64_t bytes = (uint64_t)(frame->count * array_at(frame, k).bytes);
        put_at(file, offset_of(frame, k), &bytes, sizeof bytes);
    }
    put_at(file, offset_of(frame, -1), tail, strlen(tail));
}

static void put_buffer(const SphFrameFile *file, const SphBlock *block, int index) {
    const int bytes = array_at(file->frame, index).bytes;
    put_at(file, offset_of(file->frame, index) + (off_t)sizeof(uint64_t) + block->first * bytes, file->buffer,
           (size_t)bytes * (size_t)block->count);
}

static void put_integers(const SphFrameFile *file, const SphBlock *block, int index) {
    for (int row = 0; row < block->count; row++) {
        const int64_t number =
            index == IDS ? (int64_t)block->rows[row * block->width] : block->first + row + (index == OFFSETS);
        memcpy(&file->buffer[row], &number, sizeof number);
    }
    put_buffer(file, block, index);
}

static void write_rows(SphFrameFile *file, const SphBlock *block) {
    const SphFrame *frame = file->frame;
    const SphShape position = sph_vector_shape(frame->dim);
    sph_buffer_value(file, block, 1, &position);
    put_buffer(file, block, POINTS);
    put_integers(file, block, CONNECTIVITY);
    put_integers(file, block, OFFSETS);
    put_integers(file, block, IDS);
    memset(file->buffer, VTK_VERTEX, (size_t)block->count);
    put_buffer(file, block, TYPES);
    for (int k = 0, column = 1 + frame->dim; k < frame->value_count;
         column += frame->values[k++].shape.size) {
        sph_buffer_value(file, block, column, &frame->values[k].shape);
        put_buffer(file, block, VALUES + k);
    }
}

static void list(FILE *index, const SphFrame *frame, const char *name) {
    fprintf(index, "  <DataSet timestep=\"%s\" part=\"0\" file=\"%s\"/>\n", sph_number(frame->time).text,
            name);
}

const SphWriter sph_vtk_writer = {
    .begin = begin,
    .write = write_rows,
    .index_head = "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n",
    .index_tail = "</Collection>\n</VTKFile>\n",
    .list = list,
};
