/* What runs and convergence studies left in their folders. */
#ifndef SPHC_RECORDS_H
#define SPHC_RECORDS_H

#include "sphc/status.h"
#include "tool/base/study.h"

typedef struct {
    const char *folder, *label;
    const json_t *record; /* run.json */
    int dim;
    bool is_in_study;
} Run;
typedef LIST(const Run *) RunList;

typedef struct {
    const char *label;
    const json_t *runs;   /* as study.h describes them */
    const json_t *record; /* convergence.json or sweep.json; NULL if separate runs make the study */
} Study;

typedef struct {
    RunList runs;
    RunList featured; /* all, but of each `converge` only the finest */
    LIST(Study) studies, sweeps;
    json_t *owned;
} Records;

/* A folder may hold a run, a study, a sweep, or folders of those. Release the records even if it fails. */
SphStatus records_load(Words folders, Records *records);
void records_release(Records *records);

/* "" if there is no such string. */
const char *text_at(const json_t *object, const char *key);
Words texts_at(const json_t *object, const char *key);
/* The entry with this "name" in one of a run's lists, such as "values"; or NULL. */
const json_t *run_entry(const Run *run, const char *list, const char *name);
/* Each name in that list of any run, once. */
Words names_in(RunList runs, const char *list);
/* NULL for a name that leads out of the run's folder. */
const char *run_file(const Run *run, const char *name);

#endif
