/* The ASCII form of STL. */
#include "geometry/formats/scanner.h"

static SphStatus expect(SphScanner *scanner, const char *keyword, const char *wanted) {
    sph_scan_word(scanner);
    return sph_word_is(scanner, keyword) ? SPH_OK : sph_scan_unexpected(scanner, wanted);
}

static SphStatus read_facet(SphScanner *scanner) {
    sph_scan_word(scanner);
    if (sph_word_is(scanner, "normal"))
        for (int k = 0; k < 4 && !sph_word_is(scanner, "outer"); k++) sph_scan_word(scanner);
    if (!sph_word_is(scanner, "outer")) return sph_scan_unexpected(scanner, "'outer loop'");
    SPH_TRY(expect(scanner, "loop", "'outer loop'"));
    SphFacet facet;
    for (int k = 0; k < 3; k++) {
        SPH_TRY(expect(scanner, "vertex", "'vertex' (a facet has three)"));
        SPH_TRY(sph_scan_point(scanner, &facet.corner[k]));
    }
    SPH_TRY(expect(scanner, "endloop", "'endloop' (a facet has three vertices)"));
    SPH_TRY(expect(scanner, "endfacet", "'endfacet'"));
    return sph_add_facet(scanner->source, facet);
}

static SphStatus read_solid(SphScanner *scanner) {
    sph_scan_line(scanner);
    while (sph_scan_word(scanner) && sph_word_is(scanner, "facet")) SPH_TRY(read_facet(scanner));
    if (!sph_word_is(scanner, "endsolid")) return sph_scan_unexpected(scanner, "'facet' or 'endsolid'");
    sph_scan_line(scanner);
    return SPH_OK;
}

SphStatus sph_parse_stl_text(SphSurfaceSource *source) {
    SphScanner scanner = sph_scanner(source, false);
    sph_scan_word(&scanner);
    if (!sph_word_is(&scanner, "solid"))
        return sph_scan_fail(&scanner,
                             "this is not an STL file: it is text, but starts with '%.40s', not 'solid'",
                             scanner.word);
    for (; sph_word_is(&scanner, "solid"); sph_scan_word(&scanner)) SPH_TRY(read_solid(&scanner));
    return scanner.word[0] ? sph_scan_unexpected(&scanner, "'solid' or the end of the file") : SPH_OK;
}
