/* The files of one series, such as the surfaces in PLY. A list of them in the folder lets a later export
 * replace these and touch nothing else. */
#ifndef SPHC_EXPORT_SHELF_H
#define SPHC_EXPORT_SHELF_H

#include "base/file.h"
#include "tool/export/product.h"

typedef struct {
    const char *folder, *stem, *ending;
    Words files;
    LIST(double) times; /* of the products among them */
} Shelf;

/* Starts a file. The first removes what an earlier export left of this series. */
SphStatus shelf_open(Shelf *shelf, const char *name, SphDraft *draft);
SphStatus shelf_commit(SphDraft *draft);

/* One product in each of several formats. */
typedef struct {
    LIST(const Format *) formats;
    Shelf shelves[FORMAT_COUNT];
} Rack;

enum { UNNUMBERED = -1 };
SphStatus rack_add(Rack *rack, int number, const Product *product);
/* Writes the indices, and tells the user what was written. */
SphStatus rack_close(Rack *rack);

#endif
