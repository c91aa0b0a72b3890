/* Verification writes cases for the scheme, and runs them as any other:
 *   fields.c    surveys the scheme's start values, and makes test fields about them
 *   accuracy.c  holds each operator, and each term of a rate, against its declared meaning
 *   balance.c   sums forces and torques; signs.c checks the terms' signs
 *   solution.c  runs the whole scheme on a manufactured solution
 * verdict.c then finds what is to blame. */
#include "tool/verify/verify.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "tool/base/arguments.h"
#include "tool/base/inputs.h"
#include "tool/base/message.h"
#include "tool/verify/accuracy.h"
#include "tool/verify/fields.h"
#include "tool/verify/results.h"

typedef struct {
    const char *scheme, *particles;
    int dim;
    double expected_order;
    bool json;
    Words passed; /* to every run */
} Wishes;

static SphStatus read_order(const char *text, double *order) {
    char *end = NULL;
    *order = strtod(text, &end);
    if (end == text || *end || !isfinite(*order) || *order < 0)
        return bad_usage("--expect-order takes a number such as 1.8, not '%s'", text);
    return SPH_OK;
}

/* Of the options of `run`, verification chooses all but these itself. */
static SphStatus check_passed(Words passed) {
    const Words allowed = WORDS("--set", "--threads");
    for (int k = 0; k < passed.count; k++) {
        const char *name = words_between(passed.at[k], '=').at[0];
        if (!words_contain(allowed, name)) {
            bad_usage("`sphc verify` has no option '%s'", name);
            advise_nearest(name,
                           WORDS("--set", "--threads", "--dim", "--expect-order", "--particles", "--json"),
                           "see `sphc verify --help`");
            return SPH_BAD_USAGE;
        }
        k += !strchr(passed.at[k], '=');
    }
    return check_run_options(passed);
}

static SphStatus read_wishes(int argc, char **argv, Wishes *wishes) {
    const char *dim = "2", *order = NULL;
    *wishes = (Wishes){.expected_order = NAN};
    const Option options[] = {{"--dim", &dim, NULL},
                              {"--expect-order", &order, NULL},
                              {"--particles", &wishes->particles, NULL},
                              {"--json", NULL, &wishes->json},
                              {0}};
    Words operands = {0};
    SPH_TRY(read_run_arguments(argc, argv, options, &operands, &wishes->passed));
    SPH_TRY(check_passed(wishes->passed));
    SPH_TRY(expect_operands(argv[0], operands, 1, 1));
    wishes->scheme = operands.at[0];
    if (wishes->particles && !words_contain(WORDS("lattice", "packed"), wishes->particles))
        return bad_usage("--particles takes lattice or packed here, not '%s'", wishes->particles);
    if (order) SPH_TRY(read_order(order, &wishes->expected_order));
    return read_integer("--dim", dim, 1, 3, &wishes->dim);
}

static SphStatus expect_rates(const Outline *outline) {
    for (int k = 0; k < outline->fields.count; k++)
        if (evolves(&outline->fields.at[k])) return SPH_OK;
    bad_input("no field of %s has a rate, so there is no scheme to verify", name_of(outline->request.scheme));
    advise("`sphc converge` measures a bare operator on a test field");
    return SPH_BAD_INPUT;
}

static SphStatus begin_session(const Wishes *wishes, Session *session) {
    Request request = {0};
    SPH_TRY(load_request(wishes->scheme, NULL, &request));
    request.dim = wishes->dim;
    *session = (Session){.outline = outline_of(request), .options = wishes->passed};
    if (!session->outline) return SPH_BAD_INPUT;
    const bool on_lattice = wishes->particles ? strcmp(wishes->particles, "lattice") == 0
                                              : scheme_statement(session->outline, STMT_REMESH) != NULL;
    session->arrangement = on_lattice ? LATTICE : PACKED;
    SPH_TRY(expect_rates(session->outline));
    return check_solution(session);
}

static SphStatus verify(const Wishes *wishes) {
    Session session;
    Verdict verdict = {.session = &session, .expected_order = wishes->expected_order};
    SPH_TRY(begin_session(wishes, &session));
    SPH_TRY(survey(&session));
    SPH_TRY(measure_accuracy(&session));
    SPH_TRY(measure_balance(&session, &verdict.balance));
    SPH_TRY(measure_convergence(&session, &verdict.convergence));
    judge(&verdict);
    (wishes->json ? print_verdict_json : print_tables)(&verdict);
    report_faults(&verdict);
    return verdict.failure ? SPH_FAILED : SPH_OK;
}

int command_verify(int argc, char **argv) {
    Wishes wishes;
    const SphStatus status = read_wishes(argc, argv, &wishes);
    return (int)(status == SPH_OK ? verify(&wishes) : status);
}
