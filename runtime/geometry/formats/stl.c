/* Tells the two forms of STL apart, and reads the binary one. */
#include <stdint.h>
#include <string.h>

#include "geometry/formats/scanner.h"

enum { TITLE_BYTES = 80, HEADER_BYTES = 84, FACET_BYTES = 50, NORMAL_BYTES = 12 };

static uint32_t little_endian(const unsigned char *bytes) {
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

static double float_at(const unsigned char *bytes) {
    const uint32_t bits = little_endian(bytes);
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static size_t announced_facets(const SphSurfaceSource *source) {
    return little_endian(source->bytes + TITLE_BYTES);
}

/* Many binary files start with "solid" too. But their counts and attributes hold control characters. */
static bool is_text(const SphSurfaceSource *source) {
    if (source->count >= HEADER_BYTES &&
        (source->count - HEADER_BYTES) / FACET_BYTES == announced_facets(source))
        return false;
    if (sph_character_width(source) == 2) return true;
    for (size_t k = 0; k < source->count && k < HEADER_BYTES + 2 * FACET_BYTES; k++)
        if (source->bytes[k] < '\t') return false;
    return true;
}

static SphStatus check_length(const SphSurfaceSource *source) {
    if (source->count < HEADER_BYTES)
        return sph_fail(
            source->error, SPH_BAD_INPUT,
            "%s: the file is cut short within the 84 bytes of a binary STL header; export it again",
            source->name);
    const size_t announced = announced_facets(source), present = (source->count - HEADER_BYTES) / FACET_BYTES;
    if (announced == present) return SPH_OK;
    return sph_fail(source->error, SPH_BAD_INPUT,
                    "%s: the binary STL header announces %zu facets, but the file holds %zu; it is %s, so "
                    "export it again",
                    source->name, announced, present,
                    present < announced ? "cut short or not STL" : "damaged");
}

static SphStatus read_facet(SphSurfaceSource *source, const unsigned char *bytes) {
    SphFacet facet;
    for (int k = 0; k < 9; k++) {
        const double value = float_at(bytes + NORMAL_BYTES + 4 * k);
        if (!(fabs(value) <= SPH_LARGEST_COORDINATE))
            return sph_fail(
                source->error, SPH_BAD_INPUT,
                "%s: facet %zu has the coordinate %g, and needs a finite one, up to 1e30; export it again",
                source->name, source->facets->count + 1, value);
        facet.corner[k / 3].at[k % 3] = value;
    }
    return sph_add_facet(source, facet);
}

SphStatus sph_parse_stl(SphSurfaceSource *source) {
    if (is_text(source)) return sph_parse_stl_text(source);
    SPH_TRY(check_length(source));
    for (size_t at = HEADER_BYTES; at + FACET_BYTES <= source->count; at += FACET_BYTES)
        SPH_TRY(read_facet(source, source->bytes + at));
    return SPH_OK;
}
