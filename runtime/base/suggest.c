#include "base/suggest.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST = 64 };

static int least(int a, int b) {
    return a < b ? a : b;
}

static bool alike(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

int sph_edit_distance(const char *a, const char *b) {
    const int rows = (int)strnlen(a, LONGEST), columns = (int)strnlen(b, LONGEST);
    int cost[LONGEST + 1][LONGEST + 1] = {{0}};
    for (int i = 0; i <= rows; i++) cost[i][0] = i;
    for (int j = 0; j <= columns; j++) cost[0][j] = j;
    for (int i = 1; i <= rows; i++)
        for (int j = 1; j <= columns; j++) {
            cost[i][j] = least(least(cost[i - 1][j], cost[i][j - 1]) + 1,
                               cost[i - 1][j - 1] + !alike(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) && alike(a[i - 2], b[j - 1]))
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[rows][columns];
}

static bool is_listed(const char *list, const char *name) {
    for (const char *at = list; *at; at += strspn(at, ", ")) {
        const size_t length = strcspn(at, ",");
        if (length == strlen(name) && strncmp(at, name, length) == 0) return true;
        at += length;
    }
    return false;
}

void sph_suggestion_offer(SphSuggestion *suggestion, const char *name) {
    const size_t used = strlen(suggestion->known), room = sizeof suggestion->known - used;
    if (strlen(name) + 3 < room && !is_listed(suggestion->known, name))
        snprintf(suggestion->known + used, room, "%s%s", used ? ", " : "", name);
    const int distance = sph_edit_distance(suggestion->typed, name);
    if (distance > ((int)strnlen(suggestion->typed, LONGEST) + 1) / 3) return;
    if (suggestion->nearest && suggestion->distance <= distance) return;
    suggestion->nearest = name;
    suggestion->distance = distance;
}

const char *sph_suggestion_advice(SphSuggestion *suggestion, const char *kind) {
    char *advice = suggestion->advice;
    const size_t size = sizeof suggestion->advice;
    if (suggestion->nearest)
        snprintf(advice, size, "did you mean '%s'?", suggestion->nearest);
    else if (*suggestion->known)
        snprintf(advice, size, "the %.40s are %s", kind, suggestion->known);
    else
        snprintf(advice, size, "there are no %s", kind);
    return advice;
}
