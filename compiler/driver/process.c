#include "driver/process.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "driver/message.h"

static const int stop_signals[] = {SIGINT, SIGTERM, SIGHUP};
enum { STOP_SIGNALS = COUNT_OF(stop_signals), NOT_STARTED = 127 };

static volatile sig_atomic_t running_child, interruption;

static bool is_program(const char *path) {
    return is_file(path) && access(path, X_OK) == 0;
}

const char *find_program(const char *name) {
    if (strchr(name, '/')) return is_program(name) ? name : NULL;
    const char *search = getenv("PATH");
    const Words folders = words_between(search ? search : "/usr/bin:/bin", ':');
    for (int k = 0; k < folders.count; k++) {
        const char *path = path_join(*folders.at[k] ? folders.at[k] : ".", name);
        if (is_program(path)) return path;
    }
    return NULL;
}

/* A signal from the terminal has reached the child already. */
static void pass_on(int number, siginfo_t *origin, void *context) {
    (void)context;
    interruption = number;
    if (running_child > 0 && origin->si_code != SI_KERNEL) kill(running_child, number);
}

static void catch_stops(struct sigaction *before) {
    const struct sigaction action = {.sa_sigaction = pass_on, .sa_flags = SA_SIGINFO | SA_RESTART};
    for (int k = 0; k < STOP_SIGNALS; k++) {
        sigaction(stop_signals[k], NULL, &before[k]);
        if (before[k].sa_handler != SIG_IGN) sigaction(stop_signals[k], &action, NULL);
    }
}

static void restore_stops(const struct sigaction *before) {
    for (int k = 0; k < STOP_SIGNALS; k++) sigaction(stop_signals[k], &before[k], NULL);
}

/* Gives 0 or an error number. A stream whose sink is negative is inherited. */
static int start(Words command, const char *folder, int output, int errors, pid_t *child) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    if (output >= 0) posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    if (errors >= 0) posix_spawn_file_actions_adddup2(&actions, errors, STDERR_FILENO);
    if (folder) posix_spawn_file_actions_addchdir_np(&actions, folder);
    const int failure = posix_spawnp(child, command.at[0], &actions, NULL, words_argv(command), environ);
    posix_spawn_file_actions_destroy(&actions);
    return failure;
}

static int wait_for(pid_t child) {
    running_child = child;
    if (interruption) kill(child, interruption);
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
    running_child = 0;
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

static int not_started(Words command, int cause) {
    bad_input("cannot start '%s': %s", command.at[0], strerror(cause));
    return NOT_STARTED;
}

static const char *drain(int sink) {
    if (sink < 0) return "";
    const Bytes bytes = lseek(sink, 0, SEEK_SET) == 0 ? read_all(sink) : (Bytes){0};
    close(sink);
    return bytes.data ? bytes.data : "";
}

Finished process_run(Words command, const char *folder, unsigned capture) {
    const int output = capture & CAPTURE_OUTPUT ? memfd_create("output", MFD_CLOEXEC) : -1;
    const int errors = capture & CAPTURE_ERRORS ? memfd_create("errors", MFD_CLOEXEC) : -1;
    fflush(NULL);
    signal(SIGCHLD, SIG_DFL); /* if it were ignored, the child's status would be lost */
    struct sigaction before[STOP_SIGNALS];
    catch_stops(before);
    pid_t child = 0;
    const int failure = start(command, folder, output, errors, &child);
    const int status = failure ? not_started(command, failure) : wait_for(child);
    restore_stops(before);
    return (Finished){status, drain(output), drain(errors)};
}

int process_interruption(void) {
    return interruption;
}

SphStatus process_become(Words command) {
    fflush(NULL);
    execvp(command.at[0], words_argv(command));
    not_started(command, errno);
    return SPH_BAD_INPUT;
}
