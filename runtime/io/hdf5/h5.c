/* Files take the layout of HDF5 1.10, whose metadata carries checksums. They hold no time stamps, so that
 * equal runs write equal bytes. */
#include "io/hdf5/h5.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "io/hdf5/h5_library.h"

/* H5F_ACC_RDONLY and H5F_ACC_TRUNC, whose macros call into the library. */
enum { READ_ONLY = 0, REPLACE = 2 };

static int64_t checked(SphH5 *file, int64_t result) {
    if (result < 0 && !file->failed) file->cause = errno;
    file->failed |= result < 0;
    return result;
}

static hid_t access_list(const SphH5 *file) {
    const hid_t list = file->lib->H5Pcreate(*file->lib->file_access);
    file->lib->H5Pset_libver_bounds(list, H5F_LIBVER_V110, H5F_LIBVER_V110);
#ifdef SPH_H5_HAS_LOCKING
    file->lib->H5Pset_file_locking(list, false, true); /* many cluster file systems have no locks */
#endif
    errno = 0;
    return list;
}

static hid_t timeless_list(const SphH5 *file, hid_t kind) {
    const hid_t list = file->lib->H5Pcreate(kind);
    file->lib->H5Pset_obj_track_times(list, false);
    return list;
}

static void create(SphH5 *file, const char *path) {
    const hid_t access = access_list(file), creation = timeless_list(file, *file->lib->file_creation);
    file->id = checked(file, file->lib->H5Fcreate(path, REPLACE, creation, access));
    file->lib->H5Pclose(creation);
    file->lib->H5Pclose(access);
}

static void open_to_read(SphH5 *file, const char *path) {
    const hid_t access = access_list(file);
    file->id = checked(file, file->lib->H5Fopen(path, READ_ONLY, access));
    file->lib->H5Pclose(access);
}

static SphH5 begin(void (*opener)(SphH5 *file, const char *path), const char *path) {
    SphH5 file = {.lib = sph_h5_load(&(SphError){0})};
    if (!file.lib) return (SphH5){.failed = true, .cause = ELIBACC};
    opener(&file, path);
    return file;
}

SphH5 sph_h5_create(const char *path) {
    return begin(create, path);
}

SphH5 sph_h5_open(const char *path) {
    return begin(open_to_read, path);
}

SphStatus sph_h5_check_library(SphError *error) {
    SphH5Library *library = sph_h5_load(error);
    const SphStatus status = library ? SPH_OK : SPH_FAILED;
    free(library);
    return status;
}

bool sph_h5_close(SphH5 *file) {
    if (file->id > 0) checked(file, file->lib->H5Fclose(file->id));
    const bool intact = !file->failed;
    free(file->lib);
    errno = file->cause;
    *file = (SphH5){.failed = true};
    return intact;
}

void sph_h5_add_group(SphH5 *file, const char *name) {
    if (file->failed) return;
    const hid_t creation = timeless_list(file, *file->lib->group_creation);
    checked(file, file->lib->H5Gclose(checked(
                      file, file->lib->H5Gcreate2(file->id, name, H5P_DEFAULT, creation, H5P_DEFAULT))));
    file->lib->H5Pclose(creation);
}

static void put(SphH5 *file, const char *owner, const char *name, hid_t type, const void *data, int count) {
    const hid_t space = count == 1 ? file->lib->H5Screate(H5S_SCALAR)
                                   : file->lib->H5Screate_simple(1, &(hsize_t){(hsize_t)count}, NULL);
    const hid_t attribute = file->lib->H5Acreate_by_name(file->id, owner, name, type, space, H5P_DEFAULT,
                                                         H5P_DEFAULT, H5P_DEFAULT);
    checked(file, file->lib->H5Awrite(attribute, type, data));
    checked(file, file->lib->H5Aclose(attribute));
    file->lib->H5Sclose(space);
}

void sph_h5_put_numbers(SphH5 *file, const char *owner, const char *name, const double *values, int count) {
    if (!file->failed) put(file, owner, name, *file->lib->real, values, count);
}

void sph_h5_put_number(SphH5 *file, const char *owner, const char *name, double value) {
    if (!file->failed) put(file, owner, name, *file->lib->real, &value, 1);
}

void sph_h5_put_integer(SphH5 *file, const char *owner, const char *name, int64_t value) {
    if (!file->failed) put(file, owner, name, *file->lib->integer, &value, 1);
}

static hid_t text_type(const SphH5 *file, size_t size) {
    const hid_t type = file->lib->H5Tcopy(*file->lib->text);
    file->lib->H5Tset_size(type, size);
    file->lib->H5Tset_cset(type, H5T_CSET_UTF8);
    return type;
}

void sph_h5_put_text(SphH5 *file, const char *owner, const char *name, const char *text) {
    if (file->failed) return;
    const hid_t type = text_type(file, strlen(text) + 1);
    put(file, owner, name, type, text, 1);
    file->lib->H5Tclose(type);
}

static hid_t open_attribute(const SphH5 *file, const char *owner, const char *name) {
    return file->lib->H5Aopen_by_name(file->id, owner, name, H5P_DEFAULT, H5P_DEFAULT);
}

int sph_h5_attribute_size(SphH5 *file, const char *owner, const char *name) {
    if (file->failed || checked(file, file->lib->H5Aexists_by_name(file->id, owner, name, H5P_DEFAULT)) <= 0)
        return 0;
    const hid_t attribute = open_attribute(file, owner, name), space = file->lib->H5Aget_space(attribute);
    const int64_t size = checked(file, file->lib->H5Sget_simple_extent_npoints(space));
    file->lib->H5Sclose(space);
    file->lib->H5Aclose(attribute);
    return size > 0 && size <= INT_MAX ? (int)size : 0;
}

static void get(SphH5 *file, const char *owner, const char *name, hid_t type, void *data, int count) {
    if (sph_h5_attribute_size(file, owner, name) != count) checked(file, -1);
    if (file->failed) return;
    const hid_t attribute = open_attribute(file, owner, name);
    checked(file, file->lib->H5Aread(attribute, type, data));
    file->lib->H5Aclose(attribute);
}

void sph_h5_get_numbers(SphH5 *file, const char *owner, const char *name, double *values, int count) {
    if (!file->failed) get(file, owner, name, *file->lib->real, values, count);
}

double sph_h5_get_number(SphH5 *file, const char *owner, const char *name) {
    double value = 0;
    if (!file->failed) get(file, owner, name, *file->lib->real, &value, 1);
    return value;
}

int64_t sph_h5_get_integer(SphH5 *file, const char *owner, const char *name) {
    int64_t value = 0;
    if (!file->failed) get(file, owner, name, *file->lib->integer, &value, 1);
    return value;
}

char *sph_h5_get_text(SphH5 *file, const char *owner, const char *name) {
    if (file->failed) return NULL;
    const hid_t attribute = checked(file, open_attribute(file, owner, name));
    if (file->failed) return NULL;
    const size_t size = (size_t)file->lib->H5Aget_storage_size(attribute) + 1;
    file->lib->H5Aclose(attribute);
    char *text = calloc(size, 1);
    if (!text) checked(file, -1);
    const hid_t type = text_type(file, size);
    get(file, owner, name, type, text, 1);
    file->lib->H5Tclose(type);
    if (!file->failed) return text;
    free(text);
    return NULL;
}

static hid_t table_space(const SphH5 *file, SphTableSize size) {
    const hsize_t extent[2] = {(hsize_t)size.rows, (hsize_t)size.columns};
    return file->lib->H5Screate_simple(size.columns == 1 ? 1 : 2, extent, NULL);
}

int64_t sph_h5_add_table(SphH5 *file, const char *name, SphTableSize size, bool integers) {
    if (file->failed) return 0;
    const hid_t space = table_space(file, size), creation = timeless_list(file, *file->lib->table_creation);
    file->lib->H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY);
    file->lib->H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    const hid_t type = integers ? *file->lib->integer : *file->lib->real;
    const hid_t table =
        file->lib->H5Dcreate2(file->id, name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT);
    const int64_t place = size.rows > 0 ? checked(file, (int64_t)file->lib->H5Dget_offset(table)) : 0;
    checked(file, file->lib->H5Dclose(table));
    file->lib->H5Pclose(creation);
    file->lib->H5Sclose(space);
    return place;
}

static SphTableSize size_of_space(const SphH5 *file, hid_t space) {
    const int axes = file->lib->H5Sget_simple_extent_ndims(space);
    hsize_t extent[2] = {0, 1};
    if (axes < 1 || axes > 2 || file->lib->H5Sget_simple_extent_dims(space, extent, NULL) < 0)
        return (SphTableSize){0};
    if (extent[0] > INT64_MAX || extent[1] > INT_MAX) return (SphTableSize){0};
    return (SphTableSize){(int64_t)extent[0], (int)extent[1]};
}

SphTableSize sph_h5_table_size(SphH5 *file, const char *name) {
    if (file->failed || checked(file, file->lib->H5Lexists(file->id, name, H5P_DEFAULT)) <= 0)
        return (SphTableSize){0};
    const hid_t table = checked(file, file->lib->H5Dopen2(file->id, name, H5P_DEFAULT)),
                space = file->lib->H5Dget_space(table);
    const SphTableSize size = size_of_space(file, space);
    file->lib->H5Sclose(space);
    file->lib->H5Dclose(table);
    return size;
}

/* Writes `from` if it is given, and otherwise reads `into`. */
static void transfer(SphH5 *file, const char *name, int64_t first, int64_t count, const double *from,
                     double *into) {
    if (file->failed || count == 0) return;
    const hid_t table = file->lib->H5Dopen2(file->id, name, H5P_DEFAULT),
                part = file->lib->H5Dget_space(table);
    const SphTableSize size = {count, size_of_space(file, part).columns};
    const hsize_t start[2] = {(hsize_t)first, 0}, extent[2] = {(hsize_t)count, (hsize_t)size.columns};
    const hid_t memory = table_space(file, size);
    if (checked(file, file->lib->H5Sselect_hyperslab(part, H5S_SELECT_SET, start, NULL, extent, NULL)) >= 0)
        checked(file, from ? file->lib->H5Dwrite(table, *file->lib->real, memory, part, H5P_DEFAULT, from)
                           : file->lib->H5Dread(table, *file->lib->real, memory, part, H5P_DEFAULT, into));
    file->lib->H5Sclose(memory);
    file->lib->H5Sclose(part);
    checked(file, file->lib->H5Dclose(table));
}

void sph_h5_write_rows(SphH5 *file, const char *name, int64_t first, int64_t count, const double *rows) {
    transfer(file, name, first, count, rows, NULL);
}

void sph_h5_read_rows(SphH5 *file, const char *name, int64_t first, int64_t count, double *rows) {
    transfer(file, name, first, count, NULL, rows);
}
