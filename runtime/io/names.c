#include "io/names.h"

#include <stdlib.h>
#include <string.h>

static bool make_room(SphNames *names) {
    if (names->count < names->room) return true;
    char **at = realloc(names->at, sizeof *at * (2 * names->room + 16));
    if (!at) return false;
    names->at = at;
    names->room = 2 * names->room + 16;
    return true;
}

void sph_names_add(SphNames *names, const char *name) {
    char *copy = make_room(names) ? strdup(name) : NULL;
    if (copy) names->at[names->count++] = copy;
    names->incomplete |= !copy;
}

static int compare(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

void sph_names_sort(SphNames *names) {
    if (names->count) qsort(names->at, names->count, sizeof *names->at, compare);
}

void sph_names_drop_repeats(SphNames *names) {
    size_t count = 0;
    for (size_t k = 0; k < names->count; k++) {
        if (count > 0 && strcmp(names->at[count - 1], names->at[k]) == 0)
            free(names->at[k]);
        else
            names->at[count++] = names->at[k];
    }
    names->count = count;
}

bool sph_names_have(const SphNames *names, const char *name) {
    return names->count && bsearch(&name, names->at, names->count, sizeof *names->at, compare);
}

void sph_names_free(SphNames *names) {
    for (size_t k = 0; k < names->count; k++) free(names->at[k]);
    free(names->at);
    *names = (SphNames){0};
}
