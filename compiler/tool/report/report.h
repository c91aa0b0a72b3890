#ifndef SPHC_REPORT_H
#define SPHC_REPORT_H

#include "sphc/status.h"

SphStatus command_report(int argc, char **argv);

#endif
