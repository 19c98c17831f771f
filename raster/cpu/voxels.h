/* Reads a volume between its voxels, at one place in each lane. */
#ifndef TSR_RASTER_CPU_VOXELS_H
#define TSR_RASTER_CPU_VOXELS_H

#include "raster/cpu/lighting.h"
#include "scene/volume.h"

typedef struct grid {
    const char *voxels;
    float first[3];       /* voxel, in the whole; all else counts from there */
    float last[3];        /* voxel */
    int32_t last_cell[3]; /* 0 also where there is one voxel */
    int32_t row_bytes;
    size_t slice_bytes;
    size_t next_row, next_slice; /* the same, or 0 where there is only one */
    bool is_huge;                /* its offsets do not fit in a lane */
} grid;

V_INLINE grid grid_of(const tsr_volume *volume, uint32_t node)
{
    const uint32_t *dims = volume->dims;
    grid self = {.voxels = tsr_volume_voxels_for(volume, node)->data,
                 .row_bytes = (int32_t)volume->row_bytes,
                 .slice_bytes = volume->slice_bytes,
                 .next_row = dims[1] > 1 ? volume->row_bytes : 0,
                 .next_slice = dims[2] > 1 ? volume->slice_bytes : 0,
                 .is_huge = volume->voxels.bytes > INT32_MAX};
    for (int axis = 0; axis < 3; axis++) {
        self.first[axis] = (float)volume->first[axis];
        self.last[axis] = (float)(dims[axis] - 1), self.last_cell[axis] = (int32_t)TSR_MAX(dims[axis], 2) - 2;
    }
    return self;
}

typedef struct spot {
    vint cell[3];
    vfloat share[3]; /* of the way through it */
} spot;

/* The nearest within the grid, whatever the place, NaN too. The difference is exact, so a rank's brick gives the
 * whole's bits. */
V_INLINE spot spot_at(const grid *self, const vfloat place[3])
{
    spot found;
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        const vfloat within = v_clamp(place[axis] - self->first[axis], v_float(0), v_float(self->last[axis]));
        found.cell[axis] = v_min_int(__builtin_convertvector(within, vint), v_int(self->last_cell[axis]));
        found.share[axis] = within - v_to_float(found.cell[axis]);
    }
    return found;
}

/* Where each lane's cell starts. */
typedef struct addresses {
    vint offsets, slices; /* the slices count only in a huge grid */
} addresses;

V_INLINE addresses addresses_of(const grid *self, tsr_voxel_kind kind, vint x, vint y, vint z)
{
    const vint in_slice = (x << (int)kind) + y * self->row_bytes;
    return (addresses){self->is_huge ? in_slice : in_slice + z * (int32_t)self->slice_bytes, z};
}

V_INLINE vint words_at(const grid *self, const addresses *at, size_t beyond)
{
    if (__builtin_expect(!self->is_huge, 1))
        return v_gather(self->voxels + beyond, &at->offsets);
    int32_t words[LANES];
#pragma GCC unroll 1
    for (int lane = 0; lane < LANES; lane++)
        memcpy(&words[lane], self->voxels + beyond + (size_t)at->slices[lane] * self->slice_bytes + at->offsets[lane],
               4);
    return v_load_int(words);
}

/* The bits of four voxels, in one, two or four words: two neighbours along x, and then two more. */
typedef struct quad {
    vint words[4];
} quad;

V_INLINE void fetch_quad(const grid *self, tsr_voxel_kind kind, const addresses *at, size_t first, size_t apart,
                         quad *to)
{
    const vint near = words_at(self, at, first), far = words_at(self, at, first + apart);
    if (kind == TSR_VOXELS_UINT8) {
        to->words[0] = (near & 0xffff) | far << 16;
    } else if (kind == TSR_VOXELS_INT16) {
        to->words[0] = near, to->words[1] = far;
    } else {
        to->words[0] = near, to->words[1] = words_at(self, at, first + sizeof(float));
        to->words[2] = far, to->words[3] = words_at(self, at, first + apart + sizeof(float));
    }
}

V_INLINE vfloat voxel_of(tsr_voxel_kind kind, const quad *four, int index)
{
    return kind == TSR_VOXELS_FLOAT   ? (vfloat)four->words[index]
           : kind == TSR_VOXELS_UINT8 ? v_to_float(four->words[0] >> 8 * index & 255)
                                      : v_to_float(four->words[index / 2] << (index % 2 ? 0 : 16) >> 16);
}

/* A cell is two quads, one in each slice. */
V_INLINE void fetch_cell(const grid *self, tsr_voxel_kind kind, const addresses *at, quad cell[2])
{
    fetch_quad(self, kind, at, 0, self->next_row, &cell[0]);
    fetch_quad(self, kind, at, self->next_slice, self->next_row, &cell[1]);
}

V_INLINE vfloat between(vfloat from, vfloat to, vfloat share)
{
    return from + (to - from) * share;
}

V_INLINE vfloat along_x(tsr_voxel_kind kind, const quad *four, int pair, const spot *at)
{
    return between(voxel_of(kind, four, 2 * pair), voxel_of(kind, four, 2 * pair + 1), at->share[0]);
}

/* `axis` leads from its first pair to its second. */
V_INLINE vfloat in_quad(tsr_voxel_kind kind, const quad *four, int axis, const spot *at)
{
    return between(along_x(kind, four, 0, at), along_x(kind, four, 1, at), at->share[axis]);
}

V_INLINE vfloat value_in(tsr_voxel_kind kind, const quad cell[2], const spot *at)
{
    return between(in_quad(kind, &cell[0], 1, at), in_quad(kind, &cell[1], 1, at), at->share[2]);
}

/* The cell beside a spot's, on the side that the spot is nearer to. At the grid's end it is the spot's own. */
V_INLINE vint beside(const grid *self, const spot *at, int axis)
{
    const vint side = v_select_int(v_less(at->share[axis], v_float(0.5F)), v_int(-1), v_int(1));
    return v_clamp_int(at->cell[axis] + side, 0, self->last_cell[axis]);
}

/* What a gradient needs beyond a spot's cell: the whole cell beside it along x, and the far sides of those along y and
 * z. */
enum { BEYOND_X = 0, BEYOND_Y = 2, BEYOND_Z, BEYOND_QUADS };

typedef struct surroundings {
    vint first[3]; /* along each axis, the index at which those start */
    quad quads[BEYOND_QUADS];
} surroundings;

V_INLINE void find_surroundings(const grid *self, const spot *at, surroundings *around)
{
    around->first[0] = beside(self, at, 0);
#pragma GCC unroll 2
    for (int axis = 1; axis < 3; axis++) {
        const vint other = beside(self, at, axis);
        around->first[axis] = v_select_int(v_less_int(at->cell[axis], other), other + 1, other);
    }
}

V_INLINE void fetch_surroundings(const grid *self, tsr_voxel_kind kind, const spot *at, surroundings *around)
{
    const vint *own = at->cell, *first = around->first;
    const addresses starts[3] = {addresses_of(self, kind, first[0], own[1], own[2]),
                                 addresses_of(self, kind, own[0], first[1], own[2]),
                                 addresses_of(self, kind, own[0], own[1], first[2])};
#pragma GCC unroll 1
    for (int i = 0; i < BEYOND_QUADS; i++)
        fetch_quad(self, kind, &starts[TSR_MAX(i - 1, 0)], i == BEYOND_X + 1 ? self->next_slice : 0,
                   i == BEYOND_Y ? self->next_slice : self->next_row, &around->quads[i]);
}

V_INLINE vfloat slope_x_in(tsr_voxel_kind kind, const quad cell[2], const spot *at)
{
    vfloat slopes[2];
#pragma GCC unroll 2
    for (int z = 0; z < 2; z++)
        slopes[z] = between(voxel_of(kind, &cell[z], 1) - voxel_of(kind, &cell[z], 0),
                            voxel_of(kind, &cell[z], 3) - voxel_of(kind, &cell[z], 2), at->share[1]);
    return between(slopes[0], slopes[1], at->share[2]);
}

/* The sides of the spot's cell have the values `low` and `high`, and the far side of the cell beside it has `far`. */
V_INLINE vfloat blended_slope(const spot *at, const surroundings *around, int axis, vfloat low, vfloat high, vfloat far)
{
    const vfloat slope = v_select(v_less_int(around->first[axis], at->cell[axis]), low - far, far - high);
    return v_select(v_equal_int(around->first[axis], at->cell[axis]), high - low,
                    between(high - low, slope, v_abs(at->share[axis] - 0.5F)));
}

/* The difference between the values half a voxel to either side. Unlike the slope within a cell, it has no jumps, which
 * would show as facets. */
V_INLINE vector gradient_at(tsr_voxel_kind kind, const quad cell[2], const surroundings *around, const spot *at)
{
    const quad *beyond = around->quads;
    return (vector){
        between(slope_x_in(kind, cell, at), slope_x_in(kind, &beyond[BEYOND_X], at), v_abs(at->share[0] - 0.5F)),
        blended_slope(at, around, 1,
                      between(along_x(kind, &cell[0], 0, at), along_x(kind, &cell[1], 0, at), at->share[2]),
                      between(along_x(kind, &cell[0], 1, at), along_x(kind, &cell[1], 1, at), at->share[2]),
                      in_quad(kind, &beyond[BEYOND_Y], 2, at)),
        blended_slope(at, around, 2, in_quad(kind, &cell[0], 1, at), in_quad(kind, &cell[1], 1, at),
                      in_quad(kind, &beyond[BEYOND_Z], 1, at))};
}

#endif
