/* What `sphc export` was asked for, checked against the run. */
#ifndef SPHC_EXPORT_JOB_H
#define SPHC_EXPORT_JOB_H

#include "tool/export/cloud.h"
#include "tool/export/shelf.h"
#include "tool/report/average.h"

typedef struct {
    const Run *run;
    Scene scene;
    const char *folder;
    ValueList values;
    Window window;
    LIST(int) frames; /* their places in the record */
    double grid_spacing, mesh_spacing, radius;
    Region box;
    bool is_box_given;
    Grid grid;
    Rack grids, surfaces; /* with no formats if they are not wanted */
    bool averages, is_closed;
    int material; /* the only one that counts as fluid, or ALL_MATERIALS */
} Job;

enum { MOST_NODES = 200000000, ALL_MATERIALS = -1 };

/* Release the records even if it fails. */
SphStatus job_from_arguments(int argc, char **argv, Records *records, Job *job);
const json_t *job_frame(const Job *job, int index);
/* Says so, with the cure. */
SphStatus refuse_fine_grid(double spacing);

#endif
