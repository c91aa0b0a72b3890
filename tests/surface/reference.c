#include "reference.h"

#include <math.h>

static const double DEEP = 16, SLACK = 2.5;

/* What a particle finds from its fit, and its neighbours read. */
typedef struct {
    Fit fit;
    double expansion, strain_rate, crowding;
    double steepness, cover, is_deep, rescaling;
    Point upward;
} Local;

static double ramp(double a) {
    return fmin(fmax(a, 0), 1);
}

static double beyond(double a, double limit) {
    return fmax(a - limit, 0);
}

static Point direction(Point v) {
    return v == 0 ? 0 : v / cabs(v);
}

static Point tangential(Point v, Point normal) {
    return v - inner(v, normal) * normal;
}

/* The viscous stress over the density, on a plane. */
static Point traction(const Water *water, const Fit *fit, Point offset, Point normal) {
    const Point of_x = gradient_at(fit->of[U_X], offset), of_y = gradient_at(fit->of[U_Y], offset);
    return water->nu *
           (inner(of_x, normal) + I * inner(of_y, normal) + creal(normal) * of_x + cimag(normal) * of_y);
}

static void find_surface(Local *local, double immersion) {
    const Point slope = gradient_at(local->fit.of[IMMERSION], 0);
    local->steepness = fmax(cabs(slope), 1e-3);
    local->upward = -slope / local->steepness;
    const double rough = immersion / local->steepness;
    local->cover = SUPPORT;
    if (rough < SUPPORT)
        local->cover = rough + value_at(local->fit.of[IMMERSION], rough * local->upward) / local->steepness;
    local->is_deep = ramp(immersion / (2 * fmax(local->steepness, 1)) - 2);
    const double wanted = fmin(fmax(local->steepness, 1 / SLACK), SLACK);
    local->rescaling = (1 - local->is_deep) * (wanted - local->steepness) * immersion;
}

static Local local_of(const Water *water, int i) {
    const Particle *self = &water->fluid[i];
    double walled = 0;
    for (int j = 0; j < water->wall_count; j++) walled += kernel(cabs(water->walls[j].at - self->at));
    Local local = {.fit = fit_about(water->fluid, water->count, i, walled)};
    const double *x = local.fit.of[U_X], *y = local.fit.of[U_Y];
    local.expansion = x[1] + y[2];
    local.strain_rate = sqrt(x[1] * x[1] + y[2] * y[2] + (x[2] + y[1]) * (x[2] + y[1]) / 2);
    for (int j = 0; j < water->count; j++)
        if (j != i) local.crowding += beyond(0.69, cabs(water->fluid[j].at - self->at));
    find_surface(&local, self->field[IMMERSION]);
    return local;
}

/* --- Boundaries */

typedef struct {
    double wetted, stiffness, leak, gap;
    Point force, inward;
} WallSums;

static double share_at(const Fit *fit, Point offset) {
    return fit->share_terms[0] + fit->share_terms[1] * creal(offset) + fit->share_terms[2] * cimag(offset);
}

static WallSums sum_walls(const Water *water, const Particle *self, const Local *local) {
    const Fit *fit = &local->fit;
    WallSums sums = {.gap = SUPPORT};
    for (const WallParticle *wall = water->walls; wall < water->walls + water->wall_count; wall++) {
        if (cabs(wall->at - self->at) >= SUPPORT) continue;
        const Point offset = wall->at + wall->way_out - self->at, inward = direction(wall->way_out);
        const double depth = cabs(wall->way_out), area = ramp(5 * fmin(depth, 1.2 - depth));
        const double cover = self->field[IMMERSION] / local->steepness - inner(local->upward, offset);
        const double weight = kernel(cabs(offset)) * area * ramp(0.6 + cover);
        const double share = share_at(fit, offset) * weight;
        const Point slide =
            value_at(fit->of[U_X], offset) + I * value_at(fit->of[U_Y], offset) - wall->velocity;
        const Point grip = wall->slips ? traction(water, fit, offset, inward) : -4 * water->nu * slide;
        sums.wetted += weight;
        sums.inward += weight * inward;
        sums.stiffness += share * value_at(fit->of[FIELD_COUNT], offset);
        sums.leak += share * inner(slide, inward);
        sums.force += share * (tangential(grip, inward) - 1.75 * water->c0 * inner(slide, inward) * inward);
        sums.gap =
            fmin(sums.gap, -inner(offset, inward) + 10 * beyond(cabs(tangential(offset, inward)), 0.75));
    }
    return sums;
}

static void add_force(Particle *rate, Point force) {
    rate->field[U_X] += creal(force);
    rate->field[U_Y] += cimag(force);
}

static void add_boundaries(const Water *water, const Local *local, const WallSums *walls, Particle *rate) {
    const Fit *fit = &local->fit;
    const Point offset = local->cover * local->upward;
    const Point normal = -direction(gradient_at(fit->of[IMMERSION], offset));
    const Point pull = traction(water, fit, offset, normal);
    const double pressure = value_at(fit->of[PRESSURE], offset) - water->rho0 * inner(pull, normal);
    const double share =
        share_at(fit, offset) * kernel(fabs(local->cover)) / (kernel(0) * sqrt(M_PI) * SMOOTHING_LENGTH);
    const double stiffness = hypot(share * value_at(fit->of[FIELD_COUNT], offset), walls->stiffness);
    const double softening = 1 / hypot(1, stiffness / 2.8);

    rate->field[PRESSURE] -=
        softening * water->c0 * (1.7 * water->rho0 * water->c0 * walls->leak + 2.5 * share * pressure);
    const Point lift = 1.5 * share * pressure * local->upward / (water->rho0 * (1 + 3 * walls->wetted));
    add_force(rate, softening * (lift + walls->force));
    if (local->cover < SUPPORT)
        add_force(rate, -exp(-local->cover * local->cover / 4) / 2 * tangential(pull, normal));
}

/* --- Sums over the fluid */

static void add_smoothing(const Water *water, const Local *locals, int i, Particle *rate) {
    for (int j = 0; j < water->count; j++) {
        const Point offset = water->fluid[i].at - water->fluid[j].at;
        const Local *other = &locals[j];
        const double slow = other->strain_rate * (1 - other->is_deep + 4 * fabs(other->rescaling));
        for (int f = 0; f < FIELD_COUNT; f++) {
            const double misfit = value_at(other->fit.of[f], offset) - water->fluid[i].field[f];
            rate->field[f] += (f == IMMERSION ? slow : 4 * water->c0) * misfit * kernel(cabs(offset));
        }
    }
}

static Point expansion_gradient(const Water *water, const Local *locals, int i) {
    Point differences = 0, pairs = 0;
    for (int j = 0; j < water->count; j++) {
        const Point offset = water->fluid[j].at - water->fluid[i].at,
                    weighted = offset * kernel(cabs(offset));
        differences += (locals[j].expansion - locals[i].expansion) * weighted;
        pairs += (locals[j].expansion + locals[i].expansion) * weighted;
    }
    const Fit *fit = &locals[i].fit;
    const double xx = fit->spread[0][0], xy = fit->spread[0][1], yy = fit->spread[1][1];
    const double x = creal(differences), y = cimag(differences);
    const Point corrected = (yy * x - xy * y + I * (xx * y - xy * x)) / (xx * yy - xy * xy);
    const double is_edge = ramp(10 * cabs(fit->lopsidedness) - 0.5);
    return (1 - is_edge) * corrected + is_edge * 2 * pairs / (SMOOTHING_LENGTH * SMOOTHING_LENGTH);
}

static double deep_change(const Water *water, int i) {
    const double own = water->fluid[i].field[IMMERSION];
    double least = DEEP, most = own;
    for (int j = 0; j < water->count; j++) {
        const double distance = cabs(water->fluid[j].at - water->fluid[i].at);
        const double other = water->fluid[j].field[IMMERSION];
        if (j == i || distance >= SUPPORT) continue;
        least = fmin(least, other + distance / SLACK);
        if (other < DEEP) most = fmin(most, other + distance * SLACK);
    }
    return beyond(least, own) + most - own;
}

/* --- Shifting */

static Point to_boundary(Point lopsidedness, double gap, Point outward) {
    const double is_outermost = ramp(10 * inner(lopsidedness, outward) - 3);
    return (is_outermost * beyond(gap, 1.1) * ramp(3 - gap) - 3 * beyond(0.05, gap)) * outward;
}

static Point evening_push(const Water *water, const Local *locals, int i, const WallSums *walls) {
    const Local *local = &locals[i];
    const Point side = local->fit.lopsidedness, wallward = -direction(walls->inward);
    Point repacking =
        -beyond(1.25, 2 * local->cover) * local->upward - beyond(1.25, 2 * walls->gap) * wallward;
    double crowding = 0;
    for (int j = 0; j < water->count; j++) {
        const Point away = water->fluid[i].at - water->fluid[j].at;
        repacking += beyond(1.25, cabs(away)) * direction(away);
        crowding += locals[j].crowding * kernel(cabs(away));
    }
    const Point lean = 0.2 * (fmod(0.618034 * i, 1) - 0.5 + I * (fmod(0.754878 * i, 1) - 0.5));
    const double expected = 0.01 + exp(-pow(local->cover / 1.8, 2)) + exp(-pow(walls->gap / 1.8, 2));
    return 5 * direction(side) * beyond(cabs(side), expected) +
           to_boundary(side, local->cover, local->upward) + to_boundary(side, walls->gap, wallward) +
           ramp(50 * crowding) * (repacking + lean);
}

/* --- The step */

static Particle rate_of(const Water *water, const Local *locals, int i) {
    const Particle *self = &water->fluid[i];
    const Local *local = &locals[i];
    const Fit *fit = &local->fit;
    const WallSums walls = sum_walls(water, self, local);
    const Point drift =
        fmin(water->shifting * local->strain_rate, water->c0 / 4) * evening_push(water, locals, i, &walls);

    Particle rate = {.at = self->field[U_X] + I * self->field[U_Y] + drift};
    for (int f = 0; f < FIELD_COUNT; f++) rate.field[f] = inner(gradient_at(fit->of[f], 0), drift);
    rate.field[PRESSURE] -= water->rho0 * water->c0 * water->c0 * local->expansion;
    rate.field[IMMERSION] +=
        4 * local->strain_rate * (local->rescaling + local->is_deep * deep_change(water, i));
    add_force(&rate, water->g - gradient_at(fit->of[PRESSURE], 0) / water->rho0);
    add_force(&rate, water->nu * (laplacian_of(fit->of[U_X]) + I * laplacian_of(fit->of[U_Y])));
    add_force(&rate, 0.25 * water->c0 * expansion_gradient(water, locals, i));
    add_boundaries(water, local, &walls, &rate);
    add_smoothing(water, locals, i, &rate);
    return rate;
}

static void advance(Water *water, const Water *rates_from, double dt) {
    static Local locals[MAX_PARTICLES];
    for (int i = 0; i < water->count; i++) locals[i] = local_of(rates_from, i);
    for (int i = 0; i < water->count; i++) {
        const Particle rate = rate_of(rates_from, locals, i);
        water->fluid[i].at += dt * rate.at;
        for (int f = 0; f < FIELD_COUNT; f++) water->fluid[i].field[f] += dt * rate.field[f];
    }
}

void take_step(Water *water, double dt) {
    Water middle = *water;
    advance(&middle, water, dt / 2);
    advance(water, &middle, dt);
}
