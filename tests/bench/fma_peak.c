/* Prints the double-precision fused multiply-adds a second that one core can do, counting each lane.
 * Build it with -O2 -ffp-contract=fast and the -march to be measured. */
#include <stdio.h>
#include <time.h>

#if defined(__AVX512F__)
enum { LANES = 8 };
#elif defined(__AVX__)
enum { LANES = 4 };
#else
enum { LANES = 2 };
#endif

/* Enough independent chains to hide the latency, and few enough to stay in 16 registers. */
enum { CHAINS = 12, ROUNDS = 200000, BURSTS = 200 };

typedef double Lanes __attribute__((vector_size(8 * LANES)));

static volatile double factor = 0.5, outcome;

static double seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void multiply_and_add(void) {
    const Lanes a = (Lanes){0} + factor, b = a + factor;
    Lanes chain[CHAINS];
    for (int k = 0; k < CHAINS; k++) chain[k] = a * (double)k;
    for (int round = 0; round < ROUNDS; round++) {
#pragma GCC unroll 12
        for (int k = 0; k < CHAINS; k++) chain[k] = chain[k] * a + b;
    }
    for (int k = 0; k < CHAINS; k++)
        for (int lane = 0; lane < LANES; lane++) outcome += chain[k][lane];
}

/* The best of many short bursts, as some escape whatever else the machine is doing. */
int main(void) {
    double best = 0;
    for (int burst = 0; burst < BURSTS; burst++) {
        const double started = seconds();
        multiply_and_add();
        const double rate = (double)ROUNDS * CHAINS * LANES / (seconds() - started);
        best = rate > best ? rate : best;
    }
    printf("{\"fma_per_second\": %.6g}\n", best);
    return 0;
}
