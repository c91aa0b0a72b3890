/* The passes that the compiler finds, and the C that it writes. */
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/runs.h"

static const char *explained(const char *scheme, int dim) {
    return SPHC_OK("explain", as_file("scheme.sph", scheme), "--dim", text_of("%d", dim)).out;
}

/* The paragraph that starts with a title. */
static const char *part_of(const char *explanation, const char *title) {
    assert_contains(explanation, title);
    const char *start = strstr(explanation, title), *end = strstr(start, "\n\n");
    return text_of("%.*s", end ? (int)(end - start) : (int)strlen(start), start);
}

/* The lines that count a pass's sums and operations. */
static const char *costs_in(const char *text) {
    const char *costs = "";
    for (const char *at = text; (at = strstr(at, "\n  pass ")); at++)
        costs = text_of("%s%.*s", costs, (int)strcspn(at + 1, "\n") + 1, at);
    return costs;
}

static void l_ipst_c_takes_three_passes_a_stage(void **state) {
    (void)state;
    for (int dim = 1; dim <= 3; dim++) {
        const char *rates = part_of(explained("l_ipst_c", dim), "rates, each stage: 3 neighbour passes");
        assert_contains(rates, "pass 1 of 3: 1 sum,");
        /* B is symmetric, and div_c(u) is made of the sums of grad_c(u). */
        assert_contains(rates, text_of("pass 2 of 3: %d sums,", dim * (dim + 1) / 2 + dim * (dim + 2)));
        assert_contains(rates, text_of("pass 3 of 3: %d sums,", dim + 1));
        assert_contains(rates, "if delta = 0");
    }
}

static void fixed_particles_compute_their_geometry_once(void **state) {
    (void)state;
    const char *explanation = explained("e_c", 2), *once = part_of(explanation, "fixed geometry, once");
    const char *rates = part_of(explanation, "rates, each stage: 2 neighbour passes");
    assert_contains(once, "V: sum_j(W_ij)");
    assert_contains(once, "B: sum_j(");
    assert_null(strstr(rates, "V: sum_j("));
    assert_null(strstr(rates, "B: sum_j("));
}

static void a_users_copy_of_the_library_costs_the_same(void **state) {
    (void)state;
    const char *common = "scheme s\nfield p : scalar\nfield u : vector\ndr/dt = u\n";
    const char *library = text_of("%sdp/dt = -div_c(u)\ndu/dt = -grad_c(p) + lap(u)\n", common);
    const char *copy = text_of("%svol = 1/sum_j(W_ij)\nM = inv(-sum_j(outer(gradW_ij, r_ij)*vol_j))\n"
                               "operator slope(a) = sum_j(outer(a_j - a_i, M_i*gradW_ij)*vol_j)\n"
                               "operator spread(a) = sum_j(dot(a_j - a_i, M_i*gradW_ij)*vol_j)\n"
                               "dp/dt = -spread(u)\ndu/dt = -slope(p) + spread(slope(u))\n",
                               common);
    for (int dim = 2; dim <= 3; dim++) {
        const char *costs = costs_in(explained(library, dim));
        assert_contains(costs, "pass 3 of 3");
        assert_string_equal(costs_in(explained(copy, dim)), costs);
    }
}

static void sums_that_differ_by_factors_of_i_are_one(void **state) {
    (void)state;
    const char *scheme =
        "scheme s\nparam a = 1\nfield f : scalar\nfield g : scalar\ndr/dt = (f, g)\n"
        "df/dt = sum_j(f_ij*W_ij) + sum_j(W_ij*g_i*(f_j - f_i)) + sum_j(3*f_ij/g_i*W_ij*a)\n";
    assert_contains(explained(scheme, 2), "pass 1 of 1: 1 sum,");
}

static const char *scheme_name(const char *path) {
    const char *name = strrchr(path, '/') + 1;
    return text_of("%.*s", (int)strcspn(name, "."), name);
}

static void the_generated_folder_is_current(void **state) {
    (void)state;
    glob_t schemes, kept;
    assert_int_equal(glob("schemes/*.sph", 0, NULL, &schemes), 0);
    for (size_t k = 0; k < schemes.gl_pathc; k++) {
        const char *name = scheme_name(schemes.gl_pathv[k]);
        if (strcmp(read_file(text_of("generated/%s.c", name)), SPHC_OK("emit", name, "--dim", "2").out) != 0)
            fail_msg("generated/%s.c is out of date: run `make generated`", name);
    }
    assert_int_equal(glob("generated/*.c", 0, NULL, &kept), 0);
    assert_int_equal(kept.gl_pathc, schemes.gl_pathc);
    globfree(&schemes);
    globfree(&kept);
}

static void check_builds_cleanly(const char *code, const char *instruction_set) {
    const char *const compilers[] = {"gcc", "clang"}, *path = write_scratch("emitted.c", code);
    for (int k = 0; k < 2; k++) {
        const Outcome outcome =
            RUN(compilers[k], "-std=c11", "-fsyntax-only", "-fopenmp", "-Iruntime/include", "-Wall",
                "-Wextra", "-Wpedantic", "-Wshadow", "-Werror", instruction_set, path);
        assert_string_equal(expect_success(outcome).err, "");
    }
}

/* Each scheme twice, with the dimensions and precisions taking turns. */
static void shipped_schemes_build_without_warnings(void **state) {
    (void)state;
    glob_t schemes;
    assert_int_equal(glob("schemes/*.sph", 0, NULL, &schemes), 0);
    for (size_t k = 0; k < 2 * schemes.gl_pathc; k++) {
        const Outcome emitted = SPHC_OK("emit", schemes.gl_pathv[k / 2], "--dim", text_of("%zu", 1 + k % 3),
                                        "--precision", k % 2 ? "single" : "double");
        check_builds_cleanly(emitted.out, k < 2 ? "-march=native" : "-DSPH_PORTABLE");
    }
    globfree(&schemes);
}

static void cases_with_walls_and_sources_build_without_warnings(void **state) {
    (void)state;
    const char *const pairs[][2] = {{"l_ipst_c", "taylor_couette"},
                                    {"delta_sph", "dam_break_3d"},
                                    {"delta_plus", "wave_tank"},
                                    {"tv_c", "manufactured_flow"}};
    for (int k = 0; k < 8; k++)
        check_builds_cleanly(
            SPHC_OK("emit", pairs[k / 2][0], pairs[k / 2][1], "--precision", k % 2 ? "single" : "double").out,
            "-DSPH_PORTABLE");
}

/* A scheme that does not suit a case is refused, with status 2; none may crash the emitter. */
static void every_scheme_meets_every_case(void **state) {
    (void)state;
    glob_t schemes, cases;
    assert_int_equal(glob("schemes/*.sph", 0, NULL, &schemes), 0);
    assert_int_equal(glob("examples/*.sph", 0, NULL, &cases), 0);
    for (size_t c = 0; c < cases.gl_pathc; c++)
        for (size_t s = c % 3; s < schemes.gl_pathc; s += 3)
            assert_in_range(SPHC("emit", schemes.gl_pathv[s], cases.gl_pathv[c]).status, 0, 2);
    assert_contains(SPHC_OK("emit", "conduction", "anisotropic_heat").out, "SPH_MODEL");
    globfree(&schemes);
    globfree(&cases);
}

static int occurrences(const char *text, const char *words) {
    int count = 0;
    for (const char *at = text; (at = strstr(at, words)); at++) count++;
    return count;
}

static void values_are_named_and_bodies_written_once(void **state) {
    (void)state;
    const char *code = SPHC_OK("emit", "l_ipst_c", "--dim", "2").out;
    assert_contains(code, "const vec du_x_ij = u_x_j - u_x_i;");
    assert_contains(code, "vec B_yy_sum = {0};");
    assert_contains(code, "work->array[ARRAY_rho]");
    assert_contains(code, "uniform[UNIFORM_c0]");
    assert_int_equal(occurrences(code, "SPH_INLINE vec shape_of(vec q)"), 1);
    /* Its loop runs with and without the sums that `delta` switches. */
    assert_int_equal(occurrences(code, "grad_c_p_x_sum = sph_fma("), 1);
}

/* The inverse of the distance is 0 at 0, and must stay so when it cancels against the distance. */
static void a_kernels_slope_needs_no_division(void **state) {
    (void)state;
    const char *scheme = "scheme s\nkernel wendland_c4\nfield f : scalar\ndr/dt = sum_j(f_j*gradW_ij)\n"
                         "others = sum_j(dist_ij*inv_dist_ij)\nall = sum_j(1)\n";
    const char *code = SPHC_OK("emit", write_scratch("c4.sph", scheme), "--dim", "3").out;
    const char *rates = part_of(strstr(code, "const long count"), "const long count");
    assert_contains(rates, "sph_root(");
    assert_null(strstr(rates, "inverse_root"));
    const Result result =
        run(scheme, "case ring\ndomain 0 to 1 periodic x\ndx = 1/16\nfluid lattice\nuntil 1\n",
            "--steps 0 --fields others,all");
    assert_near(cell(&result.final, 3, "others"), cell(&result.final, 3, "all") - 1, 1e-14);
}

static void odd_schemes_build_without_warnings(void **state) {
    (void)state;
    const char *const bodies[] = {
        "",
        "dr/dt = 0\nintegrate verlet\ntimestep 1",
        "field f : scalar\ndf/dt = 0\nintegrate pec\nupdate f = 1 every 1\nremesh every 1",
        "field f : scalar\ndf/dt = sum_j(0) + sum_j(1) + sum_j(t) + sum_all(1) + sum_j(max_all(f))",
        "param a = 1\nfield f : scalar\ndf/dt = a*sum_j(W_ij*f_j)\nshift by 0 every 1",
        "field f : scalar\ndf/dt = 1/0 + sum_j(f_j*1e300*W_ij + 1e-320*f_i) - -sum_j(-(-1)*min(f_j, -1/0))",
        "field f : scalar\ndf/dt = sum_j(if t > 0 and not f_i > 0 or f_j != 1 then 1 else 0, f > 0)",
        "M = outer(join(1, r, 2), join(r, 3, 1))\ndr/dt = if invertible(M) then inv(I)*r else det(M)*r",
        "param A : tensor = I\ndr/dt = sum_j(solve(A, r_j)) + solve(A + t*I, r)\ntimestep det(A)",
        "kernel hat(q) = 1 support 1\nkernel hat\nfield f : scalar\ndf/dt = lap(f) + trace(sum_j(hessW_ij))",
    };
    for (int k = 0; k < 20; k++) {
        const char *scheme = write_scratch("odd.sph", text_of("scheme odd\n%s\n", bodies[k / 2]));
        check_builds_cleanly(SPHC_OK("emit", scheme, "--dim", text_of("%d", 1 + k % 3), "--precision",
                                     k % 2 ? "single" : "double")
                                 .out,
                             "-DSPH_PORTABLE");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(l_ipst_c_takes_three_passes_a_stage),
        cmocka_unit_test(fixed_particles_compute_their_geometry_once),
        cmocka_unit_test(a_users_copy_of_the_library_costs_the_same),
        cmocka_unit_test(sums_that_differ_by_factors_of_i_are_one),
        cmocka_unit_test(the_generated_folder_is_current),
        cmocka_unit_test(shipped_schemes_build_without_warnings),
        cmocka_unit_test(cases_with_walls_and_sources_build_without_warnings),
        cmocka_unit_test(every_scheme_meets_every_case),
        cmocka_unit_test(values_are_named_and_bodies_written_once),
        cmocka_unit_test(a_kernels_slope_needs_no_division),
        cmocka_unit_test(odd_schemes_build_without_warnings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
