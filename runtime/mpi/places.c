/* OMP_PLACES and OMP_PROC_BIND put the first thread of every process on the first place. Ranks that their
 * launcher has not parted would all meet there, so each keeps a slice of the places. OpenMP reads its
 * variables before `main`, so the rank then starts itself again. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "mpi/world.h"

/* The runtime is built without OpenMP's header; every solver is linked with its library. */
int omp_get_proc_bind(void);
int omp_get_num_places(void);
int omp_get_place_num_procs(int place);
void omp_get_place_proc_ids(int place, int *cores);

#define SLICED "SPHC_PLACES_SLICED"

typedef struct {
    int first, end;
} Slice;

int sph_mpi_place_count(void) {
    return omp_get_proc_bind() ? omp_get_num_places() : 0;
}

static int cores_of_place(int place, int cores[CPU_SETSIZE]) {
    const int count = omp_get_place_num_procs(place);
    if (count > CPU_SETSIZE) return 0;
    omp_get_place_proc_ids(place, cores);
    return count;
}

static cpu_set_t cores_of_slice(Slice slice) {
    cpu_set_t set;
    CPU_ZERO(&set);
    for (int place = slice.first, cores[CPU_SETSIZE]; place < slice.end; place++)
        for (int k = cores_of_place(place, cores) - 1; k >= 0; k--) CPU_SET((size_t)cores[k], &set);
    return set;
}

/* With places, OpenMP has already narrowed this thread to the first. */
cpu_set_t sph_mpi_allowed_cores(void) {
    cpu_set_t set = cores_of_slice((Slice){0, sph_mpi_place_count()});
    if (CPU_COUNT(&set) == 0) sched_getaffinity(0, sizeof set, &set);
    return set;
}

static bool is_unbound(void) {
    const cpu_set_t own = sph_mpi_allowed_cores();
    cpu_set_t launcher;
    if (getenv("SPHC_UNBOUND")) return true; /* by `sphc run --ranks` */
    return sched_getaffinity(getppid(), sizeof launcher, &launcher) == 0 && CPU_EQUAL(&own, &launcher);
}

static long told_by_launcher(const char *open_mpi, const char *mpich) {
    const char *text = getenv(getenv(open_mpi) ? open_mpi : mpich);
    return text ? strtol(text, NULL, 10) : 0;
}

/* Such as "{0,1},{2,3}". The caller frees it. */
static char *spelled(Slice slice) {
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (!out) return NULL;
    for (int place = slice.first, cores[CPU_SETSIZE]; place < slice.end; place++) {
        const int count = cores_of_place(place, cores);
        fputs(place == slice.first ? "{" : ",{", out);
        for (int k = 0; k < count; k++) fprintf(out, "%s%d", k ? "," : "", cores[k]);
        fputc('}', out);
    }
    fclose(out);
    return text;
}

void sph_mpi_take_own_places(char **argv) {
    const long rank = told_by_launcher("OMPI_COMM_WORLD_LOCAL_RANK", "MPI_LOCALRANKID"),
               ranks = told_by_launcher("OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS"),
               places = sph_mpi_place_count();
    if (ranks < 2 || places < 2 || getenv(SLICED) || !is_unbound()) return;
    Slice slice = {(int)(rank * places / ranks), (int)((rank + 1) * places / ranks)};
    if (slice.end == slice.first) slice.end++;
    const cpu_set_t cores = cores_of_slice(slice);
    char *text = spelled(slice), *program = realpath("/proc/self/exe", NULL);
    if (text && program && setenv("OMP_PLACES", text, 1) == 0 && setenv(SLICED, "1", 1) == 0 &&
        sched_setaffinity(0, sizeof cores, &cores) == 0)
        execv(program, argv);
    free(text);
    free(program);
}
