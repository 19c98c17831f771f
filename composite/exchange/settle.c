/* The kernel that makes runs' last colours from one packet and an application's layer, in one pass and without keys. */
#include "composite/exchange/lanes.h"

typedef struct settling {
    const uint32_t *words; /* the packet's next colours; their keys follow by `plane_words` */
    size_t plane_words;
    ptrdiff_t color_stride;
    float empty;
    uint32_t background;
    bool bgra, under, stays, streams;
} settling;

/* One run, in the layer and in the application's. */
typedef struct spot {
    uint32_t *to;
    const char *colors, *depths;
} spot;

V_INLINE vint test(settling *self, uint32_t bits, uint32_t own_bits, vfloat own_key, vint own_color)
{
    const vfloat key = (vfloat)spread(self->words + self->plane_words, bits);
    const vmask wins = lanes_of(bits) & (lanes_of(~own_bits) | v_less(own_key, key) |
                                         (v_equal(own_key, key) & lanes_of(self->under ? ALL_LANES : 0)));
    const vint color = v_select_int(wins, spread(self->words, bits), own_color);
    self->words += __builtin_popcount(bits);
    return color;
}

/* Returns the run's new mask. What is active is likely to be so in the next row too. */
V_INLINE uint64_t settle_run(settling *self, spot run, int32_t width, uint64_t mask)
{
    fetch_ahead(run.depths, (place){(size_t)RUNS_AHEAD / 2 * TSR_RUN_PIXELS, width});
    const uint64_t own = nearer_than(self->empty, run.depths, width);
    if (!(own | mask) && !self->stays)
        return 0;
    if (own)
        fetch_ahead(run.colors + self->color_stride, (place){0, width});
    const bool streams = self->streams && can_stream(run.to, width);
#pragma GCC unroll 4
    for (int32_t x = 0; x < width; x += LANES) {
        vint color = v_int((int32_t)self->background);
        if (own) {
            const vint given = load(run.colors, (size_t)x, width - x);
            color = v_select_int(lanes_of(bits_at(own, x)), self->bgra ? swap_red_and_blue(given) : given, color);
        }
        if (mask)
            color =
                test(self, bits_at(mask, x), bits_at(own, x), -(vfloat)load(run.depths, (size_t)x, width - x), color);
        store_or_stream(streams, run.to, (size_t)x, width - x, color);
    }
    return self->stays ? first_pixels(width) : own | mask;
}

/* Whole runs get code of their own. */
void V_NAME(tsr_settle)(const tsr_sparse *sparse, const tsr_foreign_layer *from, const tsr_packet *packet, bool under,
                        bool stays)
{
    const uint64_t *masks = (const uint64_t *)(packet + 1);
    settling self = {.words = (const uint32_t *)(masks + tsr_packet_mask_count(packet)),
                     .plane_words = packet->pixel_count,
                     .empty = from->code.empty,
                     .background = sparse->background,
                     .bgra = from->bgra,
                     .under = under,
                     .stays = stays,
                     .streams = stays && sparse->streams};
    for (uint32_t number = 0; number < packet->runs.count;) {
        const tsr_runs runs =
            tsr_runs_in_first_row(sparse, (tsr_runs){packet->runs.first + number, packet->runs.count - number});
        const tsr_rect rect = tsr_runs_rect(sparse, runs);
        const int32_t row = rect.top - from->rect.top, column = rect.left - from->rect.left;
        uint32_t *to = sparse->layer.color + tsr_layer_offset(&sparse->layer, 0, rect.left, rect.top);
        const char *colors = foreign_pixel(from->color, from->color_stride, column, row);
        const char *depths = foreign_pixel(from->depth, from->depth_stride, column, row);
        uint64_t *own = tsr_run_masks(sparse, runs.first);
        self.color_stride = rect.bottom < from->rect.bottom ? from->color_stride : 0;
        for (int32_t x = 0; x < tsr_rect_width(rect); x += TSR_RUN_PIXELS, number++) {
            const spot run = {to + x, foreign_pixel(colors, 0, x, 0), foreign_pixel(depths, 0, x, 0)};
            const int32_t width = tsr_rect_width(rect) - x;
            const uint64_t mask = next_mask(packet, number, &masks);
            *own++ = mask == UINT64_MAX        ? settle_run(&self, run, TSR_RUN_PIXELS, UINT64_MAX)
                     : width >= TSR_RUN_PIXELS ? settle_run(&self, run, TSR_RUN_PIXELS, mask)
                                               : settle_run(&self, run, width, mask);
        }
    }
    v_end_streams();
}
