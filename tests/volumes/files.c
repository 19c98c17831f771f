/* Writes the pattern, and checks that a load gives it back. */
#include "tests/volumes/files.h"

#include "scene/source.h"

#include <bzlib.h>
#include <zlib.h>

enum { PACKED_BYTES = 4096, GZIP_WRAPPER = 16 };

void put_number(contents *file, tsr_type type, double value)
{
    if (type == TSR_FLOAT32)
        put_float(file, (float)value);
    else if (type == TSR_FLOAT64)
        put_double(file, value);
    else
        put_integer(file, (int64_t)value, tsr_type_bytes(type));
}

void put_pattern(contents *file, tsr_type type, int base)
{
    for (int index = 0; index < VOXEL_COUNT; index++)
        put_number(file, type, base + index);
}

void put_pattern_text(contents *file, int base)
{
    for (int index = 0; index < VOXEL_COUNT; index++)
        put_text(file, "%d%c", base + index, index % 7 ? ' ' : '\n');
}

void put_gzip(contents *file, contents *plain)
{
    Bytef packed[PACKED_BYTES];
    z_stream zlib = {.next_in = (Bytef *)plain->bytes,
                     .avail_in = (uInt)plain->size,
                     .next_out = packed,
                     .avail_out = sizeof packed};
    assert_int_equal(deflateInit2(&zlib, 1, Z_DEFLATED, MAX_WBITS + GZIP_WRAPPER, 8, Z_DEFAULT_STRATEGY), Z_OK);
    assert_int_equal(deflate(&zlib, Z_FINISH), Z_STREAM_END);
    put_bytes(file, packed, zlib.total_out);
    deflateEnd(&zlib);
    contents_free(plain);
    *plain = (contents){0};
}

void put_bzip2(contents *file, contents *plain)
{
    char packed[PACKED_BYTES];
    unsigned size = sizeof packed;
    assert_int_equal(BZ2_bzBuffToBuffCompress(packed, &size, plain->bytes, (unsigned)plain->size, 1, 0, 0), BZ_OK);
    put_bytes(file, packed, size);
    contents_free(plain);
    *plain = (contents){0};
}

static void check_volume(const char *path, const tsr_volume *volume, expectation expected)
{
    static const double identity[12] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0};
    assert_memory_equal(volume->info.dims, ((uint32_t[]){NX, NY, NZ}), sizeof volume->info.dims);
    for (size_t i = 0; i < 12; i++)
        if (!(fabs(volume->info.transform[i] - (expected.transform ? expected.transform : identity)[i]) < 1e-6))
            fail_msg("%s: element %zu of the transform is %g", path, i, volume->info.transform[i]);
    for (size_t index = 0; index < VOXEL_COUNT; index++) {
        const void *row = tsr_volume_row(volume, index / NX % NY, index / NX / NY);
        const double value = tsr_voxel_at(volume->kind, row, index % NX) * volume->scale + volume->offset;
        if (value != expected.base + (expected.scale != 0 ? expected.scale : 1) * (double)index)
            fail_msg("%s: voxel %zu is %g", path, index, value);
    }
}

void assert_pattern(const char *path, expectation expected)
{
    static const size_t chunk_bytes[] = {TSR_CHUNK_BYTES, 7, 53};
    for (size_t i = 0; i < TSR_COUNT(chunk_bytes); i++) {
        tsr_volume_load load = {.desc = expected.desc};
        tsr_geometry geometry;
        assert_ok(tsr_read_model(i ? crowded_team() : lone_team(), path, chunk_bytes[i], &(tsr_progress){0}, &geometry,
                                 &load, &error));
        if (!load.volume || (expected.warning ? !strstr(geometry.warning, expected.warning) : *geometry.warning))
            fail_msg("%s: no volume, or the wrong warning: '%s'", path, geometry.warning);
        else
            check_volume(path, load.volume, expected);
        tsr_geometry_free(&geometry);
        tsr_volume_release(load.volume);
    }
}

void assert_volume_refused(const char *path, tsr_load_desc desc, tsr_status status, const char *words)
{
    tsr_volume_load load = {.desc = desc};
    tsr_geometry geometry;
    tsr_error error = {0};
    const tsr_status found = tsr_read_model(crowded_team(), path, 16, &(tsr_progress){0}, &geometry, &load, &error);
    tsr_volume_release(load.volume);
    if (found != status || strstr(error.message, path) != error.message || !strstr(error.message, words))
        fail_msg("expected status %d and '%s', but got %d and '%s'", status, words, found, error.message);
}
