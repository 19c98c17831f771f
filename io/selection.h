/* Finds the vertices that primitives use, and numbers them anew, in their order. */
#ifndef TSR_IO_SELECTION_H
#define TSR_IO_SELECTION_H

#include "io/reader.h"

/* The indices of triangles, of lines and of points. */
typedef struct tsr_index_lists {
    uint32_t *indices[TSR_MOST_PARTS];
    size_t counts[TSR_MOST_PARTS];
} tsr_index_lists;

static inline tsr_index_lists tsr_indices_of(const tsr_geometry *geometry)
{
    return (tsr_index_lists){{geometry->indices.data, geometry->lines.data, geometry->points.data},
                             {3 * geometry->triangle_count, 2 * geometry->line_count, geometry->point_count}};
}

static inline size_t tsr_index_count(const tsr_index_lists *lists)
{
    return lists->counts[0] + lists->counts[1] + lists->counts[2];
}

/* `kept` receives each new vertex's old number, and has room for the lesser of the indices and `vertex_count`. An index
 * that is out of range stays so. */
tsr_status tsr_select_vertices(tsr_reader *reader, tsr_index_lists lists, size_t vertex_count, uint32_t *kept,
                               size_t *kept_count);

#endif
