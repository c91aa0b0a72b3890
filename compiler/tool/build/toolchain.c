#include "tool/build/toolchain.h"

#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>

#include "base/error.h"
#include "build_facts.h"
#include "tool/base/message.h"
#include "tool/base/process.h"
#include "tool/base/resources.h"

enum { SHOWN_LINES = 20 };

static bool is_set(const char *variable) {
    const char *value = getenv(variable);
    return value && *value;
}

static Words build_fact(const char *text) {
    Words words = {0};
    words_split(text, &words);
    return words;
}

static SphStatus read_variable(const char *name, Words *words) {
    const char *text = getenv(name);
    if (!text || words_split(text, words)) return SPH_OK;
    return bad_usage("%s has a quote that is not closed: %s", name, text);
}

static SphStatus find_default_compiler(Words *compiler) {
    const Words names = WORDS("cc", "gcc", "clang");
    for (int k = 0; k < names.count && !compiler->count; k++)
        if (find_program(names.at[k])) PUSH(*compiler, names.at[k]);
    if (compiler->count) return SPH_OK;
    bad_input("cannot find a C compiler: there is no cc, gcc or clang on the PATH");
    advise("install one (on Debian: apt-get install gcc), or name yours in CC");
    return SPH_BAD_INPUT;
}

static SphStatus find_compiler(Words *compiler) {
    const char *named = getenv("CC");
    if (named && strchr(named, '/') && find_program(named))
        PUSH(*compiler, named); /* a path that has blanks or quotes of its own */
    else
        SPH_TRY(read_variable("CC", compiler));
    if (!compiler->count) return find_default_compiler(compiler);
    if (find_program(compiler->at[0])) return SPH_OK;
    bad_input("cannot find the C compiler '%s' that CC names", compiler->at[0]);
    advise("set CC to gcc or clang, or unset it");
    return SPH_BAD_INPUT;
}

static bool any_starts_with(Words words, const char *start) {
    for (int k = 0; k < words.count; k++)
        if (starts_with(words.at[k], start)) return true;
    return false;
}

static bool names_processor(Words words) {
    return any_starts_with(words, "-march=") || any_starts_with(words, "-mcpu=");
}

/* GCC has no -march on POWER, and Clang before 15 no -march=native on ARM. */
const char *native_flag(const char *machine) {
    const bool names_cpu =
        starts_with(machine, "aarch64") || starts_with(machine, "arm") || starts_with(machine, "ppc");
    return names_cpu ? "-mcpu=native" : "-march=native";
}

static const char *native_flag_unless_named(Words compiler, Words own_flags) {
    struct utsname system;
    if (names_processor(compiler) || names_processor(own_flags) || uname(&system) != 0) return NULL;
    return native_flag(system.machine);
}

/* The runtime's debugging data is three quarters of a solver, so it stays only if someone will read it. */
static bool keeps_debugging_data(Words own_flags) {
    return any_starts_with(own_flags, "-g") || *SPHC_SANITIZE;
}

static Words flags_for(Product product, const char *native, Words own_flags) {
    Words flags = WORDS("-std=c11", "-O2");
    if (native) PUSH(flags, native);
    words_append(&flags, WORDS("-fopenmp", "-fno-math-errno", "-ffp-contract=off", "-Wno-psabi", "-I",
                               resources()->headers));
    if (product == PRODUCT_SHARED_LIBRARY) words_append(&flags, WORDS("-shared", "-fPIC"));
    if (!keeps_debugging_data(own_flags)) PUSH(flags, "-Wl,--strip-debug");
    words_append(&flags, build_fact(SPHC_SANITIZE));
    words_append(&flags, own_flags);
    return flags;
}

static SphStatus add_archive(Toolchain *toolchain, const char *name, const char *cure) {
    const char *path = path_join(resources()->archives, name);
    PUSH(toolchain->archives, path);
    if (is_file(path)) return SPH_OK;
    bad_input("cannot find '%s'", path);
    advise("%s", cure);
    return SPH_BAD_INPUT;
}

Words mpi_libraries(void) {
    const Bytes line = read_bytes(path_join(resources()->archives, "libsphc-mpi.libs"));
    return build_fact(line.data ? line.data : "");
}

/* A shared library takes the embedding API, and binds to its own copy beside any other model's. */
static Words libraries_for(Product product, Words archives) {
    Words libraries = {0};
    if (product == PRODUCT_SHARED_LIBRARY)
        PUSH(libraries, "-Wl,-Bsymbolic,-z,nodelete,-u,sph_create,-u,sph_read,-u,sph_item");
    PUSH(libraries, "-Wl,--as-needed,--start-group");
    words_append(&libraries, archives);
    PUSH(libraries, "-Wl,--end-group");
    if (product == PRODUCT_MPI_SOLVER) words_append(&libraries, mpi_libraries());
    words_append(&libraries, build_fact(SPHC_RUNTIME_LIBS));
    return libraries;
}

SphStatus toolchain_for(Product product, Toolchain *toolchain) {
    *toolchain = (Toolchain){0};
    if (product == PRODUCT_MPI_SOLVER)
        SPH_TRY(
            add_archive(toolchain, "libsphc-mpi.a",
                        "this sphc was built without MPI: install Open MPI (on Debian: libopenmpi-dev) or "
                        "MPICH, then build it again"));
    SPH_TRY(add_archive(toolchain, "libsphc.a", "the runtime is missing: build or install sphc again"));
    Words own_flags = {0};
    SPH_TRY(find_compiler(&toolchain->compiler));
    SPH_TRY(read_variable("CFLAGS", &own_flags));
    toolchain->native = native_flag_unless_named(toolchain->compiler, own_flags);
    toolchain->flags = flags_for(product, toolchain->native, own_flags);
    toolchain->libraries = libraries_for(product, toolchain->archives);
    return SPH_OK;
}

static void show_first_lines(const char *text) {
    for (int line = 0; *text && line < SHOWN_LINES; line++) {
        const char *end = strchrnul(text, '\n');
        fprintf(stderr, "  | %.*s\n", (int)(end - text), text);
        text = *end ? end + 1 : end;
    }
    if (*text) fputs("  | ...\n", stderr);
}

static const char *likely_cure(Finished finished) {
    const char *said = finished.errors;
    if (strstr(said, "No space left"))
        return "the disk is full: free some space, or set SPHC_CACHE and TMPDIR";
    if (strstr(said, "omp.h") || strstr(said, "-lomp") || strstr(said, "libgomp"))
        return "this compiler lacks OpenMP: for Clang on Debian, install libomp-dev";
    if (strstr(said, "-lmpi") || strstr(said, "zoltan"))
        return "MPI solvers need the libraries that sphc was built with: load their modules, or on Debian "
               "install libopenmpi-dev and libtrilinos-zoltan-dev";
    if (finished.status > 128 || strstr(said, "out of memory") || strstr(said, "memory exhausted") ||
        strstr(said, "Killed"))
        return "the compiler was stopped, perhaps for want of memory: raise the limit";
    if (is_set("CC") || is_set("CFLAGS")) return "check CC and CFLAGS, or unset them";
    return "this is a fault of sphc or its installation, not of your files; `sphc emit` prints the C";
}

Words toolchain_command(const Toolchain *toolchain, const char *source, const char *output) {
    Words command = {0};
    words_append(&command, toolchain->compiler);
    words_append(&command, toolchain->flags);
    words_append(&command, WORDS(source, "-o", output));
    words_append(&command, toolchain->libraries);
    return command;
}

/* As GCC and Clang do on RISC-V, and for a processor that is newer than they are. */
static bool refuses_native(const Toolchain *toolchain, Finished finished) {
    if (!toolchain->native || finished.status == 0) return false;
    return strstr(finished.errors, "-march=") || strstr(finished.errors, "-mcpu=") ||
           strstr(finished.errors, "'native'");
}

static Toolchain for_any_processor(const Toolchain *toolchain) {
    Toolchain portable = *toolchain;
    portable.native = NULL;
    portable.flags = (Words){0};
    for (int k = 0; k < toolchain->flags.count; k++)
        if (toolchain->flags.at[k] != toolchain->native) PUSH(portable.flags, toolchain->flags.at[k]);
    return portable;
}

SphStatus toolchain_compile(const Toolchain *toolchain, const char *source, const char *output) {
    const Words command = toolchain_command(toolchain, source, output);
    const Finished finished = process_run(command, NULL, CAPTURE_OUTPUT | CAPTURE_ERRORS);
    if (process_interruption()) return SPH_BAD_INPUT;
    if (finished.status == 0 && is_file(output)) {
        fputs(finished.errors, stderr);
        return SPH_OK;
    }
    if (refuses_native(toolchain, finished)) {
        warn_user(
            "the C compiler does not take %s, so the solver may be slower; name this processor in CFLAGS",
            toolchain->native);
        const Toolchain portable = for_any_processor(toolchain);
        return toolchain_compile(&portable, source, output);
    }
    bad_input("the C compiler %s:\n  $ %s",
              finished.status ? format("failed with status %d", finished.status) : "wrote no solver",
              words_quoted(command));
    show_first_lines(format("%s%s", finished.errors, finished.output));
    advise("%s", likely_cure(finished));
    return SPH_BAD_INPUT;
}
