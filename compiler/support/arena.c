#include "support/arena.h"

#include <stdalign.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK_BYTES = 1 << 18, FIRST_CAPACITY = 4 };

typedef struct Block {
    struct Block *next;
    size_t used, size;
    max_align_t data[];
} Block;

static Block *blocks;

static void add_block(size_t size) {
    Block *block = calloc(1, sizeof *block + size);
    if (!block) {
        fputs("sphc: error: out of memory while compiling; split the scheme or raise the memory limit\n",
              stderr);
        exit(1);
    }
    block->next = blocks;
    block->size = size;
    blocks = block;
}

void *arena_alloc(size_t bytes) {
    const size_t size = (bytes + alignof(max_align_t) - 1) / alignof(max_align_t) * alignof(max_align_t);
    if (!blocks || blocks->used + size > blocks->size) add_block(size > BLOCK_BYTES ? size : BLOCK_BYTES);
    void *memory = (char *)blocks->data + blocks->used;
    blocks->used += size;
    return memory;
}

void arena_release(void) {
    while (blocks) {
        Block *next = blocks->next;
        free(blocks);
        blocks = next;
    }
}

/* The capacity is implied by the count: the next power of two. */
void *arena_make_room(void *items, int count, size_t item_size) {
    const int is_full = count == 0 || (count >= FIRST_CAPACITY && (count & (count - 1)) == 0);
    if (!is_full) return items;
    void *larger = arena_alloc(item_size * (size_t)(count ? 2 * count : FIRST_CAPACITY));
    return count ? memcpy(larger, items, item_size * (size_t)count) : larger;
}

char *arena_copy(const char *text, size_t length) {
    return memcpy(arena_alloc(length + 1), text, length);
}

char *format_list(const char *pattern, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    const size_t size = (size_t)vsnprintf(NULL, 0, pattern, arguments) + 1;
    char *text = arena_alloc(size);
    vsnprintf(text, size, pattern, again);
    va_end(again);
    return text;
}

char *format(const char *pattern, ...) {
    va_list arguments;
    va_start(arguments, pattern);
    char *text = format_list(pattern, arguments);
    va_end(arguments);
    return text;
}
