/* The list of --columns: pairs such as u_x=U, or the names of all the columns in order. */
#ifndef SPHC_RENAMING_H
#define SPHC_RENAMING_H

#include "base/error.h"
#include "io/csv/cells.h"

enum { SPH_MOST_RENAMED = 256 };

typedef struct {
    SphCellText ours[SPH_MOST_RENAMED], theirs[SPH_MOST_RENAMED]; /* they point into the list */
    int count;
    bool is_in_order; /* then there are only ours */
} SphRenaming;

/* The list may be NULL. */
SphStatus sph_parse_renaming(const char *list, SphRenaming *renaming, SphError *error);
/* The name under which a header's cell is read; empty if another column has been given its name. */
SphCellText sph_renamed(const SphRenaming *renaming, const SphCells *header, int index);
/* A name of the file's that the list gives and the header lacks; its text is NULL if there is none. */
SphCellText sph_absent_name(const SphRenaming *renaming, const SphCells *header);

#endif
