/* The files that a run is made from: the .sph files, and the surfaces, particles and tables that it reads. */
#ifndef SPHC_ORIGIN_H
#define SPHC_ORIGIN_H

#include "base/file.h"
#include "sphc/model.h"

typedef enum {
    SPH_OWN_SOURCE,
    SPH_SHIPPED_SOURCE,
    SPH_CASE_DATA,   /* a file that a statement names */
    SPH_OPTION_DATA, /* the file of --particles */
} SphIngredientKind;

typedef struct {
    SphIngredientKind kind;
    char *path;
    SphName copy;    /* its path within a run's folder */
    char *text;      /* of a source; NULL for data */
    uint64_t digest; /* of its bytes */
    FILE *stream;    /* of data that has yet to be copied, as the file may be moved first; or NULL */
} SphIngredient;

/* The scheme and the case come first, unless the solver was built without its sources. */
typedef struct {
    SphIngredient *at;
    int count;
    bool incomplete; /* memory ran short */
} SphOrigin;

#define SPH_SOURCES_FOLDER "sources"
enum { SPH_CASE_SOURCE = 1 };

/* Whether a value of --particles is a path. */
bool sph_names_particle_file(const char *particles);
/* `particles` is that value, or empty. Data that is no regular file is left out. */
SphOrigin sph_origin_of(const SphModel *model, const char *particles, bool with_data);
/* Copies the path and the text, which is NULL for data. Gives NULL if memory is short. */
SphIngredient *sph_origin_add(SphOrigin *origin, SphIngredientKind kind, const char *path, const char *text);
/* What plays the part here that `other` plays in another origin, or NULL. */
SphIngredient *sph_origin_match(const SphOrigin *origin, const SphIngredient *other);
void sph_origin_free(SphOrigin *origin);

/* Whether this is the path of a file directly within sources/. */
bool sph_is_copy_name(const char *name);
/* False if there is no regular file to read. */
bool sph_digest_file(const char *path, uint64_t *digest);

#endif
