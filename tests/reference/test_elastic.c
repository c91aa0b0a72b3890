/* The scheme elastic against a plain-C reference. That takes each particle's energy in turn, and hands its
 * slope out to the neighbours. */
#include <stdbool.h>
#include <string.h>

#include "linear_system.h"
#include "support/harness.h"
#include "vector.h"

enum { ACROSS = 5, MOST = ACROSS * ACROSS * ACROSS, STEPS = 40, TERMS = 9 };
static const double DX = 0.1, H = 0.125, DT = 4e-4, RHO = 900, YOUNG = 2e6, POISSON = 0.35, HOURGLASS = 2,
                    DAMPING = 3;

typedef struct {
    int dim, count;
    Vector rest[MOST], displacement[MOST], velocity[MOST], acceleration[MOST];
} Block;

static Block strained_block(int dim) {
    Block block = {dim, .count = dim == 3 ? MOST : ACROSS * ACROSS};
    for (int i = 0; i < block.count; i++) {
        for (int a = 0, k = i; a < dim; a++, k /= ACROSS) block.rest[i].at[a] = (k % ACROSS + 0.5) * DX;
        const double *x = block.rest[i].at, wave = sin(9 * x[0] + 14 * x[1] * x[1] + 5 * x[2]);
        for (int a = 0; a < dim; a++) {
            block.displacement[i].at[a] = 0.01 * wave + 0.2 * x[0] * x[a];
            block.velocity[i].at[a] = x[a] - wave;
        }
    }
    return block;
}

static double wendland(int dim, double distance) {
    const double q = distance / H, height = dim == 3 ? 21 / (16 * M_PI * H * H * H) : 7 / (4 * M_PI * H * H);
    return q < 2 ? height * pow(1 - q / 2, 4) * (2 * q + 1) : 0;
}

static bool is_clamped(const Block *block, int i) {
    return block->rest[i].at[0] < DX;
}

/* Gives the pair's weight. The linear terms come first. */
static double pair_terms(const Block *block, int i, int j, double *terms) {
    Vector s = moved(block->rest[j], -1, block->rest[i]);
    const double weight = wendland(block->dim, norm(s));
    if (is_clamped(block, j)) s.at[0] += DX / 2; /* to the clamp's face */
    int k = 0;
    for (int a = 0; a < block->dim; a++) terms[k++] = s.at[a];
    for (int a = 0; a < block->dim; a++)
        for (int b = a; b < block->dim; b++) terms[k++] = s.at[a] * s.at[b] / DX;
    return weight;
}

static void set_up_fit(const Block *block, int i, LinearSystem *system) {
    clear_system(system, block->dim * (block->dim + 3) / 2, block->dim);
    for (int j = 0; j < block->count; j++) {
        double terms[TERMS] = {0}, weighted[TERMS];
        const double weight = pair_terms(block, i, j, terms);
        for (int k = 0; k < TERMS; k++) weighted[k] = weight * terms[k];
        add_to_matrix(system, weighted, terms);
        add_to_right(system, weighted, moved(block->displacement[j], -1, block->displacement[i]).at);
    }
}

/* The terms' derivatives along one axis, at an offset. */
static void term_slopes(int dim, int axis, Vector s, double *slopes) {
    int k = 0;
    for (int a = 0; a < dim; a++) slopes[k++] = a == axis;
    for (int a = 0; a < dim; a++)
        for (int b = a; b < dim; b++) slopes[k++] = ((a == axis) * s.at[b] + (b == axis) * s.at[a]) / DX;
}

/* Adds the work of the first Piola-Kirchhoff stress at one Gauss point to the right side. */
static void load_with_stress(const LinearSystem *fit, Vector offset, LinearSystem *adjoint) {
    const int dim = fit->sides;
    const double mu = YOUNG / (2 + 2 * POISSON), lambda = 2 * mu * POISSON / (1 - 2 * POISSON);
    Vector column[3] = {{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}};
    double slopes[3][TERMS] = {{0}}, swelling = 0;
    for (int b = 0; b < dim; b++) {
        term_slopes(dim, b, offset, slopes[b]);
        for (int k = 0; k < fit->size; k++)
            for (int a = 0; a < dim; a++) column[b].at[a] += fit->right[k][a] * slopes[b][k];
        swelling += (dot(column[b], column[b]) - 1) / 2;
    }
    for (int b = 0; b < dim; b++)
        for (int c = 0; c < dim; c++) {
            const double second = mu * dot(column[c], column[b]) + (b == c) * (lambda * swelling - mu);
            add_to_right(adjoint, slopes[b], scaled(column[c], second / (2 * dim)).at);
        }
}

static void hand_out_forces(Block *block, int i) {
    static LinearSystem fit, adjoint;
    set_up_fit(block, i, &fit);
    adjoint = fit;
    solve_system(&fit);
    memset(adjoint.right, 0, sizeof adjoint.right);
    for (int point = 0; point < 2 * block->dim; point++) {
        Vector offset = {{0}};
        offset.at[point / 2] = (point % 2 ? DX : -DX) * sqrt(block->dim / 12.0);
        load_with_stress(&fit, offset, &adjoint);
    }
    solve_system(&adjoint);
    const double spring = HOURGLASS * YOUNG * pow(DX, block->dim) / (H * H);
    for (int j = 0; j < block->count; j++) {
        double terms[TERMS] = {0};
        const double weight = pair_terms(block, i, j, terms);
        Vector pull = scaled(moved(block->displacement[j], -1, block->displacement[i]), spring);
        for (int k = 0; k < fit.size; k++)
            for (int a = 0; a < block->dim; a++)
                pull.at[a] += (adjoint.right[k][a] - spring * fit.right[k][a]) * terms[k];
        block->acceleration[i] = moved(block->acceleration[i], weight / RHO, pull);
        block->acceleration[j] = moved(block->acceleration[j], -weight / RHO, pull);
    }
}

static void drift(Block *block) {
    for (int i = 0; i < block->count; i++)
        if (!is_clamped(block, i))
            block->displacement[i] = moved(block->displacement[i], DT / 2, block->velocity[i]);
}

static void take_step(Block *block) {
    drift(block);
    for (int i = 0; i < block->count; i++)
        block->acceleration[i] = moved((Vector){{0, -7}}, -DAMPING, block->velocity[i]);
    for (int i = 0; i < block->count; i++)
        if (!is_clamped(block, i)) hand_out_forces(block, i);
    for (int i = 0; i < block->count; i++)
        if (!is_clamped(block, i)) block->velocity[i] = moved(block->velocity[i], DT, block->acceleration[i]);
    drift(block);
}

static Table run_generated(int dim) {
    const char *out = scratch(text_of("block%d", dim)), *third = dim == 3 ? ", 0" : "";
    const char *path = write_scratch(
        "block.sph",
        text_of("case block\ndomain (0, 0%s) to (0.5, 0.5%s)\ndx = 0.1\nsolid block where x > 0\n"
                "clamp block where x < dx\nwave = sin(9*x + 14*y^2 + 5*z)*(1, 1%s)\n"
                "initial displacement = 0.01*wave + 0.2*x*r\ninitial u = r - wave\nset g = (0, -7%s)\n"
                "set rho0 = %g\nset young = %g\nset poisson = %g\nset hourglass = %g\nset damping = %g\nset "
                "hdx = %g\n",
                third, dim == 3 ? ", 0.5" : "", dim == 3 ? ", 1" : "", third, RHO, YOUNG, POISSON, HOURGLASS,
                DAMPING, H / DX));
    SPHC_OK("run", "elastic", path, "--dt", text_of("%g", DT), "--steps", text_of("%d", STEPS), "--format",
            "csv", "--threads", "1", "--out", out);
    return read_table(text_of("%s/final.csv", out));
}

static void agrees_with_reference(void **state) {
    const int dim = *(const int *)*state;
    Block block = strained_block(dim);
    for (int k = 0; k < STEPS; k++) take_step(&block);
    const Table table = run_generated(dim);
    assert_int_equal(table.rows, block.count);
    for (int i = 0; i < block.count; i++)
        for (int a = 0; a < dim; a++) {
            assert_near(cell(&table, i, text_of("u_%c", "xyz"[a])), block.velocity[i].at[a], 1e-10);
            assert_near(cell(&table, i, text_of("%c", "xyz"[a])),
                        block.rest[i].at[a] + block.displacement[i].at[a], 1e-12);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test_prestate(agrees_with_reference, &(int){2}),
                                       cmocka_unit_test_prestate(agrees_with_reference, &(int){3})};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
