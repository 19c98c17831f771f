/* Balances the rows of ranks that all have the same data. A band's time is taken to be spread evenly over its rows, and
 * each cut moves half of the way to where the times would be equal (Eilemann, "Parallel rendering and large data
 * visualization", section 6.2). */
#include "runtime/across/across.h"

#define LEAST_SHARE 0.02 /* of the mean time, so that a band that was empty has a slope */

static const tsr_joint *latest_by_rows(const tsr_runtime *runtime, const tsr_ranks *ranks)
{
    for (const tsr_frame *frame = runtime->frames; frame; frame = frame->next)
        if (frame->is_joint && tsr_frame_is_whole(frame) && frame->joint->ranks == ranks &&
            frame->joint->split == TSR_ACROSS_ROWS)
            return frame->joint;
    return NULL;
}

void tsr_rows_balance(const tsr_runtime *runtime, const tsr_ranks *ranks, float *cuts)
{
    const uint32_t count = ranks->count;
    const tsr_joint *earlier = latest_by_rows(runtime, ranks);
    const float *times = earlier ? (const float *)earlier->ballot.own.data : NULL;
    double total = 0;
    for (uint32_t rank = 0; times && rank < count; rank++)
        total += times[rank];
    for (uint32_t rank = 0; rank <= count; rank++)
        cuts[rank] = (float)rank / (float)count;
    if (!earlier || !(total > 0 && isfinite(total)))
        return;
    const double least = LEAST_SHARE * total / count;
    double before = 0;
    for (uint32_t cut = 1, band = 0; cut < count; cut++) {
        const double wanted = (1 + LEAST_SHARE) * total * cut / count;
        for (; band + 1 < count && before + times[band] + least < wanted; band++)
            before += times[band] + least;
        const float *old = earlier->row_cuts;
        const double even = old[band] + (old[band + 1] - old[band]) * (wanted - before) / (times[band] + least);
        cuts[cut] = (float)((old[cut] + even) / 2);
    }
}
