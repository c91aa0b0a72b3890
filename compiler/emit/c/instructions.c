/* The tables of a step's instructions. */
#include "emit/c/writer.h"

static const char *programs_member(FileWriter *writer, const Instruction *instruction) {
    int count = SPH_PROGRAMS;
    while (count && !instruction->program[count - 1]) count--;
    const char *list = "";
    for (int k = 0; k < count; k++)
        list = format("%s%s%s", list, k ? ", " : "", program_pointer(writer, instruction->program[k]));
    return count ? format(", .program = {%s}", list) : "";
}

const char *instruction_row(FileWriter *writer, const Instruction *instruction) {
    static const char *const operations[] = {"ADVANCE",    "ASSIGN",       "SET_ASIDE",   "ADOPT",
                                             "SOLVE_EACH", "SOLVE_LINEAR", "SHIFT_BY",    "SHIFT_ITERATIVE",
                                             "REMESH",     "REQUIRE",      "REPEAT",      "EXCHANGE",
                                             "REFINE",     "HALVE",        "MOVE_SOLIDS", "END_TIME"};
    static const char *const integrators[] = {"EULER", "RK2", "RK3", "RK4", "VERLET", "PEC"};
    const char *row = format("{.operation = SPH_%s", operations[instruction->operation]);
    if (instruction->operation == SPH_ADVANCE)
        row = format("%s, .integrator = SPH_%s", row, integrators[instruction->integrator]);
    if (instruction->place) row = format("%s, .place = %s", row, c_string(instruction->place));
    if (instruction->subject) row = format("%s, .subject = %s", row, c_string(instruction->subject));
    row = format("%s%s%s%s%s", row, number_member("every", instruction->every),
                 number_member("amount", instruction->amount), places_member("arrays", instruction->arrays),
                 places_member("uniforms", instruction->uniforms));
    row = format(
        "%s%s%s%s", row, number_member("scratch", instruction->scratch),
        number_member("scratch_uniform", instruction->uniforms.count ? instruction->scratch_uniform : 0),
        number_member("starts_before", instruction->starts_before));
    row = format("%s%s%s", row, number_member("is_length", instruction->is_length),
                 programs_member(writer, instruction));
    if (instruction->body.count)
        row = format("%s, .body = %s", row, sequence_of(writer, instruction->body, "body"));
    return format("%s}", row);
}

const char *sequence_of(FileWriter *writer, Sequence sequence, const char *wish) {
    TextList rows = {0};
    for (int k = 0; k < sequence.count; k++) {
        const char *row = instruction_row(writer, &sequence.at[k]);
        PUSH(rows, row);
    }
    const char *name = new_identifier(&writer->file.identifiers, wish, "_instructions");
    line(&writer->tables, "static const SphInstruction %s[] = {", name);
    for (int k = 0; k < rows.count; k++) wrapped_line(&writer->tables, format("%s,", rows.at[k]));
    line(&writer->tables, "};");
    blank_line(&writer->tables);
    return format("{%s, %d}", name, rows.count);
}
