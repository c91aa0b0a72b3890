/* A user's measurements of a monitor or a probe, from a CSV file. */
#ifndef SPHC_MEASURED_H
#define SPHC_MEASURED_H

#include "tool/report/chart.h"
#include "tool/report/records.h"

/* The values of --measured, --using and --where. The last two may be NULL. */
typedef struct {
    const char *argument, *formulas, *condition;
} MeasuredFile;
typedef LIST(MeasuredFile) MeasuredFileList;

/* Each names the column that it measures, and is sorted. */
typedef LIST(Series) MeasuredList;

SphStatus measured_load(const MeasuredFile *file, RunList runs, MeasuredList *measured);

#endif
