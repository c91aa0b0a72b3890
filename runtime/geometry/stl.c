#include "geometry/stl.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "geometry/stl_text.h"

enum { TITLE_BYTES = 80, HEADER_BYTES = 84, FACET_BYTES = 50, NORMAL_BYTES = 12, MOST_BYTES = 2000000000 };

static uint32_t little_endian(const unsigned char *bytes) {
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

static double float_at(const unsigned char *bytes) {
    const uint32_t bits = little_endian(bytes);
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static uint64_t announced_bytes(const unsigned char *bytes) {
    return HEADER_BYTES + (uint64_t)FACET_BYTES * little_endian(bytes + TITLE_BYTES);
}

/* Many binary files start with "solid" too. But their counts and attributes hold control characters. */
static bool is_text(const unsigned char *bytes, size_t count) {
    if (count >= HEADER_BYTES && announced_bytes(bytes) == count) return false;
    if (sph_has_utf16_mark(bytes, count)) return true;
    for (size_t k = 0; k < count && k < HEADER_BYTES + 2 * FACET_BYTES; k++)
        if (bytes[k] < '\t') return false;
    return count > 0;
}

static SphStatus check_binary_length(const char *name, const unsigned char *bytes, size_t count,
                                     SphError *error) {
    if (count < HEADER_BYTES)
        return sph_fail(error, SPH_BAD_INPUT, "%s: the file is %s; export it again", name,
                        count ? "cut short within the 84 bytes of a binary STL header" : "empty");
    const size_t announced = little_endian(bytes + TITLE_BYTES),
                 present = (count - HEADER_BYTES) / FACET_BYTES;
    if (announced == present) return SPH_OK;
    return sph_fail(error, SPH_BAD_INPUT,
                    "%s: the binary STL header announces %zu facets, but the file holds %zu; it is %s, so "
                    "export it again",
                    name, announced, present, present < announced ? "cut short or not STL" : "damaged");
}

static SphStatus read_binary_facet(const char *name, const unsigned char *bytes, SphFacet *facet,
                                   SphError *error) {
    for (int k = 0; k < 9; k++) {
        const double value = float_at(bytes + NORMAL_BYTES + 4 * k);
        if (!(fabs(value) <= SPH_LARGEST_STL_COORDINATE))
            return sph_fail(
                error, SPH_BAD_INPUT,
                "%s: facet %d has the coordinate %g, and needs a finite one, up to 1e30; export it again",
                name, facet->number, value);
        facet->corner[k / 3].at[k % 3] = value;
    }
    return SPH_OK;
}

static SphStatus short_of_memory(const char *name, SphError *error) {
    return sph_fail(error, SPH_FAILED, "%s: there is not enough memory to read it", name);
}

static SphStatus parse_binary(const char *name, const unsigned char *bytes, size_t count, SphGrowing *facets,
                              SphError *error) {
    SPH_TRY(check_binary_length(name, bytes, count, error));
    for (size_t at = HEADER_BYTES; at + FACET_BYTES <= count; at += FACET_BYTES) {
        SphFacet *facet = sph_grow(facets);
        if (!facet) return short_of_memory(name, error);
        *facet = (SphFacet){.number = (int)facets->count};
        SPH_TRY(read_binary_facet(name, bytes + at, facet, error));
    }
    return SPH_OK;
}

static SphStatus fill_mesh(const char *name, const unsigned char *bytes, size_t count, SphMesh *mesh,
                           SphError *error) {
    SphGrowing facets = {.item_bytes = sizeof(SphFacet)};
    const SphStatus status =
        (is_text(bytes, count) ? sph_stl_parse_text : parse_binary)(name, bytes, count, &facets, error);
    mesh->facets = facets.items;
    mesh->count = (int)facets.count;
    SPH_TRY(status);
    SPH_TRY(sph_mesh_check(mesh, name, error));
    return sph_mesh_index(mesh) ? SPH_OK : short_of_memory(name, error);
}

SphStatus sph_stl_parse(const char *name, const void *bytes, size_t count, SphMesh **mesh, SphError *error) {
    *mesh = calloc(1, sizeof **mesh);
    if (!*mesh) return short_of_memory(name, error);
    const SphStatus status = fill_mesh(name, bytes, count, *mesh, error);
    if (status == SPH_OK) return SPH_OK;
    sph_mesh_free(*mesh);
    *mesh = NULL;
    return status;
}

static SphStatus read_open_file(const char *path, FILE *file, SphMesh **mesh, SphError *error) {
    struct stat facts;
    if (fstat(fileno(file), &facts) != 0 || !S_ISREG(facts.st_mode))
        return sph_fail(error, SPH_BAD_INPUT, "cannot read %s: it is not a regular file", path);
    if (facts.st_size > MOST_BYTES)
        return sph_fail(error, SPH_BAD_INPUT,
                        "%s is larger than the limit of 2 GB; export it with fewer facets", path);
    const size_t count = (size_t)facts.st_size;
    void *bytes = malloc(count + 1);
    if (!bytes) return short_of_memory(path, error);
    const SphStatus status = fread(bytes, 1, count, file) == count
                                 ? sph_stl_parse(path, bytes, count, mesh, error)
                                 : sph_fail(error, SPH_BAD_INPUT, "cannot read all of %s", path);
    free(bytes);
    return status;
}

SphStatus sph_stl_read(const char *path, SphMesh **mesh, SphError *error) {
    *mesh = NULL;
    FILE *file = fopen(path, "rb");
    if (!file) return sph_fail(error, SPH_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
    const SphStatus status = read_open_file(path, file, mesh, error);
    fclose(file);
    return status;
}
