#include "tool/export/grids.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "tool/export/heap.h"
#include "tool/export/sampler.h"

/* For each node, the values, which are NaN where it is dry, and then whether it is wet. */
static double *sample_grid(const Job *job, const Snapshot *snapshot) {
    const size_t width = column_count(job->values) + 1, size = grid_size(&job->grid);
    double *rows = heap_array(size * width, sizeof *rows);
    Sampler sampler = sampler_of(snapshot, &job->scene, grid_region(&job->grid), job->radius);
    for (size_t node = 0; node < size; node++) {
        double point[3], *row = rows + node * width;
        grid_point(&job->grid, node, point);
        for (size_t k = 0; k + 1 < width; k++) row[k] = NAN;
        if (!is_wet(sampler_visit(&sampler, point))) continue;
        sampler_values(&sampler, row);
        row[width - 1] = 1;
    }
    sampler_free(&sampler);
    return rows;
}

/* The run's own names win. */
static const char *free_name(const Job *job, const char *name) {
    while (run_entry(job->run, "values", name)) name = format("%s_", name);
    return name;
}

static ValueList values_and_wet(const Job *job) {
    ValueList values = {0};
    const char *wet = free_name(job, "wet");
    for (int k = 0; k < job->values.count; k++) PUSH(values, job->values.at[k]);
    PUSH(values, ((Value){wet, WORDS(wet)}));
    return values;
}

static double time_of(const Job *job, int frame) {
    return number_at(job_frame(job, frame), "time");
}

SphStatus export_grid(Job *job, int frame, const Snapshot *snapshot) {
    double *rows = sample_grid(job, snapshot);
    const Product product = {job->scene.dim, time_of(job, frame), &job->grid,
                             NULL,           values_and_wet(job), rows};
    const SphStatus status = rack_add(&job->grids, job->frames.at[frame], &product);
    free(rows);
    return status;
}

static size_t cell_count(const Job *job) {
    return grid_size(&job->grid) * (column_count(job->values) + 1);
}

Moments *mean_grid_new(const Job *job) {
    return heap_array(cell_count(job), sizeof(Moments));
}

void mean_grid_add(const Job *job, int frame, const Snapshot *snapshot, Moments *moments) {
    const int before = frame > 0 ? frame - 1 : frame,
              after = frame + 1 < job->frames.count ? frame + 1 : frame;
    const double weight = (time_of(job, after) - time_of(job, before)) / 2;
    double *rows = sample_grid(job, snapshot);
    for (size_t k = 0, count = cell_count(job); k < count; k++) moments_add(&moments[k], rows[k], weight);
    free(rows);
}

static Value deviation_of(const Job *job, Value value) {
    Value deviation = {.name = free_name(job, format("%s_deviation", value.name))};
    for (int k = 0; k < value.columns.count; k++) {
        const char *column = value.columns.at[k];
        PUSH(deviation.columns, format("%s%s", deviation.name,
                                       column + (starts_with(column, value.name) ? strlen(value.name) : 0)));
    }
    return deviation;
}

SphStatus export_mean_grid(Job *job, const Moments *moments) {
    ValueList values = values_and_wet(job);
    for (int k = 0; k < job->values.count; k++) PUSH(values, deviation_of(job, job->values.at[k]));
    const size_t columns = column_count(job->values), width = 2 * columns + 1, size = grid_size(&job->grid);
    double *rows = heap_array(size * width, sizeof *rows);
    for (size_t node = 0; node < size; node++) {
        const Moments *own = moments + node * (columns + 1);
        double *row = rows + node * width;
        for (size_t k = 0; k <= columns; k++) row[k] = moments_mean(own[k]);
        for (size_t k = 0; k < columns; k++) row[columns + 1 + k] = moments_deviation(own[k]);
    }
    const double first = time_of(job, 0), last = time_of(job, job->frames.count - 1);
    fprintf(stderr, "Averaged %d frames, from t = %.6g to %.6g\n", job->frames.count, first, last);
    const SphStatus status =
        rack_add(&job->grids, UNNUMBERED, &(Product){job->scene.dim, last, &job->grid, NULL, values, rows});
    free(rows);
    return status;
}
