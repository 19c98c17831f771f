/* The colour of a repeating texture, filtered trilinearly. The level comes from exact derivatives, not from
 * neighbouring pixels, so it depends on no tile. */
#ifndef TSR_RASTER_CPU_SURFACE_TEXTURE_H
#define TSR_RASTER_CPU_SURFACE_TEXTURE_H

#include "raster/cpu/logarithm.h"
#include "raster/cpu/surface_steps.h"

/* Each lane's texture, and its triangle's place in that. */
typedef struct mapping {
    const tsr_texture *textures[LANES]; /* the first, where a triangle has none */
    vint numbers, sides[2], last_level;
    vector coordinates[2]; /* across and down: at the first corner, and how the two edges change that */
} mapping;

V_INLINE void fetch_mapping(const surface *self, const tsr_tree *tree, mapping *into)
{
    float corners[2][3][LANES];
    int32_t numbers[LANES], widths[LANES], heights[LANES], last_levels[LANES];
    for (int lane = 0; lane < LANES; lane++) {
        const tsr_triangle_uvs *uvs = &tree->uvs[tsr_tile_triangle(self->tile, tree, self->references[lane])];
        const tsr_texture *texture = into->textures[lane] =
            &tree->textures[uvs->texture == TSR_NO_TEXTURE ? 0 : uvs->texture];
        numbers[lane] = (int32_t)uvs->texture, last_levels[lane] = (int32_t)texture->last_level;
        widths[lane] = (int32_t)texture->width, heights[lane] = (int32_t)texture->height;
        for (int corner = 0; corner < 3; corner++)
            corners[0][corner][lane] = uvs->corners[corner][0], corners[1][corner][lane] = -uvs->corners[corner][1];
    }
    into->numbers = v_load_int(numbers), into->last_level = v_load_int(last_levels);
    into->sides[0] = v_load_int(widths), into->sides[1] = v_load_int(heights);
    for (int axis = 0; axis < 2; axis++) {
        const vfloat first = v_load(corners[axis][0]);
        into->coordinates[axis] = (vector){first, v_load(corners[axis][1]) - first, v_load(corners[axis][2]) - first};
    }
}

V_INLINE vfloat at_pixel(const surface *self, vector first_and_changes)
{
    return first_and_changes.x + (self->weights[1] * first_and_changes.y + self->weights[2] * first_and_changes.z);
}

/* The logarithm of the texels in the longer of a step across and a step down. The weights keep both offsets from the
 * ray at zero, and a step changes one of those by the divisor; that gives two equations for the weights' derivatives.
 */
V_INLINE vfloat level_of_detail(const surface *self, const mapping *map)
{
    const vfloat per_area = at_pixel(self, divisors(self)) * (float)TSR_SUBPIXELS / self->winding;
    vfloat longest = v_float(0);
    for (int step = 0; step < 2; step++) {
        const vector other = offsets_from_ray(self, 1 - step, step ? self->x : self->y);
        vfloat squares = v_float(0);
        for (int axis = 0; axis < 2; axis++) {
            const vector along = map->coordinates[axis];
            const vfloat texels = (along.y * other.z - along.z * other.y) * per_area * v_to_float(map->sides[axis]);
            squares += texels * texels;
        }
        longest = v_max(squares, longest);
    }
    return v_clamp(0.5F * logarithm(longest), v_float(0), v_to_float(map->last_level));
}

/* From 0 to 1, also for NaN. */
V_INLINE vfloat repeated(vfloat coordinate)
{
    const vfloat bounded = v_clamp(coordinate, v_float(-0x1p24F), v_float(0x1p24F));
    const vfloat rest = bounded - v_to_float(v_round(bounded));
    return v_select(v_less(rest, v_float(0)), rest + 1, rest);
}

/* Finds the texels on either side along one axis, and returns the second one's share. */
V_INLINE vfloat neighbours(vfloat coordinate, vint side, vint texels[2])
{
    const vfloat at = coordinate * v_to_float(side) - 0.5F;
    const vint before = v_round(at - 0.5F);
    texels[0] = v_select_int(v_less_int(before, v_int(0)), side - 1, before);
    texels[1] = v_select_int(v_less_int(before + 1, side), before + 1, v_int(0));
    return at - v_to_float(before);
}

V_INLINE vector bilinear(const tsr_tree *tree, const mapping *map, const vfloat at[2], vint level)
{
    const vint width = v_max_int(map->sides[0] >> level, v_int(1));
    vint columns[2], rows[2], found[4] = {{0}};
    const vfloat right = neighbours(at[0], width, columns);
    const vfloat lower = neighbours(at[1], v_max_int(map->sides[1] >> level, v_int(1)), rows);
    const vint above = rows[0] * width, below = rows[1] * width;
    const vint places[4] = {above + columns[0], above + columns[1], below + columns[0], below + columns[1]};
    V_EACH_LANE (lane) {
        const uint32_t *texels = tree->texels + map->textures[lane]->first_texels[level[lane]];
#pragma GCC unroll 4
        for (int i = 0; i < 4; i++)
            found[i][lane] = (int32_t)texels[places[i][lane]];
    }
    return mixed(mixed(channels_of(found[0]), channels_of(found[1]), right),
                 mixed(channels_of(found[2]), channels_of(found[3]), right), lower);
}

/* `own` is the colour without a texture, which multiplies the texture's if it is the mesh's. */
V_INLINE vector textured_color(const surface *self, const tsr_tree *tree, vector own)
{
    mapping map;
    fetch_mapping(self, tree, &map);
    const vfloat at[2] = {repeated(at_pixel(self, map.coordinates[0])), repeated(at_pixel(self, map.coordinates[1]))};
    const vfloat detail = level_of_detail(self, &map);
    const vint level = __builtin_convertvector(detail, vint);
    const vfloat coarser = detail - v_to_float(level);
    vector color = bilinear(tree, &map, at, level);
    if (v_bits(v_less(v_float(0), coarser))) /* a share of zero changes no bit */
        color = mixed(color, bilinear(tree, &map, at, v_min_int(level + 1, map.last_level)), coarser);
    if (tree->vertex_colors || tree->triangle_colors)
        color = scaled((vector){color.x * own.x, color.y * own.y, color.z * own.z}, v_float(1.0F / 255));
    return chosen(v_less_int(map.numbers, v_int(TSR_NO_TEXTURE)), color, own);
}

#endif
