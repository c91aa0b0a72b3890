/* What the runtime asks of a message-passing library. One process is the case of a single rank. */
#ifndef SPHC_COMM_H
#define SPHC_COMM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

typedef struct {
    double low[3], high[3];
} SphBox;

typedef struct {
    int rank;
    double *values;
    size_t count;
} SphMessage;

/* All but `abort` and the exchange are collective. Only the thread that made the solver calls them. */
typedef struct SphComm {
    int rank, size;
    void (*max)(double *values, int count);
    void (*sum)(int64_t *values, int count);
    void (*broadcast)(void *data, size_t bytes, int root);
    void (*all_gather)(const void *mine, void *all, size_t bytes_each);
    /* Counts are by rank, in doubles; each side's data is packed in rank order. */
    void (*all_to_all)(const double *send, const int64_t *send_counts, double *receive,
                       const int64_t *receive_counts);
    /* Starts messages to and from other ranks. One exchange is in flight at a time. */
    void (*begin_exchange)(const SphMessage *sends, int send_count, const SphMessage *receives,
                           int receive_count);
    /* Long messages move only while the library is called, so the interior's work does so now and then. */
    void (*advance_exchange)(void);
    void (*end_exchange)(void);
    /* Gives each rank a box with a like share of the points. The boxes tile all space: low <= x < high. */
    bool (*partition)(int dim, const double *const *point, int count, SphBox *boxes);
    /* Ends all ranks, for a failure that the others cannot be told of. Returns if there is one rank. */
    void (*abort)(const SphError *error);
} SphComm;

extern const SphComm sph_single_rank;

/* Collective: if any rank failed, all return the status and message of the first that did. */
SphStatus sph_agree(const SphComm *comm, SphError *error, SphStatus status);

#endif
