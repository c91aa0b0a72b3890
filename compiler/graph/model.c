#include "graph/model.h"

Program *new_program(Model *model, const char *name) {
    Program *program = NEW(Program);
    program->name = name;
    PUSH(model->programs, program);
    return program;
}

NodeList program_roots(const Program *program) {
    NodeList roots = {0};
    for (int k = 0; k < program->results.count; k++) PUSH(roots, program->results.at[k].node);
    for (int k = 0; k < program->globals.count; k++) PUSH(roots, program->globals.at[k].node);
    return roots;
}
