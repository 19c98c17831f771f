/* Surface nets (Gibson, "Constrained Elastic Surface Nets", 1998): a vertex in each cell that the surface crosses, and
 * a quad around each edge that it crosses.
 *
 * The grid is never stored. A worker sweeps through a few slices of cells, with a bit for each point of the two planes
 * around the current one. A vertex's index is the number of crossed cells before its own. */
#include "io/surface_nets.h"

#include "base/alloc.h"
#include "base/maths.h"
#include "ranks/ranks.h"

#include <string.h>

enum { WORD_BITS = 64, STEPS_PER_WORKER = 4, FEWEST_SLICES = 4, MOST_SLICES = 24 };

/* Each array has row_words for every row, and a spare word. */
typedef struct slice {
    uint64_t *inside;       /* of the plane on top of it */
    uint64_t *crossed;      /* cells, by their lowest corner */
    uint32_t *first_vertex; /* of each word of `crossed` */
} slice;

typedef struct sweep {
    const tsr_net *net;
    size_t z, row_words, words; /* `words` leaves out the last row, in which no cell starts */
    slice below, current;
} sweep;

/* The same bits for the points one further along x. The last points of a row and the first are all outside. */
static uint64_t shifted(const uint64_t *word)
{
    return word[0] >> 1 | word[1] << (WORD_BITS - 1);
}

/* Without a CPU-specific build, the compiler's own would be a call. */
static uint32_t count_bits(uint64_t bits)
{
    bits -= bits >> 1 & 0x5555555555555555U;
    bits = (bits & 0x3333333333333333U) + (bits >> 2 & 0x3333333333333333U);
    return (uint32_t)(((bits + (bits >> 4)) & 0x0f0f0f0f0f0f0f0fU) * 0x0101010101010101U >> 56);
}

/* For a word of cells, which are inside at each corner. Bits 0, 1 and 2 of a corner's number are its x, y and z. */
static inline void load_corners(const sweep *self, size_t word, uint64_t corners[8])
{
    for (size_t row = 0; row < 4; row++) {
        const uint64_t *bits = (row & 2 ? self->current : self->below).inside + word + (row & 1) * self->row_words;
        corners[2 * row] = *bits;
        corners[2 * row + 1] = shifted(bits);
    }
}

static void sample_plane(const sweep *self, size_t z)
{
    for (size_t y = 0; y < self->net->field->side; y++)
        tsr_gyroid_row(self->net->field, y, z, self->current.inside + y * self->row_words);
}

static tsr_status begin_sweep(sweep *self, const tsr_net *net, size_t z, tsr_workspace *workspace)
{
    const size_t row_words = net->field->row_words, words = net->field->side * row_words + 1;
    TSR_TRY(tsr_workspace_reserve(workspace, 5 * words * sizeof(uint64_t)));
    uint64_t *memory = workspace->buffer.data;
    uint32_t *vertices = (uint32_t *)(memory + 4 * words);
    *self = (sweep){net,
                    z,
                    row_words,
                    words - 1 - row_words,
                    {memory, memory + words, vertices},
                    {memory + 2 * words, memory + 3 * words, vertices + words}};
    self->below.inside[words - 1] = self->current.inside[words - 1] = 0;
    sample_plane(self, z);
    return TSR_OK;
}

/* Makes slice `z` the current one, and counts what it holds. */
static tsr_net_tally enter_slice(sweep *self, size_t z, uint64_t first_vertex)
{
    const slice spare = self->below;
    self->below = self->current;
    self->current = spare;
    self->z = z;
    sample_plane(self, z + 1);
    tsr_net_tally tally = {0};
    for (size_t word = 0; word < self->words; word++) {
        uint64_t corners[8], crossed = 0;
        load_corners(self, word, corners);
        for (int corner = 1; corner < 8; corner++)
            crossed |= corners[0] ^ corners[corner];
        self->current.crossed[word] = crossed;
        self->current.first_vertex[word] = (uint32_t)(first_vertex + tally.vertices);
        if (!crossed)
            continue;
        tally.vertices += count_bits(crossed);
        for (int axis = 0; axis < 3; axis++)
            tally.triangles += 2 * (uint64_t)count_bits(corners[0] ^ corners[1 << axis]);
    }
    return tally;
}

static size_t slices_begin(const tsr_net *net, size_t step)
{
    return TSR_MIN(net->first_slice + step * net->slices_per_step, net->end_slice);
}

static size_t step_count(const tsr_net *net)
{
    return tsr_divide_up(net->end_slice - net->first_slice, net->slices_per_step);
}

static tsr_status count_slices(void *context, size_t step, tsr_workspace *workspace)
{
    const tsr_net *net = context;
    sweep self;
    TSR_TRY(begin_sweep(&self, net, slices_begin(net, step), workspace));
    for (size_t z = self.z; z < slices_begin(net, step + 1); z++)
        net->before[z] = enter_slice(&self, z, 0);
    return TSR_OK;
}

static uint32_t vertex_in(const slice *cells, size_t word, int bit)
{
    return cells->first_vertex[word] + count_bits(cells->crossed[word] & ((UINT64_C(1) << bit) - 1));
}

/* `around` runs anticlockwise as seen from the edge's far end. */
static uint32_t *write_quad(uint32_t *to, const uint32_t around[4], bool reversed)
{
    const uint32_t second = around[reversed ? 3 : 1], fourth = around[reversed ? 1 : 3];
    const uint32_t triangles[6] = {around[0], second, around[2], around[0], around[2], fourth};
    memcpy(to, triangles, sizeof triangles);
    return to + 6;
}

/* The quads around the three edges that start at a cell's lowest corner. All cells around a crossed edge are crossed,
 * so the one before along x has the vertex before. */
static uint32_t *write_quads(const sweep *self, size_t word, int bit, uint32_t vertex, unsigned inside, uint32_t *to)
{
    const bool outside = !(inside & 1);
    const unsigned differing = outside ? inside : ~inside;
    const bool along_x = differing & 1U << 1, along_y = differing & 1U << 2, along_z = differing & 1U << 4;
    const uint32_t before_y = along_x || along_z ? vertex_in(&self->current, word - self->row_words, bit) : 0;
    const uint32_t before_z = along_x || along_y ? vertex_in(&self->below, word, bit) : 0;
    if (along_x) {
        const uint32_t before_both = vertex_in(&self->below, word - self->row_words, bit);
        to = write_quad(to, (uint32_t[]){vertex, before_y, before_both, before_z}, outside);
    }
    if (along_y)
        to = write_quad(to, (uint32_t[]){vertex, before_z, before_z - 1, vertex - 1}, outside);
    if (along_z)
        to = write_quad(to, (uint32_t[]){vertex, vertex - 1, before_y - 1, before_y}, outside);
    return to;
}

/* The slice below a slab gives only its vertices. */
static void write_slice(const sweep *self)
{
    const tsr_net *net = self->net;
    float *positions = net->reader->geometry.positions.data;
    const bool has_quads = self->z >= net->first_slice;
    uint32_t *indices = net->reader->geometry.indices.data;
    indices += has_quads ? 3 * (net->before[self->z].triangles - net->first.triangles) : 0;
    for (size_t word = 0; word < self->words; word++) {
        if (!self->current.crossed[word])
            continue;
        uint64_t corners[8];
        load_corners(self, word, corners);
        uint32_t vertex = self->current.first_vertex[word];
        for (uint64_t crossed = self->current.crossed[word]; crossed; crossed &= crossed - 1, vertex++) {
            const int bit = __builtin_ctzll(crossed);
            unsigned inside = 0;
            for (int corner = 0; corner < 8; corner++)
                inside |= (unsigned)(corners[corner] >> bit & 1) << corner;
            const size_t cell[3] = {word % self->row_words * WORD_BITS + (size_t)bit, word / self->row_words, self->z};
            tsr_gyroid_project(net->field, cell, net->starts[inside], positions + 3 * (size_t)vertex);
            if (has_quads)
                indices = write_quads(self, word, bit, vertex, inside, indices);
        }
    }
}

/* Quads reach into the slice below, so a step starts one slice early. */
static tsr_status build_slices(void *context, size_t step, tsr_workspace *workspace)
{
    const tsr_net *net = context;
    const size_t first = slices_begin(net, step);
    sweep self;
    TSR_TRY(begin_sweep(&self, net, first ? first - 1 : 0, workspace));
    for (size_t z = self.z; z < slices_begin(net, step + 1); z++) {
        enter_slice(&self, z, net->before[z].vertices - net->first.vertices);
        if (z >= first || !step)
            write_slice(&self);
    }
    return TSR_OK;
}

/* The mean of the crossed edges' midpoints. */
static void find_start(unsigned inside, float start[3])
{
    float sum[3] = {0}, edges = 0;
    for (unsigned corner = 0; corner < 8; corner++) {
        for (unsigned along = 1; along < 8; along *= 2) {
            if (corner & along || (inside >> corner & 1) == (inside >> (corner | along) & 1))
                continue;
            for (unsigned axis = 0; axis < 3; axis++)
                sum[axis] += along == 1U << axis ? 0.5F : (float)(corner >> axis & 1);
            edges++;
        }
    }
    for (int axis = 0; axis < 3; axis++)
        start[axis] = sum[axis] / edges;
}

static tsr_status count_own(tsr_net *net)
{
    tsr_reader *reader = net->reader;
    const tsr_division *division = &reader->division;
    const size_t side = net->field->side;
    const size_t share =
        side / TSR_MAX(division->count, 1) / tsr_team_layout(reader->team)->worker_count / STEPS_PER_WORKER;
    net->slices_per_step = TSR_CLAMP(share, FEWEST_SLICES, MOST_SLICES);
    net->first_slice = tsr_division_start(division, division->index, side - 1);
    net->end_slice = tsr_division_start(division, division->index + 1, side - 1);
    if (!(net->before = tsr_alloc(side, sizeof *net->before, &reader->error)))
        return TSR_ERROR_MEMORY;
    tsr_progress_aim(reader->progress, 0.3);
    return tsr_reader_run(reader, step_count(net), count_slices, net);
}

tsr_status tsr_net_count(tsr_net *net, tsr_reader *reader, const tsr_gyroid *field, tsr_status status)
{
    *net = (tsr_net){.reader = reader, .field = field};
    if (!status)
        status = count_own(net);
    if (reader->division.ranks)
        status = tsr_ranks_combine(reader->division.ranks, status, net->before, field->side * sizeof *net->before,
                                   tsr_combine_bits, &reader->error);
    if (status || !net->before)
        return status;
    for (size_t z = 0; z < field->side; z++) {
        tsr_sum_before(&net->before[z].vertices, &net->vertex_count);
        tsr_sum_before(&net->before[z].triangles, &net->triangle_count);
    }
    return TSR_OK;
}

/* The first slice of the index-th of the slabs, which have about equal numbers of triangles. */
static size_t slab_start(const tsr_net *net, uint32_t index)
{
    const uint64_t triangles = tsr_division_start(&net->reader->division, index, net->triangle_count);
    size_t z = 0;
    while (z < net->field->side - 1 && net->before[z].triangles < triangles)
        z++;
    return z;
}

static tsr_status number_vertices(const tsr_net *net)
{
    tsr_geometry *geometry = &net->reader->geometry;
    geometry->whole_vertex_count = net->vertex_count;
    TSR_TRY(tsr_reader_alloc(net->reader, &geometry->vertex_numbers, geometry->vertex_count, sizeof(uint32_t)));
    for (size_t i = 0; i < geometry->vertex_count; i++)
        ((uint32_t *)geometry->vertex_numbers.data)[i] = (uint32_t)(net->first.vertices + i);
    return TSR_OK;
}

tsr_status tsr_net_build(tsr_net *net)
{
    tsr_reader *reader = net->reader;
    for (unsigned inside = 1; inside + 1 < TSR_COUNT(net->starts); inside++)
        find_start(inside, net->starts[inside]);
    if (reader->division.ranks) {
        net->first_slice = slab_start(net, reader->division.index);
        net->end_slice = slab_start(net, reader->division.index + 1);
    }
    const size_t below = net->first_slice - (net->first_slice && net->first_slice < net->end_slice);
    net->first = (tsr_net_tally){net->before[below].vertices, net->before[net->first_slice].triangles};
    TSR_TRY(tsr_reader_alloc_triangles(reader, net->before[net->end_slice].triangles - net->first.triangles));
    TSR_TRY(tsr_reader_alloc_vertices(reader, net->before[net->end_slice].vertices - net->first.vertices, false));
    if (reader->division.ranks)
        TSR_TRY(number_vertices(net));
    tsr_progress_aim(reader->progress, 1);
    return tsr_reader_run(reader, step_count(net), build_slices, net);
}

void tsr_net_free(tsr_net *net)
{
    tsr_free(net->before);
    net->before = NULL;
}
