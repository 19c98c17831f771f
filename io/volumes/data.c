/* Raw numbers and text are read on all workers, and streams in order. None is ever in memory as a whole. */
#include "io/volumes/data.h"

#include "io/bytes.h"
#include "io/linked_file.h"
#include "io/vtk/array.h"
#include "io/vtk/cursor.h"
#include "scene/source.h"

#include <inttypes.h>

enum { TRANSPOSED_SHARE = 16, TRANSPOSED_RUN = 32 };

/* No byte of a file stands for more than this many. */
static const uint64_t greatest_ratio[] = {[TSR_CODING_DEFLATE] = 1032, [TSR_CODING_BZIP2] = 46000000};

/* One file's numbers. */
typedef struct share {
    tsr_reader *reader; /* of that file */
    tsr_grid *grid;
    const tsr_data *data;
    uint64_t first, count; /* among the grid's places */
    uint64_t begin, end;   /* of the places that are needed */
    uint64_t offset;       /* in the source */
    size_t number_bytes, window_count;
} share;

static tsr_status refuse_short(const share *self, uint64_t bytes, const char *kind)
{
    return tsr_fail(&self->reader->error, TSR_ERROR_FORMAT,
                    "the data is too short: %" PRIu64 " %s cannot hold %" PRIu64 " values of %zu bits", bytes, kind,
                    self->count, 8 * self->number_bytes);
}

static tsr_status skip_lines(share *self)
{
    tsr_vtk_cursor cursor = {.source = &self->reader->source, .offset = self->offset};
    for (int64_t line = 0; line < self->data->line_skip; line++, cursor.offset++)
        if (!tsr_vtk_find(&cursor, '\n'))
            return cursor.failure.status
                       ? (self->reader->error = cursor.failure).status
                       : tsr_fail(&self->reader->error, TSR_ERROR_FORMAT, "the file ends within the lines to skip");
    self->offset = cursor.offset;
    return TSR_OK;
}

/* Finds the offset, and checks that what follows may hold the numbers. */
static tsr_status locate(share *self)
{
    const tsr_data *data = self->data;
    const uint64_t size = self->reader->source.size, bytes = self->count * self->number_bytes;
    self->offset = TSR_MIN(data->offset, size);
    TSR_TRY(skip_lines(self));
    uint64_t left = size - self->offset;
    if (data->coding >= TSR_CODING_DEFLATE)
        return bytes / greatest_ratio[data->coding] <= left ? TSR_OK : refuse_short(self, left, "compressed bytes");
    if (data->byte_skip == TSR_DATA_AT_END && data->coding != TSR_CODING_RAW)
        return tsr_fail(&self->reader->error, TSR_ERROR_FORMAT, "a skip of -1 cannot find the start of text");
    left = data->byte_skip == TSR_DATA_AT_END ? TSR_MIN(left, bytes) : left - TSR_MIN((uint64_t)data->byte_skip, left);
    self->offset = size - left;
    const uint64_t least = data->coding == TSR_CODING_RAW   ? bytes
                           : data->coding == TSR_CODING_HEX ? 2 * bytes
                                                            : 2 * self->count - 1;
    return least <= left ? TSR_OK : refuse_short(self, left, data->coding == TSR_CODING_RAW ? "bytes" : "letters");
}

/* Where x is the slowest axis, a window must span many planes to give runs of voxels. */
static size_t window_count(const tsr_reader *reader, const tsr_grid *grid, size_t number_bytes)
{
    const size_t usual = tsr_divide_up(reader->chunk_bytes, TSR_MAX(number_bytes, 1));
    if (grid->strides[0] <= grid->strides[1])
        return usual;
    const size_t affordable =
        grid->dims[0] * grid->dims[1] * grid->dims[2] / TRANSPOSED_SHARE / tsr_team_layout(reader->team)->worker_count;
    return TSR_MAX(usual, TSR_MIN(affordable, TRANSPOSED_RUN * grid->strides[0]));
}

static void store(const share *self, uint64_t first, size_t count, const char *numbers)
{
    tsr_grid_store(self->grid, first, count, numbers, self->grid->type, self->data->big_endian != TSR_BIG_ENDIAN_HOST);
}

static double fraction_at(const share *self, uint64_t place)
{
    return fmin((double)(place - self->grid->begin) / (double)(self->grid->end - self->grid->begin), 1);
}

static tsr_status read_window(void *context, size_t index, tsr_workspace *workspace)
{
    const share *self = context;
    uint64_t first = self->begin + index * self->window_count;
    const uint64_t end = TSR_MIN(first + self->window_count, self->end);
    for (size_t count; (count = tsr_grid_next_run(self->grid, &first, end)); first += count) {
        TSR_TRY(tsr_workspace_read(workspace, &self->reader->source,
                                   self->offset + (first - self->first) * self->number_bytes,
                                   count * self->number_bytes));
        store(self, first, count, workspace->buffer.data);
    }
    return TSR_OK;
}

static tsr_status drain(const share *self, tsr_stream *stream, char *window)
{
    uint64_t skip = self->data->coding == TSR_CODING_HEX ? 0 : (uint64_t)self->data->byte_skip, got, total;
    if (self->data->byte_skip == TSR_DATA_AT_END) {
        TSR_TRY(tsr_stream_measure(self->reader, self->data->coding, self->offset, &total));
        skip = total - TSR_MIN(total, self->count * self->number_bytes);
    }
    TSR_TRY(tsr_stream_read(stream, NULL, skip, &got));
    TSR_TRY(tsr_stream_read(stream, NULL, (self->begin - self->first) * self->number_bytes, &total));
    for (uint64_t first = self->begin; first < self->end; first += self->window_count) {
        const size_t count = TSR_MIN(self->window_count, self->end - first);
        TSR_TRY(tsr_stream_read(stream, window, count * self->number_bytes, &got));
        total += got;
        if (got < count * self->number_bytes)
            return refuse_short(self, total, "decoded bytes");
        store(self, first, count, window);
        tsr_progress_reach(self->reader->progress, fraction_at(self, first + count));
    }
    /* A checksum is met only past the last number. Later time steps are not worth unpacking for it. */
    const uint64_t rest = self->first + self->count - self->end;
    if (self->data->coding == TSR_CODING_HEX || rest >= self->end - self->begin)
        return TSR_OK;
    return tsr_stream_read(stream, NULL, rest * self->number_bytes + 1, &got);
}

static tsr_status read_stream(const share *self)
{
    tsr_block window = {0};
    tsr_stream *stream;
    tsr_status status = tsr_stream_open(self->reader, self->data->coding, self->offset, &stream);
    if (!status)
        status = tsr_block_alloc(&window, self->window_count, self->number_bytes, NULL, &self->reader->error);
    if (!status)
        status = drain(self, stream, window.data);
    tsr_block_free(&window);
    tsr_stream_close(stream);
    return status;
}

static tsr_status read_share(share *self)
{
    TSR_TRY(locate(self));
    if (!self->grid->volume)
        return TSR_OK;
    if (self->data->coding == TSR_CODING_TEXT) {
        tsr_vtk_array text = {.offset = self->offset, .end = self->reader->source.size, .encoding = TSR_VTK_TEXT};
        return tsr_vtk_read_voxels(self->reader, &text, self->first, self->end - self->first, self->grid);
    }
    if (self->data->coding != TSR_CODING_RAW)
        return read_stream(self);
    tsr_progress_aim(self->reader->progress, fraction_at(self, self->end));
    return tsr_reader_run(self->reader, tsr_divide_up(self->end - self->begin, self->window_count), read_window, self);
}

/* Before the grid has its volume, this only checks the files. */
static tsr_status visit_files(tsr_reader *reader, tsr_grid *grid, const tsr_data *data)
{
    tsr_data_files files = data->files;
    share self = {reader, grid, data, .count = grid->count / TSR_MAX(files.count, 1),
                  .number_bytes = tsr_type_bytes(grid->type)};
    self.window_count = window_count(reader, grid, self.number_bytes);
    for (; self.first < grid->end; self.first += self.count) {
        self.begin = TSR_MAX(self.first, grid->begin), self.end = TSR_MIN(self.first + self.count, grid->end);
        if (!files.count)
            return read_share(&self);
        char room[PATH_MAX];
        const tsr_word name = tsr_data_files_take(&files, room);
        if (!tsr_grid_next_run(grid, (uint64_t[]){self.begin}, self.end))
            continue;
        tsr_reader linked;
        self.reader = &linked;
        tsr_status status = tsr_linked_open_bytes(&linked, reader, name);
        if (!status && data->coding == TSR_CODING_TEXT)
            status = tsr_source_decode(&linked.source, linked.progress, &linked.error);
        TSR_TRY(tsr_linked_close(&linked, status ? status : read_share(&self)));
    }
    return TSR_OK;
}

tsr_status tsr_data_read(tsr_reader *reader, tsr_grid *grid, const tsr_data *data)
{
    TSR_TRY(tsr_volume_check_wanted(reader));
    TSR_TRY(tsr_grid_plan(reader, grid));
    if (data->files.count > TSR_MOST_LINKS / 2)
        return tsr_fail(&reader->error, TSR_ERROR_LIMIT, "there are more data files than the limit of %d",
                        TSR_MOST_LINKS / 2);
    if (data->files.count && grid->count % data->files.count)
        return tsr_fail(&reader->error, TSR_ERROR_FORMAT,
                        "%" PRIu64 " data files cannot share %" PRIu64 " values evenly", data->files.count,
                        grid->count);
    TSR_TRY(visit_files(reader, grid, data));
    TSR_TRY(tsr_grid_allocate(reader, grid));
    tsr_grid_narrow(grid);
    TSR_TRY(visit_files(reader, grid, data));
    return tsr_grid_check_stored(reader, grid);
}
