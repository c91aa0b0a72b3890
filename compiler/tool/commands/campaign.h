/* Runs that differ in one parameter, and the folder that holds them: what `converge` and `sweep` share. */
#ifndef SPHC_CAMPAIGN_H
#define SPHC_CAMPAIGN_H

#include "io/folder/lock.h"
#include "tool/build/launch.h"

typedef struct Campaign Campaign;

typedef struct {
    const char *list_option;   /* that gives the parameter's values */
    const char *stem, *format; /* of its .json and .csv files; the "format" in the first */
    const char *key;           /* of the parameter's value in each run */
    const char *joint;         /* between the parameter and its value in a folder's name */
    void (*add_findings)(const Campaign *campaign, json_t *document); /* may be NULL */
    void (*warn)(const Campaign *campaign);                           /* once the runs are over */
    void (*print_csv)(const Campaign *campaign, FILE *out);
    void (*print_table)(const Campaign *campaign, FILE *out);
} CampaignKind;

struct Campaign {
    const CampaignKind *kind;
    Request request;
    Words operands, options; /* of `run`, less those below */
    const char *list, *of, *out;
    bool json, csv, resume, overwrite, quiet;
    const char *parameter;
    LIST(double) values;

    Solver solver;
    json_t *runs;
    Words folders;  /* within `out`, of its runs in order, then of any that an earlier list had */
    Words outdated; /* those that start again */
    SphLock lock;
};

SphStatus campaign_read_arguments(Campaign *campaign, int argc, char **argv);
/* Numbers with commas between. Only a repeated one is reported; `is_sound` tells whether all were numbers. */
SphStatus campaign_read_values(Campaign *campaign, const char *list, bool *is_sound);
/* Checks the options, and loads the scheme and the case. */
SphStatus campaign_load(Campaign *campaign, const char *command);
/* Makes the runs, and prints and saves what they give. */
SphStatus campaign_run(Campaign *campaign);

/* Of a case's monitors and probes. */
Words series_names(const File *problem);

#endif
