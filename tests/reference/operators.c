#include "operators.h"

#include "linear_system.h"

enum { MAX_SYMMETRIC_ENTRIES = 6 };

static Vector gradient_weight(const Geometry *geometry, int i, const Pair *pair) {
    return scaled(corrected(geometry, i, kernel_gradient(pair)), geometry->V[pair->j]);
}

Vector *gradient(Geometry *geometry, const double *f) {
    Vector *result = new_vectors(geometry);
    for (int i = 0; i < geometry->count; i++) {
        EACH_PAIR(pair, geometry, i) {
            result[i] = moved(result[i], f[pair->j] - f[i], gradient_weight(geometry, i, pair));
        }
    }
    return result;
}

double *coupled_laplacian(Geometry *geometry, const double *f) {
    const Vector *G = gradient(geometry, f);
    double *result = new_scalars(geometry);
    for (int i = 0; i < geometry->count; i++) {
        EACH_PAIR(pair, geometry, i) {
            result[i] += dot(moved(G[pair->j], -1, G[i]), gradient_weight(geometry, i, pair));
        }
    }
    return result;
}

/* A tensor radial*outer(e, e) + isotropic*I, against which remainders are summed. */
typedef struct {
    double radial, isotropic;
} TestTensor;
typedef TestTensor Test(const Pair *pair);

static TestTensor fatehi_test(const Pair *pair) {
    return (TestTensor){pair->slope, 0};
}

static TestTensor kernel_hessian(const Pair *pair) {
    return (TestTensor){pair->curvature - pair->slope, pair->slope};
}

/* Entry k of a symmetric matrix, with the diagonal first. */
typedef struct {
    int row, column;
} Entry;

static Entry entry_at(int dim, int k) {
    static const Entry off_diagonal[] = {{0, 1}, {0, 2}, {1, 2}};
    return k < dim ? (Entry){k, k} : off_diagonal[k - dim];
}

/* dot(s, H*s)/2 at the neighbour, for the symmetric H with ones at this entry. */
static double quadratic(Entry entry, const Pair *pair) {
    return pair->r.at[entry.row] * pair->r.at[entry.column] / (entry.row == entry.column ? 2 : 1);
}

static Vector quadratic_gradient(const Geometry *geometry, int i, Entry entry) {
    Vector sum = {{0}};
    EACH_PAIR(pair, geometry, i) sum = moved(sum, quadratic(entry, pair), gradient_weight(geometry, i, pair));
    return sum;
}

static double test_entry(TestTensor T, Entry entry, const Pair *pair) {
    return T.radial * pair->e.at[entry.row] * pair->e.at[entry.column] +
           (entry.row == entry.column ? T.isotropic : 0);
}

/* The trace of the H whose remainder has the same sum against the test tensor as that of f. */
static double hessian_trace(const Geometry *geometry, int i, const double *f, Vector grad_f, Test *test) {
    const int dim = geometry->dim, size = dim * (dim + 1) / 2;
    Vector grad_H[MAX_SYMMETRIC_ENTRIES];
    for (int k = 0; k < size; k++) grad_H[k] = quadratic_gradient(geometry, i, entry_at(dim, k));
    LinearSystem system;
    clear_system(&system, size, 1);
    EACH_PAIR(pair, geometry, i) {
        const double R = f[pair->j] - f[i] + dot(grad_f, pair->r);
        double T[MAX_SYMMETRIC_ENTRIES], R_H[MAX_SYMMETRIC_ENTRIES];
        for (int k = 0; k < size; k++) {
            T[k] = test_entry(test(pair), entry_at(dim, k), pair) * geometry->V[pair->j];
            R_H[k] = quadratic(entry_at(dim, k), pair) + dot(grad_H[k], pair->r);
        }
        add_to_matrix(&system, T, R_H);
        add_to_right(&system, T, &R);
    }
    solve_system(&system);
    double trace = 0;
    for (int k = 0; k < dim; k++) trace += system.right[k][0];
    return trace;
}

static double *hessian_traces(Geometry *geometry, const double *f, Test *test) {
    const Vector *G = gradient(geometry, f);
    double *result = new_scalars(geometry);
    for (int i = 0; i < geometry->count; i++) result[i] = hessian_trace(geometry, i, f, G[i], test);
    return result;
}

double *fatehi_laplacian(Geometry *geometry, const double *f) {
    return hessian_traces(geometry, f, fatehi_test);
}

double *korzilius_laplacian(Geometry *geometry, const double *f) {
    return hessian_traces(geometry, f, kernel_hessian);
}

Vector *shifting_velocity(Geometry *geometry, const double *volumes, double largest_speed) {
    const double W_dx = kernel_at(geometry, geometry->dx);
    Vector *du = new_vectors(geometry);
    for (int i = 0; i < geometry->count; i++) {
        EACH_PAIR(pair, geometry, i) {
            const double weight = (1 + 0.2 * pow(pair->W / W_dx, 4)) * volumes[pair->j];
            du[i] = moved(du[i], -2 * geometry->h * largest_speed * weight, kernel_gradient(pair));
        }
        if (norm(du[i]) > largest_speed / 2) du[i] = scaled(du[i], largest_speed / 2 / norm(du[i]));
    }
    return du;
}
