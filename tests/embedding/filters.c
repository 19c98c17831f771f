/* Filters: their order, the built-in ones, and plug-ins. */
#include "tests/embedding/balls.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { SIDE = 64 };

/* Each step appends its filter's digit to a number. */
static tsr_status choose_light(void *digit, tsr_task_info *task, tsr_error *error)
{
    (void)error;
    task->light = *(int *)digit == 2 ? TSR_LIGHT_NONE : TSR_LIGHT_HEADLIGHT;
    return TSR_OK;
}

static tsr_status mark_red(void *digit, const tsr_task_info *task, const tsr_layer_info *layer, tsr_error *error)
{
    (void)error;
    for (size_t y = 0; y < task->height; y++)
        for (tsr_color *row = layer->color + y * layer->stride_pixels, *at = row; at < row + task->width; at++)
            at->red = (uint8_t)(10 * at->red + *(int *)digit);
    return TSR_OK;
}

/* It reads the picture upside down, which is far outside the task. */
static tsr_status mark_green(void *digit, const tsr_task_info *task, const tsr_picture *picture,
                             const tsr_layer_info *result, tsr_error *error)
{
    (void)error;
    for (size_t y = 0; y < task->height; y++)
        for (size_t x = 0; x < task->width; x++) {
            tsr_color color = picture->color[(SIDE - 1 - (size_t)task->rect[1] - y) * SIDE + (size_t)task->rect[0] + x];
            color.green = (uint8_t)(10 * color.green + *(int *)digit);
            result->color[y * result->stride_pixels + x] = color;
        }
    return TSR_OK;
}

static void a_chain_goes_in_by_its_order_out_in_reverse_and_then_passes(void **state)
{
    static int digits[] = {1, 2};
    for (int i = 0; i < 2; i++)
        assert_ok(tsr_runtime_add_filter(*state,
                                         FILTER(.name = i ? "two" : "one", .context = &digits[i],
                                                .before = choose_light, .after = mark_red, .pass = mark_green),
                                         &error));
    model wall = model_grid(30, 20);
    tsr_scene *scene = NULL;
    assert_ok(tsr_scene_create(&scene, &error));
    add_mesh(*state, scene, model_desc(&wall), NULL, (tsr_color){0, 0, 200, 255});
    for (uint32_t round = 0; round < 2 * MODES; round++) {
        tsr_frame *frame =
            submit(*state, FRAME(.scene = scene, .camera = &CAMERA(.eye = {3, 0, 4}), .width = SIDE, .height = SIDE,
                                 .mode = modes[round / 2], .filters = round % 2 ? "two,one" : "one,two"));
        const tsr_color lit = {12, 21, 200 * (20 + 64) / 100, 255}, unlit = {21, 12, 200, 255};
        const tsr_picture picture = mapped(frame);
        for (size_t i = 0; i < (size_t)SIDE * SIDE; i++)
            assert_memory_equal(&picture.color[i], round % 2 ? &lit : &unlit, sizeof lit);
        tsr_frame_release(frame);
    }
    tsr_scene_destroy(scene);
    model_free(&wall);
}

static void built_in_filters_give_the_same_bits_for_every_split(void **state)
{
    tsr_scene *scene = busy_scene(*state);
    for (size_t which = 0; tsr_filter_name(which / 2); which++) {
        uint64_t first = 0;
        for (uint32_t i = 0; i < MODES; i++) {
            const uint64_t hash = finish(
                submit(*state, FRAME(.scene = scene, .camera = &CAMERA(.eye = {1, 2, 5}, .orthographic = which % 2),
                                     .width = 141, .height = 233, .mode = modes[i], .threads = i % 4,
                                     .filters = tsr_filter_name(which / 2))));
            first = i ? first : hash;
            assert_int_equal(hash, first);
        }
    }
    tsr_scene_destroy(scene);
}

/* Compares a row's runs of ink with where lines must cross it. */
static void assert_lines(const tsr_picture *picture, size_t y, const double *places, size_t count)
{
    const tsr_color *row = picture->color + y * picture->width;
    size_t found = 0;
    double last = -INFINITY;
    for (size_t x = 0; x < picture->width; x++)
        if (!row[x].red && (double)x + 0.5 - last > 1.5) {
            last = found < count ? places[found] : INFINITY;
            if (fabs((double)x + 0.5 - last) > 1.5)
                fail_msg("ink at %zu,%zu, after %zu lines", x, y, found);
            found++;
        }
    assert_int_equal(found, count);
}

/* Seen from above, 8 pixels to the unit: a roof with its ridge at x = -1, which overhangs a floor at x = 1. */
static void lines_lie_on_silhouettes_creases_and_visible_edges(void **state)
{
    static const float section[][2] = {{-3, 0}, {-1.05F, 2}, {-1.05F, 2}, {1, 0}, {0, -3}, {3, -3}};
    float corners[3][6][3];
    for (size_t i = 0; i < 18; i++) {
        const float *end = section[i / 6 * 2 + (size_t)("011010"[i % 6] - '0')];
        memcpy(corners[i / 6][i % 6], (float[]){end[0], "001011"[i % 6] == '1' ? 3 : -3, end[1]}, sizeof **corners);
    }
    tsr_scene *scene =
        scene_of(*state, (tsr_mesh_desc){TSR_DESC(tsr_mesh_desc), .vertex_count = 18, .positions.data = corners});
    for (int orthographic = 0; orthographic < 2; orthographic++) {
        const double half = orthographic ? 4 : 0.004;
        const tsr_camera camera =
            CAMERA(.eye = {0, 0, 1000}, .orthographic = orthographic, .window = {-half, half, -half, half});
        tsr_frame_desc desc = FRAME(.scene = scene, .camera = &camera, .width = SIDE, .height = SIDE,
                                    .light = TSR_LIGHT_NONE, .background = {255, 255, 255, 255}, .filters = "outline");
        const tsr_picture outlined = draw(*state, desc);
        for (size_t y = 12; y < 52; y++)
            assert_lines(&outlined, y, (double[]){8, 23.6, 40, 56}, 4);
        desc.filters = "hidden-line";
        const tsr_picture meshed = draw(*state, desc);
        assert_lines(&meshed, 32, (double[]){8, 15.6, 23.6, 31.6, 40, 43.8, 56}, 7);
        assert_true(!meshed.depth && !meshed.ids);
    }
    tsr_scene_destroy(scene);
}

static void a_mesh_finer_than_the_pixels_is_pale_within_its_outline(void **state)
{
    model wall = model_grid(80, 1);
    tsr_scene *scene = scene_of(*state, model_desc(&wall));
    const tsr_camera camera = CAMERA(.eye = {0, 0, 5}, .orthographic = true, .window = {-2, 2, -2, 2});
    const tsr_picture picture = draw(*state, FRAME(.scene = scene, .camera = &camera, .width = SIDE, .height = SIDE,
                                                   .background = {255, 255, 255, 255}, .filters = "hidden-line"));
    assert_in_range(picture.color[32 * SIDE + 32].red, 180, 240);
    assert_lines(&picture, 32, (double[]){16, 48}, 2);
    tsr_scene_destroy(scene);
    model_free(&wall);
}

static void add_up_pixels(void *sum, tsr_log_level level, const char *message)
{
    char *rest = NULL;
    const long width = strtol(strchr(message, ':') + 1, &rest, 10);
    if (level == TSR_LOG_INFO && strstr(message, "frame 0, thread ") == message)
        atomic_fetch_add((atomic_long *)sum, 100000 + width * strtol(rest + 1, NULL, 10));
}

static void the_log_has_a_line_for_each_task(void **state)
{
    (void)state;
    atomic_long sum = 0;
    tsr_runtime *runtime =
        RUNTIME(.threads = 3, .log = add_up_pixels, .log_context = &sum, .renderer = RENDERER(.draw = cast_balls));
    world balls;
    tsr_frame_desc desc = world_frame(&balls, 0);
    desc.filters = "log", desc.mode = "tiles:2/sort-last:3";
    assert_draws_world(runtime, desc);
    assert_int_equal(atomic_load(&sum), 6 * 100000 + 3 * desc.width * desc.height);
    tsr_runtime_destroy(runtime);
}

static void a_plug_in_loads_and_a_bad_one_says_why_not(void **state)
{
    assert_fails(tsr_runtime_check_filters(*state, "absent.so", &error), TSR_ERROR_IO, "absent.so");
    assert_fails(tsr_runtime_check_filters(*state, "./CTestTestfile.cmake", &error), TSR_ERROR_IO, "CTestTestfile");
    assert_fails(tsr_runtime_check_filters(*state, "plug_in_NO_ENTRY.so", &error), TSR_ERROR_FORMAT, "tessera_filter");
    assert_fails(tsr_runtime_check_filters(*state, "plug_in_NO_DESC.so", &error), TSR_ERROR_ARGUMENT, "NO_DESC.so: ");
    assert_fails(tsr_runtime_check_filters(*state, "plug_in_NO_SIZE.so", &error), TSR_ERROR_ARGUMENT, "struct_size");
    assert_fails(tsr_runtime_check_filters(*state, "plug_in_NO_NAME.so", &error), TSR_ERROR_ARGUMENT, "name");
    tsr_scene *scene = busy_scene(*state);
    const tsr_picture picture =
        draw(*state, FRAME(.scene = scene, .width = SIDE, .height = SIDE, .filters = "log,plug_in_GOOD.so"));
    for (size_t i = 0; i < (size_t)SIDE * SIDE; i++)
        assert_int_equal(picture.color[i].red, 77);
    tsr_scene_destroy(scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_chain_goes_in_by_its_order_out_in_reverse_and_then_passes),
        cmocka_unit_test(built_in_filters_give_the_same_bits_for_every_split),
        cmocka_unit_test(lines_lie_on_silhouettes_creases_and_visible_edges),
        cmocka_unit_test(a_mesh_finer_than_the_pixels_is_pale_within_its_outline),
        cmocka_unit_test(the_log_has_a_line_for_each_task),
        cmocka_unit_test(a_plug_in_loads_and_a_bad_one_says_why_not),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
