/* A frame on a display or in stereo is a parent, with a child frame for each pane and eye. Children are planned, drawn
 * and composited as any frame is. The parent alone is a job of the team, is cancelled, and is delivered; its passes put
 * the children's pictures together. */
#ifndef TSR_RUNTIME_DISPLAYS_FAMILY_H
#define TSR_RUNTIME_DISPLAYS_FAMILY_H

#include "runtime/frame.h"
#include "scene/displays/showing.h"

/* Where a view meets a segment. */
typedef struct tsr_pane {
    uint32_t segment, view;
    tsr_rect rect;
    tsr_frame *eyes[2]; /* left and right; the same if they are shown one picture, and NULL behind the wall */
} tsr_pane;

/* Where a monitor shows a sheet. */
typedef struct tsr_inset {
    tsr_rect rect;
    uint32_t sheet;
    bool has_outline;
} tsr_inset;

typedef enum tsr_sheet_kind { TSR_SHEET_OF_CHILD, TSR_SHEET_PASTED, TSR_SHEET_MONITOR } tsr_sheet_kind;

/* One of the pictures that a parent delivers. */
typedef struct tsr_sheet {
    tsr_sheet_kind kind;
    tsr_layer planes;    /* whose keys are depths */
    uint32_t first, end; /* a run of the panes, or a monitor's of the insets */
    uint32_t side;       /* of a pane's eyes, unless it has both */
    tsr_stereo stereo;
} tsr_sheet;

/* What one view shows, which all of its children share. */
typedef struct tsr_subject {
    tsr_scene *scene;
    tsr_scene_version *version; /* a reference, until the parent is released */
    tsr_outlook outlook;        /* only for the submit */
} tsr_subject;

/* A parent's. All but `unopened` is set by the submit. */
struct tsr_family {
    tsr_subject *subjects;
    tsr_pane *panes; /* in the order of their segments, then of their views */
    tsr_inset *insets;
    tsr_sheet *sheets; /* `sides` for each drawn segment, and then perhaps the parent's own */
    uint32_t subject_count, pane_count, inset_count, sheet_count;
    size_t subject_capacity, pane_capacity, inset_capacity, sheet_capacity;
    uint32_t first_segment, segment_count, sides, own_sheet;
    tsr_sheet_kind passes[2];
    tsr_block memory;
    bool workers_help; /* other children than their own, once those have no tasks left */
    /* Whoever clears it counts the parent down once, so that one without children ends too. It publishes nothing. */
    atomic_bool unopened;
};

/* children.c */

/* The most frames that any pane's mode draws at a time, if that is above `period`, and that pane's smoothing. */
tsr_status tsr_showing_period(const tsr_showing *showing, const tsr_roster *roster, uint32_t *period, bool *smoothing,
                              tsr_error *error);

/* Makes a parent of a frame that has its version, its balance, its schedule and its filters. */
tsr_status tsr_family_plan(tsr_frame *parent, const tsr_showing *showing, tsr_error *error);

/* These accept NULL. */
void tsr_family_release_scenes(tsr_family *family);
void tsr_family_free(tsr_family *family);

/* shares.c */

/* The child at this index in the latest whole frame, if it drew the same pane for the same eye; else NULL. */
const tsr_frame *tsr_family_forerunner(const tsr_frame *parent, uint32_t index, tsr_pane_name name);

/* What a child that has been surveyed is likely to cost. */
double tsr_child_forecast(const tsr_frame *child, const tsr_frame *forerunner);

/* Gives each child its members. */
void tsr_family_share_out(tsr_frame *parent, bool equal_shares);

/* sheets.c */

/* Lists the sheets. Returns the child whose picture is the parent's own, if there is one. */
tsr_status tsr_sheets_plan(tsr_frame *parent, const tsr_showing *showing, tsr_frame **own, tsr_error *error);

/* Once the children have their pictures: gives the sheets theirs, and the parent its passes. */
tsr_status tsr_sheets_prepare(tsr_frame *parent, const tsr_output_desc *output, tsr_error *error);

void tsr_sheets_run_band(const tsr_frame *parent, uint32_t band);

/* work.c */

/* The parent's job for a real team. */
void tsr_family_work(tsr_job *job, uint32_t worker);

/* A worker makes a round of stops at a frame. Each gives a frame to take tasks from, or NULL. */
uint32_t tsr_frame_stop_count(const tsr_frame *frame);
tsr_frame *tsr_frame_stop(tsr_frame *frame, uint32_t worker, uint32_t stop);

#endif
