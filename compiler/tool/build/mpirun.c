/* Launchers share hardly an option, so each is asked what it is. */
#include "tool/build/mpirun.h"

#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tool/base/message.h"
#include "tool/base/process.h"
#include "tool/base/resources.h"
#include "tool/build/toolchain.h"

enum { MOST_LOCAL_RANKS = 1024 };

typedef enum { OPEN_MPI_4, OPEN_MPI_5, HYDRA, UNKNOWN_LAUNCHER } Launcher;

static bool has_mpi_runtime(void) {
    return is_file(path_join(resources()->archives, "libsphc-mpi.a"));
}

/* Debian gives each MPI's launcher a name of its own, as `mpirun` may be another's. */
static const char *debian_suffix(void) {
    const char *libraries = words_join(mpi_libraries(), " ");
    if (strstr(libraries, "openmpi") || strstr(libraries, "trilinos_zoltan")) return ".openmpi";
    return strstr(libraries, "mpich") ? ".mpich" : "";
}

static const char *find_mpirun(void) {
    const char *path = find_program("mpirun");
    if (!path) return find_program("mpiexec");
    const char *own = find_program(format("%s%s", path, debian_suffix()));
    return own ? own : path;
}

bool has_mpi(void) {
    return has_mpi_runtime() && find_mpirun();
}

static SphStatus refuse_without_mpi(void) {
    if (has_mpi_runtime()) {
        bad_input("--ranks needs `mpirun`, which is not on the PATH");
        advise("install or load the MPI that sphc was built with (on Debian: openmpi-bin or mpich), or use "
               "--threads");
    } else {
        bad_input("--ranks needs MPI, and this sphc was built without it");
        advise(
            "use --threads, or install Open MPI (on Debian: libopenmpi-dev) or MPICH and build sphc again");
    }
    return SPH_BAD_INPUT;
}

/* Under other names than `mpirun`, Open MPI's reports the version of its run-time layer. */
static Launcher identify(const char *mpirun) {
    const Finished asked = process_run(WORDS(mpirun, "--version"), NULL, CAPTURE_OUTPUT | CAPTURE_ERRORS);
    const char *said = format("%s%s", asked.output, asked.errors), *open_mpi = strstr(said, "(Open MPI) ");
    if (open_mpi) return strtol(strchr(open_mpi, ')') + 1, NULL, 10) < 5 ? OPEN_MPI_4 : OPEN_MPI_5;
    if (strstr(said, "(OpenRTE)")) return OPEN_MPI_4;
    if (strcasestr(said, "prrte")) return OPEN_MPI_5;
    return strstr(said, "HYDRA") ? HYDRA : UNKNOWN_LAUNCHER;
}

static void add_setting(Words *command, const char *name, const char *value) {
    if (!getenv(format("OMPI_MCA_%s", name))) words_append(command, WORDS("--mca", name, value));
}

/* Shared memory alone; no ssh, and no tracing of other processes, which containers forbid. */
static void add_open_mpi_options(Words *command, Launcher launcher) {
    words_append(command, WORDS("--oversubscribe", "--bind-to", "none", "--stdin", "none"));
    if (geteuid() == 0) PUSH(*command, "--allow-run-as-root");
    add_setting(command, "pml", "ob1");
    if (launcher == OPEN_MPI_5) {
        add_setting(command, "btl", "self,sm");
        add_setting(command, "smsc", "^cma");
        return;
    }
    PUSH(*command, "--quiet");
    add_setting(command, "plm", "isolated");
    add_setting(command, "btl", "self,vader");
    add_setting(command, "btl_vader_single_copy_mechanism", "none");
    add_setting(command, "oob_tcp_if_include", "lo");
}

/* Ranks on this machine inherit the environment, whichever launcher starts them. */
SphStatus mpirun_command(int ranks, Words *command) {
    if (!has_mpi()) return refuse_without_mpi();
    if (ranks > MOST_LOCAL_RANKS)
        return bad_usage("--ranks starts at most %d ranks, all on this machine; for a cluster, use "
                         "`sphc build --mpi`",
                         MOST_LOCAL_RANKS);
    *command = WORDS(find_mpirun());
    const Launcher launcher = identify(command->at[0]);
    if (launcher == HYDRA)
        words_append(command, WORDS("-launcher", "fork", "-hosts", "localhost", "-bind-to", "none"));
    if (launcher == OPEN_MPI_4 || launcher == OPEN_MPI_5) add_open_mpi_options(command, launcher);
    if (launcher != UNKNOWN_LAUNCHER) setenv("SPHC_UNBOUND", "1", 1); /* see runtime/mpi/places.c */
    if (isatty(STDERR_FILENO)) setenv("SPHC_PROGRESS", "1", 1);       /* ranks see a pipe */
    words_append(command, WORDS("-n", format("%d", ranks)));
    return SPH_OK;
}

static int usable_cores(void) {
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores)
                                                           : (int)sysconf(_SC_NPROCESSORS_ONLN);
}

Words threads_for_ranks(int ranks) {
    if (getenv("OMP_NUM_THREADS")) return (Words){0};
    const int share = usable_cores() / ranks;
    return WORDS("--threads", format("%d", share > 1 ? share : 1));
}
