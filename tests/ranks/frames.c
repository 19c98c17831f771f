/* Frames across ranks, of a scene that all have: the same bits as one process's, whoever draws which rows. */
#include "tests/support/drawing.h"
#include "tests/support/loopback.h"

#include <string.h>

enum { WIDTH = 150, HEIGHT = 67 };

typedef struct trial {
    tsr_frame_desc desc;
    tsr_picture expected;
} trial;

static bool same_plane(const void *got, const void *expected, const tsr_picture *size)
{
    return !got == !expected && (!got || memcmp(got, expected, (size_t)size->width * size->height * 4) == 0);
}

static void require_picture(const member *self, tsr_frame *frame, const tsr_picture *expected)
{
    tsr_picture got = {TSR_DESC(tsr_picture)};
    require_ok(tsr_frame_map(frame, &got, &error));
    require(got.width == expected->width && got.height == expected->height);
    if (self->rank)
        require(!got.color && !got.depth && !got.ids);
    else
        require(same_plane(got.color, expected->color, expected) && same_plane(got.depth, expected->depth, expected) &&
                same_plane(got.ids, expected->ids, expected));
    tsr_frame_release(frame);
}

/* Only the root knows the camera and the background. Two frames are in flight, and later ones have moved their cuts. */
static void draw_rows(const member *self)
{
    const trial *asked = self->context;
    tsr_runtime *runtime = NULL;
    require_ok(tsr_runtime_create(
        &(tsr_runtime_desc){TSR_DESC(tsr_runtime_desc), .threads = 1 + self->rank % 2, .backend = "cpu", .latency = 1},
        &runtime, &error));
    tsr_frame_desc desc = asked->desc;
    desc.across = &(tsr_across_desc){TSR_DESC(tsr_across_desc), self->ranks, .split = TSR_ACROSS_ROWS};
    if (self->rank)
        desc.camera = NULL, desc.background = (tsr_color){9, 9, 9, 9};
    tsr_frame *frames[3];
    for (int number = 0; number <= 3; number++) {
        if (number < 3)
            require_ok(tsr_frame_submit(runtime, &desc, &frames[number], &error));
        if (number)
            require_picture(self, frames[number - 1], &asked->expected);
    }
    tsr_runtime_destroy(runtime);
}

static void rows_join_into_one_processs_picture(void **state)
{
    tsr_scene *scene = busy_scene(*state);
    const tsr_camera camera = CAMERA(.eye = {1, 2, 5});
    const tsr_frame_desc variants[] = {
        {.depth = true, .ids = true},
        {.samples = 4, .background = {10, 20, 30, 255}, .mode = "sort-last:3", .composite = "binary-swap"},
        {.filters = "outline,ambient-occlusion", .first_row = 20, .row_count = 3},
        {.stereo = TSR_STEREO_ANAGLYPH, .background = {255, 255, 255, 255}},
    };
    static const uint32_t counts[] = {3, 5, 8, 2};
    for (size_t i = 0; i < sizeof variants / sizeof *variants; i++) {
        trial asked = {.desc = variants[i]};
        asked.desc.struct_size = sizeof asked.desc, asked.desc.scene = scene, asked.desc.camera = &camera;
        asked.desc.width = WIDTH, asked.desc.height = HEIGHT;
        asked.expected = draw(*state, asked.desc);
        run_ranks((loopback){.rank_count = counts[i], .body = draw_rows, .context = &asked});
    }
    trial thin = {.desc = frame_of(scene, &camera, WIDTH, 2)};
    thin.expected = draw(*state, thin.desc);
    run_ranks((loopback){.rank_count = 5, .body = draw_rows, .context = &thin});
    tsr_scene_destroy(scene);
}

static void draw_own_segment(const member *self)
{
    const trial *asked = self->context;
    tsr_runtime *runtime = NULL;
    require_ok(tsr_runtime_create(&(tsr_runtime_desc){TSR_DESC(tsr_runtime_desc), .threads = 1, .backend = "cpu"},
                                  &runtime, &error));
    tsr_frame_desc desc = asked->desc;
    tsr_showing_desc showing = *desc.display;
    showing.first_segment = self->rank, showing.segment_count = 1, desc.display = &showing;
    tsr_frame *alone = NULL, *joint = NULL;
    tsr_picture expected = {TSR_DESC(tsr_picture)}, got = expected;
    require_ok(tsr_frame_submit(runtime, &desc, &alone, &error));
    desc.camera = self->rank ? NULL : desc.camera;
    desc.across = &(tsr_across_desc){TSR_DESC(tsr_across_desc), self->ranks, .split = TSR_ACROSS_SEGMENTS};
    require_ok(tsr_frame_submit(runtime, &desc, &joint, &error));
    require_ok(tsr_frame_map_segment(alone, self->rank, TSR_EYE_BOTH, &expected, &error));
    require_ok(tsr_frame_map_segment(joint, self->rank, TSR_EYE_BOTH, &got, &error));
    require(got.color && same_plane(got.color, expected.color, &got));
    tsr_runtime_destroy(runtime);
}

static void each_rank_keeps_its_own_segment_from_the_roots_camera(void **state)
{
    tsr_segment_desc segments[3];
    for (int i = 0; i < 3; i++)
        segments[i] = (tsr_segment_desc){TSR_DESC(tsr_segment_desc), .width = 40, .height = 40,
                                         .wall = {{i - 1.5, -0.5, -4}, {i - 0.5, -0.5, -4}, {i - 1.5, 0.5, -4}}};
    tsr_showing_desc showing = {TSR_DESC(tsr_showing_desc)};
    assert_ok(
        tsr_display_create(&(tsr_display_desc){TSR_DESC(tsr_display_desc), .segments = segments, .segment_count = 3},
                           &showing.display, &error));
    const tsr_camera camera = CAMERA(.eye = {1, 2, 5});
    trial asked = {.desc = frame_of(busy_scene(*state), &camera, 0, 0)};
    asked.desc.display = &showing;
    run_ranks((loopback){.rank_count = 3, .body = draw_own_segment, .context = &asked});
    tsr_scene_destroy(asked.desc.scene);
    tsr_display_release(showing.display);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rows_join_into_one_processs_picture),
        cmocka_unit_test(each_rank_keeps_its_own_segment_from_the_roots_camera),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
