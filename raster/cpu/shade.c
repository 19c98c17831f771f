/* Shades each pixel of a tile once, from the triangle that won it.
 *
 * The pixel's ray is met with the triangle in the tree's own coordinates. That is perspective-correct, needs nothing
 * from the rasterizer but the triangle's identity, and does not care how the triangle was clipped. */
#include "raster/cpu/kernels.h"
#include "raster/cpu/lighting.h"

#define CREASE_COSINE 0.8660254F /* of 30 degrees */

/* One instance's triangles, one in each lane. */
typedef struct surface {
    const tsr_tile *tile;
    const tsr_projection *projection;
    uint32_t references[LANES];
    vector first, edges[2];
    vint normals[3]; /* packed */
    vfloat weights[3];
    vfloat winding; /* negative where the front is seen */
} surface;

V_INLINE vector difference(vector a, vector b)
{
    return (vector){a.x - b.x, a.y - b.y, a.z - b.z};
}

V_INLINE vector chosen(vmask mask, vector yes, vector no)
{
    return (vector){v_select(mask, yes.x, no.x), v_select(mask, yes.y, no.y), v_select(mask, yes.z, no.z)};
}

V_INLINE vector interpolated(const surface *self, const vector corners[3])
{
    const vector weights = {self->weights[0], self->weights[1], self->weights[2]};
    return (vector){dot(weights, (vector){corners[0].x, corners[1].x, corners[2].x}),
                    dot(weights, (vector){corners[0].y, corners[1].y, corners[2].y}),
                    dot(weights, (vector){corners[0].z, corners[1].z, corners[2].z})};
}

V_INLINE const tsr_vertex *vertex_of(const tsr_tile *tile, uint32_t reference, int corner)
{
    const tsr_visit *visit = tsr_tile_visit_of(tile, reference);
    return visit->vertices + tsr_corner(visit->corners[reference % TSR_CLUSTER_TRIANGLES], corner);
}

V_INLINE void load_triangles(surface *self)
{
    const void *vertices[3][LANES];
    V_EACH_LANE (lane) {
        vertices[0][lane] = vertex_of(self->tile, self->references[lane], 0);
        vertices[1][lane] = vertex_of(self->tile, self->references[lane], 1);
        vertices[2][lane] = vertex_of(self->tile, self->references[lane], 2);
    }
    vector positions[3];
#pragma GCC unroll 3
    for (int corner = 0; corner < 3; corner++) {
        vint words[4];
        v_load_records(vertices[corner], words);
        positions[corner] = (vector){(vfloat)words[0], (vfloat)words[1], (vfloat)words[2]};
        self->normals[corner] = words[3];
    }
    self->first = positions[0];
    self->edges[0] = difference(positions[1], positions[0]), self->edges[1] = difference(positions[2], positions[0]);
}

/* The first vertex's offset from a plane through the ray, and how the two edges change that. */
V_INLINE vector offsets_from_ray(const surface *self, int axis, vfloat at)
{
    const float *row = self->projection->ray_rows[axis], *divisor = self->projection->ray_rows[2];
    const vector plane = {row[0] - at * divisor[0], row[1] - at * divisor[1], row[2] - at * divisor[2]};
    return (vector){dot(plane, self->first) + (row[3] - at * divisor[3]), dot(plane, self->edges[0]),
                    dot(plane, self->edges[1])};
}

/* Snapping can give a triangle a sample that lies just outside it, so the weights are kept within it. */
V_INLINE void find_weights(surface *self, vfloat x, vfloat y)
{
    const vector across = offsets_from_ray(self, 0, x), down = offsets_from_ray(self, 1, y);
    self->winding = across.y * down.z - down.y * across.z;
    const vfloat per_area = 1 / self->winding, zero = v_float(0);
    self->weights[1] = v_clamp((down.x * across.z - across.x * down.z) * per_area, zero, v_float(1));
    self->weights[2] = v_clamp((across.x * down.y - down.x * across.y) * per_area, zero, 1 - self->weights[1]);
    self->weights[0] = 1 - self->weights[1] - self->weights[2];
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

/* Each lane's entry in one of the tree's arrays over triangles. */
V_INLINE vint of_triangles(const surface *self, const uint32_t *array)
{
    const tsr_tree *tree = tsr_tile_tree(self->tile, self->projection);
    vint values = {0};
    V_EACH_LANE (lane)
        values[lane] = (int32_t)array[tsr_tile_triangle(self->tile, tree, self->references[lane])];
    return values;
}

V_INLINE vector surface_color(const surface *self)
{
    const tsr_instance *instance = self->projection->instance;
    const tsr_tree *tree = tsr_tile_tree(self->tile, self->projection);
    if (instance->color.alpha || !(tree->vertex_colors || tree->triangle_colors)) {
        const tsr_color color = instance->color.alpha ? instance->color : (tsr_color){222, 226, 234, 255};
        return (vector){v_float(color.red), v_float(color.green), v_float(color.blue)};
    }
    if (tree->triangle_colors)
        return channels_of(of_triangles(self, tree->triangle_colors));
    vector corners[3];
    for (int corner = 0; corner < 3; corner++) {
        vint colors = {0};
        V_EACH_LANE (lane)
            colors[lane] =
                (int32_t)tree->vertex_colors[vertex_of(self->tile, self->references[lane], corner) - tree->vertices];
        corners[corner] = channels_of(colors);
    }
    return interpolated(self, corners);
}

typedef struct pixels {
    vint color, id;
} pixels;

/* Shades those of the lanes `left` that show the latest instance among them, and returns them. */
V_INLINE vmask shade_instance(const tsr_tile *tile, const tsr_shot *shot, uint32_t pixel, vmask left, vfloat x,
                              vfloat y, bool wants_ids, pixels *into)
{
    uint32_t leader = tile->references[pixel + (uint32_t)__builtin_ctz(v_bits(left))];
    const vint references = v_load_int(tile->references + pixel);
    vmask these = left;
    if (tile->visits[tile->visit_count - 1].first_of_instance) {
        for (uint32_t lanes = v_bits(left); lanes; lanes &= lanes - 1)
            leader = TSR_MAX(leader, tile->references[pixel + (uint32_t)__builtin_ctz(lanes)]);
        const uint32_t first = tsr_tile_visit_of(tile, leader)->first_of_instance << TSR_REFERENCE_BITS;
        these = v_and_not(left, v_less_int(references, v_int((int32_t)first)));
    }
    surface self = {.tile = tile, .projection = tsr_tile_visit_of(tile, leader)->projection};
    v_store_int(self.references, v_select_int(these, references, v_int((int32_t)leader)));
    load_triangles(&self);
    find_weights(&self, x, y);
    into->color = v_select_int(these, lit_color(surface_color(&self), light_on(&self, shot)), into->color);
    if (wants_ids) {
        const tsr_instance *instance = self.projection->instance;
        into->id = v_select_int(
            these, of_triangles(&self, tsr_tile_tree(tile, self.projection)->ids) + (int32_t)instance->first_id,
            into->id);
    }
    return these;
}

void V_NAME(tsr_shade)(const tsr_tile *tile, const tsr_shot *shot, const tsr_layer *layer)
{
    const tsr_layer to = *layer;
    const int32_t width = tile->width;
    for (int32_t y = 0; y < tile->height; y++) {
        const vfloat down = v_float((float)(tile->origin[1] + y * TSR_SUBPIXELS));
        for (int32_t x = 0; x < width; x += LANES) {
            const uint32_t pixel = (uint32_t)(y * TSR_TILE_STRIDE + x);
            const vfloat key = v_load(tile->keys + pixel);
            const vfloat across = v_to_float(tile->origin[0] + (v_lane_numbers() + x) * TSR_SUBPIXELS);
            const vmask covered = v_less(v_float(tile->far_key), key) & v_first(width - x);
            const int32_t left = to.rect.left + x, top = to.rect.top + y;
            const bool all_planes = !tsr_rect_contains(to.color_only, (tsr_rect){left, top, left + LANES, top + 1});
            pixels result = {v_int((int32_t)shot->background), v_int((int32_t)TSR_NO_ID)};
            for (vmask unshaded = covered; v_bits(unshaded);)
                unshaded = v_and_not(
                    unshaded, shade_instance(tile, shot, pixel, unshaded, across, down, all_planes && to.id, &result));
            const size_t at = tsr_layer_offset(&to, 0, left, top);
            v_store_first(to.color + at, width - x, result.color);
            if (all_planes && to.key)
                v_store_first(to.key + at, width - x, (vint)v_select(covered, key, v_float(TSR_NO_KEY)));
            if (all_planes && to.id)
                v_store_first(to.id + at, width - x, result.id);
        }
    }
}
