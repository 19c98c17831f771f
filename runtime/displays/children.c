/* Plans a parent: finds its panes, and plans a child for each eye of each. */
#include "base/desc.h"
#include "base/error.h"
#include "runtime/displays/family.h"

#include <string.h>

/* What a view says of a segment's split, and for the rest what the frame says. `own` may be NULL. */
static tsr_split_desc split_for(const tsr_frame_desc *frame, const tsr_view_desc *view, const tsr_split_desc *own)
{
    tsr_split_desc split = own ? *own : (tsr_split_desc){0};
    const bool in_stereo = frame->stereo && !view->mono;
    split.mode = in_stereo && split.stereo_mode    ? split.stereo_mode
                 : split.mode                      ? split.mode
                 : in_stereo && frame->stereo_mode ? frame->stereo_mode
                                                   : frame->mode;
    return split;
}

static tsr_split_desc split_of_pane(const tsr_showing *showing, tsr_pane_name name)
{
    const tsr_view_desc *view = &showing->views[name.view];
    for (size_t i = 0; i < view->split_count; i++)
        if (view->splits[i].segment == name.segment)
            return split_for(showing->frame, view, &view->splits[i]);
    return split_for(showing->frame, view, NULL);
}

static tsr_status lengthen_period(const tsr_split_desc *split, const tsr_roster *roster, uint32_t *period,
                                  bool *smoothing, tsr_error *error)
{
    tsr_mode mode;
    tsr_balance balance;
    TSR_TRY(tsr_mode_parse(split->mode, &mode, error));
    const uint32_t its = tsr_mode_period(&mode, roster);
    if (its > *period && split->balance) {
        TSR_TRY(tsr_balance_parse(split->balance, &balance, error));
        *smoothing = balance.smoothing;
    }
    *period = TSR_MAX(*period, its);
    return TSR_OK;
}

tsr_status tsr_showing_period(const tsr_showing *showing, const tsr_roster *roster, uint32_t *period, bool *smoothing,
                              tsr_error *error)
{
    for (uint32_t index = 0; index < showing->view_count; index++) {
        const tsr_view_desc *view = &showing->views[index];
        for (size_t i = 0; i <= view->split_count; i++) {
            const tsr_split_desc split = split_for(showing->frame, view, i ? &view->splits[i - 1] : NULL);
            TSR_TRY(tsr_display_blame(lengthen_period(&split, roster, period, smoothing, error), "view", index, error));
        }
    }
    return TSR_OK;
}

/* Without a display there are no views or segments to speak of. */
static tsr_status blame(tsr_status status, const tsr_showing *showing, const char *what, uint32_t index,
                        tsr_error *error)
{
    return showing->desc.display ? tsr_display_blame(status, what, index, error) : status;
}

/* Views of one scene see one version of it. */
static tsr_scene_version *hold_version(const tsr_frame *parent, const tsr_frame_desc *desc, const tsr_subject *subject)
{
    tsr_scene_version *version = subject->scene == desc->scene ? parent->version : NULL;
    for (const tsr_subject *earlier = parent->family->subjects; earlier < subject; earlier++)
        version = earlier->scene == subject->scene ? earlier->version : version;
    if (!version)
        return tsr_scene_hold(subject->scene);
    atomic_fetch_add_explicit(&version->references, 1, memory_order_relaxed);
    return version;
}

static tsr_status add_subject(tsr_frame *parent, const tsr_showing *showing, tsr_error *error)
{
    tsr_family *family = parent->family;
    const uint32_t view = family->subject_count;
    tsr_subject *subject = &family->subjects[view];
    tsr_content_desc content;
    TSR_TRY(tsr_showing_content(showing, view, &content, error));
    tsr_frame_desc desc = *showing->frame;
    desc.scene = subject->scene = content.scene, desc.camera = content.camera;
    TSR_TRY(tsr_frame_check_data(parent->runtime, &desc, error));
    subject->version = hold_version(parent, showing->frame, subject), family->subject_count++;
    return tsr_outlook_init(&subject->outlook, showing, view, &content, subject->version, error);
}

/* FNV-1a. */
static uint64_t hash_numbers(uint64_t hash, const double *numbers, size_t count)
{
    for (size_t i = 0; i < count * sizeof *numbers; i++)
        hash = (hash ^ ((const uint8_t *)numbers)[i]) * 0x100000001b3U;
    return hash;
}

/* Of what may move besides the frame's camera: the heads, and views' own cameras. It is never 0. */
static uint64_t pose_of(const tsr_family *family, const tsr_showing *showing)
{
    uint64_t hash = 0xcbf29ce484222325U;
    for (uint32_t view = 0; view < family->subject_count; view++) {
        const tsr_outlook *outlook = &family->subjects[view].outlook;
        hash = hash_numbers(hash, outlook->observer.head, 12);
        if (view < showing->desc.content_count)
            hash = hash_numbers(hash_numbers(hash_numbers(hash, outlook->camera.eye, 3), outlook->camera.target, 3),
                                outlook->camera.up, 3);
    }
    return hash | 1;
}

/* Balancers remember each pane apart, by its place among the children, whichever parent draws it next. */
static tsr_status make_child(tsr_frame *parent, uint32_t index, tsr_error *error)
{
    tsr_runtime *runtime = parent->runtime;
    if (index == runtime->pane_balancing_count) {
        TSR_TRY(tsr_grow((void *)&runtime->pane_balancings, &runtime->pane_balancing_capacity, index + 1,
                         sizeof(tsr_balancing *), error));
        if (!(runtime->pane_balancings[index] = tsr_alloc(1, sizeof(tsr_balancing), error)))
            return TSR_ERROR_MEMORY;
        runtime->pane_balancings[runtime->pane_balancing_count++]->seat_count = runtime->balancing.seat_count;
    }
    TSR_TRY(tsr_grow((void *)&parent->children, &parent->child_capacity, index + 1, sizeof(tsr_frame *), error));
    tsr_frame *child = parent->children[index] = tsr_frame_make(runtime, error);
    if (!child)
        return TSR_ERROR_MEMORY;
    child->root = parent, child->plan.balancing = runtime->pane_balancings[index], parent->children_made++;
    return TSR_OK;
}

typedef struct planner {
    tsr_frame *parent;
    const tsr_showing *showing;
    uint32_t child_count; /* the parent's own tells of its last use, until all have been surveyed */
    tsr_error *error;
} planner;

static tsr_status survey_child(const planner *self, tsr_frame *child, tsr_pane_name name, tsr_frame_desc *desc)
{
    const tsr_frame *parent = self->parent, *forerunner = tsr_family_forerunner(parent, self->child_count, name);
    const tsr_subject *subject = &parent->family->subjects[name.view];
    const tsr_split_desc split = split_of_pane(self->showing, name);
    child->version = subject->version, child->worker_count = parent->worker_count, child->filters = parent->filters;
    child->scaling.scale = parent->scaling.scale, child->lights = subject->outlook.axes.lights;
    child->plan.balance = parent->plan.balance, child->composite = parent->composite;
    if (split.balance)
        TSR_TRY(tsr_balance_parse(split.balance, &child->plan.balance, self->error));
    if (split.composite)
        TSR_TRY(tsr_schedule_parse(split.composite, &child->composite, self->error));
    desc->scene = subject->scene, desc->samples = parent->shot.samples;
    TSR_TRY(tsr_frame_survey(child, desc, forerunner, self->error));
    child->shot.pane = name, child->forecast_ns = tsr_child_forecast(child, forerunner);
    return TSR_OK;
}

static tsr_status add_child(planner *self, tsr_pane *pane, uint32_t side, tsr_eye eye)
{
    tsr_frame *parent = self->parent;
    const tsr_segment *segment = &self->showing->segments[pane->segment];
    tsr_camera camera;
    if (!tsr_outlook_camera(&parent->family->subjects[pane->view].outlook, segment,
                            tsr_showing_width(self->showing, segment), eye, &camera))
        return TSR_OK;
    if (self->child_count == parent->children_made)
        TSR_TRY(make_child(parent, self->child_count, self->error));
    tsr_frame_desc desc = *self->showing->frame;
    desc.camera = &camera;
    desc.width = (uint32_t)tsr_rect_width(pane->rect), desc.height = (uint32_t)tsr_rect_height(pane->rect);
    pane->eyes[side] = parent->children[self->child_count];
    TSR_TRY(survey_child(self, pane->eyes[side], (tsr_pane_name){pane->segment, pane->view, eye}, &desc));
    self->child_count++;
    return TSR_OK;
}

static tsr_status add_panes(planner *self, uint32_t index)
{
    const tsr_showing *showing = self->showing;
    const tsr_segment *segment = &showing->segments[index];
    tsr_family *family = self->parent->family;
    for (uint32_t number = 0; number < showing->view_count; number++) {
        const tsr_view_desc *view = &showing->views[number];
        const tsr_rect rect = tsr_pane_rect(segment, view, tsr_showing_width(showing, segment));
        if (tsr_rect_empty(rect))
            continue;
        if (family->pane_count == TSR_MAX_PANES)
            return tsr_fail(self->error, TSR_ERROR_LIMIT, "views may meet segments %d times at most", TSR_MAX_PANES);
        TSR_TRY(TSR_GROW(family->panes, family->pane_capacity, family->pane_count + 1, self->error));
        tsr_pane *pane = &family->panes[family->pane_count++];
        *pane = (tsr_pane){.segment = index, .view = number, .rect = rect};
        const tsr_eye left = tsr_showing_eye(showing, segment, view, TSR_EYE_LEFT);
        const tsr_eye right = tsr_showing_eye(showing, segment, view, TSR_EYE_RIGHT);
        TSR_TRY(add_child(self, pane, 0, left));
        if (right != left)
            TSR_TRY(add_child(self, pane, 1, right));
        else
            pane->eyes[1] = pane->eyes[0];
    }
    return TSR_OK;
}

static tsr_status divide_child(tsr_frame *child, const tsr_showing *showing, const tsr_output_desc *output,
                               tsr_error *error)
{
    tsr_mode mode;
    TSR_TRY(tsr_mode_parse(split_of_pane(showing, child->shot.pane).mode, &mode, error));
    child->plan.in_stereo = showing->frame->stereo;
    child->plan.eye = showing->segments[child->shot.pane.segment].desc.eye ? TSR_EYE_BOTH : child->shot.pane.eye;
    return tsr_frame_divide(child, &mode, output, error);
}

static tsr_status survey_parent(tsr_frame *parent, const tsr_showing *showing, tsr_error *error)
{
    if (!parent->family && !(parent->family = tsr_alloc(1, sizeof *parent->family, error)))
        return TSR_ERROR_MEMORY;
    tsr_family *family = parent->family;
    tsr_frame_desc desc = *showing->frame;
    TSR_TRY(TSR_GROW(family->subjects, family->subject_capacity, showing->view_count, error));
    for (uint32_t view = 0; view < showing->view_count; view++)
        TSR_TRY(blame(add_subject(parent, showing, error), showing, "view", view, error));
    TSR_TRY(tsr_pace_choose(parent, &desc, pose_of(family, showing), error));
    parent->shot = (tsr_shot){
        .samples = TSR_MAX(desc.samples, 1), .frame_number = parent->runtime->frame_count, .data = desc.data};
    memcpy(&parent->shot.background, &desc.background, sizeof desc.background);
    parent->wants_depth = desc.depth, parent->wants_ids = desc.ids, parent->show_split = false;
    parent->added_count = 0, parent->costs.rect = (tsr_rect){0};
    family->first_segment = showing->desc.first_segment, family->segment_count = showing->desc.segment_count;
    family->pane_count = 0;
    /* Under dplex, the other workers are for other frames. */
    family->workers_help = !showing->desc.equal_shares && parent->period == 1;
    return TSR_OK;
}

tsr_status tsr_family_plan(tsr_frame *parent, const tsr_showing *showing, tsr_error *error)
{
    TSR_TRY(survey_parent(parent, showing, error));
    planner self = {parent, showing, 0, error};
    for (uint32_t i = 0, first = showing->desc.first_segment; i < showing->desc.segment_count; i++)
        TSR_TRY(blame(add_panes(&self, first + i), showing, "segment", first + i, error));
    parent->is_parent = true, parent->child_count = self.child_count;
    tsr_family_share_out(parent, showing->desc.equal_shares);
    tsr_frame *own = NULL;
    TSR_TRY(tsr_sheets_plan(parent, showing, &own, error));
    for (uint32_t i = 0; i < parent->child_count; i++) {
        tsr_frame *child = parent->children[i];
        TSR_TRY(blame(divide_child(child, showing, child == own ? showing->frame->output : NULL, error), showing,
                      "segment", child->shot.pane.segment, error));
    }
    atomic_store(&parent->ending, false);
    atomic_store(&parent->family->unopened, true);
    atomic_store(&parent->unfinished, parent->child_count + 1);
    return tsr_sheets_prepare(parent, own ? NULL : showing->frame->output, error);
}

void tsr_family_release_scenes(tsr_family *family)
{
    while (family && family->subject_count)
        tsr_scene_version_release(family->subjects[--family->subject_count].version);
}

void tsr_family_free(tsr_family *family)
{
    if (!family)
        return;
    tsr_block_free(&family->memory);
    tsr_free(family->subjects), tsr_free(family->panes), tsr_free(family->insets), tsr_free(family->sheets);
    tsr_free(family);
}
