/* The vertices in use are a set of bits. Where they are few among many, as on a large grid's surface or in one rank's
 * share, the set covers one window of them at a time. New numbers lie below the next window, so indices change in
 * place. */
#include "io/selection.h"

#include "base/maths.h"

enum { INDICES_PER_STEP = 1 << 15, WORDS_PER_STEP = 1 << 10, BITS_PER_INDEX = 32, MOST_WINDOWS = 256 };

typedef struct window {
    tsr_reader *reader;
    uint32_t first, size;
    _Atomic uint64_t *used; /* published by the end of the loop that sets them */
    uint32_t *before;       /* for each of those words: the vertices that are kept before it */
    uint32_t *kept;
    uint32_t *indices;
    size_t index_count;
} window;

static tsr_status mark_step(void *context, size_t step, tsr_workspace *workspace)
{
    (void)workspace;
    const window self = *(const window *)context;
    for (size_t i = step * INDICES_PER_STEP; i < TSR_MIN((step + 1) * INDICES_PER_STEP, self.index_count); i++) {
        const uint32_t place = self.indices[i] - self.first;
        const uint64_t bit = (uint64_t)1 << place % 64;
        if (place < self.size && !(atomic_load_explicit(&self.used[place / 64], memory_order_relaxed) & bit))
            atomic_fetch_or_explicit(&self.used[place / 64], bit, memory_order_relaxed);
    }
    return TSR_OK;
}

static uint64_t used_word(const window *self, size_t word)
{
    return atomic_load_explicit(&self->used[word], memory_order_relaxed);
}

static tsr_status renumber_step(void *context, size_t step, tsr_workspace *workspace)
{
    (void)workspace;
    const window self = *(const window *)context;
    for (size_t i = step * INDICES_PER_STEP; i < TSR_MIN((step + 1) * INDICES_PER_STEP, self.index_count); i++) {
        const uint32_t place = self.indices[i] - self.first;
        if (place >= self.size)
            continue;
        const uint64_t lower = used_word(&self, place / 64) & (((uint64_t)1 << place % 64) - 1);
        self.indices[i] = self.before[place / 64] + (uint32_t)__builtin_popcountll(lower);
    }
    return TSR_OK;
}

/* Also clears the set for the next window. */
static tsr_status list_step(void *context, size_t step, tsr_workspace *workspace)
{
    (void)workspace;
    const window self = *(const window *)context;
    const size_t end = TSR_MIN((step + 1) * WORDS_PER_STEP, tsr_divide_up(self.size, 64));
    uint32_t *kept = self.kept + self.before[step * WORDS_PER_STEP];
    for (size_t word = step * WORDS_PER_STEP; word < end; word++) {
        for (uint64_t bits = used_word(&self, word); bits; bits &= bits - 1)
            *kept++ = self.first + (uint32_t)(64 * word) + (uint32_t)__builtin_ctzll(bits);
        atomic_store_explicit(&self.used[word], 0, memory_order_relaxed);
    }
    return TSR_OK;
}

static tsr_status visit_indices(window *self, const tsr_index_lists *lists, tsr_step *step)
{
    for (size_t kind = 0; kind < TSR_MOST_PARTS; kind++) {
        self->indices = lists->indices[kind], self->index_count = lists->counts[kind];
        TSR_TRY(tsr_reader_run(self->reader, tsr_divide_up(self->index_count, INDICES_PER_STEP), step, self));
    }
    return TSR_OK;
}

static tsr_status select_in(window *self, const tsr_index_lists *lists, size_t *count)
{
    const size_t words = tsr_divide_up(self->size, 64), earlier = *count;
    TSR_TRY(visit_indices(self, lists, mark_step));
    for (size_t word = 0; word < words; word++) {
        self->before[word] = (uint32_t)*count;
        *count += (size_t)__builtin_popcountll(used_word(self, word));
    }
    if (*count == earlier)
        return TSR_OK;
    if (*count < (size_t)self->first + self->size)
        TSR_TRY(visit_indices(self, lists, renumber_step));
    return tsr_reader_run(self->reader, tsr_divide_up(words, WORDS_PER_STEP), list_step, self);
}

tsr_status tsr_select_vertices(tsr_reader *reader, tsr_index_lists lists, size_t vertex_count, uint32_t *kept,
                               size_t *kept_count)
{
    const size_t indices = tsr_index_count(&lists);
    const size_t size = TSR_CLAMP(BITS_PER_INDEX * indices, tsr_divide_up(vertex_count, MOST_WINDOWS), vertex_count);
    tsr_block used = {0}, before = {0};
    *kept_count = 0;
    tsr_status status = tsr_reader_alloc(reader, &used, tsr_divide_up(size, 64), sizeof(uint64_t));
    if (!status)
        status = tsr_reader_alloc(reader, &before, tsr_divide_up(size, 64), sizeof(uint32_t));
    window self = {reader, .used = used.data, .before = before.data};
    self.kept = kept;
    for (size_t first = 0; !status && indices && first < vertex_count; first += size) {
        self.first = (uint32_t)first, self.size = (uint32_t)TSR_MIN(size, vertex_count - first);
        status = select_in(&self, &lists, kept_count);
    }
    tsr_block_free(&used);
    tsr_block_free(&before);
    return status;
}
