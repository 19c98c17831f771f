/* A picture that is drawn band by band, as a poster is, has no seams. */
#include "tests/support/drawing.h"

#include <string.h>

enum { WIDTH = 67, HEIGHT = 301, PIXELS = WIDTH * HEIGHT };

static const tsr_camera camera = {TSR_DESC(tsr_camera), .eye = {1, 2, 4}};

static void assert_seamless(tsr_runtime *runtime, tsr_frame_desc desc)
{
    static tsr_color copy[PIXELS];
    const tsr_picture whole = draw(runtime, desc);
    const uint32_t starts[] = {0, 1, 90, 217, HEIGHT};
    for (size_t band = 0; band < 4; band++) {
        desc.first_row = starts[band], desc.row_count = band < 3 ? starts[band + 1] - starts[band] : 0;
        const size_t first = (size_t)desc.first_row * WIDTH, bytes = 4 * ((size_t)starts[band + 1] * WIDTH - first);
        memset(copy, 7, sizeof copy);
        desc.output = &(tsr_output_desc){TSR_DESC(tsr_output_desc), .pixels = copy + 1};
        const tsr_picture part = draw(runtime, desc);
        assert_int_equal(part.height, starts[band + 1] - starts[band]);
        assert_memory_equal(part.color, whole.color + first, bytes);
        assert_memory_equal(part.depth, whole.depth + first, bytes);
        assert_memory_equal(part.ids, whole.ids + first, bytes);
        assert_memory_equal(copy + 1, whole.color + first, bytes);
        assert_true(copy[0].red == 7 && copy[1 + bytes / 4].red == 7);
    }
}

static void bands_join_into_the_whole_picture(void **state)
{
    tsr_scene *scene = busy_scene(*state);
    tsr_frame_desc desc = frame_of(scene, &camera, WIDTH, HEIGHT);
    assert_seamless(*state, desc);
    desc.samples = 4, desc.mode = "sort-last:2/hybrid:3";
    assert_seamless(*state, desc);
    tsr_scene_destroy(scene);
}

static void no_built_in_filter_leaves_a_seam(void **state)
{
    tsr_scene *scene = busy_scene(*state);
    tsr_frame_desc desc = frame_of(scene, &camera, WIDTH, HEIGHT);
    for (size_t i = 0; (desc.filters = tsr_filter_name(i)); i++)
        assert_seamless(*state, desc);
    tsr_scene_destroy(scene);
}

static void rows_beyond_the_picture_are_refused(void **state)
{
    tsr_scene *scene = busy_scene(*state);
    tsr_frame *frame = NULL;
    const uint32_t bands[][2] = {{HEIGHT, 0}, {1, HEIGHT}, {5, UINT32_MAX}};
    for (size_t i = 0; i < 3; i++) {
        tsr_frame_desc desc = frame_of(scene, &camera, WIDTH, HEIGHT);
        desc.first_row = bands[i][0], desc.row_count = bands[i][1];
        assert_int_equal(tsr_frame_submit(*state, &desc, &frame, NULL), TSR_ERROR_ARGUMENT);
    }
    tsr_scene_destroy(scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bands_join_into_the_whole_picture),
        cmocka_unit_test(no_built_in_filter_leaves_a_seam),
        cmocka_unit_test(rows_beyond_the_picture_are_refused),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
