#include <math.h>
#include <string.h>

#include "tool/base/inputs.h"
#include "tool/base/message.h"
#include "tool/verify/accuracy.h"
#include "tool/verify/fields.h"
#include "tool/verify/results.h"

static const char *meaning_of(const Subject *subject) {
    return span_text(subject->usage->statement->meaning->span);
}

static const char *shown_order(double order) {
    return isinf(order) ? "exact" : isnan(order) ? "-" : format("%.2f", round(100 * order) / 100 + 0.0);
}

static const char *shown_degree(const Subject *subject, Arrangement arrangement) {
    const int degree = subject->on[arrangement].degree;
    if (!subject->has_degree) return "-";
    return degree == NO_DEGREE ? "none" : format("%d%s", degree, degree == TOP_DEGREE ? "+" : "");
}

static const char *remark_on(const Verdict *verdict, const Subject *subject) {
    static const char *const remarks[] = {[FAULT_WRONG] = "  WRONG",
                                          [FAULT_INCONSISTENT] = "  does not converge",
                                          [FAULT_LOW_ORDER] = "  limits the order"};
    for (int k = 0; k < verdict->faults.count; k++) {
        const Fault *fault = &verdict->faults.at[k];
        if (fault->span.source == subject->span.source && fault->span.start == subject->span.start)
            return remarks[fault->kind];
    }
    return is_wrong(subject) ? "  wrong through a part" : "";
}

static const char *label_of(const Subject *subject) {
    return subject->usage->is_library && !subject->usage->is_visible ? format("%s (library)", subject->name)
                                                                     : subject->name;
}

static int widest(SubjectList subjects, const char *(*text_of)(const Subject *), const char *heading) {
    size_t width = strlen(heading);
    for (int k = 0; k < subjects.count; k++)
        if (strlen(text_of(subjects.at[k])) > width) width = strlen(text_of(subjects.at[k]));
    return (int)width;
}

static void print_operators(const Verdict *verdict) {
    const SubjectList subjects = verdict->session->outline->operators;
    if (subjects.count == 0) return;
    const int names = widest(subjects, label_of, "operator"),
              meanings = widest(subjects, meaning_of, "approximates");
    printf("\n%*s  %-24s %s\n", names + meanings + 4, "", "on a lattice", "on disordered particles");
    printf("  %-*s  %-*s  degree  order    error   degree  order    error\n", names, "operator", meanings,
           "approximates");
    for (int k = 0; k < subjects.count; k++) {
        const Subject *subject = subjects.at[k];
        printf("  %-*s  %-*s", names, label_of(subject), meanings, meaning_of(subject));
        for (Arrangement a = LATTICE; subject->is_measured && a < ARRANGEMENTS; a++)
            printf("%*s %6s %8.1e", a == LATTICE ? 8 : 9, shown_degree(subject, a),
                   shown_order(subject->on[a].order), subject->on[a].error);
        puts(subject->is_measured ? remark_on(verdict, subject) : "  measured through its users alone");
    }
    printf("  Polynomials up to the degree are reproduced. Orders are from n = %d to %d.\n", COARSE_N,
           FINE_N);
}

static void print_momentum(const char *title, Imbalance imbalance) {
    if (isnan(imbalance.with_viscosity)) return;
    if (is_conserved(imbalance.with_viscosity))
        printf("%s: conserved (imbalance %.0e)\n", title, imbalance.with_viscosity);
    else if (is_conserved(imbalance.without_viscosity))
        printf("%s: conserved if nu = 0 (imbalance %.0e; %.0e with viscosity)\n", title,
               imbalance.without_viscosity, imbalance.with_viscosity);
    else
        printf("%s: not conserved (imbalance %.0e)\n", title, imbalance.with_viscosity);
}

static void print_conservation(const Verdict *verdict) {
    putchar('\n');
    const Field *velocity = verdict->session->outline->velocity;
    if (!velocity) puts("Momentum: the scheme has no velocity");
    if (velocity && !velocity->rates.count)
        printf("Momentum: not measured, as %s has no rate\n", velocity->name);
    print_momentum("Linear momentum", verdict->balance.momentum[LINEAR]);
    print_momentum("Angular momentum", verdict->balance.momentum[ANGULAR]);
}

static void print_convergence(const Verdict *verdict) {
    const Convergence *found = &verdict->convergence;
    if (found->obstacle) {
        printf("\nOrder of the scheme: not measured, as %s\n", found->obstacle);
        return;
    }
    printf("\n%s, from %s particles to t = %g:\n  %-10s",
           found->is_vortex ? "The Taylor-Green vortex" : "Manufactured solution",
           arrangement_name(verdict->session->arrangement), found->end_time, "l1 error");
    for (int size = 0; size < SIZES; size++) printf(" %9s", format("n = %d", found->n[size]));
    puts("  order");
    for (int k = 0; k < found->fields.count; k++) {
        const FieldErrors *errors = &found->fields.at[k];
        printf("  %-10s", errors->field->name);
        for (int size = 0; size < SIZES; size++)
            printf(" %9s", size < found->finished    ? format("%.2e", errors->error[size])
                           : size == found->finished ? "failed"
                                                     : "-");
        printf(" %6s\n", shown_order(errors->order));
    }
    printf("\nOrder of the scheme: %s\n", found->failure ? "none" : shown_order(found->order));
}

void print_tables(const Verdict *verdict) {
    const Outline *outline = verdict->session->outline;
    printf("%s in %d-D%s\n", name_of(outline->request.scheme), outline->dim,
           verdict->session->adds_viscosity ? format(", with nu = %g", TEST_VISCOSITY) : "");
    print_operators(verdict);
    print_conservation(verdict);
    print_convergence(verdict);
    for (int k = 0; k < verdict->faults.count; k++) {
        const Fault *fault = &verdict->faults.at[k];
        printf("To blame: %s (%s:%d)\n", fault->name, fault->span.source->path, span_line(fault->span));
    }
    fflush(stdout);
}

/* --- Standard error */

static void report_fault(const Fault *fault, bool is_error) {
    (is_error ? error_at : warning_at)(fault->span, "%s", fault->message);
    for (int k = fault->users.count - 1; k >= 0; k--) {
        const Subject *user = fault->users.at[k];
        note_at(user->span, "%s",
                user->usage ? format("'%s' is built on it", user->name) : "it is used here");
    }
    hint("%s", fault->cure);
}

static void advise_without_blame(const Verdict *verdict) {
    if (verdict->convergence.obstacle)
        advise("`sphc converge` measures it on a case with an `exact` solution");
    else if (verdict->convergence.order > verdict->expected_order - 0.25)
        advise("a measured order is near the formal one, seldom at it: expect a little less, as 1.8 for 2");
    else
        advise("no operator is to blame: look at the integrator, the time step, the shifting and any update");
}

void report_faults(const Verdict *verdict) {
    if (verdict->convergence.failure)
        fprintf(stderr, "At n = %d: %s", verdict->convergence.n[verdict->convergence.finished],
                verdict->convergence.failure);
    for (int k = 0; k < verdict->faults.count; k++) report_fault(&verdict->faults.at[k], verdict->failure);
    if (!verdict->failure) return;
    bad_input("%s", verdict->failure);
    if (verdict->faults.count == 0) advise_without_blame(verdict);
}
