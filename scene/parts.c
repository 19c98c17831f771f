/* Builds a mesh of each kind of primitive that a reader has handed over. */
#include "base/error.h"
#include "scene/shares/share.h"

typedef struct part {
    tsr_primitive primitive;
    size_t first, count; /* among all of the geometry's primitives */
    const void *indices;
    size_t whole_count; /* on all ranks */
} part;

/* As doubles, which ranks can add. */
typedef struct totals {
    double primitives[TSR_MOST_PARTS], vertices, left_out;
} totals;

static const void *element_at(tsr_block block, size_t index, size_t element_bytes)
{
    return block.data ? (const char *)block.data + index * element_bytes : NULL;
}

/* `fields` and `textures` have room for the geometry's. */
static tsr_mesh_desc desc_of(const tsr_geometry *geometry, part which, tsr_field_desc *fields,
                             tsr_texture_desc *textures)
{
    tsr_mesh_desc desc = {
        .primitive = which.primitive,
        .vertex_count = which.count ? geometry->vertex_count : 0,
        .triangle_count = which.count,
        .positions = {.data = geometry->positions.data, .type = geometry->double_positions ? TSR_FLOAT64 : TSR_FLOAT32},
        .indices.data = which.indices,
        .diagonals.data = which.primitive == TSR_TRIANGLES ? geometry->diagonals.data : NULL,
        .vertex_numbers.data = geometry->vertex_numbers.data,
        .normals.data = geometry->normals.data,
        .colors = {.data = geometry->colors.data, .stride_bytes = sizeof(tsr_color)},
        .triangle_colors = {.data = element_at(geometry->triangle_colors, which.first, sizeof(tsr_color)),
                            .stride_bytes = sizeof(tsr_color)},
        .flat = geometry->flat,
        .fields = fields,
        .field_count = geometry->field_count};
    for (size_t i = 0; i < geometry->field_count; i++) {
        const tsr_geometry_field *field = &geometry->fields[i];
        fields[i] = (tsr_field_desc){TSR_DESC(tsr_field_desc), .name = field->name, .on_cells = field->on_cells,
                                     .components = field->components,
                                     .values.data = element_at(field->values, field->on_cells ? which.first : 0,
                                                               field->components * sizeof(float))};
    }
    if (which.primitive != TSR_TRIANGLES || !geometry->uvs.data || !geometry->texture_count)
        return desc;
    desc.corner_uvs.data = geometry->uvs.data, desc.texture_numbers.data = geometry->texture_numbers.data;
    desc.textures = textures, desc.texture_count = geometry->texture_count;
    for (size_t i = 0; i < geometry->texture_count; i++) {
        const tsr_geometry_texture *texture = &geometry->textures[i];
        textures[i] = (tsr_texture_desc){TSR_DESC(tsr_texture_desc), .width = texture->width, .height = texture->height,
                                         .pixels = {.data = texture->pixels.data, .stride_bytes = sizeof(tsr_color)}};
    }
    return desc;
}

static tsr_status build_part(tsr_build build, tsr_geometry *geometry, part which, bool is_last, tsr_mesh **mesh)
{
    tsr_ranks *ranks = build.source.ranks;
    tsr_geometry *owned = is_last ? geometry : &(tsr_geometry){0};
    tsr_field_desc *fields = tsr_alloc(geometry->field_count, sizeof *fields, build.error);
    tsr_texture_desc *textures = fields ? tsr_alloc(geometry->texture_count, sizeof *textures, build.error) : NULL;
    tsr_status status = textures ? TSR_OK : TSR_ERROR_MEMORY;
    if (!status)
        build.source = desc_of(geometry, which, fields, textures), build.source.ranks = ranks;
    if (ranks)
        status = tsr_share_build(build, status, owned, mesh);
    else if (!status)
        status = tsr_build_mesh(build, owned, mesh);
    tsr_free(textures);
    tsr_free(fields);
    return status;
}

/* Returns how many there are. */
static size_t choose_parts(const tsr_geometry *geometry, const totals *all, size_t most, part parts[TSR_MOST_PARTS])
{
    const size_t triangles = geometry->triangle_count, lines = geometry->line_count;
    const part kinds[TSR_MOST_PARTS] = {
        {TSR_TRIANGLES, 0, triangles, geometry->indices.data, (size_t)all->primitives[0]},
        {TSR_LINES, triangles, lines, geometry->lines.data, (size_t)all->primitives[1]},
        {TSR_POINTS, triangles + lines, geometry->point_count, geometry->points.data, (size_t)all->primitives[2]}};
    size_t count = 0;
    parts[0] = kinds[0];
    for (size_t kind = 0; kind < TSR_MOST_PARTS && count < most; kind++)
        if (kinds[kind].whole_count)
            parts[count++] = kinds[kind];
    return TSR_MAX(count, 1);
}

static tsr_status build_parts(tsr_build build, tsr_geometry *geometry, const totals *all, size_t most,
                              tsr_mesh **meshes)
{
    part parts[TSR_MOST_PARTS];
    const size_t count = choose_parts(geometry, all, most, parts);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        kept += parts[i].whole_count;
    const double share = build.progress->phase_end < 1 ? 1 - build.progress->phase_end : 0;
    for (size_t i = 0, later = kept; i < count; i++) {
        later -= parts[i].whole_count;
        if (share > 0)
            tsr_progress_next_phase(build.progress, later ? 1 - share * (double)later / (double)kept : 1);
        TSR_TRY(build_part(build, geometry, parts[i], i + 1 == count, &meshes[i]));
        meshes[i]->info.vertex_count = kept ? (uint64_t)all->vertices : 0;
    }
    meshes[0]->info.left_out_elements =
        (uint64_t)(all->left_out + all->primitives[0] + all->primitives[1] + all->primitives[2]) - kept;
    return TSR_OK;
}

tsr_status tsr_shares_from_geometry(tsr_team *team, tsr_ranks *ranks, tsr_geometry *geometry, tsr_progress *progress,
                                    size_t most, tsr_mesh **meshes, tsr_error *error)
{
    for (size_t i = 0; i < most; i++)
        meshes[i] = NULL;
    totals all = {{(double)geometry->triangle_count, (double)geometry->line_count, (double)geometry->point_count},
                  (double)geometry->vertex_count,
                  (double)geometry->left_out_elements};
    tsr_status status = ranks ? tsr_ranks_combine(ranks, TSR_OK, &all, sizeof all, tsr_combine_sums, error) : TSR_OK;
    if (geometry->whole_vertex_count)
        all.vertices = (double)geometry->whole_vertex_count;
    const tsr_build build = {
        .team = team, .error = error, .progress = progress, .source.ranks = ranks, .keeps_ranks_apart = true};
    if (!status)
        status = build_parts(build, geometry, &all, most, meshes);
    tsr_geometry_free(geometry);
    for (size_t i = 0; status && i < most; i++)
        tsr_mesh_release(meshes[i]), meshes[i] = NULL;
    return status;
}

tsr_status tsr_parts_from_geometry(tsr_team *team, tsr_geometry *geometry, tsr_progress *progress, size_t most,
                                   tsr_mesh **meshes, tsr_error *error)
{
    return tsr_shares_from_geometry(team, NULL, geometry, progress, most, meshes, error);
}
