#include <string.h>

#include "io/checkpoint/checkpoint.h"
#include "io/folder/output_parts.h"
#include "io/folder/series.h"
#include "io/json.h"

static const char *stem(SphKind kind) {
    return kind == SPH_FLUID ? "fluid" : "walls";
}

SphName sph_frame_name(SphKind kind, int number, int format) {
    return sph_name("%s_%06d.%s", stem(kind), number, sph_format_extension(format));
}

SphName sph_index_name(SphKind kind, int format) {
    return sph_name("%s.%s", stem(kind), format == SPH_VTK ? "pvd" : "xdmf");
}

bool sph_walls_move(const SphModel *model) {
    for (int k = 0; k < model->wall_count; k++)
        if (model->walls[k].moves) return true;
    return false;
}

bool sph_has_walls(const SphOutput *output) {
    return output->solver->particles.total[SPH_WALL] > 0;
}

int sph_wall_frame_number(const SphOutput *output, int number) {
    return sph_walls_move(output->solver->model) ? number : 0;
}

unsigned sph_numbered_formats(const SphOutput *output, SphKind kind) {
    const bool final_csv_is_all = kind == SPH_FLUID && output->plan->every == 0;
    return output->plan->formats & ~(final_csv_is_all ? 1U << SPH_CSV : 0);
}

/* The last part of a path, with nothing that JSON would escape. */
static SphName plain_name(const char *path) {
    const char *slash = strrchr(path, '/');
    SphName name = sph_name("%.200s", slash ? slash + 1 : path);
    for (char *at = name.text; *at; at += sph_utf8_length(at))
        if (sph_utf8_length(at) == 0 || (unsigned char)*at < ' ' || strchr("\"\\", *at)) *at = '_';
    return name.text[0] ? name : sph_name("source.sph");
}

static bool is_taken(const SphNames *names, const char *name) {
    for (size_t k = 0; k < names->count; k++)
        if (strcmp(names->at[k], name) == 0) return true;
    return false;
}

void sph_name_source_copies(SphOutput *output) {
    const SphModel *model = output->solver->model;
    for (int k = 0; k < model->source_count; k++) {
        const SphName base = plain_name(model->sources[k].path);
        SphName name = sph_name(SPH_SOURCES_FOLDER "/%s", base.text);
        for (int copy = 2; is_taken(&output->source_copies, name.text); copy++)
            name = sph_name(SPH_SOURCES_FOLDER "/%d_%s", copy, base.text);
        sph_names_add(&output->source_copies, name.text);
    }
}

static void list_frame(SphNames *names, SphKind kind, int number, unsigned formats) {
    for (int format = 0; format < SPH_FORMATS; format++)
        if (formats >> format & 1) sph_names_add(names, sph_frame_name(kind, number, format).text);
}

unsigned sph_all_formats(const SphOutput *output) {
    unsigned formats = output->plan->formats;
    for (int k = 0; k < output->frames.count; k++) formats |= output->frames.entries[k].formats;
    return formats;
}

static void list_kind(SphNames *names, const SphOutput *output, SphKind kind, bool planned) {
    const unsigned formats = sph_all_formats(output), numbered = sph_numbered_formats(output, kind);
    if (formats >> SPH_VTK & 1) sph_names_add(names, sph_index_name(kind, SPH_VTK).text);
    if (formats >> SPH_HDF5 & 1) sph_names_add(names, sph_index_name(kind, SPH_HDF5).text);
    if (kind == SPH_WALL && !sph_walls_move(output->solver->model)) {
        list_frame(names, kind, 0, formats);
        return;
    }
    const int count = output->frames.count;
    for (int k = 0; k < (planned && output->reserved > count ? output->reserved : count); k++) {
        const unsigned written = k < count ? output->frames.entries[k].formats : 0;
        const bool may_be_written = kind == SPH_WALL || (planned && k + 1 >= count);
        list_frame(names, kind, k, written | (may_be_written ? numbered : 0));
    }
}

SphNames sph_list_files(const SphOutput *output, bool planned) {
    const SphModel *model = output->solver->model;
    SphNames names = {0};
    sph_names_add(&names, SPH_CHECKPOINT_NAME);
    list_kind(&names, output, SPH_FLUID, planned);
    if (sph_has_walls(output)) list_kind(&names, output, SPH_WALL, planned);
    if (output->has_final || (planned && output->plan->formats >> SPH_CSV & 1))
        sph_names_add(&names, SPH_FINAL_NAME);
    for (int k = 0; k < sph_series_count(model); k++) sph_names_add(&names, sph_series_name(model, k).text);
    for (size_t k = 0; k < output->source_copies.count; k++)
        sph_names_add(&names, output->source_copies.at[k]);
    return names;
}
