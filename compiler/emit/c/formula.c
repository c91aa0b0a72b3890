/* Functions that read only uniforms, and perhaps a point. */
#include "emit/c/emit.h"

static void end_function(Text *text, const Function *function, const Text *statements) {
    append_text(text, &function->constants);
    append_text(text, statements);
    line(text, "}");
}

void emit_formula(Text *text, CFile *file, const char *head, Node *formula) {
    Function function = {.file = file};
    Text statements = {0};
    count_uses(&function, (NodeList){&formula, 1});
    line(&statements, "return sph_first(%s);", code_of(&function, formula));
    line(text, "%s {", head);
    end_function(text, &function, &statements);
    blank_line(text);
}

void emit_setting(Text *text, CFile *file, Setting setting) {
    const char *uniform =
        uniform_constant(file, setting.uniform, setting.uniform == SPH_UNTIL ? "until" : "setting");
    if (setting.value->op == OP_CONSTANT) {
        line(text, "if (!given[%s]) uniform[%s] = %s;", uniform, uniform,
             c_number(setting.value->value, false));
        return;
    }
    Function function = {.file = file};
    Text statements = {0};
    count_uses(&function, (NodeList){&setting.value, 1});
    line(&statements, "uniform[%s] = sph_first(%s);", uniform, code_of(&function, setting.value));
    line(text, "if (!given[%s]) {", uniform);
    end_function(text, &function, &statements);
}

void emit_global_results(Text *text, CFile *file, const Program *program, const char *name) {
    Function function = {.file = file, .schedule = program->schedule};
    Text statements = {0};
    NodeList roots = {0};
    for (int k = 0; k < program->globals.count; k++) PUSH(roots, program->globals.at[k].node);
    count_uses(&function, roots);
    for (int k = 0; k < roots.count; k++)
        line(&statements, "results[%d] = sph_first(%s); /* %s */", k, code_of(&function, roots.at[k]),
             c_comment(program->globals.at[k].name));
    line(text, "static void %s(SPH_UNUSED const double *uniform, double *results) {", name);
    end_function(text, &function, &statements);
    blank_line(text);
}
