/* Jansson is loaded on first use, as HDF5 is, so that a solver links with the C library alone. */
#include "io/folder/record_reader.h"

#include <dlfcn.h>
#include <errno.h>
#include <jansson.h>
#include <string.h>

#include "base/file.h"
#include "io/folder/lock.h"
#include "io/origin.h"

#define JANSSON_LIBRARY "libjansson.so.4"

typedef struct {
    __typeof__(json_loadf) *load;
    __typeof__(json_object_get) *member;
    __typeof__(json_array_size) *size;
    __typeof__(json_array_get) *element;
    __typeof__(json_string_value) *text;
    __typeof__(json_number_value) *number;
    __typeof__(json_delete) *release;
} Jansson;

static bool bind(void *handle, const char *name, void *function) {
    const void *address = dlsym(handle, name);
    memcpy(function, &address, sizeof address);
    return address != NULL;
}

static bool load_jansson(Jansson *json) {
    void *handle = dlopen(JANSSON_LIBRARY, RTLD_LAZY);
    return handle && bind(handle, "json_loadf", &json->load) &&
           bind(handle, "json_object_get", &json->member) && bind(handle, "json_array_size", &json->size) &&
           bind(handle, "json_array_get", &json->element) && bind(handle, "json_string_value", &json->text) &&
           bind(handle, "json_number_value", &json->number) && bind(handle, "json_delete", &json->release);
}

/* A run's files lie in its folder or among its sources, whatever an edited record may say. */
static bool may_be_own(const char *name) {
    if (!name || strlen(name) > NAME_MAX || !strcmp(name, SPH_LOCK_NAME) || !strcmp(name, SPH_RECORD_NAME))
        return false;
    return sph_is_copy_name(name) || (!strpbrk(name, "/\\") && name[strspn(name, ".")]);
}

static bool read_members(const Jansson *json, const json_t *root, SphRecord *record) {
    const char *format = json->text(json->member(root, "format"));
    const json_t *files = json->member(root, "files"), *sources = json->member(root, "sources");
    if (!format || strcmp(format, SPH_RECORD_FORMAT) != 0 || !json_is_array(files)) return false;
    if (json->number(json->member(root, "version")) != SPH_RECORD_VERSION) return false;
    for (size_t k = 0; k < json->size(files); k++) {
        const char *name = json->text(json->element(files, k));
        if (may_be_own(name)) sph_names_add(&record->files, name);
    }
    for (size_t k = 0; k < json->size(sources); k++) {
        const char *name = json->text(json->member(json->element(sources, k), "copy"));
        if (may_be_own(name)) sph_names_add(&record->sources, name);
    }
    return true;
}

/* Records of sphc 0.1.0 leave out the series that a resumed run set aside. */
static void add_earlier_series(const char *folder, SphNames *files) {
    for (size_t k = 0, listed = files->count; k < listed; k++) {
        if (strcmp(files->at[k], "monitors.csv") != 0 && strncmp(files->at[k], "probe_", 6) != 0) continue;
        for (int copy = 1;; copy++) {
            const SphName name = sph_earlier_name(files->at[k], copy);
            if (!sph_exists(folder, name.text)) break;
            sph_names_add(files, name.text);
        }
    }
}

static SphStatus parse(FILE *in, const char *path, SphRecord *record, SphError *error) {
    Jansson json;
    if (!load_jansson(&json))
        return sph_fail(error, SPH_FAILED,
                        "reading %s needs the Jansson library (%s); install it, or add its folder to "
                        "LD_LIBRARY_PATH",
                        path, dlerror());
    json_t *root = json.load(in, JSON_DECODE_INT_AS_REAL, NULL);
    record->exists = root && read_members(&json, root, record);
    if (root) json.release(root);
    if (record->exists) return SPH_OK;
    return sph_fail(error, SPH_BAD_INPUT,
                    "%s is not a record that this version of sphc wrote; move it, or choose another --out",
                    path);
}

SphStatus sph_read_record(const char *folder, SphRecord *record, SphError *error) {
    *record = (SphRecord){0};
    const SphPath path = sph_path(folder, SPH_RECORD_NAME);
    FILE *in = fopen(path.text, "rbe");
    if (!in && errno == ENOENT) return SPH_OK;
    if (!in) return sph_fail(error, SPH_BAD_INPUT, "cannot read %s: %s", path.text, strerror(errno));
    const SphStatus status = parse(in, path.text, record, error);
    fclose(in);
    add_earlier_series(folder, &record->files);
    sph_names_sort(&record->files);
    if (record->files.incomplete || record->sources.incomplete)
        return sph_fail(error, SPH_FAILED, "out of memory");
    return status;
}

void sph_record_free(SphRecord *record) {
    sph_names_free(&record->files);
    sph_names_free(&record->sources);
}
