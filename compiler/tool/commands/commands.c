#include "tool/commands/commands.h"

#include <string.h>

#include "cli/options.h"
#include "tool/base/arguments.h"
#include "tool/base/message.h"
#include "tool/base/text.h"
#include "tool/commands/sweep.h"
#include "tool/compare/compare.h"
#include "tool/export/export.h"
#include "tool/report/report.h"
#include "tool/verify/verify.h"

typedef struct {
    const char *name, *operands, *summary;
    CommandFunction *function;
    const char *details;
    bool takes_run_options;
} Command;

static SphStatus verify(int argc, char **argv) {
    return (SphStatus)command_verify(argc, argv);
}

#define DIM_HELP "  --dim D                     the dimension, if there is no case: 1, 2 (default) or 3\n"
#define PRECISION_HELP "  --precision KIND            of pair arithmetic: double (default) or single\n"
#define WALLS_HELP "  --walls NAME                the wall treatment: marrone, adami, quadratic, or a file\n"
#define FIELDS_HELP "  --fields LIST               definitions that the solver can write\n"

static const Command commands[] = {
    {"run", "SCHEME CASE [options]", "Compile, or take the solver from the cache, and run it.", command_run,
     "", true},
    {"preview", "SCHEME CASE [options]",
     "Draw the particles, walls and probes, and tell what a run will cost.", command_preview,
     "  -o FILE                     a page, or one picture as .png or .svg (default: preview.html)\n"
     "  --json                      print the counts and estimates as JSON\n",
     true},
    {"check", "FILE... [options]",
     "Look for mistakes: in each case with each scheme, and in other files alone.", command_check,
     DIM_HELP WALLS_HELP, false},
    {"explain", "SCHEME [CASE] [options]",
     "Show the neighbour passes: what each sums, reads, stores and costs.", command_explain,
     DIM_HELP PRECISION_HELP WALLS_HELP FIELDS_HELP, false},
    {"emit", "SCHEME [CASE] [options]", "Print the generated C, or the equations in LaTeX.", command_emit,
     "  -o FILE                     write to FILE instead of standard output\n"
     "  --latex                     print the discrete equations instead of C\n"
     "  --reference                 print the plain scalar C that `run --reference` uses\n"
     "  --reference                 print the plain scalar C that `run --reference` uses\n"
     "  --dump STAGE                also print the compiler's graph after a stage, on standard "
     "error\n" DIM_HELP PRECISION_HELP WALLS_HELP FIELDS_HELP,
     false},
    {"build", "SCHEME CASE -o SOLVER [options]", "Make a stand-alone solver that takes the options of `run`.",
     command_build,
     "  -o SOLVER                   the file to make\n"
     "  --mpi                       a solver for mpirun or srun\n"
     "  --shared                    a shared library with the embedding API\n" PRECISION_HELP WALLS_HELP,
     false},
    {"converge", "SCHEME CASE -n N1,N2,... [options]",
     "Run at several resolutions, and fit the order of each error.", command_converge,
     "  -n N1,N2,...                the values of the case's parameter n\n"
     "  --of LIST                   monitors and probes to extrapolate (default with no true solution: all)\n"
     "  --json                      print the runs and the orders as JSON instead of a table\n"
     "  --csv                       print them as CSV\n"
     "  --out DIR                   keep each run in DIR/nN, and the table as convergence.csv and .json\n",
     true},
    {"sweep", "SCHEME CASE --over NAME=V1,V2,... [options]",
     "Run at several values of a parameter, and tabulate the results.", command_sweep,
     "  --over NAME=V1,V2,...       the parameter and its values\n"
     "  --of LIST                   the monitors and probes to show (default: all but lines)\n"
     "  --json                      print the runs as JSON instead of a table\n"
     "  --csv                       print them as CSV\n"
     "  --out DIR                   keep each run in DIR/NAME=V, and the table as sweep.csv and .json\n",
     true},
    {"verify", "SCHEME [options]", "Test a scheme's operators, conservation and order, with no case.", verify,
     "  --expect-order P            fail, with status 3, if the order is below P\n"
     "  --dim D                     1, 2 (default) or 3\n"
     "  --particles KIND            to judge it on: packed (default) or lattice\n"
     "  --set NAME=VALUE            set a parameter; may be repeated\n"
     "  --threads K                 threads (default: one a core)\n"
     "  --json                      print the results as JSON\n",
     false},
    {"compare", "SCHEME CASE | A B [options]",
     "Hold the fast path against plain C, or a run against another run or a file.", command_compare,
     "  --tolerance X               of a difference, over the quantity's largest magnitude (default: 1e-11)\n"
     "  --absolute X                a difference this small always passes (default: 0)\n"
     "  --json                      print the differences as JSON\n"
     "\nWith SCHEME CASE, also the options of `run` that choose the simulation, such as -n and --set:\n"
     "  --steps K                   how far to run (default: 20, without --until)\n"
     "  --fields LIST               definitions to compare beside the fields\n"
     "\nWith A B, each a run's folder or a CSV or HDF5 file:\n"
     "  --time T                    the frames at T (default: all that they share, or the last)\n"
     "  --fields LIST               these fields alone\n"
     "  --match HOW                 the particles: by id, position or row (default: id, or else position)\n"
     "  --columns LIST              what the file calls them, as in u_x=U,rho=Dens or u=/fluid/velocity\n"
     "\nThe exit status is 0 if they agree, and 3 if they differ.\n",
     false},
    {"report", "DIR... [options]",
     "Make one HTML page of equations, pictures and plots; several runs are compared.", command_report,
     "  -o FILE                     the page (default: report.html in the first DIR)\n"
     "  --frames K                  the most pictures of each field in each run (default: 3 or 6)\n"
     "  --animate K                 the most frames in an animation (default: 30, or 0 for several runs)\n"
     "  --from T                    average monitors and probes from this time on\n"
     "  --to T                      and up to this time\n"
     "  --measured NAME=FILE        lay a CSV file over a monitor or probe; may be repeated\n"
     "  --using X,Y                 after it: formulas in its columns and the run's parameters\n"
     "  --where CONDITION           after it: the rows to take\n",
     false},
    {"export", "RUN [options]",
     "Write a run's fields on a grid or a slice, its free surface, or time averages.", command_export,
     "  --grid                      the fields on a regular grid\n"
     "  --slice AXIS=PLACE          the fields on a plane, as in y=0.5; in 2-D, on a line\n"
     "  --surface                   the free surface as a mesh (default: the grid and the surface)\n"
     "  --closed                    the fluid's whole skin instead, with no holes, for rendering\n"
     "  --average                   time averages of the grid or slice, and of monitors and probes\n"
     "  --fields LIST               the values to write (default: all that the frames hold)\n"
     "  --material NAME             only this fluid, so that its interface is a surface\n"
     "  --format LIST               any of vtk, csv, ply, obj and stl (default: vtk,ply)\n"
     "  --from T                    leave out what is earlier\n"
     "  --to T                      leave out what is later\n"
     "  --at T                      only the frame nearest to T\n"
     "  --spacing LENGTH            of the grid and the mesh (default: dx, and 2/3 dx)\n"
     "  --box X0:X1,Y0:Y1,...       the region to write (default: the domain)\n"
     "  --radius LENGTH             within which particles count (default: 2 h, and at least 2.4 dx)\n"
     "  -o DIR                      the folder (default: RUN/export)\n",
     false},
    {"list", "[schemes|cases]", "Show the shipped schemes and cases.", command_list, "", false},
};

static const Command *find_command(const char *name) {
    for (int k = 0; k < COUNT_OF(commands); k++)
        if (strcmp(commands[k].name, name) == 0) return &commands[k];
    return NULL;
}

static const char *usage_of(const char *name) {
    const Command *command = find_command(name);
    return command ? format("sphc %s %s", name, command->operands) : "sphc COMMAND ...";
}

static SphStatus print_help(FILE *out) {
    fputs("sphc compiles SPH schemes, written as equations, into parallel solvers.\n\n"
          "usage: sphc COMMAND ...\n\n",
          out);
    for (int k = 0; k < COUNT_OF(commands); k++)
        fprintf(out, "  %-9s %s\n", commands[k].name, commands[k].summary);
    fputs("\nSCHEME and CASE are paths of .sph files, or names from `sphc list`. Try:\n\n"
          "  sphc run l_ipst_c taylor_green\n\n"
          "`sphc COMMAND --help` lists a command's options, and `sphc --version` prints the version.\n"
          "CC and CFLAGS choose the C compiler; SPHC_CACHE is where solvers are kept.\n"
          "Exit status: 0 done, 1 bad input, 2 bad usage, 3 the simulation failed.\n",
          out);
    return out == stdout ? SPH_OK : SPH_BAD_USAGE;
}

/* Without those to which the command gives its own meaning, and the one that only `run` has. */
static void print_run_options(const char *own) {
    puts(*own ? "\nIt also takes the options of `run`:" : "");
    const char *hidden = *own ? format("%s  --dry-run ", own) : "";
    Text *help = text_begin();
    sph_options_help(help->out);
    const Words lines = words_between(text_end(help).data, '\n');
    for (int k = 0; k < lines.count; k++)
        if (*lines.at[k] && !strstr(hidden, format("  %s ", words_between(lines.at[k], ' ').at[0])))
            printf("  %s\n", lines.at[k]);
}

static SphStatus print_command_help(const Command *command) {
    printf("usage: %s\n\n%s\n", usage_of(command->name), command->summary);
    if (*command->details) printf("\n%s", command->details);
    if (command->takes_run_options) print_run_options(command->details);
    return SPH_OK;
}

static SphStatus print_version(void) {
    puts("sphc " SPHC_VERSION);
    return SPH_OK;
}

static SphStatus refuse_command(const char *typed) {
    Words names = WORDS("help", "--help", "--version");
    for (int k = 0; k < COUNT_OF(commands); k++) PUSH(names, commands[k].name);
    bad_usage("unknown %s '%s'", *typed == '-' ? "option" : "command", typed);
    if (ends_with(typed, ".sph"))
        advise("a command comes first, as in `%s`", usage_of("run"));
    else
        advise_nearest(typed, names, "a command comes first; `sphc --help` lists them");
    return SPH_BAD_USAGE;
}

static bool has_option(int argc, char **argv, Words names) {
    for (int k = 2; k < argc && strcmp(argv[k], "--") != 0; k++)
        if (words_contain(names, argv[k])) return true;
    return false;
}

SphStatus dispatch(int argc, char **argv) {
    if (argc < 2) return print_help(stderr);
    if (words_contain(WORDS("--version", "-V", "version"), argv[1])) return print_version();
    const bool wants_help = words_contain(WORDS("--help", "-h", "help"), argv[1]);
    if (wants_help && argc == 2) return print_help(stdout);
    const char *name = argv[wants_help ? 2 : 1];
    const Command *command = find_command(name);
    if (!command) return refuse_command(name);
    if (wants_help || has_option(argc, argv, WORDS("--help", "-h"))) return print_command_help(command);
    if (has_option(argc, argv, WORDS("--version"))) return print_version();
    set_usage(usage_of(name));
    return command->function(argc - 1, argv + 1);
}
