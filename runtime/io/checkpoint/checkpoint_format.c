#include "io/checkpoint/checkpoint_format.h"

#include <stdlib.h>
#include <string.h>

#include "particles/store.h"
#include "sphc/noise.h"

static const struct {
    int array, places;
    const char *name;
} fixed_arrays[] = {
    {SPH_ID, 1, "id"},
    {SPH_GROUP, 1, "group"},
    {SPH_POSITION, 3, "position"},
    {SPH_ANCHOR, 3, "position_at_rebuild"},
    {SPH_SITE, 3, "site"},
    {SPH_SITE_ANCHOR, 3, "site_at_rebuild"},
    {SPH_REST, 3, "position_at_rest"},
    {SPH_SITE_REST, 3, "site_at_rest"},
    {SPH_SHIFT, 3, "shift"},
    {SPH_HELD_VOLUME, 1, "held_volume"},
    {SPH_LENGTH, 1, "length"},
    {SPH_LENGTH_ANCHOR, 1, "length_at_rebuild"},
};
enum { FIXED_COUNT = sizeof fixed_arrays / sizeof *fixed_arrays };

static int count_within(const int *arrays, int count, int first, int places) {
    int found = 0;
    for (int k = 0; k < count; k++) found += arrays[k] >= first && arrays[k] < first + places;
    return found;
}

static SphStateTable field_table(const char *group, const SphField *field) {
    return (SphStateTable){sph_name("%s/%s", group, field->name), field->array, .columns = field->shape.size};
}

static int fill_tables(const SphModel *model, const int *arrays, int array_count, SphStateTable *tables) {
    int count = 0;
    for (int k = 0; k < FIXED_COUNT; k++) {
        const int first = fixed_arrays[k].array;
        const int columns = count_within(arrays, array_count, first, fixed_arrays[k].places);
        if (columns)
            tables[count++] =
                (SphStateTable){sph_name("/particles/%s", fixed_arrays[k].name), first, .columns = columns};
    }
    for (int k = 0; k < model->field_count; k++) tables[count++] = field_table("/fields", &model->fields[k]);
    for (int k = 0; k < model->kept_rate_count; k++)
        tables[count++] = field_table("/rates", &model->kept_rates[k]);
    return count;
}

SphStateTable *sph_state_tables(const SphSolver *solver, int *count) {
    const SphModel *model = solver->model;
    int *arrays = calloc((size_t)SPH_FIELDS + (size_t)model->component_count, sizeof *arrays);
    SphStateTable *tables =
        arrays ? calloc((size_t)FIXED_COUNT + (size_t)model->component_count, sizeof *tables) : NULL;
    if (tables) *count = fill_tables(model, arrays, sph_state_arrays(solver, arrays), tables);
    free(arrays);
    return tables;
}

SphName sph_parameter_key(const SphModel *model, int parameter) {
    const char *name = model->parameters[parameter].name;
    int copy = 1;
    for (int k = 0; k < parameter; k++) copy += strcmp(model->parameters[k].name, name) == 0;
    return copy == 1 ? sph_name("%s", name) : sph_name("%s.%d", name, copy);
}

int sph_periodic_axes(const SphModel *model) {
    return model->periodic[0] + 2 * model->periodic[1] + 4 * model->periodic[2];
}

uint64_t sph_checksum(const double *values, int64_t first, int64_t count) {
    uint64_t sum = 0;
    for (int64_t k = 0; k < count; k++) {
        uint64_t bits;
        memcpy(&bits, &values[k], sizeof bits);
        sum += sph_mixed(bits + (uint64_t)(first + k + 1) * 0x9E3779B97F4A7C15U);
    }
    return sum;
}

/* In halves, as the sum over the ranks must not overflow. */
uint64_t sph_checksum_over_ranks(const SphComm *comm, uint64_t part) {
    int64_t halves[2] = {(int64_t)(part & UINT32_MAX), (int64_t)(part >> 32)};
    comm->sum(halves, 2);
    return (uint64_t)halves[0] + ((uint64_t)halves[1] << 32);
}
