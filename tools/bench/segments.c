/* Models a 3x2 wall with all geometry on one segment, with and without cross-segment balancing.
 * Usage: bench_segments [FILE [CORES [SEGMENT_HEIGHT]]]
 *
 * A frame's time is the median of those that follow the balancers' first few, while the scene turns. */
#include "tools/bench/require.h"

#include <stdlib.h>
#include <tessera/tessera.h>

#define MUST(call) REQUIRE((call) == TSR_OK, "%s", error.message)

enum { SEGMENTS = 6, LEARNING_FRAMES = 4, FRAMES = 15 };

/* The top left segment is the one ahead of the origin, where a fitted camera puts the scene. */
static tsr_display *make_wall(uint32_t height, size_t count)
{
    const tsr_wall all = {{-0.4, -0.9, -1}, {2, -0.9, -1}, {-0.4, 0.3, -1}};
    tsr_segment_desc segments[SEGMENTS];
    tsr_error error;
    for (int i = 0; i < SEGMENTS; i++) {
        const int row = i / 3, column = i % 3;
        segments[i] = (tsr_segment_desc){TSR_DESC(tsr_segment_desc), .width = height * 4 / 3, .height = height};
        MUST(tsr_wall_get_part(&all, (double[]){column / 3.0, row / 2.0, 1 / 3.0, 0.5}, &segments[i].wall, &error));
    }
    tsr_display *display = NULL;
    const tsr_display_desc desc = {TSR_DESC(tsr_display_desc), .segments = segments, .segment_count = count};
    MUST(tsr_display_create(&desc, &display, &error));
    return display;
}

static int rising(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double modelled_ms(tsr_runtime *runtime, tsr_scene *scene, tsr_camera camera, const tsr_showing_desc *showing)
{
    double times[LEARNING_FRAMES + FRAMES];
    tsr_error error;
    for (int i = 0; i < LEARNING_FRAMES + FRAMES; i++) {
        const tsr_frame_desc desc = {TSR_DESC(tsr_frame_desc), .scene = scene, .camera = &camera, .display = showing};
        tsr_frame *frame = NULL;
        tsr_frame_stats stats = {TSR_DESC(tsr_frame_stats)};
        MUST(tsr_frame_submit(runtime, &desc, &frame, &error));
        MUST(tsr_frame_get_stats(frame, &stats, &error));
        tsr_frame_release(frame);
        times[i] = stats.modelled_ms;
        MUST(tsr_camera_orbit(&camera, 2, &error));
    }
    qsort(times + LEARNING_FRAMES, FRAMES, sizeof *times, rising);
    return times[LEARNING_FRAMES + FRAMES / 2];
}

int main(int count, char **arguments)
{
    const tsr_load_desc load = {TSR_DESC(tsr_load_desc), .path = count > 1 ? arguments[1] : "demo:iso:1M"};
    const uint32_t cores = count > 2 ? require_count(arguments[2], TSR_MAX_THREADS) : 12;
    const uint32_t height = count > 3 ? require_count(arguments[3], TSR_MAX_PICTURE_SIDE / 2) : 768;
    tsr_error error;
    tsr_runtime *runtime = NULL;
    tsr_scene *scene = NULL;
    tsr_instance_desc instance = {TSR_DESC(tsr_instance_desc)};
    MUST(tsr_runtime_create(&(tsr_runtime_desc){TSR_DESC(tsr_runtime_desc), .backend = "cpu", .model_cores = cores},
                            &runtime, &error));
    MUST(tsr_mesh_load(runtime, &load, &instance.mesh, &error));
    MUST(tsr_scene_create(&scene, &error));
    MUST(tsr_scene_add(scene, &instance, NULL, &error));
    tsr_display *first = make_wall(height, 1);
    tsr_camera camera = {TSR_DESC(tsr_camera)};
    MUST(tsr_display_fit_camera(first, 0, &camera, scene, TSR_FIT_ORBIT, &error));
    tsr_showing_desc showing = {TSR_DESC(tsr_showing_desc), .display = make_wall(height, SEGMENTS)};
    const double balanced_ms = modelled_ms(runtime, scene, camera, &showing);
    showing.equal_shares = true;
    const double equal_ms = modelled_ms(runtime, scene, camera, &showing);
    printf("%s on one of six segments of %ux%u, on %u modelled cores: %.2f ms with equal shares, and %.2f ms with "
           "cross-segment balancing, which is %.1f times as fast.\n",
           load.path, height * 4 / 3, height, cores, equal_ms, balanced_ms, equal_ms / balanced_ms);
    tsr_display_release(first), tsr_display_release(showing.display);
    tsr_scene_destroy(scene), tsr_mesh_release(instance.mesh), tsr_runtime_destroy(runtime);
    return 0;
}
