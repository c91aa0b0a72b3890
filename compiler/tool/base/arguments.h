/* The options and operands of a command. */
#ifndef SPHC_ARGUMENTS_H
#define SPHC_ARGUMENTS_H

#include "sphc/status.h"
#include "tool/base/words.h"

/* One of `value` and `flag` is set. A list of options ends with a zeroed one. */
typedef struct {
    const char *name;
    const char **value;
    bool *flag;
} Option;

/* Reads the words after a command's name, argv[0]. A value follows its option as the next word, after `=`, or
 * directly after a short option; `--` ends the options. */
SphStatus read_arguments(int argc, char **argv, const Option *options, Words *operands);
/* The same for a command that also takes the options of `run`, which go to `passed` as a name, then any
 * value. */
SphStatus read_run_arguments(int argc, char **argv, const Option *options, Words *operands, Words *passed);

/* Of the command under way, such as "sphc run SCHEME CASE [options]". */
void set_usage(const char *line);
/* Checks the count of operands, and shows the command's usage if it is wrong. `most` may be INT_MAX. */
SphStatus expect_operands(const char *command, Words operands, int least, int most);
SphStatus read_integer(const char *option, const char *text, int least, int most, int *value);

#endif
