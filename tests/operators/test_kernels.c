/* The compiler's normalisation and derivatives of each kernel, in each dimension. */
#include <math.h>
#include <stdlib.h>

#include "support/harness.h"

typedef struct {
    const char *name, *definition;
    double support, centre; /* the shape's reach, and its value at 0 */
    double sigma[3];
    double mass[3]; /* inside the support; 0 stands for 1 */
} Kernel;

/* The support spans this many spacings, so sums stand for integrals. */
enum { REACH = 8 };

static const char *write_scheme(const Kernel *kernel) {
    return write_scratch("moments.sph",
                         text_of("scheme moments\nfield f : scalar\n%s\nkernel %s\nh = %d*dx/%g\n"
                                 "peak = W_at(0)*h^dim\n"
                                 "zeroth = sum_j(W_ij)*dx^dim\n"
                                 "first = -sum_j(dot(r_ij, gradW_ij))*dx^dim/dim\n"
                                 "second = sum_j(dot(r_ij, hessW_ij*r_ij))*dx^dim/(dim*(dim + 1))\n",
                                 kernel->definition ? kernel->definition : "", kernel->name, REACH,
                                 kernel->support));
}

static Table run_in(const Kernel *kernel, int dim) {
    const char *boxes[] = {"0 to 1", "(0, 0) to (1, 1)", "(0, 0, 0) to (1, 1, 1)"};
    const char *box =
        text_of("case box\ndomain %s\ndx = 1/%d\nfluid lattice\nuntil 0\n", boxes[dim - 1], 2 * REACH + 1);
    const char *out = scratch(text_of("%s-%d", kernel->name, dim));
    SPHC_OK("run", write_scheme(kernel), write_scratch("box.sph", box), "--steps", "0", "--fields",
            "peak,zeroth,first,second", "--format", "csv", "--threads", "1", "--out", out);
    return read_table(text_of("%s/final.csv", out));
}

/* By parts, the moments of the derivatives are 1 too, but for what a truncated kernel cuts off. */
static void is_normalised(void **state) {
    const Kernel *kernel = *state;
    for (int dim = 1; dim <= 3; dim++) {
        const Table table = run_in(kernel, dim);
        const int middle = table.rows / 2;
        const double mass = kernel->mass[dim - 1];
        assert_near(cell(&table, middle, "peak") / (kernel->sigma[dim - 1] * kernel->centre), 1, 1e-12);
        assert_near(cell(&table, middle, "zeroth"), mass > 0 ? mass : 1, 2e-4);
        assert_near(cell(&table, middle, "first"), 1, mass > 0 ? 5e-3 : 2e-3);
        assert_near(cell(&table, middle, "second"), 1, 3e-2);
    }
}

int main(void) {
    /* Many solvers that run briefly: compiling them is most of the cost. */
    setenv("CFLAGS", "-Og", 0);
    const double pi = M_PI, tail = exp(-9);
    Kernel kernels[] = {
        {"cubic_spline", NULL, 2, 4, {1.0 / 6, 5 / (14 * pi), 1 / (4 * pi)}, {0}},
        {"quintic_spline", NULL, 3, 66, {1.0 / 120, 7 / (478 * pi), 1 / (120 * pi)}, {0}},
        {"gaussian",
         NULL,
         3,
         1,
         {1 / sqrt(pi), 1 / pi, pow(pi, -1.5)},
         {erf(3), 1 - tail, erf(3) - 6 * tail / sqrt(pi)}},
        {"wendland_c2", NULL, 2, 1, {3.0 / 4, 7 / (4 * pi), 21 / (16 * pi)}, {0}},
        {"wendland_c4", NULL, 2, 1, {27.0 / 32, 9 / (4 * pi), 495 / (256 * pi)}, {0}},
        {"wendland_c6", NULL, 2, 1, {15.0 / 16, 39 / (14 * pi), 1365 / (512 * pi)}, {0}},
        {"bump",
         "kernel bump(q) = 5*(1 - q^2)^4 support 1",
         1,
         1,
         {315.0 / 256, 5 / pi, 3465 / (512 * pi)},
         {0}},
    };
    struct CMUnitTest tests[sizeof kernels / sizeof *kernels];
    for (size_t k = 0; k < sizeof kernels / sizeof *kernels; k++)
        tests[k] = (struct CMUnitTest){kernels[k].name, is_normalised, NULL, NULL, &kernels[k]};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
