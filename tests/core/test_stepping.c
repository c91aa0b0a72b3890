/* Integrators, step sizes, shifting, remeshing and packing, against values worked out by hand. */
#include <math.h>

#include "core/runs.h"

static const char RING[] = "case ring\ndomain 0 to 1 periodic x\ndx = 1/16\nfluid lattice\nuntil 1\n";
static const char SQUARE[] = "case square\ndomain (-0.37, 0) to (0.63, 0.75) periodic x y\ndx = 1/16\n"
                             "fluid lattice\nuntil 1\n";

/* Each particle swings about where it began; a grows at a rate that varies in time, and b decays nonlinearly.
 */
static const char *swinging(const char *integrator) {
    return text_of(
        "scheme swinging\nfield rest : vector\nfield u : vector\nfield a : scalar\nfield b : scalar\n"
        "field carried : scalar\n"
        "initial rest = r\ninitial u = 0.3 + x\ninitial a = 1\ninitial b = 1\ninitial carried = 7\n"
        "dr/dt = u\ndu/dt = -4*(r - rest)\nda/dt = if t < 2 then 2*a*t else 0\ndb/dt = -b^2\n"
        "energy = dot(u, u) + 4*dot(r - rest, r - rest)\nintegrate %s\n",
        integrator);
}

static const char LINE[] = "case line\ndomain 0 to 1\ndx = 1/16\nfluid lattice\nuntil 1\n";

enum { PARTS = 4 };

static void errors_at(const char *integrator, double dt, double *errors) {
    const Table final = run(swinging(integrator), LINE, text_of("--fields energy --dt %.17g", dt)).final;
    const double rest = cell(&final, 9, "rest_x"), speed = 0.3 + rest;
    assert_near(rest, 9.5 / 16, 0);
    assert_near(cell(&final, 9, "carried"), 7, 0);
    errors[0] = cell(&final, 9, "x") - rest - speed * sin(2) / 2;
    errors[1] = cell(&final, 9, "u_x") - speed * cos(2);
    errors[2] = cell(&final, 9, "a") - M_E;
    errors[3] = cell(&final, 9, "b") - 0.5;
}

static void each_integrator_has_its_order(void **state) {
    (void)state;
    const struct {
        const char *name;
        double order;
    } methods[] = {{"euler", 1}, {"rk2", 2}, {"rk3", 3}, {"rk4", 4}, {"verlet", 2}, {"pec", 2}};
    for (int m = 0; m < 6; m++) {
        double coarse[PARTS], fine[PARTS];
        errors_at(methods[m].name, 1.0 / 128, coarse);
        errors_at(methods[m].name, 1.0 / 256, fine);
        for (int k = 0; k < PARTS; k++) assert_near(log2(coarse[k] / fine[k]), methods[m].order, 0.15);
    }
}

static double energy_ratio(const char *integrator) {
    const Table final = run(swinging(integrator), LINE, "--fields energy --dt 0.1 --until 500").final;
    return cell(&final, 9, "energy") / pow(0.3 + 9.5 / 16, 2);
}

/* Over 160 swings. The midpoint rule gains a factor of 1 + (w dt)^4/4 in each step. */
static void verlet_keeps_the_energy_bounded(void **state) {
    (void)state;
    assert_near(energy_ratio("verlet"), 1, 0.011);
    assert_near(energy_ratio("rk2") / pow(1 + pow(0.2, 4) / 4, 5000), 1, 1e-9);
}

/* The rate is the change in the neighbours' squared distances, so it is right only if each stage sees them
 * where they then are. */
static void each_stage_sees_the_current_geometry(void **state) {
    (void)state;
    const char *scheme =
        "scheme spreading\nfield u : vector\nfield s : scalar\ninitial u = 0.2*sin(2*pi*x)\n"
        "initial s = sum_j(W_ij)\ndr/dt = u*cos(t)\nds/dt = sum_j(dot(u_ij, gradW_ij))*cos(t)\n"
        "miss = s - sum_j(W_ij)\nintegrate rk4\n";
    const Table final = run(scheme, RING, "--fields miss --dt 0.01 --until 0.6").final;
    for (int i = 0; i < final.rows; i++) assert_near(cell(&final, i, "miss"), 0, 1e-6);
    assert_true(cell(&final, 8, "s") > 32);
}

static const char CLOCK[] =
    "scheme clock\nparam growth = 0\nfield elapsed : scalar\nfield squares : scalar\n"
    "delapsed/dt = 1\ndsquares/dt = dt\ntimestep 0.07 + growth*elapsed + abs(x - 8.5/16)\n";

static void check_clock(const char *options, int steps, double time, double squares) {
    const Result result = run(CLOCK, RING, options);
    assert_int_equal(json_at(result.json, "steps"), steps);
    assert_near(json_at(result.json, "time"), time, 0);
    assert_near(cell(&result.final, 0, "elapsed"), time, 1e-14);
    assert_near(cell(&result.final, 0, "squares"), squares, 1e-14);
}

static void the_last_step_lands_on_the_end(void **state) {
    (void)state;
    check_clock("", 15, 1, 14 * 0.07 * 0.07 + 0.02 * 0.02);
    check_clock("--dt 0.3", 4, 1, 3 * 0.09 + 0.01);
    check_clock("--dt 0.1", 10, 1, 0.1);
    check_clock("--until 0.7", 10, 0.7, 0.049);
    check_clock("--dt 5", 1, 1, 1);
    check_clock("--dt 0.25 --steps 3", 3, 0.75, 0.1875);
    check_clock("--until 0", 0, 0, 0);
}

/* The steps are 0.07, 0.14 and 0.28, and then 0.56 is cut to 0.51. */
static void the_step_follows_the_state(void **state) {
    (void)state;
    check_clock("--set growth=1", 4, 1, 0.07 * 0.07 + 0.14 * 0.14 + 0.28 * 0.28 + 0.51 * 0.51);
}

static const char PATCH[] = "case patch\ndomain (0, 0) to (1, 1)\ndx = 1/8\nfluid lattice\nuntil 1\n";

static Table shifted(const char *how) {
    return run(text_of("scheme nudged\nfield f : scalar\nfield u : vector\nfield G : tensor\n"
                       "operator shear(p) = outer(p, (1, 0))\noperator halved(p, s) = p/2 + p*s.y\n"
                       "initial f = 2*x - 3*y\ninitial u = (y, 5*x)\ninitial G = outer(r, (1, 2))\n"
                       "shift by dt*(y, -0.5) every 2 %s\n",
                       how),
               PATCH, "--dt 0.02 --steps 3")
        .final;
}

static void a_shift_carries_linear_fields_exactly(void **state) {
    (void)state;
    const Table final = shifted("");
    for (int i = 0; i < final.rows; i++) {
        const double x = cell(&final, i, "x"), y = cell(&final, i, "y"), old_y = (floor(i / 8.0) + 0.5) / 8;
        assert_near(x, (i % 8 + 0.5) / 8 + 0.02 * old_y, 1e-15);
        assert_near(y, old_y - 0.01, 1e-15);
        assert_near(cell(&final, i, "f"), 2 * x - 3 * y, 1e-14);
        assert_near(cell(&final, i, "u_y"), 5 * x, 1e-14);
        assert_near(cell(&final, i, "G_xy"), 2 * x, 1e-14);
        assert_near(cell(&final, i, "G_yx"), y, 1e-14);
    }
}

static void using_replaces_the_gradient_or_the_whole_value(void **state) {
    (void)state;
    const Table by_gradient = shifted("using shear"), by_value = shifted("using halved");
    const double x = 1.5 / 8, y = 2.5 / 8;
    assert_near(cell(&by_gradient, 17, "f"), (2 * x - 3 * y) * (1 + 0.02 * y), 1e-15);
    assert_near(cell(&by_gradient, 17, "G_yy"), 2 * y * (1 + 0.02 * y), 1e-15);
    assert_near(cell(&by_value, 17, "u_y"), 5 * x * 0.49, 1e-15);
}

static double m4(double q) {
    return q < 1 ? 1 - 2.5 * q * q + 1.5 * q * q * q : q < 2 ? 0.5 * (2 - q) * (2 - q) * (1 - q) : 0;
}

static double remeshed(const Table *old, double x, double y, const char *column) {
    double weights = 0, sum = 0;
    for (int j = 0; j < old->rows; j++) {
        const double weight = m4(16 * fabs(remainder(x - cell(old, j, "x"), 1))) *
                              m4(16 * fabs(remainder(y - cell(old, j, "y"), 0.75)));
        weights += weight;
        sum += weight * cell(old, j, column);
    }
    return sum / weights;
}

/* The particles drift for `period` steps: a part of a spacing, or across several and over the seam. */
static void remeshing_takes_the_m4_mean_at_each_lattice_point(void **state) {
    (void)state;
    const char *scheme =
        "scheme drifting\nparam period = 1\nfield f : scalar\nfield u : vector\n"
        "initial f = sin(40*x*y)\ninitial u = (1 + 0.1*sin(2*pi*y/0.75), 0.1*cos(2*pi*x) - 0.7)\n"
        "dr/dt = u\nremesh every period\n";
    for (int period = 1; period <= 21; period += 20) {
        const Table old = run(scheme, SQUARE, text_of("--dt 0.02 --steps %d --set period=99", period)).final;
        const Table final =
            run(scheme, SQUARE, text_of("--dt 0.02 --steps %d --set period=%d", period, period)).final;
        for (int i = 0; i < final.rows; i++) {
            const double x = -0.37 + (i % 16 + 0.5) / 16, y = (floor(i / 16.0) + 0.5) / 16;
            assert_near(cell(&final, i, "x"), x, 1e-15);
            assert_near(cell(&final, i, "y"), y, 1e-15);
            assert_near(cell(&final, i, "f"), remeshed(&old, x, y, "f"), 1e-13);
            assert_near(cell(&final, i, "u_y"), remeshed(&old, x, y, "u_y"), 1e-13);
        }
    }
}

static void remeshing_refuses_ids_that_would_share_a_lattice_point(void **state) {
    (void)state;
    const char *rows = "id,x\n";
    for (int k = 0; k < 16; k++) rows = text_of("%s%d,%g\n", rows, 10 * k, (k + 0.5) / 16);
    const Outcome outcome = try_run("scheme still\nfield f : scalar\nremesh every 1\n", RING,
                                    text_of("--dt 1 --particles %s", write_scratch("gaps.csv", rows)));
    assert_int_equal(outcome.status, 1);
    assert_contains(outcome.err, "consecutive");
}

static const char EVENING[] = "scheme evening\nparam period = 1\nfield f : scalar\ninitial f = sin(2*pi*x)\n"
                              "dr/dt = (0.05*sin(8*pi*x), 0)\nshift iterative every period\n"
                              "unevenness = max_all(abs(dx^2/V - 1))\n"
                              "closest = min_all(1/sum_j(inv_dist_ij^40)^(1/40))/dx\n";

static Result evening(const char *options) {
    return run(EVENING, SQUARE, text_of("--fields unevenness,closest --dt 0.2 %s", options));
}

static void packing_leaves_the_lattice_but_stays_even(void **state) {
    (void)state;
    const Result packed = evening("--steps 0 --particles packed");
    const Table lattice = evening("--steps 0").final;
    assert_true(largest_difference(&lattice, &packed.final, "y") > 0.1 / 16);
    assert_true(cell(&packed.final, 0, "unevenness") < 0.05);
    assert_true(cell(&packed.final, 0, "closest") > 0.6);
    for (int i = 0; i < lattice.rows; i++)
        assert_near(cell(&packed.final, i, "f"), sin(2 * M_PI * cell(&packed.final, i, "x")), 1e-14);
    assert_string_equal(evening("--steps 0 --particles packed --threads 3").csv, packed.csv);
}

static void iterative_shifting_evens_out_in_at_most_ten_sweeps(void **state) {
    (void)state;
    const Result left = evening("--steps 1 --set period=2"), evened = evening("--steps 1");
    assert_int_equal(json_at(left.json, "sweeps"), 0);
    assert_int_equal(json_at(evened.json, "sweeps"), 10);
    assert_true(cell(&evened.final, 0, "unevenness") < 0.5 * cell(&left.final, 0, "unevenness"));
    assert_int_equal(json_at(evening("--steps 1 --until 1e-6").json, "sweeps"), 1);
}

int main(void) {
    use_flags(QUICK_FLAGS);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_integrator_has_its_order),
        cmocka_unit_test(verlet_keeps_the_energy_bounded),
        cmocka_unit_test(each_stage_sees_the_current_geometry),
        cmocka_unit_test(the_last_step_lands_on_the_end),
        cmocka_unit_test(the_step_follows_the_state),
        cmocka_unit_test(a_shift_carries_linear_fields_exactly),
        cmocka_unit_test(using_replaces_the_gradient_or_the_whole_value),
        cmocka_unit_test(remeshing_takes_the_m4_mean_at_each_lattice_point),
        cmocka_unit_test(remeshing_refuses_ids_that_would_share_a_lattice_point),
        cmocka_unit_test(packing_leaves_the_lattice_but_stays_even),
        cmocka_unit_test(iterative_shifting_evens_out_in_at_most_ten_sweeps),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
