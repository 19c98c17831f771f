/* A counting sort files each face under its lowest point, with a 64-bit hash of all its points. Equal faces then meet
 * among the few of one point. Their order there depends on timing, but whether a face has an equal does not. */
#include "io/vtk/shared_faces.h"

#include <string.h>

enum { POINTS_PER_STEP = 1 << 12 };

typedef struct __attribute__((packed, aligned(4))) record {
    uint64_t hash;
    uint32_t face;
} record;

typedef struct search {
    const tsr_vtk_dataset *dataset;
    tsr_vtk_shared_faces *faces;
    /* An atomic uint32_t a point: its count of records, then where its next goes, and so at last where they end. They
     * only hand out places: the end of each loop publishes the rest. */
    tsr_block places;
    tsr_block records; /* empty while they are being counted */
} search;

/* The finaliser of SplitMix64. */
static uint64_t mix(uint64_t bits)
{
    bits = (bits + 1) * 0x9e3779b97f4a7c15U;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
    return bits ^ bits >> 31;
}

static void file_face(const search *self, const uint32_t *corners, size_t count, uint64_t number)
{
    uint32_t lowest = corners[0];
    for (size_t corner = 1; corner < count; corner++)
        lowest = TSR_MIN(lowest, corners[corner]);
    const uint32_t place =
        atomic_fetch_add_explicit((_Atomic uint32_t *)self->places.data + lowest, 1, memory_order_relaxed);
    if (!self->records.data)
        return;
    uint64_t hash = 0;
    for (size_t corner = 0; corner < count; corner++)
        hash += mix(corners[corner]);
    ((record *)self->records.data)[place] = (record){hash, (uint32_t)number};
}

static tsr_status file_faces(void *context, size_t step, tsr_workspace *workspace)
{
    (void)workspace;
    const search *self = context;
    uint64_t *first = (uint64_t *)self->faces->firsts.data + step, number = *first;
    const size_t end = tsr_vtk_step_end(self->dataset, step);
    for (size_t index = step * TSR_VTK_CELLS_PER_STEP; index < end; index++) {
        tsr_vtk_cell cell;
        tsr_vtk_cell_at(self->dataset, index, &cell);
        for (size_t face = 0; face < cell.face_count; face++, number++) {
            const uint32_t *corners;
            const size_t count = tsr_vtk_next_face(&cell, face, &corners);
            if (count >= 3)
                file_face(self, corners, count, number);
        }
    }
    if (!self->records.data)
        *first = number;
    return TSR_OK;
}

/* Through a hash table, since a point may have any number of faces. A slot holds a record's index plus one. */
static tsr_status match_records(const record *records, size_t count, bool *shared, tsr_workspace *workspace)
{
    size_t size = 4;
    while (size < 2 * count)
        size *= 2;
    TSR_TRY(tsr_workspace_reserve(workspace, size * sizeof(uint32_t)));
    uint32_t *slots = memset(workspace->buffer.data, 0, size * sizeof(uint32_t));
    for (uint32_t i = 0; i < count; i++) {
        size_t slot = records[i].hash & (size - 1);
        while (slots[slot] && records[slots[slot] - 1].hash != records[i].hash)
            slot = (slot + 1) & (size - 1);
        if (slots[slot])
            shared[records[i].face] = shared[records[slots[slot] - 1].face] = true;
        slots[slot] = i + 1;
    }
    return TSR_OK;
}

static tsr_status match_faces(void *context, size_t step, tsr_workspace *workspace)
{
    const search *self = context;
    const _Atomic uint32_t *ends = self->places.data;
    const size_t end = TSR_MIN((step + 1) * POINTS_PER_STEP, self->dataset->point_count);
    for (size_t point = step * POINTS_PER_STEP; point < end; point++) {
        const size_t first = point ? ends[point - 1] : 0;
        TSR_TRY(match_records((const record *)self->records.data + first, ends[point] - first, self->faces->shared.data,
                              workspace));
    }
    return TSR_OK;
}

static tsr_status run_search(search *self)
{
    const tsr_vtk_dataset *dataset = self->dataset;
    tsr_reader *reader = dataset->reader;
    const size_t steps = tsr_vtk_step_count(dataset);
    TSR_TRY(tsr_reader_alloc(reader, &self->faces->firsts, steps, sizeof(uint64_t)));
    TSR_TRY(tsr_reader_alloc(reader, &self->places, dataset->point_count, sizeof(uint32_t)));
    TSR_TRY(tsr_reader_run(reader, steps, file_faces, self));
    uint64_t face_count = 0;
    for (size_t step = 0; step < steps; step++)
        tsr_sum_before((uint64_t *)self->faces->firsts.data + step, &face_count);
    TSR_TRY(tsr_vtk_check_count(reader, face_count, "faces of cells"));
    _Atomic uint32_t *places = self->places.data;
    for (uint32_t point = 0, total = 0; point < dataset->point_count; point++) {
        const uint32_t count = atomic_load_explicit(&places[point], memory_order_relaxed);
        atomic_store_explicit(&places[point], total, memory_order_relaxed);
        total += count;
    }
    TSR_TRY(tsr_reader_alloc(reader, &self->records, face_count + 1, sizeof(record)));
    TSR_TRY(tsr_reader_alloc(reader, &self->faces->shared, face_count, sizeof(bool)));
    TSR_TRY(tsr_reader_run(reader, steps, file_faces, self));
    return tsr_reader_run(reader, tsr_divide_up(dataset->point_count, POINTS_PER_STEP), match_faces, self);
}

tsr_status tsr_vtk_find_shared_faces(const tsr_vtk_dataset *dataset, tsr_vtk_shared_faces *faces)
{
    search self = {.dataset = dataset, .faces = faces};
    const tsr_status status = run_search(&self);
    tsr_block_free(&self.places);
    tsr_block_free(&self.records);
    return status;
}
