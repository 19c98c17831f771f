/* Copies texture coordinates into the tree's order, and makes each texture's mip-maps (Williams, "Pyramidal
 * Parametrics", 1983). */
#include "base/error.h"
#include "scene/build.h"

enum { TRIANGLES_PER_CALL = 8192, TEXELS_PER_CALL = TSR_MAX_PICTURE_SIDE };

static void copy_uvs(void *context, size_t index, uint32_t worker)
{
    (void)worker;
    const tsr_build *build = context;
    const tsr_mesh_desc *source = &build->source;
    const tsr_slots slots = tsr_slots_of(build->mesh, true);
    const double textures = (double)build->mesh->info.texture_count;
    for (size_t slot = index * TRIANGLES_PER_CALL; slot < TSR_MIN((index + 1) * TRIANGLES_PER_CALL, slots.count);
         slot++) {
        const size_t triangle = tsr_slot_source(&slots, slot);
        tsr_triangle_uvs *to = &build->mesh->tree.uvs[slot];
        uint64_t vertices[3] = {0};
        if (source->uvs.data)
            tsr_source_triangle(source, triangle, vertices);
        for (size_t i = 0; i < 6; i++)
            to->corners[i / 2][i % 2] =
                (float)(source->uvs.data ? tsr_source_number(&source->uvs, vertices[i / 2], i % 2)
                                         : tsr_source_number(&source->corner_uvs, triangle, i));
        const double number =
            source->texture_numbers.data ? tsr_source_number(&source->texture_numbers, triangle, 0) : 0;
        to->texture = number >= 0 && number < textures ? (uint32_t)number : TSR_NO_TEXTURE;
    }
}

/* One level of a texture, on its way from the source's pixels or from the level above. */
typedef struct filler {
    const tsr_texture *texture;
    uint32_t *texels;
    tsr_array pixels;
    uint32_t level, width, height, rows_per_call;
} filler;

/* How much of texel `at` each of three texels of the level above covers, from 2 * at. Along an odd side all count. */
static void footprint(uint32_t side_above, uint32_t at, float shares[3])
{
    const uint32_t side = side_above / 2;
    const float whole = (float)side_above;
    if (side_above % 2 && side)
        shares[0] = (float)(side - at) / whole, shares[1] = (float)side / whole, shares[2] = (float)(at + 1) / whole;
    else
        shares[0] = side ? 0.5F : 1, shares[1] = 1 - shares[0], shares[2] = 0;
}

static uint32_t averaged(const filler *self, uint32_t x, uint32_t y)
{
    const tsr_texture *texture = self->texture;
    const size_t width = tsr_level_side(texture->width, self->level - 1);
    const uint32_t *above = self->texels + texture->first_texels[self->level - 1] + 2 * (y * width + x);
    float across[3], down[3], sums[3] = {0.5F, 0.5F, 0.5F};
    footprint((uint32_t)width, x, across);
    footprint(tsr_level_side(texture->height, self->level - 1), y, down);
    for (size_t row = 0; row < 3 && down[row] > 0; row++)
        for (size_t column = 0; column < 3 && across[column] > 0; column++)
            for (int channel = 0; channel < 3; channel++)
                sums[channel] += down[row] * across[column] * (float)(above[row * width + column] >> 8 * channel & 255);
    return (uint32_t)sums[0] | (uint32_t)sums[1] << 8 | (uint32_t)sums[2] << 16;
}

static void fill_rows(void *context, size_t index, uint32_t worker)
{
    (void)worker;
    const filler *self = context;
    uint32_t *to = self->texels + self->texture->first_texels[self->level];
    const uint32_t first = (uint32_t)index * self->rows_per_call;
    for (uint32_t y = first; y < TSR_MIN(first + self->rows_per_call, self->height); y++)
        for (uint32_t x = 0; x < self->width; x++) {
            const size_t at = (size_t)y * self->width + x;
            to[at] = self->level ? averaged(self, x, y) : tsr_source_color(&self->pixels, at);
        }
}

static tsr_status fill_levels(const tsr_build *build, size_t index)
{
    tsr_texture_desc desc;
    TSR_TRY(tsr_source_texture(&build->source, index, &desc, build->error));
    filler self = {
        .texture = &build->mesh->tree.textures[index], .texels = build->mesh->tree.texels, .pixels = desc.pixels};
    for (; self.level <= self.texture->last_level; self.level++) {
        self.width = tsr_level_side(desc.width, self.level), self.height = tsr_level_side(desc.height, self.level);
        self.rows_per_call = TEXELS_PER_CALL / self.width;
        TSR_TRY(tsr_build_loop(build, 0.85, tsr_divide_up(self.height, self.rows_per_call), fill_rows, &self));
    }
    return TSR_OK;
}

static tsr_status make_textures(tsr_build *build)
{
    const size_t count = build->source.texture_count;
    TSR_TRY(tsr_build_array(build, TSR_MESH_TEXTURES, count, sizeof(tsr_texture)));
    size_t texels = 0;
    for (size_t i = 0; i < count; i++) {
        tsr_texture_desc desc;
        TSR_TRY(tsr_source_texture(&build->source, i, &desc, build->error));
        tsr_texture *texture = &build->mesh->tree.textures[i];
        texture->width = desc.width, texture->height = desc.height;
        for (uint32_t level = 0; (desc.width | desc.height) >> level; level++) {
            texture->first_texels[texture->last_level = level] = texels;
            texels += (size_t)tsr_level_side(desc.width, level) * tsr_level_side(desc.height, level);
        }
    }
    TSR_TRY(tsr_build_array(build, TSR_MESH_TEXELS, texels, sizeof(uint32_t)));
    for (size_t i = 0; i < count; i++)
        TSR_TRY(fill_levels(build, i));
    return TSR_OK;
}

tsr_status tsr_build_textures(tsr_build *build)
{
    tsr_mesh_info *info = &build->mesh->info;
    const tsr_mesh *original = build->original;
    info->texture_count = original ? original->info.texture_count : build->source.texture_count;
    if (!info->texture_count)
        return TSR_OK;
    if (original) {
        tsr_build_share(build, original, TSR_MESH_TEXTURES);
        tsr_build_share(build, original, TSR_MESH_TEXELS);
    } else {
        TSR_TRY(make_textures(build));
    }
    if (build->earlier) {
        tsr_build_share(build, build->earlier, TSR_MESH_UVS);
        return TSR_OK;
    }
    TSR_TRY(tsr_build_array(build, TSR_MESH_UVS, info->triangle_count, sizeof(tsr_triangle_uvs)));
    return tsr_build_loop(build, 0.85, tsr_divide_up(info->triangle_count, TRIANGLES_PER_CALL), copy_uvs, build);
}
