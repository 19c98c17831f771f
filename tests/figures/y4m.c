/* Films: BT.601's arithmetic, the stream's layout, and pipes. */
#include "tests/support/test.h"

#include <math.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

enum { WIDTH = 1030, HEIGHT = 4, PIXELS = WIDTH * HEIGHT };

static tsr_color colors[PIXELS];
static uint8_t frame[3 * PIXELS];

/* Y', Cb or Cr of the pixel over white, before rounding. */
static double level_of(tsr_color color, size_t plane)
{
    const double alpha = color.alpha / 255.0, red = 1 + (color.red / 255.0 - 1) * alpha;
    const double green = 1 + (color.green / 255.0 - 1) * alpha, blue = 1 + (color.blue / 255.0 - 1) * alpha;
    const double luma = 0.299 * red + 0.587 * green + 0.114 * blue;
    return plane ? 128 + 224 * (plane == 1 ? (blue - luma) / 1.772 : (red - luma) / 1.402) : 16 + 219 * luma;
}

static void planes_follow_bt601_and_only_even_sizes_are_subsampled(void **state)
{
    (void)state;
    uint64_t seed = 5;
    for (size_t i = 0; i < PIXELS; i++) {
        const uint64_t bits = random_bits(&seed);
        colors[i] = (tsr_color){(uint8_t)bits, (uint8_t)(bits >> 8), (uint8_t)(bits >> 16),
                                i % 9 ? 255 : (uint8_t)(bits >> 24)};
    }
    for (uint32_t form = 0; form < 4; form++) {
        const uint32_t width = WIDTH - (form == 1), height = HEIGHT - (form == 2);
        const tsr_y4m_desc film = {TSR_DESC(tsr_y4m_desc), width, height, .full_chroma = form == 3};
        size_t bytes;
        assert_ok(tsr_y4m_frame_bytes(&film, &bytes, &error));
        assert_ok(tsr_y4m_convert(&film, &(tsr_picture){TSR_DESC(tsr_picture), width, height, .color = colors}, frame,
                                  bytes, &error));
        const uint8_t *at = frame;
        for (size_t plane = 0; plane < 3; plane++) {
            const size_t side = plane && !form ? 2 : 1;
            for (size_t y = 0; y < height; y += side)
                for (size_t x = 0; x < width; x += side) {
                    double mean = 0;
                    for (size_t i = 0; i < side * side; i++)
                        mean += level_of(colors[(y + i / 2) * width + x + i % 2], plane) / (double)(side * side);
                    assert_true(fabs(*at++ - mean) < (colors[y * width + x].alpha == 255 && side == 1 ? 0.51 : 1));
                }
        }
        assert_int_equal(at - frame, bytes);
    }
}

static void a_stream_has_its_tags_and_a_closed_pipe_is_only_an_error(void **state)
{
    (void)state;
    static const char expected[] = "YUV4MPEG2 W2 H2 F30000:1001 Ip A1:1 C420jpeg XCOLORRANGE=LIMITED\nFRAME\nyyyyuv"
                                   "YUV4MPEG2 W3 H1 F30:1 Ip A1:1 C444 XCOLORRANGE=LIMITED\n";
    const tsr_y4m_desc film = {TSR_DESC(tsr_y4m_desc), 2, 2, .frame_rate = {30000, 1001}};
    int ends[2];
    char text[256] = {0};
    assert_int_equal(pipe(ends), 0);
    assert_ok(tsr_y4m_write_header(&film, ends[1], &error));
    assert_ok(tsr_y4m_write_frame(&film, ends[1], "yyyyuv and room", 15, &error));
    assert_ok(tsr_y4m_write_header(&(tsr_y4m_desc){TSR_DESC(tsr_y4m_desc), .width = 3, .height = 1}, ends[1], &error));
    assert_true(read(ends[0], text, sizeof text - 1) > 0);
    assert_string_equal(text, expected);

    close(ends[0]);
    signal(SIGPIPE, SIG_DFL);
    tsr_error failure;
    assert_int_equal(tsr_y4m_write_frame(&film, ends[1], "yyyyuv", 6, &failure), TSR_ERROR_IO);
    assert_string_equal(failure.message, "cannot write: Broken pipe");
    sigset_t blocked;
    pthread_sigmask(SIG_BLOCK, NULL, &blocked);
    assert_false(sigismember(&blocked, SIGPIPE));
    close(ends[1]);
}

static void misuse_is_refused(void **state)
{
    (void)state;
    tsr_y4m_desc film = {TSR_DESC(tsr_y4m_desc), .width = 2, .height = 2};
    tsr_picture picture = {TSR_DESC(tsr_picture), 2, 2, .color = colors};
    assert_int_equal(tsr_y4m_convert(&film, &picture, frame, 5, NULL), TSR_ERROR_ARGUMENT);
    assert_int_equal(tsr_y4m_convert(&film, &picture, NULL, 6, NULL), TSR_ERROR_ARGUMENT);
    assert_int_equal(tsr_y4m_write_frame(&film, -1, frame, 5, NULL), TSR_ERROR_ARGUMENT);
    assert_int_equal(tsr_y4m_write_header(&film, -1, NULL), TSR_ERROR_IO);
    picture.height = 1;
    assert_int_equal(tsr_y4m_convert(&film, &picture, frame, 6, NULL), TSR_ERROR_ARGUMENT);
    film.width = TSR_MAX_PICTURE_SIDE + 1;
    assert_int_equal(tsr_y4m_frame_bytes(&film, &(size_t){0}, NULL), TSR_ERROR_LIMIT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(planes_follow_bt601_and_only_even_sizes_are_subsampled),
        cmocka_unit_test(a_stream_has_its_tags_and_a_closed_pipe_is_only_an_error),
        cmocka_unit_test(misuse_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
