/* Decoding of source files, and places in them. */
#include <stdlib.h>
#include <string.h>

#include "front/diagnostic.h"
#include "support/arena.h"
#include "support/harness.h"

#define BYTES(literal) source_from_bytes("a.sph", literal, sizeof(literal) - 1)

static const Source *source_of(const char *text) {
    return source_from_bytes("a.sph", text, strlen(text));
}

static void line_ends_and_marks_vanish(void **state) {
    (void)state;
    assert_string_equal(source_of("\xEF\xBB\xBFp = 1\r\nq = 2\rs = 3\n\r\n")->text,
                        "p = 1\nq = 2\ns = 3\n\n");
    assert_string_equal(source_of("p = 1\n\xEF\xBB\xBFq = 2\u2028s = 3")->text, "p = 1\nq = 2\ns = 3");
    assert_int_equal(source_of("")->length, 0);
}

static const char *widened(const uint32_t *units, int count, int width, bool big_endian) {
    char bytes[256] = {0};
    for (int k = 0; k < count; k++)
        for (int byte = 0; byte < width; byte++)
            bytes[k * width + (big_endian ? width - 1 - byte : byte)] = (char)(units[k] >> 8 * byte);
    return source_from_bytes("a.sph", bytes, (size_t)count * (size_t)width)->text;
}

static void wide_encodings_are_read_with_or_without_a_mark(void **state) {
    (void)state;
    const uint32_t utf16[] = {0xFEFF, 'p', '=', 0x2212, '1', '\r', '\n', '#', 0x3C1, 0xD83C, 0xDF0A, '\n'};
    const uint32_t utf32[] = {0xFEFF, 'p', '=', 0x2212, '1', '\r', '\n', '#', 0x3C1, 0x1F30A, '\n'};
    const char *expected = "p=-1\n#ρ\U0001F30A\n";
    for (int big_endian = 0; big_endian < 2; big_endian++) {
        assert_string_equal(widened(utf16, COUNT_OF(utf16), 2, big_endian), expected);
        assert_string_equal(widened(utf16 + 1, COUNT_OF(utf16) - 1, 2, big_endian), expected);
        assert_string_equal(widened(utf32, COUNT_OF(utf32), 4, big_endian), expected);
    }
}

static void broken_utf16_is_marked(void **state) {
    (void)state;
    assert_string_equal(BYTES("\xFF\xFE#\0\x00\xD8p\0q")->text, "#\uFFFDp\uFFFD");
}

static void legacy_bytes_become_utf8(void **state) {
    (void)state;
    assert_string_equal(source_of("# caf\xE9 \x96 \xC0\x80\np =\xA0\x96 1")->text, "# café – À€\np = - 1");
}

static void pasted_signs_become_ascii(void **state) {
    (void)state;
    assert_string_equal(source_of("p\u00A0=\u2009−2×a·b – c\u200B")->text, "p = -2*a*b - c");
    assert_string_equal(source_of("ﬁeld ﬂuid diﬀ ≤ ≥ ≠")->text, "field fluid diff <= >= !=");
    assert_string_equal(source_of("c² + 10⁻¹² [µm·s⁻¹]")->text, "c^2 + 10^-12 [um*s^-1]");
    assert_string_equal(source_of("c²3")->text, "c^2 3");
}

static void paths_and_comments_keep_their_signs(void **state) {
    (void)state;
    assert_string_equal(source_of("use “a–b #ﬁ.sph” # “−”\n−")->text, "use \"a–b #ﬁ.sph\" # “−”\n-");
}

static void lines_and_columns_count_characters(void **state) {
    (void)state;
    const Source *source = source_of("p\n\nuse \"éρ\"\tq\n");
    const int q = (int)(strchr(source->text, 'q') - source->text);
    assert_int_equal(span_line((Span){source, 0, 1}), 1);
    assert_int_equal(span_line((Span){source, 1, 1}), 1);
    assert_int_equal(span_line((Span){source, q, q + 1}), 3);
    assert_int_equal(span_column((Span){source, q, q + 1}), 10);
    assert_int_equal(span_line((Span){source, source->length, source->length}), 4);
}

static void span_text_is_one_line(void **state) {
    (void)state;
    const Source *source = source_of(" f(a,  # \"first\n\t\"b  #c\") # last");
    assert_string_equal(span_text((Span){source, 0, source->length}), "f(a, \"b  #c\")");
}

static void files_are_read_whole_up_to_the_limit(void **state) {
    (void)state;
    char *bytes = memset(arena_alloc(MAX_SOURCE_BYTES + 1), '#', MAX_SOURCE_BYTES + 1);
    assert_int_equal(source_read(write_scratch_bytes("a.sph", bytes, 65537), (Span){0})->length, 65537);
    const Source *largest = source_read(write_scratch_bytes("a.sph", bytes, MAX_SOURCE_BYTES), (Span){0});
    assert_int_equal(largest->length, MAX_SOURCE_BYTES);
    diagnostics_mute(true);
    assert_null(source_read(write_scratch_bytes("a.sph", bytes, MAX_SOURCE_BYTES + 1), (Span){0}));
    diagnostics_mute(false);
}

static void spelling_forgives_case_and_slips(void **state) {
    (void)state;
    assert_int_equal(spelling_distance("Grad_c", "grad_c"), 0);
    assert_int_equal(spelling_distance("gard_c", "grad_c"), 1);
    assert_int_equal(spelling_distance("rh0", "rho0"), 1);
    assert_int_equal(spelling_distance("quintic_splin", "quintic_spline"), 1);
    assert_int_equal(spelling_distance("p", "u"), -1);
    assert_int_equal(spelling_distance("pressure", "measure_all"), -1);
}

static int release(void **state) {
    (void)state;
    arena_release();
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(line_ends_and_marks_vanish),
        cmocka_unit_test(wide_encodings_are_read_with_or_without_a_mark),
        cmocka_unit_test(broken_utf16_is_marked),
        cmocka_unit_test(legacy_bytes_become_utf8),
        cmocka_unit_test(pasted_signs_become_ascii),
        cmocka_unit_test(paths_and_comments_keep_their_signs),
        cmocka_unit_test(lines_and_columns_count_characters),
        cmocka_unit_test(span_text_is_one_line),
        cmocka_unit_test(files_are_read_whole_up_to_the_limit),
        cmocka_unit_test(spelling_forgives_case_and_slips),
    };
    return cmocka_run_group_tests(tests, NULL, release);
}
