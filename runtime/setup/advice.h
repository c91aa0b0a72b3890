/* What to tell the user of a file that does not suit its case. */
#ifndef SPHC_SETUP_ADVICE_H
#define SPHC_SETUP_ADVICE_H

#include "setup/region.h"

typedef struct {
    char text[1400];
} SphAdvice;

/* The size and place of a file beside the domain's, and the clause that would bring them together. */
SphAdvice sph_advice_on_extent(const SphScene *scene, const char *path, const SphBox *bounds, double scale);
/* The same for a region's file, after "; ", with how an open surface was taken. Empty for a condition. */
SphAdvice sph_advice_on(const SphScene *scene, const SphRegion *region);
/* Whether a region's file is far too large or small for the domain. */
bool sph_is_misfit(const SphScene *scene, const SphRegion *region);
/* Whether it has a file that lies wholly outside the domain. */
bool sph_is_beyond_domain(const SphScene *scene, const SphRegion *region);
/* Warns of a misfit, of a side that had to be guessed, and of wall particles that are not dx apart. */
void sph_warn_of_region(const SphScene *scene, const SphRegion *region, bool is_wall);

#endif
