#include "io/frames/frame_reader.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/file.h"
#include "io/hdf5/h5.h"

enum { CHUNK_VALUES = 1 << 14 };

typedef struct {
    const char *path;
    const char *const *names;
    SphColumns *columns;
    SphError *error;
    FILE *stream;
    char *text; /* a CSV file's line, or a VTU file's tags */
    size_t room;
    off_t data_start, bytes;
    SphH5 h5;
} Reader;

/* An array of a binary frame. */
typedef struct {
    SphName name;
    int components; /* 0 if there is no such array */
    off_t offset;
    bool integers;
} Array;

typedef struct {
    Array (*find)(Reader *reader, const char *name);
    bool (*read)(Reader *reader, const Array *array, int64_t first, int count, double *values);
} Binary;

static SphStatus damaged(const Reader *reader) {
    return sph_fail(reader->error, SPH_BAD_INPUT, "%s is damaged, or sphc did not write it", reader->path);
}

static SphStatus no_column(const Reader *reader, int index) {
    return sph_fail(reader->error, SPH_BAD_INPUT, "%s has no column '%s'", reader->path,
                    reader->names[index]);
}

static SphStatus make_room(const Reader *reader, int64_t rows) {
    for (int k = 0; k < reader->columns->count; k++) {
        double *column = realloc(reader->columns->column[k], sizeof *column * ((size_t)rows + 1));
        if (!column) return sph_fail(reader->error, SPH_FAILED, "out of memory");
        reader->columns->column[k] = column;
    }
    return SPH_OK;
}

/* The text of cell `index` on, or NULL. */
static const char *cell_at(const char *line, int index) {
    for (; line && index > 0; index--) line = strchr(line, ',') ? strchr(line, ',') + 1 : NULL;
    return line;
}

static int place_in_header(const char *header, const char *name) {
    for (int place = 0; header; place++, header = cell_at(header, 1))
        if (strcspn(header, ",\r\n") == strlen(name) && strncmp(header, name, strlen(name)) == 0)
            return place;
    return -1;
}

static SphStatus read_csv_row(const Reader *reader, const int *places) {
    SphColumns *columns = reader->columns;
    if ((columns->rows & (columns->rows - 1)) == 0) SPH_TRY(make_room(reader, 2 * columns->rows));
    for (int k = 0; k < columns->count; k++) {
        const char *cell = cell_at(reader->text, places[k]);
        char *end = NULL;
        if (cell) columns->column[k][columns->rows] = strtod(cell, &end);
        if (end == cell) return damaged(reader);
    }
    columns->rows++;
    return SPH_OK;
}

/* A series that is being written may end in half a line. */
static SphStatus read_csv_rows(Reader *reader, int *places) {
    if (getline(&reader->text, &reader->room, reader->stream) <= 0) return damaged(reader);
    for (int k = 0; k < reader->columns->count; k++) {
        places[k] = place_in_header(reader->text, reader->names[k]);
        if (places[k] < 0) return no_column(reader, k);
    }
    while (getline(&reader->text, &reader->room, reader->stream) > 0 && strchr(reader->text, '\n'))
        SPH_TRY(read_csv_row(reader, places));
    return SPH_OK;
}

static SphStatus read_csv(Reader *reader) {
    int *places = calloc((size_t)reader->columns->count + 1, sizeof *places);
    if (!places) return sph_fail(reader->error, SPH_FAILED, "out of memory");
    const SphStatus status = read_csv_rows(reader, places);
    free(places);
    return status;
}

/* Of the tag that starts at `tag`. */
static long long attribute(const char *tag, const char *name, long long otherwise) {
    const SphName opening = sph_name(" %s=\"", name);
    const char *found = tag ? strstr(tag, opening.text) : NULL;
    return found && found < tag + strcspn(tag, ">") ? strtoll(found + strlen(opening.text), NULL, 10)
                                                    : otherwise;
}

/* With no name, the position. */
static Array find_in_vtu(Reader *reader, const char *name) {
    const char *section = strstr(reader->text, name ? "<PointData>" : "<Points>");
    const SphName opening = sph_name("<DataArray Name=\"%s\"", name ? name : "Points");
    const char *tag = section ? strstr(section, opening.text) : NULL;
    const long long components = attribute(tag, "NumberOfComponents", 1),
                    offset = attribute(tag, "offset", -1);
    if (components < 1 || components > CHUNK_VALUES || offset < 0 || offset > reader->bytes)
        return (Array){0};
    return (Array){.components = (int)components,
                   .offset = reader->data_start + offset + (off_t)sizeof(uint64_t),
                   .integers = name && strcmp(name, "id") == 0};
}

static bool read_from_vtu(Reader *reader, const Array *array, int64_t first, int count, double *values) {
    const size_t size = (size_t)count * (size_t)array->components;
    if (fseeko(reader->stream, array->offset + first * array->components * 8, SEEK_SET) != 0) return false;
    if (fread(values, sizeof *values, size, reader->stream) != size) return false;
    for (size_t k = 0; array->integers && k < size; k++) {
        int64_t number;
        memcpy(&number, &values[k], sizeof number);
        values[k] = (double)number;
    }
    return true;
}

static Array find_in_hdf5(Reader *reader, const char *name) {
    Array array = {.name = !name ? sph_name("/position")
                                 : sph_name("%s/%s", strcmp(name, "id") ? "/fields" : "", name)};
    const SphTableSize size = sph_h5_table_size(&reader->h5, array.name.text);
    if (size.rows == reader->columns->rows && size.columns <= CHUNK_VALUES) array.components = size.columns;
    return array;
}

static bool read_from_hdf5(Reader *reader, const Array *array, int64_t first, int count, double *values) {
    sph_h5_read_rows(&reader->h5, array->name.text, first, count, values);
    return !reader->h5.failed;
}

/* Of a padded array, from a suffix such as xy or 4; -1 for any other. */
static long component_in(const char *suffix) {
    const size_t length = strlen(suffix);
    if (length == 0 || length > 5) return -1;
    if (strspn(suffix, "0123456789") == length) return strtol(suffix, NULL, 10);
    long component = strspn(suffix, "xyz") == length ? 0 : -1;
    for (; *suffix && component >= 0; suffix++) component = 3 * component + (*suffix - 'x');
    return component;
}

static Array locate(Reader *reader, const Binary *binary, const char *column, long *component) {
    *component = strlen(column) == 1 && strchr("xyz", *column) ? *column - 'x' : -1;
    if (*component >= 0) return binary->find(reader, NULL);
    *component = 0;
    const Array scalar = binary->find(reader, column);
    const char *joint = strrchr(column, '_');
    if (scalar.components == 1) return scalar;
    if (!joint || joint == column) return (Array){0};
    *component = component_in(joint + 1);
    return binary->find(reader, sph_name("%.*s", (int)(joint - column), column).text);
}

static SphStatus read_column(Reader *reader, const Binary *binary, int index, double *chunk) {
    long component = 0;
    const Array array = locate(reader, binary, reader->names[index], &component);
    if (component < 0 || component >= array.components) return no_column(reader, index);
    const int64_t rows = reader->columns->rows, most = CHUNK_VALUES / array.components;
    for (int64_t first = 0; first < rows; first += most) {
        const int count = (int)(rows - first < most ? rows - first : most);
        if (!binary->read(reader, &array, first, count, chunk)) return damaged(reader);
        for (int k = 0; k < count; k++)
            reader->columns->column[index][first + k] = chunk[k * array.components + component];
    }
    return SPH_OK;
}

static SphStatus read_binary(Reader *reader, const Binary *binary, int64_t rows) {
    if (rows < 0 || rows > reader->bytes / 8) return damaged(reader);
    reader->columns->rows = rows;
    SPH_TRY(make_room(reader, rows));
    double *chunk = malloc(sizeof *chunk * CHUNK_VALUES);
    if (!chunk) return sph_fail(reader->error, SPH_FAILED, "out of memory");
    SphStatus status = SPH_OK;
    for (int k = 0; k < reader->columns->count && status == SPH_OK; k++)
        status = read_column(reader, binary, k, chunk);
    free(chunk);
    return status;
}

static bool ends_with(FILE *stream, const char *ending) {
    char last[32];
    return fseeko(stream, -(off_t)strlen(ending), SEEK_END) == 0 && fgets(last, sizeof last, stream) &&
           strcmp(last, ending) == 0;
}

/* The tags have no zero byte, and the byte count that follows them has one. */
static SphStatus read_vtu(Reader *reader) {
    static const char marker[] = "<AppendedData encoding=\"raw\">\n_";
    const char *end = getdelim(&reader->text, &reader->room, '\0', reader->stream) > 0
                          ? strstr(reader->text, marker)
                          : NULL;
    if (!end || !ends_with(reader->stream, "</VTKFile>\n")) return damaged(reader);
    reader->data_start = end - reader->text + (off_t)strlen(marker);
    return read_binary(reader, &(Binary){find_in_vtu, read_from_vtu},
                       attribute(strstr(reader->text, "<Piece"), "NumberOfPoints", -1));
}

static SphStatus read_hdf5(Reader *reader) {
    SPH_TRY(sph_h5_check_library(reader->error));
    reader->h5 = sph_h5_open(reader->path);
    const SphTableSize ids = sph_h5_table_size(&reader->h5, "/id");
    const SphStatus status =
        read_binary(reader, &(Binary){find_in_hdf5, read_from_hdf5}, ids.columns ? ids.rows : -1);
    sph_h5_close(&reader->h5);
    return status;
}

static SphStatus read_by_extension(Reader *reader) {
    const char *extension = strrchr(reader->path, '.');
    if (extension && strcmp(extension, ".vtu") == 0) return read_vtu(reader);
    return extension && strcmp(extension, ".h5") == 0 ? read_hdf5(reader) : read_csv(reader);
}

SphStatus sph_frame_read(const char *path, const char *const *names, int count, SphColumns *columns,
                         SphError *error) {
    *columns = (SphColumns){.column = calloc((size_t)count + 1, sizeof *columns->column)};
    if (!columns->column) return sph_fail(error, SPH_FAILED, "out of memory");
    columns->count = count;
    Reader reader = {
        .path = path, .names = names, .columns = columns, .error = error, .stream = fopen(path, "rbe")};
    if (!reader.stream) return sph_fail(error, SPH_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
    struct stat facts;
    reader.bytes = fstat(fileno(reader.stream), &facts) == 0 ? facts.st_size : 0;
    const SphStatus status = read_by_extension(&reader);
    fclose(reader.stream);
    free(reader.text);
    return status;
}

void sph_columns_free(SphColumns *columns) {
    for (int k = 0; k < columns->count; k++) free(columns->column[k]);
    free(columns->column);
    *columns = (SphColumns){0};
}
