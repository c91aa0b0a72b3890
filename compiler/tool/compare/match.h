/* Which particle of one snapshot is which of the other. */
#ifndef SPHC_COMPARE_MATCH_H
#define SPHC_COMPARE_MATCH_H

#include "tool/compare/snapshot.h"

typedef enum { MATCH_ANY, MATCH_ID, MATCH_POSITION, MATCH_ROW, MATCH_COUNT } MatchBy;
extern const char *const match_names[MATCH_COUNT];

typedef struct {
    int dim;
    double spacing; /* 0 if it is not known */
    double period[3];
} Space;

typedef struct {
    MatchBy by;
    const char *fault; /* why they cannot be matched, or NULL */
} Match;

/* Fills `partners` with the row in b of each row of a. MATCH_ANY goes by id if both have the same ids, and
 * otherwise by position. */
Match match_particles(const Snapshot *a, const Snapshot *b, const Space *space, MatchBy by, int *partners);

/* Its id, or its row from 0 if there are none. */
double particle_number(const Snapshot *snapshot, int row);

#endif
