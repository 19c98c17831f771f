/* What schedules have in common: swapping within groups, and the gather. */
#include "composite/schedules/rounds.h"

void tsr_visit_transfers_in(tsr_focus focus, tsr_schedule_choice choice, uint32_t count, tsr_transfer_visitor *visit,
                            void *context)
{
    if (count > 1)
        choice.kind->list(
            &(tsr_rounds){.count = count, .radix = choice.radix, .focus = focus, .visit = visit, .context = context});
}

void tsr_visit_transfers(tsr_schedule_choice choice, uint32_t count, tsr_transfer_visitor *visit, void *context)
{
    tsr_visit_transfers_in((tsr_focus){0}, choice, count, visit, context);
}

void tsr_rounds_send(const tsr_rounds *self, uint32_t from, uint32_t to, tsr_span span)
{
    self->visit(self->context, &(tsr_transfer){self->round, from, to, span, false});
}

void tsr_rounds_gather(const tsr_rounds *self, uint32_t from, tsr_span span)
{
    if (from)
        self->visit(self->context, &(tsr_transfer){self->round, from, 0, span, true});
}

/* Swappers are the participants that are left, numbered anew. */
static uint32_t participant_of(const tsr_rounds *self, uint32_t swapper)
{
    return swapper < self->folded ? 2 * swapper : swapper + self->folded;
}

/* The digits of a swapper's number, with the factors as their bases, are those of its piece's in reverse. */
static tsr_span piece_of(const tsr_rounds *self, uint32_t swapper)
{
    uint32_t index = 0, count = 1;
    for (const uint32_t *factor = self->factors; factor < self->factors + self->swap_count; factor++)
        index = index * *factor + swapper % *factor, swapper /= *factor, count *= *factor;
    return tsr_span_piece(index, count);
}

/* For one that has left, the neighbour that it folded into. */
static uint32_t swapper_in_focus(const tsr_rounds *self)
{
    const uint32_t participant = self->focus.participant;
    return participant < 2 * self->folded ? participant / 2 : participant - self->folded;
}

/* From the rest of its group, whose members lie `stride` apart. */
static void collect(const tsr_rounds *self, uint32_t swapper, uint32_t stride, uint32_t factor)
{
    const uint32_t place = swapper / stride % factor, to = participant_of(self, swapper);
    const tsr_span piece = piece_of(self, swapper);
    for (uint32_t away = 1; away <= place; away++)
        tsr_rounds_send(self, participant_of(self, swapper - away * stride), to, piece);
    for (uint32_t away = 1; place + away < factor; away++)
        tsr_rounds_send(self, participant_of(self, swapper + away * stride), to, piece);
}

static void swap_in_focus(const tsr_rounds *self, uint32_t stride, uint32_t factor)
{
    const uint32_t own = swapper_in_focus(self), first = own - own / stride % factor * stride;
    for (uint32_t swapper = first; swapper < first + factor * stride; swapper += stride)
        if (swapper == own)
            collect(self, own, stride, factor);
        else
            tsr_rounds_send(self, participant_of(self, own), participant_of(self, swapper), piece_of(self, swapper));
}

void tsr_rounds_swap(tsr_rounds *self, uint32_t factor)
{
    uint32_t stride = 1;
    for (uint32_t i = 0; i < self->swap_count; i++)
        stride *= self->factors[i];
    self->factors[self->swap_count++] = factor;
    if (self->focus.is_narrow)
        swap_in_focus(self, stride, factor);
    else
        for (uint32_t swapper = 0; swapper < self->count - self->folded; swapper++)
            collect(self, swapper, stride, factor);
    self->round++;
}

void tsr_rounds_gather_swapped(const tsr_rounds *self)
{
    const bool is_narrow = self->focus.is_narrow && !self->focus.wants_all_gathered;
    const uint32_t first = is_narrow ? swapper_in_focus(self) : 0;
    for (uint32_t swapper = first; swapper < (is_narrow ? first + 1 : self->count - self->folded); swapper++)
        tsr_rounds_gather(self, participant_of(self, swapper), piece_of(self, swapper));
}
