/* A stand-in for the C compiler, which counts its calls and makes a shell script the solver. */
#ifndef SPHC_MOCK_H
#define SPHC_MOCK_H

#include "support/harness.h"

#define TEST(name) static void name(void **state __attribute__((unused)))

#define SMALL_SCHEME "scheme small\nparam a = 1\nfield f : scalar\ndf/dt = -a*f\ntimestep 0.01\n"
#define SMALL_CASE                                                                                           \
    "case line\nparam n = 16\ndomain 0 to 1 periodic x\ndx = 1/n\nfluid lattice\nuntil 0.1\nexact f = "      \
    "exp(-a*t)\n"

/* Sets CC, clears CFLAGS, and points SPHC_CACHE at a new folder. `solver` is the body of the script. */
void use_mock_compiler(const char *solver);
int compiler_calls(void);
/* Of the last call, one a line. */
const char *compiler_arguments(void);

const char *write_script(const char *name, const char *body);
const char *small_scheme(void);
const char *small_case(void);

/* Checks the status and a part of the message. */
#define assert_refused(outcome, expected_status, part)                                                       \
    do {                                                                                                     \
        const Outcome refused = (outcome);                                                                   \
        assert_contains(refused.err, part);                                                                  \
        assert_int_equal(refused.status, expected_status);                                                   \
    } while (0)

#endif
