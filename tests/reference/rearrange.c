/* Shifting and remeshing. */
#include "operators.h"
#include "quartic.h"
#include "scheme.h"

enum { MAX_SWEEPS = 10 };
static const double SWEEP_TOLERANCE = 1e-3;

static void displace(Flow *flow, const Vector *shifts) {
    for (int i = 0; i < flow->count; i++)
        set_vector(flow, POSITION, i, moved(vector_of(flow, POSITION, i), 1, shifts[i]));
}

/* `before` is the geometry before the shifts. */
static void follow_gradients(Geometry *before, Flow *flow, const Vector *shifts) {
    for (int v = VELOCITY; v < VARIABLE_COUNT; v++) {
        const Vector *G = gradient(before, flow->of[v]);
        for (int i = 0; i < flow->count; i++) flow->of[v][i] += dot(G[i], shifts[i]);
    }
}

static void follow_quartics(const Geometry *before, Flow *flow, const Vector *shifts) {
    Flow changes = empty_flow(flow->count);
    for (int i = 0; i < flow->count; i++) {
        Quartic fit;
        fit_quartic(&fit, before, flow, i);
        for (int v = VELOCITY; v < VARIABLE_COUNT; v++) changes.of[v][i] = quartic_change(&fit, v, shifts[i]);
    }
    for (int v = VELOCITY; v < VARIABLE_COUNT; v++)
        for (int i = 0; i < flow->count; i++) flow->of[v][i] += changes.of[v][i];
    free_flow(&changes);
}

static double largest_density(const Geometry *geometry) {
    double largest = 0;
    for (int i = 0; i < geometry->count; i++)
        largest = fmax(largest, pow(geometry->h, geometry->dim) / geometry->V[i]);
    return largest;
}

static double lattice_density(const Geometry *geometry) {
    const int reach = (int)ceil(3 * geometry->h / geometry->dx), side = 2 * reach + 1;
    double sum = 0;
    for (int point = 0; point < pow(side, geometry->dim); point++) {
        Vector r = {{0}};
        for (int axis = 0, rest = point; axis < geometry->dim; axis++, rest /= side)
            r.at[axis] = (rest % side - reach) * geometry->dx;
        sum += kernel_at(geometry, norm(r));
    }
    return pow(geometry->h, geometry->dim) * sum;
}

static Vector *sweep_pushes(Geometry *now, const double *held_volumes) {
    Vector *pushes = new_vectors(now);
    for (int i = 0; i < now->count; i++) {
        EACH_PAIR(pair, now, i)
        pushes[i] = moved(pushes[i], now->h * pair->W * held_volumes[pair->j], pair->e);
    }
    return pushes;
}

/* Moves the particles, and returns each one's whole displacement. */
static Vector *sweep(const Settings *settings, Geometry *before, Flow *flow) {
    Vector *shifts = new_vectors(before);
    Geometry now = measure(settings, flow);
    for (int done = 0; done < MAX_SWEEPS; done++) {
        const Vector *pushes = sweep_pushes(&now, before->V);
        displace(flow, pushes);
        for (int i = 0; i < flow->count; i++) shifts[i] = moved(shifts[i], 1, pushes[i]);
        free_geometry(&now);
        now = measure(settings, flow);
        if (fabs(largest_density(&now) - lattice_density(&now)) < SWEEP_TOLERANCE) break;
    }
    free_geometry(&now);
    return shifts;
}

void shift_iteratively(const Settings *settings, Flow *flow) {
    Geometry before = measure(settings, flow);
    follow_gradients(&before, flow, sweep(settings, &before, flow));
    free_geometry(&before);
}

void shift_iteratively_on_quartics(const Settings *settings, Flow *flow) {
    Geometry before = measure(settings, flow);
    follow_quartics(&before, flow, sweep(settings, &before, flow));
    free_geometry(&before);
}

void shift_once(const Settings *settings, Flow *flow) {
    Geometry before = measure(settings, flow);
    Vector *shifts = shifting_velocity(&before, before.V, shifting_speed(settings, flow));
    for (int i = 0; i < flow->count; i++) shifts[i] = scaled(shifts[i], settings->dt);
    displace(flow, shifts);
    follow_gradients(&before, flow, shifts);
    free_geometry(&before);
}

static double m4(double q) {
    if (q < 1) return 1 - 2.5 * q * q + 1.5 * q * q * q;
    return q < 2 ? 0.5 * (1 - q) * (2 - q) * (2 - q) : 0;
}

static void interpolate(const Settings *settings, const Flow *old, Flow *fresh, int i) {
    double total = 0;
    for (int j = 0; j < old->count; j++) {
        const Vector r = separation(vector_of(fresh, POSITION, i), vector_of(old, POSITION, j));
        double weight = 1;
        for (int axis = 0; axis < settings->dim; axis++) weight *= m4(fabs(r.at[axis]) / spacing(settings));
        for (int v = VELOCITY; v < VARIABLE_COUNT; v++) fresh->of[v][i] += weight * old->of[v][j];
        total += weight;
    }
    for (int v = VELOCITY; v < VARIABLE_COUNT; v++) fresh->of[v][i] /= total;
}

void remesh(const Settings *settings, Flow *flow) {
    Flow fresh = lattice_flow(settings);
    for (int i = 0; i < fresh.count; i++) interpolate(settings, flow, &fresh, i);
    free_flow(flow);
    *flow = fresh;
}
