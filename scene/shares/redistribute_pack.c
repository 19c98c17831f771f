/* Reads trees back along their routes, into parcels. */
#include "base/error.h"
#include "scene/shares/redistribute.h"

#include <string.h>

enum { HASH_BITS = 16 };

typedef struct packer {
    const tsr_move *move;
    char *next; /* byte to write */
    /* A position's hash gives its probable number in the present consignment. Entries are checked, never cleared; a
     * collision only sends a vertex twice. */
    uint32_t *number_by_hash;
    /* Of the present consignment. */
    const tsr_family *family;
    tsr_consignment head;
    tsr_records at;
    uint32_t *triangle, *vertices;
} packer;

tsr_consignment tsr_family_head(const tsr_family *family)
{
    const tsr_mesh *mesh = family->mesh;
    const tsr_tree *tree = &mesh->tree;
    tsr_consignment head = {.space = mesh->space,
                            .key = family->key,
                            .primitive = mesh->primitive,
                            .flags = (tree->vertex_colors ? TSR_HAS_VERTEX_COLORS : 0U) |
                                     (tree->triangle_colors ? TSR_HAS_TRIANGLE_COLORS : 0U) |
                                     (tree->uvs ? TSR_HAS_UVS : 0U) | (tree->diagonals ? TSR_HAS_DIAGONALS : 0U) |
                                     (mesh->info.has_normals ? TSR_HAS_GIVEN_NORMALS : 0U) |
                                     (mesh->flat ? TSR_IS_FLAT : 0U),
                            .plane_counts = {family->plane_counts[0], family->plane_counts[1]},
                            .whole_triangle_count = (uint32_t)mesh->info.triangle_count};
    memcpy(head.bounds, mesh->info.bounds, sizeof head.bounds);
    return head;
}

static void put(packer *self, const void *data, size_t bytes)
{
    memcpy(self->next, data, bytes);
    self->next += bytes;
}

/* Returns its number. */
static uint32_t put_vertex(packer *self, size_t vertex)
{
    const tsr_tree *tree = &self->family->mesh->tree;
    const size_t words = self->at.vertex_end;
    uint32_t *record = self->vertices + self->head.vertex_count * words;
    memcpy(record, &tree->vertices[vertex], sizeof(tsr_vertex));
    if (tree->vertex_colors)
        record[self->at.vertex_color] = tree->vertex_colors[vertex];
    for (size_t plane = 0; plane < self->head.plane_counts[0]; plane++)
        memcpy(record + self->at.vertex_values + plane, tree->values + self->family->planes[plane] + vertex, 4);
    const uint64_t hash = ((record[0] | (uint64_t)record[1] << 32) + record[2] * 0x2545f4914f6cdd1dU);
    uint32_t *number = &self->number_by_hash[(hash ^ hash >> 31) * 0x9e3779b97f4a7c15U >> (64 - HASH_BITS)];
    if (*number >= self->head.vertex_count || memcmp(self->vertices + *number * words, record, 4 * words) != 0)
        *number = self->head.vertex_count++;
    return *number;
}

static void put_triangle_data(packer *self, size_t triangle)
{
    const tsr_tree *tree = &self->family->mesh->tree;
    const size_t *planes = self->family->planes + self->head.plane_counts[0];
    uint32_t *record = self->triangle;
    record[self->at.id] = tree->ids[triangle];
    if (tree->diagonals)
        record[self->at.id + 1] = tree->diagonals[triangle];
    if (tree->triangle_colors)
        record[self->at.color] = tree->triangle_colors[triangle];
    if (tree->uvs)
        memcpy(record + self->at.uvs, &tree->uvs[triangle], sizeof *tree->uvs);
    for (size_t plane = 0; plane < self->head.plane_counts[1]; plane++)
        memcpy(record + self->at.values + plane, tree->values + planes[plane] + triangle, 4);
    self->triangle += self->at.end;
}

static void put_route(packer *self, const tsr_route *route)
{
    const tsr_tree *tree = &self->family->mesh->tree;
    const tsr_cluster cluster = tree->clusters[route->cluster];
    uint32_t numbers[TSR_CLUSTER_VERTICES];
    memset(numbers, 0xff, sizeof numbers);
    for (size_t word = 0; word < TSR_COUNT(route->triangles); word++)
        for (uint64_t bits = route->triangles[word]; bits; bits &= bits - 1) {
            const size_t triangle = cluster.first_triangle + 64 * word + (size_t)__builtin_ctzll(bits);
            for (size_t corner = 0; corner < self->at.id; corner++) {
                const uint32_t vertex = tsr_corner(tree->corners[triangle], (int)corner);
                if (numbers[vertex] == UINT32_MAX)
                    numbers[vertex] = put_vertex(self, cluster.first_vertex + vertex);
                self->triangle[corner] = numbers[vertex];
            }
            put_triangle_data(self, triangle);
        }
}

static void put_instance(packer *self, const tsr_instance *instance)
{
    const tsr_instance_look *look = &instance->look;
    const tsr_palette *palette = look->palette;
    tsr_sent_instance sent = {.color = instance->color,
                              .edge_color = look->edge_color,
                              .first_id = instance->first_id,
                              .plane = palette ? tsr_family_plane(self->family, look) : 0,
                              .has_palette = palette != NULL,
                              .on_cells = look->on_cells,
                              .spheres = look->spheres,
                              .start = look->start,
                              .slope = look->slope,
                              .bias = look->bias,
                              .edge_width = look->edge_width,
                              .point_size = look->point_size,
                              .line_width = look->line_width,
                              .transparency = look->transparency};
    memcpy(sent.transform, instance->transform, sizeof sent.transform);
    put(self, &sent, sizeof sent);
    self->head.instance_count++;
    if (!palette)
        return;
    tsr_sent_palette colors = {
        .nan_color = palette->nan_color, .log_scale = palette->log_scale, .has_alpha = palette->has_alpha};
    memcpy(colors.colors, palette->colors, sizeof colors.colors);
    put(self, &colors, sizeof colors);
}

static size_t texel_bytes(const tsr_texture *texture)
{
    return (size_t)texture->width * texture->height * sizeof(uint32_t);
}

static void put_family(packer *self, uint32_t rank)
{
    const tsr_family *family = self->family;
    const tsr_tree *tree = &family->mesh->tree;
    for (size_t i = 0; i < family->count; i++) {
        const tsr_instance *instance = &self->move->commit->version->instances[family->members[i]];
        if (tsr_move_may_show(self->move, instance, rank))
            put_instance(self, instance);
    }
    self->head.texture_count = (uint32_t)family->mesh->info.texture_count;
    for (size_t i = 0; i < self->head.texture_count; i++) {
        const tsr_texture *texture = &tree->textures[i];
        put(self, (const uint32_t[]){texture->width, texture->height}, sizeof(uint32_t[2]));
        put(self, tree->texels + texture->first_texels[0], texel_bytes(texture));
    }
}

static bool is_foreign(const packer *self, uint32_t rank)
{
    return !self->family->mesh->ranks && rank != self->move->commit->ranks->rank;
}

/* Starts the consignment that a route is the first of, and returns its end. */
static const tsr_route *begin(packer *self, const tsr_route *first)
{
    const tsr_route *end = first, *all_end = self->move->routes + self->move->route_count;
    self->family = &self->move->families[first->family];
    self->head = tsr_family_head(self->family), self->at = tsr_records_of(&self->head);
    for (; end < all_end && end->rank == first->rank && end->family == first->family; end++)
        for (size_t word = 0; word < TSR_COUNT(end->triangles); word++)
            self->head.triangle_count += (uint32_t)__builtin_popcountll(end->triangles[word]);
    return end;
}

/* At most, since clusters have vertices in common. The pages that stay untouched cost nothing. */
static size_t bytes_of(const packer *self, const tsr_route *first, const tsr_route *end)
{
    const tsr_family *family = self->family;
    const tsr_tree *tree = &family->mesh->tree;
    size_t vertices = 0, bytes = sizeof self->head + 4 * self->at.end * self->head.triangle_count;
    for (const tsr_route *route = first; route < end; route++)
        vertices += tree->clusters[route->cluster].vertex_count;
    bytes += 4 * self->at.vertex_end * TSR_MIN(vertices, self->at.id * self->head.triangle_count);
    for (size_t i = 0; i < family->count && is_foreign(self, first->rank); i++)
        if (tsr_move_may_show(self->move, &self->move->commit->version->instances[family->members[i]], first->rank))
            bytes += sizeof(tsr_sent_instance) + sizeof(tsr_sent_palette);
    for (size_t i = 0; i < family->mesh->info.texture_count && is_foreign(self, first->rank); i++)
        bytes += sizeof(uint32_t[2]) + texel_bytes(&tree->textures[i]);
    return bytes;
}

static void put_consignment(packer *self, const tsr_route *first, const tsr_route *end)
{
    char *head = self->next;
    self->triangle = (uint32_t *)(head + sizeof self->head);
    self->vertices = self->triangle + self->head.triangle_count * self->at.end;
    for (const tsr_route *route = first; route < end; route++)
        put_route(self, route);
    self->next = (char *)(self->vertices + self->head.vertex_count * self->at.vertex_end);
    if (is_foreign(self, first->rank))
        put_family(self, first->rank);
    memcpy(head, &self->head, sizeof self->head);
}

tsr_status tsr_move_pack(const tsr_move *move, tsr_parcels *out)
{
    const tsr_commit *commit = move->commit;
    packer self = {.move = move};
    size_t bytes = 1;
    for (size_t first = 0, end; first < move->route_count; first = end) {
        end = (size_t)(begin(&self, move->routes + first) - move->routes);
        bytes += bytes_of(&self, move->routes + first, move->routes + end);
    }
    TSR_TRY(tsr_block_alloc(&out->block, bytes, 1, NULL, commit->error));
    if (!(out->starts = tsr_alloc(commit->ranks->count + 1, sizeof *out->starts, commit->error)) ||
        !(self.number_by_hash = tsr_alloc((size_t)1 << HASH_BITS, sizeof(uint32_t), commit->error)))
        return TSR_ERROR_MEMORY;
    self.next = out->block.data;
    for (size_t rank = 0, first = 0, end; rank < commit->ranks->count; rank++) {
        for (; first < move->route_count && move->routes[first].rank == rank; first = end) {
            end = (size_t)(begin(&self, move->routes + first) - move->routes);
            put_consignment(&self, move->routes + first, move->routes + end);
        }
        out->starts[rank + 1] = (size_t)(self.next - (char *)out->block.data);
    }
    tsr_free(self.number_by_hash);
    return TSR_OK;
}
