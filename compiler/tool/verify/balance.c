/* The particles form a free cloud, as a periodic box would not keep angular momentum. */
#include "tool/verify/balance.h"

#include <math.h>

#include "tool/verify/fields.h"
#include "tool/verify/signs.h"

enum { CLOUD_CELLS = 14, MOST_MASSES = 4 };

bool is_conserved(double imbalance) {
    return imbalance < 1e-11;
}

/* Two waves a few particles long. No two indices share a wavenumber, so unlike terms are near orthogonal. */
static const char *rough_wave(int dim, int index) {
    (void)dim;
    const double a = 17 + fmod(5.3 * index, 13), b = 11 + fmod(7.9 * index, 19),
                 c = 9 + fmod(3.7 * index, 17);
    return format("sin(%.1f*x + %.1f*y - %.1f*z + %d)/2 + cos(%.1f*x - %.1f*y + %.1f*z + %d)/2", a, b, c,
                  index, c, a, b, 2 * index);
}

static const char *formula_of(const Field *field) {
    Words terms = {0};
    for (int k = 0; k < field->rates.count; k++) PUSH(terms, span_text(field->rates.at[k]->value->span));
    return format("((%s))", words_join(terms, ") + ("));
}

/* The rates of a particle's momentum, for each thing that the scheme may take as its mass. */
static Words momentum_rates(const Outline *outline) {
    const char *acceleration = formula_of(outline->velocity);
    const char *density = visible_usage(outline, "rho") ? "rho" : "1";
    Words rates = WORDS(acceleration, format("%s*V*%s", density, acceleration));
    if (visible_usage(outline, "m")) PUSH(rates, format("m*%s", acceleration));
    const Field *rho = field_named(outline, "rho");
    if (!outline->moves && rho && rho->rates.count)
        PUSH(rates, format("V*(rho*%s + %s*%s)", acceleration, outline->velocity->name, formula_of(rho)));
    return rates;
}

static void add_momentum_monitors(Probe *probe) {
    const Outline *outline = probe->session->outline;
    const Words rates = momentum_rates(outline);
    probe_add(probe,
              "operator verify_net(verify_a) = norm(sum_all(verify_a))/max(sum_all(norm(verify_a)), 1e-300)");
    for (int k = 0; k < rates.count; k++) {
        Words lines = WORDS(format("monitor verify_net_%d_%d = verify_net(%s)", LINEAR, k, rates.at[k]));
        if (outline->dim > 1)
            PUSH(lines,
                 format("monitor verify_net_%d_%d = verify_net(cross(r, %s))", ANGULAR, k, rates.at[k]));
        if (probe_accepts(probe, lines)) words_append(&probe->lines, lines);
    }
}

static double least_imbalance(Readings found, Momentum momentum) {
    double least = NAN;
    for (int k = 0; k < MOST_MASSES; k++)
        least = fmin(least, reading(found, "verify_net_%d_%d", momentum, k));
    return least;
}

/* A body force is meant to change the momentum. */
static Words without_body_force(const Outline *outline) {
    if (!has_param(outline, "g")) return (Words){0};
    static const char *const zeros[] = {"g=0", "g=0,0", "g=0,0,0"};
    return WORDS("--set", zeros[visible_usage(outline, "g")->rank == 0 ? 0 : outline->dim - 1]);
}

SphStatus measure_balance(const Session *session, Balance *balance) {
    Probe probe = probe_begin(session, "balance", BOX_OPEN);
    manufacture_fields(&probe, rough_wave, NULL);
    const Field *velocity = session->outline->velocity;
    if (velocity && velocity->rates.count) add_momentum_monitors(&probe);
    const ComparisonList comparisons = add_sign_monitors(&probe);
    SPH_TRY(probe_build(&probe));

    const int cells = session->outline->dim == 1 ? 4 * CLOUD_CELLS : CLOUD_CELLS;
    Words options = grid(cells, CLOUD_CELLS, PACKED);
    words_append(&options, without_body_force(session->outline));
    Readings viscous, inviscid;
    SPH_TRY(probe_read(&probe, options, &viscous));
    if (has_param(session->outline, "nu")) words_append(&options, setting("nu", 0));
    SPH_TRY(probe_read(&probe, options, &inviscid));

    *balance = (Balance){0};
    for (Momentum k = LINEAR; k < MOMENTA; k++)
        balance->momentum[k] = (Imbalance){least_imbalance(viscous, k), least_imbalance(inviscid, k)};
    find_reversals(comparisons, viscous, balance);
    return SPH_OK;
}
