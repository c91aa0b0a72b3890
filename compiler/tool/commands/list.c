#include <string.h>

#include "base/error.h"
#include "tool/base/arguments.h"
#include "tool/base/files.h"
#include "tool/base/inputs.h"
#include "tool/base/message.h"
#include "tool/base/resources.h"
#include "tool/commands/commands.h"

typedef struct {
    const char *word, *heading;
    Role role;
} Group;

static const Group groups[] = {{"schemes", "Schemes", ROLE_SCHEME}, {"cases", "Cases", ROLE_CASE}};

/* The first sentence of the comment that opens a file. */
static const char *summary_of(const Source *source) {
    const Words lines = words_between(source->text, '\n');
    Words comment = {0};
    for (int k = 0; k < lines.count && starts_with(lines.at[k], "# "); k++) PUSH(comment, lines.at[k] + 2);
    const char *text = words_join(comment, " ");
    const char *end = strstr(text, ". ");
    while (end && !(end[2] >= 'A' && end[2] <= 'Z')) end = strstr(end + 1, ". ");
    return end ? arena_copy(text, (size_t)(end + 1 - text)) : text;
}

/* A scheme may lie among the cases that it serves. */
static void list_role(Role role, bool names_only) {
    Words names = shipped_names(ROLE_SCHEME);
    words_append(&names, shipped_names(ROLE_CASE));
    for (int k = 0; k < names.count; k++) {
        const char *path = shipped_path(role, names.at[k]);
        const File *file = load_file(path, role);
        if (!file || role_of(file) != role) continue;
        if (names_only)
            puts(names.at[k]);
        else
            printf("  %-18s %s\n", names.at[k], summary_of(file->source));
    }
}

static SphStatus list_all(void) {
    for (int k = 0; k < COUNT_OF(groups); k++) {
        printf("%s\n", groups[k].heading);
        list_role(groups[k].role, false);
        putchar('\n');
    }
    printf("The files are in %s and %s.\n", resources()->schemes, resources()->cases);
    return SPH_OK;
}

SphStatus command_list(int argc, char **argv) {
    Words operands = {0};
    SPH_TRY(read_arguments(argc, argv, (const Option[]){{0}}, &operands));
    SPH_TRY(expect_operands(argv[0], operands, 0, 1));
    SPH_TRY(resources_check());
    if (!operands.count) return list_all();
    for (int k = 0; k < COUNT_OF(groups); k++) {
        if (strcmp(operands.at[0], groups[k].word) != 0) continue;
        list_role(groups[k].role, true);
        return SPH_OK;
    }
    return bad_usage("`sphc list` takes 'schemes' or 'cases', not '%s'", operands.at[0]);
}
