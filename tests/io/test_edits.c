/* Which edits let a run go on, on texts alone. */
#include <glob.h>
#include <stdlib.h>
#include <string.h>

#include "io/edits.h"
#include "io/statements.h"
#include "support/harness.h"
#include "tool/base/inputs.h"

#define TEST(name) static void name(void **state __attribute__((unused)))

static const char scheme[] = "scheme s\nparam nu = 1\nfield u : vector\ndu/dt = nu*lap(u) +\n  0\n"
                             "shift by a every 1\nshift by b every 2\n";
static const char problem[] =
    "case box # a lid\nparam U = 1\nparam T = 2\nparam high = 0.9\nset nu = 0.01 [m s]\n"
    "speed = 2*U\nweight = 3\ndx = 1/16\nmonitor velocity\n"
    "wall lid where y > 1 velocity (speed, 0)\nwall rest from \"a #b.stl\"\nuntil T\n"
    "monitor ke = weight*sum_all(u.x)\nprobe a = u.x at (0.5, high)\nprobe b = U at (0, 0)\n";

typedef struct {
    const char *from, *to;
    bool is_given, is_shipped, is_upgraded;
} Edit;

static SphSolver solver;
static SphEdits edits;

static const char *edited(const char *text, Edit edit) {
    const char *at = strstr(text, edit.from);
    return at ? text_of("%.*s%s%s", (int)(at - text), text, edit.to, at + strlen(edit.from)) : text;
}

static SphOrigin origin_with(Edit edit) {
    SphOrigin origin = {0};
    const SphIngredientKind kind = edit.is_shipped ? SPH_SHIPPED_SOURCE : SPH_OWN_SOURCE;
    sph_origin_add(&origin, kind, "s.sph", edited(scheme, edit));
    sph_origin_add(&origin, kind, "box.sph", edited(problem, edit));
    return origin;
}

/* The message of a refusal, or else the series that start again. */
static const char *verdict(Edit edit) {
    static const SphParameter parameter = {.name = "U"};
    static const SphModel model = {.parameters = &parameter, .parameter_count = 1};
    assert_true(strstr(scheme, edit.from) || strstr(problem, edit.from));
    solver = (SphSolver){.model = &model, .comm = &sph_single_rank, .given = &edit.is_given};
    edits = (SphEdits){0};
    SphOrigin saved = origin_with((Edit){.from = "", .to = ""}), now = origin_with(edit);
    const SphStatus status =
        sph_compare_sources(&solver, &(SphVersions){&saved, &now, .is_upgraded = edit.is_upgraded}, &edits);
    const char *text = status == SPH_OK ? "" : solver.error.message;
    sph_names_drop_repeats(&edits.restarts);
    for (size_t k = 0; k < edits.restarts.count; k++)
        text = text_of("%s[%s]", text, *edits.restarts.at[k] ? edits.restarts.at[k] : "monitors");
    sph_names_free(&edits.restarts);
    sph_origin_free(&saved);
    sph_origin_free(&now);
    solver.given = NULL;
    return text;
}

#define VERDICT(old, new) verdict((Edit){.from = (old), .to = (new)})

TEST(comments_layout_and_the_end_are_harmless) {
    assert_string_equal(VERDICT("# a lid", "\r\n\n# \"another (\n"), "");
    assert_string_equal(VERDICT("y > 1 velocity (speed, 0)", "y>\n\t1 # so\n  velocity\n (speed,\n0)"), "");
    assert_string_equal(VERDICT("lap(u) +\n  0", "lap( u )\n  + 0"), "");
    assert_string_equal(VERDICT("param U = 1\nparam T = 2", "param T = 2\nparam U = 1"), "");
    assert_string_equal(VERDICT("until T", "until 2*T"), "");
    assert_string_equal(VERDICT("param T = 2", "param T = 5\nunread = 1"), "");
    assert_false(edits.moves_probes);
}

TEST(another_problem_is_refused_by_name) {
    assert_contains(VERDICT("speed = 2*U", "speed = 3*U"), "box.sph:6: `speed = 3*U` was `speed = 2*U`");
    assert_contains(VERDICT("param U = 1", "param U = 2"), "--set U=VALUE");
    assert_contains(VERDICT("y > 1", "y > 2"), "box.sph:10: `wall lid where y > 2");
    assert_contains(VERDICT("#b.stl", "#c.stl"), "the case has changed");
    assert_contains(VERDICT("[m s]", "[ms]"), "box.sph:5");
    assert_contains(VERDICT("1/16", "1/8"), "`dx = 1/8`");
    assert_contains(VERDICT("until T", "until T\ndu/dt += 1"), "`du/dt += 1` is new");
    assert_contains(VERDICT("until T", "until level\ndu/dt += 1"), "`du/dt += 1` is new");
    assert_contains(VERDICT("until T", "until if T > 1 then 2 else scale\ndu/dt += 1"),
                    "`du/dt += 1` is new");
    assert_contains(VERDICT("set nu = 0.01 [m s]", ""), "no longer has `set nu");
    assert_contains(VERDICT("  0\n", "  1\n"), "the scheme has changed since the checkpoint: s.sph:4");
    assert_contains(
        VERDICT("shift by a every 1\nshift by b every 2", "shift by b every 2\nshift by a every 1"),
        "has moved");
}

TEST(a_series_that_measures_something_else_starts_again) {
    assert_string_equal(VERDICT("sum_all", "mean_all"), "[monitors]");
    assert_string_equal(VERDICT("weight = 3", "weight = 4"), "[monitors]");
    assert_false(edits.moves_probes);
    assert_string_equal(VERDICT("high = 0.9", "high = 0.5"), "[a]");
    assert_string_equal(VERDICT("probe a = u.x at (0.5, high)\n", ""), "[a]");
    assert_true(edits.moves_probes);
}

TEST(a_value_that_the_command_line_overrules_is_harmless) {
    assert_string_equal(verdict((Edit){"param U = 1", "param U = 2", .is_given = true}), "");
}

TEST(a_shipped_file_may_change_with_sphc_alone) {
    assert_contains(verdict((Edit){"lap(u)", "lap2(u)", .is_shipped = true}), "has changed");
    assert_contains(verdict((Edit){"lap(u)", "lap2(u)", .is_upgraded = true}), "has changed");
    assert_string_equal(verdict((Edit){"lap(u)", "lap2(u)", .is_shipped = true, .is_upgraded = true}), "");
    assert_true(edits.is_revised);
}

static void assert_split_as_parsed(const char *path) {
    const Source *source = load_file(path, ROLE_LIBRARY)->source;
    const File *file = parse(source);
    SphOrigin origin = {0};
    sph_origin_add(&origin, SPH_OWN_SOURCE, path, source->text);
    SphStatements statements = sph_split_statements(&origin);
    assert_string_equal(text_of("%s: %d", path, statements.count),
                        text_of("%s: %d", path, file->statements.count));
    sph_statements_free(&statements);
    sph_origin_free(&origin);
}

/* A new clause of the language may need its word in io/statements.c. */
TEST(statements_end_where_the_parser_ends_them) {
    glob_t found;
    assert_int_equal(glob("{schemes,schemes/lib,examples}/*.sph", GLOB_BRACE, NULL, &found), 0);
    for (size_t k = 0; k < found.gl_pathc; k++) assert_split_as_parsed(found.gl_pathv[k]);
    globfree(&found);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(statements_end_where_the_parser_ends_them),
        cmocka_unit_test(comments_layout_and_the_end_are_harmless),
        cmocka_unit_test(another_problem_is_refused_by_name),
        cmocka_unit_test(a_series_that_measures_something_else_starts_again),
        cmocka_unit_test(a_value_that_the_command_line_overrules_is_harmless),
        cmocka_unit_test(a_shipped_file_may_change_with_sphc_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
