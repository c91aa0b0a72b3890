/* A model's set-up functions, and the descriptor that lists them and its programs. */
#include "emit/c/writer.h"
#include "graph/algebra.h"

static const char *shape_code(SphShape shape) {
    const char *extents = shape.rank ? "" : "0";
    for (int k = 0; k < shape.rank; k++) extents = format("%s%s%d", extents, k ? ", " : "", shape.extent[k]);
    return format("{%d, {%s}, %d}", shape.rank, extents, shape.size);
}

static const char *heading_of(const Quantity *quantity) {
    return format(".name = %s, .unit = %s, .shape = %s", c_string(quantity->name), c_string(quantity->unit),
                  shape_code(quantity->shape));
}

static const char *parameter_row(FileWriter *writer, const Quantity *parameter) {
    (void)writer;
    return format("{%s, .uniform = %d}", heading_of(parameter), parameter->place);
}

static const char *field_row(FileWriter *writer, const Quantity *field) {
    (void)writer;
    return format("{%s, .array = %d, .has_rate = %s}", heading_of(field), field->place,
                  field->has_rate ? "true" : "false");
}

static const char *start_row(FileWriter *writer, const Quantity *start) {
    return format("{.name = %s, .shape = %s, .array = %d, .wanted_by = %s, .program = %s}",
                  c_string(start->name), shape_code(start->shape), start->place, c_string(start->wanted_by),
                  program_of(writer, start->program));
}

static const char *quantity_row(FileWriter *writer, const Quantity *quantity) {
    return format("{%s, .program = %s%s}", heading_of(quantity), program_of(writer, quantity->program),
                  quantity->by_default ? ", .by_default = true" : "");
}

static const char *probe_row(FileWriter *writer, const Quantity *probe) {
    return format("{.quantity = %s, .from = %d, .to = %d, .points = %d}", quantity_row(writer, probe),
                  probe->from, probe->to, probe->points);
}

static void add_quantities(FileWriter *writer, const char *type, const char *singular, QuantityList list,
                           const char *(*row_of)(FileWriter *, const Quantity *)) {
    TextList rows = {0};
    for (int k = 0; k < list.count; k++) {
        const char *row = row_of(writer, &list.at[k]);
        PUSH(rows, row);
    }
    add_table(writer, type, singular, rows);
}

static const char *level_function(FileWriter *writer, const char *wish, Node *level) {
    if (!level) return "NULL";
    const char *name = new_identifier(&writer->file.identifiers, wish, "_level");
    emit_formula(
        &writer->code, &writer->file,
        format("static double %s(SPH_UNUSED const double *uniform, SPH_UNUSED const double *point)", name),
        level);
    return name;
}

static void add_materials(FileWriter *writer) {
    const TextList names = writer->model->materials;
    TextList rows = {0};
    for (int k = 0; k < names.count; k++) PUSH(rows, c_string(names.at[k]));
    add_table(writer, "char *const", "material", rows);
}

static void add_openings(FileWriter *writer) {
    const Model *model = writer->model;
    TextList rows = {0};
    for (int k = 0; k < model->openings.count; k++) {
        const Opening opening = model->openings.at[k];
        const char *level = level_function(writer, opening.name, opening.level);
        const char *face = level_function(writer, format("%s_face", opening.name), opening.face);
        PUSH(rows, format("{.name = %s, .level = %s, .face = %s, .buffer = %d, .sources = %d}",
                          c_string(opening.name), level, face, opening.buffer, opening.sources));
    }
    add_table(writer, "SphOpening", "opening", rows);
    if (rows.count) line(&writer->members, ".buffer_depth = %d,", model->buffer_depth);
    if (model->spacing) line(&writer->members, ".spacing = %d,", model->spacing);
}

/* In the order of their groups. */
static void add_sets(FileWriter *writer) {
    const Model *model = writer->model;
    TextList rows = {0};
    for (int k = model->openings.count - 1; k >= 0; k--)
        PUSH(rows, format("{%s, SPH_PROBE, true}", c_string(model->openings.at[k].name)));
    for (int k = model->probes.count - 1; k >= 0; k--)
        PUSH(rows, format("{%s, SPH_PROBE, false}", c_string(model->probes.at[k].name)));
    line(&writer->members, ".first_group = %d%s,", -rows.count,
         places_member("free_surface", model->free_surface));
    PUSH(rows, "{\"fluid\", SPH_FLUID, false}");
    for (int k = 0; k < model->walls.count; k++)
        PUSH(rows, format("{%s, SPH_WALL, false}", c_string(model->walls.at[k].name)));
    for (int k = 0; k < model->openings.count; k++)
        PUSH(rows, format("{%s, SPH_FLUID, true}", c_string(model->openings.at[k].name)));
    add_table(writer, "SphSet", "set", rows);
}

static void add_geometry(FileWriter *writer) {
    static const char *const placements[] = {"SPH_LATTICE", "SPH_PACKED", "SPH_FROM_FILE"};
    const Model *model = writer->model;
    emit_formula(
        &writer->code, &writer->file,
        format("static double kernel_at%s(const double *uniform, const double *point)", writer->mark),
        kernel_at(&model->kernel, leaf(OP_LOAD, SPH_POSITION)));
    line(&writer->members, ".support = %s, .kernel = kernel_at%s,", c_number(model->kernel.support, false),
         writer->mark);
    line(&writer->members, ".periodic = {%d, %d, %d},", model->periodic[0], model->periodic[1],
         model->periodic[2]);
    line(&writer->members, ".placement = %s, .particle_path = %s, .fluid_level = %s,",
         placements[model->placement], c_string(model->particle_path),
         level_function(writer, "fluid", model->fluid_level));
    if (model->particle_placing) line(&writer->members, ".particle_placing = %d,", model->particle_placing);
    TextList rows = {0};
    for (int k = 0; k < model->walls.count; k++) {
        const Wall wall = model->walls.at[k];
        const char *level = level_function(writer, wall.name, wall.level);
        PUSH(rows, format("{.name = %s, .level = %s, .path = %s, .hollow = %d, .moves = %d, .placing = %d, "
                          ".measures = %d%s}",
                          c_string(wall.name), level, c_string(wall.path), wall.hollow, wall.moves,
                          wall.placing, wall.measures, number_member("deforms", wall.deforms)));
    }
    add_table(writer, "SphWall", "wall", rows);
    if (rows.count) line(&writer->members, ".wall_treatment = %s,", c_string(model->wall_treatment));
}

static void add_settings(FileWriter *writer) {
    const Model *model = writer->model;
    line(&writer->code, "/* ==== set-up ==== */");
    blank_line(&writer->code);
    line(&writer->code, "static void configure%s(double *uniform, const bool *given) {", writer->mark);
    for (int k = 0; k < model->settings.count; k++)
        emit_setting(&writer->code, &writer->file, model->settings.at[k]);
    line(&writer->code, "}");
    blank_line(&writer->code);
    const char *switches = "";
    for (int k = 0; k < model->switches.count; k++)
        switches = format("%s%s%d", switches, k ? ", " : "", model->switches.at[k]->index);
    if (*switches) line(&writer->members, ".switches = (const int[]){%s},", switches);
    line(&writer->members, ".uniform_count = %d, .configure = configure%s,", model->uniform_count,
         writer->mark);
}

static void add_state(FileWriter *writer) {
    const Model *model = writer->model;
    add_quantities(writer, "SphParameter", "parameter", model->parameters, parameter_row);
    add_quantities(writer, "SphParameter", "global", model->globals, parameter_row);
    add_quantities(writer, "SphField", "field", model->fields, field_row);
    add_quantities(writer, "SphField", "kept_rate", model->kept_rates, field_row);
    line(&writer->members, ".component_count = %d, .first_start = %d, .first_fixed = %d,",
         model->component_count, model->first_start, model->first_fixed);
    line(&writer->members, ".first_result = %d, .first_scratch = %d, .array_count = %d,", model->first_result,
         model->first_scratch, model->array_count);
}

static void add_programs(FileWriter *writer) {
    const Model *model = writer->model;
    line(&writer->members, ".moves = %d, .anything_moves = %d,", model->moves, model->anything_moves);
    add_program(writer, "fixed", model->fixed);
    line(&writer->members, ".step = %s,", sequence_of(writer, model->step, "step"));
    if (model->begin.count)
        line(&writer->members, ".begin = %s,", sequence_of(writer, model->begin, "begin"));
    line(&writer->members, ".busiest = %s,", program_pointer(writer, model->rates));
    wrapped_line(&writer->members, format(".packing = %s,", instruction_row(writer, &model->packing)));
    add_program(writer, "timestep", model->timestep);
    add_program(writer, "motion", model->motion);
    add_program(writer, "riding", model->riding);
    add_program(writer, "lengths", model->lengths);
    if (model->lengths) line(&writer->members, ".starts_before_lengths = %d,", model->starts_before_lengths);
    add_quantities(writer, "SphStart", "start", model->starts, start_row);
    add_quantities(writer, "SphQuantity", "output", model->outputs, quantity_row);
    add_quantities(writer, "SphQuantity", "monitor", model->monitors, quantity_row);
    add_quantities(writer, "SphQuantity", "error", model->errors, quantity_row);
    add_quantities(writer, "SphProbe", "probe", model->probes, probe_row);
}

static void add_solids(FileWriter *writer) {
    const Model *model = writer->model;
    if (model->displacement)
        line(&writer->members, ".displacement = %d, .load = %d,", model->displacement, model->load);
    TextList rows = {0};
    for (int k = 0; k < model->solids.count; k++) {
        const Solid solid = model->solids.at[k];
        PUSH(rows, format("{.model = &%s, .wall = %d%s%s%s}", solid.descriptor, solid.wall,
                          places_member("arrays", solid.arrays), places_member("uniforms", solid.uniforms),
                          places_member("parameters", solid.parameters)));
    }
    if (!rows.count) return;
    add_table(writer, "SphSolid", "solid", rows);
    add_quantities(writer, "SphField", "solid_field", model->solid_fields, field_row);
    add_program(writer, "loads", model->loads);
    line(&writer->members, ".solid_velocity = %d, .solid_time = %d,", model->solid_velocity,
         model->solid_time);
}

static void add_sources(FileWriter *writer) {
    const Model *model = writer->model;
    TextList rows = {0}, paths = {0};
    for (int k = 0; k < model->sources.count; k++) {
        const KeptSource kept = model->sources.at[k];
        PUSH(rows, format("{%s, %s, %d}", c_string(kept.source->path), c_string(kept.source->text),
                          kept.is_shipped));
    }
    add_table(writer, "SphSource", "source", rows);
    for (int k = 0; k < model->input_paths.count; k++) PUSH(paths, c_string(model->input_paths.at[k]));
    add_table(writer, "char *const", "input_path", paths);
}

void write_model(FileWriter *writer, const char *head, Text *text) {
    const Model *model = writer->model;
    if (writer->printer) line(&writer->members, ".is_reference = true,");
    line(&writer->members, ".scheme_name = %s, .case_name = %s,", c_string(model->scheme_name),
         c_string(model->case_name));
    line(&writer->members, ".fingerprint = %s, .dim = SPH_DIM, .native = &sph_native,",
         c_string(model->fingerprint));
    add_programs(writer);
    add_solids(writer);
    add_settings(writer);
    add_geometry(writer);
    add_materials(writer);
    add_openings(writer);
    add_sets(writer);
    add_state(writer);
    if (!*writer->mark) add_sources(writer);
    append_text(&writer->code, &writer->tables);
    if (!*writer->mark) line(&writer->code, "extern %s;", head);
    line(&writer->code, "%s = {", head);
    append_text(&writer->code, &writer->members);
    line(&writer->code, "};");
    emit_declarations(text, &writer->file);
    append_text(text, &writer->code);
}
