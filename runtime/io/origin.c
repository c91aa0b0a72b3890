#include "io/origin.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/utf8.h"

/* FNV-1a (Fowler, Noll and Vo) */
#define EMPTY_DIGEST 14695981039346656037U

static uint64_t digest_with(uint64_t digest, const char *bytes, size_t count) {
    for (size_t k = 0; k < count; k++) digest = (digest ^ (unsigned char)bytes[k]) * 1099511628211U;
    return digest;
}

/* Reading a pipe would take its bytes from the run. */
static FILE *open_and_digest(const char *path, uint64_t *digest) {
    struct stat facts;
    FILE *stream = stat(path, &facts) == 0 && S_ISREG(facts.st_mode) ? fopen(path, "rbe") : NULL;
    char bytes[1 << 14];
    *digest = EMPTY_DIGEST;
    for (size_t count; stream && (count = fread(bytes, 1, sizeof bytes, stream)) > 0;)
        *digest = digest_with(*digest, bytes, count);
    return stream;
}

bool sph_digest_file(const char *path, uint64_t *digest) {
    FILE *stream = open_and_digest(path, digest);
    return stream && fclose(stream) == 0;
}

bool sph_is_copy_name(const char *name) {
    const size_t prefix = strlen(SPH_SOURCES_FOLDER "/");
    return strncmp(name, SPH_SOURCES_FOLDER "/", prefix) == 0 && !strpbrk(name + prefix, "/\\") &&
           name[prefix + strspn(name + prefix, ".")];
}

/* The last part of a path, with nothing that JSON would escape. */
static SphName plain_name(const char *path) {
    const char *slash = strrchr(path, '/');
    SphName name = sph_name("%.200s", slash ? slash + 1 : path);
    for (char *at = name.text; *at; at += sph_utf8_length_at(at))
        if (sph_utf8_length_at(at) == 0 || (unsigned char)*at < ' ' || strchr("\"\\", *at)) *at = '_';
    return name.text[0] ? name : sph_name("source.sph");
}

static SphIngredient *with_copy(const SphOrigin *origin, const char *copy) {
    for (int k = 0; k < origin->count; k++)
        if (strcmp(origin->at[k].copy.text, copy) == 0) return &origin->at[k];
    return NULL;
}

static SphName free_copy_name(const SphOrigin *origin, const char *path) {
    const SphName base = plain_name(path);
    SphName name = sph_name(SPH_SOURCES_FOLDER "/%s", base.text);
    for (int copy = 2; with_copy(origin, name.text); copy++)
        name = sph_name(SPH_SOURCES_FOLDER "/%d_%s", copy, base.text);
    return name;
}

SphIngredient *sph_origin_add(SphOrigin *origin, SphIngredientKind kind, const char *path, const char *text) {
    SphIngredient *at = realloc(origin->at, sizeof *at * ((size_t)origin->count + 1));
    if (at) origin->at = at;
    const SphIngredient added = {.kind = kind,
                                 .path = strdup(path),
                                 .copy = free_copy_name(origin, path),
                                 .text = text ? strdup(text) : NULL,
                                 .digest = text ? digest_with(EMPTY_DIGEST, text, strlen(text)) : 0};
    if (at && added.path && (added.text || !text)) {
        at[origin->count] = added;
        return &at[origin->count++];
    }
    free(added.path);
    free(added.text);
    origin->incomplete = true;
    return NULL;
}

static void add_data(SphOrigin *origin, SphIngredientKind kind, const char *path) {
    for (int k = 0; k < origin->count; k++)
        if (strcmp(origin->at[k].path, path) == 0) return;
    uint64_t digest = 0;
    FILE *stream = open_and_digest(path, &digest);
    if (!stream) return;
    SphIngredient *added = sph_origin_add(origin, kind, path, NULL);
    if (!added) {
        fclose(stream);
        return;
    }
    added->digest = digest;
    added->stream = stream;
}

bool sph_names_particle_file(const char *particles) {
    return *particles && strcmp(particles, "lattice") != 0 && strcmp(particles, "packed") != 0;
}

SphOrigin sph_origin_of(const SphModel *model, const char *particles, bool with_data) {
    SphOrigin origin = {0};
    for (const SphSource *source = model->sources; source < model->sources + model->source_count; source++)
        sph_origin_add(&origin, source->shipped ? SPH_SHIPPED_SOURCE : SPH_OWN_SOURCE, source->path,
                       source->text);
    if (!with_data) return origin;
    const char *unused = sph_names_particle_file(particles) ? model->particle_path : NULL;
    for (int k = 0; k < model->input_path_count; k++)
        if (!unused || strcmp(unused, model->input_paths[k]) != 0)
            add_data(&origin, SPH_CASE_DATA, model->input_paths[k]);
    if (sph_names_particle_file(particles)) add_data(&origin, SPH_OPTION_DATA, particles);
    return origin;
}

SphIngredient *sph_origin_match(const SphOrigin *origin, const SphIngredient *other) {
    for (int k = 0; other->kind == SPH_OPTION_DATA && k < origin->count; k++)
        if (origin->at[k].kind == SPH_OPTION_DATA) return &origin->at[k];
    return with_copy(origin, other->copy.text);
}

void sph_origin_free(SphOrigin *origin) {
    for (int k = 0; k < origin->count; k++) {
        free(origin->at[k].path);
        free(origin->at[k].text);
        if (origin->at[k].stream) fclose(origin->at[k].stream);
    }
    free(origin->at);
    *origin = (SphOrigin){0};
}
