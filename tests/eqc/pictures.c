/* Frames accept what the reader writes, and a file that only divides work does not change the picture. */
#include "tests/eqc/configs.h"
#include "tests/support/drawing.h"

static tsr_runtime *runtime;
static tsr_scene *scene;

/* Without a layout, it is a plain frame with the frustum of the first. */
static uint64_t hash_of(const uint32_t *shown, tsr_stereo stereo)
{
    const tsr_camera camera = CAMERA(.eye = {.5, 1, 3}, .up = {0, 1, 0});
    const tsr_showing_desc showing = {TSR_DESC(tsr_showing_desc), .display = display(), .layout = shown ? *shown : 0,
                                      .equal_shares = wishes(shown ? *shown : 0).equal_shares};
    tsr_frame_desc desc = {TSR_DESC(tsr_frame_desc), .scene = scene,  .camera = &camera, .samples = 4,
                           .display = &showing,      .stereo = stereo};
    tsr_camera frustum = {TSR_DESC(tsr_camera)};
    if (!shown) {
        tsr_pane_info pane = {TSR_DESC(tsr_pane_info)};
        assert_ok(tsr_display_get_pane(&desc, 0, 0, TSR_EYE_BOTH, &pane, &frustum, &error));
        desc.display = NULL, desc.camera = &frustum, desc.width = pane.width, desc.height = pane.height;
    }
    return finish(submit(runtime, desc));
}

static void dividing_the_work_keeps_the_plain_picture(void **state)
{
    (void)state;
    load_path(SEEDS "compounds.eqc");
    const uint64_t plain = hash_of(NULL, TSR_MONO), pair = hash_of(&(uint32_t){0}, TSR_STEREO_ANAGLYPH);
    assert_true(plain != pair);
    for (uint32_t index = 0; index < counts().layout_count; index++) {
        assert_int_equal(hash_of(&index, TSR_MONO), plain);
        assert_int_equal(hash_of(&index, TSR_STEREO_ANAGLYPH), pair);
    }
}

static void every_layout_of_a_room_is_drawn(void **state)
{
    (void)state;
    load_path(SEEDS "room.eqc");
    uint64_t hashes[4];
    for (uint32_t index = 0; index < TSR_COUNT(hashes); index++)
        hashes[index] = hash_of(&index, wishes(index).stereo);
    /* The picture is the first segment's, and its canvas starts with the layout "one". */
    assert_int_equal(hashes[0], hashes[1]);
    assert_true(hashes[1] != hashes[2] && hashes[2] != hashes[3]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dividing_the_work_keeps_the_plain_picture),
        cmocka_unit_test(every_layout_of_a_room_is_drawn),
    };
    runtime = RUNTIME(.threads = 3);
    scene = busy_scene(runtime);
    const int failures = RUN_WITH_CONFIGS(tests);
    tsr_scene_destroy(scene);
    tsr_runtime_destroy(runtime);
    return failures;
}
