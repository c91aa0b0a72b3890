#include "tool/base/arguments.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "cli/options.h"
#include "tool/base/message.h"

typedef struct {
    int argc, at;
    char **argv;
    const Option *options;
} Reader;

static bool is_short(const Option *option) {
    return option->name[1] != '-';
}

static const Option *find_option(const Option *options, const char *word, const char **value) {
    for (const Option *option = options; option->name; option++) {
        if (!starts_with(word, option->name)) continue;
        const char *rest = word + strlen(option->name);
        *value = *rest == '=' ? rest + 1 : *rest ? rest : NULL;
        if (!*rest || *rest == '=' || (is_short(option) && isdigit((unsigned char)*rest))) return option;
    }
    return NULL;
}

static const char *next_value(Reader *reader) {
    const bool has_value = reader->at + 1 < reader->argc && !starts_with(reader->argv[reader->at + 1], "--");
    return has_value ? reader->argv[++reader->at] : NULL;
}

static SphStatus store(Reader *reader, const Option *option, const char *value) {
    if (option->flag) {
        *option->flag = true;
        return value ? bad_usage("%s takes no value", option->name) : SPH_OK;
    }
    *option->value = value ? value : next_value(reader);
    if (*option->value && **option->value) return SPH_OK;
    bad_usage("%s needs a value", option->name);
    advise("see `sphc %s --help`", reader->argv[0]);
    return SPH_BAD_USAGE;
}

static SphStatus refuse_unknown(const Reader *reader, const char *word) {
    const char *name = words_between(word, '=').at[0], *command = reader->argv[0];
    Words names = WORDS("--help");
    for (const Option *option = reader->options; option->name; option++) PUSH(names, option->name);
    bad_usage("`sphc %s` has no option '%s'", command, name);
    if (starts_with(name, "--out") && words_contain(names, "-o"))
        advise("did you mean '-o'?");
    else if (strcmp(command, "build") == 0 && sph_option_takes_value(name))
        advise("give it to the solver when you run that");
    else
        advise_nearest(name, names, format("see `sphc %s --help`", command));
    return SPH_BAD_USAGE;
}

static SphStatus read_option(Reader *reader, Words *passed) {
    const char *word = reader->argv[reader->at], *value = NULL;
    const Option *option = find_option(reader->options, word, &value);
    if (option) return store(reader, option, value);
    if (!passed) return refuse_unknown(reader, word);
    PUSH(*passed, word);
    if (sph_option_takes_value(word) && reader->at + 1 < reader->argc)
        PUSH(*passed, reader->argv[++reader->at]);
    return SPH_OK;
}

SphStatus read_run_arguments(int argc, char **argv, const Option *options, Words *operands, Words *passed) {
    bool options_ended = false;
    for (Reader reader = {argc, 1, argv, options}; reader.at < argc; reader.at++) {
        const char *word = argv[reader.at];
        if (options_ended || word[0] != '-' || !word[1])
            PUSH(*operands, word);
        else if (strcmp(word, "--") == 0)
            options_ended = true;
        else
            SPH_TRY(read_option(&reader, passed));
    }
    return SPH_OK;
}

SphStatus read_arguments(int argc, char **argv, const Option *options, Words *operands) {
    return read_run_arguments(argc, argv, options, operands, NULL);
}

static const char *usage;

void set_usage(const char *line) {
    usage = line;
}

SphStatus expect_operands(const char *command, Words operands, int least, int most) {
    if (operands.count >= least && operands.count <= most) return SPH_OK;
    if (operands.count < least)
        bad_usage("`sphc %s` needs %s", command, operands.count ? "one more argument" : "arguments");
    else
        bad_usage("`sphc %s` does not expect '%s'", command, operands.at[most]);
    if (operands.count > most && strchr(operands.at[most], '='))
        advise("a parameter of a run is set with --set %s", operands.at[most]);
    advise("usage: %s", usage ? usage : format("sphc %s ...", command));
    return SPH_BAD_USAGE;
}

SphStatus read_integer(const char *option, const char *text, int least, int most, int *value) {
    char *end = NULL;
    const long number = strtol(text, &end, 10);
    if (end == text || *end || number < least || number > most)
        return bad_usage("%s takes a whole number from %d to %d, not '%s'", option, least, most, text);
    *value = (int)number;
    return SPH_OK;
}
