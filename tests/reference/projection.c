#include "projection.h"

#include <stdlib.h>
#include <string.h>

#include "operators.h"
#include "scheme.h"

static void momentum_rates(const Settings *settings, Geometry *geometry, const Flow *flow, Flow *rates) {
    const Vector *grad_p = gradient(geometry, flow->of[SCALAR]);
    for (int axis = 0; axis < settings->dim; axis++) {
        const double *u = flow->of[VELOCITY + axis], *lap_u = coupled_laplacian(geometry, u);
        for (int i = 0; i < flow->count; i++) {
            rates->of[VELOCITY + axis][i] =
                -grad_p[i].at[axis] / settings->rho0 + settings->nu * lap_u[i] + settings->g.at[axis];
            rates->of[POSITION + axis][i] = u[i];
        }
    }
}

static double *divergence(Geometry *geometry, const Flow *flow) {
    double *result = new_scalars(geometry);
    for (int axis = 0; axis < geometry->dim; axis++) {
        const Vector *G = gradient(geometry, flow->of[VELOCITY + axis]);
        for (int i = 0; i < flow->count; i++) result[i] += G[i].at[axis];
    }
    return result;
}

/* Gauss-Jordan, on rows that end with the right side. That column becomes the solution. */
static void eliminate(double **rows, int size) {
    for (int k = 0; k < size; k++) {
        int best = k;
        for (int row = k; row < size; row++)
            if (fabs(rows[row][k]) > fabs(rows[best][k])) best = row;
        double *pivot = rows[best];
        rows[best] = rows[k];
        rows[k] = pivot;
        for (int column = size; column >= k; column--) pivot[column] /= pivot[k];
        for (int row = 0; row < size; row++)
            for (int column = size; row != k && column >= k; column--)
                rows[row][column] -= rows[row][k] * pivot[column];
    }
}

/* Cleary's Laplacian of the result is the source, but for a constant: the last unknown. The last equation
 * makes the mean 0. */
static double *solve_poisson(Geometry *geometry, const double *source) {
    const int count = geometry->count;
    double **rows = allocate(count + 1, sizeof *rows), *result = new_scalars(geometry);
    for (int i = 0; i <= count; i++) rows[i] = allocate(count + 2, sizeof **rows);
    for (int i = 0; i < count; i++) {
        EACH_PAIR(pair, geometry, i) {
            rows[i][i] += 2 * pair->slope * geometry->V[pair->j];
            rows[i][pair->j] -= 2 * pair->slope * geometry->V[pair->j];
        }
        rows[i][count] = rows[count][i] = 1;
        rows[i][count + 1] = source[i];
    }
    eliminate(rows, count + 1);
    for (int i = 0; i < count; i++) result[i] = rows[i][count + 1];
    for (int i = 0; i <= count; i++) free(rows[i]);
    free(rows);
    return result;
}

static void correct(const Settings *settings, Projection *state, const double *leftover) {
    Flow *flow = &state->flow;
    Geometry geometry = measure(settings, flow);
    const double dt = settings->dt, rho = settings->rho0;
    double *source = divergence(&geometry, flow);
    for (int i = 0; i < flow->count; i++)
        source[i] = rho * ((source[i] - leftover[i]) / dt + leftover[i] / fmax(dt, state->last_dt));
    const double *change = solve_poisson(&geometry, source);
    const Vector *grad_change = gradient(&geometry, change);
    for (int i = 0; i < flow->count; i++) {
        set_vector(flow, VELOCITY, i, moved(vector_of(flow, VELOCITY, i), -dt / rho, grad_change[i]));
        state->lead[i] = change[i] * dt / (dt + state->last_dt);
        flow->of[SCALAR][i] += change[i] + state->lead[i];
    }
    state->last_dt = dt;
    free_geometry(&geometry);
}

/* A flow has room for one scalar, so the lead is shifted on a copy of the particles. */
static void shift(const Settings *settings, Projection *state) {
    const size_t bytes = sizeof(double) * (size_t)state->flow.count;
    Flow copy = empty_flow(state->flow.count);
    for (int v = 0; v < VARIABLE_COUNT; v++)
        memcpy(copy.of[v], v == SCALAR ? state->lead : state->flow.of[v], bytes);
    shift_iteratively(settings, &copy);
    shift_iteratively(settings, &state->flow);
    memcpy(state->lead, copy.of[SCALAR], bytes);
    free_flow(&copy);
}

void project_step(const Settings *settings, Projection *state) {
    const Scheme prediction = {
        .name = "isph", .scalar = PRESSURE, .rates = momentum_rates, .integrator = RK2};
    Geometry before = measure(settings, &state->flow);
    const double *leftover = divergence(&before, &state->flow);
    for (int i = 0; i < state->flow.count; i++) state->flow.of[SCALAR][i] -= state->lead[i];
    take_steps(&prediction, settings, &state->flow, 1);
    correct(settings, state, leftover);
    free_geometry(&before);
    shift(settings, state);
}
