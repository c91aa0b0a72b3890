/* Where particles are placed, and what set-up refuses. The schemes are tiny, so that they compile fast. */
#include <math.h>
#include <stdbool.h>

#include "support/harness.h"

#define PLACE(...)                                                                                           \
    SPHC("run", __VA_ARGS__, "--steps", "0", "--threads", "1", "--json", "--format", "csv", "--out",         \
         scratch("out"))

static const char *scheme_with(const char *statement) {
    return write_scratch(
        "plain.sph",
        text_of("scheme plain\nfield T : scalar\nkernel cubic_spline\ndT/dt = 0\ndr/dt = 0\n%s\n",
                statement));
}

static const char *refusal(Outcome outcome) {
    assert_int_equal(outcome.status, 1);
    return outcome.err;
}

static const char *disc(void) {
    return write_scratch("disc.sph", "case disc\nparam n = 10\nparam radius = 0.3\nparam points = 3\n"
                                     "domain (0, 0) to (0.7, 1) periodic x y\ndx = 1/n\n"
                                     "fluid lattice where ball((0.35, 0.5), radius)\n"
                                     "initial T = 2*x + y\n"
                                     "probe line = T from (0.3, 0.5) to (0.4, 0.6) points points\n");
}

static void the_lattice_is_numbered_over_the_points_kept(void **state) {
    (void)state;
    const Outcome outcome =
        expect_success(PLACE(scheme_with("shift iterative every 1"), disc(), "--set", "radius=0.29"));
    assert_contains(outcome.err, "free surface");
    const Table final = read_table(scratch("out/final.csv")),
                probe = read_table(scratch("out/probe_line.csv"));
    int id = 0;
    for (int k = 0; k < 70; k++) {
        const int row = k / 7;
        const double x = 0.05 + k % 7 * 0.1, y = 0.05 + row * 0.1;
        if (hypot(x - 0.35, y - 0.5) > 0.29) continue;
        assert_near(cell(&final, id, "id"), id, 0);
        assert_near(cell(&final, id, "x"), x, 1e-15);
        assert_near(cell(&final, id++, "y"), y, 1e-15);
    }
    assert_int_equal(final.rows, id);
    for (int k = 0; k < 3; k++) assert_near(cell(&probe, k, "line"), 1.1 + 0.15 * k, 1e-12);
}

static void sizes_that_make_no_sense_are_refused(void **state) {
    (void)state;
    const char *scheme = scheme_with("shift iterative every 1");
    assert_contains(refusal(PLACE(scheme, disc(), "-n", "1000000")), "the limit is 2e9");
    assert_contains(refusal(PLACE(scheme, disc(), "-n", "1000000", "--set", "radius=1e-5")),
                    "the limit is 1e10");
    assert_contains(refusal(RUN("prlimit", "--as=2000000000", sphc_path(), "run", scheme, disc(), "-n",
                                "6000", "--steps", "0")),
                    "ulimit -v");
    assert_contains(refusal(PLACE(scheme, disc(), "--set", "radius=0.01")), "no particles");
    assert_contains(refusal(PLACE(scheme, disc(), "--set", "points=2.5")), "the probe 'line' has 2.5 points");
    assert_contains(expect_success(PLACE(scheme, disc(), "-n", "15")).err, "uneven at the seam");
}

static void a_file_gives_ids_and_start_values(void **state) {
    (void)state;
    const char *scheme = scheme_with("shift iterative every 1");
    expect_success(PLACE(scheme, disc(), "--particles",
                         write_scratch("two.csv", "id,x,y,T\n70,0.1,0.2,5\n3,0.2,0.2,6\n")));
    const Table final = read_table(scratch("out/final.csv"));
    assert_true(final.rows == 2 && cell(&final, 0, "id") == 3 && cell(&final, 1, "T") == 5);

    const char *twice = write_scratch("twice.csv", "id,x,y\n4,0.1,0.2\n5,0.2,0.2\n4,0.3,0.2\n");
    assert_contains(refusal(PLACE(scheme, disc(), "--particles", twice)),
                    "twice.csv:4:1: error: the id 4 is also on line 2");
    assert_contains(refusal(PLACE(scheme, disc(), "--particles", write_scratch("none.csv", "x,y\n"))),
                    "no particles");
    const char *misnamed = write_scratch("misnamed.csv", "x,y,temp\n0.1,0.2,5\n");
    assert_contains(expect_success(PLACE(scheme, disc(), "--particles", misnamed)).err, "no column for T");
}

/* Four layers below y = 0 and four above y = 1, in a domain that has room behind them. */
static void write_plates(bool with_normals) {
    const char *text = with_normals ? "x,y,normal_x,normal_y,depth\n" : "x,y\n";
    for (int k = 0; k < 80; k++) {
        const double depth = 0.05 + k % 4 * 0.1;
        const int column = k / 8, is_upper = k % 8 >= 4;
        text = text_of("%s%g,%g%s\n", text, 0.05 + column * 0.1, is_upper ? 1 + depth : -depth,
                       with_normals ? text_of(",0,%d,%g", is_upper ? -2 : 2, depth) : "");
    }
    write_scratch("plates.csv", text);
}

static const char *channel(void) {
    return write_scratch("channel.sph",
                         "case channel\nparam level = 1\n"
                         "domain (0, -1) to (1, 2) periodic x\ndx = 0.1\n"
                         "fluid lattice where y > -0.2 and y < level\n"
                         "wall plates from \"plates.csv\"\n"
                         "initial T = y\n"
                         "wall T = (r + mirror).y - wall_value(T)\n"
                         "monitor misfit = max_all(abs(sum_j((T_j - y_j)*W_ij)))*dx^2\n"
                         "monitor gap = max_all(abs(sum_j(W_ij)/mean_all(sum_j(W_ij)) - 1))\n");
}

/* A linear field comes back through the mirror points only if they are in the fluid and the surface is right.
 */
static void a_wall_file_works_with_normals_or_without(void **state) {
    (void)state;
    for (int with_normals = 0; with_normals < 2; with_normals++) {
        write_plates(with_normals);
        const char *summary = expect_success(PLACE(scheme_with("shift iterative every 1"), channel())).out;
        assert_near(json_at(summary, "particles"), 100, 0);
        assert_near(json_at(summary, "monitors.misfit"), 0, 1e-9);
        assert_near(json_at(summary, "monitors.gap"), 0, 1e-9);
    }
}

static void a_poor_wall_file_is_reported(void **state) {
    (void)state;
    write_scratch("plates.csv", "x,y\n0.5,40\n");
    assert_contains(PLACE(scheme_with("shift iterative every 1"), channel()).err,
                    "the wall 'plates' has no particles");
    const char *layer = "x,y\n";
    for (int k = 0; k < 10; k++) layer = text_of("%s0.%d5,-0.05\n", layer, k);
    write_scratch("plates.csv", layer);
    assert_contains(PLACE(scheme_with("shift iterative every 1"), channel()).err,
                    "thinner than the kernel's support");
    write_scratch("plates.csv", "x,y,depth\n0,0,1\n");
    assert_contains(refusal(PLACE(scheme_with("shift iterative every 1"), channel())), "give both");
}

static void unfit_schemes_are_refused_with_the_reason(void **state) {
    (void)state;
    write_plates(true);
    const char *shifting = scheme_with("shift iterative every 1");
    assert_contains(refusal(PLACE(shifting, channel(), "--set", "level=0.5")),
                    "the fluid has a free surface, as at (0.05, 0.45)");
    const char *row = write_scratch("row.csv", "x,y\n0.25,0.05\n0.35,0.05\n");
    assert_contains(refusal(PLACE(shifting, channel(), "--particles", row)), "free surface");
    const char *remeshing = scheme_with("remesh every 1");
    assert_contains(refusal(PLACE(remeshing, channel())), "cannot run a case with walls");
    assert_contains(refusal(PLACE(remeshing, disc())), "each of the box's 70 cells");
    const char *gaps = write_scratch("gaps.csv", "id,x,y\n0,0.1,0.2\n2,0.1,0.7\n");
    assert_contains(refusal(PLACE(remeshing, disc(), "-n", "2", "--particles", gaps)), "must be consecutive");
}

static void shapes_and_an_stl_surface_hold_their_volumes(void **state) {
    (void)state;
    write_scratch("block.stl", read_file("examples/obstacle.stl"));
    const char *block = write_scratch(
        "block.sph", "case block\ndomain (2.4, -0.3, 0) to (2.6, 0.3, 0.2)\ndx = 0.01\n"
                     "fluid from \"block.stl\"\nc = (2.5, 0, 0.08)\n"
                     "operator volume(inside) = sum_all(if inside then dx^3 else 0)\n"
                     "monitor in_box = volume(box(c + (0.05, 0.1, -0.02), c))\n"
                     "monitor in_ball = volume(ball(c, 0.07))\n"
                     "monitor in_rod = volume(cylinder(c - (0.02, 0.1, 0), c + (0.02, 0.1, 0), 0.05))\n"
                     "monitor in_half = volume(half_space(c, (0.1, 3, 0.07)))\n");
    const char *summary = expect_success(PLACE(scheme_with(""), block)).out;
    assert_near(json_at(summary, "particles"), 16 * 40 * 16, 0);
    assert_near(json_at(summary, "monitors.in_box"), 1e-4, 1e-12);
    assert_near(json_at(summary, "monitors.in_ball") / (4 * M_PI / 3 * pow(0.07, 3)), 1, 0.03);
    assert_near(json_at(summary, "monitors.in_rod") / (M_PI * 0.05 * 0.05 * hypot(0.04, 0.2)), 1, 0.03);
    assert_near(json_at(summary, "monitors.in_half") / (0.16 * 0.4 * 0.16), 0.5, 0.005);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_lattice_is_numbered_over_the_points_kept),
        cmocka_unit_test(sizes_that_make_no_sense_are_refused),
        cmocka_unit_test(a_file_gives_ids_and_start_values),
        cmocka_unit_test(a_wall_file_works_with_normals_or_without),
        cmocka_unit_test(a_poor_wall_file_is_reported),
        cmocka_unit_test(unfit_schemes_are_refused_with_the_reason),
        cmocka_unit_test(shapes_and_an_stl_surface_hold_their_volumes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
