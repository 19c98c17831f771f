/* Kernels that tell active pixels from the others. */
#include "composite/exchange/lanes.h"

V_INLINE uint32_t active_bits(const tsr_layer *planes, tsr_cargo cargo, uint32_t background, int32_t x, int32_t count)
{
    if (cargo.rule == TSR_RULE_BLEND) {
        vfloat sum = {0};
        for (size_t channel = 0; channel < 4; channel++)
            sum += load_wide(planes, channel, x, count);
        return v_bits(v_less(v_float(0.5F / WIDE_UNITS), sum));
    }
    if (cargo.rule != TSR_RULE_FINISHED)
        return v_bits(v_less(v_float(TSR_NO_KEY), (vfloat)v_load_first(planes->key + x, count)));
    vint differences = v_load_first(planes->color + x, count) ^ (int32_t)background;
    if (cargo.has_key)
        differences |= v_load_first(planes->key + x, count) ^ no_key(cargo);
    if (cargo.has_id)
        differences |= ~v_load_first(planes->id + x, count);
    return ~v_bits(v_equal_int(differences, v_int(0))) & ALL_LANES;
}

void V_NAME(tsr_survey)(const tsr_sparse *sparse, tsr_cargo cargo, tsr_runs runs)
{
    for (uint32_t run = runs.first; run < runs.first + runs.count; run++) {
        const tsr_rect rect = tsr_run_rect(sparse, run);
        const int32_t width = tsr_rect_width(rect);
        for (uint32_t sample = 0; sample < cargo.samples; sample++) {
            const tsr_layer planes = run_planes(sparse, rect, sample);
            uint64_t mask = 0;
            for (int32_t x = 0; x < width; x += LANES)
                mask |= (uint64_t)active_bits(&planes, cargo, sparse->background, x, width - x) << x;
            tsr_run_masks(sparse, run)[sample] = mask & UINT64_MAX >> (TSR_RUN_PIXELS - width);
        }
    }
}

V_INLINE vint load_foreign(const void *plane, ptrdiff_t stride, int32_t x, int32_t y, int32_t count)
{
    return v_load_first((const char *)plane + y * stride + (ptrdiff_t)x * 4, count);
}

V_INLINE vint load_color(const tsr_foreign_layer *from, int32_t x, int32_t y, int32_t count)
{
    const vint color = load_foreign(from->color, from->color_stride, x, y, count);
    return from->bgra ? (color & (int32_t)0xff00ff00) | (color >> 16 & 0xff) | (color & 0xff) << 16 : color;
}

/* These two return the active lanes. `x` and `y` are within the application's layer. */
V_INLINE uint32_t import_blended(const tsr_layer *planes, const tsr_foreign_layer *from, int32_t x, int32_t y,
                                 int32_t count)
{
    const vint color = load_color(from, x, y, count);
    const uint32_t bits = v_bits(v_and_not(v_first(count), v_equal_int(color, v_int(0))));
    for (size_t channel = 0; bits && channel < 4; channel++)
        store_wide(planes, channel, 0, count, v_to_float(color >> 8 * (int)channel & 255));
    if (bits && planes->key)
        v_store_first(planes->key, count, (vint)v_float(TSR_NO_KEY));
    if (bits && planes->id)
        v_store_first(planes->id, count, v_int((int32_t)TSR_NO_ID));
    return bits;
}

V_INLINE uint32_t import_tested(const tsr_layer *planes, const tsr_foreign_layer *from, uint32_t usual_id, int32_t x,
                                int32_t y, int32_t count)
{
    const vfloat depth = (vfloat)load_foreign(from->depth, from->depth_stride, x, y, count);
    const uint32_t bits = v_bits(v_first(count) & v_less(depth, v_float(from->code.empty)));
    if (!bits)
        return 0;
    v_store_first(planes->key, count, (vint)-depth);
    v_store_first(planes->color, count, load_color(from, x, y, count));
    if (planes->id)
        v_store_first(planes->id, count,
                      from->id ? load_foreign(from->id, from->id_stride, x, y, count) : v_int((int32_t)usual_id));
    return bits;
}

void V_NAME(tsr_import)(const tsr_sparse *sparse, const tsr_foreign_layer *from, uint32_t usual_id, tsr_runs runs)
{
    const tsr_foreign_layer given = *from;
    for (uint32_t run = runs.first; run < runs.first + runs.count; run++) {
        const tsr_rect whole = tsr_run_rect(sparse, run), rect = tsr_rect_intersect(whole, given.rect);
        const tsr_layer first = run_planes(sparse, whole, 0);
        uint64_t mask = 0;
        for (int32_t x = rect.left; x < rect.right && rect.top < rect.bottom; x += LANES) {
            const tsr_layer planes = tsr_layer_advanced(first, (size_t)(x - whole.left));
            const int32_t column = x - given.rect.left, row = rect.top - given.rect.top, count = rect.right - x;
            const uint64_t bits = planes.wide ? import_blended(&planes, &given, column, row, count)
                                              : import_tested(&planes, &given, usual_id, column, row, count);
            mask |= bits << (x - whole.left);
        }
        *tsr_run_masks(sparse, run) = mask;
    }
}

void V_NAME(tsr_fill)(const tsr_sparse *sparse, tsr_cargo cargo, uint32_t run)
{
    const tsr_rect rect = tsr_run_rect(sparse, run);
    for (uint32_t sample = 0; sample < cargo.samples; sample++) {
        const tsr_layer planes = run_planes(sparse, rect, sample);
        const uint64_t inactive = ~tsr_run_masks(sparse, run)[sample];
        for (int32_t x = 0, count = tsr_rect_width(rect); inactive && count > 0; x += LANES, count -= LANES) {
            const vmask lanes = lanes_of(bits_at(inactive, x));
            put(planes.color, x, count, lanes, v_int((int32_t)sparse->background));
            for (size_t channel = 0; cargo.rule == TSR_RULE_BLEND && channel < 4; channel++)
                put(planes.wide + channel * planes.wide_stride, x, count, lanes, v_int(0));
            if (cargo.has_key)
                put(planes.key, x, count, lanes, no_key(cargo));
            if (cargo.has_id)
                put(planes.id, x, count, lanes, v_int((int32_t)TSR_NO_ID));
        }
    }
}
