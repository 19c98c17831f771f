/* Fits what one rank draws to the exchange that follows. */
#include "base/error.h"
#include "runtime/across/across.h"

#include <string.h>

static tsr_status take_order(const tsr_accord *accord, uint32_t *order, tsr_error *error)
{
    const uint32_t count = accord->desc.ranks->count, *given = accord->desc.order;
    uint64_t seen[TSR_MAX_RANKS / 64] = {0};
    for (uint32_t place = 0; place < count; place++) {
        const uint32_t rank = order[place] = given ? given[place] : place;
        if (rank >= count || seen[rank / 64] >> rank % 64 & 1)
            return tsr_fail(error, TSR_ERROR_ARGUMENT, "the order must name each of %u ranks once, and has %u at %u",
                            count, rank, place);
        seen[rank / 64] |= (uint64_t)1 << rank % 64;
    }
    return TSR_OK;
}

static tsr_status aim_at_rows(tsr_frame *frame, const tsr_accord *accord, tsr_error *error)
{
    tsr_crossing *self = frame->crossing;
    const tsr_ranks *ranks = accord->desc.ranks;
    const tsr_rect all = frame->shot.rect;
    const uint32_t height = (uint32_t)tsr_rect_height(all);
    uint32_t *rows = self->order + ranks->count;
    rows[0] = 0, rows[ranks->count] = height;
    for (uint32_t rank = 1; rank < ranks->count; rank++) {
        const float row = fminf(fmaxf(accord->decree.row_cuts[rank], 0), 1) * (float)height + 0.5F;
        rows[rank] = TSR_MAX((uint32_t)row, rows[rank - 1]);
    }
    self->drawn.top = all.top + (int32_t)rows[ranks->rank],
    self->drawn.bottom = all.top + (int32_t)rows[ranks->rank + 1];
    self->exchange.merged = self->exchange.finished;
    return tsr_itinerary_of_rows(&self->exchange.itinerary, ranks->rank, ranks->count, rows,
                                 tsr_row_runs(tsr_rect_width(all)), error);
}

static uint32_t place_of(const uint32_t *order, uint32_t rank)
{
    uint32_t place = 0;
    while (order[place] != rank)
        place++;
    return place;
}

static tsr_status choose_cargo(tsr_frame *frame, const tsr_accord *accord, tsr_error *error)
{
    tsr_crossing *self = frame->crossing;
    const tsr_cargo finished = self->exchange.finished;
    const bool has_scene = !frame->runtime->application.draw && !tsr_frame_is_of_layers(frame);
    if (has_scene && frame->version->ranks != accord->desc.ranks)
        return tsr_fail(error, TSR_ERROR_ARGUMENT,
                        "a frame that divides the data needs a scene that was committed with its ranks");
    self->takes_layer = tsr_frame_is_of_layers(frame) && frame->added_count == 1;
    self->is_straight = frame->blends && !self->takes_layer;
    self->exchange.merged =
        frame->blends
            ? (tsr_cargo){TSR_RULE_BLEND, frame->shot.samples, finished.has_key || finished.has_id, finished.has_id}
            : (tsr_cargo){TSR_RULE_DEPTH, frame->shot.samples, true, finished.has_id || has_scene};
    return has_scene && frame->version->partition ? tsr_cells_aim(frame, accord, error) : TSR_OK;
}

static tsr_status aim_at_data(tsr_frame *frame, const tsr_accord *accord, tsr_error *error)
{
    tsr_crossing *self = frame->crossing;
    const tsr_ranks *ranks = accord->desc.ranks;
    const tsr_rect all = frame->shot.rect;
    TSR_TRY(choose_cargo(frame, accord, error));
    if (self->exchange.merged.rule == TSR_RULE_BLEND)
        frame->shot.background = 0;
    if (self->takes_layer)
        self->drawn = (tsr_rect){0};
    const tsr_schedule_choice schedule = tsr_schedule_among_ranks(frame->composite, ranks->count);
    const tsr_journey journey = {.kind = schedule.kind,
                                 .radix = schedule.radix,
                                 .participant_count = ranks->count,
                                 .participant = place_of(self->order, ranks->rank),
                                 .root = place_of(self->order, 0),
                                 .run_count = tsr_row_runs(tsr_rect_width(all)) * (uint32_t)tsr_rect_height(all),
                                 .samples = frame->shot.samples};
    return tsr_itinerary_of_schedule(&self->exchange.itinerary, journey, error);
}

tsr_status tsr_crossing_aim(tsr_frame *frame, tsr_error *error)
{
    const tsr_accord *accord = frame->root->accord;
    frame->crosses = accord && accord->desc.split != TSR_ACROSS_SEGMENTS;
    frame->plan.rank_tint = accord && accord->desc.ranks->count > 1 ? accord->desc.ranks->rank + 1 : 0;
    if (!frame->crosses)
        return TSR_OK;
    if (!frame->crossing && !(frame->crossing = tsr_alloc(1, sizeof *frame->crossing, error)))
        return TSR_ERROR_MEMORY;
    tsr_crossing *self = frame->crossing;
    TSR_TRY(TSR_GROW(self->order, self->order_capacity, 2 * accord->desc.ranks->count + 1, error));
    TSR_TRY(take_order(accord, self->order, error));
    self->drawn = frame->shot.rect, self->takes_layer = self->is_straight = self->exchange.drops_keys = false;
    self->exchange.background = frame->shot.background;
    self->exchange.link_bytes_per_second = accord->desc.ranks->link_bytes_per_second;
    TSR_TRY(tsr_codec_parse(accord->desc.codec, &self->exchange.codec, error));
    self->exchange.finished =
        (tsr_cargo){TSR_RULE_FINISHED, 1, frame->wants_depth || frame->filters.needs_depth, frame->shot.wants_ids};
    TSR_TRY(accord->desc.split == TSR_ACROSS_ROWS ? aim_at_rows(frame, accord, error)
                                                  : aim_at_data(frame, accord, error));
    frame->whole_task.rect = self->drawn;
    return TSR_OK;
}

tsr_status tsr_crossing_prepare(tsr_frame *frame, tsr_error *error)
{
    tsr_crossing *self = frame->crossing;
    tsr_exchange *exchange = &self->exchange;
    tsr_target *target = &frame->schedule.target;
    const tsr_joint *joint = frame->root->joint;
    exchange->target = *target;
    if (exchange->merged.rule == TSR_RULE_BLEND) {
        const size_t words = tsr_rect_area(target->layer.rect) * target->layer.samples;
        TSR_TRY(tsr_block_reserve(&self->wide, words, 4 * sizeof(float), &frame->runtime->layout->picture, error));
        exchange->target.layer.wide = self->wide.data, exchange->target.layer.wide_stride = words;
        target->layer = self->is_straight ? target->layer : exchange->target.layer;
    }
    target->is_unfinished = tsr_frame_is_merged_across(frame);
    exchange->transport = &joint->ranks->transport, exchange->order = self->order;
    exchange->tag = joint->tag, exchange->frame_number = joint->ranks->frame_count;
    exchange->team = frame->runtime->team, exchange->kernels = &tsr_sparse_kernel_tables[frame->runtime->isa];
    atomic_store_explicit(&self->ready, false, memory_order_relaxed);
    return tsr_exchange_prepare(exchange, error);
}

void tsr_crossing_free(tsr_crossing *crossing)
{
    if (!crossing)
        return;
    tsr_exchange_free(&crossing->exchange);
    tsr_block_free(&crossing->wide);
    tsr_free(crossing->order);
    tsr_free(crossing);
}
