#include "emit/c/file.h"

#include "graph/algebra.h"

static const char *constant_in(CFile *file, Enumeration *enumeration, int value, const char *prefix,
                               const char *name) {
    while (enumeration->count <= value) PUSH(*enumeration, NULL);
    if (!enumeration->at[value]) enumeration->at[value] = new_constant(&file->identifiers, prefix, name);
    return enumeration->at[value];
}

const char *uniform_constant(CFile *file, int uniform, const char *name) {
    const char *given = leaf(OP_UNIFORM, uniform)->name;
    return constant_in(file, &file->uniforms, uniform, UNIFORM_PREFIX, given ? given : name);
}

const char *array_constant(CFile *file, int array, const char *name) {
    if (array < file->model->first_result) return constant_in(file, &file->arrays, array, ARRAY_PREFIX, name);
    return constant_in(file, &file->own, array, ARRAY_PREFIX, format("%.20s_%s", file->program, name));
}

void emit_enumeration(Text *text, const char *comment, const Enumeration *enumeration) {
    if (!enumeration->count) return;
    line(text, "/* %s */", comment);
    line(text, "enum {");
    for (int k = 0; k < enumeration->count; k++)
        if (enumeration->at[k]) line(text, "%s = %d,", enumeration->at[k], k);
    line(text, "};");
    blank_line(text);
}

void emit_declarations(Text *text, const CFile *file) {
    emit_enumeration(text, "The values that all particles share", &file->uniforms);
    emit_enumeration(text, "The particles' arrays", &file->arrays);
    append_text(text, &file->kernels);
}
