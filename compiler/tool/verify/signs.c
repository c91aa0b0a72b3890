#include "tool/verify/signs.h"

#include <math.h>
#include <string.h>

/* A term plays a role if the cosine between the two is this near to 1 or -1. */
static const double ALIGNED = 0.98;

typedef struct {
    const char *name, *formula;
} Role;
typedef LIST(Role) RoleList;

static RoleList roles_in_rate(const Outline *outline, const Field *field) {
    const char *f = field->name, *u = outline->velocity ? outline->velocity->name : NULL;
    RoleList roles = {0};
    PUSH(roles, ((Role){"diffusion", format("laplacian(%s)", f)}));
    if (!u || !visible_usage(outline, "p")) return roles;
    if (field == outline->velocity) PUSH(roles, ((Role){"the pressure force", "-gradient(p)"}));
    if (words_contain(WORDS("rho", "p"), f))
        PUSH(roles, ((Role){"compression", format("-divergence(%s)", u)}));
    if (!outline->moves) PUSH(roles, ((Role){"advection", format("-dot(gradient(%s), %s)", f, u)}));
    return roles;
}

static Words comparison_lines(int k, Term term, Role role) {
    return WORDS(
        format("verify_term_%d = exactly(%s)\nverify_role_%d = exactly(%s)", k, term.text, k, role.formula),
        format("monitor verify_strength_%d = sqrt(mean_all(norm(verify_term_%d)^2))", k, k),
        format("monitor verify_cosine_%d = 1 - mean_all(norm(verify_term_%d/verify_rms(verify_term_%d)"
               " - verify_role_%d/verify_rms(verify_role_%d))^2)/2",
               k, k, k, k, k));
}

static void compare_terms(Probe *probe, const Field *field, Role role, ComparisonList *comparisons) {
    const TermList terms = expanded_terms(probe->session->outline, field);
    const int group = comparisons->count;
    for (int k = 0; k < terms.count; k++) {
        const Words lines = comparison_lines(comparisons->count, terms.at[k], role);
        if (!probe_accepts(probe, lines)) continue;
        words_append(&probe->lines, lines);
        PUSH(*comparisons, ((Comparison){{field, terms.at[k].span, role.name}, group}));
    }
}

ComparisonList add_sign_monitors(Probe *probe) {
    const Outline *outline = probe->session->outline;
    ComparisonList comparisons = {0};
    probe_add(probe, "operator verify_rms(verify_a) = sqrt(mean_all(norm(verify_a)^2))");
    for (const Field *field = outline->fields.at; field < outline->fields.at + outline->fields.count;
         field++) {
        const RoleList roles = field->rates.count ? roles_in_rate(outline, field) : (RoleList){0};
        for (int k = 0; k < roles.count; k++) compare_terms(probe, field, roles.at[k], &comparisons);
    }
    return comparisons;
}

/* Signed by whether the term goes with its role; 0 if it is something else. */
static double contribution(Readings found, int k) {
    const double cosine = reading(found, "verify_cosine_%d", k);
    return fabs(cosine) > ALIGNED ? copysign(reading(found, "verify_strength_%d", k), cosine) : 0;
}

/* Terms may offset each other, as in a difference of two Laplacians. Only their sum counts. */
static bool group_is_reversed(ComparisonList comparisons, Readings found, int group) {
    double net = 0, gross = 0;
    for (int k = group; k < comparisons.count && comparisons.at[k].group == group; k++) {
        net += contribution(found, k);
        gross += fabs(contribution(found, k));
    }
    return net < -0.1 * gross;
}

void find_reversals(ComparisonList comparisons, Readings found, Balance *balance) {
    for (int k = 0; k < comparisons.count; k++)
        if (contribution(found, k) < 0 && group_is_reversed(comparisons, found, comparisons.at[k].group))
            PUSH(balance->reversals, comparisons.at[k].term);
}
