/* The test fields are plane waves and polynomials, which are not periodic. So errors are taken in the middle
 * of a patch of particles, out of reach of its seams. The patch keeps its particle count as the spacing
 * shrinks: fine spacings then cost nothing, even in 3-D, and both spacings see the same disorder. */
#include "tool/verify/accuracy.h"

#include <math.h>

#include "tool/base/files.h"
#include "tool/verify/fields.h"

enum { TOP_RANK = 2, WAVE_DEGREE = -1, POLYNOMIAL_N = 32 };
/* Relative errors below this are round-off. */
static const double EXACT = 1e-10;

/* One way to call a subject. */
typedef struct {
    Subject *subject;
    const char *call;
    bool has_degree;
    double size; /* of its exact value on the wave */
    Accuracy on[ARRANGEMENTS];
    double factor[2];
} Trial;
typedef LIST(Trial) TrialList;

typedef struct {
    Probe probe;
    TrialList trials;
    int cells;
} Patch;

/* Wavenumber 2 pi sqrt(2), as in sin(2 pi (x + y)), along a direction that no lattice favours. */
static const char *phase(int dim, int index) {
    double direction[3] = {0}, length = 0;
    for (int axis = 0; axis < dim; axis++) {
        direction[axis] = axis == index % dim ? 1 : 0.55 * cos(0.7 + 1.9 * index + axis);
        length = hypot(length, direction[axis]);
    }
    const double scale = 2 * M_PI * M_SQRT2 / length;
    return format("%.6f*x + %.6f*y + %.6f*z", scale * direction[0], scale * direction[1],
                  scale * direction[2]);
}

/* At the origin, its odd and even derivatives are equally large. As a velocity it compresses there, which
 * switches an artificial viscosity on. */
static const char *plane_wave(int dim, int index) {
    return format("sin(pi/4 - (%s))", phase(dim, index));
}

static const char *wave_or_polynomial(int dim, int index) {
    return format("verify_shape(%s)", phase(dim, index));
}

static void add_test_fields(Probe *probe) {
    const int dim = probe->session->outline->dim;
    Words branches = {0};
    for (int degree = 0; degree <= TOP_DEGREE; degree++)
        PUSH(branches, format("if verify_degree == %d then (1 + verify_s/8)^%d", degree, degree));
    probe_add(probe, "param verify_degree = %d", WAVE_DEGREE);
    probe_add(probe, "operator verify_shape(verify_s) = %s else sin(verify_s + pi/4)",
              words_join(branches, " else "));
    for (int rank = 0; rank <= TOP_RANK; rank++)
        probe_add(probe, "verify_rank_%d = %s", rank, waves_of_rank(wave_or_polynomial, dim, rank, 0));
    manufacture_fields(probe, plane_wave, NULL);
}

static Patch begin_patch(const Session *session, const char *used_path) {
    static const int middle_cells[] = {32, 24, 8}, nested_sums[] = {6, 5, 3};
    const int middle = middle_cells[session->outline->dim - 1],
              depth = nested_sums[session->outline->dim - 1];
    Patch patch = {.probe = probe_begin(session, "operators", BOX_PERIODIC),
                   .cells = middle + 2 * (int)ceil(depth * (session->reach + 0.5))};
    if (used_path) probe_add(&patch.probe, "use \"%s\"", used_path);
    add_test_fields(&patch.probe);
    probe_add(&patch.probe, "verify_inside = max(abs(x), max(abs(y), abs(z))) < %d*dx/2", middle);
    probe_add(&patch.probe, "operator verify_mean(verify_a) = sum_all(if verify_inside then verify_a else 0)"
                            "/sum_all(if verify_inside then 1 else 0)");
    return patch;
}

/* --- Trials */

static Words trial_lines(int k, const char *call) {
    return WORDS(
        format("verify_value_%d = %s\nverify_exact_%d = exactly(%s)", k, call, k, call),
        format("monitor verify_error_%d = verify_mean(norm(verify_value_%d - verify_exact_%d))", k, k, k),
        format("monitor verify_size_%d = verify_mean(norm(verify_exact_%d))", k, k),
        format("monitor verify_found_%d = verify_mean(norm(verify_value_%d))", k, k),
        format("monitor verify_sum_%d = verify_mean(norm(verify_value_%d + verify_exact_%d))", k, k, k));
}

/* False if a case cannot make this call. */
static bool add_trial(Patch *patch, Subject *subject, const char *call, bool has_degree) {
    const Words lines = trial_lines(patch->trials.count, call);
    if (!probe_accepts(&patch->probe, lines)) return false;
    words_append(&patch->probe.lines, lines);
    PUSH(patch->trials, ((Trial){.subject = subject, .call = call, .has_degree = has_degree}));
    return true;
}

static const char *later_arguments(const Expr *call) {
    const char *text = "";
    for (int k = 1; call && k < call->operands.count; k++)
        text = format("%s, %s", text, span_text(call->operands.at[k]->span));
    return text;
}

/* With a second field among the arguments, a polynomial first one does not make the whole a polynomial. */
static bool has_constant_tail(const Outline *outline, const Expr *call) {
    for (int k = 1; call && k < call->operands.count; k++) {
        const Expr *argument = call->operands.at[k];
        const Usage *usage = argument->kind == EXPR_NAME ? visible_usage(outline, argument->name.text) : NULL;
        const bool is_named_constant =
            usage && (usage->statement->kind == STMT_CONST || usage->statement->kind == STMT_PARAM);
        if (argument->kind != EXPR_NUMBER && !is_named_constant) return false;
    }
    return true;
}

/* The first argument is a test field of each rank that the scheme passes. Failing that, a call is taken
 * whole. */
static void add_operator_trials(Patch *patch, Subject *subject) {
    const Outline *outline = patch->probe.session->outline;
    const Expr *call = find_call(outline, subject);
    const int before = patch->trials.count;
    for (int rank = 0; rank <= TOP_RANK; rank++)
        if (subject->usage->argument_ranks & 1U << rank)
            add_trial(patch, subject,
                      format("%s(verify_rank_%d%s)", subject->name, rank, later_arguments(call)),
                      has_constant_tail(outline, call));
    if (patch->trials.count == before && call) add_trial(patch, subject, span_text(call->span), false);
}

static void add_trials(Patch *patch, Subject *subject) {
    if (subject->usage && subject->usage->statement->kind == STMT_OPERATOR)
        add_operator_trials(patch, subject);
    else
        add_trial(patch, subject, subject->name, false);
}

/* --- Measurements */

static double signed_factor(Readings found, int k) {
    const bool is_opposed = reading(found, "verify_sum_%d", k) < reading(found, "verify_error_%d", k);
    return (is_opposed ? -1 : 1) * reading(found, "verify_found_%d", k) / reading(found, "verify_size_%d", k);
}

static double relative_error(Readings found, int k) {
    const double error = reading(found, "verify_error_%d", k), size = reading(found, "verify_size_%d", k);
    return isnan(error) ? INFINITY : size > 0 ? error / size : error;
}

static double order_between(double coarse, double fine) {
    if (fine < EXACT) return INFINITY;
    return isfinite(coarse) && isfinite(fine) && coarse > 0 ? log2(coarse / fine) : 0;
}

static SphStatus measure_orders(const Patch *patch, Arrangement arrangement) {
    Readings coarse, fine;
    SPH_TRY(probe_read(&patch->probe, grid(patch->cells, COARSE_N, arrangement), &coarse));
    SPH_TRY(probe_read(&patch->probe, grid(patch->cells, FINE_N, arrangement), &fine));
    for (int k = 0; k < patch->trials.count; k++) {
        Trial *trial = &patch->trials.at[k];
        const double error = relative_error(fine, k);
        trial->on[arrangement] =
            (Accuracy){NO_DEGREE, error, order_between(relative_error(coarse, k), error)};
        if (arrangement != LATTICE) continue;
        trial->size = reading(fine, "verify_size_%d", k);
        trial->factor[0] = signed_factor(coarse, k);
        trial->factor[1] = signed_factor(fine, k);
    }
    return SPH_OK;
}

static bool may_reproduce(const Trial *trial, Arrangement arrangement, int degree) {
    return trial->has_degree && trial->size > 0 && trial->on[arrangement].degree == degree - 1;
}

/* Goes on to the next degree while any operator reproduces this one. */
static SphStatus measure_degrees(const Patch *patch, Arrangement arrangement, int degree) {
    Words options = grid(patch->cells, POLYNOMIAL_N, arrangement);
    words_append(&options, setting("verify_degree", degree));
    Readings found;
    SPH_TRY(probe_read(&patch->probe, options, &found));
    bool any = false;
    for (int k = 0; k < patch->trials.count; k++) {
        Trial *trial = &patch->trials.at[k];
        if (!may_reproduce(trial, arrangement, degree)) continue;
        if (!(reading(found, "verify_error_%d", k) < EXACT * trial->size)) continue;
        trial->on[arrangement].degree = degree;
        any = true;
    }
    return any && degree < TOP_DEGREE ? measure_degrees(patch, arrangement, degree + 1) : SPH_OK;
}

static Accuracy worse_of(Accuracy a, Accuracy b) {
    return (Accuracy){a.degree < b.degree ? a.degree : b.degree, fmax(a.error, b.error),
                      fmin(a.order, b.order)};
}

/* A subject is as good as the worst of its trials. */
static void record(const Trial *trial) {
    Subject *subject = trial->subject;
    if (!subject->is_measured || trial->on[LATTICE].error > subject->on[LATTICE].error)
        for (int k = 0; k < 2; k++) subject->factor[k] = trial->factor[k];
    for (int a = 0; a < ARRANGEMENTS; a++)
        subject->on[a] = subject->is_measured ? worse_of(subject->on[a], trial->on[a]) : trial->on[a];
    subject->is_measured = true;
    subject->vanishes = !(trial->size > 0);
    subject->has_degree = trial->has_degree && !subject->vanishes;
}

static SphStatus measure_patch(Patch *patch) {
    if (patch->trials.count == 0) return SPH_OK;
    SPH_TRY(probe_build(&patch->probe));
    for (Arrangement arrangement = LATTICE; arrangement < ARRANGEMENTS; arrangement++) {
        SPH_TRY(measure_orders(patch, arrangement));
        SPH_TRY(measure_degrees(patch, arrangement, 0));
    }
    for (int k = 0; k < patch->trials.count; k++) record(&patch->trials.at[k]);
    return SPH_OK;
}

/* The file that a case must use to see a subject, or "" if it sees it anyway. */
static const char *home_of(const Subject *subject) {
    const char *path = subject->usage->is_visible ? NULL : path_resolved(subject->span.source->path);
    return path ? path : "";
}

static SphStatus measure_those_from(const Session *session, const char *home) {
    const Outline *outline = session->outline;
    Patch patch = begin_patch(session, *home ? home : NULL);
    for (int k = 0; k < outline->operators.count; k++)
        if (words_contain(WORDS(home), home_of(outline->operators.at[k])))
            add_trials(&patch, outline->operators.at[k]);
    for (int k = 0; !*home && k < outline->terms.count; k++) add_trials(&patch, outline->terms.at[k]);
    return measure_patch(&patch);
}

SphStatus measure_accuracy(const Session *session) {
    Words homes = WORDS("");
    for (int k = 0; k < session->outline->operators.count; k++) {
        const char *home = home_of(session->outline->operators.at[k]);
        if (!words_contain(homes, home)) PUSH(homes, home);
    }
    for (int k = 0; k < homes.count; k++) SPH_TRY(measure_those_from(session, homes.at[k]));
    return SPH_OK;
}
