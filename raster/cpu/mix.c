/* Puts the medium and the panes in front of a tile's opaque surfaces, which have been shaded. */
#include "raster/cpu/kernels.h"
#include "raster/cpu/lighting.h"

enum { PLACES = TSR_RAY_ROWS * TSR_TILE_SIDE };

/* A few rows of the tile, with a place for each pixel. */
typedef struct band {
    _Alignas(TSR_CACHE_LINE) float end_keys[PLACES], glow[TSR_GLOW_PARTS][PLACES], maxima[PLACES];
    uint32_t stop_runs[PLACES][2];
    tsr_stop *stops;
    uint32_t stop_count;
    bool has_medium;
    const tsr_panes *within; /* the panes, unless they all lie in front of the medium, as with maximum intensity */
} band;

static const float *keys_of(const tsr_tile *tile, size_t sample, int32_t y)
{
    return tile->keys + sample * tile->plane_stride + (size_t)y * TSR_TILE_STRIDE;
}

/* A pixel's ray ends at its farthest sample, and stops at each of the others' keys. */
static uint32_t list_opaque_keys(const tsr_tile *tile, int32_t x, int32_t y, float end_key, float *keys)
{
    uint32_t count = 0;
    for (size_t sample = 0; sample < tile->samples; sample++) {
        const float key = keys_of(tile, sample, y)[x];
        uint32_t at = count;
        if (key == end_key)
            continue;
        for (count++; at && keys[at - 1] < key; at--)
            keys[at] = keys[at - 1];
        keys[at] = key;
    }
    return count;
}

/* Keys that fall, up to the first that is TSR_NO_KEY. */
typedef struct key_run {
    const float *keys;
    uint32_t count, stride;
} key_run;

/* Merges the pixel's opaque keys with those of its samples' stacks. */
static void add_stops(const tsr_tile *tile, band *self, int32_t x, int32_t y, size_t place)
{
    float opaque[TSR_MAX_SAMPLES];
    key_run runs[TSR_MAX_SAMPLES + 1] = {{opaque, list_opaque_keys(tile, x, y, self->end_keys[place], opaque), 1}};
    size_t run_count = 1;
    for (uint32_t sample = 0; self->within && sample < tile->samples; sample++) {
        const tsr_stack stack = self->within->stacks[tsr_tile_pixel(tile, sample, x, y) / LANES];
        runs[run_count++] = (key_run){self->within->keys + stack.first_slot + x % LANES, stack.levels, LANES};
    }
    self->stop_runs[place][0] = self->stop_count;
    for (float last = INFINITY;;) {
        float next = TSR_NO_KEY;
        for (key_run *run = runs; run < runs + run_count; run++) {
            while (run->count && *run->keys >= last)
                run->keys += run->stride, run->count--;
            next = run->count ? TSR_MAX(*run->keys, next) : next;
        }
        if (next == TSR_NO_KEY)
            break;
        self->stops[self->stop_count++].key = last = next;
    }
    self->stop_runs[place][1] = self->stop_count;
}

static void ask_for_row(const tsr_tile *tile, band *self, int32_t y, size_t first_place)
{
    for (int32_t x = 0; x < tile->window.width; x += LANES) {
        vfloat farthest = v_float(INFINITY), nearest = v_float(TSR_NO_KEY);
        bool has_panes = false;
        for (uint32_t sample = 0; sample < tile->samples; sample++) {
            const vfloat key = v_load(keys_of(tile, sample, y) + x);
            farthest = v_min(farthest, key), nearest = v_max(nearest, key);
            has_panes |= self->within && self->within->stacks[tsr_tile_pixel(tile, sample, x, y) / LANES].levels;
        }
        v_store(self->end_keys + first_place + x, farthest);
        memset(self->stop_runs + first_place + x, 0, LANES * sizeof *self->stop_runs);
        for (uint32_t lanes = v_bits(has_panes ? v_first(tile->window.width - x) : v_less(farthest, nearest)); lanes;
             lanes &= lanes - 1)
            add_stops(tile, self, x + __builtin_ctz(lanes), y, first_place + (size_t)(x + __builtin_ctz(lanes)));
    }
}

/* Both colours are straight. Where the glow is nothing, the colour keeps its bits. */
V_INLINE vint behind_glow(vint color, const vfloat glow[TSR_GLOW_PARTS])
{
    const vfloat clear = glow[TSR_GLOW_CLEAR], own = clear * v_to_float(color >> 24 & 255) * (1.0F / 255);
    const vfloat alpha = 1 - clear + own, scale = 1 / alpha;
    vint mixed = v_round(alpha * 255) << 24;
    for (int part = 0; part < 3; part++)
        mixed |= v_round(v_min((glow[part] + own * v_to_float(color >> 8 * part & 255)) * scale, v_float(255)))
                 << 8 * part;
    return v_select_int(v_less(clear, v_float(1)), mixed, color);
}

/* The colour is opaque, or 0. */
V_INLINE void store_wide(const tsr_layer *layer, size_t at, int32_t count, vint color,
                         const vfloat glow[TSR_GLOW_PARTS])
{
    for (size_t part = 0; part < 4; part++)
        v_store_first(layer->wide + part * layer->wide_stride + at, count,
                      (vint)((part < 3 ? glow[part] : 255 - 255 * glow[TSR_GLOW_CLEAR]) +
                             glow[TSR_GLOW_CLEAR] * v_to_float(color >> 8 * (int)part & 255)));
}

/* Of the medium, up to these samples' opaque surfaces. */
V_INLINE void find_glow(const band *self, size_t place, vfloat keys, vfloat glow[TSR_GLOW_PARTS])
{
    for (int part = 0; part < TSR_GLOW_PARTS; part++)
        glow[part] = self->has_medium ? v_load(self->glow[part] + place) : v_float(part == TSR_GLOW_CLEAR ? 1 : 0);
    for (uint32_t lanes = self->has_medium ? v_bits(v_less(v_load(self->end_keys + place), keys)) : 0; lanes;
         lanes &= lanes - 1) {
        const int lane = __builtin_ctz(lanes);
        const tsr_stop *stop = &self->stops[self->stop_runs[place + (size_t)lane][0]];
        while (stop->key != keys[lane])
            stop++;
        for (int part = 0; part < TSR_GLOW_PARTS; part++)
            glow[part][lane] = stop->glow[part];
    }
}

V_INLINE void put_behind_panes(const tsr_panes *panes, size_t place, vfloat glow[TSR_GLOW_PARTS])
{
    const vfloat clear = v_load(panes->glow[TSR_GLOW_CLEAR] + place);
    for (int part = 0; part < 3; part++)
        glow[part] = v_load(panes->glow[part] + place) + clear * glow[part];
    glow[TSR_GLOW_CLEAR] *= clear;
}

static void mix_row(const tsr_tile *tile, const band *self, const tsr_layer *layer, int32_t y, size_t first_place)
{
    const int32_t width = tile->window.width;
    for (uint32_t sample = 0; sample < tile->samples; sample++) {
        const size_t first = tsr_layer_offset(layer, sample, layer->rect.left, layer->rect.top + y);
        uint32_t *colors = layer->color + first;
        for (int32_t x = 0; x < width; x += LANES) {
            vfloat glow[TSR_GLOW_PARTS];
            find_glow(self, first_place + (size_t)x, v_load(keys_of(tile, sample, y) + x), glow);
            if (tile->panes)
                put_behind_panes(tile->panes, (size_t)sample * TSR_TILE_SIDE + (size_t)x, glow);
            const vint color = v_load_first(colors + x, width - x);
            if (layer->wide)
                store_wide(layer, first + (size_t)x, width - x, color, glow);
            else if (v_bits(v_less(glow[TSR_GLOW_CLEAR], v_float(1))))
                v_store_first(colors + x, width - x, behind_glow(color, glow));
        }
    }
}

static void cast_band(const tsr_tile *tile, const tsr_shot *shot, const tsr_faces *faces, band *self, int32_t top,
                      int32_t rows)
{
    self->stop_count = 0;
    for (int32_t row = 0; row < rows; row++)
        ask_for_row(tile, self, top + row * tile->row_step, (size_t)row * TSR_TILE_SIDE);
    for (size_t place = 0; shot->beam.keys_by_maximum && place < PLACES; place++)
        self->maxima[place] = TSR_NO_KEY;
    const tsr_rays rays = {.left = tile->rect.left,
                           .top = tile->rect.top + top,
                           .row_step = tile->row_step,
                           .geometry_node = tile->geometry_node,
                           .width = tile->window.width,
                           .rows = rows,
                           .stride = TSR_TILE_SIDE,
                           .faces = faces,
                           .end_keys = self->end_keys,
                           .glow = {self->glow[0], self->glow[1], self->glow[2], self->glow[3]},
                           .maxima = shot->beam.keys_by_maximum ? self->maxima : NULL,
                           .stop_runs = self->stop_count ? (const uint32_t(*)[2])self->stop_runs : NULL,
                           .stops = self->stops};
    V_NAME(tsr_cast)(shot, &rays);
}

static void store_maxima(const tsr_tile *tile, const float *maxima, const tsr_layer *layer, int32_t y)
{
    for (uint32_t sample = 0; sample < tile->samples; sample++)
        memcpy(layer->key + tsr_layer_offset(layer, sample, layer->rect.left, layer->rect.top + y), maxima,
               (size_t)tile->window.width * sizeof *maxima);
}

void V_NAME(tsr_mix)(const tsr_tile *tile, const tsr_shot *shot, const tsr_faces *faces, const tsr_layer *layer)
{
    tsr_stop few_stops[PLACES * (TSR_MAX_SAMPLES - 1)];
    band self = {.stops = tile->panes ? tile->panes->stops : few_stops,
                 .has_medium = tsr_rects_overlap(shot->beam.rect, tile->rect)};
    self.within = self.has_medium && !shot->beam.medium->maximum_intensity ? tile->panes : NULL;
    for (int32_t top = tsr_tile_row_from(tile, 0); top < tile->window.height; top += TSR_RAY_ROWS * tile->row_step) {
        const int32_t rows = TSR_MIN((tile->window.height - 1 - top) / tile->row_step + 1, TSR_RAY_ROWS);
        if (self.has_medium)
            cast_band(tile, shot, faces, &self, top, rows);
        for (int32_t row = 0; row < rows; row++) {
            const int32_t y = top + row * tile->row_step;
            const size_t place = (size_t)row * TSR_TILE_SIDE;
            const uint32_t(*stop_runs)[2] = (const uint32_t(*)[2])self.stop_runs + place;
            if (tile->panes)
                V_NAME(tsr_blend)(tile, shot, y, self.within ? stop_runs : NULL);
            if (!tile->panes || tile->panes->slab.last == UINT64_MAX)
                mix_row(tile, &self, layer, y, place);
            if (self.has_medium && shot->beam.keys_by_maximum)
                store_maxima(tile, self.maxima + place, layer, y);
        }
    }
}
