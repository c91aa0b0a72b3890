/* Reads particle files that are CSV, or like it. */
#ifndef SPHC_PARTICLE_FILE_H
#define SPHC_PARTICLE_FILE_H

#include "setup/reader.h"

extern const SphParticleReader sph_csv_reader;

#endif
