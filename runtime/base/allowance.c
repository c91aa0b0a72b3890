#include "base/allowance.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static int ranks_on_machine = 1;

void sph_share_machine(int ranks) {
    ranks_on_machine = ranks;
}

/* With no limit, version 2 holds "max", and version 1 a number beyond any memory. */
static double limit_in(const char *path) {
    FILE *file = fopen(path, "re");
    if (!file) return INFINITY;
    char text[32];
    const double bytes = fgets(text, sizeof text, file) ? strtod(text, NULL) : 0;
    fclose(file);
    return bytes > 0 && bytes < 1e18 ? bytes : INFINITY;
}

/* A container may see its own group at the top, under none of the folders that its name lists. */
static double least_above(const char *root, const char *mount, char *group, const char *file) {
    double least = INFINITY;
    for (char *end = group + strcspn(group, "\n"); end; end = strrchr(group, '/')) {
        *end = '\0';
        char path[PATH_MAX];
        if (snprintf(path, sizeof path, "%s%s%s/%s", root, mount, group, file) < (int)sizeof path)
            least = fmin(least, limit_in(path));
    }
    return least;
}

static bool lists_memory(char *controllers) {
    for (const char *name; (name = strsep(&controllers, ","));)
        if (strcmp(name, "memory") == 0) return true;
    return false;
}

/* A line is "number:controllers:group". Version 2 names no controller. */
static double limit_for(const char *root, char *line) {
    strsep(&line, ":");
    char *controllers = strsep(&line, ":");
    if (!line) return INFINITY;
    if (!*controllers) return least_above(root, "/sys/fs/cgroup", line, "memory.max");
    if (!lists_memory(controllers)) return INFINITY;
    return least_above(root, "/sys/fs/cgroup/memory", line, "memory.limit_in_bytes");
}

double sph_control_group_bytes(const char *root) {
    char text[PATH_MAX];
    snprintf(text, sizeof text, "%s/proc/self/cgroup", root);
    FILE *groups = fopen(text, "re");
    if (!groups) return INFINITY;
    double least = INFINITY;
    while (fgets(text, sizeof text, groups)) least = fmin(least, limit_for(root, text));
    fclose(groups);
    return least;
}

static double machine_bytes(void) {
    const long pages = sysconf(_SC_PHYS_PAGES), page_bytes = sysconf(_SC_PAGESIZE);
    return pages > 0 && page_bytes > 0 ? (double)pages * (double)page_bytes : INFINITY;
}

static double address_space_bytes(void) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return INFINITY;
    return (double)limit.rlim_cur;
}

SphAllowance sph_memory_allowance(void) {
    const double machine = machine_bytes(), group = sph_control_group_bytes(""), own = address_space_bytes();
    SphAllowance shared = {.bytes = fmin(machine, group) / ranks_on_machine};
    if (own < shared.bytes) return (SphAllowance){own, "set by ulimit -v"};
    const char *cause = group < machine ? "the cgroup of this job or container" : "this machine's memory";
    if (ranks_on_machine > 1)
        snprintf(shared.cause, sizeof shared.cause, "%s, among %d ranks", cause, ranks_on_machine);
    else
        snprintf(shared.cause, sizeof shared.cause, "%s", cause);
    return shared;
}
