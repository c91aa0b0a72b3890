#include "base/solver.h"

#include <stdarg.h>
#include <stdio.h>

void sph_warn(const SphSolver *solver, const char *pattern, ...) {
    if (!solver->warn || solver->comm->rank != 0) return;
    char message[sizeof solver->error.message];
    va_list arguments;
    va_start(arguments, pattern);
    vsnprintf(message, sizeof message, pattern, arguments);
    va_end(arguments);
    solver->warn(solver->warn_context, message);
}

SphStatus sph_out_of_memory(SphSolver *solver) {
    sph_fail(
        &solver->error, SPH_FAILED,
        "out of memory at step %lld; use fewer particles or more ranks, or check that they have not clumped",
        (long long)solver->clock.step);
    solver->comm->abort(&solver->error);
    return SPH_FAILED;
}
