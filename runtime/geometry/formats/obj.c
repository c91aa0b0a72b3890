/* Wavefront OBJ: the statements `v` and `f`. */
#include "geometry/formats/scanner.h"

static SphStatus read_vertex(SphScanner *scanner) {
    SphVector vertex;
    SPH_TRY(sph_scan_point(scanner, &vertex));
    return sph_add_vertex(scanner->source, vertex);
}

/* As in 7, -1 or 7/2/5, of which the first is the vertex. A negative one counts back from the last so far. */
static SphStatus read_corner(SphScanner *scanner) {
    const long long known = (long long)scanner->source->vertices.count;
    char *end;
    const long long number = strtoll(scanner->word, &end, 10);
    if (end == scanner->word || (*end && *end != '/'))
        return sph_scan_unexpected(scanner, "the number of a vertex");
    if (number == 0 || number > known || number < -known)
        return sph_scan_fail(
            scanner, "there is no vertex %lld: they are numbered from 1, and %lld come before this face",
            number, known);
    return sph_add_corner(scanner->source, (size_t)(number > 0 ? number - 1 : known + number));
}

static SphStatus read_face(SphScanner *scanner) {
    while (sph_scan_word(scanner)) SPH_TRY(read_corner(scanner));
    if (scanner->source->polygon.count < 3) return sph_scan_unexpected(scanner, "a face's third vertex");
    return sph_end_polygon(scanner->source);
}

static bool says_nothing_of_shape(const SphScanner *scanner) {
    static const char *const keywords[] = {"vn",     "vt",       "vp",       "vc",         "g",
                                           "o",      "s",        "l",        "p",          "mg",
                                           "usemtl", "mtllib",   "usemap",   "maplib",     "bevel",
                                           "lod",    "c_interp", "d_interp", "shadow_obj", "trace_obj"};
    for (size_t k = 0; k < sizeof keywords / sizeof *keywords; k++)
        if (sph_word_is(scanner, keywords[k])) return true;
    return false;
}

static SphStatus read_statement(SphScanner *scanner) {
    if (sph_word_is(scanner, "v")) return read_vertex(scanner);
    if (sph_word_is(scanner, "f") || sph_word_is(scanner, "fo")) return read_face(scanner);
    if (sph_word_is(scanner, "cstype") || sph_word_is(scanner, "surf"))
        return sph_scan_fail(scanner,
                             "curves and free-form surfaces are not read; export the model as polygons");
    if (says_nothing_of_shape(scanner)) return SPH_OK;
    return sph_scan_fail(scanner, "'%.40s' starts no statement of an OBJ file; a comment starts with #",
                         scanner->word);
}

SphStatus sph_parse_obj(SphSurfaceSource *source) {
    SphScanner scanner = sph_scanner(source, true);
    while (sph_scan_first_word(&scanner)) {
        SPH_TRY(read_statement(&scanner));
        while (sph_scan_word(&scanner)) continue;
    }
    return SPH_OK;
}
