#include "two_fluid.h"

static const double HDX = 1.3, ETA = 3, ALPHA = 0.02;

typedef struct {
    const Particle *i, *j;
    int other;
    Vector r, gradW;
    double dist, W, V; /* V is j's */
    int is_unlike;
} Pair;

typedef struct {
    int count;
    Pair at[MOST_PARTICLES];
} Pairs;

static double length_of(const Mixture *mixture) {
    return HDX * mixture->dx;
}

/* Wendland's C2. */
static double kernel_height(const Mixture *mixture) {
    return (mixture->dim == 2 ? 7 / (4 * M_PI) : 21 / (16 * M_PI)) / pow(length_of(mixture), mixture->dim);
}

static double kernel(const Mixture *mixture, double dist) {
    const double q = dist / length_of(mixture);
    return kernel_height(mixture) * pow(fmax(1 - q / 2, 0), 4) * (1 + 2 * q);
}

static double kernel_variance(const Mixture *mixture) {
    const double width = length_of(mixture) / 4;
    double moment = 0;
    for (int k = 1; k <= 8; k++)
        moment += pow(k * width, mixture->dim + 1) * kernel(mixture, k * width) * width;
    return (mixture->dim == 2 ? M_PI : 4 * M_PI / 3) * moment;
}

/* Particle i itself adds nothing to any sum, and is left out. The list lasts until the next call. */
static const Pairs *pairs_of(const Mixture *mixture, const Particles *all, int i) {
    static Pairs pairs;
    const double h = length_of(mixture);
    pairs.count = 0;
    for (int j = 0; j < all->count; j++) {
        Pair pair = {&all->at[i], &all->at[j], j, .r = moved(all->at[i].r, -1, all->at[j].r)};
        for (int a = 0; a < 3; a++) pair.r.at[a] -= round(pair.r.at[a]);
        pair.dist = norm(pair.r);
        if (j == i || pair.dist >= 2 * h) continue;
        pair.W = kernel(mixture, pair.dist);
        pair.gradW = scaled(pair.r, -5 * kernel_height(mixture) * pow(1 - pair.dist / (2 * h), 3) / (h * h));
        pair.V = pair.j->m / pair.j->rho;
        pair.is_unlike = pair.i->material != pair.j->material;
        pairs.at[pairs.count++] = pair;
    }
    return &pairs;
}

/* By Gauss and Jordan; the matrix is near the identity, so it needs no pivots. */
static Vector solved(int dim, Vector *rows, Vector right) {
    for (int a = 0; a < dim; a++)
        for (int b = 0; b < dim; b++) {
            const double factor = a == b ? 0 : -rows[b].at[a] / rows[a].at[a];
            rows[b] = moved(rows[b], factor, rows[a]);
            right.at[b] += factor * right.at[a];
        }
    for (int a = 0; a < dim; a++) right.at[a] /= rows[a].at[a];
    return right;
}

/* The sum of gradW*V over the unlike neighbours, corrected. */
static Vector across_from(const Mixture *mixture, const Pairs *pairs) {
    Vector sum = {0}, moments[3] = {0};
    for (const Pair *pair = pairs->at; pair < pairs->at + pairs->count; pair++) {
        sum = moved(sum, pair->is_unlike * pair->V, pair->gradW);
        for (int a = 0; a < 3; a++) moments[a] = moved(moments[a], -pair->gradW.at[a] * pair->V, pair->r);
    }
    return solved(mixture->dim, moments, sum);
}

static double curvature(const Mixture *mixture, const Pairs *pairs, const Vector *across, int i) {
    const double length = norm(across[i]);
    const Vector facing = scaled(across[i], length > 0 ? 1 / length : 0);
    double turn = 0, unit_turn = 0;
    for (const Pair *pair = pairs->at; pair < pairs->at + pairs->count; pair++) {
        const Vector along = moved(pair->gradW, -dot(facing, pair->gradW), facing);
        turn += (pair->is_unlike ? -1 : 1) * dot(across[pair->other], along) * pair->V;
        unit_turn -= norm(across[pair->other]) * dot(pair->r, along) * pair->V;
    }
    return unit_turn > 0 ? (mixture->dim - 1) * turn / unit_turn : 0;
}

static double head_across(const Mixture *mixture, const Pairs *pairs) {
    double head = 0, nearness = 0;
    for (const Pair *pair = pairs->at; pair < pairs->at + pairs->count; pair++) {
        const double weight = pair->is_unlike * pow(pair->W, 4);
        head += (pair->i->rho - pair->j->rho) * dot(mixture->g, pair->r) * weight;
        nearness += weight;
    }
    return nearness > 0 ? head / nearness : 0;
}

/* `lead` is how far beyond the present value it aims, as a part of the change. */
static void renew_jumps(const Mixture *mixture, Particles *all, double lead) {
    Vector across[MOST_PARTICLES] = {0};
    for (int i = 0; i < all->count; i++) across[i] = across_from(mixture, pairs_of(mixture, all, i));
    for (int i = 0; i < all->count; i++) {
        const Pairs *pairs = pairs_of(mixture, all, i);
        const double sigma = mixture->fluid[all->at[i].material].sigma;
        const double due = sigma * curvature(mixture, pairs, across, i) + head_across(mixture, pairs);
        all->at[i].jump = due + lead * (due - all->at[i].jump);
    }
}

static double pressure(const Mixture *mixture, const Particle *particle) {
    const Fluid *fluid = &mixture->fluid[particle->material];
    return fluid->c0 * fluid->c0 * (particle->rho - fluid->rho0);
}

static double viscosity(const Mixture *mixture, const Particle *particle) {
    const Fluid *fluid = &mixture->fluid[particle->material];
    return fluid->rho0 * fmax(fluid->nu, ALPHA * length_of(mixture) * fluid->c0 / (2 * mixture->dim + 4));
}

typedef struct {
    Vector moments[3], crowding, push, friction;
    double compression;
} Sums;

static void add_pair(const Mixture *mixture, const Pair *pair, Sums *sums) {
    const Particle *i = pair->i, *j = pair->j;
    const Fluid *own = &mixture->fluid[i->material];
    const Vector u = moved(i->u, -1, j->u), flux = scaled(pair->gradW, pair->V);
    const double share = pair->is_unlike ? i->rho / (i->rho + j->rho) : 0.5;
    const double p = pressure(mixture, i) - pressure(mixture, j), weight = i->rho * dot(mixture->g, pair->r);
    const double closing = fmax(-dot(u, pair->r) / pair->dist, 0);
    const double impact =
        j->rho * closing * fmin(ETA * closing, fmin(own->c0, mixture->fluid[j->material].c0));
    const double unexplained = p - fmin(fmax(p, fmin(weight, 0)), fmax(weight, 0));
    const double mu = 2 / (1 / viscosity(mixture, i) + 1 / viscosity(mixture, j));
    for (int a = 0; a < 3; a++) sums->moments[a] = moved(sums->moments[a], -flux.at[a], pair->r);
    sums->crowding = moved(sums->crowding, pair->is_unlike ? -1.1 : -1, flux);
    sums->push =
        moved(sums->push, 2 * share * (p - pair->is_unlike * (i->jump - j->jump) / 2 - impact), flux);
    sums->friction = moved(sums->friction, 2 * mu * dot(u, pair->r), flux);
    sums->compression += 2 * (1 - share) * dot(u, flux);
    if (!pair->is_unlike)
        sums->compression += unexplained / (i->rho * own->c0) * dot(pair->r, flux) / pair->dist;
}

static double drift_speed(const Mixture *mixture, const Particles *all) {
    const double h = length_of(mixture);
    double speed = 2 * sqrt(norm(mixture->g) * h), sigma = 0, rho0 = 0;
    for (int i = 0; i < all->count; i++) {
        speed = fmax(speed, norm(all->at[i].u));
        sigma = fmax(sigma, mixture->fluid[all->at[i].material].sigma);
        rho0 = fmax(rho0, mixture->fluid[all->at[i].material].rho0);
    }
    return fmax(speed, 0.4 * sqrt(sigma / (rho0 * h)));
}

/* to = from + dt*(the rates of `at`) */
static void advance(const Mixture *mixture, const Particles *from, const Particles *at, double dt,
                    Particles *to) {
    const double h = length_of(mixture), variance = kernel_variance(mixture);
    const double speed = drift_speed(mixture, at);
    *to = *from;
    for (int i = 0; i < at->count; i++) {
        const Pairs *pairs = pairs_of(mixture, at, i);
        const Particle *now = &at->at[i];
        Particle *next = &to->at[i];
        Sums sums = {0};
        for (int k = 0; k < pairs->count; k++) add_pair(mixture, &pairs->at[k], &sums);
        const Vector drift = scaled(sums.crowding, 2 * h * speed);
        const Vector force =
            moved(solved(mixture->dim, sums.moments, sums.push), 1 / variance, sums.friction);
        next->rho += dt * now->rho * (sums.compression - 2 * dot(drift, sums.crowding));
        next->u = moved(next->u, dt, moved(mixture->g, 1 / now->rho, force));
        next->r = moved(next->r, dt, moved(now->u, 1, drift));
    }
}

void run_two_fluid(const Mixture *mixture, Particles *particles, int steps) {
    static Particles start, middle;
    for (int i = 0; i < particles->count; i++)
        particles->at[i].m = particles->at[i].rho * pow(mixture->dx, mixture->dim);
    renew_jumps(mixture, particles, 0);
    for (int step = 1; step <= steps; step++) {
        start = *particles;
        advance(mixture, &start, &start, mixture->dt / 2, &middle);
        advance(mixture, &start, &middle, mixture->dt, particles);
        if (step % 2 == 0) renew_jumps(mixture, particles, 0.5);
    }
}
