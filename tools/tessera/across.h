/* What changes where ranks run a command together. Without ranks, each function here does nothing.
 *
 * Every rank must make the same collective calls. So whatever can fail on one rank alone is followed by `agree` before
 * the next such call, and a function that is called collective returns one status on all. */
#ifndef TSR_TOOLS_ACROSS_H
#define TSR_TOOLS_ACROSS_H

#include "tools/tessera/stage.h"

typedef enum across_kind { ACROSS_SORT_LAST, ACROSS_LAYERS, ACROSS_SORT_FIRST, ACROSS_SEGMENTS } across_kind;

/* The names that --across takes, as a name_list. */
const char *across_name(size_t index);

static inline bool is_root(const settings *asked)
{
    return asked->job.rank == 0;
}

/* The ranks, if each holds only its share of the data; else NULL. */
static inline tsr_ranks *sharing_ranks(const settings *asked)
{
    return asked->across.index <= ACROSS_LAYERS ? asked->job.ranks : NULL;
}

/* As tsr_ranks_agree, but `ranks` may be NULL. Inline, so that static analysis sees that a failure stays one. */
static inline tsr_status agree_among(tsr_ranks *ranks, tsr_status status, tsr_error *error)
{
    const tsr_status agreed = ranks ? tsr_ranks_agree(ranks, status, error) : TSR_OK;
    return agreed ? agreed : status;
}

static inline tsr_status agree(const settings *asked, tsr_status status, tsr_error *error)
{
    return agree_among(asked->job.ranks, status, error);
}

/* As tsr_ranks_reduce. */
tsr_status reduce(const settings *asked, tsr_reduction reduction, double *values, size_t count, tsr_error *error);

/* Fails with `failure` and "the ranks differ in `what`" unless all have the same value. Collective. */
tsr_status check_alike(const settings *asked, double value, tsr_status failure, const char *what, tsr_error *error);

/* Completes --across, and refuses what ranks cannot do, or what needs them if there are none. */
tsr_status settle_across(settings *asked, tsr_error *error);

/* Fills the stage's `across`, and narrows its `showing` to this rank's segments. The display must be open. */
tsr_status divide_frames(stage *set, tsr_error *error);

/* The across_name of what the stage's frames really do. */
const char *stage_across_name(const stage *set);

/* The schedule that was typed; or else the usual one, which among ranks depends on their count. */
const char *stage_composite(const stage *set);

/* Whether this rank writes any picture, and whether those of one segment. */
bool saves_pictures(const stage *set);
bool saves_segment(const stage *set, uint32_t segment);

/* Checks that the ranks have found as many cameras and steps, and gives them one `frames_in_flight`. Collective. */
tsr_status align_frames(stage *set, tsr_error *error);

/* Where each rank has read all of the data, checks that their scenes are of one size. Collective. */
tsr_status check_copies(const stage *set, tsr_error *error);

#endif
