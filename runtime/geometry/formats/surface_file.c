#include "geometry/formats/surface_file.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "geometry/formats/source.h"

enum { MOST_BYTES = 2000000000 };

typedef SphStatus Parser(SphSurfaceSource *source);

static Parser *parser_for(const char *path) {
    const char *ending = strrchr(path, '.');
    if (!ending) return NULL;
    if (strcasecmp(ending, ".stl") == 0) return sph_parse_stl;
    if (strcasecmp(ending, ".obj") == 0) return sph_parse_obj;
    return strcasecmp(ending, ".ply") == 0 ? sph_parse_ply : NULL;
}

bool sph_names_surface(const char *path) {
    return parser_for(path) != NULL;
}

static SphStatus short_of_memory(const char *name, SphError *error) {
    return sph_fail(error, SPH_FAILED, "%s: there is not enough memory to read it", name);
}

SphStatus sph_parse_surface(const char *name, const void *bytes, size_t count, SphGrowing *facets,
                            SphError *error) {
    *facets = (SphGrowing){.item_bytes = sizeof(SphFacet)};
    Parser *parse = parser_for(name);
    if (!parse) return sph_fail(error, SPH_BAD_INPUT, "%s is not named as an STL, OBJ or PLY file", name);
    if (count == 0) return sph_fail(error, SPH_BAD_INPUT, "%s: the file is empty; export it again", name);
    const SphGrowing points = {.item_bytes = sizeof(SphVector)};
    SphSurfaceSource source = {name,  bytes,  count,  newlocale(LC_ALL_MASK, "C", (locale_t)0),
                               error, facets, points, points};
    if (!source.numbers) return short_of_memory(name, error);
    const SphStatus status = parse(&source);
    freelocale(source.numbers);
    free(source.vertices.items);
    free(source.polygon.items);
    if (status != SPH_OK || facets->count > 0) return status;
    return sph_fail(error, SPH_BAD_INPUT, "%s: the file has no facets; %s", name,
                    source.vertices.count
                        ? "export a mesh to it, or give the points as a CSV file of particles"
                        : "export a solid to it");
}

static SphStatus read_open_file(const char *path, FILE *file, SphGrowing *facets, SphError *error) {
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
                                 ? sph_parse_surface(path, bytes, count, facets, error)
                                 : sph_fail(error, SPH_BAD_INPUT, "cannot read all of %s", path);
    free(bytes);
    return status;
}

SphStatus sph_read_surface(const char *path, SphGrowing *facets, SphError *error) {
    *facets = (SphGrowing){0};
    FILE *file = fopen(path, "rbe");
    if (!file) return sph_fail(error, SPH_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
    const SphStatus status = read_open_file(path, file, facets, error);
    fclose(file);
    return status;
}
