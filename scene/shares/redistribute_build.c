/* Builds what a cell has of one mesh. That is a share of it: the info, the space and the ids are the whole mesh's. */
#include "base/error.h"
#include "scene/build.h"
#include "scene/shares/redistribute.h"

typedef struct settler {
    const tsr_commit *commit;
    tsr_consignment head; /* of all arrivals together */
    tsr_records at;
    tsr_block triangles, vertices;
    tsr_texture_desc *textures;
} settler;

static tsr_status add_up(settler *self, const tsr_arrival *arrivals, size_t count)
{
    uint64_t triangles = 0, vertices = 0;
    for (size_t i = 0; i < count; i++) {
        triangles += arrivals[i].head.triangle_count, vertices += arrivals[i].head.vertex_count;
        self->head.flags |= arrivals[i].head.flags;
    }
    if (triangles > self->head.whole_triangle_count || vertices > TSR_MAX_PRIMITIVES)
        return tsr_fail(self->commit->error, TSR_ERROR_LIMIT, "its cell would have too much of one mesh");
    self->head.triangle_count = (uint32_t)triangles, self->head.vertex_count = (uint32_t)vertices;
    self->at = tsr_records_of(&self->head);
    return TSR_OK;
}

/* Only some of them may have diagonals. */
static tsr_status join(settler *self, const tsr_arrival *arrivals, size_t count)
{
    const tsr_policy *policy = &tsr_team_layout(self->commit->team)->interleaved;
    const tsr_records at = self->at;
    TSR_TRY(tsr_block_alloc(&self->triangles, self->head.triangle_count, 4 * at.end, policy, self->commit->error));
    TSR_TRY(tsr_block_alloc(&self->vertices, self->head.vertex_count, 4 * at.vertex_end, policy, self->commit->error));
    uint32_t *to = self->triangles.data, first_vertex = 0;
    for (const tsr_arrival *each = arrivals; each < arrivals + count; each++) {
        const tsr_records theirs = tsr_records_of(&each->head);
        const uint32_t *from = each->triangles;
        for (size_t i = 0; i < each->head.triangle_count; i++, from += theirs.end, to += at.end) {
            for (size_t word = 0; word < theirs.color; word++)
                to[word] = from[word] + (word < at.id ? first_vertex : 0);
            for (size_t word = at.color; word < at.end; word++)
                to[word] = from[word - at.color + theirs.color];
        }
        memcpy((uint32_t *)self->vertices.data + first_vertex * at.vertex_end, each->vertices,
               4 * at.vertex_end * each->head.vertex_count);
        first_vertex += each->head.vertex_count;
    }
    return TSR_OK;
}

static tsr_array of_vertices(const settler *self, size_t word, tsr_type type, bool exists)
{
    return (tsr_array){exists ? (const uint32_t *)self->vertices.data + word : NULL, type, 4 * self->at.vertex_end};
}

static tsr_array of_triangles(const settler *self, size_t word, tsr_type type, bool exists)
{
    return (tsr_array){exists ? (const uint32_t *)self->triangles.data + word : NULL, type, 4 * self->at.end};
}

static tsr_mesh_desc source_of(const settler *self)
{
    const uint32_t flags = self->head.flags;
    const tsr_records at = self->at;
    return (tsr_mesh_desc){.vertex_count = self->head.vertex_count,
                           .triangle_count = self->head.triangle_count,
                           .primitive = (tsr_primitive)self->head.primitive,
                           .flat = flags & TSR_IS_FLAT,
                           .positions = of_vertices(self, 0, TSR_FLOAT32, true),
                           .normals = of_vertices(self, offsetof(tsr_vertex, normal) / 4, TSR_PACKED_NORMALS, true),
                           .colors = of_vertices(self, at.vertex_color, TSR_UINT8, flags & TSR_HAS_VERTEX_COLORS),
                           .indices = of_triangles(self, 0, TSR_UINT32, true),
                           .diagonals = of_triangles(self, at.id + 1, TSR_UINT8, flags & TSR_HAS_DIAGONALS),
                           .triangle_colors = of_triangles(self, at.color, TSR_UINT8, flags & TSR_HAS_TRIANGLE_COLORS),
                           .corner_uvs = of_triangles(self, at.uvs, TSR_FLOAT32, flags & TSR_HAS_UVS),
                           .texture_numbers = of_triangles(self, at.uvs + offsetof(tsr_triangle_uvs, texture) / 4,
                                                           TSR_UINT32, flags & TSR_HAS_UVS),
                           .textures = self->textures,
                           .texture_count = self->textures ? self->head.texture_count : 0};
}

/* Each plane is a field without a name. */
static tsr_status list_fields(const settler *self, tsr_build *build)
{
    const size_t on_vertices = self->head.plane_counts[0];
    build->field_count = on_vertices + self->head.plane_counts[1];
    if (!(build->fields = tsr_alloc(build->field_count + 1, sizeof *build->fields, build->error)))
        return TSR_ERROR_MEMORY;
    for (size_t i = 0; i < build->field_count; i++)
        build->fields[i] = (tsr_field_desc){
            .name = "",
            .components = 1,
            .on_cells = i >= on_vertices,
            .values = i < on_vertices ? of_vertices(self, self->at.vertex_values + i, TSR_FLOAT32, true)
                                      : of_triangles(self, self->at.values + i - on_vertices, TSR_FLOAT32, true)};
    return TSR_OK;
}

static tsr_status list_textures(settler *self, tsr_cursor cursor)
{
    if (!(self->textures = tsr_alloc(self->head.texture_count, sizeof *self->textures, self->commit->error)))
        return TSR_ERROR_MEMORY;
    for (size_t i = 0; i < self->head.texture_count; i++) {
        const uint32_t *size = (const uint32_t *)cursor.at;
        self->textures[i] = (tsr_texture_desc){TSR_DESC(tsr_texture_desc), size[0], size[1], {size + 2, TSR_UINT8, 4}};
        tsr_cursor_take(&cursor, 2 + (size_t)size[0] * size[1], sizeof *size);
    }
    return TSR_OK;
}

/* The stages of any mesh, but for those that have run before: it has its normals, and its ids. */
static tsr_status build_tree(const settler *self, tsr_build *build)
{
    build->source.primitive = (tsr_primitive)self->head.primitive;
    if (!self->head.triangle_count)
        return tsr_build_begin(build);
    build->source = source_of(self);
    TSR_TRY(list_fields(self, build));
    TSR_TRY(tsr_build_begin(build));
    TSR_TRY(tsr_build_buckets(build));
    TSR_TRY(tsr_build_contents(build, &(tsr_geometry){0}));
    uint32_t *ids = build->mesh->tree.ids;
    for (size_t i = 0; i < self->head.triangle_count; i++)
        ids[i] = ((const uint32_t *)self->triangles.data)[ids[i] * self->at.end + self->at.id];
    TSR_TRY(tsr_build_nodes(build));
    return tsr_build_replicas(build);
}

static tsr_status build_mesh(const settler *self, const tsr_family *own, tsr_mesh **built)
{
    const tsr_consignment *head = &self->head;
    tsr_progress progress = tsr_progress_start(NULL, NULL, 1);
    tsr_build build = {.team = self->commit->team,
                       .error = self->commit->error,
                       .progress = &progress,
                       .original = own ? own->mesh : NULL, /* has the textures */
                       .in_tree_space = true};
    TSR_TRY(tsr_build_end(&build, build_tree(self, &build), built));
    tsr_mesh *mesh = *built;
    mesh->ranks = tsr_ranks_retain(self->commit->ranks);
    mesh->space = head->space, mesh->info.has_normals = head->flags & TSR_HAS_GIVEN_NORMALS;
    mesh->own.triangle_count = head->triangle_count, mesh->info.triangle_count = head->whole_triangle_count;
    memcpy(mesh->info.bounds, head->bounds, sizeof head->bounds);
    return TSR_OK;
}

/* Until the mesh is built, a look's `plane` is among the family's of its kind. */
static void give_mesh(const settler *self, tsr_instance *instance, tsr_mesh *mesh)
{
    tsr_instance_look *look = &instance->look;
    if (look->palette && mesh->fields)
        look->first_value = mesh->fields[look->plane + (look->on_cells ? self->head.plane_counts[0] : 0)].first_value;
    look->has_detail = mesh->primitive == TSR_TRIANGLES && (look->edge_width > 0 || mesh->info.texture_count);
    tsr_mesh_release(instance->mesh);
    instance->mesh = tsr_mesh_retain(mesh);
}

static tsr_status read_palette(tsr_cursor *cursor, tsr_palette **palette, tsr_error *error)
{
    const tsr_sent_palette *sent = (const tsr_sent_palette *)cursor->at;
    cursor->at += sizeof *sent;
    if (!(*palette = tsr_alloc(1, sizeof **palette, error)))
        return TSR_ERROR_MEMORY;
    atomic_init(&(*palette)->references, 1);
    memcpy((*palette)->colors, sent->colors, sizeof sent->colors);
    (*palette)->nan_color = sent->nan_color;
    (*palette)->log_scale = sent->log_scale, (*palette)->has_alpha = sent->has_alpha;
    return TSR_OK;
}

static tsr_status add_instances(const settler *self, tsr_cursor cursor, tsr_mesh *mesh)
{
    tsr_scene_version *version = self->commit->version;
    tsr_error *error = self->commit->error;
    TSR_TRY(TSR_GROW(version->instances, version->capacity, version->info.instance_count + self->head.instance_count,
                     error));
    for (uint32_t i = 0; i < self->head.instance_count; i++) {
        tsr_sent_instance sent;
        memcpy(&sent, cursor.at, sizeof sent), cursor.at += sizeof sent;
        tsr_instance instance = {.color = sent.color,
                                 .first_id = sent.first_id,
                                 .number = TSR_NO_NUMBER,
                                 .look = {.plane = sent.plane,
                                          .start = sent.start,
                                          .slope = sent.slope,
                                          .bias = sent.bias,
                                          .on_cells = sent.on_cells,
                                          .spheres = sent.spheres,
                                          .edge_color = sent.edge_color,
                                          .edge_width = sent.edge_width,
                                          .point_size = sent.point_size,
                                          .line_width = sent.line_width,
                                          .transparency = sent.transparency}};
        memcpy(instance.transform, sent.transform, sizeof sent.transform);
        if (sent.has_palette)
            TSR_TRY(read_palette(&cursor, &instance.look.palette, error));
        give_mesh(self, &instance, mesh);
        version->instances[version->info.instance_count++] = instance;
    }
    return TSR_OK;
}

static tsr_status settle(settler *self, const tsr_family *own, const tsr_arrival *arrivals, size_t count,
                         tsr_parcels *spent, tsr_mesh **mesh)
{
    TSR_TRY(add_up(self, arrivals, count));
    if (count)
        TSR_TRY(join(self, arrivals, count));
    if (!own) {
        if (self->head.texture_count)
            TSR_TRY(list_textures(self, arrivals->textures));
        TSR_TRY(build_mesh(self, NULL, mesh));
        return add_instances(self, arrivals->instances, *mesh);
    }
    if (spent)
        tsr_parcels_free(spent);
    TSR_TRY(build_mesh(self, own, mesh));
    for (size_t i = 0; i < own->count; i++) {
        tsr_instance *instance = &self->commit->version->instances[own->members[i]];
        instance->look.plane = tsr_family_plane(own, &instance->look);
        give_mesh(self, instance, *mesh);
    }
    return TSR_OK;
}

tsr_status tsr_move_settle(const tsr_move *move, const tsr_family *own, const tsr_arrival *arrivals, size_t count,
                           tsr_parcels *spent)
{
    settler self = {move->commit, .head = count ? arrivals->head : tsr_family_head(own)};
    tsr_mesh *mesh = NULL;
    const tsr_status status = settle(&self, own, arrivals, count, spent, &mesh);
    tsr_mesh_release(mesh);
    tsr_free(self.textures);
    tsr_block_free(&self.vertices);
    tsr_block_free(&self.triangles);
    return status;
}
