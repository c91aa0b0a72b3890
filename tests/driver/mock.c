#include "driver/mock.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

const char *write_script(const char *name, const char *body) {
    const char *path = write_scratch(name, text_of("#!/bin/sh\n%s\nexit\n", body));
    assert_int_equal(chmod(path, 0755), 0);
    return path;
}

void use_mock_compiler(const char *solver) {
    static int caches;
    write_script("mock-solver", solver);
    write_scratch("calls", "");
    const char *compiler = write_script("mock-cc", "here=${0%/*}\n"
                                                   "echo >>$here/calls\n"
                                                   "printf '%s\\n' \"$@\" >$here/arguments\n"
                                                   "while [ \"$1\" != -o ]; do shift; done\n"
                                                   "cp $here/mock-solver \"$2\"");
    setenv("CC", compiler, 1);
    setenv("SPHC_CACHE", scratch(text_of("cache%d", caches++)), 1);
    unsetenv("CFLAGS");
    unsetenv("SPHC_CACHE_MB");
}

int compiler_calls(void) {
    return (int)strlen(read_file(scratch("calls")));
}

const char *compiler_arguments(void) {
    return read_file(scratch("arguments"));
}

const char *small_scheme(void) {
    return write_scratch("small.sph", SMALL_SCHEME);
}

const char *small_case(void) {
    return write_scratch("line.sph", SMALL_CASE);
}
