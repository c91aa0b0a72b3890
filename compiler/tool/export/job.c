#include "tool/export/job.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "tool/base/arguments.h"
#include "tool/base/message.h"
#include "tool/report/frames.h"

/* In spacings. */
static const double LEAST_RADIUS = 1.5, USUAL_RADIUS = 2.4, MOST_RADIUS = 20;
/* Fine enough that a lone particle cannot hide between the nodes. */
static const double MESH_SPACING = 2.0 / 3;
enum { MOST_PERIODS = 100, MOST_MATERIALS = 1000 };

typedef struct {
    const char *slice, *fields, *formats, *from, *to, *at, *spacing, *radius, *box, *folder, *material;
    bool grid, surface, closed, average;
} Asked;

static SphStatus choose_run(const char *folder, Records *records, Job *job) {
    SPH_TRY(records_load(WORDS(folder), records));
    if (records->runs.count != 1) {
        bad_input("'%s' holds %d runs, and `sphc export` takes one", folder, records->runs.count);
        if (records->runs.count)
            advise("name one, such as '%s'", records->runs.at[records->runs.count - 1]->folder);
        return SPH_BAD_INPUT;
    }
    job->run = records->runs.at[0];
    if (scene_of_box(job->run, &job->scene)) return SPH_OK;
    return bad_input("the record of '%s' is damaged: it has no sound box", folder);
}

static SphStatus choose_values(const char *list, Job *job) {
    const Words all = names_in((RunList){&job->run, 1}, "values"),
                names = list ? words_between(list, ',') : all;
    Words taken = {0};
    for (int k = 0; k < names.count; k++) {
        const Value value = {names.at[k], texts_at(run_entry(job->run, "values", names.at[k]), "columns")};
        if (!value.columns.count) {
            bad_usage("the run's frames hold no '%s'; they hold %s", value.name, words_join(all, ", "));
            advise_nearest(value.name, all, format("run it with --fields %s", value.name));
            return SPH_BAD_USAGE;
        }
        if (!words_contain(taken, value.name)) PUSH(job->values, value);
        PUSH(taken, value.name);
    }
    return SPH_OK;
}

static SphStatus choose_material(const char *text, Job *job) {
    job->material = ALL_MATERIALS;
    if (!text) return SPH_OK;
    const Words names = material_names(job->run);
    if (!material_columns(job->run).count)
        return bad_usage("--material needs a run of several, and this has one");
    for (int k = 0; k < names.count; k++)
        if (strcmp(text, names.at[k]) == 0) job->material = k;
    if (job->material != ALL_MATERIALS) return SPH_OK;
    if (!names.count || isdigit((unsigned char)*text))
        return read_integer("--material", text, 0, names.count ? names.count - 1 : MOST_MATERIALS,
                            &job->material);
    const SphStatus status = bad_usage("the run has no material '%s'", text);
    advise_nearest(text, names, "give a name from the case's `fluid` lines, or its number from 0");
    return status;
}

/* A name comes from run.json, which may have been edited, and must not lead out of the folder. */
static const char *stem_for(const Job *job, const char *stem) {
    if (job->material == ALL_MATERIALS) return stem;
    const Words names = material_names(job->run);
    const bool has_name = job->material < names.count && !strchr(names.at[job->material], '/');
    return has_name ? format("%s_%s", names.at[job->material], stem)
                    : format("material%d_%s", job->material, stem);
}

const json_t *job_frame(const Job *job, int index) {
    return json_array_get(json_object_get(job->run->record, "frames"), (size_t)job->frames.at[index]);
}

static void keep_nearest_frame(Job *job, double time) {
    int best = 0;
    for (int k = 1; k < job->frames.count; k++)
        if (fabs(number_at(job_frame(job, k), "time") - time) <
            fabs(number_at(job_frame(job, best), "time") - time))
            best = k;
    fprintf(stderr, "The nearest frame is at t = %.6g\n", number_at(job_frame(job, best), "time"));
    job->frames.at[0] = job->frames.at[best];
    job->frames.count = 1;
}

static SphStatus choose_frames(const Asked *asked, Job *job) {
    if (asked->at && (asked->from || asked->to || asked->average))
        return bad_usage("--at chooses one frame, so it cannot go with --from, --to or --average");
    SPH_TRY(read_window(asked->from, asked->to, &job->window));
    const json_t *frames = json_object_get(job->run->record, "frames");
    const size_t count = json_array_size(frames);
    for (size_t k = 0; k < count; k++) {
        const json_t *frame = json_array_get(frames, k);
        if (texts_at(frame, "fluid").count && window_holds(job->window, number_at(frame, "time")))
            PUSH(job->frames, (int)k);
    }
    if (!job->frames.count && !asked->average) {
        if (!count) return bad_input("the run in '%s' has written no frame", job->run->folder);
        return bad_input("the run has no frame at those times: its frames go from t = %.6g to %.6g",
                         number_at(json_array_get(frames, 0), "time"),
                         number_at(json_array_get(frames, count - 1), "time"));
    }
    if (!asked->at) return SPH_OK;
    double time = 0;
    SPH_TRY(read_real("--at", asked->at, &time));
    keep_nearest_frame(job, time);
    return SPH_OK;
}

static SphStatus read_box(const char *text, Job *job) {
    const Words ranges = words_between(text, ',');
    const Scene *scene = &job->scene;
    for (int axis = 0; axis < scene->dim; axis++) {
        const Words ends = words_between(ranges.count == scene->dim ? ranges.at[axis] : "", ':');
        if (ends.count != 2)
            return bad_usage("--box takes a range along each axis, as in %.*s", 4 * scene->dim - 1,
                             "0:2,0:1,0:1");
        SPH_TRY(read_real("--box", ends.at[0], &job->box.low[axis]));
        SPH_TRY(read_real("--box", ends.at[1], &job->box.high[axis]));
        const double length = job->box.high[axis] - job->box.low[axis];
        if (!(length > 0)) return bad_usage("--box has the range %s, which does not rise", ranges.at[axis]);
        if (length > MOST_PERIODS * (scene->high[axis] - scene->low[axis]))
            return bad_usage("--box has the range %s, over %d times the domain's; lengths are in metres",
                             ranges.at[axis], MOST_PERIODS);
    }
    job->is_box_given = true;
    return SPH_OK;
}

static SphStatus choose_sizes(const Asked *asked, Job *job) {
    const double dx = job->scene.dx;
    job->grid_spacing = dx;
    job->radius = fmin(fmax(USUAL_RADIUS * dx, 2 * number_at(job->run->record, "h")), MOST_RADIUS * dx);
    memcpy(job->box.low, job->scene.low, sizeof job->box.low);
    memcpy(job->box.high, job->scene.high, sizeof job->box.high);
    if (asked->spacing) SPH_TRY(read_real("--spacing", asked->spacing, &job->grid_spacing));
    job->mesh_spacing = asked->spacing ? job->grid_spacing : MESH_SPACING * dx;
    if (asked->radius) SPH_TRY(read_real("--radius", asked->radius, &job->radius));
    if (!(job->grid_spacing > 0)) return bad_usage("--spacing takes a length above 0; the run's is %.6g", dx);
    if (!(job->radius >= LEAST_RADIUS * dx && job->radius <= MOST_RADIUS * dx))
        return bad_usage("--radius takes a length from %g to %g of the run's spacings: %.6g to %.6g",
                         LEAST_RADIUS, MOST_RADIUS, LEAST_RADIUS * dx, MOST_RADIUS * dx);
    return asked->box ? read_box(asked->box, job) : SPH_OK;
}

SphStatus refuse_fine_grid(double spacing) {
    bad_usage("at a spacing of %.6g the grid would have over %d million points", spacing,
              MOST_NODES / 1000000);
    advise("give a larger --spacing, or a smaller --box");
    return SPH_BAD_USAGE;
}

static SphStatus read_slice(const char *text, const Job *job, Region *region, const char **stem) {
    const Words parts = words_between(text, '=');
    const int axis = parts.count == 2 && strlen(parts.at[0]) == 1 ? parts.at[0][0] - 'x' : -1;
    if (axis < 0 || axis >= job->scene.dim)
        return bad_usage("--slice takes an axis of the %d-D run and a place on it, as in x=0.5",
                         job->scene.dim);
    double place = 0;
    SPH_TRY(read_real("--slice", parts.at[1], &place));
    if (place < region->low[axis] || place > region->high[axis])
        return bad_usage("the slice %s misses the box, where %s goes from %.6g to %.6g", text, parts.at[0],
                         region->low[axis], region->high[axis]);
    region->low[axis] = region->high[axis] = place;
    *stem = format("slice_%s%.9g", parts.at[0], place);
    return SPH_OK;
}

static SphStatus check_formats(Words names) {
    Words known = {0};
    for (int k = 0; k < FORMAT_COUNT; k++) PUSH(known, export_formats[k].name);
    for (int k = 0; k < names.count; k++)
        if (!words_contain(known, names.at[k]))
            return bad_usage("--format takes any of %s, not '%s'", words_join(known, ", "), names.at[k]);
    return SPH_OK;
}

static Rack rack_for(const Job *job, Words formats, const char *stem, bool is_grid) {
    Rack rack = {0};
    for (const Format *kind = export_formats; kind < export_formats + FORMAT_COUNT; kind++) {
        const char *ending = is_grid ? kind->grid_ending : kind->surface_ending;
        if (!ending || !words_contain(formats, kind->name) || (kind->needs_triangles && job->scene.dim < 3))
            continue;
        rack.shelves[rack.formats.count] =
            (Shelf){.folder = job->folder, .stem = stem_for(job, stem), .ending = ending};
        PUSH(rack.formats, kind);
    }
    return rack;
}

static SphStatus choose_grid(const Asked *asked, Words formats, Job *job) {
    const char *stem = "grid";
    Region region = job->box;
    if (asked->slice) SPH_TRY(read_slice(asked->slice, job, &region, &stem));
    job->grids = rack_for(job, formats, asked->average ? format("%s_mean", stem) : stem, true);
    if (!job->grids.formats.count || grid_over(region, job->grid_spacing, MOST_NODES, &job->grid))
        return SPH_OK;
    return refuse_fine_grid(job->grid_spacing);
}

/* With nothing named, it makes all that the run and the formats allow. */
static SphStatus choose_products(const Asked *asked, Job *job) {
    const bool wants_grid = asked->grid || asked->slice || asked->average,
               wants_surface = asked->surface || asked->closed;
    const Words formats = words_between(asked->formats ? asked->formats : "vtk,ply", ',');
    SPH_TRY(check_formats(formats));
    if (asked->grid && asked->slice) return bad_usage("give --grid or --slice, not both");
    if (asked->average && wants_surface)
        return bad_usage("a surface has no average; in the averaged grid, draw the level 0.5 of `wet`");
    if (wants_surface && job->scene.dim == 1) return bad_usage("a 1-D run has no surface to mesh");
    if (wants_grid || !wants_surface) SPH_TRY(choose_grid(asked, formats, job));
    if ((wants_surface || !wants_grid) && job->scene.dim > 1)
        job->surfaces = rack_for(job, formats, asked->closed ? "body" : "surface", false);
    if (!job->surfaces.formats.count && (wants_surface || (!wants_grid && !job->grids.formats.count)))
        return bad_usage("a %d-D run has no triangles for --format %s; use vtk or csv", job->scene.dim,
                         asked->formats);
    if (wants_grid && !job->grids.formats.count)
        return bad_usage("a grid or a slice needs --format vtk or csv");
    return SPH_OK;
}

SphStatus job_from_arguments(int argc, char **argv, Records *records, Job *job) {
    Asked asked = {0};
    const Option options[] = {
        {"--grid", .flag = &asked.grid},        {"--slice", .value = &asked.slice},
        {"--surface", .flag = &asked.surface},  {"--closed", .flag = &asked.closed},
        {"--average", .flag = &asked.average},  {"--fields", .value = &asked.fields},
        {"--format", .value = &asked.formats},  {"--from", .value = &asked.from},
        {"--to", .value = &asked.to},           {"--at", .value = &asked.at},
        {"--spacing", .value = &asked.spacing}, {"--radius", .value = &asked.radius},
        {"--box", .value = &asked.box},         {"--material", .value = &asked.material},
        {"-o", .value = &asked.folder},         {0}};
    Words operands = {0};
    SPH_TRY(read_arguments(argc, argv, options, &operands));
    SPH_TRY(expect_operands(argv[0], operands, 1, 1));
    *job = (Job){.averages = asked.average, .is_closed = asked.closed};
    SPH_TRY(choose_run(operands.at[0], records, job));
    job->folder = asked.folder ? asked.folder : path_join(job->run->folder, "export");
    SPH_TRY(choose_values(asked.fields, job));
    SPH_TRY(choose_material(asked.material, job));
    SPH_TRY(choose_sizes(&asked, job));
    SPH_TRY(choose_products(&asked, job));
    return choose_frames(&asked, job);
}
