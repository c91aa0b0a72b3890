#include <errno.h>
#include <malloc.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>

#include "compile.h"
#include "tool/base/message.h"
#include "tool/base/process.h"
#include "tool/commands/commands.h"

enum { LEAST_STACK_BYTES = 8 << 20 };

typedef struct {
    int argc;
    char **argv;
    SphStatus status;
} Invocation;

static void *work(void *argument) {
    Invocation *invocation = argument;
    invocation->status = dispatch(invocation->argc, invocation->argv);
    return NULL;
}

/* All signals go to the working thread. */
static void join_deaf(pthread_t thread) {
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    pthread_join(thread, NULL);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

static bool work_with_stack(Invocation *invocation, size_t bytes) {
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    const bool started = pthread_attr_setstacksize(&attributes, bytes) == 0 &&
                         pthread_create(&thread, &attributes, work, invocation) == 0;
    pthread_attr_destroy(&attributes);
    if (started) join_deaf(thread);
    return started;
}

/* The compiler recurses deeply on deep input. Under a tight memory cap, ordinary input still works. */
static SphStatus work_on_deep_stack(int argc, char **argv) {
    Invocation invocation = {argc, argv, SPH_OK};
    mallopt(M_ARENA_MAX, 1); /* a second heap would reserve 64 MB of the cap */
    for (size_t bytes = COMPILE_STACK_BYTES; bytes >= LEAST_STACK_BYTES; bytes /= 2)
        if (work_with_stack(&invocation, bytes)) return invocation.status;
    work(&invocation);
    return invocation.status;
}

int main(int argc, char **argv) {
    SphStatus status = work_on_deep_stack(argc, argv);
    if (fflush(stdout) != 0 || ferror(stdout))
        status = bad_input("cannot write to standard output%s", errno ? format(": %s", strerror(errno)) : "");
    arena_release();
    const int stop = process_interruption();
    if (stop && (int)status != 128 + stop) raise(stop);
    return (int)status;
}
