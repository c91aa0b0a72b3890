#include "cli/sph_main.h"

extern const SphModel sph_model;

int main(int argc, char **argv) {
    return sph_main(&sph_model, &sph_single_rank, argc, argv);
}
