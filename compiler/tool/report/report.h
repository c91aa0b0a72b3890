#ifndef SPHC_REPORT_H
#define SPHC_REPORT_H

#include "sphc/status.h"

SphStatus command_report(int argc, char **argv);
/* Refuses an -o that would overwrite something other than a page. */
SphStatus check_page_path(const char *path);

#endif
