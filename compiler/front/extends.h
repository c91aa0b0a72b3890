/* Building on another scheme or case. */
#ifndef SPHC_EXTENDS_H
#define SPHC_EXTENDS_H

#include "front/ast.h"

/* The `scheme` or `case` line, or NULL. */
const Statement *heading_of(const File *file);

/* Where the shipped files are. Either may be NULL. */
typedef struct {
    const char *schemes, *cases;
} Shelves;

/* Of a scheme or a case on the shelf, or beside the file that names it. NULL if there is none. */
const char *path_of_named(Name name, const char *shelf);

/* The file with the statements that it inherits, each in the parent's order. It is given back as it is if it
 * extends nothing, or has them already. NULL after an error. */
const File *with_parents(const File *file, Shelves shelves);

#endif
