/* Deals out a geometry that one rank had to read whole. It goes an array at a time, and the dealer frees each as it
 * goes, so it needs little more memory than reading took. A parcel from the dealer is the receiver's array as it
 * stands. */
#include "base/alloc.h"
#include "base/fp_mode.h"
#include "base/maths.h"
#include "io/selection.h"
#include "io/shares/shares.h"

#include <string.h>

enum { TRIANGLES, LINES, POINTS, VERTICES, PRIMITIVES, ELEMENTS_PER_STEP = 1 << 15 };
enum { ARRAY_COUNT = 10, FLAT = 1 << ARRAY_COUNT, DOUBLES = 2 << ARRAY_COUNT };

typedef struct array {
    tsr_block *block;
    int over; /* what it has an element for */
    size_t element_bytes;
} array;

typedef struct outline {
    uint64_t counts[VERTICES + 1], field_count, texture_count;
    uint64_t traits; /* a bit for each array that there is, and then the flags */
} outline;

/* Of a field. */
typedef struct label {
    char name[TSR_FIELD_NAME_BYTES];
    uint32_t components, on_cells;
} label;

typedef struct dealer {
    tsr_reader reader; /* has the geometry */
    tsr_ranks *ranks;
    uint32_t from;
    bool deals; /* whether this is that rank */
    outline whole;
    tsr_block kept;          /* the dealer's: a uint32_t for each rank's vertices, in the ranks' order */
    uint64_t *vertex_starts; /* of each rank's among those, and their end */
} dealer;

static size_t start_of(const dealer *self, int over, uint32_t rank)
{
    if (over == VERTICES)
        return self->vertex_starts[rank];
    size_t start = 0;
    for (int kind = TRIANGLES; kind <= POINTS; kind++)
        start += over == kind || over == PRIMITIVES ? rank * self->whole.counts[kind] / self->ranks->count : 0;
    return start;
}

static size_t count_of(const dealer *self, int over, uint32_t rank)
{
    return start_of(self, over, rank + 1) - start_of(self, over, rank);
}

static array array_at(tsr_geometry *geometry, size_t index)
{
    const array arrays[ARRAY_COUNT] = {
        {&geometry->indices, TRIANGLES, sizeof(uint32_t[3])},
        {&geometry->lines, LINES, sizeof(uint32_t[2])},
        {&geometry->points, POINTS, sizeof(uint32_t)},
        {&geometry->diagonals, TRIANGLES, sizeof(uint8_t)},
        {&geometry->uvs, TRIANGLES, sizeof(float[6])},
        {&geometry->texture_numbers, TRIANGLES, sizeof(uint16_t)},
        {&geometry->triangle_colors, PRIMITIVES, sizeof(tsr_color)},
        {&geometry->positions, VERTICES, geometry->double_positions ? sizeof(double[3]) : sizeof(float[3])},
        {&geometry->normals, VERTICES, sizeof(float[3])},
        {&geometry->colors, VERTICES, sizeof(tsr_color)}};
    if (index < ARRAY_COUNT)
        return arrays[index];
    tsr_geometry_field *field = &geometry->fields[index - ARRAY_COUNT];
    return (array){&field->values, field->on_cells ? PRIMITIVES : VERTICES, field->components * sizeof(float)};
}

/* Primitives without indices take the vertices in their order. Beside other kinds, they need indices that say so. */
static tsr_status spell_out(dealer *self, int kind)
{
    tsr_geometry *geometry = &self->reader.geometry;
    const tsr_index_lists lists = tsr_indices_of(geometry);
    tsr_block *block = array_at(geometry, (size_t)kind).block;
    if (block->data || !lists.counts[kind] || lists.counts[kind] == tsr_index_count(&lists))
        return TSR_OK;
    TSR_TRY(tsr_reader_alloc(&self->reader, block, lists.counts[kind], sizeof(uint32_t)));
    for (size_t i = 0; i < lists.counts[kind]; i++)
        ((uint32_t *)block->data)[i] = (uint32_t)i;
    geometry->flat |= kind == TRIANGLES && !geometry->normals.data;
    return TSR_OK;
}

/* Leaves `kept` empty where there are no indices, and each rank's vertices are a run. */
static tsr_status choose_vertices(dealer *self)
{
    const tsr_geometry *geometry = &self->reader.geometry;
    const tsr_index_lists all = tsr_indices_of(geometry);
    const bool in_runs =
        (all.counts[TRIANGLES] && !all.indices[TRIANGLES]) || (all.counts[POINTS] && !all.indices[POINTS]);
    if (in_runs && tsr_index_count(&all) > geometry->vertex_count)
        return tsr_fail(&self->reader.error, TSR_ERROR_FORMAT, "there are too few vertices for the primitives");
    if (!in_runs)
        TSR_TRY(tsr_reader_alloc(&self->reader, &self->kept, tsr_index_count(&all), sizeof(uint32_t)));
    for (uint32_t rank = 0; rank < self->ranks->count; rank++) {
        tsr_index_lists own = {0};
        for (int kind = TRIANGLES; kind <= POINTS; kind++) {
            own.counts[kind] = (size_t)(3 - kind) * count_of(self, kind, rank);
            if (all.indices[kind])
                own.indices[kind] = all.indices[kind] + (size_t)(3 - kind) * start_of(self, kind, rank);
        }
        size_t count = tsr_index_count(&own);
        if (!in_runs)
            TSR_TRY(tsr_select_vertices(&self->reader, own, geometry->vertex_count,
                                        (uint32_t *)self->kept.data + self->vertex_starts[rank], &count));
        self->vertex_starts[rank + 1] = self->vertex_starts[rank] + count;
    }
    return TSR_OK;
}

static tsr_status prepare(dealer *self)
{
    tsr_geometry *geometry = &self->reader.geometry;
    if (!(self->vertex_starts = tsr_alloc(self->ranks->count + 1, sizeof(uint64_t), &self->reader.error)))
        return TSR_ERROR_MEMORY;
    if (!self->deals)
        return TSR_OK;
    TSR_TRY(spell_out(self, TRIANGLES));
    TSR_TRY(spell_out(self, POINTS));
    self->whole =
        (outline){{geometry->triangle_count, geometry->line_count, geometry->point_count, geometry->vertex_count},
                  geometry->field_count,
                  geometry->texture_count,
                  (geometry->flat ? FLAT : 0) | (geometry->double_positions ? DOUBLES : 0)};
    for (size_t index = 0; index < ARRAY_COUNT; index++)
        self->whole.traits |= (uint64_t)(array_at(geometry, index).block->data != NULL) << index;
    return choose_vertices(self);
}

typedef struct gathering {
    const uint32_t *kept;
    const char *from;
    char *to;
    size_t count, element_bytes;
} gathering;

static tsr_status gather_step(void *context, size_t step, tsr_workspace *workspace)
{
    (void)workspace;
    const gathering self = *(const gathering *)context;
    for (size_t i = step * ELEMENTS_PER_STEP; i < TSR_MIN((step + 1) * ELEMENTS_PER_STEP, self.count); i++)
        memcpy(self.to + i * self.element_bytes, self.from + self.kept[i] * self.element_bytes, self.element_bytes);
    return TSR_OK;
}

/* Puts the array's elements in the order of the ranks. */
static tsr_status arrange(dealer *self, array which)
{
    if (which.over != PRIMITIVES && !(which.over == VERTICES && self->kept.data && which.block != &self->kept))
        return TSR_OK;
    const size_t count = start_of(self, which.over, self->ranks->count), bytes = which.element_bytes;
    tsr_block arranged;
    TSR_TRY(tsr_reader_alloc(&self->reader, &arranged, count, bytes));
    gathering job = {self->kept.data, which.block->data, arranged.data, count, bytes};
    tsr_status status = TSR_OK;
    if (which.over == VERTICES)
        status = tsr_reader_run(&self->reader, tsr_divide_up(count, ELEMENTS_PER_STEP), gather_step, &job);
    for (uint32_t rank = 0; which.over == PRIMITIVES && rank < self->ranks->count; rank++)
        for (size_t kind = TRIANGLES, before = 0; kind <= POINTS; before += self->whole.counts[kind++]) {
            const size_t run = count_of(self, (int)kind, rank) * bytes;
            memcpy(job.to, job.from + (before + start_of(self, (int)kind, rank)) * bytes, run);
            job.to += run;
        }
    tsr_block_free(which.block);
    *which.block = arranged;
    return status;
}

static tsr_status deal_array(dealer *self, array which)
{
    tsr_error *error = &self->reader.error;
    tsr_parcels out = {.starts = tsr_alloc(self->ranks->count + 1, sizeof *out.starts, error)}, in;
    tsr_status status = out.starts ? TSR_OK : TSR_ERROR_MEMORY;
    if (!status && self->deals && !(status = arrange(self, which)))
        for (uint32_t rank = 0; rank <= self->ranks->count; rank++)
            out.starts[rank] = start_of(self, which.over, rank) * which.element_bytes;
    out.block = *which.block;
    status = tsr_ranks_trade(self->ranks, status, &out, &in, error);
    if (!status && in.starts[self->ranks->count] != count_of(self, which.over, self->ranks->rank) * which.element_bytes)
        status = tsr_fail(error, TSR_ERROR_FORMAT, "rank %u sent it a damaged part of the mesh", self->from);
    *which.block = in.block, in.block = (tsr_block){0};
    tsr_parcels_free(&in);
    tsr_parcels_free(&out);
    return tsr_ranks_combine(self->ranks, status, NULL, 0, NULL, error);
}

static tsr_status announce(dealer *self, tsr_status status, void *value, size_t bytes)
{
    return tsr_ranks_broadcast(self->ranks, status, self->from, value, bytes, &self->reader.error);
}

/* Gives the other ranks the fields, without values, and the whole textures. */
static tsr_status announce_labels(dealer *self)
{
    tsr_geometry *geometry = &self->reader.geometry;
    tsr_error *error = &self->reader.error;
    tsr_status status = TSR_OK;
    for (size_t index = 0; index < self->whole.field_count; index++) {
        tsr_geometry_field *field = self->deals ? &geometry->fields[index] : &(tsr_geometry_field){0};
        label its = {.components = field->components, .on_cells = field->on_cells};
        memcpy(its.name, field->name, sizeof its.name);
        TSR_TRY(announce(self, status, &its, sizeof its));
        if (!self->deals)
            status = tsr_geometry_add_field(geometry, its.name, its.on_cells, its.components, 0, NULL, &field, error);
    }
    for (size_t index = 0; index < self->whole.texture_count; index++) {
        tsr_geometry_texture *texture = self->deals ? &geometry->textures[index] : &(tsr_geometry_texture){0};
        uint32_t sides[2] = {texture->width, texture->height};
        TSR_TRY(announce(self, status, sides, sizeof sides));
        if (!self->deals)
            status = tsr_geometry_add_texture(geometry, sides[0], sides[1], NULL, &texture, error);
        TSR_TRY(announce(self, status, texture->pixels.data, (size_t)sides[0] * sides[1] * sizeof(tsr_color)));
    }
    return announce(self, status, NULL, 0);
}

static tsr_status deal(dealer *self, tsr_status status)
{
    tsr_geometry *geometry = &self->reader.geometry;
    const outline *whole = &self->whole;
    const uint32_t rank = self->ranks->rank;
    TSR_TRY(announce(self, status ? status : prepare(self), &self->whole, sizeof self->whole));
    TSR_TRY(announce(self, TSR_OK, self->vertex_starts, (self->ranks->count + 1) * sizeof(uint64_t)));
    TSR_TRY(announce_labels(self));
    geometry->flat = whole->traits & FLAT, geometry->double_positions = whole->traits & DOUBLES;
    for (size_t index = 0; index < ARRAY_COUNT + whole->field_count; index++)
        if (index >= ARRAY_COUNT || whole->traits >> index & 1)
            TSR_TRY(deal_array(self, array_at(geometry, index)));
    if (whole->counts[TRIANGLES] && whole->traits >> TRIANGLES & 1)
        TSR_TRY(deal_array(self, (array){&self->kept, VERTICES, sizeof(uint32_t)}));
    else
        tsr_block_free(&self->kept);
    geometry->vertex_numbers = self->kept, self->kept = (tsr_block){0};
    geometry->triangle_count = count_of(self, TRIANGLES, rank), geometry->line_count = count_of(self, LINES, rank);
    geometry->point_count = count_of(self, POINTS, rank), geometry->vertex_count = count_of(self, VERTICES, rank);
    geometry->whole_vertex_count = whole->counts[VERTICES];
    return TSR_OK;
}

tsr_status tsr_deal_geometry(tsr_load *load, tsr_ranks *ranks, uint32_t from, tsr_error *error)
{
    dealer self = {.ranks = ranks, .from = from, .deals = ranks->rank == from};
    const fenv_t hosts = tsr_fp_mode_enter();
    tsr_status status = tsr_reader_init(&self.reader, load->team, TSR_CHUNK_BYTES, &load->progress);
    self.reader.geometry = load->geometry;
    status = deal(&self, status);
    load->geometry = self.reader.geometry, self.reader.geometry = (tsr_geometry){0};
    if (status && error) {
        *error = self.reader.error;
        tsr_error_prefix(error, load->model->load.desc.path);
    }
    tsr_block_free(&self.kept);
    tsr_free(self.vertex_starts);
    tsr_reader_free(&self.reader);
    tsr_fp_mode_leave(&hosts);
    return status;
}
