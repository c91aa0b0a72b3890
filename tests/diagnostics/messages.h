/* Compiles text in this process, and gives what the compiler says. */
#ifndef SPHC_TEST_MESSAGES_H
#define SPHC_TEST_MESSAGES_H

#include "support/arena.h"
#include "support/harness.h"

/* The files are called a.sph and b.sph. `problem` may be NULL. */
const char *messages_of(const char *scheme, const char *problem);
const char *syntax_messages_of(const char *bytes, size_t count);
int count_of(const char *text, const char *part);
/* `before`, `middle` and `after`, with the outer two repeated. */
const char *nested_text(const char *before, const char *middle, const char *after, int times);

/* A mistake gives exactly one error, at `place`, and the messages hold each of `parts`. */
typedef struct {
    const char *text, *place, *parts[3];
} Mistake;
void check_mistake(const Mistake *mistake, const char *file, const char *messages);

int release_messages(void **state);

#endif
