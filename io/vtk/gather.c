/* Selects and reorders the elements of the geometry's arrays, in parallel. */
#include "io/vtk/gather.h"

#include "io/selection.h"
#include "io/vtk/cells.h"

#include <string.h>

enum { ELEMENTS_PER_STEP = 1 << 15 };

typedef struct gathering {
    const uint32_t *sources, *from;
    uint32_t *to;
    size_t count, words; /* the second: of an element */
} gathering;

static tsr_status gather_step(void *context, size_t step, tsr_workspace *workspace)
{
    (void)workspace;
    const gathering self = *(const gathering *)context;
    for (size_t i = step * ELEMENTS_PER_STEP; i < TSR_MIN((step + 1) * ELEMENTS_PER_STEP, self.count); i++)
        for (size_t word = 0; word < self.words; word++)
            memcpy(self.to + i * self.words + word, self.from + self.sources[i] * self.words + word, sizeof *self.to);
    return TSR_OK;
}

static tsr_status gather(tsr_reader *reader, tsr_block *block, size_t words, const tsr_block *sources, size_t count)
{
    if (!block->data)
        return TSR_OK;
    tsr_block gathered;
    TSR_TRY(tsr_reader_alloc(reader, &gathered, count, words * sizeof(uint32_t)));
    gathering self = {sources->data, block->data, gathered.data, count, words};
    const tsr_status status = tsr_reader_run(reader, tsr_divide_up(count, ELEMENTS_PER_STEP), gather_step, &self);
    tsr_block_free(block);
    *block = gathered;
    return status;
}

static tsr_status gather_attributes(tsr_reader *reader, bool on_cells, const tsr_block *sources, size_t count)
{
    tsr_geometry *geometry = &reader->geometry;
    for (size_t i = 0; i < geometry->field_count; i++)
        if (geometry->fields[i].on_cells == on_cells)
            TSR_TRY(gather(reader, &geometry->fields[i].values, geometry->fields[i].components, sources, count));
    return gather(reader, on_cells ? &geometry->triangle_colors : &geometry->colors, 1, sources, count);
}

tsr_status tsr_vtk_gather_cells(tsr_reader *reader, const tsr_block *cells)
{
    const tsr_geometry *geometry = &reader->geometry;
    return gather_attributes(reader, true, cells,
                             geometry->triangle_count + geometry->line_count + geometry->point_count);
}

static tsr_status place_grid_vertices(const tsr_vtk_dataset *dataset, const uint32_t *kept, size_t count)
{
    tsr_reader *reader = dataset->reader;
    TSR_TRY(tsr_reader_alloc_vertices(reader, count, true));
    for (size_t vertex = 0; vertex < count; vertex++)
        tsr_vec3_store(tsr_vtk_position(dataset, kept[vertex]), (double *)reader->geometry.positions.data + 3 * vertex);
    return TSR_OK;
}

/* `kept` gets a uint32_t for each vertex: its point. */
static tsr_status select_points(const tsr_vtk_dataset *dataset, tsr_block *kept)
{
    tsr_reader *reader = dataset->reader;
    tsr_geometry *geometry = &reader->geometry;
    const tsr_index_lists lists = tsr_indices_of(geometry);
    TSR_TRY(tsr_reader_alloc(reader, kept, TSR_MIN(tsr_index_count(&lists), dataset->point_count), sizeof(uint32_t)));
    TSR_TRY(tsr_select_vertices(reader, lists, dataset->point_count, kept->data, &geometry->vertex_count));
    const size_t count = geometry->vertex_count;
    if (count == dataset->point_count && dataset->kind != TSR_VTK_RECTILINEAR)
        return TSR_OK;
    TSR_TRY(dataset->kind == TSR_VTK_RECTILINEAR
                ? place_grid_vertices(dataset, kept->data, count)
                : gather(reader, &geometry->positions, geometry->double_positions ? 6 : 3, kept, count));
    TSR_TRY(gather(reader, &geometry->normals, 3, kept, count));
    return gather_attributes(reader, false, kept, count);
}

tsr_status tsr_vtk_gather_points(const tsr_vtk_dataset *dataset)
{
    tsr_block kept = {0};
    const tsr_status status = select_points(dataset, &kept);
    tsr_block_free(&kept);
    return status;
}
