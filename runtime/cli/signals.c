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
    /* Batch systems warn with these. One that is ignored, as under nohup, stays so. */
    static const int others[] = {SIGUSR1, SIGUSR2, SIGXCPU, SIGHUP};
    for (size_t k = 0; k < sizeof others / sizeof *others; k++) {
        struct sigaction before;
        if (sigaction(others[k], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(others[k], &action, NULL);
    }
}

const char *sph_signal_name(int number) {
    static const char *const names[NSIG] = {
        [SIGINT] = "SIGINT",   [SIGTERM] = "SIGTERM", [SIGUSR1] = "SIGUSR1",
        [SIGUSR2] = "SIGUSR2", [SIGXCPU] = "SIGXCPU", [SIGHUP] = "SIGHUP"};
    return names[number];
}

int sph_caught_signal(void) {
    return caught;
}
