/* A list of file names. */
#ifndef SPHC_NAMES_H
#define SPHC_NAMES_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    char **at;
    size_t count, room;
    bool incomplete; /* memory ran short */
} SphNames;

void sph_names_add(SphNames *names, const char *name);
void sph_names_sort(SphNames *names);
/* For these two the list must be sorted. */
void sph_names_drop_repeats(SphNames *names);
bool sph_names_have(const SphNames *names, const char *name);
void sph_names_free(SphNames *names);

#endif
