/* Isosurfaces by flying edges (Schroeder, Maynard and Geveci 2015): classify the voxels, count each row's vertices and
 * triangles, sum the counts, and let each row write its own. So the mesh is the same for any number of workers.
 *
 * Here a voxel's class is one bit. A word's logic finds the crossings of 64 edges, in place of the paper's trimming. */
#include "base/alloc.h"
#include "base/error.h"
#include "scene/affine.h"
#include "scene/cube_cases.h"
#include "scene/extract.h"

#include <string.h>

#define INLINE static inline __attribute__((always_inline))

enum { WORD_BITS = 64, WORD_BRICKS = WORD_BITS / TSR_BRICK_SIDE };

/* The numbers of a row's first vertex on edges along each axis, and of its first triangle, within its slice. */
typedef struct row_start {
    uint32_t vertex[3], triangle;
    bool meets_nan;
} row_start;

typedef struct slice_start {
    size_t vertex, triangle;
} slice_start;

typedef struct extraction {
    const tsr_volume *volume;
    size_t dims[3], row_words; /* a row ends with a word of zeros */
    size_t first_slice;        /* those before it, and from dims[2] on, are held only for gradients */
    size_t own_vertices;
    double level; /* as voxels are kept */
    float least_inside;
    tsr_affine to_space, to_normal;
    tsr_cube_case cases[TSR_CUBE_CASES];
    tsr_block bits, rows;
    slice_start *slices;
    tsr_geometry geometry;
} extraction;

INLINE uint64_t *bits_of(const extraction *self, size_t y, size_t z)
{
    return (uint64_t *)self->bits.data + (z * self->dims[1] + y) * self->row_words;
}

INLINE row_start *start_of(const extraction *self, size_t y, size_t z)
{
    return (row_start *)self->rows.data + z * self->dims[1] + y;
}

/* The bits of this word that are among a row's first `count`. */
INLINE uint64_t within(size_t word, size_t count)
{
    const size_t left = count - word * WORD_BITS;
    return left >= WORD_BITS ? UINT64_MAX : ((uint64_t)1 << left) - 1;
}

/* Each voxel's neighbour along x. */
INLINE uint64_t shifted(const uint64_t *bits, size_t word)
{
    return bits[word] >> 1 | bits[word + 1] << (WORD_BITS - 1);
}

/* The compiler vectorises the comparisons, and a product gathers eight of them. */
INLINE uint64_t classify_word(tsr_voxel_kind kind, const void *row, size_t first, size_t count, float least)
{
    uint8_t inside[WORD_BITS] = {0};
    const int whole = kind == TSR_VOXELS_FLOAT ? 0 : (int)least;
    for (size_t x = 0; x < count; x++)
        inside[x] = kind == TSR_VOXELS_UINT8   ? ((const uint8_t *)row)[first + x] >= (uint8_t)whole
                    : kind == TSR_VOXELS_INT16 ? ((const int16_t *)row)[first + x] >= (int16_t)whole
                                               : ((const float *)row)[first + x] >= least;
    uint64_t bits = 0, eight;
    for (int x = 0; x < WORD_BITS; x += 8) {
        memcpy(&eight, inside + x, sizeof eight);
        eight = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap64(eight) : eight;
        bits |= eight * 0x0102040810204080U >> 56 << x;
    }
    return bits;
}

/* A word whose bricks are all on one side needs no voxel. A voxel that is NaN may get either class. */
INLINE void classify_slice(const extraction *self, tsr_voxel_kind kind, size_t z)
{
    const tsr_volume *volume = self->volume;
    const size_t width = self->dims[0], across = volume->bricks[0], words = self->row_words - 1;
    const float least = self->least_inside;
    struct {
        bool outside, inside;
    } has[TSR_MAX_VOLUME_SIDE / WORD_BITS] = {0};
    for (size_t y = 0; y < self->dims[1]; y++) {
        const size_t bricks_row = TSR_MIN(z / TSR_BRICK_SIDE, volume->bricks[2] - 1) * volume->bricks[1] +
                                  TSR_MIN(y / TSR_BRICK_SIDE, volume->bricks[1] - 1);
        const tsr_voxel_range *ranges = (const tsr_voxel_range *)volume->ranges.data + bricks_row * across;
        for (size_t word = 0; word < words && y % TSR_BRICK_SIDE == 0; word++) {
            has[word].outside = has[word].inside = false;
            for (size_t brick = TSR_MIN(word * WORD_BRICKS, across - 1);
                 brick < TSR_MIN((word + 1) * WORD_BRICKS, across); brick++)
                has[word].outside |= ranges[brick].low < least, has[word].inside |= ranges[brick].high >= least;
        }
        const void *row = tsr_volume_row(volume, y, z);
        uint64_t *bits = bits_of(self, y, z);
        for (size_t word = 0, x = 0; word < words; word++, x += WORD_BITS)
            bits[word] = !has[word].inside        ? 0
                         : !has[word].outside     ? within(word, width)
                         : x + WORD_BITS <= width ? classify_word(kind, row, x, WORD_BITS, least)
                                                  : classify_word(kind, row, x, width - x, least);
    }
}

/* A word's edges along an axis that the surface crosses. */
INLINE uint64_t crossings(const extraction *self, int axis, size_t word, size_t y, size_t z)
{
    const uint64_t *bits = bits_of(self, y, z);
    if (axis == 0)
        return (bits[word] ^ shifted(bits, word)) & within(word, self->dims[0] - 1);
    if ((axis == 1 ? y : z) + 1 == self->dims[axis])
        return 0;
    return bits[word] ^ bits_of(self, y + (axis == 1), z + (axis == 2))[word];
}

/* Fills a word for each corner of 64 cells, and gives the cells that the surface passes through. */
INLINE uint64_t crossed_cells(const extraction *self, size_t word, size_t y, size_t z, uint64_t corners[8])
{
    uint64_t any = 0, all = UINT64_MAX;
    for (size_t row = 0; row < 4; row++) {
        const uint64_t *bits = bits_of(self, y + row % 2, z + row / 2);
        const uint64_t left = corners[2 * row] = bits[word], right = corners[2 * row + 1] = shifted(bits, word);
        any |= left | right, all &= left & right;
    }
    return any & ~all & within(word, self->dims[0] - 1);
}

INLINE const tsr_cube_case *case_of(const extraction *self, const uint64_t corners[8], int bit)
{
    uint64_t number = 0;
#pragma GCC unroll 8
    for (int corner = 0; corner < 8; corner++)
        number |= (corners[corner] >> bit & 1) << corner;
    return &self->cases[number];
}

INLINE bool has_nan(const tsr_volume *volume, size_t x, size_t y, size_t z)
{
    bool found = false;
    for (size_t row = 0; row < 4; row++) {
        const float *voxels = tsr_volume_row(volume, y + row % 2, z + row / 2);
        found |= isunordered(voxels[x], voxels[x + 1]);
    }
    return found;
}

static void count_slice(void *context, size_t index, uint32_t worker)
{
    (void)worker;
    const extraction *self = context;
    const size_t z = self->first_slice + index;
    const bool may_have_nan = self->volume->kind == TSR_VOXELS_FLOAT;
    uint32_t vertices = 0, triangles = 0;
    for (size_t y = 0; y < self->dims[1]; y++) {
        row_start *start = start_of(self, y, z);
        for (int axis = 0; axis < 3; axis++) {
            start->vertex[axis] = vertices;
            for (size_t word = 0; word + 1 < self->row_words; word++)
                for (uint64_t left = crossings(self, axis, word, y, z); left; left &= left - 1)
                    vertices++;
        }
        start->triangle = triangles;
        for (size_t word = 0; word + 1 < self->row_words && y + 1 < self->dims[1] && z + 1 < self->dims[2]; word++) {
            uint64_t corners[8];
            for (uint64_t left = crossed_cells(self, word, y, z, corners); left; left &= left - 1) {
                const int bit = __builtin_ctzll(left);
                if (may_have_nan && has_nan(self->volume, word * WORD_BITS + (size_t)bit, y, z))
                    start->meets_nan = true;
                else
                    triangles += case_of(self, corners, bit)->triangle_count;
            }
        }
    }
    self->slices[z] = (slice_start){vertices, triangles};
}

/* Central differences, or one-sided ones beside the volume's sides and NaN. In doubles, which no voxel overflows. */
INLINE tsr_vec3 gradient_at(const extraction *self, tsr_voxel_kind kind, const char *voxel, const size_t at[3])
{
    const size_t strides[3] = {tsr_voxel_bytes(kind), self->volume->row_bytes, self->volume->slice_bytes};
    double slopes[3];
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        const bool has_before = at[axis] > 0, has_after = at[axis] + 1 < self->volume->dims[axis];
        const double before = tsr_voxel_at(kind, has_before ? voxel - strides[axis] : voxel, 0);
        const double after = tsr_voxel_at(kind, has_after ? voxel + strides[axis] : voxel, 0);
        slopes[axis] = (after - before) * (has_before && has_after ? 0.5 : 1);
        if (kind == TSR_VOXELS_FLOAT && isnan(slopes[axis])) {
            const double here = tsr_voxel_at(kind, voxel, 0);
            slopes[axis] = !isnan(after) ? after - here : !isnan(before) ? here - before : 0;
        }
    }
    return tsr_vec3_of(slopes);
}

/* The vertex of an edge with an end that is NaN belongs to no triangle. */
INLINE void put_vertex(const extraction *self, tsr_voxel_kind kind, int axis, const size_t at[3], size_t number)
{
    const size_t next[3] = {at[0] + (axis == 0), at[1] + (axis == 1), at[2] + (axis == 2)};
    const char *from = (const char *)tsr_volume_row(self->volume, at[1], at[2]) + at[0] * tsr_voxel_bytes(kind);
    const char *to = (const char *)tsr_volume_row(self->volume, next[1], next[2]) + next[0] * tsr_voxel_bytes(kind);
    const double first = tsr_voxel_at(kind, from, 0);
    const double exact = (self->level - first) / (tsr_voxel_at(kind, to, 0) - first), share = exact > 0 ? exact : 0;
    double place[3] = {(int)at[0], (int)at[1], (int)(at[2] + self->volume->first[2])}, normal[3];
    place[axis] += share;
    tsr_vec3_store(tsr_affine_point(&self->to_space, tsr_vec3_of(place)), place);
    const tsr_vec3 gradient = tsr_add(tsr_scale(gradient_at(self, kind, from, at), 1 - share),
                                      tsr_scale(gradient_at(self, kind, to, next), share));
    tsr_vec3_store(tsr_affine_direction(&self->to_normal, gradient), normal);
    const tsr_geometry *geometry = &self->geometry;
    for (size_t index = 0; index < 3; index++) {
        ((float *)geometry->normals.data)[3 * number + index] = (float)normal[index];
        if (geometry->double_positions)
            ((double *)geometry->positions.data)[3 * number + index] = place[index];
        else
            ((float *)geometry->positions.data)[3 * number + index] = (float)place[index];
    }
}

INLINE uint32_t first_vertex(const extraction *self, int axis, size_t y, size_t z)
{
    return (uint32_t)self->slices[z].vertex + start_of(self, y, z)->vertex[axis];
}

/* Each crossed edge is in a crossed cell, so counting along those keeps the number of each edge's vertex. */
static void put_triangles(const extraction *self, size_t y, size_t z)
{
    const row_start *start = start_of(self, y, z);
    if (start[1].triangle == start->triangle)
        return;
    uint32_t *indices = (uint32_t *)self->geometry.indices.data + 3 * (self->slices[z].triangle + start->triangle);
    uint32_t vertices[TSR_CUBE_EDGES];
    for (size_t row = 0; row < 4; row++)
        vertices[row] = first_vertex(self, 0, y + row % 2, z + row / 2);
    vertices[5] = first_vertex(self, 1, y, z), vertices[7] = first_vertex(self, 1, y, z + 1);
    vertices[9] = first_vertex(self, 2, y, z), vertices[11] = first_vertex(self, 2, y + 1, z);
    for (size_t word = 0; word + 1 < self->row_words; word++) {
        uint64_t corners[8];
        for (uint64_t left = crossed_cells(self, word, y, z, corners); left; left &= left - 1) {
            const int bit = __builtin_ctzll(left);
            const tsr_cube_case *cell = case_of(self, corners, bit);
#pragma GCC unroll 4
            for (int edge = 4; edge < TSR_CUBE_EDGES; edge += 2)
                vertices[edge] = vertices[edge + 1], vertices[edge + 1] += cell->crossed >> edge & 1;
            if (!start->meets_nan || !has_nan(self->volume, word * WORD_BITS + (size_t)bit, y, z))
                for (int corner = 0; corner < 3 * cell->triangle_count; corner += 3, indices += 3)
                    indices[0] = vertices[cell->edges[corner]], indices[1] = vertices[cell->edges[corner + 1]],
                    indices[2] = vertices[cell->edges[corner + 2]];
#pragma GCC unroll 4
            for (int edge = 0; edge < 4; edge++)
                vertices[edge] += cell->crossed >> edge & 1;
        }
    }
}

INLINE void put_slice(const extraction *self, tsr_voxel_kind kind, size_t z)
{
    for (size_t y = 0; y < self->dims[1]; y++) {
        size_t number = first_vertex(self, 0, y, z);
#pragma GCC unroll 3
        for (int axis = 0; axis < 3; axis++)
            for (size_t word = 0; word + 1 < self->row_words; word++)
                for (uint64_t left = crossings(self, axis, word, y, z); left; left &= left - 1)
                    put_vertex(self, kind, axis, (size_t[]){word * WORD_BITS + (size_t)__builtin_ctzll(left), y, z},
                               number++);
        if (y + 1 < self->dims[1])
            put_triangles(self, y, z);
    }
}

#define FOR_EACH_KIND(name, pass)                                                                                      \
    static void name(void *context, size_t index, uint32_t worker)                                                     \
    {                                                                                                                  \
        (void)worker;                                                                                                  \
        const extraction *self = context;                                                                              \
        const size_t z = self->first_slice + index;                                                                    \
        if (self->volume->kind == TSR_VOXELS_UINT8)                                                                    \
            pass(self, TSR_VOXELS_UINT8, z);                                                                           \
        else if (self->volume->kind == TSR_VOXELS_INT16)                                                               \
            pass(self, TSR_VOXELS_INT16, z);                                                                           \
        else                                                                                                           \
            pass(self, TSR_VOXELS_FLOAT, z);                                                                           \
    }

FOR_EACH_KIND(classify, classify_slice)
FOR_EACH_KIND(put, put_slice)

tsr_status tsr_flying_edges_plan(const tsr_volume *volume, double value, tsr_voxel_box *needed, tsr_error *error)
{
    const tsr_volume_info *info = &volume->info;
    if (TSR_MIN(TSR_MIN(info->dims[0], info->dims[1]), info->dims[2]) < 2)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "an isosurface needs at least 2 voxels along each axis");
    if (!info->has_range)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "no isosurface, as no voxel is finite");
    if (!(value >= info->range[0] && value <= info->range[1]))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "no isosurface at %.9g: the volume's values are from %.9g to %.9g",
                        value, info->range[0], info->range[1]);
    uint32_t first, last;
    tsr_own_rows(volume, info->dims[2] - 1, &first, &last);
    *needed = (tsr_voxel_box){{0, 0, TSR_MAX(first, 1) - 1},
                              {info->dims[0], info->dims[1], TSR_MIN(last + 2, info->dims[2])}};
    return TSR_OK;
}

static void prepare(extraction *self, double value)
{
    const tsr_volume *volume = self->volume;
    const tsr_volume_info *info = &volume->info;
    uint32_t first, last;
    tsr_own_rows(volume, info->dims[2] - 1, &first, &last);
    self->dims[0] = info->dims[0], self->dims[1] = info->dims[1], self->dims[2] = last + 1 - volume->first[2];
    self->first_slice = first - volume->first[2];
    self->row_words = tsr_divide_up(self->dims[0], WORD_BITS) + 1;
    self->level = TSR_CLAMP((value - volume->offset) / volume->scale, volume->range.low, volume->range.high);
    /* The least voxels are always outside, so that a mask has a surface at either of its values. */
    float least = (float)self->level;
    least = least < self->level || least == volume->range.low ? nextafterf(least, INFINITY) : least;
    self->least_inside = volume->kind == TSR_VOXELS_FLOAT ? least : ceilf(least);

    /* Normals go by the cofactors, scaled so that they are of about unit size whatever the units. */
    memcpy(self->to_space.rows, info->transform, sizeof self->to_space.rows);
    tsr_vec3 axes[3];
    for (int axis = 0; axis < 3; axis++)
        axes[axis] = tsr_scale(tsr_affine_column(&self->to_space, axis), 1 / info->spacing[0]);
    const bool turned = (tsr_dot(axes[0], tsr_cross(axes[1], axes[2])) < 0) != (volume->scale < 0);
    const double span = (double)volume->range.high - volume->range.low;
    const double size = fabs(self->level) > 1e-9 * span ? fmin(fabs(self->level), span) : span;
    for (int axis = 0; axis < 3 && size > 0; axis++)
        tsr_affine_set_column(
            &self->to_normal, axis,
            tsr_scale(tsr_cross(axes[(axis + 1) % 3], axes[(axis + 2) % 3]), (turned ? 1 : -1) / size));
    tsr_cube_cases_derive(self->cases, turned);
    for (int axis = 0; axis < 3; axis++) {
        const double farthest = fmax(fabs(info->bounds[axis]), fabs(info->bounds[axis + 3]));
        self->geometry.double_positions |= farthest > 4 * (info->bounds[axis + 3] - info->bounds[axis]);
    }
}

static tsr_status extract(tsr_team *team, extraction *self, tsr_error *error)
{
    const tsr_policy *policy = &tsr_team_layout(team)->interleaved;
    const size_t depth = self->dims[2], rows = self->dims[1] * depth;
    TSR_TRY(tsr_block_alloc(&self->bits, rows * self->row_words, sizeof(uint64_t), policy, error));
    TSR_TRY(tsr_block_alloc(&self->rows, rows, sizeof(row_start), policy, error));
    if (!(self->slices = tsr_alloc(depth, sizeof *self->slices, error)))
        return TSR_ERROR_MEMORY;
    tsr_parallel_for(team, depth - self->first_slice, classify, self);
    tsr_parallel_for(team, depth - self->first_slice, count_slice, self);

    size_t vertices = 0, triangles = 0;
    for (size_t z = 0; z < depth; z++) {
        const slice_start counts = self->slices[z];
        self->slices[z] = (slice_start){vertices, triangles};
        vertices += counts.vertex, triangles += counts.triangle;
    }
    const bool has_last_slice = self->volume->first[2] + depth == self->volume->info.dims[2];
    self->own_vertices = has_last_slice ? vertices : self->slices[depth - 1].vertex;
    if (TSR_MAX(vertices, triangles) >= UINT32_MAX)
        return tsr_fail(error, TSR_ERROR_LIMIT, "the isosurface has %zu triangles, too many for a mesh", triangles);
    if (!triangles)
        return TSR_OK;
    tsr_geometry *geometry = &self->geometry;
    geometry->vertex_count = vertices, geometry->triangle_count = triangles;
    TSR_TRY(tsr_block_alloc(&geometry->positions, 3 * vertices,
                            geometry->double_positions ? sizeof(double) : sizeof(float), policy, error));
    TSR_TRY(tsr_block_alloc(&geometry->normals, 3 * vertices, sizeof(float), policy, error));
    TSR_TRY(tsr_block_alloc(&geometry->indices, 3 * triangles, sizeof(uint32_t), policy, error));
    tsr_parallel_for(team, depth - self->first_slice, put, self);
    return TSR_OK;
}

tsr_status tsr_flying_edges(tsr_team *team, const tsr_volume *volume, double value, tsr_geometry *geometry,
                            size_t *own_vertices, tsr_error *error)
{
    extraction self = {.volume = volume};
    prepare(&self, value);
    const tsr_status status = extract(team, &self, error);
    tsr_block_free(&self.bits);
    tsr_block_free(&self.rows);
    tsr_free(self.slices);
    *geometry = self.geometry, *own_vertices = self.own_vertices;
    return status;
}
