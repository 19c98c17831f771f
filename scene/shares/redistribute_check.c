/* Finds the consignments in parcels, and checks all that an index or a size is later made of. */
#include "base/error.h"
#include "scene/shares/redistribute.h"

#include <stdlib.h>
#include <string.h>

static bool are_finite(const double *numbers, size_t count)
{
    bool finite = true;
    for (size_t i = 0; i < count; i++)
        finite &= isfinite(numbers[i]) != 0;
    return finite;
}

static bool is_sound_head(const tsr_consignment *head)
{
    const uint32_t colors = TSR_HAS_VERTEX_COLORS | TSR_HAS_TRIANGLE_COLORS;
    return head->primitive <= TSR_POINTS && (head->flags & colors) != colors &&
           (head->primitive == TSR_TRIANGLES || !(head->flags & (TSR_HAS_UVS | TSR_HAS_DIAGONALS))) &&
           head->triangle_count && head->triangle_count <= head->whole_triangle_count &&
           head->texture_count <= TSR_NO_TEXTURE && tsr_vec3_finite(head->space.origin) && head->space.scale > 0 &&
           isfinite(head->space.scale) && are_finite(head->bounds, 6);
}

static bool take_geometry(tsr_cursor *cursor, tsr_arrival *self)
{
    const tsr_consignment *head = &self->head;
    const tsr_records at = tsr_records_of(head);
    if (!(self->triangles = tsr_cursor_take(cursor, head->triangle_count, 4 * at.end)) ||
        !(self->vertices = tsr_cursor_take(cursor, head->vertex_count, 4 * at.vertex_end)))
        return false;
    bool sound = true;
    for (size_t i = 0; i < head->triangle_count; i++)
        for (size_t word = 0; word <= at.id; word++)
            sound &=
                self->triangles[i * at.end + word] < (word < at.id ? head->vertex_count : head->whole_triangle_count);
    for (size_t i = 0; i < head->vertex_count; i++) {
        tsr_vertex vertex;
        memcpy(&vertex, self->vertices + i * at.vertex_end, sizeof vertex);
        sound &= fabsf(vertex.x) <= 1 && fabsf(vertex.y) <= 1 && fabsf(vertex.z) <= 1;
    }
    return sound;
}

static bool is_size(float pixels)
{
    return pixels >= 0 && pixels <= TSR_MAX_STROKE_PIXELS;
}

static bool take_instance(tsr_cursor *cursor, const tsr_consignment *head, uint64_t all_triangles)
{
    tsr_sent_instance sent;
    const void *bytes = tsr_cursor_take(cursor, 1, sizeof sent);
    if (!bytes)
        return false;
    memcpy(&sent, bytes, sizeof sent);
    if (sent.has_palette &&
        (sent.plane >= head->plane_counts[sent.on_cells != 0] || !tsr_cursor_take(cursor, 1, sizeof(tsr_sent_palette))))
        return false;
    return are_finite(sent.transform[0], 4) && are_finite(sent.transform[1], 4) && are_finite(sent.transform[2], 4) &&
           (uint64_t)sent.first_id + head->whole_triangle_count <= all_triangles && isfinite(sent.start) &&
           isfinite(sent.slope) && isfinite(sent.bias) && is_size(sent.edge_width) && is_size(sent.point_size) &&
           is_size(sent.line_width) && sent.point_size > 0 && sent.line_width > 0 && sent.transparency >= 0 &&
           sent.transparency <= 1;
}

static bool take_texture(tsr_cursor *cursor)
{
    const uint32_t *size = tsr_cursor_take(cursor, 2, sizeof *size);
    return size && size[0] && size[1] && TSR_MAX(size[0], size[1]) <= TSR_MAX_PICTURE_SIDE &&
           tsr_cursor_take(cursor, (size_t)size[0] * size[1], sizeof(uint32_t));
}

static bool take_consignment(tsr_cursor *cursor, uint64_t all_triangles, tsr_arrival *self)
{
    const void *head = tsr_cursor_take(cursor, 1, sizeof self->head);
    if (!head)
        return false;
    memcpy(&self->head, head, sizeof self->head);
    bool sound = is_sound_head(&self->head) && take_geometry(cursor, self);
    self->instances = *cursor;
    for (uint32_t i = 0; sound && i < self->head.instance_count; i++)
        sound = take_instance(cursor, &self->head, all_triangles);
    self->textures = *cursor;
    for (uint32_t i = 0; sound && i < self->head.texture_count; i++)
        sound = take_texture(cursor);
    return sound;
}

static int compare(const void *a, const void *b)
{
    const tsr_arrival *first = a, *second = b;
    if (first->head.key != second->head.key)
        return first->head.key > second->head.key ? 1 : -1;
    return (first->from > second->from) - (first->from < second->from);
}

static int compare_to_family(const void *key, const void *family)
{
    const uint32_t first = *(const uint32_t *)key, second = ((const tsr_family *)family)->key;
    return (first > second) - (first < second);
}

/* Whether it can become one mesh with the arrival before it, and serve the instances that it is for. */
static bool fits(const tsr_move *move, const tsr_consignment *head, const tsr_consignment *before)
{
    const tsr_family *own = bsearch(&head->key, move->families, move->family_count, sizeof *own, compare_to_family);
    const bool is_first = !before || before->key != head->key;
    if (!own)
        return is_first && !head->texture_count == !(head->flags & TSR_HAS_UVS);
    return head->primitive == own->mesh->primitive && head->whole_triangle_count == own->mesh->info.triangle_count &&
           memcmp(head->plane_counts, own->plane_counts, sizeof own->plane_counts) == 0 &&
           !own->mesh->info.texture_count == !(head->flags & TSR_HAS_UVS) &&
           (is_first || !((head->flags ^ before->flags) & ~(uint32_t)TSR_HAS_DIAGONALS));
}

static tsr_status fail_damaged(const tsr_move *move, uint32_t rank)
{
    return tsr_fail(move->commit->error, TSR_ERROR_FORMAT, "rank %u sent it damaged geometry", rank);
}

tsr_status tsr_move_check(const tsr_move *move, const tsr_parcels *in, tsr_arrival **arrivals, size_t *count)
{
    const tsr_commit *commit = move->commit;
    const char *bytes = in->block.data;
    size_t capacity = 0;
    for (uint32_t rank = 0; rank < commit->ranks->count; rank++)
        for (tsr_cursor cursor = {bytes + in->starts[rank], bytes + in->starts[rank + 1]}; cursor.at < cursor.end;) {
            TSR_TRY(TSR_GROW(*arrivals, capacity, *count + 1, commit->error));
            tsr_arrival *next = &(*arrivals)[(*count)++];
            next->from = rank;
            if (!take_consignment(&cursor, commit->version->info.triangle_count, next))
                return fail_damaged(move, rank);
        }
    if (*count)
        qsort(*arrivals, *count, sizeof **arrivals, compare);
    for (size_t i = 0; i < *count; i++)
        if (!fits(move, &(*arrivals)[i].head, i ? &(*arrivals)[i - 1].head : NULL))
            return fail_damaged(move, (*arrivals)[i].from);
    return TSR_OK;
}
