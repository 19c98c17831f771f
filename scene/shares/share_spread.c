/* Gives every share what it has in common with the whole: its info, its fields and their ranges, and its textures. */
#include "base/error.h"
#include "scene/shares/share.h"

enum { FLAT = 1, ALWAYS_FLAT = 2, NORMALS = 4, COLORS = 8, VERTEX_COLORS = 16 };

/* What the ranks with triangles must have in common. */
typedef struct kind {
    uint32_t primitive, flags;
    uint64_t field_count, texture_count, texel_count;
} kind;

typedef struct outline {
    kind kind;
    uint64_t vertex_count, triangle_count, skipped_triangles, left_out_elements;
    double area, bounds[6];
    tsr_tree_space space;
} outline;

typedef struct field_outline {
    char name[TSR_FIELD_NAME_BYTES];
    uint32_t components, on_cells;
} field_outline;

typedef struct spreader {
    tsr_build build; /* has the mesh */
    tsr_ranks *ranks;
    uint32_t from;
    bool is_new; /* whether this rank had no mesh */
} spreader;

static tsr_block array_of(const tsr_mesh *mesh, tsr_mesh_array array)
{
    const tsr_replica *replica = tsr_mesh_replica(mesh, UINT32_MAX);
    return (replica ? replica->arrays : mesh->arrays)[array];
}

static outline outline_of(const tsr_mesh *mesh)
{
    const tsr_mesh_info *info = &mesh->info;
    const uint32_t flags = mesh->flat * FLAT | mesh->always_flat * ALWAYS_FLAT | info->has_normals * NORMALS |
                           info->has_colors * COLORS | mesh->has_vertex_colors * VERTEX_COLORS;
    outline own = {{mesh->primitive, flags, info->field_count, info->texture_count,
                    array_of(mesh, TSR_MESH_TEXELS).bytes / sizeof(uint32_t)},
                   info->vertex_count,
                   info->triangle_count,
                   info->skipped_triangles,
                   info->left_out_elements,
                   info->area,
                   .space = mesh->space};
    memcpy(own.bounds, info->bounds, sizeof own.bounds);
    return own;
}

static tsr_status damaged(const spreader *self)
{
    return tsr_fail(self->build.error, TSR_ERROR_FORMAT, "rank %u sent it a damaged description of a mesh", self->from);
}

static tsr_status make_empty(spreader *self, const outline *whole)
{
    tsr_build *build = &self->build;
    const kind *its = &whole->kind;
    if (its->primitive > TSR_POINTS || its->texture_count > TSR_NO_TEXTURE)
        return damaged(self);
    build->source.primitive = its->primitive;
    TSR_TRY(tsr_build_begin(build));
    tsr_mesh *mesh = build->mesh;
    mesh->flat = its->flags & FLAT, mesh->always_flat = its->flags & ALWAYS_FLAT;
    mesh->has_vertex_colors = its->flags & VERTEX_COLORS, mesh->space = whole->space;
    tsr_mesh_info *info = &mesh->info;
    info->has_normals = its->flags & NORMALS, info->has_colors = its->flags & COLORS;
    info->vertex_count = whole->vertex_count, info->triangle_count = whole->triangle_count;
    info->skipped_triangles = whole->skipped_triangles, info->left_out_elements = whole->left_out_elements;
    info->area = whole->area, info->field_count = its->field_count, info->texture_count = its->texture_count;
    memcpy(info->bounds, whole->bounds, sizeof info->bounds);
    if (its->field_count && !(mesh->fields = tsr_alloc(its->field_count, sizeof *mesh->fields, build->error)))
        return TSR_ERROR_MEMORY;
    if (!its->texture_count)
        return TSR_OK;
    TSR_TRY(tsr_build_array(build, TSR_MESH_TEXTURES, its->texture_count, sizeof(tsr_texture)));
    return tsr_build_array(build, TSR_MESH_TEXELS, its->texel_count, sizeof(uint32_t));
}

static tsr_status check_kind(const spreader *self, const kind *whole)
{
    const kind own = outline_of(self->build.mesh).kind;
    const char *difference = own.primitive != whole->primitive       ? "primitive"
                             : own.flags != whole->flags             ? "normals, colours or `flat`"
                             : own.field_count != whole->field_count ? "count of fields"
                             : memcmp(&own, whole, sizeof own) != 0  ? "textures"
                                                                     : NULL;
    return difference ? tsr_fail(self->build.error, TSR_ERROR_ARGUMENT, "its share differs from rank %u's in its %s",
                                 self->from, difference)
                      : TSR_OK;
}

/* `planes` counts those of the fields so far. */
static tsr_status spread_field(const spreader *self, size_t index, size_t *planes)
{
    tsr_field *field = &self->build.mesh->fields[index];
    field_outline own = {.components = field->components, .on_cells = field->on_cells};
    memcpy(own.name, field->name, sizeof own.name);
    field_outline theirs = own;
    TSR_TRY(tsr_ranks_broadcast(self->ranks, TSR_OK, self->from, &theirs, sizeof theirs, self->build.error));
    theirs.name[sizeof theirs.name - 1] = 0;
    tsr_status status = TSR_OK;
    if (self->is_new) {
        *field = (tsr_field){.on_cells = theirs.on_cells, .components = theirs.components, .first_range = *planes};
        memcpy(field->name, theirs.name, sizeof field->name);
    } else if (memcmp(&own, &theirs, sizeof own) != 0) {
        status = tsr_fail(self->build.error, TSR_ERROR_ARGUMENT, "its field '%.64s' is unlike rank %u's, '%.64s'",
                          own.name, self->from, theirs.name);
    }
    *planes += tsr_field_planes(field);
    return tsr_ranks_combine(self->ranks, status, NULL, 0, NULL, self->build.error);
}

static tsr_status spread_fields(const spreader *self)
{
    tsr_mesh *mesh = self->build.mesh;
    size_t planes = 0;
    for (size_t index = 0; index < mesh->info.field_count; index++)
        TSR_TRY(spread_field(self, index, &planes));
    if (!planes)
        return TSR_OK;
    tsr_vec3 *least = tsr_alloc(planes, sizeof *least, self->build.error);
    if (least && self->is_new)
        mesh->ranges = tsr_alloc(planes, sizeof *mesh->ranges, self->build.error);
    const bool has_room = least && mesh->ranges;
    for (size_t plane = 0; has_room && plane < planes; plane++) {
        const tsr_value_range own = mesh->ranges[plane];
        least[plane] = self->is_new ? (tsr_vec3){INFINITY, INFINITY, INFINITY}
                                    : (tsr_vec3){own.low, -own.high, own.least_positive};
    }
    const tsr_status status = tsr_ranks_combine(self->ranks, has_room ? TSR_OK : TSR_ERROR_MEMORY, least,
                                                planes * sizeof *least, tsr_combine_least, self->build.error);
    for (size_t plane = 0; has_room && !status && plane < planes; plane++)
        mesh->ranges[plane] = (tsr_value_range){(float)least[plane].x, (float)-least[plane].y, (float)least[plane].z};
    tsr_free(least);
    return status;
}

/* A broadcast that leaves the arrays of the ranks that have them untouched. */
static tsr_status spread_array(const spreader *self, tsr_mesh_array array)
{
    const tsr_block block = array_of(self->build.mesh, array);
    for (size_t done = 0; done < block.bytes; done += TSR_BALLOT_BYTES) {
        char ignored[TSR_BALLOT_BYTES];
        char *place = self->is_new || self->ranks->rank == self->from ? (char *)block.data + done : ignored;
        TSR_TRY(tsr_ranks_broadcast(self->ranks, TSR_OK, self->from, place,
                                    TSR_MIN(block.bytes - done, TSR_BALLOT_BYTES), self->build.error));
    }
    return TSR_OK;
}

static tsr_status check_textures(const spreader *self, const kind *whole)
{
    const tsr_texture *textures = self->build.mesh->tree.textures;
    for (const tsr_texture *each = textures; each < textures + whole->texture_count; each++) {
        if (!each->width || !each->height || each->last_level >= TSR_TEXTURE_LEVELS)
            return damaged(self);
        for (uint32_t level = 0; level <= each->last_level; level++)
            if (each->first_texels[level] > whole->texel_count ||
                (uint64_t)tsr_level_side(each->width, level) * tsr_level_side(each->height, level) >
                    whole->texel_count - each->first_texels[level])
                return damaged(self);
    }
    return TSR_OK;
}

static tsr_status spread(spreader *self, tsr_status status)
{
    tsr_error *error = self->build.error;
    outline whole = self->is_new ? (outline){0} : outline_of(self->build.mesh);
    TSR_TRY(tsr_ranks_broadcast(self->ranks, status, self->from, &whole, sizeof whole, error));
    uint8_t any_new = self->is_new;
    status = self->is_new ? make_empty(self, &whole) : check_kind(self, &whole.kind);
    const tsr_status agreed = tsr_ranks_combine(self->ranks, status, &any_new, 1, tsr_combine_bits, error);
    if (agreed || status)
        return agreed;
    TSR_TRY(spread_fields(self));
    if (!any_new || !whole.kind.texture_count)
        return TSR_OK;
    TSR_TRY(spread_array(self, TSR_MESH_TEXTURES));
    TSR_TRY(spread_array(self, TSR_MESH_TEXELS));
    return tsr_ranks_combine(self->ranks, check_textures(self, &whole.kind), NULL, 0, NULL, error);
}

tsr_status tsr_share_spread(tsr_team *team, tsr_ranks *ranks, tsr_status status, uint32_t from, tsr_mesh **mesh,
                            tsr_error *error)
{
    spreader self = {{.team = team, .error = error, .mesh = *mesh}, ranks, from, !*mesh};
    status = spread(&self, status);
    tsr_mesh *share = *mesh = self.build.mesh;
    if (status) {
        tsr_mesh_release(share), *mesh = NULL;
    } else if (share && !share->ranks) {
        share->ranks = tsr_ranks_retain(ranks);
        share->own.triangle_count = self.is_new ? 0 : share->info.triangle_count;
        share->own.skipped_triangles = self.is_new ? 0 : share->info.skipped_triangles;
    }
    return status;
}
