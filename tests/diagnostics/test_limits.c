/* The command refuses what is beyond a limit, by name and under caps on memory and processor time. */
#include <stdio.h>
#include <string.h>

#include "diagnostics/messages.h"

static const char HEAD[] = "scheme s\nparam a = 1\nfield p : scalar\nfield u : vector\n";

/* AddressSanitizer reserves terabytes of address space, so it runs with no cap on memory. */
static Outcome emit_under_caps(const char *statements) {
#ifdef __SANITIZE_ADDRESS__
    const char *memory = "--as=unlimited";
#else
    const char *memory = "--as=536870912";
#endif
    const char *path = write_scratch("large.sph", text_of("%s%s\n", HEAD, statements));
    return RUN("prlimit", memory, "--cpu=30", sphc_path(), "emit", path, "-o", scratch("large.c"));
}

static void expect_refusal(const char *statements, const char *limit) {
    const Outcome outcome = emit_under_caps(statements);
    assert_int_equal(outcome.status, 1);
    assert_contains(outcome.err, "large.sph:");
    assert_contains(outcome.err, limit);
    assert_int_equal(count_of(outcome.err, ": error: "), 1);
    assert_true(strlen(outcome.err) < 2000);
}

/* Lines 1 to `count`, with each @ as the line's number and each ? as the one before. */
static const char *series(const char *line, int count) {
    char *text = arena_alloc((size_t)count * (6 * strlen(line) + 1) + 1), *end = text;
    for (int k = 1; k <= count; k++) {
        for (const char *c = line; *c; c++)
            end += *c == '@' || *c == '?' ? sprintf(end, "%d", k - (*c == '?')) : sprintf(end, "%c", *c);
        *end++ = '\n';
    }
    return text;
}

static void nested_brackets(void **state) {
    (void)state;
    expect_refusal(text_of("dp/dt = %s", nested_text("(", "p", ")", 100000)), "limit of 1000");
    expect_refusal(text_of("b = 1 [%s]", nested_text("(", "m", ")", 100000)), "nest");
    expect_success(emit_under_caps(text_of("dp/dt = %s", nested_text("sin(", "p", ")", 1000))));
}

static void exponential_expansion(void **state) {
    (void)state;
    const char *const doublings[] = {"f?(f?(v))", "f?(v + 1) + f?(2*v)"};
    for (int k = 0; k < COUNT_OF(doublings); k++) {
        const char *levels = series(text_of("operator f@(v) = %s", doublings[k]), 60);
        expect_refusal(text_of("operator f0(v) = sin(v)\n%sdp/dt = f60(p)", levels), "limit");
    }
    expect_refusal(text_of("v0 = u\n%sdp/dt = norm(v60)", series("v@ = join(v?, v?)", 60)), "8192");
}

static void shared_parts_are_not_expanded(void **state) {
    (void)state;
    expect_success(emit_under_caps(text_of("v0 = p\n%sdp/dt = v2000", series("v@ = sin(v?)*v? + v?", 2000))));
}

static void long_schemes_compile(void **state) {
    (void)state;
    expect_success(emit_under_caps(text_of("v0 = p\n%sdp/dt = v8000", series("v@ = v? + a", 8000))));
    expect_success(emit_under_caps(text_of("dp/dt = p\n%s", series("+ sin(@*p)", 4000))));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nested_brackets),
        cmocka_unit_test(exponential_expansion),
        cmocka_unit_test(shared_parts_are_not_expanded),
        cmocka_unit_test(long_schemes_compile),
    };
    return cmocka_run_group_tests(tests, NULL, release_messages);
}
