/* Earlier runs of a folder are kept within it, as earlier_1, earlier_2 and so on, oldest first. Their files
 * gather in a draft, which takes its name once it is whole; a move that was cut short is finished by the
 * next.
 */
#ifndef SPHC_GENERATIONS_H
#define SPHC_GENERATIONS_H

#include "base/file.h"
#include "io/folder/record_reader.h"

#define SPH_GENERATION_DRAFT "earlier.sphc-part"

/* Moves a file, if it exists, to the same name within another folder; or deletes it, if `to` is NULL. */
SphStatus sph_retire_file(const char *from, const char *to, const char *name, SphError *error);
/* The same for all that a record lists, and then the record. */
SphStatus sph_retire_run(const char *from, const char *to, const SphRecord *record, SphError *error);
/* Names the folder's draft, and gives the path; which is empty if there was no draft. */
SphStatus sph_close_generation(const char *folder, SphPath *path, SphError *error);

#endif
