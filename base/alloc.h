/* Checked allocation of small things. Large arrays, whose place matters, come from numa/memory.h. */
#ifndef TSR_BASE_ALLOC_H
#define TSR_BASE_ALLOC_H

#include <tessera/common.h>

#define TSR_CACHE_LINE 64

/* `count` zeroed elements that start on a cache line; or NULL, with TSR_ERROR_MEMORY in `error`. */
void *tsr_alloc(size_t count, size_t element_bytes, tsr_error *error);

/* Accepts NULL. */
void tsr_free(void *memory);

/* Makes room for `count` elements in the array that `array_address` points to, and keeps the elements that it has.
 * On failure the array is as it was. */
tsr_status tsr_grow(void *array_address, size_t *capacity, size_t count, size_t element_bytes, tsr_error *error);

/* Fills `error` for a failed request of this size. */
void tsr_error_no_memory(tsr_error *error, size_t count, size_t element_bytes);

#define TSR_GROW(array, capacity, count, error) tsr_grow(&(array), &(capacity), count, sizeof *(array), error)

#endif
