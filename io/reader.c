/* Parallel steps whose outcome does not depend on the number of workers, and the memory that they use. */
#include "io/reader.h"

#include "base/alloc.h"
#include "base/maths.h"

#include <inttypes.h>
#include <sys/stat.h>

enum {
    /* Neighbouring steps fill the same huge page, so one worker takes a batch of them where there are plenty. */
    LONGEST_BATCH = 16,
    BATCHES_PER_WORKER = 16,
    LEAST_BUFFER_BYTES = 2 * TSR_CHUNK_BYTES,
};

typedef struct run {
    tsr_workspace *workspaces;
    tsr_step *step;
    void *context;
    size_t count, batch;
    atomic_size_t first_failure; /* only spares later steps: the errors are published by the loop's end */
} run;

tsr_status tsr_reader_init(tsr_reader *reader, tsr_team *team, size_t chunk_bytes, tsr_progress *progress)
{
    *reader = (tsr_reader){.team = team, .chunk_bytes = chunk_bytes, .progress = progress, .source.file = -1};
    reader->workspaces = tsr_alloc(tsr_team_layout(team)->worker_count, sizeof *reader->workspaces, &reader->error);
    return reader->workspaces ? TSR_OK : TSR_ERROR_MEMORY;
}

void tsr_reader_free(tsr_reader *reader)
{
    for (uint32_t worker = 0; reader->workspaces && worker < tsr_team_layout(reader->team)->worker_count; worker++)
        tsr_block_free(&reader->workspaces[worker].buffer);
    tsr_free(reader->workspaces);
    tsr_geometry_free(&reader->geometry);
    tsr_source_close(&reader->source);
}

static void run_batch(void *context, size_t batch, uint32_t worker)
{
    run *self = context;
    tsr_workspace *workspace = &self->workspaces[worker];
    const size_t end = TSR_MIN((batch + 1) * self->batch, self->count);
    for (size_t index = batch * self->batch; index < end; index++) {
        size_t first = atomic_load_explicit(&self->first_failure, memory_order_relaxed);
        if (index > first)
            return;
        if (!self->step(self->context, index, workspace))
            continue;
        workspace->failed_step = index;
        while (index < first && !atomic_compare_exchange_weak(&self->first_failure, &first, index))
            continue;
    }
}

tsr_status tsr_reader_run(tsr_reader *reader, size_t count, tsr_step *step, void *context)
{
    const size_t workers = tsr_team_layout(reader->team)->worker_count;
    const size_t batch = TSR_CLAMP(count / (workers * BATCHES_PER_WORKER), 1, LONGEST_BATCH);
    run self = {reader->workspaces, step, context, count, batch, SIZE_MAX};
    for (size_t worker = 0; worker < workers; worker++)
        reader->workspaces[worker].failed_step = SIZE_MAX;
    TSR_TRY(tsr_progress_for(reader->progress, reader->team, tsr_divide_up(count, batch), run_batch, &self,
                             &reader->error));
    const size_t first_failure = atomic_load(&self.first_failure);
    if (first_failure == SIZE_MAX)
        return TSR_OK;
    const tsr_workspace *failed = reader->workspaces;
    while (failed->failed_step != first_failure)
        failed++;
    reader->error = failed->error;
    reader->failed_offset = failed->failed_offset;
    return reader->error.status;
}

tsr_status tsr_reader_alloc(tsr_reader *reader, tsr_block *block, size_t count, size_t element_bytes)
{
    return tsr_block_alloc(block, count, element_bytes, &tsr_team_layout(reader->team)->interleaved, &reader->error);
}

static tsr_status check_limit(tsr_reader *reader, uint64_t count, const char *things)
{
    if (count <= TSR_MAX_PRIMITIVES)
        return TSR_OK;
    return tsr_fail(&reader->error, TSR_ERROR_LIMIT, "%" PRIu64 " %s are more than the limit of %u", count, things,
                    TSR_MAX_PRIMITIVES);
}

tsr_status tsr_reader_alloc_vertices(tsr_reader *reader, uint64_t count, bool double_positions)
{
    tsr_geometry *geometry = &reader->geometry;
    TSR_TRY(check_limit(reader, count, "vertices"));
    geometry->vertex_count = count;
    geometry->double_positions = double_positions;
    return tsr_reader_alloc(reader, &geometry->positions, count,
                            double_positions ? sizeof(double[3]) : sizeof(float[3]));
}

tsr_status tsr_reader_alloc_triangles(tsr_reader *reader, uint64_t count)
{
    TSR_TRY(check_limit(reader, count, "triangles"));
    reader->geometry.triangle_count = count;
    return tsr_reader_alloc(reader, &reader->geometry.indices, count, sizeof(uint32_t[3]));
}

tsr_status tsr_reader_alloc_lines_and_points(tsr_reader *reader, uint64_t line_count, uint64_t point_count)
{
    tsr_geometry *geometry = &reader->geometry;
    TSR_TRY(check_limit(reader, geometry->triangle_count + line_count + point_count, "triangles, lines and points"));
    geometry->line_count = line_count, geometry->point_count = point_count;
    if (line_count)
        TSR_TRY(tsr_reader_alloc(reader, &geometry->lines, line_count, sizeof(uint32_t[2])));
    return point_count ? tsr_reader_alloc(reader, &geometry->points, point_count, sizeof(uint32_t)) : TSR_OK;
}

tsr_status tsr_reader_add_scalars(tsr_reader *reader, const char *name, bool on_cells, size_t count, float **values)
{
    tsr_geometry_field *field;
    TSR_TRY(tsr_geometry_add_field(&reader->geometry, name, on_cells, 1, count,
                                   &tsr_team_layout(reader->team)->interleaved, &field, &reader->error));
    *values = field->values.data;
    return TSR_OK;
}

tsr_status tsr_reader_do_without(tsr_reader *reader, const char *part, tsr_status status)
{
    if (!status || status == TSR_ERROR_MEMORY || status == TSR_ERROR_CANCELLED)
        return status;
    tsr_geometry_warn(&reader->geometry, "%s was left out: %s", part, reader->error.message);
    reader->error = (tsr_error){0};
    return TSR_OK;
}

tsr_status tsr_reader_defer_if_large(tsr_reader *reader)
{
    const tsr_offer *offer = reader->division.offer;
    return offer && offer->is_large && !reader->source.held.data ? tsr_reader_defer(reader) : TSR_OK;
}

tsr_status tsr_reader_defer(tsr_reader *reader)
{
    struct stat facts;
    if (!reader->division.offer)
        return TSR_OK;
    if (reader->source.file >= 0 && fstat(reader->source.file, &facts) == 0 && S_ISFIFO(facts.st_mode))
        return tsr_fail(&reader->error, TSR_ERROR_UNSUPPORTED, "all ranks must read this, so it cannot be a pipe");
    reader->division.offer->is_taken = true;
    return tsr_fail(&reader->error, TSR_ERROR_CANCELLED, "the file is left for all ranks to read");
}

tsr_status tsr_workspace_reserve(tsr_workspace *workspace, size_t bytes)
{
    return tsr_block_reserve(&workspace->buffer, TSR_MAX(bytes, LEAST_BUFFER_BYTES), 1, NULL, &workspace->error);
}

tsr_status tsr_workspace_read(tsr_workspace *workspace, const tsr_source *source, uint64_t offset, size_t bytes)
{
    TSR_TRY(tsr_workspace_reserve(workspace, bytes + 1));
    return tsr_source_read(source, offset, bytes, workspace->buffer.data, &workspace->error);
}
