/* Splits divide a task into tasks, and nest into a tree whose leaves go to workers. */
#ifndef TSR_RUNTIME_SPLIT_H
#define TSR_RUNTIME_SPLIT_H

#include "runtime/balancer.h"
#include "runtime/roster.h"

/* A task, with its place in the split tree. */
struct tsr_share {
    tsr_task task;
    bool is_margin;                      /* it holds only a little of what lies in its rectangle */
    bool is_queued;                      /* any worker may draw it, and not only its first member */
    tsr_rect alone;                      /* pixels that no other task reaches */
    double range[2];                     /* of the data, as the balancer counts it: from 0 to 1 */
    double held;                         /* the fraction of its rectangle's cost that its data has */
    uint64_t path;                       /* names its place among the cuts */
    uint32_t side;                       /* of the last cut above it; or TSR_NO_SIDE */
    uint32_t parts_before;               /* within the split that is dividing it */
    uint32_t first_member, member_count; /* of the roster */
    uint32_t level;                      /* of the split that divides it next */
    uint32_t part;                       /* of the outermost split */
    uint32_t most_parts;                 /* that it may be divided into, all levels together */
    uint32_t period;                     /* dplex gives its members one of so many frames; 0: all */
    uint32_t seat;                       /* of a leaf's first member */
    uint64_t cost;                       /* a leaf's */
};

/* What a split's boundaries divide, for the balancer to move. */
typedef enum tsr_cuts { TSR_CUTS_NOTHING, TSR_CUTS_SCREEN, TSR_CUTS_RANGES, TSR_CUTS_CELLS } tsr_cuts;

typedef struct tsr_split {
    const char *name;
    /* Hands `count` parts, or fewer where the task is too small, to tsr_plan_part. A count of 0 asks for whatever keeps
     * the share's members busy. */
    void (*divide)(tsr_plan *plan, const tsr_share *whole, uint32_t count);
    tsr_cuts cuts;
    bool is_queue; /* as the last level, its parts belong to no one worker */
    /* For a split of the data, what stands in for it in a translucent frame: one of cells, and one of the screen. */
    const struct tsr_split *by_cells, *by_regions;
} tsr_split;

extern const tsr_split tsr_split_hybrid, tsr_split_tiles, tsr_split_sort_first, tsr_split_sort_last, tsr_split_chunks;
extern const tsr_split tsr_split_layers, tsr_split_pixel, tsr_split_subpixel, tsr_split_dplex, tsr_split_eye;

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

/* How many frames the mode draws at a time, up to TSR_MAX_LATENCY + 1. */
uint32_t tsr_mode_period(const tsr_mode *mode, const tsr_roster *roster);

/* For a translucent frame, whose data can be divided only into cells, and not even that unless `may_cut_cells`. */
void tsr_mode_keep_order(tsr_mode *mode, bool may_cut_cells);

/* The map that one level's split is cutting by. The key is 0 until its first cut. */
typedef struct tsr_level_map {
    uint64_t key;
    const tsr_density *density;
    uint32_t root;
} tsr_level_map;

/* The leaves of one frame's split tree. */
struct tsr_plan {
    const tsr_mode *mode;
    const tsr_roster *roster;
    uint32_t first_member, member_count; /* that it is for; a count of 0: all */
    bool in_stereo;
    tsr_eye eye; /* that it draws while another plan draws the other; else TSR_EYE_BOTH */
    uint64_t frame_number;
    const tsr_cost_map *costs;
    tsr_share *leaves; /* kept from frame to frame */
    size_t leaf_count, capacity;
    uint32_t part_count;
    uint32_t rank_tint;  /* where ranks divide the frame, this one's number + 1; else 0 */
    size_t spare_pixels; /* that further layers as large as their whole share may take */
    tsr_status status;
    tsr_balance balance;
    tsr_balancing *balancing;
    tsr_rect rect;
    bool cuts_by_costs;   /* the screen; and not by the balancer's maps */
    tsr_cut_record *cuts; /* each before those beneath it; kept from frame to frame */
    size_t cut_count, cut_capacity;
    tsr_level_map maps[TSR_MAX_NESTING];
    tsr_error *error;
};

/* Runs the plan's mode over a whole picture's task. `shared` says that layers from elsewhere will join the plan's. */
tsr_status tsr_plan_make(tsr_plan *plan, const tsr_task *task, bool shared);

/* Whether it has cells, and wherever its leaves overlap, the later one is wholly the nearer. */
bool tsr_plan_is_in_depth_order(const tsr_plan *plan);

/* Teaches the balancer a drawn plan's times, once. */
void tsr_plan_learn(tsr_plan *plan, const tsr_task_record *records);

static inline const tsr_split *tsr_plan_split(const tsr_plan *plan, const tsr_share *share)
{
    return plan->mode->levels[share->level].split;
}

static inline bool tsr_plan_has_devices(const tsr_plan *plan)
{
    return plan->roster->count > plan->roster->worker_count;
}

static inline uint32_t tsr_plan_member_count(const tsr_plan *plan)
{
    return plan->member_count ? plan->member_count : plan->roster->count;
}

/* For splits whose other parts are in other plans. Leaves a part the members of one of `count`, who are no fewer. */
void tsr_plan_take_turn(const tsr_plan *plan, tsr_share *part, uint32_t turn, uint32_t count);

/* For splits that have no boundary to move. Gives `low` the members of the first `count / 2` of `count` parts and
 * `high` the rest, and returns low's share of their speed. Both start as copies of the whole. */
double tsr_plan_deal(const tsr_plan *plan, uint32_t count, tsr_share *low, tsr_share *high);

/* For splits of the data. Makes `sides` the shares of the first `count / 2` of `count` parts and of the rest, and
 * returns the fraction of the whole's data that the balancer gives to the first. Their tasks are still the whole's. */
double tsr_plan_cut_data(tsr_plan *plan, const tsr_share *whole, uint32_t count, tsr_share sides[2]);

/* For splits of the screen. Finds the line between `sides`, which have their members, and leaves their tasks as they
 * are. `count` is 0 where the sides are not dealt parts. False if the whole is too small to cut. */
bool tsr_plan_cut_screen(tsr_plan *plan, const tsr_share *whole, uint32_t count, double low_share, tsr_share sides[2],
                         tsr_cut *cut);

/* For splits whose parts, after the first, each need a layer as large as the share. Returns how many of `count` parts
 * the frame has memory for, which is at least 1. */
uint32_t tsr_plan_take_layers(tsr_plan *plan, const tsr_share *whole, uint32_t count);

/* For splits. Passes a part on to the next level; `margins` are further tasks of the same part, and not divided. */
void tsr_plan_part(tsr_plan *plan, const tsr_share *part, const tsr_share *margins, uint32_t margin_count);

/* For splits. Cuts a share's rectangle into `count` regions by recursive bisection, deals its members out to them, and
 * gives each region a cost in proportion to their speed. With `narrow_claim`, each one's claim ends at the same cuts.
 */
typedef void tsr_region_visitor(tsr_plan *plan, const tsr_share *whole, const tsr_share *region);
void tsr_plan_regions(tsr_plan *plan, const tsr_share *whole, uint32_t count, bool narrow_claim,
                      tsr_region_visitor *visit);
tsr_region_visitor tsr_plan_plain_region; /* makes the region a part as it is */

#endif
