/* Reading, combining and printing units. */
#include <math.h>

#include "check/unit.h"
#include "front/diagnostic.h"
#include "support/harness.h"

static bool is_read(const char *text, Unit *unit, double *factor) {
    diagnostics_mute(true);
    const bool is_good = parse_unit((Name){.text = text}, 3, unit, factor);
    diagnostics_mute(false);
    return is_good;
}

static Unit unit_of(const char *text) {
    Unit unit = ANY_UNIT;
    double factor = 0;
    assert_true(is_read(text, &unit, &factor));
    return unit;
}

static void units_are_read_and_scaled_to_si(void **state) {
    (void)state;
    const struct {
        const char *text, *printed;
        double factor;
    } cases[] = {
        {"kg/m^3", "kg/m^3", 1},
        {"g/cm^3", "kg/m^3", 1e3},
        {"kg m^-1 s^-2", "Pa", 1},
        {"N/mm^2", "Pa", 1e6},
        {"Pa*s", "kg/(m*s)", 1},
        {"kg/(m s)", "kg/(m*s)", 1},
        {"m/s/s", "m/s^2", 1},
        {"1/s", "1/s", 1},
        {"kHz", "1/s", 1e3},
        {"km/min", "m/s", 1e3 / 60},
        {"ms", "s", 1e-3},
        {"m s", "m*s", 1},
        {"mol", "mol", 1},
        {"mbar", "Pa", 100},
        {"deg", "1", M_PI / 180},
        {"m^dim", "m^3", 1},
        {"m^(dim - 1)", "m^2", 1},
        {"m^(1/2)", "m^0.5", 1},
        {"(cm/s)^2", "m^2/s^2", 1e-4},
        {"J/s", "W", 1},
        {"W/(m K)", "kg*m/(s^3*K)", 1},
        {"-", "1", 1},
    };
    for (int k = 0; k < COUNT_OF(cases); k++) {
        Unit unit = ANY_UNIT;
        double factor = 0;
        if (!is_read(cases[k].text, &unit, &factor)) fail_msg("[%s] is refused", cases[k].text);
        assert_string_equal(unit_text(unit), cases[k].printed);
        assert_near(factor / cases[k].factor, 1, 1e-15);
        assert_true(units_agree(unit_of(cases[k].printed), unit));
    }
}

static void doubtful_units_are_refused(void **state) {
    (void)state;
    const char *const texts[] = {"",   "m2", "kg/m s",  "furlong", "m^",   "m^x", "(m",
                                 "m)", "m/", "m^(1/0)", "m^1e9",   "10 m", "m^(1"};
    for (int k = 0; k < COUNT_OF(texts); k++)
        if (is_read(texts[k], &(Unit){0}, &(double){0})) fail_msg("[%s] is accepted", texts[k]);
}

static void units_multiply_and_take_roots(void **state) {
    (void)state;
    assert_true(
        units_agree(unit_power(unit_times(unit_of("Pa"), unit_of("kg/m^3"), -1), 0.5), unit_of("m/s")));
    assert_true(units_agree(unit_power(unit_power(METRE, 1.0 / 7), 7), METRE));
    assert_true(is_dimensionless(unit_times(unit_of("Hz"), SECOND, 1)));
    assert_false(units_agree(unit_of("m^2/s"), unit_of("m^3/s^2")));
}

static void an_unknown_unit_agrees_with_all_and_spreads(void **state) {
    (void)state;
    assert_true(units_agree(ANY_UNIT, METRE) && units_agree(SECOND, ANY_UNIT));
    assert_false(unit_times(METRE, ANY_UNIT, 1).known);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(units_are_read_and_scaled_to_si),
        cmocka_unit_test(doubtful_units_are_refused),
        cmocka_unit_test(units_multiply_and_take_roots),
        cmocka_unit_test(an_unknown_unit_agrees_with_all_and_spreads),
    };
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    arena_release();
    return failures;
}
