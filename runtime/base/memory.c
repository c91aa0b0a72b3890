#include "base/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { LINE = 64, COLOUR_STEP = 5 * LINE, COLOURS = 64, MAPPED_FROM = 1 << 17, HUGE_PAGE = 1 << 21 };

typedef struct {
    void *start;
    size_t mapped; /* 0 if it came from calloc */
} Header;

/* Large blocks go back to the system when freed, which malloc does not promise. */
static void *map_pages(size_t bytes) {
    void *start = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED) return NULL;
#ifdef MADV_HUGEPAGE
    if (bytes >= 2 * (size_t)HUGE_PAGE) madvise(start, bytes - bytes / 8, MADV_HUGEPAGE);
#endif
    return start;
}

void *sph_block_new(size_t bytes, int colour) {
    const size_t offset = LINE + (size_t)(colour % COLOURS) * COLOUR_STEP, total = offset + LINE + bytes;
    const bool is_large = bytes >= MAPPED_FROM;
    char *start = is_large ? map_pages(total) : calloc(1, total);
    if (!start) return NULL;
    char *block = start + offset + (LINE - (uintptr_t)start % LINE) % LINE;
    memcpy(block - sizeof(Header), &(Header){start, is_large ? total : 0}, sizeof(Header));
    return block; /* NOLINT(clang-analyzer-unix.Malloc): the header holds the start */
}

void sph_block_free(void *block) {
    if (!block) return;
    Header header;
    memcpy(&header, (char *)block - sizeof header, sizeof header);
    if (header.mapped)
        munmap(header.start, header.mapped);
    else
        free(header.start);
}

void *sph_buffer_fit(SphBuffer *buffer, size_t bytes, size_t kept) {
    if (buffer->data && bytes <= buffer->bytes) return buffer->data;
    const size_t roomy = bytes + (kept ? bytes / 2 : bytes / 8);
    if (!kept) sph_buffer_free(buffer);
    void *larger = sph_block_new(roomy, 0);
    if (!larger) return NULL;
    if (buffer->data) memcpy(larger, buffer->data, kept);
    sph_block_free(buffer->data);
    *buffer = (SphBuffer){larger, roomy};
    return larger;
}

void sph_buffer_free(SphBuffer *buffer) {
    sph_block_free(buffer->data);
    *buffer = (SphBuffer){0};
}
