#include "tool/build/cache_key.h"

#include <nettle/base16.h>
#include <nettle/sha2.h>
#include <nettle/version.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "tool/base/message.h"
#include "tool/base/process.h"
#include "tool/base/resources.h"

typedef struct sha256_ctx Hash;

/* The length goes first, so that no two lists of parts run together alike. */
static void add_bytes(Hash *hash, Bytes bytes) {
    sha256_update(hash, sizeof bytes.size, (const uint8_t *)&bytes.size);
    if (bytes.data) sha256_update(hash, bytes.size, (const uint8_t *)bytes.data);
}

static void add_text(Hash *hash, const char *text) {
    add_bytes(hash, bytes_of(text ? text : ""));
}

static const char *finish(Hash *hash) {
    uint8_t digest[SHA256_DIGEST_SIZE];
#if NETTLE_VERSION_MAJOR >= 4
    sha256_digest(hash, digest);
#else
    sha256_digest(hash, sizeof digest, digest);
#endif
    char *text = arena_alloc(DIGEST_LENGTH + 1);
    base16_encode_update(text, sizeof digest, digest);
    return text;
}

const char *digest_of(Bytes bytes) {
    Hash hash;
    sha256_init(&hash);
    add_bytes(&hash, bytes);
    return finish(&hash);
}

static void add_file_identity(Hash *hash, const char *path) {
    struct stat status;
    if (!path || stat(path, &status) != 0 || !S_ISREG(status.st_mode)) return;
    add_text(hash, format("%s %lld %lld.%ld", path_resolved(path), (long long)status.st_size,
                          (long long)status.st_mtim.tv_sec, status.st_mtim.tv_nsec));
}

/* Any word may name a file that matters: the gcc of "ccache gcc", the header of "-include". */
static void add_command(Hash *hash, const Toolchain *toolchain) {
    for (int k = 0; k < toolchain->compiler.count; k++)
        add_file_identity(hash, find_program(toolchain->compiler.at[k]));
    for (int k = 0; k < toolchain->flags.count; k++)
        add_file_identity(hash, toolchain->flags.at[k] + (toolchain->flags.at[k][0] == '@'));
    add_text(hash, words_quoted(toolchain->compiler));
    add_text(hash, words_quoted(toolchain->flags));
    add_text(hash, words_quoted(toolchain->libraries));
}

static void add_environment(Hash *hash) {
    const Words names = WORDS("CPATH", "C_INCLUDE_PATH", "LIBRARY_PATH", "COMPILER_PATH", "GCC_EXEC_PREFIX",
                              "LD_RUN_PATH", "OMPI_CC");
    for (int k = 0; k < names.count; k++) add_text(hash, getenv(names.at[k]));
}

/* Nodes of a cluster share a home folder but not a processor. The first processor's lines are enough. */
static void add_processor(Hash *hash) {
    const Words lasting = WORDS("vendor_id", "cpu family", "model", "model name", "flags", "Features",
                                "CPU implementer", "CPU part", "cpu", "isa");
    FILE *file = fopen("/proc/cpuinfo", "re");
    if (!file) return;
    char line[8192];
    while (fgets(line, sizeof line, file) && line[0] != '\n')
        if (words_contain(lasting, words_between(line, ':').at[0])) add_text(hash, line);
    fclose(file);
}

static void add_contents(Hash *hash, const char *path) {
    add_text(hash, path_name(path));
    if (is_file(path)) add_bytes(hash, read_bytes(path));
    const Words names = folder_names(path);
    for (int k = 0; k < names.count; k++) add_contents(hash, path_join(path, names.at[k]));
}

const char *cache_key(Bytes code, const Toolchain *toolchain) {
    Hash hash;
    sha256_init(&hash);
    add_text(&hash, "sphc cache 1");
    add_bytes(&hash, code);
    add_command(&hash, toolchain);
    add_environment(&hash);
    add_processor(&hash);
    add_contents(&hash, path_join(resources()->headers, "sphc"));
    add_contents(&hash, path_join(resources()->headers, "sphc.h"));
    for (int k = 0; k < toolchain->archives.count; k++) add_contents(&hash, toolchain->archives.at[k]);
    return finish(&hash);
}
