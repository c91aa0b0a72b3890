/* Particle files as people and programs save them: each is read right, or refused at the right place. */
#include <locale.h>
#include <stdlib.h>
#include <string.h>

#include "io/csv/cells.h"
#include "io/csv/lines.h"
#include "io/csv/particle_file.h"
#include "support/harness.h"

enum { MOST_VALUES = 64 };

typedef struct {
    SphError error;
    double values[MOST_VALUES];
    int rows;
    long last_line;
    const char *unused;
} Reading;

static const SphShape scalar = {.size = 1}, vector = {1, {2}, 2}, tensor = {2, {2, 2}, 4};

static const char *given_columns;

static Reading read_path(const char *path, SphColumnRequest *requests, int count) {
    Reading reading = {0};
    SphParticleFile *file = NULL;
    int width = 0;
    for (int k = 0; k < count; k++) width += requests[k].shape.size;
    if (sph_csv_reader.open(&(SphParticleQuery){.path = path, requests, count, given_columns}, &file,
                            &reading.error) != SPH_OK)
        return reading;
    reading.unused = text_of("%s", sph_csv_reader.unused(file));
    for (long line = 1; line > 0; reading.rows += line > 0) {
        assert_true((reading.rows + 1) * width <= MOST_VALUES);
        if (sph_csv_reader.next(file, reading.values + reading.rows * width, &line, &reading.error)) break;
        if (line > 0) reading.last_line = line;
    }
    sph_csv_reader.close(file);
    return reading;
}

static Reading read_flow_bytes(const void *bytes, size_t count) {
    SphColumnRequest requests[] = {{"r", vector, .found = false},
                                   {"p", scalar, .found = false},
                                   {"u", vector, .found = false},
                                   {"id", scalar, .found = false}};
    return read_path(write_scratch_bytes("f.csv", bytes, count), requests, 4);
}

static Reading read_flow(const char *text) {
    return read_flow_bytes(text, strlen(text));
}

static void expect_values(const Reading *reading, const char *source, const double *expected, int rows,
                          int width) {
    if (reading->error.status != SPH_OK) fail_msg("%s\nfor:\n%s", reading->error.message, source);
    if (reading->rows != rows) fail_msg("%d rows from:\n%s", reading->rows, source);
    for (int k = 0; k < rows * width; k++)
        if (reading->values[k] != expected[k])
            fail_msg("value %d is %g from:\n%s", k, reading->values[k], source);
}

static const double two_particles[] = {0.25, 0.5, -1e-3, 1, 2, 0, 0.75, 0.5, 1500, -3, 0.125, 0};
#define HEADER "x,y,p,u_x,u_y\n"
#define FIRST "0.25,0.5,-0.001,1,2\n"
#define SECOND "0.75,0.5,1500,-3,0.125\n"

static void every_form_gives_the_same_particles(void **state) {
    (void)state;
    static const char *const forms[] = {
        HEADER FIRST SECOND,
        HEADER FIRST "0.75,0.5,1500,-3,0.125",
        "\xEF\xBB\xBF" HEADER FIRST SECOND "\x1A",
        "x,y,p,u_x,u_y\r\n0.25,0.5,-0.001,1,2\r\n0.75,0.5,1500,-3,0.125\r\n",
        "x,y,p,u_x,u_y\r0.25,0.5,-0.001,1,2\r0.75,0.5,1500,-3,0.125\r",
        "\"x\",\"y\",\"p\",\"u_x\",\"u_y\"\n\"0.25\",\"0.5\",\"-0.001\",\"1\",\"2\"\n" SECOND,
        "'x','y','p','u_x','u_y'\n" FIRST SECOND,
        "U_Y,P,Y,X,U_X\n2,-0.001,0.5,0.25,1\n0.125,1500,0.5,0.75,-3\n",
        " x , y , p , u_x , u_y \n 0.25 ,\t0.5 ,\xC2\xA0-0.001, 1, 2\xC2\xA0\n" SECOND,
        "note,x,y,p,u_x,u_y,rho\n\"a, "
        "\"\"b\"\"\nc\",0.25,0.5,-0.001,1,2,nan\ncaf\xE9,0.75,0.5,1500,-3,0.125,\n",
        "x,y,p,u_x,u_y,note\n0.25,0.5,-0.001,1,2,5\" pipe\n" SECOND,
        ",x,y,p,u_x,u_y,\n7,0.25,0.5,-0.001,1,2,\n8,0.75,0.5,1500,-3,0.125,,,\n",
        "#,x,y,p,u_x,u_y\n7," FIRST "8," SECOND,
        "\"p\",\"u:0\",\"u:1\",\"u:2\",\"Points:0\",\"Points:1\",\"Points:2\"\n"
        "-0.001,1,2,0,0.25,0.5,0\n1500,-3,0.125,0,0.75,0.5,0\n",
        "Points_0,Points_1,p,u_0,u_1\n" FIRST SECOND,
        "x,y,p,u[0],u[1]\n" FIRST SECOND,
        "x,y,p,u.x,u.y\n" FIRST SECOND,
        "x,y,p,ux,uy\n" FIRST SECOND,
        "x,y,p,u_x,u_y,u_0,u,P,r\n0.25,0.5,-0.001,1,2,9,9,9,9\n0.75,0.5,1500,-3,0.125,9,9,9,9\n",
        "x,y,z,p,u_x,u_y\n0.25,0.5,7,-0.001,1,2\n0.75,0.5,7,1500,-3,0.125\n",
        "x;y;p;u_x;u_y\n0,25;0,5;-0,001;1;2\n0,75;0,5;1,5E+03;-3;0,125\n",
        "x;y;p;u_x;u_y\n0.25;0.5;-0.001;1;2\n0.75;0.5;1500;-3;0.125\n",
        HEADER "\"0,25\",\"0,5\",\"-0,001\",1,2\n\"0,75\",\"0,5\",1500,-3,\"0,125\"\n",
        HEADER FIRST "0.75,0.5,\"1,500.00\",-3,0.125\n",
        "x;y;p;u_x;u_y\n0,25;0,5;-0,001;1;2\n0,75;0,5;1.500,0;-3;0,125\n",
        "x;y;p;u_x;u_y\n0,25;0.5;-0,001;1;2\n0,75;0.5;1500;-3;0,125\n",
        "sep=;\nx;y;p;u_x;u_y\n0,25;0,5;-0,001;1;2\n0,75;0,5;1500;-3;0,125\n",
        "x\ty\tp\tu_x\tu_y\n0,25\t0,5\t-0,001\t1\t2\n0,75\t0,5\t1500\t-3\t0,125\n",
        "x|y|p|u_x|u_y\n0.25|0.5|-0.001|1|2\n0.75|0.5|1500|-3|0.125\n",
        "# x y p u_x u_y\n  0.25   0.5 -0.001\t1 2\n0.75 0.5 1500 -3 0.125  \n",
        "x [m] y [m] p [Pa] u_x [m/s] u_y [m/s]\n0.25 0.5 -0.001 1 2\n0.75 0.5 1500 -3 0.125\n",
        "x (m),y (m),p [N/m\xC2\xB2],u_x [m s^-1],u_y(m/s)\n" FIRST SECOND,
        HEADER "m,m,Pa,m/s,[m/s]\n" FIRST SECOND,
        "Particles in the x y plane\n\"Run 7,,,,\n2024,1,2,3,4\n,,,,\n\n" HEADER FIRST SECOND,
        "# columns x, y, and more\n" HEADER "# x y are in metres\n" FIRST SECOND,
        HEADER "\n,,,,\n" FIRST "  \n# a \"comment\n#0.1,0.2,3,4,5\n" SECOND "\n,,,,\n\n",
        HEADER FIRST "\xEF\xBB\xBF" HEADER SECOND,
        HEADER "2.5D-1,.5,-1.0D-3,+1.,2d0\n7.5E-001,0.5,1.5+003,\xE2\x88\x92"
               "3,0.125\n",
    };
    for (size_t k = 0; k < sizeof forms / sizeof *forms; k++) {
        const Reading reading = read_flow(forms[k]);
        expect_values(&reading, forms[k], two_particles, 2, 6);
    }
}

static void wide_encodings_are_read(void **state) {
    (void)state;
    static const uint16_t text[] = u"\uFEFFx,y,p,u_x,u_y,\U0001F30A\r\n0.25,0.5,\u22120.001,1,2\r\n" SECOND;
    const size_t length = sizeof text / sizeof *text - 1;
    for (int form = 0; form < 6; form++) {
        const size_t width = form < 4 ? 2 : 4, skipped = form == 2 || form == 3;
        unsigned char bytes[4 * sizeof text] = {0};
        for (size_t k = 0; k < 2 * (length - skipped); k++)
            bytes[k / 2 * width + (form % 2 ? width - 1 - k % 2 : k % 2)] =
                (unsigned char)(text[k / 2 + skipped] >> 8 * (k % 2));
        const Reading reading = read_flow_bytes(bytes, (length - skipped) * width);
        expect_values(&reading, text_of("encoding %d", form), two_particles, 2, 6);
        assert_int_equal(reading.last_line, 3);
    }
}

static void expect_refusal(Reading reading, const char *place, const char *reason) {
    if (reading.error.status != SPH_BAD_INPUT) fail_msg("accepted, instead of: %s", reason);
    assert_contains(reading.error.message, text_of("f.csv:%s: error: ", place));
    assert_contains(reading.error.message, reason);
}

static void doubtful_files_are_refused_at_the_place(void **state) {
    (void)state;
    static const char *const faults[][3] = {
        {"", "1:1", "no header row names the columns x, y"},
        {FIRST SECOND, "1:1", "no header row"},
        {"title\nx,p\n1,2\n", "2:1", "only 1 of the columns x, y"},
        {"x,y,u_x\n1,2,3\n", "1:5", "none for u_y"},
        {"x,y,u,b\n1,2,3,4\n", "1:5", "none for u_y"},
        {"x,y,u_1,u_2\n1,2,3,0\n", "1:5", "none for u_x"},
        {"x,y,p,p\n1,2,3,4\n", "1:7", "columns 3 and 4 both give p"},
        {"x [mm],y [mm]\n1,2\n", "1:1", "is in 'mm'"},
        {"x,y,p (10^3 Pa)\n1,2,3\n", "1:5", "SI units"},
        {"x,y,p\nm,m,kPa\n1,2,3\n", "2:5", "is in 'kPa'"},
        {HEADER "0,25,0,5,-0,001,1,2\n", "2:13", "decimal commas need semicolons"},
        {HEADER FIRST "0.75,0.5,15", "3:12", "this row has 3 cells"},
        {"x,y,rho\n1,2,3\n1,3\n", "3:4", "this row has 2 cells"},
        {"x,y,rho\n1,3\n1,2,3\n", "3:1", "line 2 has only 2"},
        {HEADER FIRST "0.75,,1,2,3\n", "3:6", "column 'y' is empty"},
        {HEADER "O.25,0.5,1,2,3\n" SECOND, "2:1", "'O.25' in the column 'x'"},
        {HEADER "nan,nan,nan,nan,nan\n" SECOND, "2:1", "not a finite number"},
        {HEADER FIRST "1,2,1e999,4,5\n", "3:5", "not a finite number"},
        {HEADER FIRST "1,2,0x10,4,5\n", "3:5", "not a finite number"},
        {HEADER FIRST "1,2,50%,4,5\n", "3:5", "not a finite number"},
        {HEADER FIRST "1,2,3-4,4,5\n", "3:5", "not a finite number"},
        {HEADER FIRST "Total,1,2,3,4\n", "3:1", "remove the row"},
        {HEADER FIRST "#N/A,1,2,3,4\n", "3:1", "a comment or a particle"},
        {HEADER FIRST "#REF!,#REF!,2,3,4\n", "3:1", "a comment or a particle"},
        {"label,x,y\n#1,1,2\n", "2:1", "a comment or a particle"},
        {"n,x,y\n\xC3\xA9\xC3\xA9,1,b\n", "2:6", "'b' in the column 'y'"},
        {HEADER FIRST "1,2,\"3,4,5\n" SECOND, "3:5", "quote is not closed"},
        {HEADER FIRST "1,2,\"1,500\",4,5\n", "3:6", "use one decimal mark"},
        {"x;y;p\n0,5;0,5;1.500\n", "2:9", "use one decimal mark"},
        {"x;y;p\n1;2;1.50,25\n", "2:5", "not a finite number"},
        {"x;y;p\n1;2;1.500\n", "2:5", "decimals or thousands"},
        {"x\ty\tp\n1\t2\t1,500\n", "2:5", "decimals or thousands"},
        {"x,y,z\n1,2,0\n1,2,0.5\n", "3:5", "the case is 2-D"},
        {"x,y,u:0,u:1,u:2\n1,2,3,4,5\n", "2:9", "must be 0"},
        {"id,x,y\n1.5,1,2\n", "2:1", "not a whole number"},
        {"id,x,y\n-1,1,2\n", "2:1", "not a whole number"},
        {"id,x,y\n9007199254740993,1,2\n", "2:1", "not a whole number"},
        {"PK\3\4 a workbook", "1:1", "save the sheet as CSV"},
    };
    for (size_t k = 0; k < sizeof faults / sizeof *faults; k++)
        expect_refusal(read_flow(faults[k][0]), faults[k][1], faults[k][2]);
    expect_refusal(read_flow_bytes("x,y\n1,2\0\n", 9), "2:4", "not a text file");
    expect_refusal(read_flow_bytes("\xFF\xFEx\0,", 5), "1:2", "middle of a character");
}

static void names_that_differ_by_case_stay_apart(void **state) {
    (void)state;
    SphColumnRequest requests[] = {{"r", vector, .found = false},
                                   {"rho", scalar, .found = false},
                                   {"Rho", scalar, .found = false},
                                   {"X", scalar, .found = false}};
    Reading reading = read_path(write_scratch("f.csv", "X,Rho,rho,y,x\n5,4,3,2,1\n"), requests, 4);
    expect_values(&reading, "both", (double[]){1, 2, 3, 4, 5}, 1, 5);
    reading = read_path(write_scratch("f.csv", "x,y,Rho\n1,2,4\n"), requests, 4);
    expect_values(&reading, "one", (double[]){1, 2, 0, 4, 0}, 1, 5);
    assert_true(!requests[1].found && requests[2].found && !requests[3].found);
    expect_refusal(read_path(write_scratch("f.csv", "x,y,RHO\n1,2,4\n"), requests, 4), "1:5",
                   "'rho' or to 'Rho'");
}

static void tensors_are_read_by_letters_or_numbers(void **state) {
    (void)state;
    SphColumnRequest requests[] = {{"r", vector, .found = false}, {"G", tensor, .found = false}};
    static const char *const forms[] = {"x,y,G_yx,G_xy,G_xx,G_yy\n1,2,5,4,3,6\n",
                                        "x,y,G:0,G:1,G:2,G:3\n1,2,3,4,5,6\n",
                                        "x,y,G:0,G:1,G:2,G:3,G:4,G:5,G:6,G:7,G:8\n1,2,3,4,0,5,6,0,0,0,0\n"};
    for (size_t k = 0; k < sizeof forms / sizeof *forms; k++) {
        const Reading reading = read_path(write_scratch("f.csv", forms[k]), requests, 2);
        expect_values(&reading, forms[k], (double[]){1, 2, 3, 4, 5, 6}, 1, 6);
    }
    const char *symmetric = write_scratch("f.csv", "x,y,G:0,G:1,G:2,G:3,G:4,G:5\n1,2,3,6,0,4,0,0\n");
    expect_refusal(read_path(symmetric, requests, 2), "1:5", "each component");
}

static void one_dimension_needs_no_separator(void **state) {
    (void)state;
    SphColumnRequest requests[] = {{"r", {1, {1}, 1}, .found = false}, {"u", {1, {1}, 1}, .found = false}};
    static const char *const forms[] = {"x\n0.5\n1.125\n", "x\n0,5\n1,125\n", "u,x\n0,0.5\n0,1.125\n",
                                        "x u_x\n.5 0\n1.125 0\n"};
    for (size_t k = 0; k < sizeof forms / sizeof *forms; k++) {
        const Reading reading = read_path(write_scratch("f.csv", forms[k]), requests, 2);
        expect_values(&reading, forms[k], (double[]){0.5, 0, 1.125, 0}, 2, 2);
    }
}

static void unused_columns_and_empty_files_are_told(void **state) {
    (void)state;
    assert_string_equal(read_flow("x,ax,y,ay,\n1,2,3,4\n").unused, "ax, ay");
    const Reading empty = read_flow(HEADER);
    expect_values(&empty, "a header alone", two_particles, 0, 6);
    SphColumnRequest position = {"r", vector, .found = false};
    assert_contains(read_path(scratch("absent.csv"), &position, 1).error.message, "No such file");
    assert_contains(read_path(scratch(""), &position, 1).error.message, "Is a directory");
}

static Reading read_repeated(const char *start, char filler, size_t count) {
    char *text = calloc(strlen(start) + count + 1, 1);
    assert_non_null(text);
    memset(stpcpy(text, start), filler, count);
    const Reading reading = read_flow(text);
    free(text);
    return reading;
}

static void limits_are_named(void **state) {
    (void)state;
    expect_refusal(read_repeated("x,y\n1,", '1', SPH_LONGEST_LINE), "2:1", "limit of 1048576 bytes");
    expect_refusal(read_repeated("x,y", ',', SPH_MOST_CELLS), "1:1", "limit of 20000 columns");
    expect_refusal(read_repeated("x,y\n1,2\n1,2", ',', SPH_MOST_CELLS), "3:20003", "limit of 20000 cells");
    expect_refusal(read_repeated("x,y\n1,2\n1,\"", '\n', 1000), "3:3", "within 100 lines");
    expect_refusal(read_repeated("title", '\n', 20000), "1:1", "after 10000 lines");
}

/* A program that embeds a solver may have set a locale with decimal commas. */
static void the_locale_makes_no_difference(void **state) {
    (void)state;
    const char *source = write_scratch(
        "comma", "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \"\"\ngrouping -1\nEND LC_NUMERIC\n");
    RUN("localedef", "--force", "--quiet", "-i", source, "-f",
        write_scratch("map", "<code_set_name> ASCII\nCHARMAP\n<U002C> \\x2c\nEND CHARMAP\n"),
        scratch("xx_XX"));
    setenv("LOCPATH", scratch(""), 1);
    assert_non_null(setlocale(LC_NUMERIC, "xx_XX"));
    assert_true(strtod("0,5", NULL) == 0.5);
    const Reading reading = read_flow(HEADER FIRST SECOND);
    setlocale(LC_NUMERIC, "C");
    expect_values(&reading, "a comma locale", two_particles, 2, 6);
}

static void other_codes_names_are_understood(void **state) {
    (void)state;
    static const char *const forms[] = {
        "x,y,p,u,v\n" FIRST SECOND,
        "X,Y,Pressure,U,V\n" FIRST SECOND,
        "x,y,press,vx,vy\n" FIRST SECOND,
        "Points:0,Points:1,pressure,velocity:0,velocity:1\n" FIRST SECOND,
        "x,y,p,u,v,w,V\n0.25,0.5,-0.001,1,2,0,7\n0.75,0.5,1500,-3,0.125,0,7\n",
        "x,y,p,u_x,u_y,pressure,V\n0.25,0.5,-0.001,1,2,9,7\n0.75,0.5,1500,-3,0.125,9,7\n",
        ("Np;Nfluid\n2;2\n\nPos.x [m];Pos.y [m];Press [Pa];Vel.x [m/s];Vel.y "
         "[m/s];Mk;\n0.25;0.5;-0.001;1;2;1;\n0.75;0.5;1500;-3;0.125;1;\n"),
    };
    for (size_t k = 0; k < sizeof forms / sizeof *forms; k++) {
        const Reading reading = read_flow(forms[k]);
        expect_values(&reading, forms[k], two_particles, 2, 6);
    }
    assert_string_equal(read_flow("x,y,V\n1,2,3\n").unused, "V");
    assert_contains(read_flow("x,y,u,v,w\n1,2,3,4,5\n").error.message, "the case is 2-D, so it must be 0");
}

static Reading read_as(const char *columns, const char *text) {
    given_columns = columns;
    const Reading reading = read_flow(text);
    given_columns = NULL;
    return reading;
}

static void the_user_may_name_the_columns(void **state) {
    (void)state;
    static const char *const forms[][2] = {
        {"x=a, y=b, p=Druck, u_x=c, u_y=d", "a,b,Druck [Pa],c,d\n" FIRST SECOND},
        {"a=x,B=y,c=u_x", "a,b,p,c,u_y\n" FIRST SECOND},
        {"x=y,y=x", "y,x,p,u,v\n" FIRST SECOND},
        {"y=Pos.z,u_y=Vel.z",
         "Pos.x;Pos.y;Pos.z;p;Vel.x;Vel.y;Vel.z\n0.25;0;0.5;-0.001;1;0;2\n0.75;0;0.5;1500;-3;0;0.125\n"},
        {"x,y,p,u,v", FIRST SECOND},
        {"x,y,p,u_x,u_y", "a title\nA,B,C,D,E\n" FIRST SECOND},
        {"-,x,y,p,u,v", "7 0,25 0,5 -0,001 1 2 8\n7 0,75 0,5 1500 -3 0,125 8\n"},
    };
    for (size_t k = 0; k < sizeof forms / sizeof *forms; k++) {
        const Reading reading = read_as(forms[k][0], forms[k][1]);
        expect_values(&reading, forms[k][1], two_particles, 2, 6);
    }
    assert_contains(read_as("u_x=c", "x,y,a\n1,2,3\n").error.message,
                    "--columns has 'c', but this header has no");
    assert_contains(read_as("q=a", "x,y,a\n1,2,3\n").error.message,
                    "1:5: error: --columns calls this column 'q'");
    assert_contains(read_as("u_x=a", "x,y,a\n1,2,3\n").error.message, "none for u_y");
    assert_contains(read_as("x,y", "#N/A,2\n1,2\n").error.message, "1:1: error:");
    assert_contains(read_as("x=a,y", "a,y\n1,2\n").error.message, "--columns takes");
    assert_contains(read_as("x,y,p", "1,2\n").error.message, "this row has 2 cells, but --columns names 3");
    assert_contains(read_as("x,y,p", "1,2,3\n1,oops,3\n").error.message,
                    "2:3: error: 'oops' in the column 'y'");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_gives_the_same_particles),
        cmocka_unit_test(wide_encodings_are_read),
        cmocka_unit_test(doubtful_files_are_refused_at_the_place),
        cmocka_unit_test(names_that_differ_by_case_stay_apart),
        cmocka_unit_test(tensors_are_read_by_letters_or_numbers),
        cmocka_unit_test(one_dimension_needs_no_separator),
        cmocka_unit_test(unused_columns_and_empty_files_are_told),
        cmocka_unit_test(other_codes_names_are_understood),
        cmocka_unit_test(the_user_may_name_the_columns),
        cmocka_unit_test(limits_are_named),
        cmocka_unit_test(the_locale_makes_no_difference),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
