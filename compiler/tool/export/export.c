#include "tool/export/export.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "tool/base/message.h"
#include "tool/export/grids.h"
#include "tool/export/surface.h"
#include "tool/report/escape.h"
#include "tool/report/frames.h"

typedef struct {
    Moments *moments;              /* NULL unless frames are averaged */
    int64_t off_grid, off_surface; /* the most particles that a frame had beyond their reach */
} Progress;

/* The other materials then count as air, and their interface with this one as its free surface. */
static void keep_material(SphColumns *fluid, int material) {
    int64_t kept = 0;
    for (int64_t row = 0; row < fluid->rows; row++) {
        if (fluid->column[fluid->count - 1][row] != material) continue;
        for (int k = 0; k < fluid->count; k++) fluid->column[k][kept] = fluid->column[k][row];
        kept++;
    }
    fluid->rows = kept;
}

static SphStatus read_snapshot(const Job *job, int index, Snapshot *snapshot) {
    const json_t *frame = job_frame(job, index);
    Words columns = {0};
    for (int k = 0; k < job->values.count; k++) words_append(&columns, job->values.at[k].columns);
    words_append(&columns, material_columns(job->run));
    snapshot->has_material = material_columns(job->run).count > 0;
    SphError error = {0};
    SphStatus status = frame_load(job->run, frame, "fluid", columns, &snapshot->fluid, &error);
    if (status == SPH_OK && job->material != ALL_MATERIALS) keep_material(&snapshot->fluid, job->material);
    if (status == SPH_OK && texts_at(frame, "walls").count)
        status = frame_load(job->run, frame, "walls", (Words){0}, &snapshot->walls, &error);
    if (status == SPH_OK) return SPH_OK;
    bad_input("%s", error.message);
    advise("--from and --to can leave out this frame, and --fields a value that it lacks");
    return SPH_BAD_INPUT;
}

static void count_beyond(const Job *job, const Snapshot *snapshot, Region region, int64_t *most) {
    region = region_grown(region, job->scene.dim, job->scene.dx);
    int64_t count = 0;
    for (int64_t row = 0; row < snapshot->fluid.rows && !job->is_box_given; row++) {
        double point[3];
        frame_point(&snapshot->fluid, 0, job->scene.dim, row, point);
        count += !region_holds(&region, point);
    }
    if (count > *most) *most = count;
}

static SphStatus export_snapshot(Job *job, int frame, const Snapshot *snapshot, Progress *progress) {
    if (job->grids.formats.count) {
        count_beyond(job, snapshot, job->box, &progress->off_grid);
        if (progress->moments)
            mean_grid_add(job, frame, snapshot, progress->moments);
        else
            SPH_TRY(export_grid(job, frame, snapshot));
    }
    if (!job->surfaces.formats.count) return SPH_OK;
    count_beyond(job, snapshot, surface_bounds(job), &progress->off_surface);
    return export_surface(job, frame, snapshot);
}

static SphStatus export_each_frame(Job *job, Progress *progress) {
    const bool is_watched = isatty(STDERR_FILENO);
    SphStatus status = SPH_OK;
    for (int k = 0; k < job->frames.count && status == SPH_OK; k++) {
        if (is_watched) fprintf(stderr, "frame %d of %d\r", k + 1, job->frames.count);
        Snapshot snapshot = {0};
        status = read_snapshot(job, k, &snapshot);
        if (status == SPH_OK) status = export_snapshot(job, k, &snapshot, progress);
        sph_columns_free(&snapshot.fluid);
        sph_columns_free(&snapshot.walls);
    }
    if (is_watched) fputs("\033[K", stderr);
    return status;
}

static void warn_of_strays(int64_t count, const char *product) {
    if (!count) return;
    warn_user("left out of a frame, as beyond the %s: up to %s particle%s", product,
              html_count((double)count), count == 1 ? "" : "s");
    advise("--box chooses another region");
}

static SphStatus export_frames(Job *job) {
    Progress progress = {.moments = job->averages ? mean_grid_new(job) : NULL};
    SphStatus status = export_each_frame(job, &progress);
    if (status == SPH_OK && progress.moments) status = export_mean_grid(job, progress.moments);
    free(progress.moments);
    SPH_TRY(status);
    SPH_TRY(rack_close(&job->grids));
    SPH_TRY(rack_close(&job->surfaces));
    warn_of_strays(progress.off_grid, "grid");
    warn_of_strays(progress.off_surface, "surface's reach");
    if (job->surfaces.formats.count && !job->surfaces.shelves[0].files.count)
        fputs("There is no free surface to write.\n", stderr);
    return SPH_OK;
}

static void put_average(const Average *average, int dim, FILE *out) {
    fprintf(out, "%s,", plain_name(average->column));
    if (average->is_probe) fprintf(out, "%d", average->point);
    for (int axis = 0; axis < dim; axis++)
        fputs(average->is_probe ? format(",%.12g", average->position[axis]) : ",", out);
    fprintf(out, ",%.12g,%.12g,%.12g,%.12g,%.12g,%.12g\n", average->span.from, average->span.to,
            moments_mean(average->moments), moments_deviation(average->moments), average->least,
            average->most);
}

static SphStatus write_averages(const Job *job, AverageList averages) {
    Shelf shelf = {.folder = job->folder, .stem = "averages", .ending = "csv"};
    SphDraft draft;
    SPH_TRY(shelf_open(&shelf, "averages.csv", &draft));
    fprintf(draft.stream, "name,point,%.*sfrom,to,mean,deviation,least,most\n", 2 * job->scene.dim, "x,y,z,");
    for (int k = 0; k < averages.count; k++) put_average(&averages.at[k], job->scene.dim, draft.stream);
    SPH_TRY(shelf_commit(&draft));
    fprintf(stderr, "Wrote %s\n", path_join(job->folder, "averages.csv"));
    return SPH_OK;
}

static SphStatus export_averages(Job *job) {
    AverageList averages = {0};
    SphError error = {0};
    if (averages_of(job->run, job->window, &averages, &error) != SPH_OK)
        return bad_input("%s", error.message);
    if (averages.count) SPH_TRY(write_averages(job, averages));
    if (job->frames.count > 1) return export_frames(job);
    if (averages.count)
        warn_user("the fields are not averaged: those times hold fewer than two frames");
    else
        bad_input("there is nothing to average: those times hold fewer than two frames or samples");
    advise("a run writes frames as often as --every says");
    return averages.count ? SPH_OK : SPH_BAD_INPUT;
}

SphStatus command_export(int argc, char **argv) {
    Records records = {0};
    Job job = {0};
    SphStatus status = job_from_arguments(argc, argv, &records, &job);
    if (status == SPH_OK) status = job.averages ? export_averages(&job) : export_frames(&job);
    records_release(&records);
    return status;
}
