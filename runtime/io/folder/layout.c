#include "io/checkpoint/checkpoint.h"
#include "io/folder/output_parts.h"
#include "io/folder/series.h"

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

void sph_number_wall_frame(SphOutput *output, int number) {
    SphFrameEntry *entry = &output->frames.entries[number];
    const bool is_as_before = number > 0 && !sph_walls_move(output->solver->model) &&
                              entry[-1].wall_particles == entry->wall_particles;
    entry->wall_frame = is_as_before ? entry[-1].wall_frame : number;
}

unsigned sph_numbered_formats(const SphOutput *output, SphKind kind) {
    const bool final_csv_is_all = kind == SPH_FLUID && output->plan->every == 0;
    return output->plan->formats & ~(final_csv_is_all ? 1U << SPH_CSV : 0);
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

void sph_list_frames(SphNames *names, const SphOutput *output, int first) {
    unsigned wall_formats = 0;
    for (int k = first; k < output->frames.count; k++) {
        const SphFrameEntry *entry = &output->frames.entries[k];
        list_frame(names, SPH_FLUID, k, entry->formats);
        wall_formats |= entry->formats | output->plan->formats;
        if (k + 1 < output->frames.count && entry[1].wall_frame == entry->wall_frame) continue;
        if (entry->wall_particles > 0) list_frame(names, SPH_WALL, entry->wall_frame, wall_formats);
        wall_formats = 0;
    }
}

/* Walls that stay put may still grow, and then have a new frame. */
static void list_coming_frames(SphNames *names, const SphOutput *output) {
    const int count = output->frames.count;
    if (count > 0) list_frame(names, SPH_FLUID, count - 1, sph_numbered_formats(output, SPH_FLUID));
    for (int k = count; k < output->reserved; k++) {
        list_frame(names, SPH_FLUID, k, sph_numbered_formats(output, SPH_FLUID));
        if (output->solver->model->wall_count > 0) list_frame(names, SPH_WALL, k, output->plan->formats);
    }
}

static void list_indexes(SphNames *names, const SphOutput *output, SphKind kind) {
    const unsigned formats = sph_all_formats(output);
    if (formats >> SPH_VTK & 1) sph_names_add(names, sph_index_name(kind, SPH_VTK).text);
    if (formats >> SPH_HDF5 & 1) sph_names_add(names, sph_index_name(kind, SPH_HDF5).text);
}

SphNames sph_list_files(const SphOutput *output, bool planned) {
    const SphModel *model = output->solver->model;
    SphNames names = {0};
    sph_names_add(&names, SPH_CHECKPOINT_NAME);
    list_indexes(&names, output, SPH_FLUID);
    if (model->wall_count > 0) list_indexes(&names, output, SPH_WALL);
    sph_list_frames(&names, output, 0);
    if (planned) list_coming_frames(&names, output);
    if (output->has_final || (planned && output->plan->formats >> SPH_CSV & 1))
        sph_names_add(&names, SPH_FINAL_NAME);
    for (int k = 0; k < sph_series_count(model); k++) sph_names_add(&names, sph_series_name(model, k).text);
    for (size_t k = 0; k < output->copies.count; k++) sph_names_add(&names, output->copies.at[k]);
    for (size_t k = 0; k < output->kept.count; k++) sph_names_add(&names, output->kept.at[k]);
    sph_names_sort(&names);
    sph_names_drop_repeats(&names);
    return names;
}
