/* Binary arrays: raw or in base64, plain or in compressed blocks. A step reads, decodes, unpacks and converts one block
 * within its worker's cache. Base64 allows that, since every four letters are three bytes. */
#include "io/vtk/array.h"

#include "base/maths.h"
#include "io/bytes.h"

#include <inttypes.h>
#include <lz4.h>
#define ZLIB_CONST
#include <zlib.h>

enum { ZLIB_STATE_BYTES = 128 << 10, LARGEST_BLOCK_BYTES = INT32_MAX, ALIGNMENT = 64 };

static const uint8_t bits_of[TSR_VTK_TYPE_COUNT] = {1, 8, 8, 16, 16, 32, 32, 64, 64, 32, 64};

/* No stream grows by more than this. */
static const uint64_t greatest_ratio[] = {[TSR_VTK_ZLIB] = 1032, [TSR_VTK_LZ4] = 255};

/* Positions count the stream's bytes, after any base64 has been decoded. */
typedef struct stream {
    const tsr_vtk_transfer *transfer;
    uint64_t offset; /* of position 0, in the source */
    uint64_t first;  /* the data's position */
    uint64_t block_bytes, last_block_bytes, block_count;
    tsr_block starts; /* of the compressed blocks, from `first`: a uint64_t for each, and one more */
    int8_t sextets[256];
} stream;

static uint64_t bytes_of(const stream *self, uint64_t count)
{
    return tsr_divide_up(count * bits_of[self->transfer->array->type], 8);
}

static bool in_base64(const stream *self)
{
    return self->transfer->array->encoding == TSR_VTK_BASE64;
}

static uint64_t offset_after(const stream *self, uint64_t position)
{
    return self->offset + (in_base64(self) ? 4 * tsr_divide_up(position, 3) : position);
}

static tsr_status check_room(const stream *self, uint64_t bytes)
{
    const uint64_t end = self->transfer->array->end;
    const bool fits = bytes <= end && offset_after(self, self->first + bytes) <= end;
    return fits ? TSR_OK : tsr_vtk_transfer_cut_short(self->transfer);
}

static void fill_sextets(int8_t sextets[256])
{
    static const char alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    memset(sextets, -1, 256);
    for (int8_t value = 0; value < 64; value++)
        sextets[(uint8_t)alphabet[value]] = value;
}

/* In place. Only the last group may be padded. */
static bool decode_base64(const int8_t sextets[256], uint8_t *letters, size_t groups)
{
    for (size_t at = 4 * groups - 1; at >= 4 * groups - 2 && letters[at] == '='; at--)
        letters[at] = 'A';
    int32_t all = 0;
    for (size_t group = 0; group < groups; group++) {
        const uint8_t *from = letters + 4 * group;
        const int32_t bits =
            sextets[from[0]] * (1 << 18) | sextets[from[1]] * (1 << 12) | sextets[from[2]] * 64 | sextets[from[3]];
        all |= bits;
        for (size_t byte = 0; byte < 3; byte++)
            letters[3 * group + byte] = (uint8_t)((uint32_t)bits >> (16 - 8 * byte));
    }
    return all >= 0;
}

/* Reads one byte or more into the workspace's buffer, behind `spare` bytes that are the caller's. */
static tsr_status fetch(const stream *self, uint64_t position, size_t bytes, size_t spare, tsr_workspace *workspace,
                        const char **data)
{
    const size_t lead = in_base64(self) ? position % 3 : 0;
    const uint64_t offset = offset_after(self, position - lead), stored = offset_after(self, position + bytes) - offset;
    TSR_TRY(tsr_workspace_reserve(workspace, spare + stored));
    uint8_t *to = (uint8_t *)workspace->buffer.data + spare;
    *data = (const char *)to + lead;
    TSR_TRY(tsr_source_read(&self->transfer->reader->source, offset, stored, to, &workspace->error));
    if (in_base64(self) && !decode_base64(self->sextets, to, stored / 4))
        return tsr_fail(&workspace->error, TSR_ERROR_FORMAT, "the base64 data has a line break or a foreign letter");
    return TSR_OK;
}

/* Takes the header's next words, on the calling thread, while the first worker's workspace is idle. */
static tsr_status take_words(stream *self, size_t count, uint64_t *words)
{
    tsr_reader *reader = self->transfer->reader;
    const tsr_vtk_array *array = self->transfer->array;
    const size_t size = array->header_word_bytes;
    const char *data;
    TSR_TRY(check_room(self, count * size));
    if (fetch(self, self->first, count * size, 0, reader->workspaces, &data))
        return (reader->error = reader->workspaces->error).status;
    for (size_t i = 0; i < count; i++)
        words[i] = size == 4 ? tsr_load32(data + 4 * i, array->swap) : tsr_load64(data + 8 * i, array->swap);
    self->first += count * size;
    return TSR_OK;
}

/* Some writers encode header and data as one, and others each by itself, which shows in the padding. */
static tsr_status end_header(stream *self)
{
    tsr_reader *reader = self->transfer->reader;
    if (!in_base64(self) || self->first % 3 == 0)
        return TSR_OK;
    const uint64_t after = offset_after(self, self->first);
    char next; /* the first letter that has no bit of the header */
    TSR_TRY(tsr_source_read(&reader->source, after - 3 + self->first % 3, 1, &next, &reader->error));
    if (next == '=')
        self->offset = after, self->first = 0;
    return TSR_OK;
}

static tsr_status check_size(const stream *self, uint64_t bytes)
{
    const tsr_vtk_transfer *transfer = self->transfer;
    if (bytes >= bytes_of(self, transfer->count))
        return TSR_OK;
    return tsr_fail(&transfer->reader->error, TSR_ERROR_FORMAT, "%" PRIu64 " bytes are too few for %" PRIu64 " values",
                    bytes, transfer->count);
}

static size_t values_per_block(const stream *self)
{
    return 8 * self->block_bytes / bits_of[self->transfer->array->type];
}

static size_t values_in_block(const stream *self, size_t block)
{
    return TSR_MIN(values_per_block(self), self->transfer->count - block * values_per_block(self));
}

/* Whether it has nothing that a volume wants, such as for a rank's brick. */
static bool is_needless(const stream *self, size_t block)
{
    uint64_t first = self->transfer->first_place + block * values_per_block(self);
    const uint64_t end = first + values_in_block(self, block);
    return self->transfer->grid && !tsr_grid_next_run(self->transfer->grid, &first, end);
}

static void store_block(const stream *self, size_t block, const char *data)
{
    const tsr_vtk_array *array = self->transfer->array;
    tsr_vtk_store(self->transfer, block * values_per_block(self), values_in_block(self, block), data, array->type,
                  array->swap);
}

static tsr_status run_blocks(stream *self, uint64_t stored_bytes, tsr_step *step)
{
    const tsr_vtk_transfer *transfer = self->transfer;
    TSR_TRY(check_room(self, stored_bytes));
    transfer->array->offset = offset_after(self, self->first + stored_bytes);
    if (!transfer->values && !transfer->grid)
        return TSR_OK;
    TSR_TRY(tsr_vtk_transfer_begin(transfer, transfer->array->offset));
    return tsr_reader_run(transfer->reader, tsr_divide_up(transfer->count, values_per_block(self)), step, self);
}

static tsr_status copy_block(void *context, size_t block, tsr_workspace *workspace)
{
    const stream *self = context;
    if (is_needless(self, block))
        return TSR_OK;
    const char *data;
    TSR_TRY(fetch(self, self->first + block * self->block_bytes, bytes_of(self, values_in_block(self, block)), 0,
                  workspace, &data));
    store_block(self, block, data);
    return TSR_OK;
}

static tsr_status read_plain(stream *self)
{
    if (self->transfer->array->header_word_bytes) {
        uint64_t bytes = 0;
        TSR_TRY(take_words(self, 1, &bytes));
        TSR_TRY(end_header(self));
        TSR_TRY(check_size(self, bytes));
    }
    self->block_bytes = tsr_round_up(self->transfer->reader->chunk_bytes, 8);
    return run_blocks(self, bytes_of(self, self->transfer->count), copy_block);
}

/* zlib's state comes from the workspace, since workers do not call malloc. */
typedef struct arena {
    char *next, *end;
} arena;

static void *arena_take(void *context, unsigned count, unsigned size)
{
    arena *self = context;
    const size_t bytes = tsr_round_up((size_t)count * size, ALIGNMENT);
    if (bytes > (size_t)(self->end - self->next))
        return NULL;
    self->next += bytes;
    return self->next - bytes;
}

static void arena_keep(void *context, void *memory)
{
    (void)context, (void)memory;
}

static bool inflate_block(const char *from, size_t from_bytes, char *to, size_t to_bytes, arena state)
{
    z_stream zlib = {.next_in = (const Bytef *)from,
                     .avail_in = (uInt)from_bytes,
                     .avail_out = (uInt)to_bytes,
                     .zalloc = arena_take,
                     .zfree = arena_keep,
                     .opaque = &state};
    zlib.next_out = (Bytef *)to;
    return inflateInit(&zlib) == Z_OK && inflate(&zlib, Z_FINISH) == Z_STREAM_END && !zlib.avail_out;
}

static uint64_t unpacked_bytes(const stream *self, size_t block)
{
    return block + 1 < self->block_count ? self->block_bytes : self->last_block_bytes;
}

static tsr_status unpack_block(void *context, size_t block, tsr_workspace *workspace)
{
    const stream *self = context;
    if (is_needless(self, block))
        return TSR_OK;
    const uint64_t *starts = self->starts.data;
    const size_t packed = starts[block + 1] - starts[block], bytes = unpacked_bytes(self, block);
    const char *from;
    TSR_TRY(fetch(self, self->first + starts[block], packed, ZLIB_STATE_BYTES + bytes, workspace, &from));
    char *to = (char *)workspace->buffer.data + ZLIB_STATE_BYTES;
    if (self->transfer->array->compressor == TSR_VTK_ZLIB
            ? !inflate_block(from, packed, to, bytes, (arena){workspace->buffer.data, to})
            : LZ4_decompress_safe(from, to, (int)packed, (int)bytes) != (int)bytes)
        return tsr_fail(&workspace->error, TSR_ERROR_FORMAT, "compressed block %zu is damaged", block);
    store_block(self, block, to);
    return TSR_OK;
}

/* The header has the count of blocks, their size, the last one's (zero if it is full), and each one's packed size. */
static tsr_status read_compressed(stream *self)
{
    tsr_reader *reader = self->transfer->reader;
    const tsr_vtk_array *array = self->transfer->array;
    uint64_t words[3] = {0};
    TSR_TRY(take_words(self, 3, words));
    self->block_count = words[0];
    self->last_block_bytes = words[2] ? words[2] : words[1];
    self->block_bytes = self->block_count == 1 ? tsr_round_up(self->last_block_bytes, 8) : words[1];
    if (!self->block_count || self->block_count > (array->end - array->offset) / array->header_word_bytes)
        return tsr_vtk_transfer_cut_short(self->transfer);
    if (!self->block_bytes || self->block_bytes > LARGEST_BLOCK_BYTES || self->last_block_bytes > self->block_bytes ||
        self->block_bytes % bytes_of(self, 1))
        return tsr_fail(&reader->error, TSR_ERROR_FORMAT, "the size of the compressed blocks is impossible");
    TSR_TRY(tsr_reader_alloc(reader, &self->starts, self->block_count + 1, sizeof(uint64_t)));
    uint64_t *starts = self->starts.data, packed = 0, unpacked = 0;
    TSR_TRY(take_words(self, self->block_count, starts));
    TSR_TRY(end_header(self));
    for (size_t block = 0; block < self->block_count; block++) {
        const uint64_t bytes = unpacked_bytes(self, block);
        if (starts[block] > LARGEST_BLOCK_BYTES || bytes > starts[block] * greatest_ratio[array->compressor])
            return tsr_fail(&reader->error, TSR_ERROR_FORMAT, "%" PRIu64 " compressed bytes cannot hold %" PRIu64,
                            starts[block], bytes);
        tsr_sum_before(&starts[block], &packed);
        unpacked += bytes;
    }
    starts[self->block_count] = packed;
    TSR_TRY(check_size(self, unpacked));
    return run_blocks(self, packed, unpack_block);
}

tsr_status tsr_vtk_read_binary(const tsr_vtk_transfer *transfer)
{
    stream self = {.transfer = transfer, .offset = transfer->array->offset};
    fill_sextets(self.sextets);
    const tsr_status status = transfer->array->compressor ? read_compressed(&self) : read_plain(&self);
    tsr_block_free(&self.starts);
    return status;
}
