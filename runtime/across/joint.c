/* Takes a frame from its drawing to its delivery, as an errand of the ranks' thread. A rank whose drawing has failed
 * still takes part, with no pixels, so that all come to the last ballot. */
#include "base/clock.h"
#include "base/error.h"
#include "base/fp_mode.h"
#include "runtime/across/across.h"

#include <string.h>

enum {
    TAGGED_FRAMES = 4096, /* far more than can be unfinished */
    GLANCE_NS = 200000,   /* between looks at other frames' messages, while this one's workers are awaited */
};

static void begin_exchange(tsr_joint *self, tsr_frame *drawn)
{
    tsr_crossing *crossing = drawn->crossing;
    self->stage = TSR_EXCHANGING, self->stage_begin_ns = tsr_now_ns();
    if (atomic_load(&drawn->dropped_tasks))
        tsr_exchange_take_nothing(&crossing->exchange);
    else if (!crossing->takes_layer)
        tsr_exchange_take_target(&crossing->exchange, crossing->drawn, crossing->is_straight);
}

static void end_exchange(tsr_joint *self, tsr_frame *drawn)
{
    tsr_error error;
    if (tsr_exchange_result(&drawn->crossing->exchange, &error))
        tsr_frame_fail(drawn, &error);
    self->exchange_ns += tsr_now_ns() - self->stage_begin_ns;
    self->stage = ++self->next_drawn < tsr_frame_drawn_count(self->frame) ? TSR_DRAWING : TSR_PASSING;
    tsr_passes_go_on(drawn);
}

/* The workers' time, as if they had shared it evenly. It leaves out waiting behind earlier frames. */
static float drawing_ms(const tsr_frame *frame)
{
    int64_t busy_ns = 0;
    for (uint32_t i = 0; i < tsr_frame_drawn_count(frame); i++) {
        const tsr_frame *drawn = tsr_frame_drawn(frame, i);
        for (size_t task = 0; task < drawn->plan.leaf_count; task++)
            busy_ns += drawn->records[task].busy_ns;
    }
    return (float)(tsr_ms(busy_ns) /
                   (frame->runtime->device_count ? frame->runtime->device_count : frame->worker_count));
}

static void begin_vote(tsr_joint *self)
{
    const tsr_ranks *ranks = self->ranks;
    tsr_error error;
    const tsr_status status = tsr_frame_result(self->frame, &error);
    self->stage = TSR_VOTING;
    tsr_ballot_begin(&self->ballot, &ranks->transport, self->tag + 1, tsr_combine_bits);
    if (status) {
        tsr_ballot_cast_failure(&self->ballot, status, &error);
    } else if (self->split == TSR_ACROSS_ROWS) {
        float times[TSR_MAX_RANKS] = {0};
        times[ranks->rank] = drawing_ms(self->frame);
        tsr_ballot_cast(&self->ballot, times, ranks->count * sizeof *times, 0);
    }
}

static void end_vote(tsr_joint *self)
{
    tsr_frame *frame = self->frame;
    if (tsr_ballot_result(&self->ballot, &frame->failure)) {
        atomic_store(&frame->failed, true);
        atomic_store(&frame->dropped_tasks, true);
    }
    tsr_ranks_remove_errand(self->ranks, &self->errand);
    frame->end_ns = tsr_now_ns();
    tsr_frame_deliver(frame);
}

static bool take_step(tsr_joint *self, bool *got_on)
{
    tsr_frame *drawn = self->stage < TSR_PASSING ? tsr_frame_drawn(self->frame, self->next_drawn) : NULL;
    if (self->stage == TSR_DRAWING && atomic_load(&drawn->crossing->ready)) {
        begin_exchange(self, drawn);
    } else if (self->stage == TSR_EXCHANGING) {
        *got_on |= tsr_exchange_advance(&drawn->crossing->exchange);
        if (!tsr_exchange_is_over(&drawn->crossing->exchange))
            return false;
        end_exchange(self, drawn);
    } else if (self->stage == TSR_PASSING && atomic_load(&self->worked_off)) {
        begin_vote(self);
    } else {
        return false;
    }
    return *got_on = true;
}

static bool advance(tsr_errand *errand)
{
    tsr_joint *self = (tsr_joint *)errand;
    bool got_on = false;
    if (self->stage != TSR_VOTING) {
        const fenv_t hosts = tsr_fp_mode_enter();
        while (take_step(self, &got_on)) {
        }
        tsr_fp_mode_leave(&hosts);
    }
    if (self->stage != TSR_VOTING || !tsr_ballot_advance(&self->ballot))
        return got_on;
    end_vote(self);
    return true;
}

tsr_status tsr_joint_prepare(tsr_frame *frame, const tsr_accord *accord, tsr_error *error)
{
    frame->accord = accord, frame->is_joint = accord, frame->crosses = false;
    frame->lacks_picture = accord && accord->desc.ranks->rank && accord->desc.split != TSR_ACROSS_SEGMENTS;
    if (!accord)
        return TSR_OK;
    if (!frame->joint && !(frame->joint = tsr_alloc(1, sizeof *frame->joint, error)))
        return TSR_ERROR_MEMORY;
    tsr_joint *self = frame->joint;
    tsr_ranks *ranks = tsr_ranks_retain(accord->desc.ranks);
    tsr_ranks_release(self->ranks);
    self->errand.advance = advance, self->frame = frame, self->ranks = ranks, self->split = accord->desc.split;
    self->tag = TSR_FIRST_FRAME_TAG + 2 * (ranks->frame_count % TAGGED_FRAMES);
    self->next_drawn = 0, self->exchange_ns = 0;
    atomic_store_explicit(&self->worked_off, false, memory_order_relaxed);
    if (self->split == TSR_ACROSS_ROWS)
        memcpy(self->row_cuts, accord->decree.row_cuts, (ranks->count + 1) * sizeof *self->row_cuts);
    return TSR_OK;
}

uint64_t tsr_joints_lacking_layers(const tsr_ranks *ranks)
{
    uint64_t bits = 0;
    for (const tsr_errand *errand = ranks->errands; errand; errand = errand->next)
        if (errand->advance == advance && atomic_load(&((const tsr_joint *)errand)->frame->missing_layers))
            bits |= tsr_joint_bit((const tsr_joint *)errand);
    return bits;
}

/* Each crossing counts as unfinished until now, so that one without tasks becomes ready too. */
void tsr_joint_begin(tsr_frame *frame)
{
    tsr_joint *self = frame->joint;
    const uint32_t crossings = self->split == TSR_ACROSS_SEGMENTS ? 0 : tsr_frame_drawn_count(frame);
    self->stage = crossings ? TSR_DRAWING : TSR_PASSING;
    self->ranks->frame_count++;
    tsr_ranks_add_errand(self->ranks, &self->errand);
    for (uint32_t i = 0; i < crossings; i++)
        tsr_frame_count_down(tsr_frame_drawn(frame, i));
}

void tsr_joint_note_drawn(tsr_frame *frame)
{
    tsr_signal *progress = &frame->root->progress;
    atomic_store(&frame->crossing->ready, true);
    tsr_signal_raise(progress);
}

void tsr_joint_note_worked_off(tsr_frame *frame)
{
    atomic_store(&frame->joint->worked_off, true);
    tsr_signal_raise(&frame->progress);
}

bool tsr_joint_wait(tsr_frame *frame, uint32_t seen, int64_t deadline_ns, int64_t *idle_since_ns)
{
    tsr_joint *self = frame->joint;
    tsr_ranks *ranks = self->ranks;
    if (self->stage == TSR_EXCHANGING || self->stage == TSR_VOTING) {
        tsr_ranks_pause(ranks, idle_since_ns);
    } else if (!tsr_ranks_run_errands(ranks)) {
        const bool is_alone = ranks->errands == &self->errand && !self->errand.next;
        tsr_signal_wait(&frame->progress, seen, 0,
                        is_alone ? deadline_ns : TSR_MIN(deadline_ns, tsr_now_ns() + GLANCE_NS));
        *idle_since_ns = 0;
    }
    return !atomic_load(&frame->running) || tsr_now_ns() < deadline_ns;
}

void tsr_joint_free(tsr_joint *joint)
{
    if (joint)
        tsr_ranks_release(joint->ranks);
    tsr_free(joint);
}
