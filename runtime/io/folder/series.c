#include "io/folder/series.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "execute/execute.h"
#include "io/folder/output_parts.h"
#include "io/gather.h"
#include "io/value.h"

/* Text on its way to a file. */
typedef struct {
    FILE *stream;
    char *text;
    size_t size;
} Rows;

typedef struct {
    const SphSolver *solver;
    const SphProbe *probe;
    FILE *out;
} ProbeSample;

int sph_series_count(const SphModel *model) {
    return (model->monitor_count > 0) + model->probe_count;
}

/* NULL for the monitors. */
static const SphProbe *probe_of(const SphModel *model, int series) {
    const int index = series - (model->monitor_count > 0);
    return index < 0 ? NULL : &model->probes[index];
}

SphName sph_series_name(const SphModel *model, int series) {
    const SphProbe *probe = probe_of(model, series);
    return probe ? sph_name("probe_%.200s.csv", probe->quantity.name) : sph_name("monitors.csv");
}

static void put_header(FILE *out, const SphModel *model, const SphProbe *probe) {
    fputc('t', out);
    if (probe) fprintf(out, ",point%.*s", 2 * model->dim, ",x,y,z");
    for (int k = 0; k < (probe ? 1 : model->monitor_count); k++) {
        const SphValue value = sph_value_of(probe ? &probe->quantity : &model->monitors[k]);
        sph_put_column_names(out, &value, model->dim);
    }
    fputc('\n', out);
}

static bool write_all(int descriptor, const char *text, size_t size) {
    while (size > 0) {
        const ssize_t written = write(descriptor, text, size);
        if (written < 0 && errno == EINTR) continue;
        if (written <= 0) return false;
        text += written;
        size -= (size_t)written;
    }
    return true;
}

/* If the disk fills, the file is cut back to its last whole sample. */
static SphStatus append(const char *path, const Rows *rows, SphError *error) {
    const int descriptor = open(path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0666);
    if (descriptor < 0) return sph_cannot_write(path, error);
    const off_t before = lseek(descriptor, 0, SEEK_END);
    SphStatus status = write_all(descriptor, rows->text, rows->size) ? SPH_OK : sph_cannot_write(path, error);
    if (status != SPH_OK && ftruncate(descriptor, before) != 0) status = sph_cannot_write(path, error);
    if (close(descriptor) != 0 && status == SPH_OK) status = sph_cannot_write(path, error);
    return status;
}

/* The bytes of the header and of the whole rows up to `time`; 0 if the header is another. */
static off_t bytes_until(FILE *in, const char *header, double time, double *last_time) {
    char *line = NULL;
    size_t room = 0;
    off_t kept = 0;
    for (ssize_t length; (length = getline(&line, &room, in)) > 0 && line[length - 1] == '\n';
         kept += length) {
        if (kept == 0 ? strcmp(line, header) != 0 : !(strtod(line, NULL) <= time)) break;
        if (kept > 0) *last_time = strtod(line, NULL);
    }
    free(line);
    return kept;
}

static SphStatus continue_file(SphOutput *output, int series, const Rows *header) {
    SphSolver *solver = output->solver;
    const SphProbe *probe = probe_of(solver->model, series);
    const SphName name = sph_series_name(solver->model, series);
    const SphPath path = sph_path(output->folder, name.text);
    FILE *in = fopen(path.text, "rbe");
    if (!in) return append(path.text, header, &solver->error);
    double last_time = -INFINITY;
    const off_t kept = bytes_until(in, header->text, solver->uniform[SPH_TIME], &last_time);
    const bool is_empty = ftello(in) == 0;
    fclose(in);
    if (kept > 0 && !sph_names_have(&output->edits.restarts, probe ? probe->quantity.name : "")) {
        output->sampled_at[series] = last_time;
        return truncate(path.text, kept) == 0 ? SPH_OK : sph_cannot_write(path.text, &solver->error);
    }
    if (!is_empty) {
        SphName aside;
        SPH_TRY(sph_keep_as_earlier(output, name.text, &aside));
        sph_warn(solver, "what %s measures has changed; its earlier rows are now in %s", path.text,
                 aside.text);
    }
    return append(path.text, header, &solver->error);
}

SphStatus sph_series_start(SphOutput *output, int series) {
    SphSolver *solver = output->solver;
    Rows header = {0};
    header.stream = open_memstream(&header.text, &header.size);
    if (!header.stream) return sph_out_of_memory(solver);
    put_header(header.stream, solver->model, probe_of(solver->model, series));
    output->sampled_at[series] = -INFINITY;
    const SphStatus status =
        fclose(header.stream) == 0 ? continue_file(output, series, &header) : sph_out_of_memory(solver);
    free(header.text);
    return status;
}

SphStatus sph_evaluate_global(SphSolver *solver, const SphQuantity *quantity, double **values) {
    *values = calloc((size_t)quantity->shape.size + (size_t)quantity->program.global_count, sizeof **values);
    if (*values) return sph_run(solver, &quantity->program, *values);
    sph_out_of_memory(solver);
    return SPH_FAILED;
}

static SphStatus put_monitors(SphSolver *solver, FILE *out) {
    fputs(sph_number(solver->uniform[SPH_TIME]).text, out);
    SphStatus status = SPH_OK;
    for (int m = 0; m < solver->model->monitor_count && status == SPH_OK; m++) {
        const SphQuantity *monitor = &solver->model->monitors[m];
        double *values = NULL;
        status = sph_evaluate_global(solver, monitor, &values);
        for (int k = 0; status == SPH_OK && k < monitor->shape.size; k++)
            fprintf(out, ",%s", sph_number(values[k]).text);
        free(values);
    }
    fputc('\n', out);
    return status;
}

double sph_probe_coordinate(const SphSolver *solver, const SphProbe *probe, int64_t point, int axis) {
    const double *uniform = solver->uniform;
    const double from = uniform[probe->from + axis], to = uniform[probe->to + axis];
    return point ? from + (double)point / (round(uniform[probe->points]) - 1) * (to - from) : from;
}

static void put_points(void *context, const SphBlock *block) {
    const ProbeSample *sample = context;
    const SphName time = sph_number(sample->solver->uniform[SPH_TIME]);
    for (int row = 0; row < block->count; row++) {
        fprintf(sample->out, "%s,%lld", time.text, (long long)block->first + row);
        for (int axis = 0; axis < sample->solver->model->dim; axis++)
            fprintf(sample->out, ",%s",
                    sph_number(sph_probe_coordinate(sample->solver, sample->probe, block->first + row, axis))
                        .text);
        for (int k = 1; k < block->width; k++)
            fprintf(sample->out, ",%s", sph_number(block->rows[row * block->width + k]).text);
        fputc('\n', sample->out);
    }
}

SphStatus sph_gather_probe(SphSolver *solver, const SphProbe *probe, SphBlockVisitor *visit, void *context) {
    SPH_TRY(sph_run(solver, &probe->quantity.program, NULL));
    const int size = probe->quantity.shape.size, group = -1 - (int)(probe - solver->model->probes);
    const double **columns = malloc(sizeof *columns * (size_t)size);
    if (!columns) return sph_out_of_memory(solver);
    for (int k = 0; k < size; k++) columns[k] = sph_result(solver, k);
    const SphSelection points = {.kind = SPH_PROBE, .group = group, .columns = columns, .column_count = size};
    const SphStatus status = sph_gather(solver, &points, visit, context);
    free(columns);
    return status;
}

SphStatus sph_series_sample(SphSolver *solver, const char *folder, int series, double *last_time) {
    const SphProbe *probe = probe_of(solver->model, series);
    Rows rows = {0};
    rows.stream = open_memstream(&rows.text, &rows.size);
    if (!rows.stream) return sph_out_of_memory(solver);
    SphStatus status =
        probe ? sph_gather_probe(solver, probe, put_points, &(ProbeSample){solver, probe, rows.stream})
              : put_monitors(solver, rows.stream);
    if (fclose(rows.stream) != 0) status = sph_out_of_memory(solver);
    if (status == SPH_OK && solver->comm->rank == 0 && solver->uniform[SPH_TIME] > *last_time)
        status =
            append(sph_path(folder, sph_series_name(solver->model, series).text).text, &rows, &solver->error);
    *last_time = solver->uniform[SPH_TIME];
    free(rows.text);
    return sph_agree(solver->comm, &solver->error, status);
}
