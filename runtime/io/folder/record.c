/* run.json: what was run, how it went, and which files are its own. */
#include <math.h>

#include "io/folder/output_parts.h"
#include "io/folder/series.h"
#include "io/json.h"

static void put_box(SphJson *json, const SphSolver *solver) {
    const int dim = solver->model->dim;
    sph_json_open(json, "box", '{');
    sph_json_numbers(json, "low", solver->uniform + SPH_LOW, dim);
    sph_json_numbers(json, "high", solver->uniform + SPH_HIGH, dim);
    sph_json_open(json, "periodic", '[');
    for (int axis = 0; axis < dim; axis++) sph_json_bool(json, NULL, solver->model->periodic[axis]);
    sph_json_close(json, ']');
    sph_json_close(json, '}');
}

static void put_model(SphJson *json, const SphSolver *solver) {
    sph_json_text(json, "scheme", solver->model->scheme_name);
    sph_json_text(json, "case", solver->model->case_name);
    sph_json_text(json, "fingerprint", solver->model->fingerprint);
    sph_json_number(json, "dim", solver->model->dim);
    sph_json_number(json, "dx", solver->uniform[SPH_DX]);
    sph_json_number(json, "h", solver->uniform[SPH_H]);
    put_box(json, solver);
}

static void put_parameters(SphJson *json, const SphSolver *solver) {
    sph_json_open(json, "parameters", '[');
    for (int k = 0; k < solver->model->parameter_count; k++) {
        const SphParameter *parameter = &solver->model->parameters[k];
        sph_json_open(json, NULL, '{');
        sph_json_text(json, "name", parameter->name);
        sph_json_tensor(json, "value", solver->uniform + parameter->uniform, parameter->shape.rank,
                        parameter->shape.size);
        sph_json_text(json, "unit", parameter->unit);
        sph_json_bool(json, "given", solver->given[parameter->uniform]);
        sph_json_close(json, '}');
    }
    sph_json_close(json, ']');
}

static void put_texts(SphJson *json, const char *key, char *const *texts, size_t count) {
    sph_json_open(json, key, '[');
    for (size_t k = 0; k < count; k++) sph_json_text(json, NULL, texts[k]);
    sph_json_close(json, ']');
}

static void put_options(SphJson *json, const SphOutput *output) {
    const SphPlan *plan = output->plan;
    size_t argument_count = 0;
    while (output->arguments[argument_count]) argument_count++;
    put_texts(json, "arguments", output->arguments, argument_count);
    sph_json_open(json, "options", '{');
    sph_json_number(json, "until", output->solver->uniform[SPH_UNTIL]);
    sph_json_number(json, "steps", plan->steps >= 0 ? (double)plan->steps : NAN);
    sph_json_number(json, "dt", output->solver->fixed_dt > 0 ? output->solver->fixed_dt : NAN);
    sph_json_number(json, "every", plan->every > 0 ? plan->every : NAN);
    sph_json_number(json, "seed", output->solver->uniform[SPH_SEED]);
    sph_json_text(json, "precision", output->solver->model->native->pair_bytes == 4 ? "single" : "double");
    sph_json_text(json, "walls", output->solver->model->wall_treatment);
    sph_json_open(json, "formats", '[');
    for (int format = 0; format < SPH_FORMATS; format++)
        if (plan->formats >> format & 1) sph_json_text(json, NULL, sph_format_name(format));
    sph_json_close(json, ']');
    sph_json_close(json, '}');
}

static void put_sources(SphJson *json, const SphOutput *output) {
    sph_json_open(json, "sources", '[');
    for (int k = 0; k < output->origin.count; k++) {
        sph_json_open(json, NULL, '{');
        sph_json_text(json, "path", output->origin.at[k].path);
        sph_json_text(json, "copy", output->origin.at[k].copy.text);
        sph_json_close(json, '}');
    }
    sph_json_close(json, ']');
}

static void put_value(SphJson *json, SphValue value, int dim, const char *file) {
    sph_json_open(json, NULL, '{');
    sph_json_text(json, "name", value.name);
    sph_json_text(json, "unit", value.unit);
    sph_json_open(json, "columns", '[');
    for (int k = 0; k < value.shape.size; k++)
        sph_json_text(json, NULL, sph_column_name(&value, k, dim).text);
    sph_json_close(json, ']');
    if (file) sph_json_text(json, "file", file);
    sph_json_close(json, '}');
}

static void put_values(SphJson *json, const SphOutput *output) {
    const SphModel *model = output->solver->model;
    sph_json_open(json, "values", '[');
    for (int k = 0; k < output->value_count; k++) put_value(json, output->values[k], model->dim, NULL);
    sph_json_close(json, ']');
    sph_json_open(json, "monitors", '[');
    for (int k = 0; k < model->monitor_count; k++)
        put_value(json, sph_value_of(&model->monitors[k]), model->dim, sph_series_name(model, 0).text);
    sph_json_close(json, ']');
    sph_json_open(json, "probes", '[');
    for (int k = 0; k < model->probe_count; k++)
        put_value(json, sph_value_of(&model->probes[k].quantity), model->dim,
                  sph_series_name(model, k + (model->monitor_count > 0)).text);
    sph_json_close(json, ']');
}

static void put_materials(SphJson *json, const SphModel *model) {
    sph_json_open(json, "materials", '[');
    for (int k = 0; k < model->material_count; k++) sph_json_text(json, NULL, model->materials[k]);
    sph_json_close(json, ']');
}

static void put_walls(SphJson *json, const SphModel *model) {
    sph_json_open(json, "walls", '[');
    for (int k = 0; k < model->wall_count; k++) {
        sph_json_open(json, NULL, '{');
        sph_json_text(json, "name", model->walls[k].name);
        sph_json_number(json, "group", 1 + k);
        sph_json_bool(json, "moves", model->walls[k].moves);
        sph_json_close(json, '}');
    }
    sph_json_close(json, ']');
}

static void put_frame_files(SphJson *json, SphKind kind, int number, unsigned formats) {
    for (int format = 0; format < SPH_FORMATS; format++)
        if (formats >> format & 1) sph_json_text(json, NULL, sph_frame_name(kind, number, format).text);
}

static void put_frame(SphJson *json, const SphOutput *output, int number) {
    const SphFrameEntry *entry = &output->frames.entries[number];
    const bool is_final_csv = output->has_final && number + 1 == output->frames.count;
    const unsigned formats = entry->formats | (is_final_csv ? 1U << SPH_CSV : 0);
    if (!formats) return;
    sph_json_open(json, NULL, '{');
    sph_json_number(json, "time", entry->time);
    sph_json_number(json, "step", (double)entry->step);
    sph_json_number(json, "particles", (double)entry->particles);
    sph_json_open(json, "fluid", '[');
    put_frame_files(json, SPH_FLUID, number, entry->formats);
    if (formats != entry->formats) sph_json_text(json, NULL, SPH_FINAL_NAME);
    sph_json_close(json, ']');
    sph_json_open(json, "walls", '[');
    if (entry->wall_particles > 0) put_frame_files(json, SPH_WALL, entry->wall_frame, formats);
    sph_json_close(json, ']');
    sph_json_close(json, '}');
}

static void put_record(SphJson *json, const SphOutput *output, const SphOutcome *outcome,
                       const SphNames *files) {
    sph_json_text(json, "format", SPH_RECORD_FORMAT);
    sph_json_number(json, "version", SPH_RECORD_VERSION);
    sph_json_text(json, "sphc", SPHC_VERSION);
    sph_json_text(json, "status", outcome->status);
    if (outcome->message) sph_json_text(json, "message", outcome->message);
    put_model(json, output->solver);
    put_parameters(json, output->solver);
    put_options(json, output);
    put_sources(json, output);
    put_values(json, output);
    put_materials(json, output->solver->model);
    put_walls(json, output->solver->model);
    sph_json_open(json, "frames", '[');
    for (int k = 0; k < output->frames.count; k++) put_frame(json, output, k);
    sph_json_close(json, ']');
    sph_json_verbatim(json, "results", outcome->results);
    put_texts(json, "files", files->at, files->count);
}

SphStatus sph_write_record(const SphOutput *output, const SphOutcome *outcome, const SphNames *files) {
    SphDraft draft;
    SPH_TRY(sph_draft_open(&draft, output->folder, SPH_RECORD_NAME, &output->solver->error));
    SphJson json = {.out = draft.stream, .spread = 2};
    sph_json_open(&json, NULL, '{');
    put_record(&json, output, outcome, files);
    sph_json_close(&json, '}');
    fputc('\n', draft.stream);
    return sph_draft_commit_durably(&draft, output->folder, &output->solver->error);
}
