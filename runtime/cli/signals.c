#include <signal.h>
#include <time.h>

#include "cli/run.h"

/* Launchers often deliver one signal twice. Only a later one is the user insisting. */
enum { ECHO_SECONDS = 2 };

static volatile sig_atomic_t caught, caught_at;

static void note_signal(int number) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    if (!caught) {
        caught_at = (sig_atomic_t)now.tv_sec;
        caught = number;
    } else if (number == SIGINT && (sig_atomic_t)now.tv_sec - caught_at > ECHO_SECONDS) {
        signal(number, SIG_DFL);
        raise(number);
    }
}

void sph_catch_signals(void) {
    struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
    sigfillset(&action.sa_mask);
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

int sph_caught_signal(void) {
    return caught;
}
