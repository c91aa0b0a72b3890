#include "support/harness.h"

#include <fcntl.h>
#include <ftw.h>
#include <jansson.h>
#include <math.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct Kept {
    struct Kept *next;
    max_align_t data[];
} Kept;

static Kept *kept;
static const char *folder;

static void *keep(size_t bytes) {
    if (bytes > SIZE_MAX / 2) abort();
    Kept *block = calloc(1, sizeof *block + bytes);
    if (!block) abort();
    block->next = kept;
    kept = block;
    return block->data;
}

const char *text_of(const char *pattern, ...) {
    va_list arguments, again;
    va_start(arguments, pattern);
    va_copy(again, arguments);
    const size_t size = (size_t)vsnprintf(NULL, 0, pattern, arguments) + 1;
    char *text = keep(size);
    vsnprintf(text, size, pattern, again);
    va_end(again);
    va_end(arguments);
    return text;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status, (void)type, (void)walk;
    return remove(path);
}

static void remove_folder(void) {
    nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

const char *scratch(const char *name) {
    if (!folder) {
        static char pattern[] = "/tmp/sphc-test-XXXXXX";
        folder = mkdtemp(pattern);
        assert_non_null(folder);
        atexit(remove_folder);
    }
    return text_of("%s/%s", folder, name);
}

const char *write_scratch_bytes(const char *name, const void *bytes, size_t count) {
    const char *path = scratch(name);
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, count, file), count);
    assert_int_equal(fclose(file), 0);
    return path;
}

const char *write_scratch(const char *name, const char *text) {
    return write_scratch_bytes(name, text, strlen(text));
}

const char *read_file(const char *path) {
    FILE *file = fopen(path, "rb");
    if (!file) fail_msg("cannot read %s", path);
    fseek(file, 0, SEEK_END);
    const size_t size = (size_t)ftell(file);
    rewind(file);
    char *text = keep(size + 1);
    assert_int_equal(fread(text, 1, size, file), size);
    fclose(file);
    return text;
}

const char *sphc_path(void) {
    const char *path = getenv("SPHC");
    return path ? path : "build/sphc";
}

Outcome run_command(const char *const *argv) {
    const char *out = scratch(".stdout"), *err = scratch(".stderr");
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, out, O_WRONLY | O_CREAT | O_TRUNC, 0600);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, err, O_WRONLY | O_CREAT | O_TRUNC, 0600);
    pid_t child = 0;
    const int failure = posix_spawnp(&child, argv[0], &actions, NULL, (char *const *)argv, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (failure) fail_msg("cannot run %s: %s", argv[0], strerror(failure));
    int status = 0;
    assert_int_equal(waitpid(child, &status, 0), child);
    return (Outcome){WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read_file(out),
                     read_file(err)};
}

Outcome expect_success(Outcome outcome) {
    if (outcome.status == 0) return outcome;
    fputs(outcome.err, stderr);
    fail_msg("the command ended with status %d", outcome.status);
    return outcome;
}

static int count_before(const char *text, char wanted, char stop) {
    int count = 0;
    for (; *text && *text != stop; text++) count += *text == wanted;
    return count;
}

Table read_table(const char *path) {
    const char *at = read_file(path);
    Table table = {.rows = count_before(at, '\n', '\0') - 1, .columns = count_before(at, ',', '\n') + 1};
    assert_true(table.rows >= 0);
    table.names = keep(sizeof *table.names * (size_t)table.columns);
    table.values = keep(sizeof *table.values * (size_t)(table.rows * table.columns));
    for (int k = 0; k < table.columns; k++) {
        const size_t length = strcspn(at, ",\n");
        table.names[k] = text_of("%.*s", (int)length, at);
        at += length + 1;
    }
    for (int k = 0; k < table.rows * table.columns; k++) {
        char *end = NULL;
        table.values[k] = strtod(at, &end);
        assert_true(end > at && *end == ((k + 1) % table.columns ? ',' : '\n'));
        at = end + 1;
    }
    return table;
}

double cell(const Table *table, int row, const char *column) {
    assert_in_range(row, 0, table->rows - 1);
    for (int k = 0; k < table->columns; k++)
        if (strcmp(table->names[k], column) == 0) return table->values[row * table->columns + k];
    fail_msg("no column %s", column);
    return NAN;
}

double json_at(const char *json, const char *path) {
    json_t *root = json_loads(json, 0, NULL);
    const json_t *node = root;
    for (const char *at = path; node && *at;) {
        const size_t length = strcspn(at, ".");
        const char *key = text_of("%.*s", (int)length, at);
        node =
            json_is_array(node) ? json_array_get(node, strtoul(key, NULL, 10)) : json_object_get(node, key);
        at += length + (at[length] == '.');
    }
    const double value = json_is_number(node) ? json_number_value(node) : NAN;
    json_decref(root);
    if (isnan(value)) fail_msg("no number at %s in %s", path, json);
    return value;
}

void check_contains(const char *text, const char *part, const char *file, int line) {
    if (strstr(text, part)) return;
    fprintf(stderr, "expected \"%s\" in:\n%s\n", part, text);
    _fail(file, line);
}

void check_near(double value, double expected, double tolerance, const char *file, int line) {
    if (fabs(value - expected) <= tolerance) return;
    fprintf(stderr, "%.17g is not within %g of %.17g\n", value, tolerance, expected);
    _fail(file, line);
}

double random_unit(uint64_t *state) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (double)(*state >> 11) * 0x1p-53;
}
