/* Reads a mesh desc's arrays, whatever their types and strides. The desc has been checked, and has no defaults left. */
#ifndef TSR_SCENE_SOURCE_H
#define TSR_SCENE_SOURCE_H

#include "scene/mesh.h"

#include <string.h>

/* The type of normals that come from another tree, packed as they were there. */
#define TSR_PACKED_NORMALS TSR_UINT32

static inline const char *tsr_element(const tsr_array *array, size_t index)
{
    return (const char *)array->data + index * array->stride_bytes;
}

/* For a loop over a tree's list of sources, at `source`: fetches the element that a later turn will read. The list's
 * block has slack enough to look past its end. */
static inline void tsr_fetch_ahead(const tsr_array *array, const uint32_t *source)
{
    __builtin_prefetch(tsr_element(array, source[TSR_BLOCK_SLACK / sizeof *source - 1]));
}

static inline tsr_vec3 tsr_source_vector(const tsr_array *array, size_t index)
{
    if (array->type == TSR_FLOAT32) {
        float xyz[3];
        memcpy(xyz, tsr_element(array, index), sizeof xyz);
        return (tsr_vec3){xyz[0], xyz[1], xyz[2]};
    }
    tsr_vec3 vector;
    memcpy(&vector, tsr_element(array, index), sizeof vector);
    return vector;
}

/* Signed indices are widened with their sign, so that a negative one is out of range. */
static inline void tsr_source_triangle(const tsr_mesh_desc *source, size_t triangle, uint64_t vertices[3])
{
#define TSR_READ_INDICES(type)                                                                                         \
    for (size_t corner = 0; corner < 3; corner++) {                                                                    \
        type index;                                                                                                    \
        memcpy(&index, tsr_element(&source->indices, triangle) + corner * sizeof index, sizeof index);                 \
        vertices[corner] = (uint64_t)index;                                                                            \
    }
    if (!source->indices.data) {
        vertices[0] = 3 * triangle, vertices[1] = 3 * triangle + 1, vertices[2] = 3 * triangle + 2;
    } else if (__builtin_expect(source->indices.type == TSR_UINT32, 1)) {
        TSR_READ_INDICES(uint32_t)
    } else if (source->indices.type == TSR_INT32) {
        TSR_READ_INDICES(int32_t)
    } else if (source->indices.type == TSR_UINT16) {
        TSR_READ_INDICES(uint16_t)
    } else if (source->indices.type == TSR_UINT8) {
        TSR_READ_INDICES(uint8_t)
    } else {
        TSR_READ_INDICES(uint64_t)
    }
#undef TSR_READ_INDICES
}

/* A triangle is skipped unless this is finite. Any NaN or infinite coordinate spoils it, and so do those too large to
 * square. */
static inline double tsr_twice_area(tsr_vec3 first, tsr_vec3 second, tsr_vec3 third)
{
    return tsr_length(tsr_cross(tsr_subtract(second, first), tsr_subtract(third, first)));
}

#endif
