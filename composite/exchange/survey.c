/* Kernels that tell active pixels from the others. */
#include "composite/exchange/lanes.h"

V_INLINE uint32_t active_bits(const tsr_layer *planes, tsr_cargo cargo, uint32_t background, size_t at, int32_t count)
{
    if (cargo.rule == TSR_RULE_BLEND) {
        vfloat sum = {0};
        for (size_t channel = 0; channel < 4; channel++)
            sum += load_wide(planes, channel, at, count);
        return v_bits(v_less(v_float(0.5F / WIDE_UNITS), sum));
    }
    if (cargo.rule != TSR_RULE_FINISHED)
        return v_bits(v_less(v_float(TSR_NO_KEY), (vfloat)load(planes->key, at, count)));
    vint differences = load(planes->color, at, count) ^ (int32_t)background;
    if (cargo.has_key)
        differences |= load(planes->key, at, count) ^ no_key(cargo);
    if (cargo.has_id)
        differences |= ~load(planes->id, at, count);
    return ~v_bits(v_equal_int(differences, v_int(0))) & ALL_LANES;
}

void V_NAME(tsr_survey)(const tsr_sparse *sparse, tsr_cargo cargo, tsr_runs runs)
{
    for (uint32_t run = runs.first; run < runs.first + runs.count; run++)
        for (uint32_t sample = 0; sample < cargo.samples; sample++) {
            const place where = place_of(sparse, run, sample);
            uint64_t mask = 0;
            for (int32_t x = 0; x < where.width; x += LANES)
                mask |= (uint64_t)active_bits(&sparse->layer, cargo, sparse->background, where.offset + (size_t)x,
                                              where.width - x)
                        << x;
            tsr_run_masks(sparse, run)[sample] = mask & first_pixels(where.width);
        }
}

V_INLINE void fill_plane(void *plane, place where, uint64_t active, vint nothing)
{
    for (int32_t x = 0; x < where.width; x += LANES)
        if (active)
            put(plane, where.offset + (size_t)x, where.width - x, lanes_of(bits_at(~active, x)), nothing);
        else
            store(plane, where.offset + (size_t)x, where.width - x, nothing);
}

void V_NAME(tsr_fill)(const tsr_sparse *sparse, tsr_cargo cargo, tsr_runs runs)
{
    const tsr_sparse own = *sparse;
    for (uint32_t run = runs.first; run < runs.first + runs.count; run++)
        for (uint32_t sample = 0; sample < cargo.samples; sample++) {
            const uint64_t active = tsr_run_masks(&own, run)[sample];
            if (active == UINT64_MAX)
                continue;
            const place where = place_of(&own, run, sample);
            fill_plane(own.layer.color, where, active, v_int((int32_t)own.background));
            for (size_t channel = 0; cargo.rule == TSR_RULE_BLEND && channel < 4; channel++)
                fill_plane(own.layer.wide + channel * own.layer.wide_stride, where, active, v_int(0));
            if (cargo.has_key)
                fill_plane(own.layer.key, where, active, no_key(cargo));
            if (cargo.has_id)
                fill_plane(own.layer.id, where, active, v_int((int32_t)TSR_NO_ID));
        }
}
