/* Resolves samples by an integer sum, without gamma. */
#include "composite/resolve.h"

/* Alpha is straight, so each sample's colour counts by its alpha. Where nothing shows, sample 0 keeps its colour. */
static void average_samples(uint32_t *first, uint32_t samples, size_t sample_stride)
{
    uint32_t sums[3] = {0}, alpha = 0;
    for (size_t sample = 0; sample < samples; sample++) {
        const uint8_t *bytes = (const uint8_t *)(first + sample * sample_stride);
        for (int channel = 0; channel < 3; channel++)
            sums[channel] += (uint32_t)bytes[channel] * bytes[3];
        alpha += bytes[3];
    }
    if (!alpha)
        return;
    uint8_t *result = (uint8_t *)first;
    for (int channel = 0; channel < 3; channel++)
        result[channel] = (uint8_t)((sums[channel] + alpha / 2) / alpha);
    result[3] = (uint8_t)((alpha + samples / 2) / samples);
}

void tsr_resolve(const tsr_target *target, tsr_rect rect)
{
    const tsr_layer layer = tsr_layer_window(&target->layer, rect);
    for (int32_t y = rect.top; layer.samples > 1 && y < rect.bottom; y++)
        for (int32_t x = rect.left; x < rect.right; x++)
            average_samples(layer.color + tsr_layer_offset(&layer, 0, x, y), layer.samples, layer.sample_stride);
    if (target->wants_depth)
        target->kernels->keys_to_depth(&layer, target->orthographic);
    if (target->output.top_row)
        tsr_layer_export(&layer, &target->output);
}
