#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "driver/mock.h"
#include "tool/base/words.h"

TEST(prints_help_and_version) {
    assert_string_equal(SPHC_OK("--version").out, "sphc " SPHC_VERSION "\n");
    assert_contains(SPHC_OK("--help").out, "\n  converge ");
    assert_contains(SPHC_OK("run", "--help").out, "--particles");
    assert_contains(SPHC_OK("help", "emit").out, "--latex");
    assert_refused(RUN(sphc_path()), 2, "usage: sphc COMMAND");
}

TEST(suggests_near_misses) {
    assert_refused(SPHC("covnerge"), 2, "did you mean 'converge'?");
    assert_refused(SPHC("emit", "l_ipst_c", "--latx"), 2, "did you mean '--latex'?");
    assert_refused(SPHC("run", "l_ipst_c", "taylor_green", "--untill", "1"), 2, "did you mean '--until'?");
    assert_refused(SPHC("run", "l_ipst_c", "taylor_gren"), 1, "did you mean 'taylor_green'?");
    assert_refused(SPHC("emit", "L_IPST_C.sph"), 1, "did you mean 'l_ipst_c'?");
    assert_refused(SPHC("check", scratch("smal.sph"), small_scheme()), 1,
                   text_of("did you mean '%s'?", small_scheme()));
}

TEST(refuses_bad_usage) {
    assert_refused(SPHC("run", "l_ipst_c"), 2, "usage: sphc run SCHEME CASE");
    assert_refused(SPHC("run", "l_ipst_c", "taylor_green", "c0=20"), 2, "--set c0=20");
    assert_refused(SPHC("run", "taylor_green", "l_ipst_c"), 2, "swap them: l_ipst_c taylor_green");
    assert_refused(SPHC("emit", "l_ipst_c", "--dim", "4"), 2, "from 1 to 3");
    assert_refused(SPHC("emit", "l_ipst_c", "-o"), 2, "-o needs a value");
    assert_refused(SPHC("emit", "l_ipst_c", "--precision=half"), 2, "single or double");
    assert_refused(SPHC("emit", small_scheme(), small_case(), "--dim", "2"), 2, "is in 1-D");
    assert_refused(SPHC("build", "l_ipst_c", "taylor_green"), 2, "add -o solver");
}

TEST(refuses_a_file_in_the_wrong_role) {
    assert_refused(SPHC("emit", "taylor_green"), 1, "this is a case, where a scheme is wanted");
    assert_refused(SPHC("run", "l_ipst_c", write_scratch("bare.sph", "a = 1\n")), 1,
                   "bare.sph:1:1: error: this file has no `case` line");
}

TEST(check_pairs_each_case_with_each_scheme) {
    const char *other = write_scratch("other.sph", "scheme other\nfield f : scalar\n");
    const Outcome clean =
        SPHC_OK("check", small_case(), small_scheme(), write_scratch("library.sph", "b = 2\n"));
    assert_string_equal(text_of("%s%s", clean.out, clean.err), "");
    SPHC_OK("check", other);
    assert_refused(SPHC("check", small_scheme(), other, small_case()), 1, "line.sph:7:");
}

TEST(check_warns_of_geometry_that_is_missing) {
    const char *tank = write_scratch("tank.sph", "case tank\ndomain (0, 0) to (1, 1)\ndx = 0.1\n"
                                                 "fluid from \"water.csv\"\nwall from \"hull.stl\"\n");
    const Outcome missing = SPHC_OK("check", tank, "delta_sph");
    assert_contains(missing.err, "tank.sph:4:13: warning: there is no file");
    assert_contains(missing.err, scratch("hull.stl"));
    write_scratch("water.csv", "");
    write_scratch("hull.stl", "");
    assert_string_equal(SPHC_OK("check", tank, "delta_sph").err, "");
}

TEST(check_goes_on_after_a_bad_file) {
    const Outcome outcome = SPHC("check", write_scratch("one.sph", "a = (\n"),
                                 write_scratch("two.sph", "scheme two\nb = nothing\n"),
                                 write_scratch("three.sph", "scheme three\nc = nowhere\n"));
    assert_refused(outcome, 1, "one.sph:1:");
    assert_contains(outcome.err, "two.sph:2:5: error:");
    assert_contains(outcome.err, "three.sph:2:5: error:");
}

TEST(lists_what_is_shipped) {
    const char *all = SPHC_OK("list").out;
    assert_true(strstr(all, "  l_ipst_c ") < strstr(all, "Cases\n"));
    assert_contains(strstr(all, "Cases\n"), "The Taylor-Green vortex");
    assert_contains(SPHC_OK("list", "cases").out, "\ntaylor_green\n");
    assert_null(strstr(SPHC_OK("list", "schemes").out, "taylor_green"));
}

TEST(emit_does_not_depend_on_where_it_runs) {
    const char *printed = SPHC_OK("emit", "l_ipst_c").out;
    char root[4096];
    assert_null(strstr(printed, getcwd(root, sizeof root)));
    assert_contains(printed, "sphc emit l_ipst_c --dim 2");
    expect_success(RUN("env", "-C", scratch(""), sphc_path(), "emit", "l_ipst_c", "-o", "out.c"));
    assert_string_equal(read_file(scratch("out.c")), printed);
}

TEST(a_shipped_name_wins_and_says_so) {
    write_scratch("l_ipst_c.sph", SMALL_SCHEME);
    write_scratch("taylor_green", "a solver of that name");
    small_scheme();
    const Outcome outcome =
        expect_success(RUN("env", "-C", scratch(""), sphc_path(), "check", "l_ipst_c", "taylor_green"));
    assert_contains(outcome.err, "for the one in this folder, write 'l_ipst_c.sph'");
    expect_success(RUN("env", "-C", scratch(""), sphc_path(), "check", "small"));
}

TEST(output_never_overwrites_an_input) {
    const char *used = write_scratch("used.txt", "b = 2\n"),
               *particles = write_scratch("start.csv", "x\n0.5\n");
    const char *scheme = write_scratch("scheme.txt", SMALL_SCHEME "use \"used.txt\"\n");
    const char *problem =
        write_scratch("case.txt", "case c\ndomain 0 to 1\ndx = 0.1\nfluid from \"start.csv\"\n");
    assert_int_equal(symlink(scheme, scratch("link.c")), 0);
    const char *const inputs[] = {scheme, problem, used, particles, scratch("link.c"), small_case()};
    for (int k = 0; k < COUNT_OF(inputs); k++) {
        const char *before = read_file(inputs[k]);
        assert_refused(SPHC("emit", scheme, problem, "-o", inputs[k]), 2, "would overwrite an input");
        assert_refused(SPHC("build", scheme, problem, "-o", inputs[k]), 2, "would overwrite an input");
        assert_string_equal(read_file(inputs[k]), before);
    }
}

TEST(a_failed_write_is_an_error) {
    assert_refused(SPHC("emit", small_scheme(), "-o", "/dev/full"), 1, "No space left");
    assert_refused(SPHC("emit", small_scheme(), "-o", scratch("nowhere/a.c")), 1, "cannot write");
    assert_refused(RUN("sh", "-c", "\"$0\" emit \"$1\" >/dev/full", sphc_path(), small_scheme()), 1,
                   "cannot write to standard output");
}

TEST(a_failed_compilation_keeps_the_old_output) {
    const char *output = write_scratch("kept.c", "old");
    assert_int_equal(SPHC("emit", write_scratch("bad.sph", "scheme bad\nb = nothing\n"), "-o", output).status,
                     1);
    assert_string_equal(read_file(output), "old");
}

TEST(works_under_a_memory_cap) {
    const char *const caps[] = {"200000", "120000", "100000", "80000"};
    for (int k = 0; k < COUNT_OF(caps); k++)
        expect_success(
            RUN("sh", "-c", "ulimit -v $1 && exec \"$0\" check l_ipst_c taylor_green", sphc_path(), caps[k]));
}

TEST(finds_its_files_through_a_link_but_not_as_a_copy) {
    assert_int_equal(symlink(sphc_path(), scratch("linked")), 0);
    expect_success(RUN(scratch("linked"), "check", "l_ipst_c"));
    expect_success(RUN("cp", sphc_path(), scratch("copied")));
    assert_refused(RUN(scratch("copied"), "check", "l_ipst_c"), 1,
                   "cannot find the files that come with sphc");
}

TEST(quoting_and_splitting_are_inverse) {
    const Words words = WORDS("plain", "", "a b", "it's", "\"\\$`", "é\n");
    Words back = {0};
    assert_true(words_split(words_quoted(words), &back));
    assert_string_equal(words_join(back, "|"), words_join(words, "|"));
    arena_release();
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(prints_help_and_version),
        cmocka_unit_test(suggests_near_misses),
        cmocka_unit_test(refuses_bad_usage),
        cmocka_unit_test(refuses_a_file_in_the_wrong_role),
        cmocka_unit_test(check_pairs_each_case_with_each_scheme),
        cmocka_unit_test(check_warns_of_geometry_that_is_missing),
        cmocka_unit_test(check_goes_on_after_a_bad_file),
        cmocka_unit_test(lists_what_is_shipped),
        cmocka_unit_test(emit_does_not_depend_on_where_it_runs),
        cmocka_unit_test(a_shipped_name_wins_and_says_so),
        cmocka_unit_test(output_never_overwrites_an_input),
        cmocka_unit_test(a_failed_write_is_an_error),
        cmocka_unit_test(a_failed_compilation_keeps_the_old_output),
        cmocka_unit_test(works_under_a_memory_cap),
        cmocka_unit_test(finds_its_files_through_a_link_but_not_as_a_copy),
        cmocka_unit_test(quoting_and_splitting_are_inverse),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
