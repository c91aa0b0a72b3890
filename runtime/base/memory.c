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

static char *aligned_up(char *at, size_t alignment) {
    return at + (alignment - (uintptr_t)at % alignment) % alignment;
}

static void *map_pages(size_t bytes) {
    void *start = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return start == MAP_FAILED ? NULL : start;
}

/* Large blocks go back to the system when freed, which malloc does not promise. The first `huge` bytes get
 * huge pages, whose streams the processor prefetches without stopping every few kilobytes. */
static void *new_block(size_t bytes, size_t offset, size_t huge) {
    const size_t alignment = huge ? HUGE_PAGE : LINE,
                 total = alignment + offset + (bytes > huge ? bytes : huge);
    const bool is_mapped = bytes >= MAPPED_FROM;
    char *start = is_mapped ? map_pages(total) : calloc(1, total);
    if (!start) return NULL;
    char *block = aligned_up(start, alignment) + offset;
#ifdef MADV_HUGEPAGE
    if (huge) madvise(block - offset, huge, MADV_HUGEPAGE);
#endif
    memcpy(block - sizeof(Header), &(Header){start, is_mapped ? total : 0}, sizeof(Header));
    return block; /* NOLINT(clang-analyzer-unix.Malloc): the header holds the start */
}

/* The last eighth is room to grow, and should cost nothing until it is used. */
void *sph_block_new(size_t bytes, int colour) {
    return new_block(bytes, LINE + (size_t)(colour % COLOURS) * COLOUR_STEP,
                     (bytes - bytes / 8) / HUGE_PAGE * HUGE_PAGE);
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
    void *larger = buffer->is_hot && roomy >= HUGE_PAGE / 8
                       ? new_block(roomy, LINE, (roomy / HUGE_PAGE + 1) * HUGE_PAGE)
                       : sph_block_new(roomy, 0);
    if (!larger) return NULL;
    if (buffer->data) memcpy(larger, buffer->data, kept);
    sph_block_free(buffer->data);
    buffer->data = larger;
    buffer->bytes = roomy;
    return larger;
}

void sph_buffer_free(SphBuffer *buffer) {
    sph_block_free(buffer->data);
    *buffer = (SphBuffer){.is_hot = buffer->is_hot};
}
