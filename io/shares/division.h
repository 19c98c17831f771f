/* How ranks divide a file. One of them opens it first, with an offer, and reads all of it unless its format defers.
 * Then all open it, and each reads its part. */
#ifndef TSR_IO_SHARES_DIVISION_H
#define TSR_IO_SHARES_DIVISION_H

#include <tessera/common.h>

typedef struct tsr_offer {
    bool is_large; /* more than one rank should hold */
    bool is_taken;
} tsr_offer;

/* Zeros for a reader that reads all. */
typedef struct tsr_division {
    tsr_offer *offer;
    tsr_ranks *ranks;      /* if all are reading this file: its format may make collective calls */
    uint32_t index, count; /* this rank's place among those that divide it */
    bool is_for_some;      /* whether those are fewer than all */
} tsr_division;

/* Where the index-th of the equal parts of so many things begins. */
static inline uint64_t tsr_division_start(const tsr_division *division, uint32_t index, uint64_t total)
{
    return division->count ? index * total / division->count : index * total;
}

/* Narrows a division to the ranks that read one of so many items, and says whether this rank is among them. Each rank
 * gets a run of the items, in the ranks' order. */
static inline bool tsr_division_narrow(tsr_division *division, size_t item, size_t count)
{
    const size_t first = item * division->count / count, next = (item + 1) * division->count / count;
    const size_t end = next > first ? next : first + 1;
    const bool is_ours = division->index >= first && division->index < end;
    if (division->count)
        *division = (tsr_division){.index = division->index - (uint32_t)first,
                                   .count = (uint32_t)(end - first),
                                   .is_for_some = division->is_for_some || end - first < division->count};
    return is_ours;
}

#endif
