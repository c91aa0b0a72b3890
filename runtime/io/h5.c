/* Files take the layout of HDF5 1.10, whose metadata carries checksums. They hold no time stamps, so that
 * equal runs write equal bytes. */
#include "io/h5.h"

#include <errno.h>
#include <hdf5.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

static int64_t checked(SphH5 *file, int64_t result) {
    if (result < 0 && !file->failed) *file = (SphH5){.id = file->id, .failed = true, .cause = errno};
    return result;
}

static hid_t access_list(void) {
    H5dont_atexit(); /* the library's clean-up crashes on a file that could not be closed */
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    const hid_t list = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_libver_bounds(list, H5F_LIBVER_V110, H5F_LIBVER_V110);
#if H5_VERSION_GE(1, 10, 7) && !(H5_VERS_MINOR == 12 && H5_VERS_RELEASE == 0)
    H5Pset_file_locking(list, false, true); /* many cluster file systems have no locks */
#endif
    errno = 0;
    return list;
}

static hid_t timeless_list(hid_t kind) {
    const hid_t list = H5Pcreate(kind);
    H5Pset_obj_track_times(list, false);
    return list;
}

SphH5 sph_h5_create(const char *path) {
    SphH5 file = {0};
    const hid_t access = access_list(), creation = timeless_list(H5P_FILE_CREATE);
    file.id = checked(&file, H5Fcreate(path, H5F_ACC_TRUNC, creation, access));
    H5Pclose(creation);
    H5Pclose(access);
    return file;
}

SphH5 sph_h5_open(const char *path) {
    SphH5 file = {0};
    const hid_t access = access_list();
    file.id = checked(&file, H5Fopen(path, H5F_ACC_RDONLY, access));
    H5Pclose(access);
    return file;
}

bool sph_h5_close(SphH5 *file) {
    if (file->id > 0) checked(file, H5Fclose(file->id));
    file->id = 0;
    errno = file->cause;
    return !file->failed;
}

void sph_h5_add_group(SphH5 *file, const char *name) {
    if (file->failed) return;
    const hid_t creation = timeless_list(H5P_GROUP_CREATE);
    checked(file, H5Gclose(checked(file, H5Gcreate2(file->id, name, H5P_DEFAULT, creation, H5P_DEFAULT))));
    H5Pclose(creation);
}

static void put(SphH5 *file, const char *owner, const char *name, hid_t type, const void *data, int count) {
    if (file->failed) return;
    const hid_t space =
        count == 1 ? H5Screate(H5S_SCALAR) : H5Screate_simple(1, &(hsize_t){(hsize_t)count}, NULL);
    const hid_t attribute =
        H5Acreate_by_name(file->id, owner, name, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    checked(file, H5Awrite(attribute, type, data));
    checked(file, H5Aclose(attribute));
    H5Sclose(space);
}

void sph_h5_put_numbers(SphH5 *file, const char *owner, const char *name, const double *values, int count) {
    put(file, owner, name, H5T_NATIVE_DOUBLE, values, count);
}

void sph_h5_put_number(SphH5 *file, const char *owner, const char *name, double value) {
    put(file, owner, name, H5T_NATIVE_DOUBLE, &value, 1);
}

void sph_h5_put_integer(SphH5 *file, const char *owner, const char *name, int64_t value) {
    put(file, owner, name, H5T_NATIVE_INT64, &value, 1);
}

static hid_t text_type(size_t size) {
    const hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, size);
    H5Tset_cset(type, H5T_CSET_UTF8);
    return type;
}

void sph_h5_put_text(SphH5 *file, const char *owner, const char *name, const char *text) {
    if (file->failed) return;
    const hid_t type = text_type(strlen(text) + 1);
    put(file, owner, name, type, text, 1);
    H5Tclose(type);
}

static hid_t open_attribute(const SphH5 *file, const char *owner, const char *name) {
    return H5Aopen_by_name(file->id, owner, name, H5P_DEFAULT, H5P_DEFAULT);
}

int sph_h5_attribute_size(SphH5 *file, const char *owner, const char *name) {
    if (file->failed || checked(file, H5Aexists_by_name(file->id, owner, name, H5P_DEFAULT)) <= 0) return 0;
    const hid_t attribute = open_attribute(file, owner, name), space = H5Aget_space(attribute);
    const int64_t size = checked(file, H5Sget_simple_extent_npoints(space));
    H5Sclose(space);
    H5Aclose(attribute);
    return size > 0 && size <= INT_MAX ? (int)size : 0;
}

static void get(SphH5 *file, const char *owner, const char *name, hid_t type, void *data, int count) {
    if (sph_h5_attribute_size(file, owner, name) != count) checked(file, -1);
    if (file->failed) return;
    const hid_t attribute = open_attribute(file, owner, name);
    checked(file, H5Aread(attribute, type, data));
    H5Aclose(attribute);
}

void sph_h5_get_numbers(SphH5 *file, const char *owner, const char *name, double *values, int count) {
    get(file, owner, name, H5T_NATIVE_DOUBLE, values, count);
}

double sph_h5_get_number(SphH5 *file, const char *owner, const char *name) {
    double value = 0;
    get(file, owner, name, H5T_NATIVE_DOUBLE, &value, 1);
    return value;
}

int64_t sph_h5_get_integer(SphH5 *file, const char *owner, const char *name) {
    int64_t value = 0;
    get(file, owner, name, H5T_NATIVE_INT64, &value, 1);
    return value;
}

char *sph_h5_get_text(SphH5 *file, const char *owner, const char *name) {
    if (file->failed) return NULL;
    const hid_t attribute = checked(file, open_attribute(file, owner, name));
    if (file->failed) return NULL;
    const size_t size = (size_t)H5Aget_storage_size(attribute) + 1;
    H5Aclose(attribute);
    char *text = calloc(size, 1);
    if (!text) checked(file, -1);
    const hid_t type = text_type(size);
    get(file, owner, name, type, text, 1);
    H5Tclose(type);
    if (!file->failed) return text;
    free(text);
    return NULL;
}

static hid_t table_space(SphTableSize size) {
    const hsize_t extent[2] = {(hsize_t)size.rows, (hsize_t)size.columns};
    return H5Screate_simple(size.columns == 1 ? 1 : 2, extent, NULL);
}

void sph_h5_add_table(SphH5 *file, const char *name, SphTableSize size, bool integers) {
    if (file->failed) return;
    const hid_t space = table_space(size), creation = timeless_list(H5P_DATASET_CREATE);
    const hid_t type = integers ? H5T_NATIVE_INT64 : H5T_NATIVE_DOUBLE;
    checked(file, H5Dclose(H5Dcreate2(file->id, name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT)));
    H5Pclose(creation);
    H5Sclose(space);
}

static SphTableSize size_of_space(hid_t space) {
    const int axes = H5Sget_simple_extent_ndims(space);
    hsize_t extent[2] = {0, 1};
    if (axes < 1 || axes > 2 || H5Sget_simple_extent_dims(space, extent, NULL) < 0) return (SphTableSize){0};
    if (extent[0] > INT64_MAX || extent[1] > INT_MAX) return (SphTableSize){0};
    return (SphTableSize){(int64_t)extent[0], (int)extent[1]};
}

SphTableSize sph_h5_table_size(SphH5 *file, const char *name) {
    if (file->failed || checked(file, H5Lexists(file->id, name, H5P_DEFAULT)) <= 0) return (SphTableSize){0};
    const hid_t table = checked(file, H5Dopen2(file->id, name, H5P_DEFAULT)), space = H5Dget_space(table);
    const SphTableSize size = size_of_space(space);
    H5Sclose(space);
    H5Dclose(table);
    return size;
}

/* Writes `from` if it is given, and otherwise reads `into`. */
static void transfer(SphH5 *file, const char *name, int64_t first, int64_t count, const double *from,
                     double *into) {
    if (file->failed || count == 0) return;
    const hid_t table = H5Dopen2(file->id, name, H5P_DEFAULT), part = H5Dget_space(table);
    const SphTableSize size = {count, size_of_space(part).columns};
    const hsize_t start[2] = {(hsize_t)first, 0}, extent[2] = {(hsize_t)count, (hsize_t)size.columns};
    const hid_t memory = table_space(size);
    if (checked(file, H5Sselect_hyperslab(part, H5S_SELECT_SET, start, NULL, extent, NULL)) >= 0)
        checked(file, from ? H5Dwrite(table, H5T_NATIVE_DOUBLE, memory, part, H5P_DEFAULT, from)
                           : H5Dread(table, H5T_NATIVE_DOUBLE, memory, part, H5P_DEFAULT, into));
    H5Sclose(memory);
    H5Sclose(part);
    checked(file, H5Dclose(table));
}

void sph_h5_write_rows(SphH5 *file, const char *name, int64_t first, int64_t count, const double *rows) {
    transfer(file, name, first, count, rows, NULL);
}

void sph_h5_read_rows(SphH5 *file, const char *name, int64_t first, int64_t count, double *rows) {
    transfer(file, name, first, count, NULL, rows);
}
