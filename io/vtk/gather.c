/* Selects and reorders the elements of the geometry's arrays, in parallel. */
#include "io/vtk/gather.h"

#include "io/vtk/cells.h"

#include <string.h>

enum { ELEMENTS_PER_STEP = 1 << 15 };

typedef struct gathering {
    const uint32_t *sources, *from;
    uint32_t *to;
    size_t count, words; /* the second: of an element */
} gathering;

/* The points in use are a set of bits, since a large grid's surface has few of them. */
typedef struct selection {
    const tsr_vtk_dataset *dataset;
    tsr_block used;   /* atomic uint64_t, published by the end of the loop that sets them */
    tsr_block before; /* a uint32_t for each of those words: the bits that are set before it */
    tsr_block kept;   /* a uint32_t a vertex: its point */
    uint32_t *indices;
    size_t index_count;
} selection;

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

static tsr_status mark_step(void *context, size_t step, tsr_workspace *workspace)
{
    (void)workspace;
    const selection self = *(const selection *)context;
    for (size_t i = step * ELEMENTS_PER_STEP; i < TSR_MIN((step + 1) * ELEMENTS_PER_STEP, self.index_count); i++) {
        _Atomic uint64_t *word = (_Atomic uint64_t *)self.used.data + self.indices[i] / 64;
        const uint64_t bit = (uint64_t)1 << self.indices[i] % 64;
        if (!(atomic_load_explicit(word, memory_order_relaxed) & bit))
            atomic_fetch_or_explicit(word, bit, memory_order_relaxed);
    }
    return TSR_OK;
}

static uint64_t used_word(const selection *self, size_t word)
{
    return atomic_load_explicit((_Atomic uint64_t *)self->used.data + word, memory_order_relaxed);
}

static tsr_status renumber_step(void *context, size_t step, tsr_workspace *workspace)
{
    (void)workspace;
    const selection self = *(const selection *)context;
    for (size_t i = step * ELEMENTS_PER_STEP; i < TSR_MIN((step + 1) * ELEMENTS_PER_STEP, self.index_count); i++) {
        const uint32_t point = self.indices[i];
        const uint64_t lower = used_word(&self, point / 64) & (((uint64_t)1 << point % 64) - 1);
        self.indices[i] = ((const uint32_t *)self.before.data)[point / 64] + (uint32_t)__builtin_popcountll(lower);
    }
    return TSR_OK;
}

static tsr_status visit_indices(selection *self, tsr_step *step)
{
    tsr_reader *reader = self->dataset->reader;
    const tsr_geometry *geometry = &reader->geometry;
    const tsr_block *blocks[] = {&geometry->indices, &geometry->lines, &geometry->points};
    const size_t counts[] = {3 * geometry->triangle_count, 2 * geometry->line_count, geometry->point_count};
    for (size_t kind = 0; kind < TSR_COUNT(blocks); kind++) {
        self->indices = blocks[kind]->data;
        self->index_count = counts[kind];
        TSR_TRY(tsr_reader_run(reader, tsr_divide_up(counts[kind], ELEMENTS_PER_STEP), step, self));
    }
    return TSR_OK;
}

static tsr_status place_grid_vertices(const selection *self, size_t count)
{
    tsr_reader *reader = self->dataset->reader;
    TSR_TRY(tsr_reader_alloc_vertices(reader, count, true));
    for (size_t vertex = 0; vertex < count; vertex++)
        tsr_vec3_store(tsr_vtk_position(self->dataset, ((const uint32_t *)self->kept.data)[vertex]),
                       (double *)reader->geometry.positions.data + 3 * vertex);
    return TSR_OK;
}

static tsr_status select_points(selection *self)
{
    const tsr_vtk_dataset *dataset = self->dataset;
    tsr_reader *reader = dataset->reader;
    tsr_geometry *geometry = &reader->geometry;
    const size_t words = tsr_divide_up(dataset->point_count, 64);
    TSR_TRY(tsr_reader_alloc(reader, &self->used, words, sizeof(uint64_t)));
    TSR_TRY(tsr_reader_alloc(reader, &self->before, words, sizeof(uint32_t)));
    TSR_TRY(visit_indices(self, mark_step));
    uint32_t count = 0;
    for (size_t word = 0; word < words; word++) {
        ((uint32_t *)self->before.data)[word] = count;
        count += (uint32_t)__builtin_popcountll(used_word(self, word));
    }
    geometry->vertex_count = count;
    if (count == dataset->point_count && dataset->kind != TSR_VTK_RECTILINEAR)
        return TSR_OK;

    TSR_TRY(visit_indices(self, renumber_step));
    TSR_TRY(tsr_reader_alloc(reader, &self->kept, count, sizeof(uint32_t)));
    uint32_t *kept = self->kept.data;
    for (size_t word = 0; word < words; word++)
        for (uint64_t bits = used_word(self, word); bits; bits &= bits - 1)
            *kept++ = (uint32_t)(64 * word) + (uint32_t)__builtin_ctzll(bits);
    TSR_TRY(dataset->kind == TSR_VTK_RECTILINEAR
                ? place_grid_vertices(self, count)
                : gather(reader, &geometry->positions, geometry->double_positions ? 6 : 3, &self->kept, count));
    TSR_TRY(gather(reader, &geometry->normals, 3, &self->kept, count));
    return gather_attributes(reader, false, &self->kept, count);
}

tsr_status tsr_vtk_gather_points(const tsr_vtk_dataset *dataset)
{
    selection self = {.dataset = dataset};
    const tsr_status status = select_points(&self);
    tsr_block_free(&self.used);
    tsr_block_free(&self.before);
    tsr_block_free(&self.kept);
    return status;
}
