/* The neighbour lists hold every true pair and little else, whatever the lengths, the drift and the walls. */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "core/runs.h"

static const char *ranks_option(void) {
    const char *sphc = sphc_path();
    const char *library = text_of("%.*s/libsphc-mpi.a", (int)(strrchr(sphc, '/') - sphc), sphc);
    return access(library, F_OK) == 0 ? "--ranks 3" : "--threads 2";
}

/* Each particle counts its neighbours as it moves, and as its h grows or shrinks. */
static const char COUNTING[] =
    "scheme counting\nparam growth = 0\nfield h : scalar\nfield u : vector\nkernel wendland_c2\n"
    "dr/dt = u\ndh/dt = growth*h*sin(id)\nintegrate euler\ntimestep 1\ncount = sum_j(1)\n"
    "field tally : scalar\ndtally/dt = sum_j(W_ij*h_j^dim)\n";

enum { CLOUD = 1500 };

/* The spacing, and h with it, falls a hundredfold towards a corner of the periodic box. */
static const char *graded_cloud(int dim) {
    uint64_t seed = 19;
    const char *path = scratch("cloud.csv");
    FILE *file = fopen(path, "w");
    fprintf(file, dim == 2 ? "h,x,u_x,y,u_y\n" : "h,x,u_x,y,u_y,z,u_z\n");
    for (int k = 0; k < CLOUD; k++) {
        const double scale = pow(100, -random_unit(&seed));
        fprintf(file, "%.17g", 0.06 * dim * scale * (0.8 + 0.4 * random_unit(&seed)));
        for (int axis = 0; axis < dim; axis++)
            fprintf(file, ",%.17g,%.17g", fmod(1 + scale * (random_unit(&seed) - 0.5), 1),
                    0.002 * scale * random_unit(&seed));
        fprintf(file, "\n");
    }
    fclose(file);
    return path;
}

static int count_by_brute_force(const Table *table, int dim, int i) {
    static const char *const axes[] = {"x", "y", "z"};
    int count = 0;
    for (int j = 0; j < table->rows; j++) {
        const double reach = 2 * fmax(cell(table, i, "h"), cell(table, j, "h"));
        double offset[3] = {0};
        for (int axis = 0; axis < dim; axis++)
            offset[axis] = cell(table, i, axes[axis]) - cell(table, j, axes[axis]);
        for (int image = 0; image < (dim == 2 ? 9 : 27); image++) {
            double squared = 0;
            for (int axis = 0, rest = image; axis < dim; axis++, rest /= 3)
                squared += pow(offset[axis] + rest % 3 - 1, 2);
            count += squared < reach * reach;
        }
    }
    return count;
}

static void lengths_that_differ_a_hundredfold_meet_every_pair(void **state) {
    (void)state;
    for (int dim = 2; dim <= 3; dim++) {
        const char *box =
            text_of("case box\ndomain %s\ndx = 0.01\nfluid from \"%s\"\nuntil 100\n",
                    dim == 2 ? "(0, 0) to (1, 1) periodic x y" : "(0, 0, 0) to (1, 1, 1) periodic x y z",
                    graded_cloud(dim));
        const char *options = "--steps 20 --set growth=0.04 --fields count";
        const Result result = run(COUNTING, box, options);
        for (int i = 0; i < CLOUD; i += 11)
            assert_int_equal(cell(&result.final, i, "count"), count_by_brute_force(&result.final, dim, i));
        assert_true(json_at(result.json, "rebuilds") > 3);
        assert_true(json_at(result.json, "neighbours_listed") < 3 * json_at(result.json, "neighbours"));
        assert_string_equal(run(COUNTING, box, text_of("%s --threads 3", options)).csv, result.csv);
        run(COUNTING, box, "--steps 9 --set growth=0.04 --fields count");
        assert_string_equal(run(COUNTING, box, "--steps 20 --fields count --resume").csv, result.csv);
        if (dim == 2)
            assert_string_equal(run(COUNTING, box, text_of("%s %s", options, ranks_option())).csv,
                                result.csv);
    }
}

static const char SLIDING[] =
    "scheme sliding\nparam speed = 0\nparam shear = 0\nfield tally : scalar\n"
    "dr/dt = (speed + shear*sin(2*pi*y), 0)\ndtally/dt = sum_j(1)\nintegrate euler\ntimestep 1\n";
static const char SQUARE[] =
    "case square\ndomain (0, 0) to (1, 1) periodic x y\ndx = 1/16\nfluid lattice\nuntil 1000\n";

/* A stream can go twice as far on one skin as two that oppose each other. */
static void a_drift_uses_half_the_skin(void **state) {
    (void)state;
    const Result stream = run(SLIDING, SQUARE, "--steps 200 --set speed=0.001");
    const Result opposed = run(SLIDING, SQUARE, "--steps 200 --set shear=0.001");
    assert_true(json_at(stream.json, "rebuilds") < 0.8 * json_at(opposed.json, "rebuilds"));
    const Result both = run(SLIDING, SQUARE, "--steps 60 --set speed=0.003 --set shear=0.002");
    const Result plain = run(SLIDING, SQUARE, "--steps 60 --set speed=0.003 --set shear=0.002 --reference");
    assert_near(largest_difference(&both.final, &plain.final, "tally"), 0, 0);
}

/* What a dry wall particle never computes must not reach the fluid, as it runs onto more and more of them. */
static void walls_are_ready_when_the_fluid_comes(void **state) {
    (void)state;
    const char *scheme =
        "scheme gliding\nfield f : scalar\ninitial f = 1 + x\nwalls \"rule.sph\"\n"
        "dr/dt = (0.02, 0)\ndf/dt = 0.001*sum_j(f_j*W_ij)*dx^2\nintegrate euler\ntimestep 1\n";
    const char *strip =
        "case strip\ndomain (0, 0) to (2, 1) periodic x\ndx = 1/16\n"
        "fluid lattice where x < 0.5 and y < 0.4\nwall bed where y < 0\nuntil 1000\n"
        "monitor wetted = sum_all(sum_j(1, fluid), bed)\nmonitor all = sum_all(sum_j(1), bed)\n";
    const char *const rules[] = {"wall f = sum_j(f_j*W_ij, fluid)*dx^2 + sum_mirror(W_ij)*dx^2\n",
                                 "seen = sum_j(W_ij, fluid)*dx^2\nwall f = sum_j(seen_j*W_ij)*dx^2\n"};
    for (int k = 0; k < 2; k++) {
        write_scratch("rule.sph", rules[k]);
        const Result fast = run(scheme, strip, "--steps 90"),
                     plain = run(scheme, strip, "--steps 90 --reference");
        assert_near(largest_difference(&fast.final, &plain.final, "f"), 0, 1e-13);
        assert_near(json_at(fast.json, "monitors.wetted"), json_at(plain.json, "monitors.wetted"), 0);
        assert_near(json_at(fast.json, "monitors.all"), json_at(plain.json, "monitors.all"), 0);
        assert_string_equal(run(scheme, strip, "--steps 90 --threads 3").csv, fast.csv);
    }
}

int main(void) {
    use_flags(QUICK_FLAGS);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lengths_that_differ_a_hundredfold_meet_every_pair),
        cmocka_unit_test(a_drift_uses_half_the_skin),
        cmocka_unit_test(walls_are_ready_when_the_fluid_comes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
