/* Checks the SphComm table from inside mpirun: comm-check messages | partition | abort RANK... | misuse.
 * It is built with pieces of a few bytes, so short messages take the path of those beyond 2 GB. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "mpi/world.h"

enum { MOST_RANKS = 8, MOST_VALUES = 200, MOST_POINTS = 2000 };

#define EXPECT(test) ((test) ? (void)0 : fail(#test, __LINE__))

static const SphComm *comm;
static const char *situation = "";

static void fail(const char *test, int line) {
    SphError error;
    sph_fail(&error, SPH_FAILED, "line %d %s: %s", line, situation, test);
    sph_mpi_abort(&error);
}

/* Some pairs trade nothing. */
static int64_t count_between(int from, int to) {
    return (from + 2 * to) % 3 * (17 + from);
}

static double value_between(int from, int to, int64_t k) {
    return 1e6 * from + 1e3 * to + (double)k;
}

static void check_all_to_all(bool as_exchange) {
    const int size = comm->size;
    double out[MOST_RANKS * MOST_VALUES], in[MOST_RANKS * MOST_VALUES] = {0}, *next_out = out, *next_in = in;
    int64_t sent[MOST_RANKS], received[MOST_RANKS];
    SphMessage sends[MOST_RANKS], receives[MOST_RANKS];
    for (int rank = 0; rank < size; next_in += received[rank++]) {
        sent[rank] = count_between(comm->rank, rank);
        received[rank] = count_between(rank, comm->rank);
        sends[rank] = (SphMessage){rank, next_out, (size_t)sent[rank]};
        receives[rank] = (SphMessage){rank, next_in, (size_t)received[rank]};
        for (int64_t k = 0; k < sent[rank]; k++) *next_out++ = value_between(comm->rank, rank, k);
    }
    if (as_exchange) {
        comm->begin_exchange(sends, size, receives, size);
        comm->end_exchange();
    } else {
        comm->all_to_all(out, sent, in, received);
    }
    for (int rank = 0; rank < size; rank++)
        for (int64_t k = 0; k < received[rank]; k++)
            EXPECT(receives[rank].values[k] == value_between(rank, comm->rank, k));
}

static void check_collectives(void) {
    double most[2] = {comm->rank, -INFINITY};
    int64_t total = (INT64_C(1) << 59) + comm->rank, ranks[MOST_RANKS], own = comm->rank;
    char text[MOST_VALUES];
    memset(text, 'a' + comm->rank, sizeof text);
    comm->max(most, 2);
    comm->sum(&total, 1);
    comm->all_gather(&own, ranks, sizeof own);
    comm->broadcast(text, sizeof text, comm->size - 1);
    EXPECT(most[0] == comm->size - 1 && most[1] == -INFINITY);
    EXPECT(total == (INT64_C(1) << 59) * comm->size + comm->size * (comm->size - 1) / 2);
    for (int rank = 0; rank < comm->size; rank++) EXPECT(ranks[rank] == rank);
    for (size_t k = 0; k < sizeof text; k++) EXPECT(text[k] == 'a' + comm->size - 1);
}

static bool holds(const SphBox *box, const double *x) {
    bool is_inside = true;
    for (int axis = 0; axis < 3; axis++) is_inside &= x[axis] >= box->low[axis] && x[axis] < box->high[axis];
    return is_inside;
}

static int owner_of(const SphBox *boxes, const double *x) {
    int owners = 0, owner = 0;
    for (int rank = 0; rank < comm->size; rank++)
        if (holds(&boxes[rank], x)) owners++, owner = rank;
    EXPECT(owners == 1);
    return owner;
}

/* The boxes' sides cut space into cells, and each cell holds its lowest corner. */
static void check_tiling(const SphBox *boxes) {
    const int sides = 2 * comm->size;
    for (int cell = 0; cell < sides * sides * sides; cell++) {
        double corner[3];
        for (int axis = 0, rest = cell; axis < 3; axis++, rest /= sides) {
            const SphBox *box = &boxes[rest % sides / 2];
            corner[axis] = fmax(-1e308, fmin(1e308, rest % 2 ? box->high[axis] : box->low[axis]));
        }
        owner_of(boxes, corner);
    }
}

typedef enum {
    SCATTERED,
    ON_ONE_RANK,
    LATTICE,
    LINE,
    CLUMPED,
    TWO_POINTS,
    ONE_POINT,
    COINCIDENT,
    LAYOUTS
} Layout;

static int count_in(Layout layout) {
    if (layout == ON_ONE_RANK) return comm->rank == 1 ? MOST_POINTS : 0;
    if (layout == TWO_POINTS || layout == ONE_POINT) return comm->rank ? 0 : layout == ONE_POINT ? 1 : 2;
    return MOST_POINTS;
}

static double coordinate_in(Layout layout, int axis) {
    if (layout == COINCIDENT || (layout == LINE && axis > 0)) return 7;
    if (layout == CLUMPED) return drand48() < 0.9 ? 3 : 3 + drand48();
    return layout == LATTICE ? floor(100 * drand48()) : 5 + drand48();
}

static void check_partition(Layout layout, int dim) {
    static double x[3][MOST_POINTS];
    const int count = count_in(layout);
    for (int axis = 0; axis < 3; axis++)
        for (int k = 0; k < count; k++) x[axis][k] = axis < dim ? coordinate_in(layout, axis) : 0;
    SphBox boxes[MOST_RANKS];
    EXPECT(comm->partition(dim, (const double *const[]){x[0], x[1], x[2]}, count, boxes));
    check_tiling(boxes);
    int64_t shares[MOST_RANKS + 1] = {[MOST_RANKS] = count};
    for (int k = 0; k < count; k++) shares[owner_of(boxes, (const double[]){x[0][k], x[1][k], x[2][k]})]++;
    comm->sum(shares, MOST_RANKS + 1);
    const double mean = (double)shares[MOST_RANKS] / comm->size;
    if (layout <= LINE) EXPECT((double)shares[comm->rank] <= (layout == LATTICE ? 1.1 : 1.01) * mean);
}

static void check_partitions(void) {
    static char name[64];
    srand48(comm->rank);
    situation = name;
    for (int dim = 1; dim <= 3; dim++)
        for (Layout layout = SCATTERED; layout < LAYOUTS; layout++) {
            snprintf(name, sizeof name, "with layout %d in %d-D", (int)layout, dim);
            check_partition(layout, dim);
        }
}

/* The ranks that do not fail go on to wait for those that did. */
static void abort_on(char **ranks) {
    for (; *ranks; ranks++)
        if (strtol(*ranks, NULL, 10) == comm->rank) comm->abort(&(SphError){SPH_FAILED, "planted failure"});
}

int main(int argc, char **argv) {
    comm = sph_mpi_start(&argc, &argv);
    EXPECT(argc > 1 && comm->size > 1 && comm->size <= MOST_RANKS);
    check_collectives();
    if (strcmp(argv[1], "partition") == 0) check_partitions();
    if (strcmp(argv[1], "abort") == 0) abort_on(argv + 2);
    if (strcmp(argv[1], "misuse") == 0 && comm->rank == 1)
        comm->begin_exchange(&(SphMessage){comm->size, (double[]){0}, 1}, 1, NULL, 0);
    check_all_to_all(false);
    check_all_to_all(true);
    sph_mpi_finish();
    return 0;
}
