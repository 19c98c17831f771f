/* Shades each pixel of a tile once, from the triangle that won it.
 *
 * The pixel's ray is met with the triangle in the tree's own coordinates. That is perspective-correct, needs nothing
 * from the rasterizer but the triangle's identity, and does not care how the triangle was clipped. */
#include "raster/cpu/surface_color.h"

#define CREASE_COSINE 0.8660254F /* of 30 degrees */

enum { MOST_BATCHES = 8 };

/* Pixels of one vector that show one instance. The other lanes repeat a triangle of theirs. */
typedef struct batch {
    vint corners[3][4]; /* each one's tsr_vertex */
    uint32_t references[LANES];
    vmask lanes;
    int32_t x;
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

V_INLINE surface surface_of(const tsr_tile *tile, const batch *from)
{
    const vector first = position_of(from->corners[0]);
    return (surface){
        .tile = tile,
        .projection = from->projection,
        .references = from->references,
        .first = first,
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

V_INLINE lighting light_on(const surface *self, const tsr_shot *shot)
{
    const bool flat = shot->flat || self->projection->instance->mesh->flat;
    if (shot->light == TSR_LIGHT_NONE)
        return (lighting){v_float(1), v_float(0)};
    if (shot->light == TSR_LIGHT_HEADLIGHT)
        return headlight(in_view(self, flat ? face_normal(self) : smooth_normal(self)));
    const vfloat toward_eye = v_select(v_less(self->winding, v_float(0)), v_float(1), v_float(-1));
    return studio(scaled(in_view(self, flat ? face_normal(self) : creased_normal(self)), toward_eye));
}

/* One row of the tile on its way to the layer. */
typedef struct row {
    _Alignas(TSR_CACHE_LINE) uint32_t colors[TSR_TILE_SIDE], ids[TSR_TILE_SIDE];
    batch batches[MOST_BATCHES];
    int32_t y, batch_count;
    bool has_ids;
    int32_t color_only[2]; /* the columns from the first to before the second need no key or id */
} row;

V_INLINE bool wants_all_planes(const row *self, int32_t x)
{
    return x < self->color_only[0] || x + LANES > self->color_only[1];
}

/* Each stage is a loop of its own. One pixel's whole chain is longer than a core looks ahead, whereas the turns of a
 * short loop overlap, and so do their cache misses. */
static void shade_batches(const tsr_tile *tile, const tsr_shot *shot, row *self)
{
    const batch *end = self->batches + self->batch_count;
    for (batch *each = self->batches; each < end; each++)
        fetch_corners(tile, each);
    vfloat found[MOST_BATCHES][4];
    const vfloat down = v_float((float)(tile->window.origin[1] + self->y * TSR_SUBPIXELS));
    for (int32_t i = 0; i < self->batch_count; i++) {
        batch *each = &self->batches[i];
        transpose_corners(each);
        surface triangles = surface_of(tile, each);
        find_weights(&triangles, v_to_float(tile->window.origin[0] + (v_lane_numbers() + each->x) * TSR_SUBPIXELS),
                     down);
        found[i][0] = triangles.weights[0], found[i][1] = triangles.weights[1], found[i][2] = triangles.weights[2];
        found[i][3] = triangles.winding;
    }
    for (int32_t i = 0; i < self->batch_count; i++) {
        const batch *each = &self->batches[i];
        surface triangles = surface_of(tile, each);
        triangles.weights[0] = found[i][0], triangles.weights[1] = found[i][1], triangles.weights[2] = found[i][2];
        triangles.winding = found[i][3];
        triangles.x = v_to_float(tile->window.origin[0] + (v_lane_numbers() + each->x) * TSR_SUBPIXELS),
        triangles.y = down;
        v_update(self->colors + each->x, each->lanes, lit_color(surface_color(&triangles), light_on(&triangles, shot)));
    }
    for (const batch *each = self->batches; self->has_ids && each < end; each++) {
        if (!wants_all_planes(self, each->x))
            continue;
        const surface triangles = surface_of(tile, each);
        const vint ids = of_triangles(&triangles, tsr_tile_tree(tile, each->projection)->ids);
        v_update(self->ids + each->x, each->lanes, ids + (int32_t)each->projection->instance->first_id);
    }
    self->batch_count = 0;
}

/* Makes a batch of those of the lanes `left` that show the latest instance among them, and returns them. */
V_INLINE vmask add_batch(const tsr_tile *tile, row *self, int32_t x, vmask left)
{
    const uint32_t *here = tile->references + (ptrdiff_t)self->y * TSR_TILE_STRIDE + x;
    uint32_t leader = here[__builtin_ctz(v_bits(left))];
    const vint references = v_load_int(here);
    vmask these = left;
    if (tile->visits[tile->visit_count - 1].first_of_instance) {
        for (uint32_t lanes = v_bits(left); lanes; lanes &= lanes - 1)
            leader = TSR_MAX(leader, here[__builtin_ctz(lanes)]);
        const uint32_t first = tsr_tile_visit_of(tile, leader)->first_of_instance << TSR_REFERENCE_BITS;
        these = v_and_not(left, v_less_int(references, v_int((int32_t)first)));
    }
    batch *added = &self->batches[self->batch_count++];
    added->lanes = these, added->x = x, added->projection = tsr_tile_visit_of(tile, leader)->projection;
    v_store_int(added->references, v_select_int(these, references, v_int((int32_t)leader)));
    return these;
}

V_INLINE void shade_row(const tsr_tile *tile, const tsr_shot *shot, row *self)
{
    const float *keys = tile->keys + (ptrdiff_t)self->y * TSR_TILE_STRIDE;
    for (int32_t x = 0; x < tile->window.width; x += LANES) {
        v_store_int(self->colors + x, v_int((int32_t)shot->background));
        v_store_int(self->ids + x, v_int((int32_t)TSR_NO_ID));
        for (vmask left = v_less(v_float(tile->far_key), v_load(keys + x)) & v_first(tile->window.width - x);
             v_bits(left);) {
            left = v_and_not(left, add_batch(tile, self, x, left));
            if (self->batch_count == MOST_BATCHES)
                shade_batches(tile, shot, self);
        }
    }
    if (self->batch_count)
        shade_batches(tile, shot, self);
}

void V_NAME(tsr_shade)(const tsr_tile *tile, const tsr_shot *shot, const tsr_layer *layer)
{
    const tsr_layer to = *layer;
    const int32_t width = tile->window.width;
    row self;
    self.batch_count = 0, self.has_ids = to.id, self.color_only[0] = to.color_only.left - to.rect.left;
    for (self.y = 0; self.y < tile->window.height; self.y++) {
        const int32_t top = to.rect.top + self.y;
        const size_t at = tsr_layer_offset(&to, 0, to.rect.left, top);
        for (int32_t x = 0; x < width; x += TSR_CACHE_LINE / (int32_t)sizeof *to.color)
            __builtin_prefetch(to.color + at + x, 1);
        const bool spared = top >= to.color_only.top && top < to.color_only.bottom;
        self.color_only[1] = spared ? to.color_only.right - to.rect.left : 0;
        shade_row(tile, shot, &self);
        for (int32_t x = 0; x < width; x += LANES) {
            const vfloat key = v_load(tile->keys + (ptrdiff_t)self.y * TSR_TILE_STRIDE + x);
            v_store_first(to.color + at + x, width - x, v_load_int(self.colors + x));
            if (to.key && wants_all_planes(&self, x))
                v_store_first(to.key + at + x, width - x,
                              (vint)v_select(v_less(v_float(tile->far_key), key), key, v_float(TSR_NO_KEY)));
            if (to.id && wants_all_planes(&self, x))
                v_store_first(to.id + at + x, width - x, v_load_int(self.ids + x));
        }
    }
}
