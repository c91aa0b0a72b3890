/* Neighbours against brute force over all images, in boxes and clouds that break neighbour searches. */
#include <math.h>
#include <stdbool.h>
#include <stdio.h>

#include "core/runs.h"

enum { MOST = 3000, X = 1, Y = 2, Z = 4 };
static const double DT = 1.0 / 64;

/* Tags are whole numbers, so their sum names a set of neighbours exactly; `met` adds it up over all steps. */
static const char SCHEME[] =
    "scheme tagged\n"
    "field tag : scalar\nfield met : scalar\nfield u : vector\n"
    "kernel wendland_c2\nh = 1.25*dx\nintegrate euler\n"
    "dr/dt = u\ndmet/dt = sum_j(tag_j)\n"
    "tags = sum_j(tag_j)\nmoment = sum_j(r_ij*tag_j)/dx\nsecond_hand = sum_j(tags_j)\n"
    "correction = B\n";

typedef struct {
    int dim, periodic, count;
    double low[3], high[3], dx;
    double x[MOST][3], u[MOST][3];
    double met[MOST], tags[MOST];
} Cloud;

static Cloud cloud;

static double tag_of(int particle) {
    return 1 + particle * 7919 % 10007;
}

static double period_of(int axis) {
    return cloud.periodic >> axis & 1 ? cloud.high[axis] - cloud.low[axis] : 0;
}

/* Speeds are up to a quarter of a spacing a step. */
static void scatter(int dim, int periodic, int count, double low, double side, double dx) {
    uint64_t state = (uint64_t)count + (uint64_t)periodic;
    cloud = (Cloud){dim, periodic, count, .dx = dx};
    /* Clusters are a register wide, so the boxes are shared out between the widest and the narrowest. */
    use_flags(dim > 1 && (periodic == 0 || periodic == (1 << dim) - 1) ? "-O0" : QUICK_FLAGS);
    for (int axis = 0; axis < dim; axis++) {
        cloud.low[axis] = low;
        cloud.high[axis] = low + side;
        for (int i = 0; i < count; i++) {
            cloud.x[i][axis] = low + side * random_unit(&state);
            cloud.u[i][axis] = (random_unit(&state) - 0.5) * dx / DT / 2;
        }
    }
}

typedef struct {
    double tags, second_hand, moment[3];
} Sums;

static void add_images(Sums *sums, int i, int j, int axis, double *offset, double room) {
    if (axis == cloud.dim) {
        sums->tags += tag_of(j);
        sums->second_hand += cloud.tags[j];
        for (int a = 0; a < cloud.dim; a++) sums->moment[a] += offset[a] * tag_of(j);
        return;
    }
    const double period = period_of(axis), side = cloud.x[i][axis] - cloud.x[j][axis];
    const double nearest = period > 0 ? remainder(side, period) : side;
    const int images = period > 0 ? (int)(2.5 * cloud.dx / period + 0.5) : 0;
    for (int image = -images; image <= images; image++) {
        offset[axis] = (nearest + image * period) / cloud.dx;
        const double left = room - offset[axis] * offset[axis];
        if (left > 0) add_images(sums, i, j, axis + 1, offset, left);
    }
}

static Sums sums_of(int i) {
    Sums sums = {0};
    for (int j = 0; j < cloud.count; j++) add_images(&sums, i, j, 0, (double[3]){0}, 2.5 * 2.5);
    return sums;
}

static void step_cloud(void) {
    for (int i = 0; i < cloud.count; i++) cloud.met[i] += DT * sums_of(i).tags;
    for (int i = 0; i < cloud.count; i++)
        for (int axis = 0; axis < cloud.dim; axis++) cloud.x[i][axis] += DT * cloud.u[i][axis];
}

static const char *write_cloud(void) {
    FILE *file = fopen(scratch("cloud.csv"), "w");
    assert_non_null(file);
    fputs("tag", file);
    for (int axis = 0; axis < cloud.dim; axis++) fprintf(file, ",%c,u_%c", 'x' + axis, 'x' + axis);
    for (int i = 0; i < cloud.count; i++) {
        fprintf(file, "\n%g", tag_of(i));
        for (int axis = 0; axis < cloud.dim; axis++)
            fprintf(file, ",%.17g,%.17g", cloud.x[i][axis], cloud.u[i][axis]);
    }
    assert_int_equal(fclose(file), 0);
    return scratch("cloud.csv");
}

static const char *case_text(void) {
    static const char *const corners[] = {"x0 to x1", "(x0, y0) to (x1, y1)", "(x0, y0, z0) to (x1, y1, z1)"};
    const char *text = "case box\nparam spacing = 1\ndx = spacing\nfluid lattice\nuntil 100\n";
    for (int axis = 0; axis < cloud.dim; axis++)
        text = text_of("%sparam %c0 = 0\nparam %c1 = 1\n", text, 'x' + axis, 'x' + axis);
    return text_of("%sdomain %s%s%s%s%s\n", text, corners[cloud.dim - 1], cloud.periodic ? " periodic" : "",
                   cloud.periodic & X ? " x" : "", cloud.periodic & Y ? " y" : "",
                   cloud.periodic & Z ? " z" : "");
}

static const char *options_for(int steps, int threads) {
    const char *text =
        text_of("--fields tags,moment,second_hand,correction --particles %s --dt %g --steps %d "
                "--threads %d --set spacing=%.17g",
                write_cloud(), DT, steps, threads, cloud.dx);
    for (int axis = 0; axis < cloud.dim; axis++)
        text = text_of("%s --set %c0=%.17g --set %c1=%.17g", text, 'x' + axis, cloud.low[axis], 'x' + axis,
                       cloud.high[axis]);
    return text;
}

static void check_position(const Table *final, int i, int axis) {
    const double x = cell(final, i, text_of("%c", 'x' + axis)), period = period_of(axis);
    const double miss = x - cloud.x[i][axis];
    assert_near(period > 0 ? remainder(miss, period) : miss, 0,
                1e-9 * cloud.dx + 1e-14 * fabs(cloud.x[i][axis]));
    assert_true(period == 0 || (x >= cloud.low[axis] && x < cloud.high[axis]));
}

static Result check_cloud(int steps, int threads) {
    const Result result = run(SCHEME, case_text(), options_for(steps, threads));
    const Table *final = &result.final;
    assert_int_equal(final->rows, cloud.count);
    for (int step = 0; step < steps; step++) step_cloud();
    for (int i = 0; i < cloud.count; i++) cloud.tags[i] = sums_of(i).tags;
    for (int i = 0; i < cloud.count; i++) {
        const Sums sums = sums_of(i);
        assert_near(cell(final, i, "tags"), sums.tags, 0);
        assert_near(cell(final, i, "second_hand"), sums.second_hand, 0);
        assert_near(cell(final, i, "met"), cloud.met[i], 0);
        for (int axis = 0; axis < cloud.dim; axis++) {
            check_position(final, i, axis);
            assert_near(cell(final, i, column_of("moment", 1, cloud.dim, axis)), sums.moment[axis],
                        1e-9 * sums.tags);
        }
    }
    return result;
}

/* Each subset is another's with the axes permuted. */
static void any_axes_may_be_periodic(void **state) {
    (void)state;
    for (int dim = 1; dim <= 3; dim++)
        for (int periodic = 0; periodic < 1 << dim; periodic++) {
            scatter(dim, periodic, 70 * dim, -0.37, 1, dim == 1 ? 0.02 : dim == 2 ? 0.08 : 0.15);
            check_cloud(12, 1 + periodic % 3);
        }
}

static void lists_with_a_skin_miss_no_pair_in_any_step(void **state) {
    (void)state;
    for (int dim = 1; dim <= 3; dim++) {
        scatter(dim, (1 << dim) - 1, 100, 0, 1, pow(100, -1.0 / dim));
        for (int i = 0; i < cloud.count; i++)
            for (int axis = 0; axis < dim; axis++) cloud.u[i][axis] /= 6;
        const double rebuilds = json_at(check_cloud(150, 2).json, "rebuilds");
        assert_in_range(rebuilds, 3, 75);
    }
}

static void a_box_may_be_narrower_than_the_support(void **state) {
    (void)state;
    const double supports[] = {0.3, 1, 1.5, 2, 2.5};
    for (int dim = 1; dim <= 3; dim++)
        for (int k = 0; k < 5; k++) {
            scatter(dim, (1 << dim) - 1, 11, -0.37, 1, 1 / (2.5001 * supports[k]));
            check_cloud(6, 1);
        }
}

static void a_box_too_narrow_is_refused_with_the_least_size(void **state) {
    (void)state;
    scatter(2, X | Y, 5, 0, 1, 4);
    const Outcome outcome = try_run(SCHEME, case_text(), options_for(0, 1));
    assert_int_equal(outcome.status, 1);
    assert_contains(outcome.err, "at least 1.25");
}

static void a_box_may_be_long_and_thin_along_any_axis(void **state) {
    (void)state;
    for (int axis = 0; axis < 3; axis++) {
        scatter(3, X | Y | Z, 200, 0, 1, 0.7);
        cloud.high[axis] = 100;
        for (int i = 0; i < cloud.count; i++) cloud.x[i][axis] *= 100;
        check_cloud(4, 3);
    }
}

static void positions_outside_a_periodic_box_are_wrapped(void **state) {
    (void)state;
    const double outside[] = {1, -1e-17, 7.25, -3, 0, 1 - 1e-16, 1000.5};
    for (int steps = 0; steps <= 3; steps += 3) {
        scatter(2, X | Y, 100, 0, 1, 0.09);
        for (int k = 0; k < 7; k++) cloud.x[k][0] = cloud.x[k + 5][1] = outside[k];
        check_cloud(steps, 1);
    }
}

static void a_particle_may_fly_off(void **state) {
    (void)state;
    const int boxes[][2] = {{1, 0}, {2, 0}, {2, X}, {2, Y}, {3, 0}, {3, Z}};
    for (int k = 0; k < 6; k++) {
        scatter(boxes[k][0], boxes[k][1], 100, 0, 1, 0.11);
        for (int axis = 0; axis < cloud.dim; axis++) {
            if (period_of(axis) > 0) continue;
            cloud.u[3][axis] = 1e6 / DT / 4;
            cloud.u[10 + axis][axis] = -1e11;
            cloud.x[20][axis] = -1e4; /* these two are still neighbours */
            cloud.x[21][axis] = -1e4 + 0.01;
        }
        assert_true(json_at(check_cloud(4, 2).json, "peak_memory_bytes") < 200e6);
    }
}

static void one_that_flies_too_far_is_named(void **state) {
    (void)state;
    scatter(2, X, 100, 0, 1, 0.11);
    cloud.u[37][1] = 1e120;
    const Outcome outcome = try_run(SCHEME, case_text(), options_for(4, 2));
    assert_int_equal(outcome.status, 3);
    assert_contains(outcome.err, "particle 37");
}

static void twins_get_finite_values_and_a_warning(void **state) {
    (void)state;
    scatter(2, X | Y, 100, 0, 1, 0.09);
    for (int axis = 0; axis < 2; axis++) cloud.x[40][axis] = cloud.x[7][axis];
    const Result result = check_cloud(0, 1);
    assert_contains(result.messages, "warning");
    assert_contains(result.messages, "7 and 40");
    for (int i = 0; i < cloud.count; i++) assert_true(isfinite(cell(&result.final, i, "correction_xy")));
}

static void check_fallbacks(const Result *result, int count) {
    assert_int_equal(json_at(result->json, "singular"), count);
    assert_contains(result->messages, text_of("%d particle", count));
    for (int i = 0; i < count; i++)
        for (int k = 0; k < cloud.dim * cloud.dim; k++)
            assert_near(cell(&result->final, i, column_of("correction", 2, cloud.dim, k)),
                        k % (cloud.dim + 1) == 0, 0);
}

/* One lone particle, and ten in a slanted row, beside a cloud that needs no fallback. */
static void singular_corrections_fall_back_and_are_counted_at_any_scale(void **state) {
    (void)state;
    const double scales[] = {1, 1e-12, 1e15};
    for (int dim = 2; dim <= 3; dim++)
        for (int k = 0; k < 3; k++) {
            scatter(dim, 0, 80, 0, scales[k], 0.3 * scales[k]);
            for (int i = 0; i <= 10; i++)
                for (int axis = 0; axis < dim; axis++)
                    cloud.x[i][axis] = scales[k] * (i ? 3 + 0.1 * i * sqrt(axis + 1) : -3);
            const Result result = check_cloud(0, 1);
            check_fallbacks(&result, 11);
        }
}

static void any_scale_of_length_finds_the_same_neighbours(void **state) {
    (void)state;
    for (int exponent = -30; exponent <= 30; exponent += 20) {
        const double side = pow(10, exponent);
        scatter(3, X | Z, 120, -0.37 * side, side, 0.17 * side);
        check_cloud(5, 1);
    }
}

static void there_may_be_fewer_particles_than_threads(void **state) {
    (void)state;
    for (int count = 1; count <= 3; count++) {
        scatter(count, 1, count, 0, 1, 0.3);
        check_cloud(5, 7);
    }
}

static void no_particles_get_a_message(void **state) {
    (void)state;
    scatter(2, X | Y, 0, 0, 1, 0.1);
    const Outcome from_file = try_run(SCHEME, case_text(), options_for(1, 2));
    assert_int_equal(from_file.status, 1);
    assert_contains(from_file.err, "no particles");
}

static void a_clump_may_have_thousands_of_neighbours(void **state) {
    (void)state;
    scatter(2, X | Y, 2200, 0, 1, 0.05);
    for (int i = 100; i < cloud.count; i++)
        for (int axis = 0; axis < 2; axis++) cloud.x[i][axis] = (cloud.x[i][axis] - 0.5) * 0.08;
    assert_true(json_at(check_cloud(0, 3).json, "neighbours") > 2000);
}

/* More particles than a register holds share each x, and the box is cut along their rows. */
static void a_lattice_has_no_ties_to_trip_on(void **state) {
    (void)state;
    scatter(3, X | Y | Z, 6 * 6 * 6, 0, 1, 1.0 / 6);
    for (int i = 0; i < cloud.count; i++)
        for (int axis = 0, rest = i; axis < 3; axis++, rest /= 6) {
            cloud.x[i][axis] = rest % 6 / 6.0;
            cloud.u[i][axis] = -1;
        }
    check_cloud(8, 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_axes_may_be_periodic),
        cmocka_unit_test(lists_with_a_skin_miss_no_pair_in_any_step),
        cmocka_unit_test(a_box_may_be_narrower_than_the_support),
        cmocka_unit_test(a_box_too_narrow_is_refused_with_the_least_size),
        cmocka_unit_test(a_box_may_be_long_and_thin_along_any_axis),
        cmocka_unit_test(positions_outside_a_periodic_box_are_wrapped),
        cmocka_unit_test(a_particle_may_fly_off),
        cmocka_unit_test(one_that_flies_too_far_is_named),
        cmocka_unit_test(twins_get_finite_values_and_a_warning),
        cmocka_unit_test(singular_corrections_fall_back_and_are_counted_at_any_scale),
        cmocka_unit_test(any_scale_of_length_finds_the_same_neighbours),
        cmocka_unit_test(there_may_be_fewer_particles_than_threads),
        cmocka_unit_test(no_particles_get_a_message),
        cmocka_unit_test(a_clump_may_have_thousands_of_neighbours),
        cmocka_unit_test(a_lattice_has_no_ties_to_trip_on),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
