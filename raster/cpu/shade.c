/* Shades each pixel of a tile once, from the triangle that won it.
 *
 * The pixel's ray is met with the triangle in the tree's own coordinates. That is perspective-correct, needs nothing
 * from the rasterizer but the triangle's identity, and does not care how the triangle was clipped. Every sample takes
 * its triangle's colour at the pixel's centre, so samples that show the same triangle are shaded once. */
#include "composite/average.h"
#include "raster/cpu/surface_color.h"

#define UNLIT_SHADE 0.55F        /* of the usual colour, which would not show on white or grey without it */
#define CREASE_COSINE 0.8660254F /* of 30 degrees */

enum { MOST_BATCHES = 8, ROW_PLACES = TSR_MAX_SAMPLES * TSR_TILE_SIDE };

/* Samples of one row that show one instance. The other lanes repeat a triangle of theirs. */
typedef struct batch {
    vint corners[3][4]; /* each one's tsr_vertex */
    uint32_t references[LANES];
    vmask lanes;
    vint places;   /* in the row's arrays */
    bool in_order; /* they are consecutive */
    const tsr_projection *projection;
} batch;

/* Leaves each corner's vertices as records, side by side. */
V_INLINE void fetch_corners(const tsr_tile *tile, batch *into)
{
#pragma GCC unroll 4
    for (size_t lane = 0; lane < LANES; lane++) {
        const uint32_t reference = into->references[lane];
        const tsr_visit *visit = tsr_tile_visit_of(tile, reference);
        const tsr_vertex *vertices = visit->vertices;
        const uint8_t *corners = (const uint8_t *)&visit->corners[reference % TSR_CLUSTER_TRIANGLES];
#pragma GCC unroll 3
        for (int corner = 0; corner < 3; corner++)
            memcpy((tsr_vertex *)into->corners[corner] + lane, &vertices[corners[corner]], sizeof(tsr_vertex));
    }
}

V_INLINE void transpose_corners(batch *self)
{
#pragma GCC unroll 3
    for (int corner = 0; corner < 3; corner++) {
        vint words[4];
        v_load_record_run(self->corners[corner], words);
#pragma GCC unroll 4
        for (int word = 0; word < 4; word++)
            self->corners[corner][word] = words[word];
    }
}

V_INLINE vector position_of(const vint words[4])
{
    return (vector){(vfloat)words[0], (vfloat)words[1], (vfloat)words[2]};
}

V_INLINE surface surface_of(const tsr_tile *tile, const batch *from, int32_t y)
{
    const vector first = position_of(from->corners[0]);
    return (surface){
        .tile = tile,
        .projection = from->projection,
        .references = from->references,
        .first = first,
        .x = v_to_float(tile->window.origin[0] + (from->places & (TSR_TILE_SIDE - 1)) * TSR_SUBPIXELS),
        .y = v_float((float)(tile->window.origin[1] + y * TSR_SUBPIXELS)),
        .edges = {difference(position_of(from->corners[1]), first), difference(position_of(from->corners[2]), first)},
        .normals = {from->corners[0][3], from->corners[1][3], from->corners[2][3]}};
}

/* Scaled up, so that a tiny triangle's can still be squared. */
V_INLINE vector face_normal(const surface *self)
{
    const vector a = scaled(self->edges[0], v_float(0x1p40F)), b = self->edges[1];
    return (vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

V_INLINE vector unpacked(vint normal)
{
    return (vector){v_to_float(normal << 22 >> 22), v_to_float(normal << 12 >> 22), v_to_float(normal << 2 >> 22)};
}

V_INLINE vector smooth_normal(const surface *self)
{
    const vector corners[3] = {unpacked(self->normals[0]), unpacked(self->normals[1]), unpacked(self->normals[2])};
    const vector normal = interpolated(self, corners);
    const vmask missing = v_less(dot(normal, normal), v_float(1));
    return v_bits(missing) ? chosen(missing, face_normal(self), normal) : normal;
}

/* On the face's side of the triangle. A corner whose normal strays far from the face's lies on a crease. */
V_INLINE vector creased_normal(const surface *self)
{
    vector face = face_normal(self), corners[3];
    face = scaled(face, TSR_NORMAL_ONE / v_sqrt(dot(face, face)));
#pragma GCC unroll 3
    for (int corner = 0; corner < 3; corner++) {
        const vector own = unpacked(self->normals[corner]);
        const vfloat cosine = dot(own, face);
        const vmask smooth = v_less(v_float(CREASE_COSINE * TSR_NORMAL_ONE * TSR_NORMAL_ONE), v_abs(cosine));
        corners[corner] = chosen(smooth, scaled(own, v_flip(v_float(1), cosine)), face);
    }
    return interpolated(self, corners);
}

V_INLINE vector in_view(const surface *self, vector normal)
{
    const float(*rows)[3] = self->projection->normal_rows;
    return (vector){dot_constant(rows[0], normal), dot_constant(rows[1], normal), dot_constant(rows[2], normal)};
}

/* In the view's axes. */
V_INLINE vector sphere_normal(const surface *self)
{
    const float *divisor = self->projection->ray_rows[2];
    const vfloat scale =
        1 / ((dot_constant(divisor, self->first) + divisor[3]) * (float)tsr_radius_of(self->projection->instance));
    const vfloat x = -offsets_from_ray(self, 0, self->x).x * scale, y = offsets_from_ray(self, 1, self->y).x * scale;
    return (vector){x, y, v_sqrt(v_max(1 - x * x - y * y, v_float(0)))};
}

/* Lines and discs face no way. They are lit only as spheres, or by normals that they were given. */
V_INLINE lighting light_on_line_or_point(const surface *self, const tsr_shot *shot)
{
    const tsr_instance *instance = self->projection->instance;
    const bool spheres = instance->mesh->primitive == TSR_POINTS && instance->look.spheres;
    if (!spheres && (!instance->mesh->has_normals || instance->mesh->flat || shot->flat))
        return (lighting){v_float(instance->color.alpha || instance->look.palette || instance->mesh->info.has_colors
                                      ? 1
                                      : UNLIT_SHADE),
                          v_float(0)};
    const vector given[3] = {unpacked(self->normals[0]), unpacked(self->normals[1]), unpacked(self->normals[2])};
    vector normal = spheres ? sphere_normal(self) : in_view(self, interpolated(self, given));
    normal = chosen(v_less(v_float(0), dot(normal, normal)), scaled(normal, v_flip(v_float(1), normal.z)),
                    (vector){.z = v_float(1)});
    return shot->light == TSR_LIGHT_HEADLIGHT ? headlight(normal) : studio(normal);
}

V_INLINE lighting light_on(const surface *self, const tsr_shot *shot)
{
    const bool flat = shot->flat || self->projection->instance->mesh->flat;
    if (shot->light == TSR_LIGHT_NONE)
        return (lighting){v_float(1), v_float(0)};
    if (self->projection->instance->mesh->primitive != TSR_TRIANGLES)
        return light_on_line_or_point(self, shot);
    if (shot->light == TSR_LIGHT_HEADLIGHT)
        return headlight(in_view(self, flat ? face_normal(self) : smooth_normal(self)));
    const vfloat toward_eye = v_select(v_less(self->winding, v_float(0)), v_float(1), v_float(-1));
    return studio(scaled(in_view(self, flat ? face_normal(self) : creased_normal(self)), toward_eye));
}

/* One row of the tile on its way to the layer. Its arrays have TSR_TILE_SIDE places for each sample. */
typedef struct row {
    _Alignas(TSR_CACHE_LINE) uint32_t colors[ROW_PLACES], ids[ROW_PLACES];
    batch batches[MOST_BATCHES];
    int32_t y, batch_count;
    uint32_t id_samples;   /* how many of the samples have ids in the layer */
    int32_t color_only[2]; /* the columns from the first to before the second need no key or id */
} row;

V_INLINE bool wants_all_planes(const row *self, int32_t x)
{
    return x < self->color_only[0] || x + LANES > self->color_only[1];
}

V_INLINE void put(uint32_t *array, const batch *from, vint values)
{
    if (from->in_order)
        v_update(array + from->places[0], from->lanes, values);
    for (uint32_t lanes = from->in_order ? 0 : v_bits(from->lanes); lanes; lanes &= lanes - 1)
        array[from->places[__builtin_ctz(lanes)]] = (uint32_t)values[__builtin_ctz(lanes)];
}

/* Each stage is a loop of its own. One pixel's whole chain is longer than a core looks ahead, whereas the turns of a
 * short loop overlap, and so do their cache misses. */
static void shade_batches(const tsr_tile *tile, const tsr_shot *shot, row *self)
{
    const batch *end = self->batches + self->batch_count;
    for (batch *each = self->batches; each < end; each++)
        fetch_corners(tile, each);
    vfloat found[MOST_BATCHES][4];
    for (int32_t i = 0; i < self->batch_count; i++) {
        transpose_corners(&self->batches[i]);
        surface triangles = surface_of(tile, &self->batches[i], self->y);
        if (triangles.projection->instance->mesh->primitive == TSR_TRIANGLES)
            find_weights(&triangles, triangles.x, triangles.y);
        else
            find_line_weights(&triangles);
        found[i][0] = triangles.weights[0], found[i][1] = triangles.weights[1], found[i][2] = triangles.weights[2];
        found[i][3] = triangles.winding;
    }
    for (int32_t i = 0; i < self->batch_count; i++) {
        surface triangles = surface_of(tile, &self->batches[i], self->y);
        triangles.weights[0] = found[i][0], triangles.weights[1] = found[i][1], triangles.weights[2] = found[i][2];
        triangles.winding = found[i][3];
        put(self->colors, &self->batches[i], lit_color(surface_color(&triangles), light_on(&triangles, shot)));
    }
    for (const batch *each = self->batches; self->id_samples && each < end; each++) {
        if (each->in_order ? !wants_all_planes(self, each->places[0]) : self->id_samples == 1)
            continue;
        const surface triangles = surface_of(tile, each, self->y);
        const vint ids = of_triangles(&triangles, tsr_tile_tree(tile, each->projection)->ids);
        put(self->ids, each, ids + (int32_t)each->projection->instance->first_id);
    }
    self->batch_count = 0;
}

/* Makes a batch for each instance that the lanes `left` show. */
V_INLINE void add_batches(const tsr_tile *tile, const tsr_shot *shot, row *self, const uint32_t *here, vint places,
                          bool in_order, vmask left)
{
    const vint references = v_load_int(here);
    while (v_bits(left)) {
        uint32_t leader = here[__builtin_ctz(v_bits(left))];
        vmask these = left;
        if (tile->visits[tile->visit_count - 1].first_of_instance) {
            for (uint32_t lanes = v_bits(left); lanes; lanes &= lanes - 1)
                leader = TSR_MAX(leader, here[__builtin_ctz(lanes)]);
            const uint32_t first = tsr_tile_visit_of(tile, leader)->first_of_instance << TSR_REFERENCE_BITS;
            these = v_and_not(left, v_less_int(references, v_int((int32_t)first)));
        }
        batch *added = &self->batches[self->batch_count++];
        added->lanes = these, added->places = places, added->in_order = in_order;
        added->projection = tsr_tile_visit_of(tile, leader)->projection;
        v_store_int(added->references, v_select_int(these, references, v_int((int32_t)leader)));
        left = v_and_not(left, these);
        if (self->batch_count == MOST_BATCHES)
            shade_batches(tile, shot, self);
    }
}

V_INLINE size_t pixel_of(const tsr_tile *tile, const row *self, size_t sample, int32_t x)
{
    return sample * tile->plane_stride + (size_t)(self->y * TSR_TILE_STRIDE + x);
}

V_INLINE vmask covered(const tsr_tile *tile, const row *self, size_t sample, int32_t x)
{
    return v_less(v_float(tile->far_key), v_load(tile->keys + pixel_of(tile, self, sample, x))) &
           v_first(tile->window.width - x);
}

/* Where a sample shows the same triangle as an earlier one. */
V_INLINE vmask repeats(const tsr_tile *tile, const row *self, size_t sample, size_t earlier, int32_t x)
{
    return covered(tile, self, sample, x) & covered(tile, self, earlier, x) &
           v_equal_int(v_load_int(tile->references + pixel_of(tile, self, sample, x)),
                       v_load_int(tile->references + pixel_of(tile, self, earlier, x)));
}

/* Few of them may need shading, so those are packed. Each is compared with sample 0, and with the one before it. */
static void add_further_samples(const tsr_tile *tile, const tsr_shot *shot, row *self)
{
    uint32_t references[ROW_PLACES], count = 0;
    int32_t places[ROW_PLACES];
    for (int32_t x = 0; x < tile->window.width; x += LANES)
        for (size_t sample = 1; sample < tile->samples; sample++) {
            const int32_t place = (int32_t)sample * TSR_TILE_SIDE + x;
            const vmask known = repeats(tile, self, sample, 0, x) | repeats(tile, self, sample, sample - 1, x);
            const uint32_t fresh = v_bits(v_and_not(covered(tile, self, sample, x), known));
            v_store_int(self->colors + place, v_int((int32_t)shot->background));
            v_store_int(self->ids + place, v_int((int32_t)TSR_NO_ID));
            v_append(references + count, fresh, v_load_int(tile->references + pixel_of(tile, self, sample, x)));
            count += v_append(places + count, fresh, v_lane_numbers() + place);
        }
    v_store_int(references + count, v_int(0)), v_store_int(places + count, v_int(0));
    for (uint32_t first = 0; first < count; first += LANES)
        add_batches(tile, shot, self, references + first, v_load_int(places + first), false,
                    v_first((int32_t)(count - first)));
}

V_INLINE void copy_repeats(const tsr_tile *tile, const row *self, uint32_t *array, int32_t x)
{
    const vint first = v_load_int(array + x);
    vint before = first;
    for (size_t sample = 1; sample < tile->samples; sample++) {
        uint32_t *own = array + sample * TSR_TILE_SIDE + x;
        before = v_select_int(repeats(tile, self, sample, sample - 1, x), before, v_load_int(own));
        v_store_int(own, before = v_select_int(repeats(tile, self, sample, 0, x), first, before));
    }
}

V_INLINE void shade_row(const tsr_tile *tile, const tsr_shot *shot, row *self)
{
    for (int32_t x = 0; x < tile->window.width; x += LANES) {
        v_store_int(self->colors + x, v_int((int32_t)shot->background));
        v_store_int(self->ids + x, v_int((int32_t)TSR_NO_ID));
        add_batches(tile, shot, self, tile->references + pixel_of(tile, self, 0, x), v_lane_numbers() + x, true,
                    covered(tile, self, 0, x));
    }
    if (tile->samples > 1)
        add_further_samples(tile, shot, self);
    if (self->batch_count)
        shade_batches(tile, shot, self);
    for (int32_t x = 0; tile->samples > 1 && x < tile->window.width; x += LANES) {
        copy_repeats(tile, self, self->colors, x);
        if (self->id_samples > 1)
            copy_repeats(tile, self, self->ids, x);
    }
}

V_INLINE void write_row(const tsr_tile *tile, const row *self, const tsr_layer *to, uint32_t sample)
{
    const int32_t width = tile->window.width;
    const size_t at = tsr_layer_offset(to, sample, to->rect.left, to->rect.top + self->y),
                 place = (size_t)sample * TSR_TILE_SIDE;
    for (int32_t x = 0; x < width; x += LANES) {
        const vfloat key = v_load(tile->keys + pixel_of(tile, self, sample, x));
        v_store_first(to->color + at + x, width - x,
                      to->samples < tile->samples
                          ? average_samples(self->colors + x, tile->samples, TSR_TILE_SIDE, LANES)
                          : v_load_int(self->colors + place + x));
        if (to->key && wants_all_planes(self, x))
            v_store_first(to->key + at + x, width - x,
                          (vint)v_select(v_less(v_float(tile->far_key), key), key, v_float(TSR_NO_KEY)));
        if (to->id && wants_all_planes(self, x))
            v_store_first(to->id + at + x, width - x, v_load_int(self->ids + place + x));
    }
}

void V_NAME(tsr_shade)(const tsr_tile *tile, const tsr_shot *shot, const tsr_layer *layer)
{
    const tsr_layer to = *layer;
    row self;
    self.batch_count = 0, self.id_samples = to.id ? to.samples : 0,
    self.color_only[0] = to.color_only.left - to.rect.left;
    for (self.y = 0; self.y < tile->window.height; self.y++) {
        const int32_t top = to.rect.top + self.y;
        for (int32_t x = 0; x < tile->window.width; x += TSR_CACHE_LINE / (int32_t)sizeof *to.color)
            __builtin_prefetch(to.color + tsr_layer_offset(&to, 0, to.rect.left + x, top), 1);
        const bool spared = top >= to.color_only.top && top < to.color_only.bottom;
        self.color_only[1] = spared ? to.color_only.right - to.rect.left : 0;
        shade_row(tile, shot, &self);
        for (uint32_t sample = 0; sample < to.samples; sample++)
            write_row(tile, &self, &to, sample);
    }
}
