/* What `tessera numa` finds. Measuring fills one half of a profile, judging the other, and printing only reads it.
 * A figure that is not known is NaN. */
#ifndef TSR_TOOLS_PROFILER_PROFILE_H
#define TSR_TOOLS_PROFILER_PROFILE_H

#include "tools/tessera/machine.h"
#include "tools/tessera/settings.h"
#include "tools/tessera/words.h"

enum { PLACEMENT_COUNT = TSR_PLACEMENT_REMOTE + 1, MEMORY_KINDS = TSR_MEMORY_PICTURE + 1, MAX_CONDITIONS = 16 };

typedef enum link_metric { LINK_READ, LINK_WRITE, LINK_LATENCY, LINK_METRICS } link_metric;
typedef enum time_metric { TIME_MEAN, TIME_P99, TIME_WORST, TIME_DRAW, TIME_COMPOSITE, TIME_METRICS } time_metric;

typedef struct metric_name {
    const char *key, *label;
} metric_name;

extern const metric_name link_metric_names[LINK_METRICS], time_metric_names[TIME_METRICS];
extern const char *const memory_kind_names[MEMORY_KINDS];

typedef struct node_link {
    uint32_t cpu_node, memory_node, threads;
    uint64_t buffer_bytes;
    double values[LINK_METRICS];
    double placed_share;
} node_link;

/* From one device to the nodes that have CPUs, in their order. */
typedef struct readback {
    device source;
    bool software;
    double *gb_per_s;
} readback;

/* Where one kind of memory lies, as sums over the workers that have touched some. */
typedef struct memory_use {
    uint32_t workers;
    double *node_shares; /* by the node's index */
    double local_shares;
    double moved_bytes, crossing_bytes; /* in a mean frame */
    bool unknown;                       /* the kernel would not say */
} memory_use;

typedef struct figure {
    double value;  /* over all frames */
    double spread; /* the standard deviation of the rounds' own values */
} figure;

typedef enum standing { STANDING_UNCLEAR, STANDING_FASTER, STANDING_SLOWER } standing;

typedef struct trial {
    double *frame_ms;                          /* round after round; judging reorders them */
    double round_ms[TIME_METRICS][MAX_ROUNDS]; /* measuring gives draw and composite, and judging the others */
    memory_use memory[MEMORY_KINDS];
    bool bound; /* whether the kernel kept every worker on its node */

    figure times[TIME_METRICS];
    double change, least_change, most_change; /* of the frame time against auto's, and its interval; 0.1 is 10% more */
    standing against_auto;
} trial;

/* A setting of the system that sways the result. */
typedef struct condition {
    metric_name name;
    phrase value;
} condition;

typedef enum verdict {
    VERDICT_ONE_NODE,
    VERDICT_REFUSED,
    VERDICT_ONE_ROUND,
    VERDICT_NOISE,
    VERDICT_KEEP_AUTO,
    VERDICT_SWITCH,
} verdict;

typedef struct profile {
    machine host;
    const char *scene, *mode;
    picture_size size;
    uint64_t triangles;
    size_t frames, rounds;

    node_link *links; /* a row for each node with workers, and in it a column for each node with memory */
    size_t link_rows, link_columns;
    readback *readbacks;
    size_t readback_count, readback_capacity;
    trial trials[PLACEMENT_COUNT]; /* by tsr_placement */
    condition conditions[MAX_CONDITIONS];
    size_t condition_count;

    verdict outcome;
    const char *recommended; /* a placement's name, or NULL */
    char advice[NOTE_BYTES];
    notes remarks;
} profile;

/* Makes room for the measurements, once `host`, `frames` and `rounds` are known. */
tsr_status profile_allocate(profile *found, tsr_error *error);

/* Makes room for one more device's figures. */
tsr_status add_readback(profile *found, const device *source, bool software, tsr_error *error);

/* Accepts a profile at any step. */
void profile_destroy(profile *found);

/* Adds a worker that moves `moved_bytes` in a frame, among pages that lie as tsr_frame_locate_memory says. */
void add_memory_user(memory_use *use, const machine *host, const tsr_thread_info *worker, const uint64_t *bytes_by_node,
                     double moved_bytes);

/* Means over the workers: the share of their pages on the node of this index, and on their own node. */
double share_on_node(const memory_use *use, size_t node_index);
double local_share(const memory_use *use);

double crossing_bytes(const memory_use *use);
double all_crossing_bytes(const trial *tried);

/* Whether the link's buffer is known not to have been on its node. */
bool is_misplaced(const node_link *link);

const char *verdict_name(verdict outcome);

/* Fills in the figures, the comparisons, the verdict and the remarks. */
void judge_profile(profile *found);

#endif
