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
            tsr_run_masks(sparse, run)[sample] = mask & UINT64_MAX >> (TSR_RUN_PIXELS - where.width);
        }
}

/* The part of a run that an application's layer has. */
typedef struct stretch {
    place to;
    int32_t column, row; /* within the application's layer */
} stretch;

V_INLINE vint load_foreign(const void *plane, ptrdiff_t stride, stretch self, int32_t x)
{
    return load((const char *)plane + self.row * stride, (size_t)self.column + (size_t)x, self.to.width - x);
}

V_INLINE vint load_color(const tsr_foreign_layer *from, stretch self, int32_t x)
{
    const vint color = load_foreign(from->color, from->color_stride, self, x);
    return from->bgra ? (color & (int32_t)0xff00ff00) | (color >> 16 & 0xff) | (color & 0xff) << 16 : color;
}

/* These two return a bit for each active pixel. */
V_INLINE uint64_t import_blended(const tsr_layer *layer, const tsr_foreign_layer *from, stretch self)
{
    uint64_t mask = 0;
    for (int32_t x = 0, count = self.to.width; count > 0; x += LANES, count -= LANES) {
        const size_t at = self.to.offset + (size_t)x;
        const vint color = load_color(from, self, x);
        const uint64_t bits = v_bits(v_and_not(v_first(count), v_equal_int(color, v_int(0))));
        for (size_t channel = 0; bits && channel < 4; channel++)
            store_wide(layer, channel, at, count, v_to_float(color >> 8 * (int)channel & 255));
        if (bits && layer->key)
            store(layer->key, at, count, (vint)v_float(TSR_NO_KEY));
        if (bits && layer->id)
            store(layer->id, at, count, v_int((int32_t)TSR_NO_ID));
        mask |= bits << x;
    }
    return mask;
}

/* What is active is likely to be so in the next row too. */
V_INLINE uint64_t import_tested(const tsr_layer *layer, const tsr_foreign_layer *from, uint32_t usual_id, stretch self)
{
    const bool has_next_row = self.row + 1 < tsr_rect_height(from->rect);
    if (has_next_row)
        fetch_ahead((const char *)from->depth + (self.row + 1) * from->depth_stride,
                    (place){(size_t)self.column, self.to.width});
    uint64_t mask = 0;
#pragma GCC unroll 4
    for (int32_t x = 0; x < self.to.width; x += LANES)
        mask |= (uint64_t)v_bits(
                    v_less((vfloat)load_foreign(from->depth, from->depth_stride, self, x), v_float(from->code.empty)))
                << x;
    if (!(mask &= UINT64_MAX >> (TSR_RUN_PIXELS - self.to.width)))
        return 0;
    if (has_next_row) {
        const place below = {self.to.offset + layer->row_stride, self.to.width};
        fetch_ahead((const char *)from->color + (self.row + 1) * from->color_stride,
                    (place){(size_t)self.column, self.to.width});
        fetch_ahead(layer->key, below);
        fetch_ahead(layer->color, below);
    }
#pragma GCC unroll 4
    for (int32_t x = 0; x < self.to.width; x += LANES) {
        const size_t at = self.to.offset + (size_t)x;
        const int32_t count = self.to.width - x;
        store(layer->key, at, count, (vint) - (vfloat)load_foreign(from->depth, from->depth_stride, self, x));
        store(layer->color, at, count, load_color(from, self, x));
        if (layer->id)
            store(layer->id, at, count,
                  from->id ? load_foreign(from->id, from->id_stride, self, x) : v_int((int32_t)usual_id));
    }
    return mask;
}

/* It works on copies, which no store to a plane can change. Whole runs get code of their own. */
void V_NAME(tsr_import)(const tsr_sparse *sparse, const tsr_foreign_layer *from, uint32_t usual_id, tsr_runs runs)
{
    const tsr_foreign_layer given = *from;
    const tsr_sparse own = *sparse;
    for (uint32_t run = runs.first; run < runs.first + runs.count; run++) {
        const tsr_rect whole = tsr_run_rect(&own, run), rect = tsr_rect_intersect(whole, given.rect);
        if (tsr_rect_empty(rect))
            continue;
        const stretch part = {{tsr_layer_offset(&own.layer, 0, rect.left, rect.top), tsr_rect_width(rect)},
                              rect.left - given.rect.left,
                              rect.top - given.rect.top};
        const uint64_t mask = own.layer.wide ? import_blended(&own.layer, &given, part)
                              : part.to.width < TSR_RUN_PIXELS
                                  ? import_tested(&own.layer, &given, usual_id, part)
                                  : import_tested(&own.layer, &given, usual_id,
                                                  (stretch){{part.to.offset, TSR_RUN_PIXELS}, part.column, part.row});
        *tsr_run_masks(&own, run) = mask << (rect.left - whole.left);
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
