#include "setup/place.h"
#include "io/csv/particle_file.h"

SphStatus sph_place(SphSolver *solver, const char *particles) {
    return sph_set_up(solver, &(SphInputs){.reader = &sph_csv_reader, .particles = particles});
}
