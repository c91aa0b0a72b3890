/* Which known name a mistyped one is close to. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "front/diagnostic.h"

enum { LONGEST_COMPARED = 64 };

static int least(int a, int b) {
    return a < b ? a : b;
}

static bool same_letter(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Insertions, deletions, changes and swaps of neighbours each count 1. */
static int edit_distance(const char *a, int a_length, const char *b, int b_length) {
    int cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1];
    for (int i = 0; i <= a_length; i++) cost[i][0] = i;
    for (int j = 0; j <= b_length; j++) cost[0][j] = j;
    int last = a_length + b_length;
    for (int i = 1; i <= a_length; i++)
        for (int j = 1; j <= b_length; j++) {
            last = least(least(cost[i - 1][j], cost[i][j - 1]) + 1,
                         cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) && same_letter(a[i - 2], b[j - 1]))
                last = least(last, cost[i - 2][j - 2] + 1);
            cost[i][j] = last;
        }
    return last;
}

int spelling_distance(const char *typed, const char *candidate) {
    if (!strcasecmp(typed, candidate)) return 0;
    const int typed_length = (int)strnlen(typed, LONGEST_COMPARED + 1);
    const int candidate_length = (int)strnlen(candidate, LONGEST_COMPARED + 1);
    const int longer = typed_length > candidate_length ? typed_length : candidate_length;
    const int allowed = least(longer / 3, 3);
    if (longer > LONGEST_COMPARED || abs(typed_length - candidate_length) > allowed) return -1;
    const int distance = edit_distance(typed, typed_length, candidate, candidate_length);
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
