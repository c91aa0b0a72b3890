/* The singular matrices and the time of each pass, summed over the workers. */
#include <stdio.h>

#include "execute/run.h"

static void add_timer(SphSolver *solver, const SphProgram *program, int timer, int number) {
    char name[sizeof solver->profile.timers->name];
    double seconds = 0;
    for (int thread = 0; thread < solver->threads; thread++)
        seconds += sph_worker(solver, thread)->seconds[timer] / solver->threads;
    if (timer == REFILLING)
        snprintf(name, sizeof name, "%.40s: cache refill", program->name);
    else if (program->passes[timer].visits_neighbours)
        snprintf(name, sizeof name, "%.40s: pass %d", program->name, number);
    else
        snprintf(name, sizeof name, "%.40s", program->name);
    if (seconds > 0) sph_profile_add(&solver->profile, name, sph_seconds() - seconds);
}

void sph_take_stock(SphSolver *solver, const SphProgram *program) {
    for (int pass = 0, number = 0; pass < program->pass_count && pass < SPH_TIMED_PASSES; pass++) {
        int64_t singular = 0;
        for (int thread = 0; thread < solver->threads; thread++)
            singular += sph_worker(solver, thread)->singular[pass];
        if (singular > solver->counters.most_singular) solver->counters.most_singular = singular;
        number += program->passes[pass].visits_neighbours;
        if (solver->profile.enabled) add_timer(solver, program, pass, number);
    }
    if (solver->profile.enabled) add_timer(solver, program, REFILLING, 0);
}
