/* Compares a file of fluid particles with the case. Every rank sees all rows, so all come to one verdict. */
#ifndef SPHC_SETUP_SURVEY_H
#define SPHC_SETUP_SURVEY_H

#include "setup/region.h"

typedef struct {
    double least, most, sum;
    int64_t count;
} SphColumnRange;

typedef struct {
    const SphScene *scene;
    const char *path;
    double scale;
    int64_t count, beyond; /* all particles, and those outside the domain */
    SphBox bounds;
    SphColumnRange mass, density;
    SphCloud *sample; /* all the particles within `reach` of the first */
    double reach;
} SphSurvey;

/* These two are false if memory is short. Close the survey either way. */
bool sph_survey_open(SphSurvey *survey, const SphScene *scene, const char *path, double scale);
/* The mass and the density are NaN if the file has none. */
bool sph_survey_note(SphSurvey *survey, SphVector position, double mass, double density);
/* Refuses a file that is surely not meant for the case, and warns of one that may not be. */
SphStatus sph_survey_judge(SphSurvey *survey);
void sph_survey_close(SphSurvey *survey);

#endif
