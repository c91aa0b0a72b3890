#include "tool/build/mpirun.h"

#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

#include "tool/base/message.h"
#include "tool/base/process.h"
#include "tool/base/resources.h"

enum { MOST_LOCAL_RANKS = 1024 };

static bool has_mpi_runtime(void) {
    return is_file(path_join(resources()->archives, "libsphc-mpi.a"));
}

/* Debian gives Open MPI's launcher a name of its own, as `mpirun` may be another MPI's. */
static const char *find_mpirun(void) {
    const char *path = find_program("mpirun");
    const char *open_mpi = path ? format("%s.openmpi", path) : NULL;
    return open_mpi && find_program(open_mpi) ? open_mpi : path;
}

bool has_mpi(void) {
    return has_mpi_runtime() && find_mpirun();
}

static SphStatus refuse_without_mpi(void) {
    if (has_mpi_runtime()) {
        bad_input("--ranks needs `mpirun`, which is not on the PATH");
        advise("install Open MPI (on Debian: openmpi-bin), or use --threads");
    } else {
        bad_input("--ranks needs MPI, and this sphc was built without it");
        advise("use --threads, or install Open MPI and Zoltan (on Debian: libopenmpi-dev, "
               "libtrilinos-zoltan-dev) and build sphc again");
    }
    return SPH_BAD_INPUT;
}

static void add_setting(Words *command, const char *name, const char *value) {
    if (!getenv(format("OMPI_MCA_%s", name))) words_append(command, WORDS("--mca", name, value));
}

/* Shared memory and loopback alone; no ssh, and no tracing of other processes, which containers forbid. */
static void keep_to_this_machine(Words *command) {
    add_setting(command, "plm", "isolated");
    add_setting(command, "pml", "ob1");
    add_setting(command, "btl", "self,vader");
    add_setting(command, "btl_vader_single_copy_mechanism", "none");
    add_setting(command, "oob_tcp_if_include", "lo");
}

SphStatus mpirun_command(int ranks, Words *command) {
    if (!has_mpi()) return refuse_without_mpi();
    if (ranks > MOST_LOCAL_RANKS)
        return bad_usage("--ranks starts at most %d ranks, all on this machine; for a cluster, use "
                         "`sphc build --mpi`",
                         MOST_LOCAL_RANKS);
    *command = WORDS(find_mpirun(), "--quiet", "--oversubscribe", "--bind-to", "none", "--stdin", "none");
    if (geteuid() == 0) PUSH(*command, "--allow-run-as-root");
    if (isatty(STDERR_FILENO)) words_append(command, WORDS("-x", "SPHC_PROGRESS=1")); /* ranks see a pipe */
    keep_to_this_machine(command);
    words_append(command, WORDS("-np", format("%d", ranks)));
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
