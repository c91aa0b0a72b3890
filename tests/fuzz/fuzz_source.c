/* Any bytes give either C and LaTeX, or an error. From a line that starts `case `, they are the case. */
#include <pthread.h>
#include <string.h>

#include "compile.h"
#include "emit/latex/latex.h"
#include "front/diagnostic.h"
#include "fuzz/fuzz.h"

typedef struct {
    const char *bytes;
    size_t count;
} Input;

/* Random paths must not lead out of the library. */
static bool names_a_folder(const File *file) {
    for (int k = 0; file && k < file->statements.count; k++) {
        const char *path = file->statements.at[k]->path.text;
        if (path && strchr(path, '/')) return true;
    }
    return false;
}

static const File *parsed(const char *path, const char *bytes, size_t count) {
    const Source *source = source_from_bytes(path, bytes, count);
    return source ? parse(source) : NULL;
}

static void translate(Input input, FILE *out) {
    const char *split = memmem(input.bytes, input.count, "\ncase ", 6);
    const size_t first = split ? (size_t)(split - input.bytes) : input.count;
    Request request = {.library = "schemes/lib", .dim = 1 + (int)(input.count % 3), .all_outputs = true};
    request.scheme = parsed("schemes/lib/fuzzed_scheme.sph", input.bytes, first);
    if (split) request.problem = parsed("schemes/lib/fuzzed_case.sph", split, input.count - first);
    if (error_count() || names_a_folder(request.scheme) || names_a_folder(request.problem)) return;
    const Compilation *compilation = compile(&request);
    REQUIRE(!compilation == (error_count() > 0));
    if (!compilation) return;
    emit_c(compilation, "fuzz", out);
    explain(compilation, out);
    emit_latex(compilation_findings(compilation), request.scheme, out);
}

static void *run(void *input) {
    char *text = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&text, &length);
    diagnostics_reset(out);
    translate(*(const Input *)input, out);
    fclose(out);
    REQUIRE(!error_count() || !memchr(text, '\033', length));
    free(text);
    arena_release();
    return NULL;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Input input = {(const char *)data, size};
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, COMPILE_STACK_BYTES);
    REQUIRE(pthread_create(&thread, &attributes, run, &input) == 0);
    pthread_join(thread, NULL);
    pthread_attr_destroy(&attributes);
    return 0;
}
