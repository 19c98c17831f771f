/* A frame's insides. Its memory is reused by later frames, so once warmed up a frame allocates nothing. */
#ifndef TSR_RUNTIME_FRAME_H
#define TSR_RUNTIME_FRAME_H

#include "base/signal.h"
#include "composite/schedule.h"
#include "runtime/runtime.h"

#define TSR_NO_TASK UINT32_MAX

/* What became of a task. Tasks are numbered alike as the plan's leaves, the schedule's first sources and here. */
struct tsr_task_record {
    _Alignas(TSR_CACHE_LINE) int64_t begin_ns, end_ns;
    int64_t resolve_ns;                 /* of that time */
    int64_t read_begin_ns, read_end_ns; /* a device's; else 0 */
    int64_t busy_ns;                    /* for which it kept its drawer from other tasks */
    uint64_t triangles;
    uint64_t fallback_triangles; /* that the CPU renderer drew for a device */
    uint32_t thread;
    bool fell_back;
};

/* The same for one band of one pass. */
typedef struct tsr_band_record {
    _Alignas(TSR_CACHE_LINE) int64_t begin_ns, end_ns;
    uint32_t thread;
} tsr_band_record;

/* What follows compositing: the filters' passes, each over all bands, then the enlarging of a picture that was drawn
 * smaller, and with the last of these the way to the caller's buffer. */
typedef struct tsr_passes {
    const tsr_filter_desc *filters[TSR_MOST_FILTERS + 1]; /* NULL for a pass that has only those two to do */
    uint32_t count, band_count;
    tsr_output output;
    tsr_block spare_color;
    tsr_band_record *records;
    size_t record_capacity;
    /* Bands are numbered on through the passes. Raising `opened` publishes the picture so far to whoever takes one, and
     * each subtraction from `unfinished` publishes a band to whoever brings it to zero. */
    _Alignas(TSR_CACHE_LINE) atomic_uint taken, opened, unfinished;
} tsr_passes;

/* A device's part in a frame: a run of its `queued`. */
typedef struct tsr_order {
    tsr_frame *frame;
    tsr_scene_version *version; /* the draw thread's own reference */
    uint32_t first, end;
    const struct tsr_order *next; /* for another child of the same parent */
} tsr_order;

/* One crew's tasks: a run of the frame's `queued`. */
typedef struct tsr_queue {
    _Alignas(TSR_CACHE_LINE) atomic_uint next;
    uint32_t end;
    atomic_uint unfinished; /* its tasks, the strips of its seats, and a device's composite thread */
    tsr_order order;        /* a device's */
} tsr_queue;

typedef struct tsr_modelled_worker {
    int64_t clock_ns;
    uint32_t stop; /* in its round; see tsr_frame_stop */
    tsr_frame *at;
    uint32_t drawing; /* a task that is published when the clock is next the earliest */
    tsr_rect drawn;
    bool idle;
} tsr_modelled_worker;

typedef struct tsr_family tsr_family;
typedef struct tsr_accord tsr_accord;
typedef struct tsr_joint tsr_joint;
typedef struct tsr_crossing tsr_crossing;

struct tsr_frame {
    tsr_job job;
    tsr_runtime *runtime;
    tsr_frame *next;
    /* Itself, or a child's parent, which has `cancelled`, `failed`, `undrawn` and `keepers` for all its children. */
    tsr_frame *root;

    /* See displays/family.h. A frame that has been a parent keeps its children's memory. */
    bool is_parent;
    uint32_t child_count, children_made;
    tsr_frame **children;
    size_t child_capacity;
    tsr_family *family;
    double forecast_ns; /* a child's cost, as its share of the workers was given for */

    /* See across/across.h. A frame keeps the memory of these too. */
    bool is_joint, crosses, lacks_picture;
    tsr_joint *joint;
    tsr_crossing *crossing;
    const tsr_accord *accord; /* only for the submit; or NULL */

    /* For the submit, from the survey to the plan. */
    const tsr_vec3 *lights; /* a child's view's */
    tsr_task whole_task;
    const tsr_cost_grid *measured_costs; /* or NULL, if `costs` holds an estimate */

    /* Set by the submit, and constant from then on. */
    tsr_scene_version *version;
    tsr_shot shot;
    tsr_filter_chain filters;
    tsr_schedule_choice composite;
    bool has_scene, wants_depth, wants_ids, show_split, blends; /* as the application asked */
    tsr_rect shown;                                             /* the rows that it asked for, within the shot's */
    uint32_t worker_count;                                      /* that take part; see tsr_takes_part */
    uint32_t added_count; /* of the layers that the application hands in: the last sources */
    uint32_t period;      /* how many frames its mode draws at a time */
    bool in_order;        /* it is delivered after all earlier frames that take no layers */
    tsr_scaling scaling;
    tsr_done_callback *on_done;
    int descriptor;
    tsr_projection *projections;
    tsr_item *items;
    tsr_seen_chunk *chunks;
    tsr_plan plan;
    uint64_t *queued; /* each crew's tasks, the dearest first; a task's number is in the low 32 bits */
    uint32_t *bound;  /* for each seat: the task that is its alone, until it takes that; see queues.c */
    size_t projection_capacity, item_capacity, chunk_capacity, queued_capacity, record_capacity, arrived_capacity;
    tsr_block color, key, id, added_memory;
    uint32_t group_count;
    tsr_block *layer_memory; /* one for each group */
    size_t *layer_words;     /* working space, likewise */
    int64_t begin_ns, planned_ns;

    /* Written by whoever works on it. */
    tsr_schedule schedule;
    tsr_queue *queues;
    tsr_task_record *records;
    tsr_cost_grid costs;
    tsr_modelled_worker *modelled_workers;
    tsr_passes passes;
    bool offered;         /* to the team */
    atomic_bool *arrived; /* for each added layer: whoever sets it must publish that layer */
    atomic_bool cancelled;
    _Alignas(TSR_CACHE_LINE) atomic_uint unfinished; /* queues that have work, and added layers */
    atomic_uint missing_layers;
    atomic_uint undrawn; /* tasks, counted only for the application's renderer; publishes that it has read its data */
    atomic_bool dropped_tasks;
    atomic_bool failed; /* whoever sets it writes `failure` */
    tsr_error failure;
    int64_t end_ns, modelled_ns;
    /* Its own work, and the earlier frames that it follows. Each subtraction publishes one to whoever delivers it. */
    atomic_uint undelivered;
    _Atomic(tsr_frame *) follower; /* a later frame that waits for this one; itself once it is too late for that */
    atomic_bool working;           /* its clearing publishes that the version and the caller's buffer are free */
    atomic_bool running;           /* its clearing publishes all of the above */
    atomic_bool ending;            /* a worker has run out of tasks; a hint, which publishes nothing */
    tsr_signal progress;           /* raised when one of the three changes, and when `undrawn` reaches zero */

    pthread_mutex_t tallying;  /* guards these two */
    tsr_worker_stats *tallies; /* one for each thread */
    tsr_frame_stats whole;     /* its struct_size is 0 until they have been added up */

    /* A submit reuses the frame once the application and the devices' draw threads, one of which may be stuck in its
     * driver, have all let go. Each publishes by that that it has done reading. */
    atomic_bool held;
    atomic_uint keepers;
};

/* The frames that have the tasks of one that was submitted: itself, or its children. */
static inline uint32_t tsr_frame_drawn_count(const tsr_frame *frame)
{
    return frame->is_parent ? frame->child_count : 1;
}

static inline tsr_frame *tsr_frame_drawn(const tsr_frame *frame, uint32_t index)
{
    return frame->is_parent ? frame->children[index] : frame->root;
}

/* Whether it has nothing but the application's layers. */
static inline bool tsr_frame_is_of_layers(const tsr_frame *frame)
{
    return !frame->has_scene && !frame->runtime->application.draw;
}

static inline uint32_t tsr_frame_crew_of_task(const tsr_frame *frame, uint32_t task)
{
    return frame->runtime->crews.of_seat[frame->plan.leaves[task].seat];
}

/* Whether it has ended with all of its tasks drawn. */
static inline bool tsr_frame_is_whole(const tsr_frame *frame)
{
    return !atomic_load(&frame->running) && !atomic_load(&frame->dropped_tasks);
}

/* frame.c */

tsr_frame *tsr_frame_make(tsr_runtime *runtime, tsr_error *error);

/* Frees the frame, at once or when its last keeper lets go. */
void tsr_frame_abandon(tsr_frame *frame);
void tsr_frame_let_go(tsr_frame *frame);

/* Sleeps until the frame has ended. False if the deadline came first. */
bool tsr_frame_await(tsr_frame *frame, int64_t deadline_ns);

/* Fails for NULL, and for a frame that the application does not hold. */
tsr_status tsr_frame_check(const tsr_frame *frame, tsr_error *error);

/* Waits for the frame, and fails unless it has such a thread. */
tsr_status tsr_frame_check_thread(tsr_frame *frame, uint32_t thread, tsr_error *error);

/* With the colours that this many of its filters' passes leave, and every row and plane that it has. */
tsr_picture tsr_frame_picture_after(const tsr_frame *frame, uint32_t passes);

/* Of a layer that starts at 0, 0, is tightly packed, and has depths for keys. */
static inline tsr_picture tsr_picture_of(const tsr_layer *planes)
{
    return (tsr_picture){TSR_DESC(tsr_picture),
                         (uint32_t)planes->rect.right,
                         (uint32_t)planes->rect.bottom,
                         (const tsr_color *)planes->color,
                         planes->key,
                         planes->id};
}

/* A rank that has no picture shows only its size. */
static inline tsr_picture tsr_frame_hide_planes(const tsr_frame *frame, tsr_picture picture)
{
    return frame->lacks_picture ? (tsr_picture){TSR_DESC(tsr_picture), .width = picture.width, .height = picture.height}
                                : picture;
}

/* As the application gets it. */
tsr_picture tsr_frame_picture(const tsr_frame *frame);

/* Lets go of its scenes' versions. */
void tsr_frame_release_scenes(tsr_frame *frame);

/* planning.c */

/* Whether the runtime's renderer can draw the desc's scene, camera and chunks. */
tsr_status tsr_frame_check_data(const tsr_runtime *runtime, const tsr_frame_desc *desc, tsr_error *error);

/* `desc` may be NULL. */
tsr_status tsr_output_read(const tsr_output_desc *desc, tsr_rect shown, tsr_output *output, tsr_error *error);

/* Finds what is in view and what it costs, for a frame that has its version, scale, balance and filters. A child goes
 * by an earlier one of the same pane, or NULL. */
tsr_status tsr_frame_survey(tsr_frame *frame, tsr_frame_desc *desc, const tsr_frame *same_pane, tsr_error *error);

/* Then makes its plan, and readies it. */
tsr_status tsr_frame_divide(tsr_frame *frame, tsr_mode *mode, const tsr_output_desc *output, tsr_error *error);

/* shot.c: sets the frame's shot and items from a desc that has been checked, and gives the task of drawing it all. */
tsr_status tsr_frame_aim(tsr_frame *frame, const tsr_frame_desc *desc, tsr_task *whole, tsr_error *error);

tsr_status tsr_frame_check_clip_planes(const tsr_frame_desc *desc, tsr_error *error);

/* prepare.c: readies a frame whose shot and plan have been made. */
tsr_status tsr_frame_prepare(tsr_frame *frame, const tsr_output *output, tsr_error *error);

/* queues.c */

tsr_status tsr_frame_fill_queues(tsr_frame *frame, tsr_error *error);

/* A worker takes no tasks unless it is a member of one of the leaves. */
uint32_t tsr_frame_take_task(tsr_frame *frame, uint32_t worker, uint32_t *victims_tried);

bool tsr_frame_has_member(const tsr_frame *frame, uint32_t worker);

/* Makes a worker a member if tasks are queued, and says whether they are. Only from that worker. */
bool tsr_frame_admit(tsr_frame *frame, uint32_t worker);

/* work.c and model.c: the frame's job, for a real team and for a modelled machine, and the steps that both are made of.
 */

void tsr_frame_work(tsr_job *job, uint32_t worker);
void tsr_frame_work_modelled(tsr_job *job, uint32_t worker);
void tsr_frame_draw_and_composite(tsr_frame *frame, uint32_t worker);
tsr_rect tsr_frame_draw_task(tsr_frame *frame, uint32_t task, uint32_t worker, void *renderer_state);
void tsr_frame_publish_task(tsr_frame *frame, uint32_t task, tsr_rect drawn);
void tsr_frame_advance_strip(tsr_frame *frame, uint32_t strip, uint32_t thread);
void tsr_frame_advance_strips(tsr_frame *frame, uint32_t thread);
void tsr_frame_note_idle(tsr_frame *frame);
void tsr_frame_note_drawn(tsr_frame *frame);

/* piece.c: a task is drawn in pieces that are no larger than its renderer takes. */

typedef struct tsr_pieces {
    tsr_rect all;
    int32_t width, height, columns;
    uint32_t count;
} tsr_pieces;

tsr_pieces tsr_pieces_of(tsr_rect all, int32_t largest_side);
tsr_rect tsr_piece(const tsr_pieces *pieces, uint32_t index);

/* Draws with the workers' renderer, and finishes the piece. A failure fails the frame. */
tsr_drawn tsr_frame_draw_piece(tsr_frame *frame, uint32_t task, tsr_rect rect, uint32_t thread, void *renderer_state,
                               int64_t *resolve_ns);

/* What follows any renderer's drawing: filters, the tint, and resolving where no other layer reaches. Returns the time
 * that the last took. */
int64_t tsr_frame_finish_piece(tsr_frame *frame, const tsr_task *piece, const tsr_layer *layer, uint32_t thread);

/* Has all workers draw a part of a device's task. Returns its triangles. Not from a worker. */
uint64_t tsr_frame_fall_back(tsr_frame *frame, uint32_t task, tsr_rect rect);

/* ending.c */

/* Whether the frame has been cancelled, and then notes that some of it is being left out. */
bool tsr_frame_drops_work(tsr_frame *frame);

/* Cancels the frame. The first failure is the one that its waits give. */
void tsr_frame_fail(tsr_frame *frame, const tsr_error *failure);

/* What a wait gives once it has ended. */
tsr_status tsr_frame_result(const tsr_frame *frame, tsr_error *error);

void tsr_frame_count_down_crew(tsr_frame *frame, uint32_t crew);
void tsr_frame_count_down(tsr_frame *frame);

/* Returns its parent, if that now has nothing unfinished; else NULL. */
tsr_frame *tsr_frame_end(tsr_frame *frame);

/* Of one that has ended: at once, or when its turn comes. */
void tsr_frame_deliver(tsr_frame *frame);

/* Puts a frame that is about to start behind those that must be delivered before it. */
void tsr_frame_line_up(tsr_frame *frame);

/* passes.c */

tsr_status tsr_passes_prepare(tsr_frame *frame, const tsr_output *output, tsr_error *error);

/* For passes that have been counted. */
tsr_status tsr_passes_cut_bands(tsr_frame *frame, uint32_t rows, tsr_error *error);

/* Starts the next pass, or ends the frame. */
void tsr_passes_go_on(tsr_frame *frame);
void tsr_passes_work(tsr_frame *frame, uint32_t worker);
void tsr_passes_run_band(tsr_frame *frame, uint32_t band, uint32_t worker);
tsr_rect tsr_passes_band(const tsr_frame *frame, uint32_t band);

/* added_layers.c: publishes those that have not come as empty. If there are any, a `failure` becomes the frame's. */
void tsr_frame_drop_missing_layers(tsr_frame *frame, const tsr_error *failure);

/* trace.c: calls `visit` with the work of an ended frame and its children, in no order. `task` is one of `of`'s, and
 * TSR_NO_TASK but for drawing. */
typedef void tsr_work_visitor(void *context, const tsr_event *event, const tsr_frame *of, uint32_t task);
void tsr_frame_visit_work(const tsr_frame *frame, tsr_work_visitor *visit, void *context);

/* show_split.c */

void tsr_tint_task(const tsr_plan *plan, uint32_t task, const tsr_layer *layer);
void tsr_outline_strips(const tsr_schedule *schedule);

#endif
