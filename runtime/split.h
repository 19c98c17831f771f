/* Splits divide a task into tasks, and nest into a tree whose leaves go to workers. */
#ifndef TSR_RUNTIME_SPLIT_H
#define TSR_RUNTIME_SPLIT_H

#include "numa/layout.h"
#include "runtime/cost_map.h"

/* A task, with its place in the split tree. */
typedef struct tsr_share {
    tsr_task task;
    bool in_place;  /* the task draws straight into the picture; else into a layer of its own */
    tsr_rect alone; /* pixels that no other task reaches */
    uint32_t first_worker, worker_count;
    uint32_t level;      /* of the split that divides it next */
    uint32_t part;       /* of the outermost split */
    uint32_t most_parts; /* that it may be divided into, all levels together */
} tsr_share;

typedef struct tsr_plan tsr_plan;

typedef struct tsr_split {
    const char *name;
    /* Hands `count` parts, or fewer where the task is too small, to tsr_plan_part. A count of 0 asks for whatever keeps
     * the share's workers busy. */
    void (*divide)(tsr_plan *plan, const tsr_share *whole, uint32_t count);
} tsr_split;

extern const tsr_split tsr_split_hybrid, tsr_split_tiles;

/* The split tree, as a `mode` names it. */
typedef struct tsr_mode {
    struct {
        const tsr_split *split;
        uint32_t count; /* 0 if none was given */
    } levels[TSR_MAX_NESTING];
    uint32_t depth;
} tsr_mode;

/* NULL gives the default. */
tsr_status tsr_mode_parse(const char *text, tsr_mode *mode, tsr_error *error);

/* The leaves of one frame's split tree. */
struct tsr_plan {
    const tsr_mode *mode;
    const tsr_layout *layout;
    const tsr_cost_map *costs;
    tsr_share *leaves; /* kept from frame to frame */
    size_t leaf_count, capacity;
    uint32_t part_count;
    tsr_status status;
    tsr_error *error;
};

/* Runs the plan's mode over a whole picture's task. */
tsr_status tsr_plan_make(tsr_plan *plan, const tsr_task *task);

/* For splits. Passes a part on to the next level; `margins` are further tasks of the same part, and not divided. */
void tsr_plan_part(tsr_plan *plan, const tsr_share *part, const tsr_share *margins, uint32_t margin_count);

/* For splits. Cuts a share's rectangle into `count` regions by recursive bisection, deals its workers out to them, and
 * gives each region a cost in proportion to its workers. With `narrow_claim`, each one's claim ends at the same cuts.
 */
typedef void tsr_region_visitor(tsr_plan *plan, const tsr_share *whole, const tsr_share *region);
void tsr_plan_regions(tsr_plan *plan, const tsr_share *whole, uint32_t count, bool narrow_claim,
                      tsr_region_visitor *visit);

#endif
