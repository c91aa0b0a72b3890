#ifndef SPHC_EXPORT_H
#define SPHC_EXPORT_H

#include "sphc/status.h"

SphStatus command_export(int argc, char **argv);

#endif
