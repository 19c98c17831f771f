/* Turns a plan's leaves into work: gives each a layer, schedules their compositing, and fills the crews' queues. */
#include "base/error.h"
#include "runtime/frame.h"

enum { LINE_WORDS = TSR_CACHE_LINE / sizeof(uint32_t) };

static tsr_status prepare_target(tsr_frame *frame, uint32_t samples, bool wants_depth, tsr_error *error)
{
    bool has_layers = false;
    for (size_t task = 0; task < frame->plan.leaf_count && !has_layers; task++)
        has_layers = !frame->plan.leaves[task].in_place;
    const bool has_key = wants_depth || has_layers, has_id = frame->wants_ids || frame->show_split || has_layers;
    const tsr_view *view = &frame->shot.view;
    const tsr_rect all = {0, 0, view->width, view->height};
    const size_t words = tsr_rect_area(all) * samples;
    const tsr_policy *policy = &frame->runtime->layout->picture;
    TSR_TRY(tsr_block_reserve(&frame->color, words, sizeof(uint32_t), policy, error));
    if (has_key)
        TSR_TRY(tsr_block_reserve(&frame->key, words, sizeof(float), policy, error));
    if (has_id)
        TSR_TRY(tsr_block_reserve(&frame->id, words, sizeof(uint32_t), policy, error));
    frame->schedule.target = (tsr_target){.layer = {.rect = all,
                                                    .samples = samples,
                                                    .row_stride = (size_t)view->width,
                                                    .sample_stride = tsr_rect_area(all),
                                                    .color = frame->color.data,
                                                    .key = has_key ? frame->key.data : NULL,
                                                    .id = has_id ? frame->id.data : NULL},
                                          .kernels = &tsr_composite_kernel_tables[frame->runtime->isa],
                                          .wants_depth = wants_depth,
                                          .orthographic = view->orthographic};
    return TSR_OK;
}

static uint32_t group_of(const tsr_frame *frame, const tsr_share *leaf)
{
    return frame->runtime->layout->seats[leaf->first_worker].group;
}

static size_t plane_words(const tsr_frame *frame, const tsr_share *leaf)
{
    return tsr_round_up(tsr_rect_area(leaf->task.rect), LINE_WORDS) * frame->schedule.target.layer.samples;
}

/* Each group's layers lie together, on its own node. */
static tsr_status reserve_layers(tsr_frame *frame, tsr_error *error)
{
    size_t *words = frame->layer_words;
    for (uint32_t group = 0; group < frame->group_count; group++)
        words[group] = 0;
    for (const tsr_share *leaf = frame->plan.leaves; leaf < frame->plan.leaves + frame->plan.leaf_count; leaf++)
        if (!leaf->in_place)
            words[group_of(frame, leaf)] += 3 * plane_words(frame, leaf);
    /* With room to spare, since the cuts move a little every frame. */
    for (uint32_t group = 0; group < frame->group_count; group++)
        if (words[group] * sizeof(uint32_t) > frame->layer_memory[group].bytes)
            TSR_TRY(tsr_block_reserve(&frame->layer_memory[group],
                                      TSR_MAX(2 * words[group] * sizeof(uint32_t), TSR_LEAST_PLACED_BYTES), 1,
                                      &frame->runtime->layout->groups[group].layers, error));
    return TSR_OK;
}

static tsr_layer own_layer(tsr_frame *frame, const tsr_share *leaf)
{
    const uint32_t group = group_of(frame, leaf), samples = frame->schedule.target.layer.samples;
    const size_t words = plane_words(frame, leaf);
    uint32_t *planes = (uint32_t *)frame->layer_memory[group].data + (frame->layer_words[group] -= 3 * words);
    return (tsr_layer){.rect = leaf->task.rect,
                       .samples = samples,
                       .row_stride = (size_t)tsr_rect_width(leaf->task.rect),
                       .sample_stride = tsr_round_up(tsr_rect_area(leaf->task.rect), LINE_WORDS),
                       .color = planes,
                       .key = (float *)(planes + words),
                       .id = planes + 2 * words};
}

static tsr_status prepare_sources(tsr_frame *frame, tsr_error *error)
{
    tsr_schedule *schedule = &frame->schedule;
    TSR_TRY(TSR_GROW(schedule->sources, schedule->source_capacity, frame->plan.capacity, error));
    TSR_TRY(reserve_layers(frame, error));
    schedule->source_count = (uint32_t)frame->plan.leaf_count;
    const bool only_color = !schedule->target.wants_depth && !frame->wants_ids && !frame->show_split;
    for (uint32_t task = 0; task < schedule->source_count; task++) {
        const tsr_share *leaf = &frame->plan.leaves[task];
        tsr_source *source = &schedule->sources[task];
        source->layer =
            leaf->in_place ? tsr_layer_window(&schedule->target.layer, leaf->task.rect) : own_layer(frame, leaf);
        if (only_color)
            source->layer.color_only = leaf->alone;
        source->in_place = leaf->in_place;
        source->alone = leaf->in_place && tsr_rect_contains(leaf->alone, leaf->task.rect);
        source->first_strip = source->end_strip = 0;
        atomic_store_explicit(&source->published, false, memory_order_relaxed);
    }
    return TSR_OK;
}

/* Shell sort, which for a crew's few dozen tasks is little more than an insertion sort. */
static void sort_descending(uint64_t *values, size_t count)
{
    size_t gap = 1;
    while (gap < count / 16)
        gap = 3 * gap + 1;
    for (; gap; gap /= 3)
        for (size_t i = gap; i < count; i++) {
            const uint64_t value = values[i];
            size_t at = i;
            for (; at >= gap && values[at - gap] < value; at -= gap)
                values[at] = values[at - gap];
            values[at] = value;
        }
}

/* Splits emit their parts in the order of the workers, so each crew's tasks are one run of the leaves. */
static void fill_queues(tsr_frame *frame)
{
    const tsr_crews *crews = &frame->runtime->crews;
    const tsr_schedule *schedule = &frame->schedule;
    uint32_t task = 0, strip = 0, busy_queues = 0;
    for (uint32_t crew = 0; crew < crews->count; crew++) {
        const uint32_t first = task;
        for (; task < schedule->source_count && tsr_frame_crew_of_task(frame, task) == crew; task++) {
            const tsr_share *leaf = &frame->plan.leaves[task];
            /* A margin holds only a part of what lies in its rectangle. */
            const uint64_t cost = tsr_cost_of(frame->plan.costs, leaf->task.rect) / (leaf->in_place ? 1 : 2);
            frame->queued[task] = TSR_MIN(cost, UINT32_MAX) << 32 | task;
        }
        sort_descending(frame->queued + first, task - first);
        uint32_t unfinished = task - first;
        for (; strip < schedule->strip_count && crews->of_worker[strip] == crew; strip++)
            unfinished += schedule->strips[strip].step_count > 0;
        tsr_queue *queue = &frame->queues[crew];
        queue->end = task;
        atomic_store_explicit(&queue->next, first, memory_order_relaxed);
        atomic_store_explicit(&queue->unfinished, unfinished, memory_order_relaxed);
        busy_queues += unfinished > 0;
    }
    atomic_store_explicit(&frame->unfinished_queues, busy_queues, memory_order_relaxed);
}

tsr_status tsr_frame_prepare(tsr_frame *frame, uint32_t samples, bool wants_depth, tsr_error *error)
{
    TSR_TRY(prepare_target(frame, samples, wants_depth, error));
    TSR_TRY(prepare_sources(frame, error));
    TSR_TRY(tsr_direct_send(&frame->schedule, frame->runtime->layout->worker_count, error));
    TSR_TRY(TSR_GROW(frame->queued, frame->queued_capacity, frame->plan.capacity, error));
    TSR_TRY(TSR_GROW(frame->records, frame->record_capacity, frame->plan.capacity, error));
    fill_queues(frame);
    return TSR_OK;
}
