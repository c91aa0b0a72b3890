/* Aligned blocks, and buffers that grow. */
#ifndef SPHC_MEMORY_H
#define SPHC_MEMORY_H

#include <stdbool.h>
#include <stddef.h>

/* Zeroed and aligned for any vector; pages cost nothing until they are written. Blocks with different
 * `colour` start in different cache sets. */
void *sph_block_new(size_t bytes, int colour);
void sph_block_free(void *block);

/* A zeroed buffer is empty. */
typedef struct {
    void *data;
    size_t bytes;
    bool is_hot; /* worth rounding up to huge pages */
} SphBuffer;
/* Makes room, keeping the first `kept` bytes. NULL if memory is short. */
void *sph_buffer_fit(SphBuffer *buffer, size_t bytes, size_t kept);
void sph_buffer_free(SphBuffer *buffer);

#define SPH_FIT(buffer, Type, count) ((Type *)sph_buffer_fit(buffer, sizeof(Type) * (size_t)(count), 0))

#endif
