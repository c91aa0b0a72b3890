/* Memory for what is as large as a frame, and so must be freed before the next. Like the arena, it ends the
 * command with a message when there is none. */
#ifndef SPHC_EXPORT_HEAP_H
#define SPHC_EXPORT_HEAP_H

#include <stddef.h>

/* Zeroed. */
void *heap_array(size_t count, size_t item_size) __attribute__((returns_nonnull));
/* Room for one more in an array that has only grown by this. */
void *heap_make_room(void *items, size_t count, size_t item_size) __attribute__((returns_nonnull));

#endif
