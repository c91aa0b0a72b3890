/* The references' wall particles and their values. */
#include <math.h>

#include "walls/tank.h"

enum { LAYERS = 5 };
static const double SWAY_RATE = 10;

static Vec to_mirror(const Tank *tank, Vec r) {
    Vec offset = {{0}};
    for (int k = 0; k < tank->dim; k++) offset.at[k] = 2 * (fmin(fmax(r.at[k], 0), 1) - r.at[k]);
    return offset;
}

void tank_add_walls(Tank *tank) {
    const int across = (int)lround(1 / tank->dx) + 2 * LAYERS;
    tank->count = tank->fluid_count;
    for (int cell = 0; cell < across * across * (tank->dim == 3 ? across : 1); cell++) {
        Vec r = {{0}};
        for (int k = 0, left = cell; k < tank->dim; k++, left /= across)
            r.at[k] = (left % across - LAYERS + 0.5) * tank->dx;
        const Vec offset = to_mirror(tank, r);
        const double depth = sqrt(dot(offset, offset)) / 2;
        if (depth == 0 || depth > tank_support(tank) + tank->dx / 2) continue;
        const Kind kind = r.at[1] < 0 ? FLOOR : r.at[1] > 1 ? LID : SIDES;
        tank->particles[tank->count++] = (Particle){kind, r, .rest = r, .to_mirror = offset};
    }
}

static bool is_near(const Tank *tank, Vec separation) {
    const double support = tank_support(tank);
    return dot(separation, separation) < support * support;
}

/* What a wall particle learns from the fluid. The lever is the mass-weighted way from the fluid to it. */
typedef struct {
    double weight, p, excess_rho;
    Vec u, lever;
} Sample;

/* 1, the coordinates, then their products; gives how many there are. */
static int monomials(int dim, Vec s, double terms[TERMS]) {
    int count = 0;
    terms[count++] = 1;
    for (int a = 0; a < dim; a++) terms[count++] = s.at[a];
    for (int a = 0; a < dim; a++)
        for (int b = 0; b <= a; b++) terms[count++] = s.at[a] * s.at[b];
    return count;
}

static double polynomial(int dim, const double c[TERMS], Vec s) {
    double terms[TERMS], sum = 0;
    for (int k = monomials(dim, s, terms) - 1; k >= 0; k--) sum += c[k] * terms[k];
    return sum;
}

/* Each fluid particle counts with the weight W times the polynomial c. */
static Sample sample(const Tank *tank, Vec point, const double c[TERMS]) {
    Sample sum = {0};
    for (const Particle *b = tank->particles; b < tank->particles + tank->fluid_count; b++) {
        const Vec s = plus(point, -1, b->r);
        if (!is_near(tank, s)) continue;
        const double w = tank_kernel(tank, sqrt(dot(s, s))) * polynomial(tank->dim, c, s);
        sum = (Sample){sum.weight + w, sum.p + w * b->p, sum.excess_rho + w * (b->rho - tank->rho0),
                       plus(sum.u, w, b->u), plus(sum.lever, w * b->rho, s)};
    }
    return sum;
}

static Sample shepard(const Tank *tank, Vec point) {
    const double weight = sample(tank, point, (double[TERMS]){1}).weight;
    return sample(tank, point, (double[TERMS]){weight > 0 ? 1 / weight : 0});
}

/* The polynomial c, of n terms, with which a sample is exact for such polynomials. Gives how much it
 * magnifies. */
static double fit(const Tank *tank, Vec point, int n, double c[TERMS]) {
    double system[TERMS][TERMS + 1] = {{0}}, terms[TERMS] = {0};
    for (const Particle *b = tank->particles; b < tank->particles + tank->fluid_count; b++) {
        const Vec s = plus(point, -1, b->r);
        if (!is_near(tank, s)) continue;
        const double w = tank_kernel(tank, sqrt(dot(s, s)));
        monomials(tank->dim, s, terms);
        for (int k = 0; k < n * n; k++) system[k / n][k % n] += w * terms[k / n] * terms[k % n];
    }
    const double weight = system[0][0];
    system[0][n] = 1;
    return solve_small(n, system, c) && weight * c[0] > 0.99 ? weight * c[0] : INFINITY;
}

static Sample liu(const Tank *tank, Vec point, Vec particle) {
    double c[TERMS] = {0};
    if (fit(tank, point, tank->dim + 1, c) < (tank->has_free_surface ? 4 : 16)) return sample(tank, point, c);
    const Sample mean = shepard(tank, point);
    return mean.weight > 0 ? mean : shepard(tank, particle);
}

/* The velocity that a free-slip wall reflects for viscosity. */
static Vec sliding_velocity(const Tank *tank, Vec point, Vec linear) {
    double c[TERMS] = {0};
    if (tank->treatment == ADAMI || tank->has_free_surface || fit(tank, point, tank->dim + 1, c) >= 4)
        return linear;
    return fit(tank, point, (tank->dim + 1) * (tank->dim + 2) / 2, c) < 16 ? sample(tank, point, c).u
                                                                           : linear;
}

static Vec slip_reflection(const Particle *a, Vec u, Vec velocity) {
    return plus(u, -2 * dot(plus(u, -1, velocity), a->to_mirror) / dot(a->to_mirror, a->to_mirror),
                a->to_mirror);
}

/* Fits velocity + c[0] s + c[1] s^2 in the height s above the surface, and takes it to the particle. */
static Vec along_parabola(const Tank *tank, const Particle *a, Vec velocity) {
    const double depth = sqrt(dot(a->to_mirror, a->to_mirror)) / 2;
    Vec u = velocity;
    for (int axis = 0; axis < tank->dim; axis++) {
        double system[TERMS][TERMS + 1] = {{0}}, c[TERMS] = {0};
        for (const Particle *b = tank->particles; b < tank->particles + tank->fluid_count; b++) {
            const Vec apart = plus(b->r, -1, plus(a->r, 1, a->to_mirror));
            if (!is_near(tank, apart)) continue;
            const double s = depth + dot(apart, a->to_mirror) / (2 * depth),
                         w = tank_kernel(tank, sqrt(dot(apart, apart)));
            const double terms[3] = {s, s * s, b->u.at[axis] - velocity.at[axis]};
            for (int k = 0; k < 6; k++) system[k / 3][k % 3] += w * terms[k / 3] * terms[k % 3];
        }
        solve_small(2, system, c);
        u.at[axis] += depth * (c[1] * depth - c[0]);
    }
    return u;
}

static Vec surface_velocity(const Tank *tank, const Particle *a) {
    const double lid = a->kind == LID ? tank->lid_speed : 0;
    return (Vec){{tank->sway * SWAY_RATE * cos(SWAY_RATE * tank->time) + lid * (1 + tank->time)}};
}

static void fill_wall(const Tank *tank, Particle *a) {
    const double phase = SWAY_RATE * tank->time, lid = a->kind == LID ? tank->lid_speed : 0;
    const Vec velocity = surface_velocity(tank, a);
    const Vec acceleration = {{-tank->sway * SWAY_RATE * SWAY_RATE * sin(phase) + lid}};
    a->velocity = velocity;
    a->acceleration = acceleration;
    a->r = plus(a->rest, sin(phase), (Vec){{tank->sway}});

    Sample fluid =
        tank->treatment == ADAMI ? shepard(tank, a->r) : liu(tank, plus(a->r, 1, a->to_mirror), a->r);
    if (tank->treatment != ADAMI) fluid.lever = times(-(tank->rho0 + fluid.excess_rho), a->to_mirror);
    const double head = dot(plus(tank->g, -1, acceleration), fluid.lever);
    a->p = fluid.p + head;
    a->rho = tank->rho0 + fluid.excess_rho + head / (tank->c0 * tank->c0);

    a->slip_u = slip_reflection(a, fluid.u, velocity);
    if (a->kind == FLOOR)
        a->u = slip_reflection(a, sliding_velocity(tank, plus(a->r, 1, a->to_mirror), fluid.u), velocity);
    else
        a->u = tank->treatment == QUADRATIC ? along_parabola(tank, a, velocity)
                                            : plus(times(2, velocity), -1, fluid.u);
}

void tank_fill_walls(Tank *tank) {
    for (int i = tank->fluid_count; i < tank->count; i++) fill_wall(tank, &tank->particles[i]);
}
