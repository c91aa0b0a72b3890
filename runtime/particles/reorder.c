/* Moving values among slots and arrays. Some arrays mean nothing on walls, and others nothing in the fluid.
 * Where that is much of them, it is never written, and so takes no memory. */
#include <string.h>

#include "base/threads.h"
#include "particles/store.h"

enum { BATCH = 2 };

static bool walls_abound(int fluid_slots, int slots) {
    return slots - fluid_slots > fluid_slots / 2;
}

typedef struct {
    const SphSolver *solver;
    const int *source;
    SphRange slots;
    int count, from[BATCH], to[BATCH];
} Move;

static SphRange share_of(const Move *move, int thread, int threads) {
    const SphRange share = sph_slot_share(move->solver, move->slots.end - move->slots.first, thread, threads);
    return (SphRange){move->slots.first + share.first, move->slots.first + share.end};
}

static double padding_after(double value, bool is_id) {
    return is_id && value >= 0 ? -1 - value : value;
}

static void gather(void *argument, int thread, int threads) {
    const Move *move = argument;
    const SphRange share = share_of(move, thread, threads);
    const int *source = move->source;
    for (int k = 0; k < move->count; k++) {
        const double *restrict from = move->solver->particles.array[move->from[k]];
        double *restrict to = move->solver->particles.array[move->to[k]];
        const bool is_id = move->from[k] == SPH_ID;
        for (int slot = share.first; slot < share.end; slot++)
            to[slot] = source[slot] >= 0 ? from[source[slot]] : padding_after(to[slot - 1], is_id);
    }
}

static void copy_back(void *argument, int thread, int threads) {
    const Move *move = argument;
    const SphRange share = share_of(move, thread, threads);
    double *const *array = move->solver->particles.array;
    for (int k = 0; k < move->count && share.first < share.end; k++)
        memcpy(array[move->from[k]] + share.first, array[move->to[k]] + share.first,
               sizeof(double) * (size_t)(share.end - share.first));
}

/* The slots in which an array has a meaning. */
static SphRange extent_of(const SphModel *model, const SphOrder *order, int array) {
    const int saved = sph_banked(model, SPH_BANK_SAVED, 0), state = array >= saved ? array - saved : array;
    if (state >= SPH_SITE && state < SPH_SHIFT && !order->fluid_has_sites)
        return (SphRange){order->fluid_slots, order->slots};
    const bool is_of_integrator = array >= model->array_count && array < saved;
    if (is_of_integrator && walls_abound(order->fluid_slots, order->slots))
        return (SphRange){0, order->fluid_slots};
    return (SphRange){0, order->slots};
}

static bool is_blank(const double *values, int count) {
    const unsigned char *bytes = (const unsigned char *)values;
    return !count || (bytes[0] == 0 && memcmp(bytes, bytes + 1, sizeof *values * (size_t)count - 1) == 0);
}

/* Most fields have no values of their own on walls. */
static bool leaves_walls_blank(const Move *move, const SphOrder *order) {
    bool is_so = walls_abound(order->fluid_slots, order->slots);
    for (int k = 0; k < move->count && is_so; k++)
        is_so = is_blank(move->solver->particles.array[move->to[k]] + order->fluid_slots,
                         order->slots - order->fluid_slots);
    return is_so;
}

static void carry_out(SphSolver *solver, Move *move, const SphOrder *order) {
    if (!move->count) return;
    const int end = move->slots.end;
    sph_parallel(solver, gather, move);
    if (move->slots.first == 0 && end == order->slots && leaves_walls_blank(move, order))
        move->slots.end = order->fluid_slots;
    const bool is_whole = move->slots.first == 0 && move->slots.end == order->slots;
    if (!is_whole) sph_parallel(solver, copy_back, move);
    for (int k = 0; k < move->count; k++) {
        double *values = solver->particles.array[move->from[k]];
        sph_clear(values, move->slots.first);
        sph_clear(values + move->slots.end, end - move->slots.end);
        if (is_whole) sph_swap_arrays(solver, move->from[k], move->to[k]);
    }
    move->count = 0;
}

/* The result arrays are free between programs, so they take the sorted copies. */
SphStatus sph_reorder(SphSolver *solver, const SphOrder *order) {
    SphParticles *particles = &solver->particles;
    const int spare = solver->model->first_result, free_arrays = solver->model->array_count - spare;
    const int batch = free_arrays < BATCH ? free_arrays : BATCH;
    SPH_TRY(sph_reserve(solver, order->slots));
    SPH_TRY(sph_need(solver, spare, batch));
    Move move = {solver, order->source, .count = 0};
    for (int array = 0; array < particles->array_count; array++) {
        if (!particles->carried[array]) continue;
        const SphRange slots = extent_of(solver->model, order, array);
        if (move.count == batch || slots.first != move.slots.first || slots.end != move.slots.end)
            carry_out(solver, &move, order);
        move.slots = slots;
        move.from[move.count] = array;
        move.to[move.count] = spare + move.count;
        move.count++;
    }
    carry_out(solver, &move, order);
    particles->count = order->slots;
    particles->ghost_count = 0;
    return SPH_OK;
}

static void exchange(void *argument, int thread, int threads) {
    enum { CHUNK = 256 };
    const Move *move = argument;
    const SphRange share = share_of(move, thread, threads);
    double *a = move->solver->particles.array[move->from[0]], *b = move->solver->particles.array[move->to[0]];
    for (int slot = share.first; slot < share.end; slot += CHUNK) {
        double held[CHUNK];
        const size_t bytes = sizeof *a * (size_t)(share.end - slot < CHUNK ? share.end - slot : CHUNK);
        memcpy(held, a + slot, bytes);
        memcpy(a + slot, b + slot, bytes);
        memcpy(b + slot, held, bytes);
    }
}

void sph_exchange_fluid(SphSolver *solver, int array, int other, int fluid_slots) {
    double *const *arrays = solver->particles.array;
    const int slots = solver->particles.count;
    if (walls_abound(fluid_slots, slots)) {
        sph_parallel(solver, exchange,
                     &(Move){solver, .slots = {0, fluid_slots}, .from = {other}, .to = {array}});
        return;
    }
    memcpy(arrays[other] + fluid_slots, arrays[array] + fluid_slots,
           sizeof(double) * (size_t)(slots - fluid_slots));
    sph_swap_arrays(solver, array, other);
}
