#include "tool/export/shelf.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "tool/base/files.h"
#include "tool/base/message.h"
#include "tool/export/vtk.h"

#define LIST_HEADING "sphc export 1\n"

static const char *list_path(const Shelf *shelf) {
    return path_join(shelf->folder, format(".%s.%s.files", shelf->stem, shelf->ending));
}

static SphStatus clear(const Shelf *shelf) {
    if (!make_folders(shelf->folder, 0777))
        return bad_input("cannot make the folder '%s': %s", shelf->folder, strerror(errno));
    const Bytes list = read_bytes(list_path(shelf));
    const Words names =
        list.data && starts_with(list.data, LIST_HEADING) ? words_between(list.data, '\n') : (Words){0};
    for (int k = 1; k < names.count; k++)
        if (starts_with(names.at[k], shelf->stem) && !strchr(names.at[k], '/'))
            unlink(path_join(shelf->folder, names.at[k]));
    return save_file(list_path(shelf), bytes_of(LIST_HEADING), 0666);
}

/* A file is listed before it is written, so that an interrupted export leaves none that is not. */
static SphStatus claim(Shelf *shelf, const char *name) {
    if (sph_exists(shelf->folder, name)) {
        bad_input("'%s' is in the way, and `sphc export` did not write it", path_join(shelf->folder, name));
        advise("move it, or choose another folder with -o");
        return SPH_BAD_INPUT;
    }
    FILE *list = fopen(list_path(shelf), "ae");
    if (list) fprintf(list, "%s\n", name);
    if (!list || fclose(list) != 0)
        return bad_input("cannot write '%s': %s", list_path(shelf), strerror(errno));
    PUSH(shelf->files, name);
    return SPH_OK;
}

SphStatus shelf_open(Shelf *shelf, const char *name, SphDraft *draft) {
    if (!shelf->files.count) SPH_TRY(clear(shelf));
    SPH_TRY(claim(shelf, name));
    SphError error = {0};
    return sph_draft_open(draft, shelf->folder, name, &error) == SPH_OK ? SPH_OK
                                                                        : bad_input("%s", error.message);
}

SphStatus shelf_commit(SphDraft *draft) {
    SphError error = {0};
    return sph_draft_commit(draft, &error) == SPH_OK ? SPH_OK : bad_input("%s", error.message);
}

SphStatus rack_add(Rack *rack, int number, const Product *product) {
    const char *suffix = number == UNNUMBERED ? "" : format("_%06d", number);
    for (int k = 0; k < rack->formats.count; k++) {
        Shelf *shelf = &rack->shelves[k];
        SphDraft draft;
        SPH_TRY(shelf_open(shelf, format("%s%s.%s", shelf->stem, suffix, shelf->ending), &draft));
        rack->formats.at[k]->write(product, draft.stream);
        SPH_TRY(shelf_commit(&draft));
        if (number != UNNUMBERED) PUSH(shelf->times, product->time);
    }
    return SPH_OK;
}

static SphStatus write_index(Shelf *shelf, const char *name) {
    const Words files = shelf->files;
    SphDraft draft;
    SPH_TRY(shelf_open(shelf, name, &draft));
    vtk_write_index(files, shelf->times.at, draft.stream);
    return shelf_commit(&draft);
}

SphStatus rack_close(Rack *rack) {
    for (int k = 0; k < rack->formats.count; k++) {
        Shelf *shelf = &rack->shelves[k];
        const int count = shelf->files.count;
        if (!count) continue;
        const char *name = count == 1 ? shelf->files.at[0] : format("%s_*.%s", shelf->stem, shelf->ending);
        if (rack->formats.at[k]->has_index && shelf->times.count) {
            name = format("%s.pvd", shelf->stem);
            SPH_TRY(write_index(shelf, name));
        }
        fprintf(stderr, "Wrote %s%s\n", path_join(shelf->folder, name),
                count > 1 ? format(", %d frames", count) : "");
    }
    return SPH_OK;
}
