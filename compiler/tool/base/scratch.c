#include "tool/base/scratch.h"

#include <errno.h>
#include <ftw.h>
#include <stdlib.h>
#include <string.h>

#include "tool/base/files.h"
#include "tool/base/message.h"

enum { OPEN_FOLDERS = 8 };

const char *scratch_folder(const char *use) {
    const char *temporary = getenv("TMPDIR");
    const char *parent = temporary && is_folder(temporary) ? temporary : "/tmp";
    const char *folder = mkdtemp(format("%s/sphc-%s-XXXXXX", parent, use));
    if (!folder) bad_input("cannot make a folder in '%s': %s", parent, strerror(errno));
    return folder;
}

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *walk) {
    (void)facts, (void)kind, (void)walk;
    remove(path);
    return 0;
}

void remove_scratch(const char *folder) {
    nftw(folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}
