/* Starting other programs, with no shell in between. */
#ifndef SPHC_PROCESS_H
#define SPHC_PROCESS_H

#include "tool/base/files.h"

/* The path of a program, looked for as exec would; NULL if there is none. */
const char *find_program(const char *name);

enum { CAPTURE_OUTPUT = 1, CAPTURE_ERRORS = 2, STARTS_RANKS = 4 };
typedef struct {
    int status; /* the exit status; 128 plus the signal; or 127 after a message, if it never started */
    const char *output, *errors; /* empty unless captured */
} Finished;

/* Runs a program in `folder`, or here if that is NULL, and waits for it. SIGINT, SIGTERM, SIGHUP, SIGXCPU,
 * SIGUSR1 and SIGUSR2 are passed on to it meanwhile, or to its ranks; other threads must block them. */
Finished process_run(Words command, const char *folder, unsigned flags);
/* The signal that was passed on, or 0. After one, a command should tidy up and return. */
int process_interruption(void);

/* Replaces this process. Returns only after a failure. */
SphStatus process_become(Words command);

#endif
