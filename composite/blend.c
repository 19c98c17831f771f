/* Blending, in loops that the compiler vectorises. */
#include "composite/blend.h"

#include "base/maths.h"

static inline float channel_of(uint32_t color, int channel)
{
    return (float)(int32_t)(color >> 8 * channel & 255);
}

void tsr_blend_begin(tsr_blend *blend, const uint32_t *straight, size_t count)
{
    for (int channel = 0; channel < 4; channel++)
        for (size_t i = 0; i < count; i++)
            blend->channels[channel][i] =
                (channel < 3 ? channel_of(straight[i], channel) / 255 : 1) * channel_of(straight[i], 3);
}

void tsr_blend_add(tsr_blend *blend, size_t first, const uint32_t *premultiplied, size_t count)
{
    for (int channel = 0; channel < 4; channel++) {
        float *sums = blend->channels[channel] + first;
        for (size_t i = 0; i < count; i++)
            sums[i] =
                channel_of(premultiplied[i], channel) + (1 - channel_of(premultiplied[i], 3) * (1.0F / 255)) * sums[i];
    }
}

void tsr_blend_end(const tsr_blend *blend, uint32_t *straight, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const float alpha = blend->channels[3][i], scale = 255 / TSR_MAX(alpha, 0.25F);
        uint32_t color = (uint32_t)(int32_t)(alpha + 0.5F) << 24;
        for (int channel = 0; channel < 3; channel++) {
            const float value = blend->channels[channel][i] * scale + 0.5F;
            color |= (uint32_t)(int32_t)TSR_MIN(value, 255) << 8 * channel;
        }
        straight[i] = color;
    }
}

void tsr_blend_over_color(uint32_t *pixels, size_t count, uint32_t beneath)
{
    uint32_t colors[TSR_BLEND_PIXELS];
    for (size_t i = 0; i < TSR_BLEND_PIXELS; i++)
        colors[i] = beneath;
    for (size_t first = 0; first < count; first += TSR_BLEND_PIXELS) {
        const size_t run = TSR_MIN(count - first, TSR_BLEND_PIXELS);
        tsr_blend blend;
        tsr_blend_begin(&blend, colors, run);
        tsr_blend_add(&blend, 0, pixels + first, run);
        tsr_blend_end(&blend, pixels + first, run);
    }
}
