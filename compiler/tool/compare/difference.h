/* How far two frames are apart, in each quantity. */
#ifndef SPHC_COMPARE_DIFFERENCE_H
#define SPHC_COMPARE_DIFFERENCE_H

#include "tool/compare/match.h"

/* What the user asks of a comparison. */
typedef struct {
    double tolerance; /* as a share of a quantity's largest magnitude */
    double absolute;  /* a difference this small always passes */
    MatchBy match;
    const char *fields, *renames; /* the values of --fields and --columns, or NULL */
} Terms;

/* The largest difference in one quantity, and where it is. A value that is not finite differs infinitely. */
typedef struct {
    const char *quantity, *column;
    double size, relative;
    double values[2];
    double particle; /* NaN for the time */
    double position[3];
    bool is_within;  /* the tolerance */
    double rounding; /* the size that rounding alone gives, or NaN if that was not measured */
} Difference;

typedef struct {
    double time;  /* NaN if it is not known */
    int64_t step; /* negative if it is not known */
    int dim, particles;
    MatchBy matched_by;
    const char *fault; /* why nothing could be compared, or NULL */
    LIST(Difference) differences;
    Words left_out; /* what only one side has */
} Comparison;

/* One side at least must know its dimension and variables. */
SphStatus compare_frames(const Side sides[2], const Frame frames[2], const Terms *terms,
                         Comparison *comparison);

/* It is beyond the tolerance, but not far beyond what rounding gives. */
bool is_rounding(const Difference *difference);
/* Of those that neither the tolerance nor rounding accounts for, the largest; or NULL. */
const Difference *worst_difference(const Comparison *comparison);
bool have_parted(const Comparison *comparison);

#endif
