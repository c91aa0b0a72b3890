/* Which value a name has: scope, used files, parameters and start values. */
#include <glob.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "core/runs.h"

static const char *ring(const char *more) {
    return text_of("case ring\nparam n = 16\ndomain 0 to 1 periodic x\ndx = 1/n\nfluid lattice\nuntil 1\n%s",
                   more);
}

static double first(const Result *result, const char *column) {
    return cell(&result->final, 0, column);
}

static void scope_is_lexical(void **state) {
    (void)state;
    const char *own = "V = 5\nB = 0\noperator grad_c(f) = 3*f\n";
    const char *scheme =
        "scheme s\nfield f : scalar\ninitial f = sin(2*pi*x)\nk = 2\nm = 10*k\ncurvature = lap(f)\n"
        "operator plus_k(p) = p + k\noperator twice(k) = plus_k(k) + k\n";
    const Result plain = run(scheme, ring(""), "--steps 0 --fields curvature");
    const Result result =
        run(text_of("%s%smine = grad_c(V)\n", scheme, own), ring("k = 7\nseen = m + k\ncalled = twice(k)\n"),
            "--steps 0 --fields curvature,mine,seen,called");
    assert_true(first(&plain, "curvature") < -6);
    assert_near(largest_difference(&plain.final, &result.final, "curvature"), 0, 0);
    assert_near(first(&result, "mine"), 15, 0);
    assert_near(first(&result, "seen"), 27, 0);
    assert_near(first(&result, "called"), 16, 0);
}

static void a_used_file_is_found_beside_its_user_and_keeps_its_own_names(void **state) {
    (void)state;
    assert_int_equal(mkdir(scratch("parts"), 0700), 0);
    write_scratch("base.sph", "unit = 1000\n");
    write_scratch("parts/base.sph", "param unit = 3\n");
    write_scratch("parts/tools.sph", "use \"base.sph\"\ngain = 2\noperator amplified(p) = gain*unit*p\n");
    const char *scheme =
        "scheme s\nuse \"parts/tools.sph\"\nuse \"parts/base.sph\"\nfield f : scalar\ngain = 10\n"
        "initial f = amplified(gain) + unit\n";
    const Result result = run(scheme, ring(""), "--steps 0"),
                 set = run(scheme, ring(""), "--steps 0 --set unit=1");
    assert_near(first(&result, "f"), 63, 0);
    assert_near(first(&set, "f"), 21, 0);
}

static void the_file_wins_over_the_case_and_the_case_over_the_scheme(void **state) {
    (void)state;
    const char *scheme = "scheme s\nfield a : scalar\nfield b : scalar\nfield c : scalar\nfield d : scalar\n"
                         "field e : scalar\nfield rho : scalar\n"
                         "initial a = 1\ninitial b = 1\ninitial c = 1\ninitial e = 10*a + b\n"
                         "p = 4*(rho - 1)\ninitial p = 0\ninitial rho = 1 + p/4\n";
    const char *problem = ring("initial a = 2\nexact b = 2 + t\nexact p = 8\n");
    const Result stated = run(scheme, problem, "--steps 0");
    const Result loaded = run(
        scheme, problem, text_of("--steps 0 --particles %s", write_scratch("one.csv", "x,a,p\n0.5,3,20\n")));
    const char *const columns[] = {"a", "b", "c", "d", "e", "rho"};
    const double from_case[] = {2, 2, 1, 0, 22, 3}, from_file[] = {3, 2, 1, 0, 32, 6};
    for (int k = 0; k < 6; k++) {
        assert_near(first(&stated, columns[k]), from_case[k], 0);
        assert_near(first(&loaded, columns[k]), from_file[k], 0);
    }
}

static size_t cache_entries(void) {
    glob_t found;
    assert_int_equal(glob(scratch("cache/*"), 0, NULL, &found), 0);
    const size_t count = found.gl_pathc;
    globfree(&found);
    return count;
}

static void parameters_follow_each_other_and_never_recompile(void **state) {
    (void)state;
    const char *scheme =
        "scheme s\nparam nu = 1\nparam twice = 2*nu\nparam g : vector = 0\nparam hdx = 1.2\nh = hdx*dx\n"
        "field f : scalar\ninitial f = twice + g.x + 100*sum_j(1)\n";
    const char *problem = ring("param Re = 4\nset nu = 1/Re\n");
    const struct {
        const char *options;
        double value;
    } runs[] = {{"", 700.5},
                {"--set Re=2", 701},
                {"--set Re=2 --set nu=0", 700},
                {"--set twice=9", 709},
                {"--set g=-3", 697.5},
                {"--set hdx=2.1 -n 40", 1300.5}};
    setenv("SPHC_CACHE", scratch("cache"), 1);
    size_t entries = 0;
    for (int k = 0; k < 6; k++) {
        const Result result = run(scheme, problem, text_of("--steps 0 %s", runs[k].options));
        assert_near(first(&result, "f"), runs[k].value, 0);
        if (k == 0) entries = cache_entries();
        assert_int_equal(cache_entries(), entries);
    }
}

int main(void) {
    use_flags(QUICK_FLAGS);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(scope_is_lexical),
        cmocka_unit_test(a_used_file_is_found_beside_its_user_and_keeps_its_own_names),
        cmocka_unit_test(the_file_wins_over_the_case_and_the_case_over_the_scheme),
        cmocka_unit_test(parameters_follow_each_other_and_never_recompile),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
