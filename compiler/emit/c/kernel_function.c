/* The kernel's shape and its derivatives, each written once as a function of q. */
#include "emit/c/function.h"

const char *kernel_function(CFile *file, Node *node) {
    const char *name = map_get(&file->kernel_names, node);
    if (name) return name;
    name = new_identifier(&file->identifiers, node->name ? node->name : "kernel_term", "_of");
    map_put(&file->kernel_names, node, (void *)name);

    Function function = {.file = file};
    define_code(&function, kernel_argument(node), "q");
    count_uses(&function, (NodeList){&node, 1});
    const char *result = code_of(&function, node), *type = pair_type(&function);
    line(&file->kernels, "SPH_INLINE %s %s(%s q) {", type, name, type);
    append_text(&file->kernels, &function.pair.text);
    line(&file->kernels, "return %s;", result);
    line(&file->kernels, "}");
    blank_line(&file->kernels);
    return name;
}
