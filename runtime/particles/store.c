#include "particles/store.h"

#include <math.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/memory.h"

int sph_banked(const SphModel *model, SphBank bank, int array) {
    return model->array_count + (int)bank * (SPH_FIELDS + model->component_count) + array;
}

/* With walls, much of an array is never written. In one of middling size a huge page would cover that too. */
static double *new_array(const SphSolver *solver, int capacity, int array) {
    const size_t bytes = sizeof(double) * (size_t)capacity;
    char *block = sph_block_new(bytes, array);
#ifdef MADV_NOHUGEPAGE
    enum { HUGE_PAGE = 1 << 21, MIDDLING = 8 * HUGE_PAGE };
    if (block && solver->model->wall_count && bytes >= HUGE_PAGE && bytes < MIDDLING) {
        const size_t head = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
        madvise(block - head, head + bytes, MADV_NOHUGEPAGE);
        sph_clear((double *)block, capacity);
    }
#else
    (void)solver;
#endif
    return (double *)block;
}

SphStatus sph_need(SphSolver *solver, int first, int count) {
    SphParticles *particles = &solver->particles;
    for (int k = first; k < first + count; k++) {
        if (!particles->array[k]) particles->array[k] = new_array(solver, particles->capacity, k);
        if (!particles->array[k]) return sph_out_of_memory(solver);
    }
    return SPH_OK;
}

SphStatus sph_carry(SphSolver *solver, int first, int count) {
    SPH_TRY(sph_need(solver, first, count));
    for (int k = first; k < first + count; k++) solver->particles.carried[k] = true;
    return SPH_OK;
}

void sph_stop_carrying(SphSolver *solver, int first, int count) {
    for (int k = first; k < first + count; k++) solver->particles.carried[k] = false;
}

void sph_release(SphSolver *solver, int first, int count) {
    sph_stop_carrying(solver, first, count);
    for (int k = first; k < first + count; k++) {
        sph_block_free(solver->particles.array[k]);
        solver->particles.array[k] = NULL;
    }
}

SphStatus sph_reserve(SphSolver *solver, int64_t slots) {
    SphParticles *particles = &solver->particles;
    if (slots <= particles->capacity) return SPH_OK;
    if (slots > INT32_MAX - 64) return sph_out_of_memory(solver);
    const int64_t roomy = slots + slots / 8 + 64;
    const int capacity = (int)(roomy < INT32_MAX ? roomy : INT32_MAX);
    for (int k = 0; k < particles->array_count; k++)
        if (!particles->carried[k]) sph_release(solver, k, 1);
    for (int k = 0; k < particles->array_count; k++) {
        if (!particles->carried[k]) continue;
        double *larger = new_array(solver, capacity, k);
        if (!larger) return sph_out_of_memory(solver);
        memcpy(larger, particles->array[k], sizeof *larger * (size_t)particles->count);
        sph_block_free(particles->array[k]);
        particles->array[k] = larger;
    }
    particles->capacity = capacity;
    return SPH_OK;
}

void sph_clear(double *values, int count) {
    enum { FEWEST_PAGES = 4 };
    const size_t page = (size_t)sysconf(_SC_PAGESIZE), bytes = sizeof *values * (size_t)count;
    const size_t head = (page - (uintptr_t)values % page) % page;
    size_t whole = 0;
#ifdef __linux__
    if (bytes > FEWEST_PAGES * page) whole = (bytes - head) / page * page;
    if (whole && madvise((char *)values + head, whole, MADV_DONTNEED) != 0) whole = 0;
#endif
    memset(values, 0, whole ? head : bytes);
    if (whole) memset((char *)values + head + whole, 0, bytes - head - whole);
}

SphStatus sph_add_particles(SphSolver *solver, int count, int *first) {
    SphParticles *particles = &solver->particles;
    SPH_TRY(sph_reserve(solver, (int64_t)particles->count + count));
    *first = particles->count;
    for (int k = 0; k < particles->array_count; k++)
        if (particles->carried[k]) sph_clear(particles->array[k] + *first, count);
    particles->count += count;
    particles->ghost_count = 0;
    return SPH_OK;
}

void sph_swap_arrays(SphSolver *solver, int a, int b) {
    double **array = solver->particles.array, *held = array[a];
    array[a] = array[b];
    array[b] = held;
}

bool sph_is_state(const SphModel *model, int array) {
    if (array == SPH_GROUP) return model->set_count > 1;
    if (array == SPH_LENGTH || array == SPH_LENGTH_ANCHOR) return model->lengths.name != NULL;
    if (array == SPH_ID || array >= SPH_FIELDS) return array < SPH_FIELDS + model->component_count;
    return (array - SPH_POSITION) % 3 < model->dim && array < (sph_has_sites(model) ? SPH_SHIFT : SPH_SITE);
}

int sph_state_arrays(const SphSolver *solver, int *arrays) {
    int count = 0;
    for (int k = 0; k < SPH_FIELDS + solver->model->component_count; k++)
        if (sph_is_state(solver->model, k)) arrays[count++] = k;
    return count;
}

SphKind sph_kind_of(const SphSolver *solver, int slot) {
    double *const *array = solver->particles.array;
    if (array[SPH_ID][slot] < 0) return SPH_KINDS;
    return sph_set_at(solver, slot)->kind;
}

double sph_wrapped(const SphSolver *solver, int axis, double x) {
    const double low = solver->uniform[SPH_LOW + axis], high = solver->uniform[SPH_HIGH + axis];
    if (!solver->model->periodic[axis] || (x >= low && x < high)) return x;
    const double period = high - low, rest = fmod(x - low, period),
                 inside = low + (rest < 0 ? rest + period : rest);
    return inside >= high ? low : inside;
}
