/* The neighbour search of the reference: points sorted by cell, and searched afresh for every question.
 * It has no lists, skin or ghosts, and shares nothing with the fast search. */
#ifndef SPHC_PLAIN_SEARCH_H
#define SPHC_PLAIN_SEARCH_H

#include "sphc/reference.h"

typedef struct {
    int dim;
    double radius;
    double period[3]; /* 0 along an axis that is not periodic */
} SphPlainSpace;

typedef struct SphPlainSearch SphPlainSearch;

/* With room for `most` points. NULL if memory is short. */
SphPlainSearch *sph_plain_search_new(SphPlainSpace space, int most);
/* `kind` is a bit that questions can choose by. */
void sph_plain_search_add(SphPlainSearch *search, int j, unsigned kind, const double *point);
/* The points of those kinds, and their periodic images, that are closer to `centre` than the radius.
 * They last until the next call. False if memory is short. */
bool sph_plain_search_near(SphPlainSearch *search, const double *centre, unsigned kinds, SphPairs *pairs);
void sph_plain_search_free(SphPlainSearch *search);

#endif
