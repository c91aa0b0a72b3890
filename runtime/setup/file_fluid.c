/* Fluid from a particle file. Every rank reads all of it, and keeps the rows whose ids hash to that rank; so
 * two rows with one id meet on one rank. */
#include <string.h>
#include <strings.h>

#include "geometry/growing.h"
#include "particles/store.h"
#include "setup/kinds.h"
#include "setup/parts.h"
#include "setup/survey.h"

enum { ID_REQUEST, POSITION_REQUEST, FIRST_START_REQUEST };
/* The hints follow the start values. */
enum { MASS_HINT, DENSITY_HINT, TYPE_HINT, HINTS = TYPE_HINT + SPH_TYPE_REQUESTS };

typedef struct {
    long line;
    double values[]; /* the id, the position, each start value, then the hints */
} Row;

typedef struct {
    SphGeometry *geometry;
    const char *path;
    SphColumnRequest *requests;
    int request_count, first_hint;
    bool is_placed;
    SphAffine placing;
    SphSurvey survey;
    int mass_request, density_request;
    int64_t wall_rows;
    SphGrowing rows;
    SphPlaced *placed;
    int64_t least_id;
} Reader;

static int place_of(const Reader *reader, int request) {
    int place = 0;
    for (int k = 0; k < request; k++) place += reader->requests[k].shape.size;
    return place;
}

/* Gives the request that has the value: a hint must not take the column of a start value. */
static int request_hint(Reader *reader, int hint, const char *name) {
    SphColumnRequest *request = &reader->requests[reader->first_hint + hint];
    *request = (SphColumnRequest){name, {.size = 1}, .is_hint = true};
    for (int k = FIRST_START_REQUEST; k < reader->first_hint; k++) {
        if (strcasecmp(reader->requests[k].name, name) != 0) continue;
        request->name = NULL;
        if (strcmp(reader->requests[k].name, name) == 0 && reader->requests[k].shape.rank == 0) return k;
    }
    return reader->first_hint + hint;
}

static double scalar_in(const Reader *reader, const Row *row, int request) {
    return reader->requests[request].found ? row->values[place_of(reader, request)] : NAN;
}

static bool prepare(Reader *reader) {
    const SphModel *model = reader->geometry->scene.solver->model;
    reader->first_hint = FIRST_START_REQUEST + model->start_count;
    reader->request_count = reader->first_hint + HINTS;
    reader->requests = calloc((size_t)reader->request_count, sizeof *reader->requests);
    if (!reader->requests) return false;
    reader->requests[ID_REQUEST] = (SphColumnRequest){.name = "id", .shape = {.size = 1}};
    reader->requests[POSITION_REQUEST] =
        (SphColumnRequest){.name = "r", .shape = {1, {model->dim}, model->dim}};
    for (int k = 0; k < model->start_count; k++)
        reader->requests[FIRST_START_REQUEST + k] =
            (SphColumnRequest){.name = model->starts[k].name, .shape = model->starts[k].shape};
    reader->mass_request = request_hint(reader, MASS_HINT, "m");
    reader->density_request = request_hint(reader, DENSITY_HINT, "rho");
    sph_request_type(&reader->requests[reader->first_hint + TYPE_HINT]);
    reader->rows.item_bytes = sizeof(Row) + (size_t)place_of(reader, reader->request_count) * sizeof(double);
    return true;
}

static SphVector position_in(const Row *row, int dim) {
    SphVector point = {{0}};
    memcpy(point.at, row->values + 1, (size_t)dim * sizeof(double));
    return point;
}

/* Marks the cell centres that surround a particle, which leaves no hole among disordered ones. */
static void mark_wet(SphGeometry *geometry, SphVector point) {
    const SphLattice *lattice = &geometry->scene.lattice;
    point = sph_along(sph_lattice_wrap(lattice, point), -lattice->dx / 2, (SphVector){{1, 1, 1}});
    const SphCell low = sph_cell_holding(lattice, point);
    for (int corner = 0; corner < 1 << lattice->dim; corner++) {
        const SphCell cell = {{low.at[0] + corner % 2, low.at[1] + corner / 2 % 2, low.at[2] + corner / 4}};
        const int64_t number = sph_cell_number(lattice, cell);
        if (number >= 0) geometry->wet[number / 8] |= (uint8_t)(1 << number % 8);
    }
}

static bool is_mine(const SphComm *comm, int64_t id) {
    return ((uint64_t)id * 0x9E3779B97F4A7C15U >> 32) % (uint64_t)comm->size == (uint64_t)comm->rank;
}

/* Turns a tensor along each of its axes that is one of space. */
static void turn(const SphAffine *rotation, const SphShape *shape, int dim, double *values) {
    for (int index = shape->rank - 1, stride = 1; index >= 0; stride *= shape->extent[index--]) {
        for (int first = 0; shape->extent[index] == dim && first < shape->size; first++) {
            if (first / stride % dim != 0) continue;
            SphVector vector = {{0}};
            for (int axis = 0; axis < dim; axis++) vector.at[axis] = values[first + axis * stride];
            vector = sph_map_direction(rotation, vector);
            for (int axis = 0; axis < dim; axis++) values[first + axis * stride] = vector.at[axis];
        }
    }
}

/* Only the position is scaled. */
static void put_in_place(const Reader *reader, Row *row) {
    const int dim = reader->geometry->scene.lattice.dim;
    const SphVector position = sph_map_point(&reader->placing, position_in(row, dim));
    memcpy(row->values + 1, position.at, (size_t)dim * sizeof(double));
    SphAffine rotation = sph_identity;
    for (int k = 0; k < 3; k++) rotation.column[k] = sph_unit(reader->placing.column[k]);
    for (int k = FIRST_START_REQUEST; k < reader->first_hint; k++)
        turn(&rotation, &reader->requests[k].shape, dim, row->values + place_of(reader, k));
}

/* False if memory is short. */
static bool take_row(Reader *reader, Row *row) {
    SphGeometry *geometry = reader->geometry;
    const int type = reader->first_hint + TYPE_HINT;
    if (sph_kind_of_row(&reader->requests[type], scalar_in(reader, row, type)) == SPH_WALL) {
        reader->wall_rows++;
        reader->rows.count--;
        return true;
    }
    if (reader->is_placed) put_in_place(reader, row);
    if (!reader->requests[ID_REQUEST].found) row->values[0] = (double)reader->placed->fluid_count;
    const int64_t id = (int64_t)row->values[0];
    if (reader->placed->fluid_count++ == 0 || id < reader->least_id) reader->least_id = id;
    if (id >= reader->placed->next_id) reader->placed->next_id = id + 1;
    if (geometry->wet) mark_wet(geometry, position_in(row, geometry->scene.lattice.dim));
    if (!is_mine(geometry->scene.solver->comm, id)) reader->rows.count--;
    return sph_survey_note(&reader->survey, position_in(row, geometry->scene.lattice.dim),
                           scalar_in(reader, row, reader->mass_request),
                           scalar_in(reader, row, reader->density_request));
}

static SphStatus read_rows(Reader *reader, SphParticleFile *file) {
    SphSolver *solver = reader->geometry->scene.solver;
    for (;;) {
        Row *row = sph_grow(&reader->rows);
        if (!row) return sph_out_of_memory(solver);
        SPH_TRY(reader->geometry->scene.reader->next(file, row->values, &row->line, &solver->error));
        if (row->line == 0) break;
        if (!take_row(reader, row)) return sph_out_of_memory(solver);
        if (reader->placed->fluid_count % (1 << 20) == 0)
            SPH_TRY(sph_check_room(solver, (double)reader->placed->fluid_count));
    }
    reader->rows.count--;
    reader->placed->has_id_gaps = reader->placed->next_id - reader->least_id != reader->placed->fluid_count;
    if (reader->placed->fluid_count > 0) return SPH_OK;
    return sph_fail(&solver->error, SPH_BAD_INPUT,
                    "%s has no particles: it needs a row for each, below the header", reader->path);
}

static int by_id_then_line(const void *left, const void *right) {
    const Row *a = left, *b = right;
    if (a->values[0] != b->values[0]) return a->values[0] < b->values[0] ? -1 : 1;
    return (a->line > b->line) - (a->line < b->line);
}

static SphStatus sort_by_id(Reader *reader) {
    if (reader->rows.items == NULL) return SPH_OK;
    qsort(reader->rows.items, reader->rows.count, reader->rows.item_bytes, by_id_then_line);
    for (size_t k = 1; k < reader->rows.count; k++) {
        const Row *earlier = sph_item(&reader->rows, k - 1), *row = sph_item(&reader->rows, k);
        if (row->values[0] == earlier->values[0])
            return sph_fail(
                &reader->geometry->scene.solver->error, SPH_BAD_INPUT,
                "%s:%ld:1: error: the id %.0f is also on line %ld; give each particle its own id, "
                "or leave the column out",
                reader->path, row->line, row->values[0], earlier->line);
    }
    return SPH_OK;
}

static int array_for(const SphModel *model, int request) {
    if (request >= FIRST_START_REQUEST) return model->starts[request - FIRST_START_REQUEST].array;
    return request == ID_REQUEST ? SPH_ID : SPH_POSITION;
}

static SphStatus store_rows(const Reader *reader) {
    SphSolver *solver = reader->geometry->scene.solver;
    int first = 0;
    if (reader->rows.count) SPH_TRY(sph_add_particles(solver, (int)reader->rows.count, &first));
    for (int k = 0, column = 0; k < reader->first_hint; column += reader->requests[k++].shape.size) {
        if (k != ID_REQUEST && !reader->requests[k].found) continue;
        const int array = array_for(solver->model, k), size = reader->requests[k].shape.size;
        SPH_TRY(sph_carry(solver, array, size));
        for (size_t index = 0; index < reader->rows.count; index++) {
            const Row *row = sph_item(&reader->rows, index);
            for (int c = 0; c < size; c++)
                solver->particles.array[array + c][first + (int)index] = row->values[column + c];
        }
    }
    return SPH_OK;
}

/* A column that nothing reads, beside a field that has none, is probably misnamed. */
static void warn_of_unused(const Reader *reader, const char *unused) {
    const SphSolver *solver = reader->geometry->scene.solver;
    for (int k = 0; *unused && k < solver->model->start_count; k++) {
        const SphStart *start = &solver->model->starts[k];
        if (reader->requests[FIRST_START_REQUEST + k].found ||
            start->array >= SPH_FIELDS + solver->model->component_count)
            continue;
        sph_warn(solver,
                 "%s has no column for %s, which takes its usual start value; these columns are not used: "
                 "%s. If one of them is meant, name it with --columns",
                 reader->path, start->name, unused);
    }
}

static SphStatus read_file(Reader *reader, const char *columns) {
    const SphScene *scene = &reader->geometry->scene;
    const SphParticleQuery query = {reader->path, reader->requests, reader->request_count, columns,
                                    fabs(reader->survey.scale - 1) > 1e-9};
    SphParticleFile *file;
    SPH_TRY(scene->reader->open(&query, &file, &scene->solver->error));
    warn_of_unused(reader, scene->reader->unused(file));
    sph_show_task(scene->progress, "Reading", reader->path);
    const SphStatus status = read_rows(reader, file);
    sph_hide_progress(scene->progress);
    scene->reader->close(file);
    if (reader->wall_rows > 0)
        sph_warn(scene->solver,
                 "%lld rows of %s are walls by their Type, and are left out of the fluid; `wall from` the "
                 "same file reads them",
                 (long long)reader->wall_rows, reader->path);
    return status;
}

static SphStatus load(Reader *reader, const char *columns, bool *loaded) {
    const SphScene *scene = &reader->geometry->scene;
    SphSolver *solver = scene->solver;
    const int placing = reader->path == solver->model->particle_path ? solver->model->particle_placing : 0;
    reader->is_placed = placing != 0;
    SPH_TRY(sph_placing_of(solver, reader->path, placing, &reader->placing));
    if (!prepare(reader) ||
        !sph_survey_open(&reader->survey, scene, reader->path, sph_length(reader->placing.column[0])))
        return sph_out_of_memory(solver);
    SPH_TRY(read_file(reader, columns));
    SPH_TRY(sph_survey_judge(&reader->survey));
    for (int k = 0; k < solver->model->start_count; k++)
        loaded[k] = reader->requests[FIRST_START_REQUEST + k].found;
    SPH_TRY(sort_by_id(reader));
    return store_rows(reader);
}

static void warn_of_buried(const Reader *reader) {
    const SphGeometry *geometry = reader->geometry;
    int64_t buried = 0;
    double negated_line = -INFINITY;
    for (size_t k = 0; k < reader->rows.count; k++) {
        const Row *row = sph_item(&reader->rows, k);
        if (sph_wall_holding(geometry, position_in(row, geometry->scene.lattice.dim)) < 0) continue;
        buried++;
        negated_line = fmax(negated_line, -(double)row->line);
    }
    geometry->scene.solver->comm->sum(&buried, 1);
    geometry->scene.solver->comm->max(&negated_line, 1);
    if (buried)
        sph_warn(geometry->scene.solver,
                 "%lld of the particles in %s start inside a wall, the first on line %.0f; "
                 "remove them, or move the file with `at`",
                 (long long)buried, reader->path, -negated_line);
}

/* A free surface is looked for in a case with walls. */
static SphStatus prepare_wet_cells(SphGeometry *geometry) {
    if (geometry->scene.solver->model->wall_count == 0) return SPH_OK;
    SPH_TRY(sph_check_lattice_size(geometry));
    geometry->wet = calloc((size_t)sph_lattice_size(&geometry->scene.lattice) / 8 + 1, 1);
    return geometry->wet ? SPH_OK : sph_out_of_memory(geometry->scene.solver);
}

SphStatus sph_place_file_fluid(SphGeometry *geometry, const char *path, const char *columns, bool *loaded,
                               SphPlaced *placed) {
    SphSolver *solver = geometry->scene.solver;
    SPH_TRY(prepare_wet_cells(geometry));
    Reader reader = {.geometry = geometry, .path = path, .placed = placed};
    const SphStatus status = sph_agree(solver->comm, &solver->error, load(&reader, columns, loaded));
    if (status == SPH_OK) warn_of_buried(&reader);
    sph_survey_close(&reader.survey);
    free(reader.requests);
    free(reader.rows.items);
    return status;
}
