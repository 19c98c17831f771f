/* An array of unknown length, whose block can be handed to a geometry. A zeroed one is empty. */
#ifndef TSR_IO_MODELS_LIST_H
#define TSR_IO_MODELS_LIST_H

#include "base/error.h"
#include "io/source.h"

#include <string.h>

typedef struct tsr_list {
    tsr_block block;
    size_t bytes;
} tsr_list;

#define TSR_ITEMS(list, type) ((type *)(list).block.data)
#define TSR_LENGTH(list, type) ((list).bytes / sizeof(type))
#define TSR_APPEND(list, item, error) tsr_list_append(&(list), &(item), sizeof(item), error)

static inline tsr_status tsr_list_append(tsr_list *list, const void *items, size_t bytes, tsr_error *error)
{
    if (list->bytes + bytes > list->block.bytes)
        TSR_TRY(tsr_make_room(&list->block, list->bytes, list->bytes + bytes, error));
    if (bytes)
        memcpy((char *)list->block.data + list->bytes, items, bytes);
    list->bytes += bytes;
    return TSR_OK;
}

/* Leaves the list empty. */
static inline tsr_block tsr_list_take(tsr_list *list)
{
    const tsr_block block = list->block;
    *list = (tsr_list){0};
    return block;
}

static inline void tsr_list_free(tsr_list *list)
{
    tsr_block_free(&list->block);
    list->bytes = 0;
}

#endif
