/* Space halved recursively into one box for each rank. Ranks [first, first + count) give count / 2 to the low side.
 * The axes are the scene's, or a bricked volume's voxels'. */
#ifndef TSR_SCENE_SHARES_PARTITION_H
#define TSR_SCENE_SHARES_PARTITION_H

#include <stdatomic.h>
#include <tessera/ranks.h>

typedef struct tsr_parting {
    double place;
    uint32_t axis;
} tsr_parting;

/* Immutable once it is filled in. A parting lies within the box that it halves, so boxes may be flat, but not less. */
typedef struct tsr_partition {
    atomic_size_t references;
    uint32_t rank_count;
    tsr_parting partings[]; /* by the first rank of their high side, so the first is unused */
} tsr_partition;

/* Where the parting of these ranks is, if there are two or more. */
static inline uint32_t tsr_partition_middle(uint32_t first, uint32_t count)
{
    return first + count / 2;
}

/* Its partings are zeros, for the caller to fill in. */
tsr_status tsr_partition_create(uint32_t rank_count, tsr_partition **partition, tsr_error *error);

/* Both accept NULL. */
tsr_partition *tsr_partition_retain(tsr_partition *partition);
void tsr_partition_release(tsr_partition *partition);

/* Fills it in so that the ranks have equal parts of a box, by halving the longest side each time. `lengths` is the size
 * of a unit along each axis. With `whole`, places are whole numbers, as the box's must then be. */
void tsr_partition_evenly(tsr_partition *partition, const double box[6], const double lengths[3], bool whole);

/* Fills it in so that the ranks have equal numbers of these finite points, three numbers each, which it reorders. */
void tsr_partition_by_samples(tsr_partition *partition, double *samples, size_t count);

/* Three minima, then three maxima. The outer sides are infinite. */
void tsr_partition_box(const tsr_partition *partition, uint32_t rank, double box[6]);

/* Lists the ranks whose boxes touch this one, in their order, and returns how many. */
uint32_t tsr_partition_find(const tsr_partition *partition, const double box[6], uint32_t *ranks);

/* Lists all ranks from back to front. The eye may be infinitely far away; on a parting, it counts as below. */
void tsr_partition_order(const tsr_partition *partition, const double eye[3], uint32_t *order);

#endif
