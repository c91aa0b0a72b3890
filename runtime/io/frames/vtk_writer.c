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
enum { POINTS, CONNECTIVITY, OFFSETS, TYPES, IDS, VALUES = SPH_OWN_ARRAYS };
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

static void put_global(FILE *out, const SphParameter *global, const double *uniform) {
    fprintf(out,
            "  <DataArray Name=\"%s\" type=\"Float64\" NumberOfComponents=\"%d\" NumberOfTuples=\"1\" "
            "format=\"ascii\">",
            global->name, global->shape.size);
    for (int k = 0; k < global->shape.size; k++)
        fprintf(out, "%s%s", k ? " " : "", sph_number(uniform[global->uniform + k]).text);
    fputs("</DataArray>\n", out);
}

static void put_tags(FILE *out, const SphFrame *frame) {
    fprintf(out,
            "<?xml version=\"1.0\"?>\n<!-- sphc frame, version %d -->\n"
            "<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"" ENDIANNESS
            "\" header_type=\"UInt64\">\n<UnstructuredGrid>\n<FieldData>\n"
            "  <DataArray Name=\"TimeValue\" type=\"Float64\" NumberOfTuples=\"1\" format=\"ascii\">%s"
            "</DataArray>\n",
            SPH_FRAME_VERSION, sph_number(frame->time).text);
    for (int k = 0; k < frame->global_count; k++)
        if (sph_is_declared(&frame->globals[k])) put_global(out, &frame->globals[k], frame->uniform);
    fprintf(out, "</FieldData>\n<Piece NumberOfPoints=\"%lld\" NumberOfCells=\"%lld\">\n",
            (long long)frame->count, (long long)frame->count);
    put_section(out, frame, "Points", POINTS, CONNECTIVITY);
    put_section(out, frame, "Cells", CONNECTIVITY, IDS);
    put_section(out, frame, "PointData", IDS, VALUES + frame->value_count);
    fputs("</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_", out);
}

static void put_at(FILE *out, off_t place, const void *data, size_t bytes) {
    fseeko(out, place, SEEK_SET);
    fwrite(data, 1, bytes, out);
}

static void begin(SphFrameFile *file) {
    static const char tail[] = "\n</AppendedData>\n</VTKFile>\n";
    const SphFrame *frame = file->frame;
    FILE *out = file->draft.stream;
    put_tags(out, frame);
    const off_t start = ftello(out);
    for (int k = 0; k < VALUES + frame->value_count; k++) {
        const uint64_t bytes = (uint64_t)(frame->count * array_at(frame, k).bytes);
        put_at(out, start + offset_of(frame, k), &bytes, sizeof bytes);
        file->places[k] = start + offset_of(frame, k) + (off_t)sizeof bytes;
    }
    put_at(out, start + offset_of(frame, -1), tail, strlen(tail));
}

static void write_rows(SphFrameFile *file, const SphBlock *block) {
    sph_put_positions(file, block, file->places[POINTS]);
    sph_put_row_numbers(file, block, file->places[CONNECTIVITY], 0);
    sph_put_row_numbers(file, block, file->places[OFFSETS], 1);
    memset(file->buffer, VTK_VERTEX, (size_t)block->count);
    sph_shared_write(&file->shared, file->places[TYPES] + block->first, file->buffer, (size_t)block->count);
    sph_put_ids(file, block, file->places[IDS]);
    sph_put_values(file, block);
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
