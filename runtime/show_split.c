/* Makes the split visible: a tint for each part, and a line around each of the compositor's strips. */
#include "runtime/frame.h"

#include <stdlib.h>
#include <string.h>

/* Of a colour whose alpha is so much, all from 0 to 255. */
static float tinted(float sum_of_channels, float alpha, uint8_t tint)
{
    return (40 * alpha + sum_of_channels * (215.0F / 3)) * (float)tint / (255 * 255);
}

/* What is translucent has been mixed with the background already, so only its difference from that tells. */
static float drawn_share(const tsr_shot *shot, const tsr_layer *layer, size_t at)
{
    if (!tsr_shot_is_translucent(shot))
        return (shot->blend ? layer->color[at] >> 24 != 0 : layer->id[at] != TSR_NO_ID) ? 1.0F : 0.0F;
    int most = 0;
    for (int shift = 0; shift < 32; shift += 8)
        most = TSR_MAX(most, abs((int)(layer->color[at] >> shift & 255) - (int)(shot->background >> shift & 255)));
    return TSR_MIN((float)most / 160, 1);
}

static void tint_sample(const tsr_shot *shot, const tsr_layer *layer, size_t at, const uint8_t tint[3])
{
    if (layer->wide) {
        float *red = layer->wide + at;
        const size_t stride = layer->wide_stride;
        const float sum = red[0] + red[stride] + red[2 * stride];
        for (size_t channel = 0; channel < 3; channel++)
            red[channel * stride] = tinted(sum, red[3 * stride], tint[channel]);
        return;
    }
    uint8_t *channels = (uint8_t *)&layer->color[at];
    const float share = drawn_share(shot, layer, at), sum = (float)(channels[0] + channels[1] + channels[2]);
    for (int channel = 0; channel < 3; channel++)
        channels[channel] =
            (uint8_t)((1 - share) * (float)channels[channel] + share * tinted(sum, channels[3], tint[channel]));
}

void tsr_tint_task(const tsr_plan *plan, uint32_t task, const tsr_layer *layer)
{
    /* In this order, neighbours differ in lightness as well as in hue. */
    static const uint8_t tints[][3] = {{255, 116, 100}, {96, 172, 255},  {255, 214, 84}, {92, 214, 148},
                                       {200, 136, 255}, {255, 164, 72},  {84, 222, 230}, {255, 144, 200},
                                       {178, 224, 88},  {140, 144, 255}, {216, 176, 140}};
    /* If the outermost split left one part, show whose turn it is, or else the tasks within it. */
    const tsr_share *leaf = &plan->leaves[task];
    const uint64_t shown = plan->rank_tint        ? plan->rank_tint - 1
                           : plan->part_count > 1 ? leaf->part
                           : leaf->period > 1     ? plan->frame_number % leaf->period
                                                  : task;
    const uint8_t *tint = tints[shown % TSR_COUNT(tints)];
    for (uint32_t sample = 0; sample < layer->samples; sample++)
        for (int32_t y = layer->rect.top; y < layer->rect.bottom; y++)
            for (int32_t x = layer->rect.left; x < layer->rect.right; x++)
                tint_sample(leaf->task.shot, layer, tsr_layer_offset(layer, sample, x, y), tint);
}

/* Dashes of black and white show on any background. */
static void mark(const tsr_layer *layer, int32_t x, int32_t y)
{
    const uint8_t level = (x + y) / 4 % 3 ? 0 : 255;
    memcpy(&layer->color[tsr_layer_offset(layer, 0, x, y)], &(tsr_color){level, level, level, 255}, sizeof(tsr_color));
}

void tsr_outline_strips(const tsr_schedule *schedule)
{
    const tsr_layer *layer = &schedule->target.layer;
    for (const tsr_strip *strip = schedule->strips; strip && strip < schedule->strips + schedule->strip_count;
         strip++) {
        const tsr_rect rect = strip->rect;
        for (int32_t x = rect.left; x < rect.right; x++)
            mark(layer, x, rect.top), mark(layer, x, layer->rect.bottom - 1);
        for (int32_t y = rect.top; y < rect.bottom; y++)
            mark(layer, rect.left, y), mark(layer, rect.right - 1, y);
    }
}
