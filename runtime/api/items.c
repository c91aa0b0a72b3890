/* The list of what a model has. */
#include <string.h>

#include "api/simulation.h"
#include "io/value.h"

static int describe(SphItem *item, SphItemKind kind, const char *name, const char *unit,
                    const SphShape *shape) {
    *item = (SphItem){.kind = kind, .name = name, .unit = unit, .rank = shape->rank};
    memcpy(item->extent, shape->extent, sizeof *item->extent * (size_t)shape->rank);
    return 1;
}

static int describe_quantity(SphItem *item, SphItemKind kind, const SphQuantity *quantity) {
    return describe(item, kind, quantity->name, quantity->unit, &quantity->shape);
}

/* Otherwise it counts them off. */
static bool is_among(int *index, int count) {
    if (*index < count) return true;
    *index -= count;
    return false;
}

int sph_item(const SphSimulation *simulation, int index, SphItem *item) {
    const SphModel *model = simulation->solver->model;
    if (index < 0) return 0;
    if (is_among(&index, model->field_count)) {
        const SphField *field = &model->fields[index];
        return describe(item, SPH_ITEM_FIELD, field->name, field->unit, &field->shape);
    }
    if (is_among(&index, model->parameter_count)) {
        const SphParameter *parameter = &model->parameters[index];
        return describe(item, SPH_ITEM_PARAMETER, parameter->name, parameter->unit, &parameter->shape);
    }
    if (is_among(&index, model->output_count))
        return describe_quantity(item, SPH_ITEM_DEFINITION, &model->outputs[index]);
    if (is_among(&index, model->monitor_count))
        return describe_quantity(item, SPH_ITEM_MONITOR, &model->monitors[index]);
    if (is_among(&index, model->probe_count))
        return describe_quantity(item, SPH_ITEM_PROBE, &model->probes[index].quantity);
    if (is_among(&index, model->error_count))
        return describe_quantity(item, SPH_ITEM_EXACT, &model->errors[index]);
    if (is_among(&index, model->material_count))
        return describe(item, SPH_ITEM_MATERIAL, model->materials[index], "", &(SphShape){.size = 1});
    for (int k = 0; k < model->global_count; k++) {
        const SphParameter *global = &model->globals[k];
        if (sph_is_declared(global) && index-- == 0)
            return describe(item, SPH_ITEM_GLOBAL, global->name, global->unit, &global->shape);
    }
    return 0;
}
