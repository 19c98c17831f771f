/* A table from names, which it copies, to numbers. A zeroed one is empty. */
#ifndef TSR_IO_MODELS_NAMES_H
#define TSR_IO_MODELS_NAMES_H

#include "io/models/list.h"
#include "io/words.h"

typedef struct tsr_names {
    tsr_list letters;
    struct tsr_name *slots;
    size_t count, capacity;
} tsr_names;

/* `number` is not 0. It replaces any that the name had. */
tsr_status tsr_names_set(tsr_names *names, tsr_word name, uint32_t number, tsr_error *error);

/* 0 for an unknown name. */
uint32_t tsr_names_find(const tsr_names *names, tsr_word name);

void tsr_names_free(tsr_names *names);

#endif
