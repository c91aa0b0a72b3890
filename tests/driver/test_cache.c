#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "driver/mock.h"

#define RUN_SMALL(...) SPHC("run", small_scheme(), small_case(), __VA_ARGS__)

static void expect_calls(int calls) {
    assert_string_equal(expect_success(RUN_SMALL("--json")).out, "--json\n");
    assert_int_equal(compiler_calls(), calls);
}

/* The first of them goes to `first`, if that is not NULL. */
static size_t entries_in(const char *folder, const char **first) {
    glob_t found = {0};
    glob(text_of("%s/sphc-*", folder), 0, NULL, &found);
    const size_t count = found.gl_pathc;
    if (first) *first = count ? text_of("%s", found.gl_pathv[0]) : "";
    globfree(&found);
    return count;
}

TEST(options_reach_the_solver_and_never_recompile) {
    use_mock_compiler("echo \"$@\"");
    expect_calls(1);
    const Outcome outcome =
        SPHC_OK("run", "--dt=0.1", small_scheme(), "--set", "a=2", small_case(), "-n", "64");
    assert_string_equal(outcome.out, "--dt=0.1 --set a=2 -n 64\n");
    assert_int_equal(compiler_calls(), 1);
}

TEST(statuses_and_signals_pass_through) {
    use_mock_compiler("[ $1 = --json ] && exit 3; kill -TERM $$");
    assert_int_equal(RUN_SMALL("--json").status, 3);
    assert_int_equal(RUN_SMALL("--quiet").status, 128 + 15);
}

TEST(bad_options_are_refused_before_compiling) {
    use_mock_compiler("");
    assert_refused(RUN_SMALL("--dt", "-1"), 2, "--dt takes");
    assert_int_equal(compiler_calls(), 0);
}

TEST(changed_flags_or_compiler_rebuild) {
    use_mock_compiler("echo \"$@\"");
    expect_calls(1);
    setenv("CFLAGS", text_of("-include %s", write_scratch("extra.h", "")), 1);
    expect_calls(2);
    write_scratch("extra.h", "#define CHANGED\n");
    expect_calls(3);
    unsetenv("CFLAGS");
    expect_calls(3);
    expect_success(RUN("touch", "-d", "2001-01-01", getenv("CC")));
    expect_calls(4);
}

TEST(a_changed_import_rebuilds) {
    use_mock_compiler("");
    const char *scheme =
        write_scratch("user.sph", SMALL_SCHEME "use \"rate.sph\"\nfield q : scalar\ndq/dt = b\n");
    const char *const versions[] = {"b = 1\n", "b = 2\n", "b = 1\n"};
    for (int k = 0; k < 3; k++) {
        write_scratch("rate.sph", versions[k]);
        SPHC_OK("run", scheme, small_case());
        assert_int_equal(compiler_calls(), k ? 2 : 1);
    }
}

TEST(flags_are_split_without_a_shell) {
    use_mock_compiler("");
    expect_success(RUN_SMALL("--json"));
    assert_contains(compiler_arguments(),
                    "-std=c11\n-O2\n-march=native\n-fopenmp\n-fno-math-errno\n-ffp-contract=off\n");
    setenv("CC", text_of("%s --first", getenv("CC")), 1);
    setenv("CFLAGS", " -march=x86-64  '-DA=$(b c)' -DD=\"`e`\\\"\" -DF=g\\ h", 1);
    expect_success(RUN_SMALL("--json"));
    assert_contains(compiler_arguments(), "--first\n-std=c11\n");
    assert_contains(compiler_arguments(), "\n-march=x86-64\n-DA=$(b c)\n-DD=`e`\"\n-DF=g h\n");
    assert_null(strstr(compiler_arguments(), "-march=native"));
    setenv("CFLAGS", "-DA='b", 1);
    assert_refused(RUN_SMALL("--json"), 2, "CFLAGS has a quote that is not closed");
}

TEST(a_damaged_entry_is_rebuilt) {
    use_mock_compiler("echo \"$@\"");
    expect_calls(1);
    const char *entry = NULL;
    assert_int_equal(entries_in(getenv("SPHC_CACHE"), &entry), 1);
    assert_int_equal(truncate(entry, 5), 0);
    expect_calls(2);
    FILE *file = fopen(entry, "r+");
    fputs("#!/bin/sh\nexit", file);
    fclose(file);
    expect_calls(3);
    assert_int_equal(chmod(entry, 0644), 0);
    expect_calls(4);
    expect_calls(4);
}

TEST(builds_at_once_share_one_entry) {
    use_mock_compiler("echo ran");
    const char *script = "for k in 1 2 3 4 5 6; do \"$0\" run \"$1\" \"$2\" & done; wait";
    assert_string_equal(RUN("sh", "-c", script, sphc_path(), small_scheme(), small_case()).out,
                        "ran\nran\nran\nran\nran\nran\n");
    assert_int_equal(entries_in(getenv("SPHC_CACHE"), NULL), 1);
}

TEST(the_least_recently_used_go_and_nothing_else) {
    use_mock_compiler(text_of("echo \"$@\" #%01000d", 0));
    setenv("SPHC_CACHE_MB", "0.0025", 1);
    expect_calls(1);
    const char *own = text_of("%s/sphc-notes", getenv("SPHC_CACHE"));
    expect_success(RUN("touch", "-d", "2001-01-01", own));
    for (int k = 0; k < 3; k++) {
        setenv("CFLAGS", text_of("-DK=%d", k), 1);
        expect_calls(2 + k);
        unsetenv("CFLAGS");
        expect_calls(2 + k);
    }
    assert_int_equal(entries_in(getenv("SPHC_CACHE"), NULL), 3);
    assert_int_equal(access(own, F_OK), 0);
}

TEST(the_folder_follows_the_environment) {
    use_mock_compiler("echo \"$@\"");
    const char *home = text_of("HOME=%s", scratch("home")),
               *xdg = text_of("XDG_CACHE_HOME=%s", scratch("xdg"));
    expect_success(
        RUN("env", "-u", "SPHC_CACHE", home, xdg, sphc_path(), "run", small_scheme(), small_case()));
    assert_int_equal(entries_in(scratch("xdg/sphc"), NULL), 1);
    expect_success(
        RUN("env", "SPHC_CACHE=", "XDG_CACHE_HOME=", home, sphc_path(), "run", small_scheme(), small_case()));
    assert_int_equal(entries_in(scratch("home/.cache/sphc"), NULL), 1);
}

TEST(an_unusable_folder_has_a_fallback) {
    use_mock_compiler("");
    setenv("SPHC_CACHE", text_of("%s/below-a-file", small_case()), 1);
    const Outcome outcome =
        RUN("env", text_of("TMPDIR=%s", scratch("tmp")), sphc_path(), "run", small_scheme(), small_case());
    assert_refused(outcome, 0, "warning: cannot keep solvers in");
    assert_int_equal(entries_in(scratch(text_of("tmp/sphc-cache-%d", (int)geteuid())), NULL), 1);
}

TEST(a_failure_of_the_c_compiler_is_explained) {
    use_mock_compiler("");
    setenv("CC", write_script("failing", "echo 'fatal error: omp.h not found' >&2; exit 1"), 1);
    const Outcome outcome = RUN_SMALL("--json");
    assert_refused(outcome, 1, "the C compiler failed with status 1");
    assert_contains(outcome.err, "| fatal error: omp.h not found");
    assert_contains(outcome.err, "install libomp-dev");
    setenv("CC", "true", 1);
    assert_refused(RUN_SMALL("--json"), 1, "wrote no solver");
    setenv("CC", "no-such-compiler", 1);
    assert_refused(RUN_SMALL("--json"), 1, "cannot find the C compiler 'no-such-compiler'");
    assert_int_equal(entries_in(getenv("SPHC_CACHE"), NULL), 0);
}

TEST(an_interrupted_build_leaves_nothing) {
    use_mock_compiler("");
    setenv("CC", write_script("stopper", "kill -TERM $PPID; exec sleep 60"), 1);
    assert_int_equal(RUN_SMALL("--json").status, 128 + 15);
    assert_int_equal(entries_in(getenv("SPHC_CACHE"), NULL), 0);
}

TEST(build_gives_just_what_the_compiler_wrote) {
    use_mock_compiler("echo built");
    SPHC_OK("build", small_scheme(), small_case(), "-o", scratch("solver"));
    assert_string_equal(read_file(scratch("solver")), read_file(scratch("mock-solver")));
    assert_string_equal(RUN(scratch("solver")).out, "built\n");
}

static void build_with_rate(int rate, const char *name) {
    const char *scheme =
        write_scratch("rate.sph", text_of(SMALL_SCHEME "field q : scalar\ndq/dt = %d\n", rate));
    assert_string_equal(SPHC_OK("build", scheme, small_case(), "-o", scratch(name)).err, "");
}

static const char *precompiled_header(void) {
    const char *path =
        RUN("find", getenv("SPHC_CACHE"), "-name", "*.gch", "-size", "+0", "-printf", "%p").out;
    return *path ? path : NULL;
}

TEST(a_precompiled_header_changes_no_solver_and_may_be_damaged) {
    use_mock_compiler("");
    setenv("CC", "gcc", 1);
    setenv("SPHC_CACHE_MB", "100", 1);
    build_with_rate(1, "plain");
    assert_null(precompiled_header());
    expect_success(RUN("find", getenv("SPHC_CACHE"), "-type", "f", "-size", "+0", "-delete"));
    build_with_rate(1, "quick");
    assert_non_null(precompiled_header());
    expect_success(RUN("cmp", scratch("plain"), scratch("quick")));
    assert_int_equal(truncate(precompiled_header(), 100000), 0);
    build_with_rate(2, "mended");
    assert_null(precompiled_header());
}

TEST(ranks_without_mpirun_get_a_message) {
    use_mock_compiler("");
    assert_refused(
        RUN("env", "PATH=/nowhere", sphc_path(), "run", small_scheme(), small_case(), "--ranks", "2"), 1,
        "--ranks needs");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(options_reach_the_solver_and_never_recompile),
        cmocka_unit_test(statuses_and_signals_pass_through),
        cmocka_unit_test(bad_options_are_refused_before_compiling),
        cmocka_unit_test(changed_flags_or_compiler_rebuild),
        cmocka_unit_test(a_changed_import_rebuilds),
        cmocka_unit_test(flags_are_split_without_a_shell),
        cmocka_unit_test(a_damaged_entry_is_rebuilt),
        cmocka_unit_test(builds_at_once_share_one_entry),
        cmocka_unit_test(the_least_recently_used_go_and_nothing_else),
        cmocka_unit_test(the_folder_follows_the_environment),
        cmocka_unit_test(an_unusable_folder_has_a_fallback),
        cmocka_unit_test(a_failure_of_the_c_compiler_is_explained),
        cmocka_unit_test(an_interrupted_build_leaves_nothing),
        cmocka_unit_test(build_gives_just_what_the_compiler_wrote),
        cmocka_unit_test(a_precompiled_header_changes_no_solver_and_may_be_damaged),
        cmocka_unit_test(ranks_without_mpirun_get_a_message),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
