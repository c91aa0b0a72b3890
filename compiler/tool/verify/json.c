#include <math.h>

#include "tool/base/inputs.h"
#include "tool/verify/results.h"

enum { FORMAT_VERSION = 1 };

static json_t *number_or_null(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

/* A path need not be UTF-8. */
static json_t *path_of(Span span) {
    json_t *path = json_string(span.source->path);
    return path ? path : json_null();
}

static json_t *accuracy_json(const Subject *subject, Arrangement arrangement) {
    if (!subject->is_measured) return json_null();
    const Accuracy accuracy = subject->on[arrangement];
    return json_pack("{so so so}", "degree",
                     subject->has_degree ? json_integer(accuracy.degree) : json_null(), "order",
                     number_or_null(accuracy.order), "error", number_or_null(accuracy.error));
}

static json_t *operators_json(SubjectList subjects) {
    json_t *list = json_array();
    for (int k = 0; k < subjects.count; k++) {
        const Subject *subject = subjects.at[k];
        json_array_append_new(
            list, json_pack("{ss so si ss so so}", "name", subject->name, "file", path_of(subject->span),
                            "line", span_line(subject->span), "approximates",
                            span_text(subject->usage->statement->meaning->span), "lattice",
                            accuracy_json(subject, LATTICE), "disordered", accuracy_json(subject, PACKED)));
    }
    return list;
}

static json_t *momentum_json(Imbalance imbalance) {
    if (isnan(imbalance.with_viscosity)) return json_null();
    return json_pack("{sb sb so}", "conserved", is_conserved(imbalance.with_viscosity),
                     "conserved_without_viscosity", is_conserved(imbalance.without_viscosity), "imbalance",
                     number_or_null(imbalance.with_viscosity));
}

static json_t *convergence_json(const Verdict *verdict) {
    const Convergence *found = &verdict->convergence;
    if (found->obstacle) return json_null();
    json_t *sizes = json_array(), *fields = json_object();
    for (int size = 0; size < found->finished; size++)
        json_array_append_new(sizes, json_integer(found->n[size]));
    for (int k = 0; k < found->fields.count; k++) {
        const FieldErrors *errors = &found->fields.at[k];
        json_t *l1 = json_array();
        for (int size = 0; size < found->finished; size++)
            json_array_append_new(l1, number_or_null(errors->error[size]));
        json_object_set_new(fields, errors->field->name,
                            json_pack("{so so}", "l1", l1, "order", number_or_null(errors->order)));
    }
    return json_pack("{ss so so so}", "particles", arrangement_name(verdict->session->arrangement), "time",
                     number_or_null(found->end_time), "n", sizes, "fields", fields);
}

static json_t *faults_json(const Verdict *verdict) {
    static const char *const kinds[] = {"wrong", "sign", "inconsistent", "low_order"};
    json_t *list = json_array();
    for (int k = 0; k < verdict->faults.count; k++) {
        const Fault *fault = &verdict->faults.at[k];
        json_array_append_new(list, json_pack("{ss ss so si ss}", "kind", kinds[fault->kind], "name",
                                              fault->name, "file", path_of(fault->span), "line",
                                              span_line(fault->span), "message", fault->message));
    }
    return list;
}

void print_verdict_json(const Verdict *verdict) {
    const Outline *outline = verdict->session->outline;
    json_t *all = json_pack("{si ss si so so so so so so sb}", "version", FORMAT_VERSION, "scheme",
                            name_of(outline->request.scheme), "dim", outline->dim, "operators",
                            operators_json(outline->operators), "linear_momentum",
                            momentum_json(verdict->balance.momentum[LINEAR]), "angular_momentum",
                            momentum_json(verdict->balance.momentum[ANGULAR]), "manufactured",
                            convergence_json(verdict), "order", number_or_null(verdict->convergence.order),
                            "faults", faults_json(verdict), "passed", !verdict->failure);
    json_dumpf(all, stdout, JSON_INDENT(2) | JSON_REAL_PRECISION(6));
    putchar('\n');
    fflush(stdout);
    json_decref(all);
}
