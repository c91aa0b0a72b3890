/* Pooled memory. All that one compilation allocates is released at once. */
#ifndef SPHC_ARENA_H
#define SPHC_ARENA_H

#include <stdarg.h>
#include <stddef.h>

/* Zeroed memory. Never NULL: the compiler ends with a message when memory runs out. */
void *arena_alloc(size_t bytes);
void arena_release(void);

char *arena_copy(const char *text, size_t length);
char *format(const char *pattern, ...) __attribute__((format(printf, 1, 2)));
char *format_list(const char *pattern, va_list arguments) __attribute__((format(printf, 1, 0)));

#define NEW(Type) ((Type *)arena_alloc(sizeof(Type)))
#define NEW_ARRAY(Type, count) ((Type *)arena_alloc(sizeof(Type) * (size_t)(count)))
#define COUNT_OF(array) ((int)(sizeof(array) / sizeof *(array)))

/* A growing array in the arena. A zeroed one is empty. */
#define LIST(Type)                                                                                           \
    struct {                                                                                                 \
        Type *at; /* NOLINT(bugprone-macro-parentheses): a type */                                           \
        int count;                                                                                           \
    }
#define PUSH(list, item)                                                                                     \
    do {                                                                                                     \
        (list).at = arena_make_room((list).at, (list).count, sizeof *(list).at);                             \
        (list).at[(list).count] = (item);                                                                    \
        (list).count++;                                                                                      \
    } while (0)
void *arena_make_room(void *items, int count, size_t item_size) __attribute__((returns_nonnull));

#endif
