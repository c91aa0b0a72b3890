/* Stanford PLY, as text or binary: x, y and z of each `vertex`, and the vertex list of each `face`. */
#include <stdint.h>
#include <string.h>

#include "geometry/formats/scanner.h"

enum { MOST_ELEMENTS = 32, MOST_PROPERTIES = 128 };

typedef struct {
    const char *name, *other_name;
    size_t bytes;
    bool is_signed, is_real;
} Type;

static const Type TYPES[] = {{"char", "int8", 1, true, false},    {"uchar", "uint8", 1, false, false},
                             {"short", "int16", 2, true, false},  {"ushort", "uint16", 2, false, false},
                             {"int", "int32", 4, true, false},    {"uint", "uint32", 4, false, false},
                             {"float", "float32", 4, true, true}, {"double", "float64", 8, true, true}};

typedef enum { X, Y, Z, CORNERS, UNUSED } Role;
typedef enum { VERTEX, FACE, OTHER } Kind;

typedef struct {
    const Type *type, *length_type; /* only a list has a length */
    Role role;
} Property;

typedef struct {
    Kind kind;
    size_t count;
    int first, end; /* its properties */
    unsigned roles; /* a bit for each that they have */
} Element;

typedef struct {
    SphScanner scanner;
    bool is_binary, big_endian;
    Element elements[MOST_ELEMENTS];
    Property properties[MOST_PROPERTIES];
    int element_count, property_count;
    const Element *element; /* being read */
    size_t item;
} Reader;

static bool is_count(double value, double limit) {
    return value >= 0 && value < limit && value == floor(value);
}

static SphStatus read_format(Reader *reader) {
    SphScanner *scanner = &reader->scanner;
    sph_scan_word(scanner);
    reader->big_endian = sph_word_is(scanner, "binary_big_endian");
    reader->is_binary = reader->big_endian || sph_word_is(scanner, "binary_little_endian");
    if (reader->is_binary || sph_word_is(scanner, "ascii")) return SPH_OK;
    return sph_scan_unexpected(scanner, "'ascii', 'binary_little_endian' or 'binary_big_endian'");
}

static SphStatus declare_element(Reader *reader) {
    SphScanner *scanner = &reader->scanner;
    if (reader->element_count == MOST_ELEMENTS)
        return sph_scan_fail(scanner, "there are more than the limit of %d kinds of element", MOST_ELEMENTS);
    Element *element = &reader->elements[reader->element_count++];
    *element = (Element){OTHER, .first = reader->property_count, .end = reader->property_count};
    sph_scan_word(scanner);
    if (sph_word_is(scanner, "vertex")) element->kind = VERTEX;
    if (sph_word_is(scanner, "face")) element->kind = FACE;
    double count;
    sph_scan_word(scanner);
    if (!sph_word_number(scanner, &count) || !is_count(count, INT32_MAX))
        return sph_scan_unexpected(scanner, "the number of these elements");
    element->count = (size_t)count;
    return SPH_OK;
}

/* Takes the last word as a type, and goes on to the next. */
static SphStatus take_type(SphScanner *scanner, const Type **type) {
    for (*type = TYPES; *type < TYPES + sizeof TYPES / sizeof *TYPES; ++*type) {
        if (!sph_word_is(scanner, (*type)->name) && !sph_word_is(scanner, (*type)->other_name)) continue;
        return sph_scan_word(scanner) ? SPH_OK : sph_scan_unexpected(scanner, "the property's name");
    }
    return sph_scan_unexpected(scanner, "a type, such as 'float' or 'int'");
}

static Role role_of(const SphScanner *scanner, Kind kind, bool is_list) {
    if (kind == FACE && is_list &&
        (sph_word_is(scanner, "vertex_indices") || sph_word_is(scanner, "vertex_index")))
        return CORNERS;
    if (kind != VERTEX || is_list) return UNUSED;
    if (sph_word_is(scanner, "x")) return X;
    if (sph_word_is(scanner, "y")) return Y;
    return sph_word_is(scanner, "z") ? Z : UNUSED;
}

static SphStatus declare_property(Reader *reader) {
    SphScanner *scanner = &reader->scanner;
    if (reader->element_count == 0) return sph_scan_unexpected(scanner, "'element'");
    if (reader->property_count == MOST_PROPERTIES)
        return sph_scan_fail(scanner, "there are more than the limit of %d properties", MOST_PROPERTIES);
    Element *element = &reader->elements[reader->element_count - 1];
    Property *property = &reader->properties[reader->property_count++];
    element->end++;
    sph_scan_word(scanner);
    if (sph_word_is(scanner, "list")) {
        sph_scan_word(scanner);
        SPH_TRY(take_type(scanner, &property->length_type));
    }
    SPH_TRY(take_type(scanner, &property->type));
    property->role = role_of(scanner, element->kind, property->length_type != NULL);
    if (property->role != UNUSED && element->roles >> property->role & 1)
        return sph_scan_fail(scanner, "the property '%s' is declared twice", scanner->word);
    element->roles |= 1U << property->role;
    return SPH_OK;
}

static SphStatus read_declaration(Reader *reader) {
    const SphScanner *scanner = &reader->scanner;
    if (sph_word_is(scanner, "format")) return read_format(reader);
    if (sph_word_is(scanner, "element")) return declare_element(reader);
    if (sph_word_is(scanner, "property")) return declare_property(reader);
    if (sph_word_is(scanner, "comment") || sph_word_is(scanner, "obj_info")) return SPH_OK;
    return sph_scan_unexpected(scanner, "'element', 'property', 'comment' or 'end_header'");
}

static SphStatus check_roles(const Reader *reader) {
    for (const Element *element = reader->elements; element < reader->elements + reader->element_count;
         element++) {
        if (element->kind == VERTEX && (element->roles & 7) != 7)
            return sph_scan_fail(&reader->scanner, "the header must give a vertex the properties x, y and z");
        if (element->kind == FACE && element->count > 0 && !(element->roles >> CORNERS & 1))
            return sph_scan_fail(&reader->scanner, "the header must give a face the list 'vertex_indices'");
    }
    return SPH_OK;
}

static SphStatus read_header(Reader *reader) {
    SphScanner *scanner = &reader->scanner;
    sph_scan_first_word(scanner);
    if (!sph_word_is(scanner, "ply"))
        return sph_scan_fail(scanner, "this is not a PLY file: it starts with '%.40s', not 'ply'",
                             scanner->word);
    for (;;) {
        sph_scan_line(scanner);
        sph_scan_first_word(scanner);
        if (sph_word_is(scanner, "end_header")) break;
        SPH_TRY(read_declaration(reader));
    }
    sph_scan_line(scanner);
    return check_roles(reader);
}

static SphStatus refuse_item(const Reader *reader, const char *fault) {
    static const char *const names[] = {"vertex", "face", "element"};
    const SphSurfaceSource *source = reader->scanner.source;
    const char *name = names[reader->element->kind];
    if (!reader->is_binary) return sph_scan_fail(&reader->scanner, "this %s %s", name, fault);
    return sph_fail(source->error, SPH_BAD_INPUT, "%s: %s %zu of %zu %s; export it again", source->name, name,
                    reader->item + 1, reader->element->count, fault);
}

static double decoded(uint64_t bits, const Type *type) {
    const uint32_t low_bits = (uint32_t)bits;
    float narrow;
    double wide;
    memcpy(&narrow, &low_bits, sizeof narrow);
    memcpy(&wide, &bits, sizeof wide);
    if (type->is_real) return type->bytes == 4 ? narrow : wide;
    const double range = ldexp(1, 8 * (int)type->bytes);
    return type->is_signed && low_bits >= range / 2 ? low_bits - range : low_bits;
}

static SphStatus read_value(Reader *reader, const Type *type, bool starts_item, double *value) {
    SphScanner *scanner = &reader->scanner;
    if (!reader->is_binary) {
        (starts_item ? sph_scan_first_word : sph_scan_word)(scanner);
        return sph_word_number(scanner, value) ? SPH_OK : sph_scan_unexpected(scanner, "a number");
    }
    if (scanner->at + type->bytes > scanner->source->count) return refuse_item(reader, "is cut short");
    uint64_t bits = 0;
    for (size_t k = 0; k < type->bytes; k++)
        bits =
            bits << 8 | scanner->source->bytes[scanner->at + (reader->big_endian ? k : type->bytes - 1 - k)];
    scanner->at += type->bytes;
    *value = decoded(bits, type);
    return SPH_OK;
}

static SphStatus read_list(Reader *reader, const Property *property, double length) {
    SphSurfaceSource *source = reader->scanner.source;
    if (!is_count(length, INT32_MAX)) return refuse_item(reader, "has a list whose length is no count");
    if (property->role == CORNERS && length < 3) return refuse_item(reader, "has fewer than three corners");
    for (int k = 0; k < (int)length; k++) {
        double vertex = 0;
        SPH_TRY(read_value(reader, property->type, false, &vertex));
        if (property->role != CORNERS) continue;
        if (!is_count(vertex, (double)source->vertices.count))
            return refuse_item(reader,
                               "names a vertex that is not among those before it, which are numbered from 0");
        SPH_TRY(sph_add_corner(source, (size_t)vertex));
    }
    return sph_end_polygon(source);
}

static SphStatus read_item(Reader *reader) {
    const Element *element = reader->element;
    SphVector vertex = {{0}};
    for (int k = element->first; k < element->end; k++) {
        const Property *property = &reader->properties[k];
        double value = 0;
        SPH_TRY(read_value(reader, property->length_type ? property->length_type : property->type,
                           k == element->first, &value));
        if (property->length_type) SPH_TRY(read_list(reader, property, value));
        if (property->role > Z) continue;
        if (!(fabs(value) <= SPH_LARGEST_COORDINATE))
            return refuse_item(reader, "needs finite coordinates, up to 1e30");
        vertex.at[property->role] = value;
    }
    if (!reader->is_binary && sph_scan_word(&reader->scanner))
        return refuse_item(reader, "has more numbers than the header declares");
    return element->kind == VERTEX ? sph_add_vertex(reader->scanner.source, vertex) : SPH_OK;
}

SphStatus sph_parse_ply(SphSurfaceSource *source) {
    Reader reader = {.scanner = sph_scanner(source, true)};
    SPH_TRY(read_header(&reader));
    for (int k = 0; k < reader.element_count; k++) {
        const Element *element = reader.element = &reader.elements[k];
        for (reader.item = 0; element->end > element->first && reader.item < element->count; reader.item++)
            SPH_TRY(read_item(&reader));
    }
    if (!sph_scan_first_word(&reader.scanner)) return SPH_OK;
    return sph_fail(
        source->error, SPH_BAD_INPUT,
        "%s: the file goes on after all that its header announces; correct the counts, or export it again",
        source->name);
}
