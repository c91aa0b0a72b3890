/* Precompiling costs more than one use saves. So the first solver of a toolchain only leaves an empty file,
 * and the second replaces that. */
#include "tool/build/precompiled.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tool/base/process.h"

static bool is_plain_gcc(const Toolchain *toolchain) {
    const char *program = find_program(toolchain->compiler.at[0]);
    const char *resolved = program ? path_resolved(program) : NULL;
    return toolchain->compiler.count == 1 && resolved && strstr(path_name(resolved), "gcc");
}

static bool precompile(const Toolchain *toolchain, const char *drafts, const char *kept) {
    const char *header = path_join(drafts, "intrinsics.h"), *draft = format("%s" PRECOMPILED_SUFFIX, header);
    if (save_file(header, bytes_of("#ifdef __AVX2__\n#include <immintrin.h>\n#endif\n"), 0666) != SPH_OK)
        return false;
    Words command = WORDS(toolchain->compiler.at[0]);
    words_append(&command, toolchain->flags);
    words_append(&command, WORDS("-c", header, "-o", draft));
    return process_run(command, NULL, CAPTURE_OUTPUT | CAPTURE_ERRORS).status == 0 &&
           rename(draft, kept) == 0;
}

static bool is_ready(const Toolchain *toolchain, const char *drafts, const char *kept) {
    struct stat status;
    if (stat(kept, &status) != 0) {
        const int mark = open(kept, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
        if (mark >= 0) close(mark);
        return false;
    }
    utimensat(AT_FDCWD, kept, NULL, 0);
    return status.st_size > 0 || precompile(toolchain, drafts, kept);
}

static bool compiles_cleanly(const Toolchain *toolchain, const char *stem, const char *source,
                             const char *output) {
    Toolchain quick = *toolchain;
    quick.compiler = WORDS(toolchain->compiler.at[0], "-include", stem);
    const Finished finished =
        process_run(toolchain_command(&quick, source, output), NULL, CAPTURE_OUTPUT | CAPTURE_ERRORS);
    return finished.status == 0 && !*finished.errors && is_file(output);
}

/* Whatever goes wrong, the usual way is tried next, and reports it. */
SphStatus compile_with_precompiled(const Toolchain *toolchain, const char *stem, const char *source,
                                   const char *output) {
    const char *kept = format("%s" PRECOMPILED_SUFFIX, stem);
    if (is_plain_gcc(toolchain) && is_ready(toolchain, path_folder(source), kept)) {
        if (compiles_cleanly(toolchain, stem, source, output)) return SPH_OK;
        if (!process_interruption()) unlink(kept);
    }
    return process_interruption() ? SPH_BAD_INPUT : toolchain_compile(toolchain, source, output);
}
