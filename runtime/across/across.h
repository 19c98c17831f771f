/* A frame across ranks. Each rank draws as ever, and stops short of the passes. The ranks' thread then exchanges its
 * pixels, the root runs the passes, and a last ballot ends the frame alike on all. Workers never touch the transport.
 */
#ifndef TSR_RUNTIME_ACROSS_ACROSS_H
#define TSR_RUNTIME_ACROSS_ACROSS_H

#include "composite/exchange/exchange.h"
#include "ranks/ranks.h"
#include "runtime/frame.h"

/* What the root decides for all. Other ranks leave it zero but for what any may have, and a ballot ORs them. */
typedef struct tsr_decree {
    tsr_camera camera;
    double clip_planes[TSR_MAX_CLIP_PLANES][4];
    uint64_t data_bytes;
    uint64_t lacking_layers; /* the tsr_joint_bit of each earlier frame that does so on any rank */
    uint32_t width, height, clip_plane_count, light;
    tsr_color background;
    bool has_camera, flat;
    bool has_devices, has_layers;      /* on any rank */
    float row_cuts[TSR_MAX_RANKS + 1]; /* from 0 to 1; they travel only where rows are divided */
} tsr_decree;

/* For the length of a submit. */
typedef struct tsr_accord {
    tsr_across_desc desc;
    tsr_decree decree;
} tsr_accord;

typedef enum tsr_joint_stage { TSR_DRAWING, TSR_EXCHANGING, TSR_PASSING, TSR_VOTING } tsr_joint_stage;

/* A delivered frame's part. Only the ranks' thread touches it, but for `worked_off`. */
struct tsr_joint {
    tsr_errand errand;
    tsr_frame *frame;
    tsr_ranks *ranks; /* a reference */
    tsr_across_split split;
    uint32_t tag;
    tsr_joint_stage stage;
    uint32_t next_drawn;    /* whose exchange runs or comes next; they take turns, and so share the tag */
    atomic_bool worked_off; /* publishes the end of the passes */
    int64_t stage_begin_ns, exchange_ns;
    float row_cuts[TSR_MAX_RANKS + 1];
    tsr_ballot ballot; /* where rows are divided, its value is each rank's time for them */
};

/* The part of a frame that has tasks: a plain one, or a child. */
struct tsr_crossing {
    tsr_exchange exchange;
    tsr_rect drawn;    /* the pixels that this rank draws */
    bool takes_layer;  /* nothing is drawn, and the application's one layer goes straight to the exchange */
    bool is_straight;  /* it is to be blended, but drawn as straight colours over nothing */
    atomic_bool ready; /* publishes this rank's pixels */
    uint32_t *order;   /* of the ranks, from back to front; and then where rows are divided, each one's first */
    size_t order_capacity;
    tsr_block wide;
    tsr_vec3 cell_axes[3];
};

/* Whether its layer is merged with other ranks', so that its samples are not resolved here. */
static inline bool tsr_frame_is_merged_across(const tsr_frame *frame)
{
    return frame->crosses && frame->crossing->exchange.merged.rule != TSR_RULE_FINISHED;
}

/* accord.c: the two ballots of a submit. */

/* Fails alone if the desc names no ranks that this thread may use. */
tsr_status tsr_accord_read(tsr_accord *accord, const tsr_across_desc *desc, tsr_error *error);

/* Puts what the root decides into the desc, which then points into the accord. `unlike` receives a failure of this rank
 * alone, for the second ballot. */
tsr_status tsr_accord_open(tsr_accord *accord, const tsr_runtime *runtime, tsr_frame_desc *desc, tsr_status *unlike,
                           tsr_error *error);

/* In place of those two, for a rank that has failed already. */
tsr_status tsr_accord_refuse(const tsr_across_desc *desc, tsr_status status, tsr_error *error);

/* Checks that all ranks have planned the same exchanges. `frame` may be NULL after a failure. */
tsr_status tsr_accord_close(const tsr_accord *accord, tsr_status status, const tsr_frame *frame, tsr_error *error);

/* rows.c */

/* From the latest frame that divided rows among these ranks, if there is one. */
void tsr_rows_balance(const tsr_runtime *runtime, const tsr_ranks *ranks, float *cuts);

/* cells.c: where the cells' order can serve for the depth test or must, changes the cargo, and gives the ranks their
 * order and the whole task its cell. */
tsr_status tsr_cells_aim(tsr_frame *frame, const tsr_accord *accord, tsr_error *error);

/* crossing.c */

/* Once a frame has been surveyed: chooses how its pixels meet the others', and fits its task to that. */
tsr_status tsr_crossing_aim(tsr_frame *frame, tsr_error *error);

/* Once it has its target and its passes. */
tsr_status tsr_crossing_prepare(tsr_frame *frame, tsr_error *error);

/* Accepts NULL. */
void tsr_crossing_free(tsr_crossing *crossing);

/* joint.c */

/* Before a frame is planned. */
tsr_status tsr_joint_prepare(tsr_frame *frame, const tsr_accord *accord, tsr_error *error);

/* Frames that are 64 apart share one. */
static inline uint64_t tsr_joint_bit(const tsr_joint *joint)
{
    return (uint64_t)1 << joint->tag / 2 % 64;
}

/* The bits of these ranks' frames that lack layers here. */
uint64_t tsr_joints_lacking_layers(const tsr_ranks *ranks);

/* Once it has been started. */
void tsr_joint_begin(tsr_frame *frame);

/* These two hand a frame to the ranks' thread: when it has been drawn, and when its passes are over. Any thread. */
void tsr_joint_note_drawn(tsr_frame *frame);
void tsr_joint_note_worked_off(tsr_frame *frame);

/* One turn of a wait on the ranks' thread, which has seen this count of the frame's progress. False past the deadline.
 */
bool tsr_joint_wait(tsr_frame *frame, uint32_t seen, int64_t deadline_ns, int64_t *idle_since_ns);

/* Accepts NULL. */
void tsr_joint_free(tsr_joint *joint);

#endif
