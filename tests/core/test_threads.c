/* The same bits on any number of threads, and the same values however the passes are run. */
#include <math.h>
#include <string.h>

#include "core/runs.h"

static Result check_bits(const char *scheme, const char *problem, const char *options) {
    const Result one = run(scheme, problem, options);
    for (int threads = 2; threads <= 3; threads++) {
        const Result more = run(scheme, problem, text_of("%s --threads %d", options, threads));
        assert_int_equal(json_at(more.json, "threads"), threads);
        assert_true(strcmp(one.csv, more.csv) == 0);
        assert_near(json_at(more.json, "time"), json_at(one.json, "time"), 0);
    }
    return one;
}

static void a_long_run_with_shifting_keeps_its_bits(void **state) {
    (void)state;
    const Result result = check_bits("l_ipst_c", "taylor_green", "-n 24 --steps 200 --set delta=0.1");
    assert_true(json_at(result.json, "rebuilds") > 10 && json_at(result.json, "sweeps") > 100);
}

/* Four passes share the pair cache. The fields have a wavelength of 20 spacings, so that every tile of that
 * size must get the values of a box that is one tile, whose whole cache is kept and which has no wave. */
static const char *tiled_scheme(const char *motion, const char *mean) {
    return text_of(
        "scheme tiled\nparam nu = 0.02\nfield f : scalar\nfield u : vector\nk = 2*pi/(20*dx)\n"
        "initial f = sin(k*x + 1)*cos(2*k*y)\ninitial u = (sin(k*y) + cos(3*k*x)/4, cos(k*x + k*y))\n"
        "df/dt = -div_c(u) + 0.01*div_c(grad_c(lap(f))) + %s\ndu/dt = -grad_c(f) + nu*lap(u)\n%s"
        "timestep 0.2*dx/max_all(norm(u))\n",
        mean, motion);
}

static const char TILES[] = "case tiles\nparam across = 1\nparam up = 1\ndx = 1\n"
                            "domain (0, 0) to (20*across, 20*up) periodic x y\nfluid lattice\nuntil 100\n";

static void check_tiles(const char *scheme, int across, int up, const char *options) {
    const Table tile = run(scheme, TILES, text_of("--steps 3 %s", options)).final;
    const Table box =
        check_bits(scheme, TILES, text_of("--steps 3 --set across=%d --set up=%d %s", across, up, options))
            .final;
    assert_int_equal(box.rows, 400 * across * up);
    for (int i = 0; i < box.rows; i++) {
        const int twin = i / (20 * across) % 20 * 20 + i % 20;
        assert_near(cell(&box, i, "f"), cell(&tile, twin, "f"), 1e-10);
        assert_near(cell(&box, i, "u_y"), cell(&tile, twin, "u_y"), 1e-10);
    }
}

static void a_wave_gives_the_values_of_plain_passes(void **state) {
    (void)state;
    check_tiles(tiled_scheme("dr/dt = u\n", "0"), 10, 12, "");
}

static void a_wave_in_several_blocks_does_too(void **state) {
    (void)state;
    check_tiles(tiled_scheme("dr/dt = u\n", "0"), 58, 3, "--set nu=0");
}

static void so_does_one_over_particles_that_stay_put(void **state) {
    (void)state;
    check_tiles(tiled_scheme("", "0"), 22, 5, "");
}

static void so_do_passes_that_wait_for_a_global_sum(void **state) {
    (void)state;
    check_tiles(tiled_scheme("dr/dt = u\n", "sum_all(V*f^2)/sum_all(V)"), 10, 12, "");
}

static void three_dimensions_keep_their_bits(void **state) {
    (void)state;
    check_bits("l_ipst_c", "abc", "-n 12 --steps 11");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_long_run_with_shifting_keeps_its_bits),
        cmocka_unit_test(a_wave_gives_the_values_of_plain_passes),
        cmocka_unit_test(a_wave_in_several_blocks_does_too),
        cmocka_unit_test(so_does_one_over_particles_that_stay_put),
        cmocka_unit_test(so_do_passes_that_wait_for_a_global_sum),
        cmocka_unit_test(three_dimensions_keep_their_bits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
