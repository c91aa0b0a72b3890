/* How messages are laid out, and which are left out. */
#include <string.h>

#include "diagnostics/messages.h"
#include "front/diagnostic.h"

static FILE *log_file;

static void start_log(void) {
    log_file = fopen(scratch("log"), "w");
    diagnostics_reset(log_file);
}

static const char *end_log(void) {
    diagnostics_reset(NULL);
    fclose(log_file);
    return read_file(scratch("log"));
}

static const char *said(const char *text) {
    return syntax_messages_of(text, strlen(text));
}

static void the_underline_stands_below_the_mistake(void **state) {
    (void)state;
    assert_string_equal(said("\n\tuse \"é\" again"),
                        "a.sph:2:10: error: expected the end of the line, but found 'again'\n"
                        "    2 |     use \"é\" again\n"
                        "      |             ^~~~~\n"
                        "  hint: for example: 'use \"file.sph\"'\n");
}

static void long_lines_are_clipped_around_the_mistake(void **state) {
    (void)state;
    const char *messages = said(text_of("a = %s", nested_text("b + ", "c**2", " + d", 5000)));
    assert_contains(messages, "a.sph:1:20006: error:");
    assert_true(strlen(messages) < 400);
    const char *excerpt = strstr(messages, "| ..."), *underline = strstr(excerpt + 1, "| ");
    assert_int_equal(strstr(excerpt, "**") - excerpt, strchr(underline, '^') - underline);
}

static void control_characters_are_not_passed_on(void **state) {
    (void)state;
    const char *messages = said("a = \033[2J # \a\u202E");
    assert_contains(messages, "U+001B");
    assert_null(strpbrk(messages, "\033\a\xE2"));
}

static void a_flood_of_errors_is_cut_short(void **state) {
    (void)state;
    const char *messages = said(nested_text("a = $\n", "", "", 500));
    assert_int_equal(count_of(messages, "error:"), 20);
    assert_int_equal(count_of(messages, "only the first 20 errors"), 1);
}

static void repeats_and_muted_errors_are_dropped(void **state) {
    (void)state;
    start_log();
    for (int k = 0; k < 2; k++) {
        error_at((Span){0}, "same");
        hint("cure");
    }
    diagnostics_mute(true);
    error_at((Span){0}, "muted");
    assert_int_equal(error_count(), 3);
    diagnostics_mute(false);
    warning_at((Span){0}, "mild");
    assert_int_equal(error_count(), 2);
    assert_string_equal(end_log(), "sphc: error: same\n  hint: cure\nsphc: warning: mild\n");
}

static void what_is_no_source_is_named(void **state) {
    (void)state;
    start_log();
    assert_null(source_read("schemes", (Span){0}));
    assert_null(source_read("missing.sph", (Span){0}));
    assert_null(source_read("/dev/zero", (Span){0}));
    assert_null(source_from_bytes("a.sph", "scheme zero\nb\0 = 1", 18));
    const char *messages = end_log();
    assert_contains(messages, "sphc: error: 'schemes' is a folder");
    assert_contains(messages, "cannot read 'missing.sph': No such file");
    assert_contains(messages, "limit of 16 MB");
    assert_contains(messages, "a.sph:2:2: error: this is not a text file");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_underline_stands_below_the_mistake),
        cmocka_unit_test(long_lines_are_clipped_around_the_mistake),
        cmocka_unit_test(control_characters_are_not_passed_on),
        cmocka_unit_test(a_flood_of_errors_is_cut_short),
        cmocka_unit_test(repeats_and_muted_errors_are_dropped),
        cmocka_unit_test(what_is_no_source_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, release_messages);
}
