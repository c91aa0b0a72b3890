#include "tool/base/message.h"

#define SAY(prefix, pattern)                                                                                 \
    do {                                                                                                     \
        va_list arguments;                                                                                   \
        va_start(arguments, pattern);                                                                        \
        fprintf(stderr, "%s%s\n", prefix, format_list(pattern, arguments));                                  \
        va_end(arguments);                                                                                   \
    } while (0)

SphStatus bad_input(const char *pattern, ...) {
    SAY("sphc: error: ", pattern);
    return SPH_BAD_INPUT;
}

SphStatus bad_usage(const char *pattern, ...) {
    SAY("sphc: error: ", pattern);
    return SPH_BAD_USAGE;
}

void warn_user(const char *pattern, ...) {
    SAY("sphc: warning: ", pattern);
}

void advise(const char *pattern, ...) {
    SAY("  hint: ", pattern);
}

const char *nearest_word(const char *typed, Words candidates) {
    const char *best = NULL;
    int least = 0;
    for (int k = 0; k < candidates.count; k++) {
        const int distance = spelling_distance(typed, candidates.at[k]);
        if (distance < 0 || (best && distance >= least)) continue;
        best = candidates.at[k];
        least = distance;
    }
    return best;
}

void advise_nearest(const char *typed, Words candidates, const char *otherwise) {
    const char *meant = nearest_word(typed, candidates);
    advise("%s", meant ? format("did you mean '%s'?", meant) : otherwise);
}
