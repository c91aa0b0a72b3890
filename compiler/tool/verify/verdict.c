/* A fault spoils all that is built on it. So blame starts at the terms of the rates, and moves inward for as
 * long as a part shows the same symptom. */
#include "tool/verify/verdict.h"

#include <math.h>

/* Kernel sums on a lattice are off by a few percent at most. */
static const double WRONG_ERROR = 0.1;
/* A term with an order below this has met an error that the spacing does not shrink. */
static const double STALLED_ORDER = 1.5;
/* How far a measured order may fall short of the formal one. */
static const double ORDER_SLACK = 0.25;

typedef bool Symptom(const Verdict *verdict, const Subject *subject);

static Accuracy judged(const Verdict *verdict, const Subject *subject) {
    return subject->on[verdict->session->arrangement];
}

static const char *judged_particles(const Verdict *verdict) {
    return verdict->session->arrangement == LATTICE ? "a lattice" : "disordered particles";
}

bool is_wrong(const Subject *subject) {
    const Accuracy lattice = subject->on[LATTICE];
    return subject->is_measured && !subject->vanishes && lattice.error > WRONG_ERROR && lattice.order < 0.5;
}

static bool shows_wrong_value(const Verdict *verdict, const Subject *subject) {
    (void)verdict;
    return subject->usage && is_wrong(subject);
}

static bool shows_inconsistency(const Verdict *verdict, const Subject *subject) {
    const Accuracy accuracy = judged(verdict, subject);
    if (!subject->usage) return accuracy.order < STALLED_ORDER;
    if (subject->has_degree) return accuracy.degree < 1;
    return is_derivative(subject) && accuracy.order < 1;
}

static bool is_slow(const Verdict *verdict, const Subject *subject) {
    const double wanted = isnan(verdict->expected_order) ? 1 : verdict->expected_order;
    return subject->is_measured && judged(verdict, subject).order < wanted - ORDER_SLACK &&
           judged(verdict, subject).order < verdict->convergence.order + 1;
}

static bool shows_low_order(const Verdict *verdict, const Subject *subject) {
    return is_slow(verdict, subject) && !subject->vanishes && (!subject->usage || is_derivative(subject));
}

/* Such as an artificial viscosity. A term that offsets the particles' drift is no error. */
static bool fades_slowly(const Verdict *verdict, const Subject *subject) {
    for (int k = 0; k < subject->parts.count; k++)
        if (subject->parts.at[k]->moves_particles && subject->parts.at[k]->vanishes) return false;
    return is_slow(verdict, subject) && subject->vanishes;
}

/* --- Messages */

static const char *cure_for_factor(const Subject *subject, int dim) {
    const double factor = subject->factor[1], power = log2(subject->factor[0] / factor);
    if (fabs(factor + 1) < 0.05) return "a sign is wrong; note that f_ij is f_i - f_j, and r_ij is r_i - r_j";
    if (fabs(power + dim) < 0.05) return "it grows as 1/dx^dim: a volume V_j is missing from a sum";
    if (fabs(power - dim) < 0.05)
        return "it shrinks as dx^dim: a sum has a volume too many, or its inverse one too few";
    if (fabs(power) > 0.5)
        return format("it scales as dx^%.0f: check its powers of h, dx and the volume", power);
    return "check its factors, and the meaning that it declares";
}

static void describe(const Verdict *verdict, const Subject *subject, Fault *fault) {
    const Accuracy accuracy = judged(verdict, subject);
    const char *name = subject->name, *where = judged_particles(verdict);
    if (fault->kind == FAULT_WRONG) {
        const char *meaning = span_text(subject->usage->statement->meaning->span);
        const bool is_multiple = fabs(fabs(subject->factor[1] - 1) / subject->on[LATTICE].error - 1) < 0.05;
        fault->message =
            is_multiple ? format("'%s' is wrong: it gives %.3g times %s", name, subject->factor[1], meaning)
                        : format("'%s' is wrong: it is off from %s by %.0f%%", name, meaning,
                                 100 * subject->on[LATTICE].error);
        fault->cure = is_multiple
                          ? cure_for_factor(subject, verdict->session->outline->dim)
                          : "check its signs and the order of its indices, and the meaning that it declares";
    } else if (fault->kind == FAULT_INCONSISTENT) {
        fault->message = format("'%s' does not converge on %s: %s", name, where,
                                subject->has_degree ? "it is not exact for linear fields"
                                                    : format("its order there is %.1f", accuracy.order));
        fault->cure =
            "a sum converges if it takes differences f_j - f_i and a corrected kernel, as grad_c does";
    } else {
        fault->message =
            format("'%s' limits the order: it has order %.1f on %s", name, accuracy.order, where);
        fault->cure = subject->vanishes ? "the term is not in the exact equations, so all of it is error"
                                        : "take an operator of higher order, such as grad_ls or lap_ls";
    }
}

/* --- Blame */

static bool is_blamed(const Verdict *verdict, Span span) {
    for (int k = 0; k < verdict->faults.count; k++) {
        const Span other = verdict->faults.at[k].span;
        if (other.source == span.source && other.start == span.start) return true;
    }
    return false;
}

static void blame(Verdict *verdict, FaultKind kind, const Subject *subject, SubjectList users) {
    if (is_blamed(verdict, subject->span)) return;
    Fault fault = {.kind = kind, .name = subject->name, .span = subject->span, .users = users};
    describe(verdict, subject, &fault);
    PUSH(verdict->faults, fault);
}

static SubjectList extended(SubjectList users, Subject *last) {
    SubjectList longer = {0};
    for (int k = 0; k < users.count; k++) PUSH(longer, users.at[k]);
    PUSH(longer, last);
    return longer;
}

/* Gives whether anything was blamed. A subject that could not be measured is looked through. */
static bool trace(Verdict *verdict, FaultKind kind, Symptom *shows, Subject *subject, SubjectList users) {
    const bool is_looked_through = !subject->is_measured || (kind == FAULT_WRONG && !subject->usage);
    if (!is_looked_through && !shows(verdict, subject)) return false;
    bool lies_deeper = false;
    for (int k = 0; k < subject->parts.count; k++)
        lies_deeper |= trace(verdict, kind, shows, subject->parts.at[k], extended(users, subject));
    if (lies_deeper || is_looked_through || (!subject->usage && kind != FAULT_LOW_ORDER)) return lies_deeper;
    blame(verdict, kind, subject, users);
    return true;
}

static void trace_all(Verdict *verdict, FaultKind kind, Symptom *shows, SubjectList roots) {
    for (int k = 0; k < roots.count; k++) trace(verdict, kind, shows, roots.at[k], (SubjectList){0});
}

/* Outside flows, a negative diffusion may be meant: it is a fault only if the scheme falls short. */
static void blame_signs(Verdict *verdict, bool falls_short) {
    if (!verdict->session->outline->velocity && !falls_short) return;
    for (int k = 0; k < verdict->balance.reversals.count; k++) {
        const Reversal term = verdict->balance.reversals.at[k];
        if (is_blamed(verdict, term.span)) continue;
        const char *text = span_text(term.span);
        const Fault fault = {
            .kind = FAULT_SIGN,
            .name = text,
            .span = term.span,
            .message = format("'%s' has the wrong sign for %s in d%s/dt", text, term.role, term.field->name),
            .cure = "change the sign of this term"};
        PUSH(verdict->faults, fault);
    }
}

static const char *failure_of(const Verdict *verdict) {
    const double order = verdict->convergence.order, expected = verdict->expected_order;
    const bool has_faults = verdict->faults.count > 0;
    if (verdict->convergence.failure) return "the scheme does not finish the manufactured solution";
    if (verdict->convergence.obstacle && expected > 0)
        return "an order is expected, but it cannot be measured";
    if (order < expected) return format("the order is %.2f, below the expected %g", order, expected);
    if (has_faults && verdict->faults.at[0].kind <= FAULT_SIGN) return "the scheme has a mistake";
    if (has_faults && expected > 0)
        return format("the order is %.2f at these sizes, but will fall below %g at finer ones", order,
                      expected);
    return NULL;
}

void judge(Verdict *verdict) {
    const Outline *outline = verdict->session->outline;
    const double wanted = isnan(verdict->expected_order) ? 1 - ORDER_SLACK : verdict->expected_order;
    const bool falls_short = !verdict->convergence.obstacle && !(verdict->convergence.order >= wanted);
    trace_all(verdict, FAULT_WRONG, shows_wrong_value, outline->terms);
    trace_all(verdict, FAULT_WRONG, shows_wrong_value, outline->operators);
    blame_signs(verdict, falls_short);
    if (verdict->faults.count == 0)
        trace_all(verdict, FAULT_INCONSISTENT, shows_inconsistency, outline->terms);
    if (verdict->faults.count == 0 && falls_short)
        trace_all(verdict, FAULT_LOW_ORDER, shows_low_order, outline->terms);
    if (verdict->faults.count == 0 && falls_short)
        trace_all(verdict, FAULT_LOW_ORDER, fades_slowly, outline->terms);
    verdict->failure = failure_of(verdict);
}
