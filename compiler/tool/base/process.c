#include "tool/base/process.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tool/base/message.h"

enum { NOT_STARTED = 127 };

static int interruption;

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

typedef struct {
    Words command;
    const char *folder;
    int output, errors; /* negative for a stream that is inherited */
    bool starts_ranks;
} Child;

static int not_started(Words command) {
    bad_input("cannot start '%s': %s", command.at[0], strerror(errno));
    return NOT_STARTED;
}

/* mpirun answers SIGINT and SIGTERM by killing its ranks a second later, too soon for a large checkpoint. So
 * it is kept deaf to those, and the ranks are told directly. SIGHUP still ends it. */
static _Noreturn void become_child(const Child *child, sigset_t mask) {
    prctl(PR_SET_PDEATHSIG, child->starts_ranks ? SIGHUP : SIGTERM);
    if (child->starts_ranks) {
        sigaddset(&mask, SIGINT);
        sigaddset(&mask, SIGTERM);
    }
    sigprocmask(SIG_SETMASK, &mask, NULL);
    if (child->output >= 0) dup2(child->output, STDOUT_FILENO);
    if (child->errors >= 0) dup2(child->errors, STDERR_FILENO);
    if (!child->folder || chdir(child->folder) == 0) execvp(child->command.at[0], words_argv(child->command));
    _exit(not_started(child->command));
}

static pid_t parent_of(const char *process) {
    const Bytes status = read_bytes(format("/proc/%s/status", process));
    const char *line = status.data ? strstr(status.data, "\nPPid:") : NULL;
    return line ? (pid_t)strtol(line + strlen("\nPPid:"), NULL, 10) : 0;
}

typedef struct {
    pid_t id, parent;
} Process;
typedef LIST(Process) ProcessList;

static ProcessList all_processes(void) {
    const Words names = folder_names("/proc");
    ProcessList processes = {0};
    for (int k = 0; k < names.count; k++) {
        const pid_t id = (pid_t)strtol(names.at[k], NULL, 10);
        if (id > 0) PUSH(processes, ((Process){id, parent_of(names.at[k])}));
    }
    return processes;
}

/* Signals the descendants that have no children, as MPICH puts a proxy above its ranks. False with none. */
static bool signal_youngest(ProcessList processes, pid_t ancestor, int number) {
    bool has_children = false;
    for (int k = 0; k < processes.count; k++) {
        if (processes.at[k].parent != ancestor) continue;
        has_children = true;
        if (!signal_youngest(processes, processes.at[k].id, number)) kill(processes.at[k].id, number);
    }
    return has_children;
}

static void signal_ranks(pid_t mpirun, int number) {
    if (!signal_youngest(all_processes(), mpirun, number)) kill(mpirun, SIGHUP);
}

static int wait_for(pid_t id, bool starts_ranks, const sigset_t *watched) {
    int status = 0;
    while (waitpid(id, &status, WNOHANG) == 0) {
        siginfo_t origin;
        const int number = sigwaitinfo(watched, &origin);
        if (number < 0 || number == SIGCHLD) continue;
        interruption = number;
        const bool is_from_terminal = origin.si_code == SI_KERNEL; /* so the child has it already */
        if (starts_ranks)
            signal_ranks(id, number);
        else if (!is_from_terminal)
            kill(id, number);
    }
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

/* A signal that is ignored, as under nohup, stays so. */
static sigset_t signals_to_watch(void) {
    static const int numbers[] = {SIGCHLD, SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU};
    signal(SIGCHLD, SIG_DFL);
    sigset_t watched;
    sigemptyset(&watched);
    for (int k = 0; k < COUNT_OF(numbers); k++) {
        struct sigaction action;
        sigaction(numbers[k], NULL, &action);
        if (action.sa_handler != SIG_IGN) sigaddset(&watched, numbers[k]);
    }
    return watched;
}

static int run_child(const Child *child) {
    const sigset_t watched = signals_to_watch();
    sigset_t before;
    pthread_sigmask(SIG_BLOCK, &watched, &before);
    fflush(NULL);
    const pid_t id = fork();
    if (id == 0) become_child(child, before);
    const int status = id < 0 ? not_started(child->command) : wait_for(id, child->starts_ranks, &watched);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return status;
}

static const char *drain(int sink) {
    if (sink < 0) return "";
    const Bytes bytes = lseek(sink, 0, SEEK_SET) == 0 ? read_all(sink) : (Bytes){0};
    close(sink);
    return bytes.data ? bytes.data : "";
}

Finished process_run(Words command, const char *folder, unsigned flags) {
    const int output = flags & CAPTURE_OUTPUT ? memfd_create("output", MFD_CLOEXEC) : -1;
    const int errors = flags & CAPTURE_ERRORS ? memfd_create("errors", MFD_CLOEXEC) : -1;
    const int status = run_child(&(Child){command, folder, output, errors, flags & STARTS_RANKS});
    return (Finished){status, drain(output), drain(errors)};
}

int process_interruption(void) {
    return interruption;
}

SphStatus process_become(Words command) {
    fflush(NULL);
    execvp(command.at[0], words_argv(command));
    not_started(command);
    return SPH_BAD_INPUT;
}
