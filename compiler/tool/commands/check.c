#include <limits.h>

#include "base/error.h"
#include "front/diagnostic.h"
#include "tool/base/arguments.h"
#include "tool/base/files.h"
#include "tool/base/inputs.h"
#include "tool/base/resources.h"
#include "tool/commands/commands.h"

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

/* Only a warning: the solver reads these files, and they may be made before it runs. */
static void look_for_geometry(const File *problem) {
    for (int k = 0; k < problem->statements.count; k++) {
        const Statement *statement = problem->statements.at[k];
        if ((statement->kind != STMT_FLUID && statement->kind != STMT_WALL) || !statement->path.text)
            continue;
        const char *path = path_beside(statement->span.source, statement->path.text);
        if (is_file(path)) continue;
        warning_at(statement->path.span, "there is no file '%s'", path);
        hint("a run will need it; the path is taken from the case's folder");
    }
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
    for (int k = 0; k < files[ROLE_CASE].count; k++) look_for_geometry(files[ROLE_CASE].at[k]);
    return passed ? SPH_OK : SPH_BAD_INPUT;
}
