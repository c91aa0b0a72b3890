/* The options of a run. The compiler's driver and every solver parse them with this one table. */
#ifndef SPHC_OPTIONS_H
#define SPHC_OPTIONS_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "base/error.h"

enum { SPH_MOST_COMPONENTS = 81 };       /* of one --set */
enum { SPH_MOST_REPORTED_POINTS = 256 }; /* of a probe whose last values are among the results */

typedef struct {
    char *name;
    double values[SPH_MOST_COMPONENTS];
    int count;
} SphSetting;

/* What is not given is 0, NULL or false, unless noted. Texts point into the arguments. */
typedef struct {
    SphSetting *settings; /* in the order given; -n is among them */
    int setting_count;
    double until;  /* negative if not given */
    int64_t steps; /* negative if not given */
    int64_t seed;  /* negative if not given */
    double dt, every, monitor_every;
    double checkpoint_every; /* negative if not given */
    const char *particles, *columns, *out, *fields, *walls;
    unsigned formats; /* a set of SphFormat (io/format.h) */
    int threads, ranks;
    int pair_bytes; /* 4 for --precision single, 8 for double */
    bool reference, resume, overwrite, dry_run, json, profile, quiet, help, version;
    const char **operands; /* the words that are not options */
    int operand_count;
} SphOptions;

/* `words` starts after the program's name. Fails with SPH_BAD_USAGE. Free the options even if it fails. */
SphStatus sph_options_parse(SphOptions *options, int count, char *const *words, SphError *error);
void sph_options_free(SphOptions *options);
/* Whether this word is an option whose value is the next word. */
bool sph_option_takes_value(const char *word);
/* One line an option. */
void sph_options_help(FILE *out);

#endif
