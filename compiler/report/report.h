#ifndef SPHC_REPORT_H
#define SPHC_REPORT_H

int command_report(int argc, char **argv);

#endif
