#include "cli/options.h"

#include <math.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "base/suggest.h"
#include "io/format.h"
#include "step/control.h"

typedef struct {
    SphOptions *options;
    const char *name, *value;
    void *target;
    SphError *error;
} Argument;

typedef struct {
    const char *name, *value; /* a switch has no value */
    SphStatus (*read)(const Argument *argument);
    size_t offset;
    const char *help;
} Option;

static SphStatus refuse(const Argument *argument, const char *wanted) {
    return sph_fail(argument->error, SPH_BAD_USAGE, "%s takes %s, not '%s'", argument->name, wanted,
                    argument->value);
}

static SphStatus out_of_memory(SphError *error) {
    return sph_fail(error, SPH_FAILED, "out of memory");
}

/* NaN unless the whole text is a finite number. */
static double number_in(const char *text) {
    char *end = NULL;
    const double value = strtod(text, &end);
    return end > text && !*end && isfinite(value) ? value : NAN;
}

static SphStatus read_switch(const Argument *argument) {
    *(bool *)argument->target = true;
    return SPH_OK;
}

static SphStatus read_text(const Argument *argument) {
    *(const char **)argument->target = argument->value;
    return *argument->value ? SPH_OK : refuse(argument, "a name");
}

static SphStatus read_time(const Argument *argument) {
    const double value = number_in(argument->value);
    *(double *)argument->target = fabs(value);
    return value >= 0 ? SPH_OK : refuse(argument, "a number of seconds, 0 or more");
}

static SphStatus read_interval(const Argument *argument) {
    const double value = number_in(argument->value);
    *(double *)argument->target = value;
    return value > 0 ? SPH_OK : refuse(argument, "a number of seconds above 0");
}

static SphStatus read_whole(const Argument *argument) {
    const double value = number_in(argument->value);
    if (!(value >= 0 && value <= 0x1p53 && value == floor(value)))
        return refuse(argument, "a whole number, 0 or more");
    *(int64_t *)argument->target = (int64_t)value;
    return SPH_OK;
}

static SphStatus read_count(const Argument *argument, int most) {
    const double value = number_in(argument->value);
    if (!(value >= 1 && value <= most && value == floor(value)))
        return sph_fail(argument->error, SPH_BAD_USAGE, "%s takes a whole number from 1 to %d, not '%s'",
                        argument->name, most, argument->value);
    *(int *)argument->target = (int)value;
    return SPH_OK;
}

static SphStatus read_threads(const Argument *argument) {
    return read_count(argument, SPH_MOST_THREADS);
}

static SphStatus read_ranks(const Argument *argument) {
    return read_count(argument, 1 << 20);
}

static SphStatus read_precision(const Argument *argument) {
    const bool single = strcmp(argument->value, "single") == 0;
    *(int *)argument->target = single ? 4 : 8;
    return single || strcmp(argument->value, "double") == 0 ? SPH_OK : refuse(argument, "single or double");
}

static unsigned format_named(const char *name, size_t length) {
    for (int format = 0; format < SPH_FORMATS; format++)
        if (strlen(sph_format_name(format)) == length && !strncasecmp(name, sph_format_name(format), length))
            return 1U << format;
    return 0;
}

static SphStatus read_formats(const Argument *argument) {
    const char *at = argument->value;
    do {
        const size_t length = strcspn(at, ", ");
        const unsigned format = format_named(at, length);
        if (!format) return refuse(argument, "a list of vtk, csv and hdf5");
        *(unsigned *)argument->target |= format;
        at += length + strspn(at + length, ", ");
    } while (*at);
    return SPH_OK;
}

/* Numbers with commas between them. Brackets may group them, as in ((1, 0), (0, 1)). */
static bool read_components(const char *at, SphSetting *setting) {
    for (int depth = 0; setting->count < SPH_MOST_COMPONENTS; at++) {
        for (; *at == '(' || *at == ' '; at++) depth += *at == '(';
        char *end = NULL;
        const double value = strtod(at, &end);
        if (end == at || !isfinite(value)) return false;
        setting->values[setting->count++] = value;
        for (at = end; (*at == ')' && depth > 0) || *at == ' '; at++) depth -= *at == ')';
        if (*at != ',') return !*at && depth == 0;
    }
    return false;
}

static SphStatus add_setting(const Argument *argument, const char *name, size_t length, const char *value) {
    SphSetting *setting = &argument->options->settings[argument->options->setting_count++];
    setting->name = strndup(name, length);
    if (!setting->name) return out_of_memory(argument->error);
    if (read_components(value, setting)) return SPH_OK;
    return sph_fail(argument->error, SPH_BAD_USAGE,
                    "the value of %s must be a number, or a vector such as 0,-9.81, not '%s'", setting->name,
                    value);
}

static SphStatus read_setting(const Argument *argument) {
    const char *name = argument->value, *equals = strchr(name, '=');
    const size_t length = strcspn(name, " =");
    if (length == 0 || name + length + strspn(name + length, " ") != equals)
        return refuse(argument, "NAME=VALUE");
    return add_setting(argument, name, length, equals + 1);
}

static SphStatus read_resolution(const Argument *argument) {
    if (strchr(argument->value, ',')) return refuse(argument, "one number (`sphc converge` takes several)");
    if (!(number_in(argument->value) > 0)) return refuse(argument, "a number above 0");
    return add_setting(argument, "n", 1, argument->value);
}

#define AT(member) offsetof(SphOptions, member)
static const Option table[] = {
    {"--set", "NAME=VALUE", read_setting, 0, "set a parameter, as in c0=20 or g=0,-9.81; may be repeated"},
    {"-n", "N", read_resolution, 0, "short for --set n=N"},
    {"--until", "T", read_time, AT(until), "end at time T instead of the case's"},
    {"--steps", "K", read_whole, AT(steps), "stop at step K at the latest; 0 only evaluates"},
    {"--dt", "DT", read_interval, AT(dt), "a fixed time step instead of the scheme's"},
    {"--particles", "SOURCE", read_text, AT(particles), "lattice, packed, or a particle file"},
    {"--columns", "LIST", read_text, AT(columns),
     "what a particle file's columns are called, as in u_x=U,rho=Dens"},
    {"--seed", "N", read_whole, AT(seed), "of the random numbers that noise() gives (default: 0)"},
    {"--walls", "NAME", read_text, AT(walls), "the wall treatment: marrone, adami, or a file"},
    {"--precision", "KIND", read_precision, AT(pair_bytes), "of pair arithmetic: double (default) or single"},
    {"--reference", NULL, read_switch, AT(reference), "use plain scalar C, with one loop for each sum"},
    {"--threads", "K", read_threads, AT(threads), "threads in each rank (default: one a core)"},
    {"--ranks", "K", read_ranks, AT(ranks), "MPI ranks on this machine"},
    {"--out", "DIR", read_text, AT(out), "write results and a checkpoint into DIR"},
    {"--format", "LIST", read_formats, AT(formats), "any of vtk,csv,hdf5 (default: vtk)"},
    {"--every", "T", read_interval, AT(every), "write a frame at each multiple of T, as well as the last"},
    {"--fields", "LIST", read_text, AT(fields), "definitions to write beside the fields"},
    {"--monitor-every", "T", read_interval, AT(monitor_every),
     "time between samples of monitors and probes (default: 200 a run)"},
    {"--checkpoint-every", "SECONDS", read_time, AT(checkpoint_every),
     "wall-clock time between checkpoints (default: 60 or more)"},
    {"--resume", NULL, read_switch, AT(resume),
     "go on from the checkpoint in DIR, or start if there is none"},
    {"--overwrite", NULL, read_switch, AT(overwrite),
     "delete the earlier run in DIR instead of moving it aside"},
    {"--dry-run", NULL, read_switch, AT(dry_run),
     "check the options and the inputs or the checkpoint, and write nothing"},
    {"--json", NULL, read_switch, AT(json), "print the results as JSON on standard output"},
    {"--profile", NULL, read_switch, AT(profile), "print where the time went"},
    {"--quiet", NULL, read_switch, AT(quiet), "print only warnings and errors"},
    {"--help", NULL, read_switch, AT(help), "print this help"},
    {"--version", NULL, read_switch, AT(version), "print the version"},
};
enum { OPTION_COUNT = sizeof table / sizeof *table };

/* Also finds a value within the word, as in --dt=0.1, -n=64 or -n64. */
static const Option *find_option(const char *word, const char **value) {
    if (strcmp(word, "-h") == 0) word = "--help";
    for (const Option *option = table; option < table + OPTION_COUNT; option++) {
        const size_t length = strlen(option->name);
        if (strncmp(word, option->name, length) != 0) continue;
        const char *rest = word + length;
        *value = *rest == '=' ? rest + 1 : *rest ? rest : NULL;
        if (!*rest || *rest == '=' || (length == 2 && *rest >= '0' && *rest <= '9')) return option;
    }
    return NULL;
}

static SphStatus refuse_unknown(const char *word, SphError *error) {
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
    SphSuggestion suggestion = {.typed = name};
    for (int k = 0; k < OPTION_COUNT; k++) sph_suggestion_offer(&suggestion, table[k].name);
    return sph_fail(error, SPH_BAD_USAGE, "unknown option '%s'; %s", name,
                    suggestion.nearest ? sph_suggestion_advice(&suggestion, "") : "--help lists the options");
}

/* Reads the option at `*at`, and leaves `*at` on its last word. */
static SphStatus read_option(SphOptions *options, int count, char *const *words, int *at, SphError *error) {
    const char *value = NULL;
    const Option *option = find_option(words[*at], &value);
    if (!option) return refuse_unknown(words[*at], error);
    if (value && !option->value) return sph_fail(error, SPH_BAD_USAGE, "%s takes no value", option->name);
    if (!value && option->value) {
        if (*at + 1 == count || strncmp(words[*at + 1], "--", 2) == 0)
            return sph_fail(error, SPH_BAD_USAGE, "%s needs a value: %s %s", option->name, option->name,
                            option->value);
        value = words[++*at];
    }
    return option->read(&(Argument){options, option->name, value, (char *)options + option->offset, error});
}

static const char *option_that_needs_folder(const SphOptions *options) {
    if (options->resume) return "--resume";
    if (options->overwrite) return "--overwrite";
    if (options->formats) return "--format";
    if (options->every > 0) return "--every";
    if (options->fields) return "--fields";
    if (options->monitor_every > 0) return "--monitor-every";
    return options->checkpoint_every >= 0 ? "--checkpoint-every" : NULL;
}

SphStatus sph_options_parse(SphOptions *options, int count, char *const *words, SphError *error) {
    *options = (SphOptions){.until = -1, .steps = -1, .seed = -1, .checkpoint_every = -1};
    options->settings = calloc((size_t)count + 1, sizeof *options->settings);
    options->operands = calloc((size_t)count + 1, sizeof *options->operands);
    if (!options->settings || !options->operands) return out_of_memory(error);
    for (int at = 0; at < count; at++) {
        if (words[at][0] == '-' && words[at][1])
            SPH_TRY(read_option(options, count, words, &at, error));
        else
            options->operands[options->operand_count++] = words[at];
    }
    if (options->resume && options->overwrite)
        return sph_fail(error, SPH_BAD_USAGE,
                        "--resume goes on with a run and --overwrite deletes it; choose one");
    const char *needy = options->out || options->help ? NULL : option_that_needs_folder(options);
    return needy ? sph_fail(error, SPH_BAD_USAGE, "%s needs a folder: add --out DIR", needy) : SPH_OK;
}

void sph_options_free(SphOptions *options) {
    for (int k = 0; k < options->setting_count; k++) free(options->settings[k].name);
    free(options->settings);
    free(options->operands);
    *options = (SphOptions){0};
}

bool sph_option_takes_value(const char *word) {
    const char *value = NULL;
    const Option *option = find_option(word, &value);
    return option && option->value && !value;
}

void sph_options_help(FILE *out) {
    for (const Option *option = table; option < table + OPTION_COUNT; option++)
        fprintf(out, "  %s %-*s %s\n", option->name, 26 - (int)strlen(option->name),
                option->value ? option->value : "", option->help);
}
