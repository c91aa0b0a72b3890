/* Two vortices in one program: one decays freely, and the other is stirred back to its first energy.
 *
 *     sphc build l_ipst_c taylor_green --shared -o libvortex.so
 *     cc embed.c $(pkg-config --cflags sphc) ./libvortex.so -lm -o embed
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <sphc.h>

static void check(const SphSimulation *simulation, SphStatus status) {
    if (status == SPH_OK) return;
    fprintf(stderr, "embed: %s\n", sph_message(simulation));
    exit((int)status);
}

static SphSimulation *start(double n) {
    SphSimulation *simulation = sph_create(&sph_model);
    check(simulation, simulation ? SPH_OK : SPH_FAILED);
    check(simulation, sph_set_parameter(simulation, "n", &n, 1));
    check(simulation, sph_start(simulation));
    return simulation;
}

static double energy(SphSimulation *simulation) {
    double value = 0;
    check(simulation, sph_read_monitor(simulation, "kinetic_energy", &value, 1));
    return value;
}

static void scale_velocity(SphSimulation *simulation, double factor) {
    const int64_t count = sph_count(simulation) * sph_components(simulation, "u");
    double *u = calloc((size_t)count, sizeof *u);
    check(simulation, sph_read(simulation, "u", u, count));
    for (int64_t k = 0; k < count; k++) u[k] *= factor;
    check(simulation, sph_write(simulation, "u", u, count));
    free(u);
}

int main(void) {
    SphSimulation *decaying = start(24), *stirred = start(24);
    const double first_energy = energy(stirred);
    puts("t,decaying,stirred");
    for (int k = 1; k <= 4; k++) {
        check(decaying, sph_advance(decaying, 0.05 * k));
        check(stirred, sph_advance(stirred, 0.05 * k));
        scale_velocity(stirred, sqrt(first_energy / energy(stirred)));
        printf("%g,%.6f,%.6f\n", sph_time(decaying), energy(decaying), energy(stirred));
    }
    sph_destroy(decaying);
    sph_destroy(stirred);
    return 0;
}
