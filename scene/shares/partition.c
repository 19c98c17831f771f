/* A kd-tree over the ranks. Every recursion here is as deep as the logarithm of their count. */
#include "scene/shares/partition.h"

#include "base/alloc.h"
#include "base/maths.h"

#include <string.h>

tsr_status tsr_partition_create(uint32_t rank_count, tsr_partition **partition, tsr_error *error)
{
    if (!(*partition = tsr_alloc(1, sizeof **partition + rank_count * sizeof(tsr_parting), error)))
        return TSR_ERROR_MEMORY;
    atomic_init(&(*partition)->references, 1);
    (*partition)->rank_count = rank_count;
    return TSR_OK;
}

tsr_partition *tsr_partition_retain(tsr_partition *partition)
{
    if (partition)
        atomic_fetch_add_explicit(&partition->references, 1, memory_order_relaxed);
    return partition;
}

void tsr_partition_release(tsr_partition *partition)
{
    /* Each release publishes its thread's reads to the last one. */
    if (partition && atomic_fetch_sub_explicit(&partition->references, 1, memory_order_acq_rel) == 1)
        tsr_free(partition);
}

// NOLINTNEXTLINE(misc-no-recursion)
static void halve(tsr_partition *self, uint32_t first, uint32_t count, const double *box, const double *lengths,
                  bool whole)
{
    if (count < 2)
        return;
    uint32_t axis = 2; /* a tie keeps rows whole */
    for (uint32_t other = 2; other--;)
        if ((box[other + 3] - box[other]) * lengths[other] > (box[axis + 3] - box[axis]) * lengths[axis])
            axis = other;
    const uint32_t middle = tsr_partition_middle(first, count);
    const double exact = box[axis] + (box[axis + 3] - box[axis]) * (middle - first) / count;
    double low[6], high[6];
    memcpy(low, box, sizeof low), memcpy(high, box, sizeof high);
    low[axis + 3] = high[axis] = whole ? round(exact) : exact;
    self->partings[middle] = (tsr_parting){high[axis], axis};
    halve(self, first, middle - first, low, lengths, whole);
    halve(self, middle, first + count - middle, high, lengths, whole);
}

void tsr_partition_evenly(tsr_partition *partition, const double box[6], const double lengths[3], bool whole)
{
    halve(partition, 0, partition->rank_count, box, lengths, whole);
}

void tsr_partition_box(const tsr_partition *partition, uint32_t rank, double box[6])
{
    for (int axis = 0; axis < 3; axis++)
        box[axis] = -INFINITY, box[axis + 3] = INFINITY;
    for (uint32_t first = 0, end = partition->rank_count; end - first > 1;) {
        const uint32_t middle = tsr_partition_middle(first, end - first);
        const tsr_parting parting = partition->partings[middle];
        box[parting.axis + (rank < middle ? 3 : 0)] = parting.place;
        *(rank < middle ? &end : &first) = middle;
    }
}

// NOLINTNEXTLINE(misc-no-recursion)
static uint32_t *find(const tsr_partition *self, uint32_t first, uint32_t end, const double *box, uint32_t *ranks)
{
    while (end - first > 1) {
        const uint32_t middle = tsr_partition_middle(first, end - first);
        const tsr_parting parting = self->partings[middle];
        const bool is_low = box[parting.axis] <= parting.place, is_high = box[parting.axis + 3] >= parting.place;
        if (is_low && is_high)
            ranks = find(self, first, middle, box, ranks);
        *(is_high ? &first : &end) = middle;
    }
    *ranks = first;
    return ranks + 1;
}

uint32_t tsr_partition_find(const tsr_partition *partition, const double box[6], uint32_t *ranks)
{
    return (uint32_t)(find(partition, 0, partition->rank_count, box, ranks) - ranks);
}

// NOLINTNEXTLINE(misc-no-recursion)
static void list(const tsr_partition *self, uint32_t first, uint32_t end, const double *eye, uint32_t *order)
{
    if (end - first == 1) {
        *order = first;
        return;
    }
    const uint32_t middle = tsr_partition_middle(first, end - first);
    const bool low_is_nearer = eye[self->partings[middle].axis] <= self->partings[middle].place;
    list(self, first, middle, eye, order + (low_is_nearer ? end - middle : 0));
    list(self, middle, end, eye, order + (low_is_nearer ? 0 : middle - first));
}

void tsr_partition_order(const tsr_partition *partition, const double eye[3], uint32_t *order)
{
    list(partition, 0, partition->rank_count, eye, order);
}
