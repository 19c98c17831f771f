/* Splits vertices along creases.
 *
 * Each vertex keeps the highest-numbered normal of its corners. A corner whose normal has another value gets a copy of
 * the vertex, which it shares with like corners nearby, through a small cache. A smooth mesh thus gets no copies, even
 * if its file repeats each normal for every corner. */
#include "io/corner_normals.h"

#include "base/alloc.h"
#include "base/maths.h"

#include <inttypes.h>
#include <string.h>

enum { CORNERS_PER_STEP = 3 << 15, VERTICES_PER_STEP = 1 << 15, CACHE_BITS = 12 };

typedef struct cached_copy {
    uint32_t vertex, normal;
    uint32_t copy; /* 0 in an unused entry: copies come after the file's vertices */
} cached_copy;

typedef struct splitter {
    tsr_geometry *geometry;
    const float *values;
    const uint32_t *corners;
    size_t file_vertices;
    tsr_block kept;              /* an atomic normal's number for each vertex, published by the loop's end */
    uint64_t *copies;            /* that each step makes; once summed, that all steps before it make */
    tsr_block positions, colors; /* the file's, where the geometry has got longer arrays */
} splitter;

tsr_status tsr_corner_normals_alloc(tsr_corner_normals *normals, tsr_reader *reader, uint64_t count)
{
    if (count > TSR_MAX_PRIMITIVES)
        return tsr_fail(&reader->error, TSR_ERROR_LIMIT, "%" PRIu64 " normals are more than the limit of %u", count,
                        TSR_MAX_PRIMITIVES);
    TSR_TRY(tsr_reader_alloc(reader, &normals->values, count + 1, sizeof(float[3])));
    return tsr_reader_alloc(reader, &normals->corners, reader->geometry.triangle_count, sizeof(uint32_t[3]));
}

void tsr_corner_normals_free(tsr_corner_normals *normals)
{
    tsr_block_free(&normals->values);
    tsr_block_free(&normals->corners);
}

static size_t corners_end(const splitter *self, size_t step)
{
    return TSR_MIN((step + 1) * CORNERS_PER_STEP, 3 * self->geometry->triangle_count);
}

static _Atomic uint32_t *kept_by(const splitter *self, size_t vertex)
{
    return (_Atomic uint32_t *)self->kept.data + vertex;
}

static tsr_status choose_kept(void *context, size_t step, tsr_workspace *workspace)
{
    (void)workspace;
    const splitter *self = context;
    const uint32_t *indices = self->geometry->indices.data;
    for (size_t corner = step * CORNERS_PER_STEP, end = corners_end(self, step); corner < end; corner++) {
        _Atomic uint32_t *kept = kept_by(self, indices[corner]);
        uint32_t highest = atomic_load_explicit(kept, memory_order_relaxed);
        while (self->corners[corner] > highest && !atomic_compare_exchange_weak(kept, &highest, self->corners[corner]))
            continue;
    }
    return TSR_OK;
}

static bool same_normal(const splitter *self, size_t first, size_t second)
{
    const float *a = self->values + 3 * first, *b = self->values + 3 * second;
    return first == second || (a[0] == b[0] && a[1] == b[1] && a[2] == b[2]);
}

static cached_copy *cache_entry(const splitter *self, cached_copy *cache, uint32_t vertex, size_t normal)
{
    uint32_t bits[3];
    memcpy(bits, self->values + 3 * normal, sizeof bits);
    uint32_t hash = vertex;
    for (int axis = 0; axis < 3; axis++)
        hash = (hash ^ hash >> 15 ^ bits[axis]) * 0x9e3779b1U;
    return &cache[hash >> (32 - CACHE_BITS)];
}

static void write_vertex(const splitter *self, size_t to, size_t from, size_t normal)
{
    tsr_geometry *geometry = self->geometry;
    const size_t bytes = geometry->double_positions ? sizeof(double[3]) : sizeof(float[3]);
    memcpy((float *)geometry->normals.data + 3 * to, self->values + 3 * normal, sizeof(float[3]));
    if (self->positions.data)
        memcpy((char *)geometry->positions.data + to * bytes, (const char *)self->positions.data + from * bytes, bytes);
    if (self->colors.data)
        ((tsr_color *)geometry->colors.data)[to] = ((const tsr_color *)self->colors.data)[from];
}

/* Runs twice: to count the copies, and once the geometry has room for normals, to make them. */
static tsr_status split_corners(void *context, size_t step, tsr_workspace *workspace)
{
    const splitter *self = context;
    const bool counting = !self->geometry->normals.data;
    TSR_TRY(tsr_workspace_reserve(workspace, sizeof(cached_copy) << CACHE_BITS));
    cached_copy *cache = memset(workspace->buffer.data, 0, sizeof(cached_copy) << CACHE_BITS);
    uint32_t *indices = self->geometry->indices.data;
    uint64_t next = self->file_vertices + self->copies[step];
    for (size_t corner = step * CORNERS_PER_STEP, end = corners_end(self, step); corner < end; corner++) {
        const uint32_t vertex = indices[corner], normal = self->corners[corner];
        if (same_normal(self, normal, atomic_load_explicit(kept_by(self, vertex), memory_order_relaxed)))
            continue;
        cached_copy *entry = cache_entry(self, cache, vertex, normal);
        if (!entry->copy || entry->vertex != vertex || !same_normal(self, normal, entry->normal)) {
            *entry = (cached_copy){vertex, normal, (uint32_t)next++};
            if (!counting)
                write_vertex(self, entry->copy, vertex, normal);
        }
        if (!counting)
            indices[corner] = entry->copy;
    }
    if (counting)
        self->copies[step] = next - self->file_vertices;
    return TSR_OK;
}

static tsr_status write_file_vertices(void *context, size_t step, tsr_workspace *workspace)
{
    (void)workspace;
    const splitter *self = context;
    const size_t end = TSR_MIN((step + 1) * VERTICES_PER_STEP, self->file_vertices);
    for (size_t vertex = step * VERTICES_PER_STEP; vertex < end; vertex++)
        write_vertex(self, vertex, vertex, atomic_load_explicit(kept_by(self, vertex), memory_order_relaxed));
    return TSR_OK;
}

static tsr_status lengthen_arrays(splitter *self, tsr_reader *reader, uint64_t vertex_count)
{
    tsr_geometry *geometry = self->geometry;
    self->positions = geometry->positions;
    self->colors = geometry->colors;
    geometry->positions = geometry->colors = (tsr_block){0};
    TSR_TRY(tsr_reader_alloc_vertices(reader, vertex_count, geometry->double_positions));
    return self->colors.data ? tsr_reader_alloc(reader, &geometry->colors, vertex_count, sizeof(tsr_color)) : TSR_OK;
}

static tsr_status split(splitter *self, tsr_reader *reader, size_t steps)
{
    TSR_TRY(tsr_reader_alloc(reader, &self->kept, self->file_vertices, sizeof(_Atomic uint32_t)));
    TSR_TRY(tsr_reader_run(reader, steps, choose_kept, self));
    TSR_TRY(tsr_reader_run(reader, steps, split_corners, self));
    uint64_t copies = 0;
    for (size_t step = 0; step < steps; step++)
        tsr_sum_before(&self->copies[step], &copies);
    if (copies)
        TSR_TRY(lengthen_arrays(self, reader, self->file_vertices + copies));
    TSR_TRY(tsr_reader_alloc(reader, &self->geometry->normals, self->geometry->vertex_count, sizeof(float[3])));
    TSR_TRY(tsr_reader_run(reader, tsr_divide_up(self->file_vertices, VERTICES_PER_STEP), write_file_vertices, self));
    return copies ? tsr_reader_run(reader, steps, split_corners, self) : TSR_OK;
}

tsr_status tsr_corner_normals_apply(const tsr_corner_normals *normals, tsr_reader *reader)
{
    const size_t steps = tsr_divide_up(3 * reader->geometry.triangle_count, CORNERS_PER_STEP);
    splitter self = {
        .geometry = &reader->geometry,
        .values = normals->values.data,
        .corners = normals->corners.data,
        .file_vertices = reader->geometry.vertex_count,
        .copies = tsr_alloc(steps, sizeof *self.copies, &reader->error),
    };
    const tsr_status status = self.copies ? split(&self, reader, steps) : TSR_ERROR_MEMORY;
    tsr_free(self.copies);
    tsr_block_free(&self.kept);
    tsr_block_free(&self.positions);
    tsr_block_free(&self.colors);
    return status;
}
