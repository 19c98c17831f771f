/* PLY: textures as MeshLab writes them, with coordinates on the vertices or in a list on each face. */
#include "io/ply.h"

#include "io/models/textures.h"

void tsr_ply_store_uvs(tsr_ply *ply, const tsr_ply_element *element, const double values[TSR_PLY_ROLES],
                       size_t first_triangle, size_t end)
{
    tsr_geometry *geometry = &ply->reader->geometry;
    const size_t listed = 2 * (end - first_triangle + 2);
    const bool fits = element->has_uvs && values[TSR_PLY_UV_LIST] == (double)listed && listed <= TSR_PLY_MOST_UVS;
    const double number = element->has_texture_number ? values[TSR_PLY_TEXTURE] : 0;
    const bool textured = (fits || !geometry->uvs.data) && number >= 0 && number < TSR_NO_TEXTURE;
    for (size_t triangle = first_triangle; triangle < end; triangle++) {
        ((uint16_t *)geometry->texture_numbers.data)[triangle] = textured ? (uint16_t)number : TSR_NO_TEXTURE;
        const size_t fanned = 2 * (triangle - first_triangle);
        for (size_t item = 0; fits && item < 6; item++)
            ((float *)geometry->uvs.data)[6 * triangle + item] =
                (float)values[TSR_PLY_LISTED_UVS + (item < 2 ? item : fanned + item)];
    }
}

static tsr_status load_textures(tsr_ply *ply, tsr_names *loaded, tsr_list *numbers)
{
    tsr_reader *reader = ply->reader;
    for (tsr_word rest = {ply->texture_files.block.data, ply->texture_files.bytes}; rest.length;) {
        uint16_t number;
        TSR_TRY(tsr_texture_load(reader, loaded, reader->path, tsr_word_trimmed(tsr_line_take(&rest)), &number));
        TSR_TRY(TSR_APPEND(*numbers, number, &reader->error));
    }
    uint16_t *chosen = reader->geometry.texture_numbers.data;
    for (size_t triangle = 0; triangle < reader->geometry.triangle_count; triangle++)
        chosen[triangle] = chosen[triangle] < TSR_LENGTH(*numbers, uint16_t)
                               ? TSR_ITEMS(*numbers, uint16_t)[chosen[triangle]]
                               : TSR_NO_TEXTURE;
    return TSR_OK;
}

tsr_status tsr_ply_finish_textures(tsr_ply *ply)
{
    tsr_geometry *geometry = &ply->reader->geometry;
    if (!ply->texture_files.bytes || (geometry->vertex_numbers.data && !geometry->triangle_count))
        return TSR_OK;
    if (!geometry->triangle_count || (!geometry->uvs.data && !ply->vertex_uvs.data)) {
        tsr_geometry_warn(geometry, "a texture was left out: no face has coordinates for it");
        return TSR_OK;
    }
    if (!geometry->uvs.data)
        TSR_TRY(tsr_texture_gather_uvs(ply->reader, &ply->vertex_uvs, &geometry->indices));
    tsr_names loaded = {0};
    tsr_list numbers = {0};
    const tsr_status status = load_textures(ply, &loaded, &numbers);
    tsr_names_free(&loaded);
    tsr_list_free(&numbers);
    return status;
}
