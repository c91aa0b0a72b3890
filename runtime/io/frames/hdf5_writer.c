/* A frame in HDF5, and the XDMF index that tells viewers what its datasets mean. */
#include "io/frames/writer.h"

enum { IDS, CELLS, POSITIONS };

static SphName table_of(const SphValue *value) {
    return sph_name("/fields/%s", value->name);
}

static void begin(SphFrameFile *file) {
    const SphFrame *frame = file->frame;
    SphH5 *h5 = &file->h5;
    sph_h5_put_text(h5, "/", "format", "sphc frame");
    sph_h5_put_integer(h5, "/", "version", SPH_FRAME_VERSION);
    sph_h5_put_integer(h5, "/", "dim", frame->dim);
    sph_h5_put_number(h5, "/", "time", frame->time);
    file->places[IDS] = sph_h5_add_table(h5, "/id", (SphTableSize){frame->count, 1}, true);
    file->places[CELLS] = sph_h5_add_table(h5, "/cells", (SphTableSize){frame->count, 1}, true);
    file->places[POSITIONS] = sph_h5_add_table(h5, "/position", (SphTableSize){frame->count, 3}, false);
    sph_h5_add_group(h5, "/fields");
    for (const SphValue *value = frame->values; value < frame->values + frame->value_count; value++) {
        const SphTableSize size = {frame->count, sph_padded_size(&value->shape, frame->dim)};
        file->places[SPH_OWN_ARRAYS + (value - frame->values)] =
            sph_h5_add_table(h5, table_of(value).text, size, false);
        sph_h5_put_text(h5, table_of(value).text, "unit", value->unit);
    }
    if (frame->global_count) sph_h5_add_group(h5, "/globals");
    for (const SphParameter *one = frame->globals; one < frame->globals + frame->global_count; one++)
        if (sph_is_declared(one))
            sph_h5_put_numbers(h5, "/globals", one->name, frame->uniform + one->uniform, one->shape.size);
}

static void write_rows(SphFrameFile *file, const SphBlock *block) {
    sph_put_ids(file, block, file->places[IDS]);
    sph_put_row_numbers(file, block, file->places[CELLS], 0);
    sph_put_positions(file, block, file->places[POSITIONS]);
    sph_put_values(file, block);
}

static void put_item(FILE *index, const char *file, const char *table, const char *type, const char *extent) {
    fprintf(index,
            "<DataItem Format=\"HDF\" DataType=\"%s\" Precision=\"8\" Dimensions=\"%s\">%s:%s</DataItem>",
            type, extent, file, table);
}

static void put_attribute(FILE *index, const SphFrame *frame, const char *file, const SphValue *value) {
    const int size = sph_padded_size(&value->shape, frame->dim);
    const char *kind = size == 1 ? "Scalar" : size == 3 ? "Vector" : size == 9 ? "Tensor" : "Matrix";
    const long long count = frame->count;
    const SphName extent = size == 1 ? sph_name("%lld", count) : sph_name("%lld %d", count, size);
    fprintf(index, "  <Attribute Name=\"%s\" AttributeType=\"%s\" Center=\"Node\">", value->name, kind);
    put_item(index, file, table_of(value).text, "Float", extent.text);
    fputs("</Attribute>\n", index);
}

static void list(FILE *index, const SphFrame *frame, const char *name) {
    const SphName count = sph_name("%lld", (long long)frame->count);
    fprintf(index, "<Grid Name=\"particles\" GridType=\"Uniform\">\n  <Time Value=\"%s\"/>\n",
            sph_number(frame->time).text);
    fprintf(index, "  <Topology TopologyType=\"Polyvertex\" NumberOfElements=\"%s\" NodesPerElement=\"1\">",
            count.text);
    put_item(index, name, "/cells", "Int", count.text);
    fputs("</Topology>\n  <Geometry GeometryType=\"XYZ\">", index);
    put_item(index, name, "/position", "Float", sph_name("%s 3", count.text).text);
    fputs("</Geometry>\n  <Attribute Name=\"id\" AttributeType=\"Scalar\" Center=\"Node\">", index);
    put_item(index, name, "/id", "Int", count.text);
    fputs("</Attribute>\n", index);
    for (int k = 0; k < frame->value_count; k++) put_attribute(index, frame, name, &frame->values[k]);
    fputs("</Grid>\n", index);
}

const SphWriter sph_hdf5_writer = {
    .uses_hdf5 = true,
    .begin = begin,
    .write = write_rows,
    .index_head = "<?xml version=\"1.0\"?>\n<Xdmf Version=\"3.0\">\n<Domain>\n"
                  "<Grid Name=\"frames\" GridType=\"Collection\" CollectionType=\"Temporal\">\n",
    .index_tail = "</Grid>\n</Domain>\n</Xdmf>\n",
    .list = list,
};
