/* gzip, through zlib. A file may have several members, as those of bgzip and of cat do. */
#include "io/gzip.h"

#include "base/error.h"
#include "base/maths.h"

#include <inttypes.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

enum {
    INPUT_BYTES = 32 << 10,
    MOST_OUTPUT_BYTES = 4 << 20, /* between two chances to cancel */
    GZIP_WRAPPER = 16,           /* added to zlib's window bits */
    /* Models shrink to about a tenth. Deflate can reach a thousandth, which is what a bomb does. */
    MOST_RATIO = 200,
    ALWAYS_ALLOWED_BYTES = 64 << 20,
};

bool tsr_is_gzip(const tsr_source *source)
{
    return source->head_size >= 3 && !memcmp(source->head, "\x1f\x8b\x08", 3);
}

static uint64_t most_unpacked_bytes(uint64_t packed_bytes)
{
    const uint64_t half_of_memory = (uint64_t)sysconf(_SC_PHYS_PAGES) / 2 * (uint64_t)sysconf(_SC_PAGESIZE);
    const uint64_t plausible = TSR_MAX(packed_bytes * MOST_RATIO, ALWAYS_ALLOWED_BYTES);
    return TSR_MIN(plausible, half_of_memory);
}

static tsr_status inflate_all(z_stream *stream, Bytef input[INPUT_BYTES], const tsr_source *source,
                              tsr_progress *progress, tsr_block *unpacked, uint64_t *size, tsr_error *error)
{
    const uint64_t limit = most_unpacked_bytes(source->size);
    int result = Z_OK;
    for (uint64_t offset = 0; *size <= limit;) {
        TSR_TRY(tsr_progress_check(progress, error));
        if (!stream->avail_in) {
            stream->next_in = input;
            stream->avail_in = (uInt)TSR_MIN(source->size - offset, INPUT_BYTES);
            TSR_TRY(tsr_source_read(source, offset, stream->avail_in, input, error));
            offset += stream->avail_in;
        }
        if (result == Z_STREAM_END && (!stream->avail_in || *stream->next_in != 0x1f || inflateReset(stream)))
            return TSR_OK;
        TSR_TRY(tsr_make_room(unpacked, *size, *size + INPUT_BYTES, error));
        stream->next_out = (Bytef *)unpacked->data + *size;
        stream->avail_out = (uInt)TSR_MIN(unpacked->bytes - *size, MOST_OUTPUT_BYTES);
        result = inflate(stream, Z_NO_FLUSH);
        *size = (uint64_t)(stream->next_out - (Bytef *)unpacked->data);
        if (result == Z_MEM_ERROR)
            return tsr_fail(error, TSR_ERROR_MEMORY, "out of memory for gzip");
        if (result != Z_OK && result != Z_STREAM_END)
            return tsr_fail(error, TSR_ERROR_FORMAT, "byte %" PRIu64 ": the gzip data is %s", offset - stream->avail_in,
                            result == Z_BUF_ERROR ? "truncated" : "damaged");
    }
    return tsr_fail(error, TSR_ERROR_LIMIT,
                    "the gzip data unpacks to more than the limit of %" PRIu64 " MiB; unpack it first", limit >> 20);
}

tsr_status tsr_gzip_unpack(const tsr_source *source, tsr_progress *progress, tsr_block *unpacked, uint64_t *size,
                           tsr_error *error)
{
    Bytef input[INPUT_BYTES];
    z_stream stream = {0};
    *unpacked = (tsr_block){0};
    *size = 0;
    if (inflateInit2(&stream, MAX_WBITS + GZIP_WRAPPER))
        return tsr_fail(error, TSR_ERROR_MEMORY, "out of memory for gzip");
    const tsr_status status = inflate_all(&stream, input, source, progress, unpacked, size, error);
    inflateEnd(&stream);
    return status;
}
