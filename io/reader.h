/* What every reader and generator works with: a source, the geometry to fill, and parallel steps that may fail. */
#ifndef TSR_IO_READER_H
#define TSR_IO_READER_H

#include "base/error.h"
#include "io/shares/division.h"
#include "io/source.h"
#include "scene/geometry.h"

#include <limits.h>
#include <stdatomic.h>

enum { TSR_CHUNK_BYTES = 256 << 10 }; /* stays in a core's cache between the read and the parse */

/* A worker's own, for as long as the reader lasts. */
typedef struct tsr_workspace {
    tsr_block buffer;
    size_t failed_step;
    uint64_t failed_offset; /* in the source, for a step that knows it */
    tsr_error error;
} tsr_workspace;

typedef struct tsr_reader {
    tsr_team *team;
    size_t chunk_bytes;     /* how much of the source one step takes; no result depends on it */
    tsr_progress *progress; /* a reader aims it before each of its long runs */
    char path[PATH_MAX];
    struct tsr_reader *parent; /* whose file refers to this one, or NULL */
    size_t link_count;         /* without a parent: of all files that have been referred to */
    size_t folder_searches;    /* for images whose names are in the wrong case */
    tsr_source source;
    tsr_geometry geometry;
    struct tsr_volume_load *load; /* where a volume goes; NULL if only a mesh will do */
    tsr_division division;
    tsr_workspace *workspaces;
    uint64_t failed_offset;
    tsr_error error;
} tsr_reader;

/* Leaves the source unopened. The reader must be freed even if this fails. */
tsr_status tsr_reader_init(tsr_reader *reader, tsr_team *team, size_t chunk_bytes, tsr_progress *progress);
void tsr_reader_free(tsr_reader *reader);

/* Runs steps in parallel. If any fail, the reader gets the error of the lowest, and later steps may be left out. */
typedef tsr_status tsr_step(void *context, size_t index, tsr_workspace *workspace);
tsr_status tsr_reader_run(tsr_reader *reader, size_t count, tsr_step *step, void *context);

/* A zeroed array, interleaved over the workers' nodes. */
tsr_status tsr_reader_alloc(tsr_reader *reader, tsr_block *block, size_t count, size_t element_bytes);

/* Both refuse a count past the limit. They set the geometry's count, and allocate its positions or its indices. */
tsr_status tsr_reader_alloc_vertices(tsr_reader *reader, uint64_t count, bool double_positions);
tsr_status tsr_reader_alloc_triangles(tsr_reader *reader, uint64_t count);

/* Likewise, for the lines and the points beside them. */
tsr_status tsr_reader_alloc_lines_and_points(tsr_reader *reader, uint64_t line_count, uint64_t point_count);

/* Adds a field of one component, and gives its values. */
tsr_status tsr_reader_add_scalars(tsr_reader *reader, const char *name, bool on_cells, size_t count, float **values);

/* For a part that a model can be drawn without: turns the reader's error, if `status` says that there is one, into a
 * warning. A lack of memory and a cancellation stay errors. */
tsr_status tsr_reader_do_without(tsr_reader *reader, const char *part, tsr_status status);

/* For a format that ranks can read in parts, before it reads much: if the reader has an offer, these take it, and end
 * the reading with a failure. The first does so only for a large file that lies on disk as it is. */
tsr_status tsr_reader_defer_if_large(tsr_reader *reader);
tsr_status tsr_reader_defer(tsr_reader *reader);

/* Makes the workspace's buffer at least this large, without malloc. Its contents may be lost. */
tsr_status tsr_workspace_reserve(tsr_workspace *workspace, size_t bytes);

/* Reads a range of the source into the workspace's buffer, and leaves room for one more byte. */
tsr_status tsr_workspace_read(tsr_workspace *workspace, const tsr_source *source, uint64_t offset, size_t bytes);

/* One step of a prefix sum: adds a count to the total, and replaces it by the total before it. */
static inline void tsr_sum_before(uint64_t *count, uint64_t *total)
{
    const uint64_t before = *total;
    *total += *count;
    *count = before;
}

/* Sets a flag that many workers may set, without a write to its cache line each time. The loop's end publishes it. */
static inline void tsr_flag_raise(atomic_bool *flag)
{
    if (!atomic_load_explicit(flag, memory_order_relaxed))
        atomic_store_explicit(flag, true, memory_order_relaxed);
}

#endif
