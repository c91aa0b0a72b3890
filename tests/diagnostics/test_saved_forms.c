/* A scheme gives the same result however it was saved, and whatever its names and comments are. */
#include <string.h>

#include "diagnostics/messages.h"

static const char SCHEME[] = "scheme decay\nparam k = 2 [s^-1]\nfield p : scalar [Pa]\n"
                             "dp/dt = -k*p\n    - 1e-3 [m^2/s]*lap(p) # loss\n";

/* LaTeX shows every formula, and no file name or comment. */
static const char *meaning_of(const char *bytes, size_t count) {
    const Outcome outcome = SPHC_OK("emit", "--latex", write_scratch_bytes("decay.sph", bytes, count));
    assert_string_equal(outcome.err, "");
    return outcome.out;
}

static const char *replaced(const char *text, const char *old, const char *new_text) {
    const char *at = strstr(text, old);
    return at ? text_of("%.*s%s%s", (int)(at - text), text, new_text,
                        replaced(at + strlen(old), old, new_text))
              : text;
}

static void editors_and_pasting_change_nothing(void **state) {
    (void)state;
    const char *const changes[][2] = {{"scheme", "\xEF\xBB\xBFscheme"},
                                      {"\n", "\r\n"},
                                      {"\n", "\r"},
                                      {" ", "\t"},
                                      {"loss", "d\xE9"
                                               "bit \xB5"},
                                      {"-", "−"},
                                      {"-", "–"},
                                      {" ", "\u00A0"},
                                      {" ", "\xA0"},
                                      {"*", "×"},
                                      {"*", "·"},
                                      {"fi", "ﬁ"},
                                      {"^2", "²"},
                                      {"loss\n", ""}};
    const char *expected = meaning_of(SCHEME, strlen(SCHEME));
    for (int k = 0; k < COUNT_OF(changes); k++) {
        const char *text = replaced(SCHEME, changes[k][0], changes[k][1]);
        assert_string_not_equal(text, SCHEME);
        assert_string_equal(meaning_of(text, strlen(text)), expected);
    }
}

static void utf16_changes_nothing(void **state) {
    (void)state;
    char wide[2 * sizeof SCHEME] = "\xFF\xFE";
    for (size_t k = 0; SCHEME[k]; k++) wide[2 + 2 * k] = SCHEME[k];
    const char *expected = meaning_of(SCHEME, strlen(SCHEME));
    assert_string_equal(meaning_of(wide, sizeof wide), expected);
    assert_string_equal(meaning_of(wide + 2, sizeof wide - 2), expected);
}

static void names_and_comments_that_mean_something_in_c_work(void **state) {
    (void)state;
    const char *scheme = write_scratch(
        "main.sph", "scheme main # */ int ?\?/\n"
                    "param do = 1 # ends in \\\n"
                    "param y0 = 2\nconst gamma = 3\nparam NULL = 4\nparam errno = 5\nparam __LINE__ = 6\n"
                    "field main : scalar\nfield double : vector\n"
                    "operator while(int) = sum_j(int_j)/sum_j(1)\n"
                    "return = do + y0 # /*\n  + gamma + NULL + errno + __LINE__\n"
                    "dmain/dt = return + while(double).x\ninitial double = (7, 0)\n");
    const char *problem = write_scratch(
        "for.sph", "case for\ndomain (0, 0) to (1, 1) periodic x y\ndx = 1/12\nfluid lattice\n");
    SPHC_OK("run", scheme, problem, "--dt", "0.5", "--steps", "1", "--threads", "1", "--format", "csv",
            "--out", scratch("out"));
    const Table table = read_table(scratch("out/final.csv"));
    assert_near(cell(&table, 0, "main"), 0.5 * (1 + 2 + 3 + 4 + 5 + 6 + 7), 1e-12);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(editors_and_pasting_change_nothing),
        cmocka_unit_test(utf16_changes_nothing),
        cmocka_unit_test(names_and_comments_that_mean_something_in_c_work),
    };
    return cmocka_run_group_tests(tests, NULL, release_messages);
}
