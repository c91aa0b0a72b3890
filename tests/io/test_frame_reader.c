/* The reader behind `sphc report` finds the same columns in each format. */
#include "io/frames/frame_reader.h"
#include "support/harness.h"

static const char *const frames[] = {"final.csv", "fluid_000000.vtu", "fluid_000000.h5"};

static const char *in_run(const char *name) {
    return text_of("%s/%s", scratch("run"), name);
}

static int run_channel(void **state) {
    (void)state;
    SPHC_OK("run", "tests/io/stirred.sph", "tests/io/channel.sph", "-n", "48", "--steps", "1", "--threads",
            "1", "--fields", "powers", "--format", "vtk,csv,hdf5", "--out", scratch("run"));
    return 0;
}

static void expect_table(const char *path, const Table *table) {
    SphColumns columns;
    SphError error;
    if (sph_frame_read(path, table->names, table->columns, &columns, &error)) fail_msg("%s", error.message);
    assert_int_equal(columns.rows, table->rows);
    for (int k = 0; k < table->rows * table->columns; k++)
        assert_near(columns.column[k % table->columns][k / table->columns], table->values[k], 0);
    sph_columns_free(&columns);
}

static void each_format_gives_each_column(void **state) {
    (void)state;
    const Table fluid = read_table(in_run("final.csv")), walls = read_table(in_run("walls_000000.csv"));
    for (int k = 0; k < 3; k++) expect_table(in_run(frames[k]), &fluid);
    expect_table(in_run("walls_000000.vtu"), &walls);
    expect_table(in_run("walls_000000.h5"), &walls);
}

static void expect_failure(const char *path, const char *column, const char *reason) {
    SphColumns columns;
    SphError error;
    assert_int_equal(sph_frame_read(path, &column, 1, &columns, &error), SPH_BAD_INPUT);
    assert_contains(error.message, reason);
    sph_columns_free(&columns);
}

static void missing_columns_and_damage_are_errors(void **state) {
    (void)state;
    for (int k = 0; k < 3; k++) {
        expect_failure(in_run(frames[k]), "u", "no column 'u'");
        expect_failure(in_run(frames[k]), "powers_4", "no column 'powers_4'");
        expect_failure(write_scratch(frames[k], ""), "x", "is damaged");
    }
    expect_failure(write_scratch_bytes("cut.vtu", read_file(in_run(frames[1])), 100000), "x", "is damaged");
    expect_failure(in_run("absent.vtu"), "x", "No such file");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_format_gives_each_column),
                                       cmocka_unit_test(missing_columns_and_damage_are_errors)};
    return cmocka_run_group_tests(tests, run_channel, NULL);
}
