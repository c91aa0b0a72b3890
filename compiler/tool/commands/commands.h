/* The commands of sphc. Each gets its own name as argv[0], and gives the exit status. */
#ifndef SPHC_COMMANDS_H
#define SPHC_COMMANDS_H

#include "sphc/status.h"

typedef SphStatus CommandFunction(int argc, char **argv);

CommandFunction command_run, command_check, command_emit, command_build, command_explain, command_converge,
    command_list, command_preview;

/* The whole command line. */
SphStatus dispatch(int argc, char **argv);

#endif
