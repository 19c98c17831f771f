/* Turns a plan's leaves into work: gives each a layer, and schedules their compositing. */
#include "base/error.h"
#include "runtime/across/across.h"

enum { LINE_WORDS = TSR_CACHE_LINE / sizeof(uint32_t) };

static bool is_foreign(const tsr_frame *frame)
{
    return frame->runtime->device_count || frame->runtime->application.draw;
}

static uint32_t added_sources(const tsr_frame *frame)
{
    return frame->crosses && frame->crossing->takes_layer ? 0 : frame->added_count;
}

/* How a frame's tasks meet. */
typedef struct overlap {
    bool has_layers, has_subsets;
} overlap;

static overlap overlap_of(const tsr_frame *frame)
{
    overlap found = {.has_layers = added_sources(frame)};
    for (size_t i = 0; i < frame->plan.leaf_count; i++) {
        const tsr_task *task = &frame->plan.leaves[i].task;
        found.has_layers |= !task->in_place, found.has_subsets |= !tsr_subset_is_all(task->subset);
    }
    return found;
}

/* Otherwise the CPU renderer resolves them within its tile, wherever no other layer reaches. */
static bool keeps_samples(const tsr_frame *frame)
{
    return is_foreign(frame) || frame->filters.needs_samples || tsr_shot_is_translucent(&frame->shot) ||
           tsr_frame_is_merged_across(frame);
}

/* Only the CPU renderer keeps to its cell, and its colours tell where it has drawn only until a filter changes them. */
static bool can_cover(const tsr_frame *frame)
{
    const bool needs_planes = frame->wants_depth || frame->filters.needs_depth || frame->shot.wants_ids;
    return !needs_planes && !keeps_samples(frame) && !frame->added_count && tsr_plan_is_in_depth_order(&frame->plan);
}

static tsr_status prepare_target(tsr_frame *frame, overlap tasks, tsr_error *error)
{
    const bool wants_depth = frame->wants_depth || frame->filters.needs_depth;
    const bool translucent = tsr_shot_is_translucent(&frame->shot);
    const bool tests_depth = tasks.has_layers && !frame->shot.covers && !translucent;
    const tsr_cargo sent = frame->crosses ? frame->crossing->exchange.merged : (tsr_cargo){0};
    const bool has_id = frame->shot.wants_ids || frame->show_split || tests_depth || sent.has_id;
    /* Of a foreign layer, only the depth tells where something is. */
    const bool has_key =
        wants_depth || tests_depth || (has_id && is_foreign(frame)) || sent.has_key || sent.rule == TSR_RULE_COVER;
    const tsr_view *view = &frame->shot.view;
    const tsr_rect all = frame->shot.rect;
    const uint32_t samples = tasks.has_layers || tasks.has_subsets || keeps_samples(frame) ? frame->shot.samples : 1;
    const size_t words = tsr_rect_area(all) * samples;
    const tsr_policy *policy = &frame->runtime->layout->picture;
    TSR_TRY(tsr_block_reserve(&frame->color, words, sizeof(uint32_t), policy, error));
    if (has_key)
        TSR_TRY(tsr_block_reserve(&frame->key, words, sizeof(float), policy, error));
    if (has_id)
        TSR_TRY(tsr_block_reserve(&frame->id, words, sizeof(uint32_t), policy, error));
    frame->schedule.target =
        (tsr_target){.layer = {.rect = all,
                               .samples = samples,
                               .row_stride = (size_t)view->width,
                               .sample_stride = tsr_rect_area(all),
                               .color = frame->color.data,
                               .key = has_key ? frame->key.data : NULL,
                               .id = has_id ? frame->id.data : NULL},
                     .kernels = &tsr_composite_kernel_tables[frame->runtime->isa],
                     .wants_depth = wants_depth,
                     .orthographic = view->orthographic,
                     .takes_surfaces = translucent && tasks.has_layers && !frame->added_count && (has_key || has_id)};
    return TSR_OK;
}

/* Added layers belong to no group, and are dealt out to them. */
static uint32_t group_of(const tsr_frame *frame, uint32_t source)
{
    const tsr_layout *layout = frame->runtime->layout;
    return source < frame->plan.leaf_count ? layout->seats[frame->plan.leaves[source].seat].group
                                           : source % layout->group_count;
}

static size_t plane_words(const tsr_frame *frame, tsr_rect rect)
{
    return tsr_round_up(tsr_rect_area(rect), LINE_WORDS) * frame->schedule.target.layer.samples;
}

/* Which planes a layer has: the target's, colours alone, or the target's and wide colours. */
typedef enum layer_kind { TESTED, BLENDED, WIDE } layer_kind;

static layer_kind kind_of_tasks(const tsr_frame *frame)
{
    return tsr_shot_is_translucent(&frame->shot) ? WIDE : frame->shot.blend ? BLENDED : TESTED;
}

static size_t layer_words(const tsr_frame *frame, tsr_rect rect, layer_kind kind)
{
    const tsr_layer *target = &frame->schedule.target.layer;
    return (kind == BLENDED ? 1U : 1U + !!target->key + !!target->id + 4U * (kind == WIDE)) * plane_words(frame, rect);
}

/* Each group's layers and partial results lie together, on its own node. */
static tsr_status reserve_layers(tsr_frame *frame, tsr_error *error)
{
    const tsr_schedule *schedule = &frame->schedule;
    size_t *words = frame->layer_words;
    for (uint32_t group = 0; group < frame->group_count; group++)
        words[group] = 0;
    for (uint32_t task = 0; task < frame->plan.leaf_count; task++)
        if (!schedule->sources[task].in_place)
            words[group_of(frame, task)] +=
                layer_words(frame, schedule->sources[task].layer.rect, kind_of_tasks(frame));
    for (const tsr_partial *each = schedule->partials; each && each < schedule->partials + schedule->partial_count;
         each++)
        words[group_of(frame, each->source)] += tsr_partial_words(schedule, each);
    /* With room to spare, since the cuts move a little every frame. */
    for (uint32_t group = 0; group < frame->group_count; group++)
        if (words[group] * sizeof(uint32_t) > frame->layer_memory[group].bytes)
            TSR_TRY(tsr_block_reserve(&frame->layer_memory[group],
                                      TSR_MAX(2 * words[group] * sizeof(uint32_t), TSR_LEAST_PLACED_BYTES), 1,
                                      &frame->runtime->layout->groups[group].layers, error));
    return TSR_OK;
}

static tsr_layer layer_at(const tsr_frame *frame, tsr_rect rect, uint32_t *planes, layer_kind kind)
{
    const tsr_layer *target = &frame->schedule.target.layer;
    const size_t words = plane_words(frame, rect);
    return (tsr_layer){.rect = rect,
                       .samples = frame->schedule.target.layer.samples,
                       .row_stride = (size_t)tsr_rect_width(rect),
                       .sample_stride = tsr_round_up(tsr_rect_area(rect), LINE_WORDS),
                       .color = planes,
                       .key = kind == BLENDED || !target->key ? NULL : (float *)(planes + words),
                       .id = kind == BLENDED || !target->id ? NULL : planes + (target->key ? 2 : 1) * words,
                       .wide = kind == WIDE ? (float *)(planes + layer_words(frame, rect, TESTED)) : NULL,
                       .wide_stride = words};
}

static uint32_t *take_words(tsr_frame *frame, uint32_t source, size_t words)
{
    const uint32_t group = group_of(frame, source);
    return (uint32_t *)frame->layer_memory[group].data + (frame->layer_words[group] -= words);
}

static tsr_status place_layers(tsr_frame *frame, tsr_error *error)
{
    const tsr_schedule *schedule = &frame->schedule;
    const layer_kind kind = kind_of_tasks(frame);
    TSR_TRY(reserve_layers(frame, error));
    for (uint32_t task = 0; task < frame->plan.leaf_count; task++) {
        tsr_layer *layer = &schedule->sources[task].layer;
        if (!schedule->sources[task].in_place)
            *layer = layer_at(frame, layer->rect, take_words(frame, task, layer_words(frame, layer->rect, kind)), kind);
    }
    for (uint32_t i = 0; i < schedule->partial_count; i++) {
        tsr_partial *partial = &schedule->partials[i];
        if (partial->store == TSR_IN_SCRATCH)
            partial->scratch = take_words(frame, partial->source, tsr_partial_words(schedule, partial));
    }
    return TSR_OK;
}

/* A layer gets its planes later. `shared` says that others may need any pixel of the picture. */
static tsr_source source_of(const tsr_frame *frame, const tsr_share *leaf, bool shared)
{
    const tsr_target *target = &frame->schedule.target;
    const tsr_rect rect = leaf->task.rect;
    if (!leaf->task.in_place)
        return (tsr_source){.layer = {.rect = rect},
                            .subset = leaf->task.subset,
                            .covers = frame->shot.covers,
                            .blended = kind_of_tasks(frame) != TESTED,
                            .is_margin = leaf->is_margin};
    tsr_layer window = tsr_layer_window(&target->layer, rect);
    if (!shared && !target->wants_depth && !frame->shot.wants_ids && !frame->show_split && !target->is_unfinished)
        window.color_only = leaf->alone;
    const bool alone = !shared && tsr_rect_contains(leaf->alone, rect);
    window.samples = alone && !keeps_samples(frame) ? 1 : window.samples;
    return (tsr_source){.layer = window, .subset = leaf->task.subset, .in_place = true, .alone = alone};
}

/* An added layer may turn out to be anywhere. The pages that it leaves untouched cost nothing. */
static tsr_status prepare_added_layers(tsr_frame *frame, tsr_error *error)
{
    const tsr_rect all = frame->schedule.target.layer.rect;
    const layer_kind kind = frame->blends ? BLENDED : TESTED;
    const size_t words = layer_words(frame, all, kind);
    TSR_TRY(tsr_block_reserve(&frame->added_memory, frame->added_count * words, sizeof(uint32_t),
                              &frame->runtime->layout->interleaved, error));
    for (uint32_t index = 0; index < frame->added_count; index++) {
        uint32_t *planes = (uint32_t *)frame->added_memory.data + index * words;
        frame->schedule.sources[frame->plan.leaf_count + index] =
            (tsr_source){.layer = layer_at(frame, all, planes, kind), .blended = frame->blends};
    }
    return TSR_OK;
}

static tsr_status prepare_sources(tsr_frame *frame, overlap tasks, tsr_error *error)
{
    tsr_schedule *schedule = &frame->schedule;
    TSR_TRY(TSR_GROW(schedule->sources, schedule->source_capacity, frame->plan.capacity + frame->added_count, error));
    const bool shared = tasks.has_subsets || (tasks.has_layers && tsr_schedule_is_routed(frame->composite));
    schedule->source_count = (uint32_t)frame->plan.leaf_count + added_sources(frame);
    for (size_t task = 0; task < frame->plan.leaf_count; task++)
        schedule->sources[task] = source_of(frame, &frame->plan.leaves[task], shared);
    TSR_TRY(TSR_GROW(frame->arrived, frame->arrived_capacity, frame->added_count, error));
    for (uint32_t index = 0; index < frame->added_count; index++)
        atomic_store_explicit(&frame->arrived[index], false, memory_order_relaxed);
    return added_sources(frame) ? prepare_added_layers(frame, error) : TSR_OK;
}

tsr_status tsr_frame_prepare(tsr_frame *frame, const tsr_output *output, tsr_error *error)
{
    const overlap tasks = overlap_of(frame);
    frame->shot.covers = can_cover(frame);
    TSR_TRY(prepare_target(frame, tasks, error));
    TSR_TRY(tsr_passes_prepare(frame, output, error));
    if (frame->crosses)
        TSR_TRY(tsr_crossing_prepare(frame, error));
    TSR_TRY(prepare_sources(frame, tasks, error));
    const uint32_t members = tsr_plan_member_count(&frame->plan); /* the workers merge added layers, whoever draws */
    TSR_TRY(tsr_schedule_make(&frame->schedule, frame->composite,
                              frame->added_count ? TSR_MAX(members, frame->worker_count) : members, error));
    TSR_TRY(place_layers(frame, error));
    TSR_TRY(TSR_GROW(frame->records, frame->record_capacity, frame->plan.capacity, error));
    return tsr_frame_fill_queues(frame, error);
}
