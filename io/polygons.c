/* Finds the fans that overlap themselves, and has their polygons triangulated properly. Marks the diagonals. */
#include "io/polygons.h"

#include "base/maths.h"
#include "io/ear_clipping.h"

enum { TRIANGLES_PER_STEP = 1 << 14 };
enum { FIRST_SIDE = 1, SECOND_SIDE = 2, THIRD_SIDE = 4 };

typedef struct mending {
    const tsr_geometry *geometry;
    const uint8_t *joined;
} mending;

typedef struct uv {
    float u, v;
} uv;

typedef struct outline_corner {
    uint32_t vertex;
    uv uv;
} outline_corner;

tsr_status tsr_polygons_alloc(tsr_polygons *polygons, tsr_reader *reader, uint64_t triangle_count)
{
    *polygons = (tsr_polygons){0};
    TSR_TRY(tsr_reader_alloc_triangles(reader, triangle_count));
    return tsr_reader_alloc(reader, &polygons->joined, triangle_count + 1, 1); /* the last ends every fan */
}

void tsr_polygons_free(tsr_polygons *polygons)
{
    tsr_block_free(&polygons->joined);
}

tsr_face_writer tsr_polygons_begin(tsr_polygons *polygons, tsr_block *indices, size_t first, size_t end)
{
    return (tsr_face_writer){.indices = indices->data, .joined = polygons->joined.data, .next = first, .end = end};
}

tsr_status tsr_polygons_end(tsr_polygons *polygons, const tsr_face_writer *writer, tsr_error *error)
{
    if (writer->any_joined)
        tsr_flag_raise(&polygons->any_joined);
    if (writer->left_out)
        atomic_fetch_add_explicit(&polygons->left_out, writer->left_out, memory_order_relaxed);
    return writer->next == writer->end ? TSR_OK : tsr_source_changed(error);
}

/* Twice the triangle's area, along its normal. */
static inline tsr_vec3 area_of(tsr_vec3 a, tsr_vec3 b, tsr_vec3 c)
{
    return tsr_cross(tsr_subtract(b, a), tsr_subtract(c, a));
}

static tsr_vec3 triangle_area(const tsr_geometry *geometry, const uint32_t *corners)
{
    return area_of(tsr_geometry_position(geometry, corners[0]), tsr_geometry_position(geometry, corners[1]),
                   tsr_geometry_position(geometry, corners[2]));
}

/* The texture coordinates of a fan's corners, or NULL. */
static uv *uvs_of(const tsr_geometry *geometry, const uint32_t *fan)
{
    return geometry->uvs.data ? (uv *)geometry->uvs.data + (fan - (const uint32_t *)geometry->indices.data) : NULL;
}

static uint8_t *diagonals_of(const tsr_geometry *geometry, const uint32_t *fan)
{
    return (uint8_t *)geometry->diagonals.data + (fan - (const uint32_t *)geometry->indices.data) / 3;
}

static void mark_fan(uint8_t *diagonals, size_t triangles)
{
    for (size_t triangle = 0; triangle < triangles; triangle++)
        diagonals[triangle] = (triangle ? FIRST_SIDE : 0) | (triangle + 1 < triangles ? THIRD_SIDE : 0);
}

/* `corners` count along the outline, whose own sides join neighbours. */
static void mark_ears(uint8_t *diagonals, const uint32_t *corners, size_t triangles)
{
    for (size_t triangle = 0; triangle < triangles; triangle++, corners += 3) {
        diagonals[triangle] = 0;
        for (int side = 0; side < 3; side++) {
            const uint32_t from = corners[side], to = corners[(side + 1) % 3];
            const size_t apart = from < to ? to - from : from - to;
            if (apart != 1 && apart != triangles + 1)
                diagonals[triangle] |= (uint8_t)(1 << side);
        }
    }
}

/* Takes the other diagonal if the halves face opposite ways, and would not then. */
static void mend_quad(const tsr_geometry *geometry, uint32_t *fan)
{
    const tsr_vec3 a = tsr_geometry_position(geometry, fan[0]), b = tsr_geometry_position(geometry, fan[1]);
    const tsr_vec3 c = tsr_geometry_position(geometry, fan[2]), d = tsr_geometry_position(geometry, fan[5]);
    if (tsr_dot(area_of(a, b, c), area_of(a, c, d)) < 0 && tsr_dot(area_of(a, b, d), area_of(b, c, d)) >= 0) {
        fan[2] = fan[5];
        fan[3] = fan[1];
        uint8_t *diagonals = diagonals_of(geometry, fan);
        diagonals[0] = SECOND_SIDE, diagonals[1] = THIRD_SIDE;
        uv *uvs = uvs_of(geometry, fan);
        if (uvs)
            uvs[2] = uvs[5], uvs[3] = uvs[1];
    }
}

static size_t place_in_fan(size_t corner)
{
    return corner < 2 ? corner : 3 * (corner - 2) + 2;
}

/* Drops the normal's largest component, and mirrors so that the polygon runs anticlockwise. */
static tsr_point flatten(tsr_vec3 point, tsr_vec3 normal)
{
    if (fabs(normal.z) >= fabs(normal.x) && fabs(normal.z) >= fabs(normal.y))
        return (tsr_point){point.x, normal.z > 0 ? point.y : -point.y};
    if (fabs(normal.y) >= fabs(normal.x))
        return (tsr_point){point.z, normal.y > 0 ? point.x : -point.x};
    return (tsr_point){point.y, normal.x > 0 ? point.z : -point.z};
}

static tsr_status mend_polygon(const tsr_geometry *geometry, uint32_t *fan, size_t triangles, tsr_workspace *workspace)
{
    tsr_vec3 normal = {0};
    for (size_t triangle = 0; triangle < triangles; triangle++)
        normal = tsr_add(normal, triangle_area(geometry, fan + 3 * triangle));
    bool overlaps = false;
    for (size_t triangle = 0; triangle < triangles && !overlaps; triangle++)
        overlaps = tsr_dot(normal, triangle_area(geometry, fan + 3 * triangle)) < 0;
    if (!overlaps || !tsr_vec3_finite(normal))
        return TSR_OK;

    const size_t count = triangles + 2;
    const size_t clipping_bytes = tsr_round_up(tsr_ear_clipping_bytes(count), _Alignof(outline_corner));
    TSR_TRY(tsr_workspace_reserve(workspace, clipping_bytes + count * sizeof(outline_corner)));
    tsr_corner *corners = workspace->buffer.data;
    outline_corner *outline = (outline_corner *)((char *)workspace->buffer.data + clipping_bytes);
    uv *uvs = uvs_of(geometry, fan);
    for (uint32_t corner = 0; corner < count; corner++) {
        const size_t place = place_in_fan(corner);
        outline[corner] = (outline_corner){fan[place], uvs ? uvs[place] : (uv){0}};
        corners[corner] =
            (tsr_corner){.point = flatten(tsr_geometry_position(geometry, fan[place]), normal), .vertex = corner};
    }
    tsr_clip_ears(corners, count, fan);
    mark_ears(diagonals_of(geometry, fan), fan, triangles);
    for (size_t place = 0; place < 3 * triangles; place++) {
        if (uvs)
            uvs[place] = outline[fan[place]].uv;
        fan[place] = outline[fan[place]].vertex;
    }
    return TSR_OK;
}

/* A step owns the fans that start in its range. */
static tsr_status mend_fans(void *context, size_t step, tsr_workspace *workspace)
{
    const mending *self = context;
    const size_t end = TSR_MIN((step + 1) * TRIANGLES_PER_STEP, self->geometry->triangle_count);
    for (size_t first = step * TRIANGLES_PER_STEP; first < end; first++) {
        if (self->joined[first])
            continue;
        size_t triangles = 1;
        while (self->joined[first + triangles])
            triangles++;
        uint32_t *fan = (uint32_t *)self->geometry->indices.data + 3 * first;
        mark_fan(diagonals_of(self->geometry, fan), triangles);
        if (triangles == 2)
            mend_quad(self->geometry, fan);
        else if (triangles > 2)
            TSR_TRY(mend_polygon(self->geometry, fan, triangles, workspace));
    }
    return TSR_OK;
}

tsr_status tsr_polygons_finish(tsr_polygons *polygons, tsr_reader *reader)
{
    reader->geometry.left_out_elements += atomic_load(&polygons->left_out);
    if (atomic_load(&polygons->left_out))
        tsr_geometry_warn(&reader->geometry, "faces of fewer than three corners were left out");
    if (!atomic_load(&polygons->any_joined))
        return TSR_OK;
    TSR_TRY(tsr_reader_alloc(reader, &reader->geometry.diagonals, reader->geometry.triangle_count, sizeof(uint8_t)));
    mending self = {&reader->geometry, polygons->joined.data};
    tsr_progress_aim(reader->progress, 1);
    return tsr_reader_run(reader, tsr_divide_up(reader->geometry.triangle_count, TRIANGLES_PER_STEP), mend_fans, &self);
}
