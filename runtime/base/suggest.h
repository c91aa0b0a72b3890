/* Finds the known name that a mistyped one most likely stands for. */
#ifndef SPHC_SUGGEST_H
#define SPHC_SUGGEST_H

/* Insertions, deletions, changes and swaps of neighbours, in the first 64 letters; their case is free. */
int sph_edit_distance(const char *a, const char *b);

/* Start with {.typed = name}, then offer each known name. */
typedef struct {
    const char *typed, *nearest;
    int distance;
    char known[1024], advice[1100];
} SphSuggestion;

void sph_suggestion_offer(SphSuggestion *suggestion, const char *name);
/* "did you mean 'a'?", or else "the KIND are a, b", or "there are no KIND". */
const char *sph_suggestion_advice(SphSuggestion *suggestion, const char *kind);

#endif
