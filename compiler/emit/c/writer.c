#include "emit/c/writer.h"

#include <string.h>

enum { WIDTH = 110 };

/* Breaks a long initialiser ahead of its designators. */
void wrapped_line(Text *text, const char *content) {
    const char *indent = "";
    while (strlen(content) + strlen(indent) + 4 > WIDTH) {
        const char *cut = NULL;
        bool in_string = false;
        for (const char *at = content; *at && (!cut || at - content < WIDTH - 10); at++) {
            if (*at == '\\')
                at++;
            else if (*at == '"')
                in_string = !in_string;
            else if (!in_string && strncmp(at, ", .", 3) == 0)
                cut = at;
        }
        if (!cut) break;
        line(text, "%s%.*s,", indent, (int)(cut - content), content);
        content = cut + 2;
        indent = "    ";
    }
    line(text, "%s%s", indent, content);
}

const char *program_of(FileWriter *writer, const Program *program) {
    if (writer->printer)
        return writer->printer->program(&writer->code, writer->model, program, &writer->file.identifiers);
    return emit_program(&writer->code, &writer->file, program);
}

void add_program(FileWriter *writer, const char *member, const Program *program) {
    if (program) wrapped_line(&writer->members, format(".%s = %s,", member, program_of(writer, program)));
}

void add_table(FileWriter *writer, const char *type, const char *singular, TextList rows) {
    if (!rows.count) return;
    line(&writer->tables, "static const %s model_%ss%s[] = {", type, singular, writer->mark);
    for (int k = 0; k < rows.count; k++) wrapped_line(&writer->tables, format("%s,", rows.at[k]));
    line(&writer->tables, "};");
    blank_line(&writer->tables);
    line(&writer->members, ".%ss = model_%ss%s, .%s_count = %d,", singular, singular, writer->mark, singular,
         rows.count);
}

/* Instructions may share a program, which is written once. */
const char *program_pointer(FileWriter *writer, const Program *program) {
    if (!program) return "NULL";
    for (int k = 0; k < writer->written.count; k++)
        if (writer->written.at[k].program == program) return writer->written.at[k].pointer;
    const char *name = new_identifier(&writer->file.identifiers, program->name, "_program");
    wrapped_line(&writer->code,
                 format("static const SphProgram %s = %s;", name, program_of(writer, program)));
    blank_line(&writer->code);
    PUSH(writer->written, ((Written){program, format("&%s", name)}));
    return format("&%s", name);
}

const char *places_member(const char *member, PlaceList places) {
    const char *list = "";
    for (int k = 0; k < places.count; k++) list = format("%s%s%d", list, k ? ", " : "", places.at[k]);
    return places.count ? format(", .%s = {(const int[]){%s}, %d}", member, list, places.count) : "";
}

const char *number_member(const char *member, int number) {
    return number ? format(", .%s = %d", member, number) : "";
}
