/* Pictures that come in bands, and JPEG. */
#include "tests/io/files.h"
#include "tests/support/faults.h"

#include <glob.h>
#include <jpeglib.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { WIDTH = 301, HEIGHT = 233, PIXELS = WIDTH * HEIGHT };

static const char *const paths[] = {"a.png", "a.jpg", "a.npy"};
static tsr_color colors[PIXELS], decoded[PIXELS];
static uint32_t ids[PIXELS];

#define WRITER(...) (&(tsr_writer_desc){TSR_DESC(tsr_writer_desc), .width = WIDTH, .height = HEIGHT, __VA_ARGS__})

static tsr_picture rows_of(uint32_t first, uint32_t count)
{
    return (tsr_picture){TSR_DESC(tsr_picture), WIDTH, count, colors + first * WIDTH, .ids = ids + first * WIDTH};
}

static tsr_status add(tsr_writer *writer, uint32_t first, uint32_t count)
{
    const tsr_picture band = rows_of(first, count);
    return tsr_writer_add_band(writer, &band, NULL);
}

static int make_noise(void **state)
{
    uint64_t seed = 1;
    for (size_t i = 0; i < PIXELS; i++)
        ids[i] = (uint32_t)random_bits(&seed);
    memcpy(colors, ids, sizeof colors);
    return enter_scratch_folder(state);
}

static tsr_plane plane_for(const char *path)
{
    return strstr(path, ".npy") ? TSR_PLANE_IDS : TSR_PLANE_COLOR;
}

static size_t take_file(const char *path, uint8_t (*bytes)[5 * PIXELS])
{
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    const size_t size = fread(*bytes, 1, sizeof *bytes, file);
    assert_true(!fclose(file) && !unlink(path));
    return size;
}

static void assert_no_file(const char *path)
{
    glob_t found;
    assert_int_equal(glob(".tessera*", 0, NULL, &found), GLOB_NOMATCH); // NOLINT(concurrency-mt-unsafe)
    globfree(&found);
    assert_int_not_equal(access(path, F_OK), 0);
}

static void bands_give_the_file_of_the_whole_picture(void **state)
{
    (void)state;
    static uint8_t whole[5 * PIXELS], banded[5 * PIXELS];
    const tsr_picture picture = rows_of(0, HEIGHT);
    for (size_t i = 0; i < TSR_COUNT(paths); i++) {
        assert_ok(tsr_picture_write(&picture, plane_for(paths[i]), paths[i], &error));
        const size_t size = take_file(paths[i], &whole);
        tsr_writer *writer;
        assert_ok(tsr_writer_create(WRITER(.path = paths[i], .plane = plane_for(paths[i])), &writer, &error));
        for (uint32_t y = 0, rows = 0; y < HEIGHT; y += rows++)
            assert_int_equal(add(writer, y, TSR_MIN(rows, HEIGHT - y)), TSR_OK);
        assert_int_not_equal(access(paths[i], F_OK), 0);
        assert_ok(tsr_writer_finish(writer, &error));
        assert_int_equal(tsr_writer_finish(writer, NULL), TSR_ERROR_ARGUMENT);
        tsr_writer_destroy(writer);
        assert_int_equal(take_file(paths[i], &banded), size);
        assert_memory_equal(whole, banded, size);
        if (plane_for(paths[i]) == TSR_PLANE_IDS)
            assert_memory_equal(banded + size - sizeof ids, ids, sizeof ids);
    }
}

static void write_whole(const tsr_writer_desc *desc)
{
    tsr_writer *writer;
    assert_ok(tsr_writer_create(desc, &writer, &error));
    assert_true(!add(writer, 0, HEIGHT) && !tsr_writer_finish(writer, NULL));
    tsr_writer_destroy(writer);
}

typedef struct memory {
    uint8_t bytes[5 * PIXELS];
    size_t size, room;
} memory;

static tsr_status keep(void *context, const void *data, size_t bytes, tsr_error *failure)
{
    (void)failure;
    memory *kept = context;
    if (bytes > kept->room - kept->size)
        return TSR_ERROR_LIMIT;
    memcpy(kept->bytes + kept->size, data, bytes);
    kept->size += bytes;
    return TSR_OK;
}

static memory sunk;

static void a_sink_gets_the_bytes_of_the_file(void **state)
{
    (void)state;
    static uint8_t file[5 * PIXELS];
    for (size_t i = 0; i < TSR_COUNT(paths); i++) {
        sunk.size = 0, sunk.room = sizeof sunk.bytes;
        write_whole(WRITER(.path = paths[i], .plane = plane_for(paths[i]), .sink = keep, .sink_context = &sunk));
        assert_no_file(paths[i]);
        write_whole(WRITER(.path = paths[i], .plane = plane_for(paths[i])));
        assert_int_equal(take_file(paths[i], &file), sunk.size);
        assert_memory_equal(file, sunk.bytes, sunk.size);
    }
}

static void a_sink_that_fails_stops_the_writer(void **state)
{
    (void)state;
    sunk.size = 0, sunk.room = 1000;
    tsr_writer *writer;
    tsr_error failure;
    assert_ok(tsr_writer_create(WRITER(.path = "a.png", .sink = keep, .sink_context = &sunk), &writer, &error));
    assert_int_equal(add(writer, 0, HEIGHT), TSR_ERROR_LIMIT);
    assert_int_equal(tsr_writer_finish(writer, &failure), TSR_ERROR_LIMIT);
    assert_string_equal(failure.message, "a.png: the sink failed");
    tsr_writer_destroy(writer);
}

static void half_chroma_is_four_two_zero(void **state)
{
    (void)state;
    sunk.size = 0, sunk.room = sizeof sunk.bytes;
    write_whole(WRITER(.path = "a.jpg", .sink = keep, .sink_context = &sunk, .half_chroma = true));
    struct jpeg_error_mgr errors;
    struct jpeg_decompress_struct jpeg = {.err = jpeg_std_error(&errors)};
    jpeg_create_decompress(&jpeg);
    jpeg_mem_src(&jpeg, sunk.bytes, sunk.size);
    jpeg_read_header(&jpeg, TRUE);
    for (int i = 0; i < 3; i++)
        assert_true(jpeg.comp_info[i].h_samp_factor == 1 + !i && jpeg.comp_info[i].v_samp_factor == 1 + !i);
    jpeg_destroy_decompress(&jpeg);
    tsr_writer *writer;
    assert_int_equal(tsr_writer_create(WRITER(.path = "a.png", .half_chroma = true), &writer, NULL),
                     TSR_ERROR_ARGUMENT);
}

static void assert_decoded_over_white(double tolerance)
{
    const uint8_t *ours = (const uint8_t *)colors, *theirs = (const uint8_t *)decoded;
    for (size_t i = 0; i < sizeof colors; i++)
        assert_true(fabs(theirs[i] - (i % 4 == 3 ? 255 : 255 + (ours[i] - 255) * ours[i | 3] / 255.0)) <= tolerance);
}

static void an_opaque_png_shows_the_picture_over_white(void **state)
{
    (void)state;
    write_whole(WRITER(.path = "opaque.jpg.png", .opaque = true));
    png_image image = {.version = PNG_IMAGE_VERSION};
    assert_true(png_image_begin_read_from_file(&image, "opaque.jpg.png") && image.format == PNG_FORMAT_RGB);
    image.format = PNG_FORMAT_RGBA;
    assert_true(png_image_finish_read(&image, NULL, decoded, 0, NULL));
    assert_decoded_over_white(0.5);
}

static void a_jpeg_keeps_the_colour_of_single_pixels(void **state)
{
    (void)state;
    static uint8_t bytes[5 * PIXELS];
    write_whole(WRITER(.path = "best.JPeG", .quality = 100));
    struct jpeg_decompress_struct jpeg = {.err = jpeg_std_error(&(struct jpeg_error_mgr){0})};
    jpeg_create_decompress(&jpeg);
    jpeg_mem_src(&jpeg, bytes, take_file("best.JPeG", &bytes));
    jpeg_read_header(&jpeg, TRUE);
    assert_true(jpeg.image_width == WIDTH && jpeg.image_height == HEIGHT);
    jpeg.out_color_space = JCS_EXT_RGBA;
    jpeg_start_decompress(&jpeg);
    for (size_t y = 0; y < HEIGHT; y++)
        jpeg_read_scanlines(&jpeg, (JSAMPROW[]){(JSAMPROW)(decoded + y * WIDTH)}, 1);
    jpeg_destroy_decompress(&jpeg);
    assert_decoded_over_white(6); /* the roundings of two transforms each way */
}

static void misuse_is_refused_and_an_unfinished_file_never_appears(void **state)
{
    (void)state;
    tsr_writer *writer;
    assert_int_equal(tsr_writer_create(WRITER(.path = "b.jpg", .quality = 101), &writer, NULL), TSR_ERROR_ARGUMENT);
    assert_int_equal(tsr_writer_create(WRITER(.path = "b.png", .quality = 90), &writer, NULL), TSR_ERROR_ARGUMENT);
    assert_int_equal(tsr_writer_create(WRITER(.path = NULL), &writer, NULL), TSR_ERROR_ARGUMENT);
    assert_int_equal(tsr_writer_create(WRITER(.path = "b.png"), NULL, NULL), TSR_ERROR_ARGUMENT);
    assert_true(add(NULL, 0, 1) == TSR_ERROR_ARGUMENT && tsr_writer_finish(NULL, NULL) == TSR_ERROR_ARGUMENT);
    for (size_t i = 0; i < TSR_COUNT(paths); i++) {
        assert_ok(tsr_writer_create(WRITER(.path = paths[i], .plane = plane_for(paths[i])), &writer, &error));
        tsr_picture narrow = rows_of(0, 1);
        narrow.width--;
        assert_int_equal(tsr_writer_add_band(writer, &narrow, NULL), TSR_ERROR_ARGUMENT);
        assert_int_equal(add(writer, 0, HEIGHT - 1), TSR_OK);
        assert_int_equal(add(writer, 0, 2), TSR_ERROR_ARGUMENT);
        assert_int_equal(tsr_writer_finish(writer, NULL), TSR_ERROR_ARGUMENT);
        assert_int_equal(add(writer, 0, 1), TSR_OK);
        tsr_writer_destroy(writer);
        assert_no_file(paths[i]);
    }
}

static void a_full_disk_fails_every_later_call(void **state)
{
    (void)state;
    assert_int_equal(symlink("/dev/full", "full.jpg"), 0);
    tsr_writer *writer;
    tsr_error failure;
    assert_ok(tsr_writer_create(WRITER(.path = "full.jpg"), &writer, &error));
    assert_int_equal(add(writer, 0, HEIGHT), TSR_ERROR_IO);
    assert_int_equal(add(writer, 0, HEIGHT), TSR_ERROR_IO);
    assert_int_equal(tsr_writer_finish(writer, &failure), TSR_ERROR_IO);
    assert_string_equal(failure.message, "full.jpg: cannot write: No space left on device");
    tsr_writer_destroy(writer);
}

static void a_lack_of_memory_leaves_nothing(void **state)
{
    (void)state;
    const tsr_picture picture = rows_of(0, 2);
    const long held = resources_held(), before = requests_made();
    assert_ok(tsr_picture_write(&picture, TSR_PLANE_COLOR, "enough.jpg", &error));
    for (long request = requests_made() - before; request; request--) {
        fail_request(requests_made() + request);
        assert_int_equal(tsr_picture_write(&picture, TSR_PLANE_COLOR, "short.jpg", NULL), TSR_ERROR_MEMORY);
        assert_int_equal(resources_held(), held);
        assert_no_file("short.jpg");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bands_give_the_file_of_the_whole_picture),
        cmocka_unit_test(a_sink_gets_the_bytes_of_the_file),
        cmocka_unit_test(a_sink_that_fails_stops_the_writer),
        cmocka_unit_test(half_chroma_is_four_two_zero),
        cmocka_unit_test(an_opaque_png_shows_the_picture_over_white),
        cmocka_unit_test(a_jpeg_keeps_the_colour_of_single_pixels),
        cmocka_unit_test(misuse_is_refused_and_an_unfinished_file_never_appears),
        cmocka_unit_test(a_full_disk_fails_every_later_call),
        cmocka_unit_test(a_lack_of_memory_leaves_nothing),
    };
    return cmocka_run_group_tests(tests, make_noise, leave_scratch_folder);
}
