/* Ambient occlusion and eye-dome lighting, on depths of known shapes and in frames. */
#include "tests/support/drawing.h"

#include "raster/filters/relief.h"

#include <string.h>

enum { SIDE = 200, PIXELS = SIDE * SIDE, MIDDLE = SIDE / 2 * SIDE + SIDE / 2, GREY = 200 };

static const tsr_filter_desc *const filters[] = {&tsr_ambient_occlusion_filter, &tsr_eye_dome_filter};
static tsr_color colors[PIXELS], result[PIXELS], expected[PIXELS];
static float depths[PIXELS];

typedef struct view {
    bool orthographic;
    double unit; /* a pixel's size at the middle, which is 1024 of them away */
    uint32_t picture_height;
} view;

/* In pixels toward the eye, from the middle; NaN for the background. */
typedef double shape(int x, int y);

static double wall(int x, int y)
{
    return 0.0 * x * y;
}
static double slope(int x, int y)
{
    return 1.5 * x - 0.5 * y;
}
static double ridge(int x, int y)
{
    return -fabs(x + 0.0 * y);
}
static double valley(int x, int y)
{
    return -ridge(x, y);
}
static double near_step(int x, int y)
{
    return x > 0 ? 10 : wall(x, y);
}
static double far_step(int x, int y)
{
    return x > 0 ? 500 : wall(x, y);
}
static double hills(int x, int y)
{
    return (x + 100) % 50 > 40 && y > 0 ? NAN : 9 * sin(x / 7.0) * cos(y / 5.0);
}

static void sculpt(shape *height_at, view seen)
{
    for (int i = 0; i < PIXELS; i++) {
        const double height = height_at(i % SIDE - SIDE / 2, i / SIDE - SIDE / 2);
        const double depth = seen.orthographic ? 1024 - height : 1024 / (1 + height / 1024);
        depths[i] = isnan(height) ? INFINITY : (float)(depth * seen.unit);
        colors[i] = (tsr_color){GREY, GREY, GREY, (uint8_t)i};
    }
}

static void run(const tsr_filter_desc *filter, view seen, int32_t left, int32_t top, int32_t right, int32_t bottom)
{
    const double pixel = seen.unit * (seen.orthographic ? 1 : 1.0 / 1024);
    const tsr_task_info task = {
        TSR_DESC(tsr_task_info),
        .picture_width = SIDE,
        .picture_height = seen.picture_height,
        .rect = {left, top, right, bottom},
        .width = (uint32_t)(right - left),
        .height = (uint32_t)(bottom - top),
        .orthographic = seen.orthographic,
        .frustum = {left * pixel, right * pixel, -bottom * pixel, -top * pixel, seen.unit, 1e4 * seen.unit}};
    const tsr_picture picture = {TSR_DESC(tsr_picture), SIDE, SIDE, colors, .depth = depths};
    const tsr_layer_info layer = {TSR_DESC(tsr_layer_info), .color = result + top * SIDE + left, .stride_pixels = SIDE};
    assert_ok(filter->pass(NULL, &task, &picture, &layer, &error));
}

static void shade(const tsr_filter_desc *filter, shape *height_at, view seen)
{
    sculpt(height_at, seen);
    run(filter, seen, 0, 0, SIDE, SIDE);
}

static void occlusion_darkens_hollows_only_and_casts_no_halo(void **state)
{
    (void)state;
    shape *const open[] = {wall, slope, ridge, far_step};
    for (int orthographic = 0; orthographic < 2; orthographic++) {
        const view seen = {orthographic, 1, 400};
        for (size_t i = 0; i < TSR_COUNT(open); i++) {
            shade(&tsr_ambient_occlusion_filter, open[i], seen);
            assert_memory_equal(result, colors, sizeof colors);
        }
        shade(&tsr_ambient_occlusion_filter, valley, seen);
        assert_true(result[MIDDLE].red < 0.7 * GREY);
        for (int x = 0; x < 40; x++)
            assert_in_range(result[MIDDLE + x + 1].red - result[MIDDLE + x].red, 0, GREY / 8);
        assert_int_equal(result[MIDDLE + 40].red, GREY);
    }
}

static void eye_dome_darkens_the_far_side_of_a_step_by_the_pictures_scale(void **state)
{
    (void)state;
    for (int scale = 1; scale <= 4; scale++) {
        shade(&tsr_eye_dome_filter, near_step, (view){scale % 2, 1, 720 * (uint32_t)scale});
        for (int x = -20; x < 20; x++)
            assert_int_equal(result[MIDDLE + x].red < GREY, x <= 0 && x > -2 * scale);
    }
}

static void units_and_rectangles_leave_no_trace_and_the_background_and_alpha_stay(void **state)
{
    (void)state;
    for (size_t i = 0; i < 2 * TSR_COUNT(filters); i++) {
        view seen = {i % 2, 1, 500};
        shade(filters[i / 2], hills, seen);
        assert_memory_not_equal(result, colors, sizeof colors);
        for (size_t at = 0; at < PIXELS; at++)
            assert_true(result[at].alpha == colors[at].alpha && (isfinite(depths[at]) || result[at].red == GREY));
        memcpy(expected, result, sizeof result);
        memset(result, 0, sizeof result);
        seen.unit = i % 2 ? 0x1p40 : 0x1p-40;
        sculpt(hills, seen);
        for (int32_t y = 0; y < SIDE; y += 23)
            for (int32_t x = 0; x < SIDE; x += 37)
                run(filters[i / 2], seen, x, y, TSR_MIN(x + 37, SIDE), TSR_MIN(y + 23, SIDE));
        assert_memory_equal(result, expected, sizeof result);
    }
}

static void a_poster_reads_no_more_than_64_pixels_away(void **state)
{
    (void)state;
    const view seen = {true, 1, TSR_MAX_PICTURE_SIDE};
    for (size_t i = 0; i < TSR_COUNT(filters); i++) {
        sculpt(wall, seen);
        for (int at = 0; at < PIXELS; at++)
            if (at % SIDE < SIDE / 2 - 64 || at % SIDE > SIDE / 2 + 64 || at / SIDE < SIDE / 2 - 64 ||
                at / SIDE > SIDE / 2 + 64)
                depths[at] -= 100;
        run(filters[i], seen, SIDE / 2, SIDE / 2, SIDE / 2 + 2, SIDE / 2 + 1);
        assert_int_equal(result[MIDDLE].red, GREY);
    }
}

static void frames_are_the_same_for_every_split(void **state)
{
    static const char *const modes[] = {"tiles", "sort-last:3", "hybrid:5"};
    tsr_scene *scene = busy_scene(*state);
    tsr_frame_desc frame = frame_of(scene, NULL, 203, 151);
    const uint64_t plain = finish(submit(*state, frame));
    for (size_t i = 0; i < TSR_COUNT(filters); i++) {
        frame.filters = filters[i]->name;
        frame.mode = NULL, frame.threads = 1;
        const uint64_t shaded = finish(submit(*state, frame));
        assert_int_not_equal(shaded, plain);
        for (size_t mode = 0; mode < TSR_COUNT(modes); mode++) {
            frame.mode = modes[mode], frame.threads = 0;
            assert_int_equal(finish(submit(*state, frame)), shaded);
        }
    }
    tsr_scene_destroy(scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(occlusion_darkens_hollows_only_and_casts_no_halo),
        cmocka_unit_test(eye_dome_darkens_the_far_side_of_a_step_by_the_pictures_scale),
        cmocka_unit_test(units_and_rectangles_leave_no_trace_and_the_background_and_alpha_stay),
        cmocka_unit_test(a_poster_reads_no_more_than_64_pixels_away),
        cmocka_unit_test(frames_are_the_same_for_every_split),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
