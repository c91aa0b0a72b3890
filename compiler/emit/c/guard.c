/* Tests of the parameters whose zero switches a term off. */
#include "emit/c/pass.h"

static NodeList parameters_in(const Model *model, uint64_t switches) {
    NodeList parameters = {0};
    for (int k = 0; k < model->switches.count; k++)
        if (switches >> k & 1) PUSH(parameters, model->switches.at[k]);
    return parameters;
}

const char *switch_test(Function *function, uint64_t switches) {
    const NodeList parameters = parameters_in(function->file->model, switches);
    const char *test = "";
    for (int k = 0; k < parameters.count; k++)
        test = format("%s%s%s != 0", test, k ? " && " : "",
                      uniform_code(function, parameters.at[k]->index, parameters.at[k]->name));
    return test;
}

Guard guard_for(PassWriter *writer, uint64_t switches) {
    for (int k = 0; k < writer->guards.count; k++)
        if (writer->guards.at[k].switches == switches) return writer->guards.at[k];
    Function *function = &writer->function;
    const NodeList parameters = parameters_in(function->file->model, switches);
    const char *name = "";
    for (int k = 0; k < parameters.count; k++)
        name = format("%s%s%s", name, k ? "_" : "", parameters.at[k]->name);
    const char *on = new_identifier(&function->identifiers, name, "_on");
    const Guard guard = {switches, on, new_identifier(&function->identifiers, name, "_known_on")};
    const char *test = switch_test(function, switches);
    line(&function->constants, "const bool %s = %s;", guard.on, test);
    PUSH(writer->guards, guard);
    return guard;
}

const char *condition_code(PassWriter *writer, Conditions conditions) {
    const char *code = "";
    for (int k = 0; k < conditions.count; k++)
        code = format("%s%s%s", code, k ? " || " : "", guard_for(writer, conditions.at[k]).on);
    return code;
}
