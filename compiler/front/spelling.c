/* Which known name a mistyped one is close to. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/suggest.h"
#include "front/diagnostic.h"

enum { LONGEST_COMPARED = 64 };

static int least(int a, int b) {
    return a < b ? a : b;
}

int spelling_distance(const char *typed, const char *candidate) {
    if (!strcasecmp(typed, candidate)) return 0;
    const int typed_length = (int)strnlen(typed, LONGEST_COMPARED + 1);
    const int candidate_length = (int)strnlen(candidate, LONGEST_COMPARED + 1);
    const int longer = typed_length > candidate_length ? typed_length : candidate_length;
    const int allowed = least(longer / 3, 3);
    if (longer > LONGEST_COMPARED || abs(typed_length - candidate_length) > allowed) return -1;
    const int distance = sph_edit_distance(typed, candidate);
    return distance <= allowed ? distance : -1;
}

bool word_is_among(const char *word, const char *list) {
    while (*list) {
        const size_t length = strcspn(list, " ");
        if (!strncmp(word, list, length) && !word[length]) return true;
        list += length + (list[length] == ' ');
    }
    return false;
}
