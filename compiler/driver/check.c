#include <limits.h>

#include "base/error.h"
#include "driver/arguments.h"
#include "driver/commands.h"
#include "driver/inputs.h"
#include "driver/resources.h"

typedef LIST(const File *) FileList;

/* False if one could not be read or parsed. */
static bool sort_files(Words names, FileList *by_role) {
    bool all_parsed = true;
    for (int k = 0; k < names.count; k++) {
        const File *file = load_file(names.at[k], ROLE_LIBRARY);
        FileList *list = file ? &by_role[role_of(file)] : NULL;
        if (list) PUSH(*list, file);
        all_parsed &= file != NULL;
    }
    return all_parsed;
}

/* An empty list stands for no file. */
static bool check_pairs(Request request, FileList schemes, FileList cases) {
    bool passed = true;
    if (!schemes.count && !cases.count) return true;
    if (!schemes.count) PUSH(schemes, NULL);
    if (!cases.count) PUSH(cases, NULL);
    for (int k = 0; k < schemes.count * cases.count; k++) {
        request.scheme = schemes.at[k / cases.count];
        request.problem = cases.at[k % cases.count];
        passed &= compile(&request) != NULL;
    }
    return passed;
}

SphStatus command_check(int argc, char **argv) {
    Request request = {.library = resources()->library};
    const char *dim = NULL;
    const Option options[] = {{"--dim", .value = &dim}, {"--walls", .value = &request.walls}, {0}};
    Words operands = {0};
    SPH_TRY(read_arguments(argc, argv, options, &operands));
    SPH_TRY(expect_operands(argv[0], operands, 1, INT_MAX));
    SPH_TRY(request_variant(&request, dim, NULL));
    SPH_TRY(resources_check());
    FileList files[ROLE_CASE + 1] = {0};
    bool passed = sort_files(operands, files);
    passed &= check_pairs(request, files[ROLE_LIBRARY], (FileList){0});
    passed &= check_pairs(request, files[ROLE_SCHEME], files[ROLE_CASE]);
    return passed ? SPH_OK : SPH_BAD_INPUT;
}
