/* Checked allocation. */
#include "base/alloc.h"

#include "base/error.h"
#include "base/maths.h"

#include <stdlib.h>
#include <string.h>

void tsr_error_no_memory(tsr_error *error, size_t count, size_t element_bytes)
{
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, element_bytes, &bytes))
        tsr_error_set(error, TSR_ERROR_MEMORY, "out of memory (asked for %zu times %zu bytes)", count, element_bytes);
    else
        tsr_error_set(error, TSR_ERROR_MEMORY, "out of memory (asked for %zu bytes)", bytes);
}

void *tsr_alloc(size_t count, size_t element_bytes, tsr_error *error)
{
    size_t bytes = 0;
    void *memory = NULL;
    if (__builtin_mul_overflow(count, element_bytes, &bytes) ||
        posix_memalign(&memory, TSR_CACHE_LINE, TSR_MAX(bytes, 1))) {
        tsr_error_no_memory(error, count, element_bytes);
        return NULL;
    }
    return memset(memory, 0, bytes);
}

void tsr_free(void *memory)
{
    free(memory);
}

tsr_status tsr_grow(void *array_address, size_t *capacity, size_t count, size_t element_bytes, tsr_error *error)
{
    if (count <= *capacity)
        return TSR_OK;
    const size_t room = TSR_MAX(count, 2 * *capacity);
    void *larger = tsr_alloc(room, element_bytes, error), *old = NULL;
    if (!larger)
        return TSR_ERROR_MEMORY;
    memcpy(&old, array_address, sizeof old);
    if (old)
        memcpy(larger, old, *capacity * element_bytes);
    tsr_free(old);
    memcpy(array_address, &larger, sizeof larger);
    *capacity = room;
    return TSR_OK;
}
