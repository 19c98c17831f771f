/* Sums normals across ranks. A vertex that others may have too goes to the rank that its key's hash names, which
 * answers with the other ranks' sums for that key. That takes several rounds if there are many, to bound the memory. */
#include "base/error.h"
#include "scene/shares/share.h"

enum { VERTICES_PER_ROUND = 1 << 16 /* at least */, MOST_ROUNDS = 16 };

typedef struct sum {
    uint64_t of[3];
} sum;

typedef struct question {
    uint64_t key[3]; /* the bits of a number, or of a position */
    sum sum;
} question;

typedef struct closer {
    const tsr_build *build;
    tsr_ranks *ranks;
    tsr_number_range unshared;
    tsr_normal_sum *sums; /* NULL if nothing is drawn here */
    size_t vertex_count, round_count;
    /* Without numbers, a word for each vertex: the XOR of the hashes of its neighbours in all of its triangles. Where
     * those close around it, each neighbour comes twice. Relaxed, since the loop's end publishes them. */
    tsr_block borders;
    tsr_block asked; /* the uint32_t of each vertex that is asked about, by round and then by rank */
    size_t *starts;  /* of those bins */
} closer;

static uint64_t mix(uint64_t bits)
{
    bits = (bits ^ bits >> 32) * 0x9e3779b97f4a7c15U + 1;
    bits = (bits ^ bits >> 29) * 0xbf58476d1ce4e5b9U;
    return bits ^ bits >> 32;
}

static uint64_t hash_of(const question *asked)
{
    return mix(mix(mix(asked->key[0]) + asked->key[1]) + asked->key[2]);
}

static void mark_borders(void *context, size_t index, uint32_t worker)
{
    (void)worker;
    const closer *self = context;
    const tsr_mesh *mesh = self->build->mesh;
    const tsr_bucket *bucket = &self->build->buckets[index];
    for (size_t number = 0; number < bucket->cluster_count; number++) {
        const tsr_cluster cluster = mesh->tree.clusters[bucket->first_cluster + number];
        const uint32_t *sources = (const uint32_t *)mesh->arrays[TSR_MESH_SOURCES].data + cluster.first_vertex;
        uint64_t local[TSR_CLUSTER_VERTICES] = {0};
        for (size_t i = 0; i < cluster.triangle_count; i++) {
            const tsr_corners corners = mesh->tree.corners[cluster.first_triangle + i];
            uint64_t hashes[3];
            for (int corner = 0; corner < 3; corner++)
                hashes[corner] = mix(sources[tsr_corner(corners, corner)]);
            for (int corner = 0; corner < 3; corner++)
                local[tsr_corner(corners, corner)] ^= hashes[(corner + 1) % 3] ^ hashes[(corner + 2) % 3];
        }
        for (size_t i = 0; i < cluster.vertex_count; i++)
            if (local[i])
                atomic_fetch_xor_explicit((_Atomic uint64_t *)self->borders.data + sources[i], local[i],
                                          memory_order_relaxed);
    }
}

static bool may_be_shared(const closer *self, size_t vertex)
{
    if (self->borders.data)
        return atomic_load_explicit((_Atomic uint64_t *)self->borders.data + vertex, memory_order_relaxed);
    const double number = tsr_source_number(&self->build->source.vertex_numbers, vertex, 0);
    return number <= self->unshared.low || number >= self->unshared.high;
}

/* Adding zero turns -0 into 0. */
static question question_about(const closer *self, size_t vertex)
{
    const tsr_mesh_desc *source = &self->build->source;
    const tsr_vec3 key = self->borders.data ? tsr_add(tsr_source_vector(&source->positions, vertex), (tsr_vec3){0})
                                            : (tsr_vec3){.x = tsr_source_number(&source->vertex_numbers, vertex, 0)};
    question asked;
    memcpy(asked.key, &key, sizeof asked.key);
    for (int axis = 0; axis < 3; axis++)
        asked.sum.of[axis] = atomic_load_explicit(&self->sums[vertex][axis], memory_order_relaxed);
    return asked;
}

static size_t bin_of(const closer *self, size_t vertex)
{
    const question asked = question_about(self, vertex);
    return (hash_of(&asked) >> 32) * (self->round_count * self->ranks->count) >> 32;
}

static tsr_status count_questions(closer *self, size_t *count)
{
    const tsr_build *build = self->build;
    if (self->sums && !build->source.vertex_numbers.data) {
        TSR_TRY(tsr_block_alloc(&self->borders, self->vertex_count, sizeof(uint64_t), build->policy, build->error));
        TSR_TRY(tsr_build_loop(build, 0.96, tsr_bucket_count(build), mark_borders, self));
    }
    for (size_t vertex = 0; vertex < self->vertex_count; vertex++)
        *count += may_be_shared(self, vertex);
    return tsr_block_alloc(&self->asked, *count, sizeof(uint32_t), NULL, build->error);
}

/* A counting sort, whose cursors end as the bins' starts. */
static tsr_status sort_questions(closer *self)
{
    const size_t bins = self->round_count * self->ranks->count;
    if (!(self->starts = tsr_alloc(bins + 2, sizeof *self->starts, self->build->error)))
        return TSR_ERROR_MEMORY;
    for (size_t vertex = 0; vertex < self->vertex_count; vertex++)
        if (may_be_shared(self, vertex))
            self->starts[bin_of(self, vertex) + 2]++;
    for (size_t bin = 0; bin < bins; bin++)
        self->starts[bin + 2] += self->starts[bin + 1];
    for (size_t vertex = 0; vertex < self->vertex_count; vertex++)
        if (may_be_shared(self, vertex))
            ((uint32_t *)self->asked.data)[self->starts[bin_of(self, vertex) + 1]++] = (uint32_t)vertex;
    return TSR_OK;
}

static tsr_status make_parcels(const closer *self, tsr_parcels *parcels, size_t count, size_t element_bytes)
{
    if (!(parcels->starts = tsr_alloc(self->ranks->count + 1, sizeof *parcels->starts, self->build->error)))
        return TSR_ERROR_MEMORY;
    return tsr_block_alloc(&parcels->block, count, element_bytes, NULL, self->build->error);
}

static tsr_status ask(const closer *self, const size_t *starts, tsr_parcels *out)
{
    const uint32_t ranks = self->ranks->count;
    TSR_TRY(make_parcels(self, out, starts[ranks] - starts[0], sizeof(question)));
    for (uint32_t rank = 0; rank <= ranks; rank++)
        out->starts[rank] = (starts[rank] - starts[0]) * sizeof(question);
    for (size_t i = starts[0]; i < starts[ranks]; i++)
        ((question *)out->block.data)[i - starts[0]] = question_about(self, ((const uint32_t *)self->asked.data)[i]);
    return TSR_OK;
}

static tsr_status damaged(const closer *self, uint32_t rank)
{
    return tsr_fail(self->build->error, TSR_ERROR_FORMAT, "rank %u sent it damaged normals", rank);
}

/* A hash table's entry. */
typedef struct total {
    const question *first;
    sum sum;
} total;

static sum *total_for(total *table, size_t size, const question *asked)
{
    size_t place = hash_of(asked) & (size - 1);
    while (table[place].first && memcmp(table[place].first->key, asked->key, sizeof asked->key) != 0)
        place = (place + 1) & (size - 1);
    table[place].first = asked;
    return &table[place].sum;
}

/* `sign` is 1 or -1, as the sums wrap. */
static void add_to_totals(total *table, size_t size, const question *begin, const question *end, int sign)
{
    for (const question *asked = begin; asked < end; asked++) {
        sum *to = total_for(table, size, asked);
        for (int axis = 0; axis < 3; axis++)
            to->of[axis] += (uint64_t)sign * asked->sum.of[axis];
    }
}

/* A rank's own vertices stay apart even if their keys are equal, so each is answered with the other ranks' total. */
static tsr_status answer(const closer *self, const tsr_parcels *in, tsr_parcels *out)
{
    const uint32_t ranks = self->ranks->count;
    const question *questions = in->block.data;
    const size_t count = in->starts[ranks] / sizeof(question);
    TSR_TRY(make_parcels(self, out, count, sizeof(sum)));
    for (uint32_t rank = 0; rank < ranks; rank++) {
        if (in->starts[rank + 1] % sizeof(question))
            return damaged(self, rank);
        out->starts[rank + 1] = in->starts[rank + 1] / sizeof(question) * sizeof(sum);
    }
    size_t size = 1;
    while (size <= count + count / 2)
        size *= 2;
    tsr_block table;
    TSR_TRY(tsr_block_alloc(&table, size, sizeof(total), NULL, self->build->error));
    add_to_totals(table.data, size, questions, questions + count, 1);
    for (uint32_t rank = 0; rank < ranks; rank++) {
        const size_t begin = in->starts[rank] / sizeof(question), end = in->starts[rank + 1] / sizeof(question);
        add_to_totals(table.data, size, questions + begin, questions + end, -1);
        for (size_t i = begin; i < end; i++)
            ((sum *)out->block.data)[i] = *total_for(table.data, size, questions + i);
        add_to_totals(table.data, size, questions + begin, questions + end, 1);
    }
    tsr_block_free(&table);
    return TSR_OK;
}

static tsr_status take_answers(const closer *self, const size_t *starts, const tsr_parcels *in)
{
    for (uint32_t rank = 0; rank < self->ranks->count; rank++)
        if (in->starts[rank + 1] != (starts[rank + 1] - starts[0]) * sizeof(sum))
            return damaged(self, rank);
    const sum *others = in->block.data;
    for (size_t i = starts[0]; i < starts[self->ranks->count]; i++, others++)
        for (int axis = 0; axis < 3; axis++)
            atomic_fetch_add_explicit(&self->sums[((const uint32_t *)self->asked.data)[i]][axis], others->of[axis],
                                      memory_order_relaxed);
    return tsr_progress_check(self->build->progress, self->build->error);
}

static tsr_status run_round(const closer *self, tsr_status status, size_t round)
{
    tsr_error *error = self->build->error;
    const size_t *starts = status ? NULL : self->starts + round * self->ranks->count;
    tsr_parcels asking = {0}, asked = {0}, answering = {0}, answered = {0};
    status = tsr_ranks_trade(self->ranks, status ? status : ask(self, starts, &asking), &asking, &asked, error);
    status =
        tsr_ranks_trade(self->ranks, status ? status : answer(self, &asked, &answering), &answering, &answered, error);
    if (!status && starts)
        status = take_answers(self, starts, &answered);
    tsr_parcels_free(&asking), tsr_parcels_free(&asked), tsr_parcels_free(&answering), tsr_parcels_free(&answered);
    return status;
}

tsr_status tsr_share_close_seams(const tsr_build *build, tsr_status status, tsr_number_range unshared,
                                 tsr_normal_sum *sums)
{
    closer self = {build, build->source.ranks, unshared, sums, .vertex_count = sums ? build->source.vertex_count : 0};
    size_t count = 0;
    if (!status)
        status = count_questions(&self, &count);
    double most = (double)count;
    status = tsr_ranks_combine(self.ranks, status, &most, sizeof most, tsr_combine_greatest, build->error);
    if (!status && self.asked.data && most > 0) {
        self.round_count = tsr_divide_up((size_t)fmin(most, MOST_ROUNDS * VERTICES_PER_ROUND), VERTICES_PER_ROUND);
        status = sort_questions(&self);
    }
    for (size_t round = 0; round < self.round_count; round++)
        status = run_round(&self, status, round);
    tsr_free(self.starts);
    tsr_block_free(&self.asked);
    tsr_block_free(&self.borders);
    return status;
}
