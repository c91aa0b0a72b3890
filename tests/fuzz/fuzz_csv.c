/* Any bytes give either rows of finite numbers, or a message. */
#include <math.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "fuzz/fuzz.h"
#include "io/csv/particle_file.h"

enum { REQUESTS = 6, MOST_VALUES = 17 };

/* The last value is a hint, which may be NaN. */
static SphStatus read_rows(SphParticleFile *file, int dim, SphError *error) {
    for (long last = 0, line;; last = line) {
        double values[MOST_VALUES + 1] = {0};
        SPH_TRY(sph_csv_reader.next(file, values, &line, error));
        if (line == 0) return SPH_OK;
        REQUIRE(line > last);
        REQUIRE(values[0] >= 0 && values[0] == floor(values[0]));
        for (int k = 0; k < 2 + 2 * dim + dim * dim; k++) REQUIRE(isfinite(values[k]));
    }
}

static void read_particles(const char *path, int dim, const char *columns) {
    const SphShape scalar = {0, {0}, 1}, vector = {1, {dim}, dim}, tensor = {2, {dim, dim}, dim * dim};
    SphColumnRequest requests[REQUESTS] = {{"id", scalar, .found = false}, {"r", vector, .found = false},
                                           {"p", scalar, .found = false},  {"u", vector, .found = false},
                                           {"G", tensor, .found = false},  {"m", scalar, .is_hint = true}};
    SphParticleFile *file = NULL;
    SphError error = {0};
    SphStatus status =
        sph_csv_reader.open(&(SphParticleQuery){.path = path, requests, REQUESTS, columns}, &file, &error);
    if (status == SPH_OK) {
        status = read_rows(file, dim, &error);
        sph_csv_reader.close(file);
    }
    REQUIRE(status == SPH_OK || error.message[0]);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const int memory = memfd_create("fuzzed.csv", 0);
    REQUIRE(memory >= 0 && write(memory, data, size) == (ssize_t)size);
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", memory);
    /* A first line that starts with @ is also the list of --columns. */
    char *columns = size > 0 && data[0] == '@' ? strndup((const char *)data + 1, size - 1) : NULL;
    if (columns) columns[strcspn(columns, "\n")] = '\0';
    for (int dim = 1; dim <= 3; dim++) read_particles(path, dim, columns);
    free(columns);
    close(memory);
    return 0;
}
