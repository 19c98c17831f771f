/* A CAVE of three walls, in red and cyan stereo, for a viewer who stands left of its middle. It writes a
 * picture for each segment, and cave.png, which shows all three. */
#include <stdio.h>
#include <tessera/tessera.h>

#define SEGMENT(...)                                                                                                   \
    {                                                                                                                  \
        TSR_DESC(tsr_segment_desc), .width = 400, .height = 400, __VA_ARGS__                                           \
    }

/* Each wall's bottom left, bottom right and top left corners, in metres. */
static const tsr_segment_desc segments[] = {SEGMENT(.name = "left", .wall = {{-1, -1, 1}, {-1, -1, -1}, {-1, 1, 1}}),
                                            SEGMENT(.name = "front", .wall = {{-1, -1, -1}, {1, -1, -1}, {-1, 1, -1}}),
                                            SEGMENT(.name = "right", .wall = {{1, -1, -1}, {1, -1, 1}, {1, 1, -1}})};

static tsr_status write_pictures(tsr_frame *frame, tsr_error *error)
{
    tsr_picture picture = {TSR_DESC(tsr_picture)};
    tsr_status status = tsr_frame_map(frame, &picture, error);
    status = status ? status : tsr_picture_write(&picture, TSR_PLANE_COLOR, "cave.png", error);
    for (uint32_t i = 0; i < 3 && !status; i++) {
        char path[32];
        snprintf(path, sizeof path, "cave-%s.png", segments[i].name);
        status = tsr_frame_map_segment(frame, i, TSR_EYE_BOTH, &picture, error);
        status = status ? status : tsr_picture_write(&picture, TSR_PLANE_COLOR, path, error);
    }
    return status;
}

int main(void)
{
    tsr_runtime *runtime = NULL;
    tsr_frame *frame = NULL;
    const tsr_load_desc load = {TSR_DESC(tsr_load_desc), .path = "demo:iso:100k"};
    const tsr_display_desc cave = {TSR_DESC(tsr_display_desc), .segments = segments, .segment_count = 3};
    tsr_instance_desc instance = {TSR_DESC(tsr_instance_desc)};
    tsr_camera camera = {TSR_DESC(tsr_camera)};

    /* A tracker would give the head's matrix anew for every frame. */
    const tsr_observer_desc viewer = {TSR_DESC(tsr_observer_desc), .head = {1, 0, 0, -0.2, 0, 1, 0, 0.1, 0, 0, 1, 0.3}};
    tsr_showing_desc showing = {TSR_DESC(tsr_showing_desc), .observers = &viewer, .observer_count = 1};
    tsr_frame_desc view = {TSR_DESC(tsr_frame_desc),
                           .camera = &camera,
                           .display = &showing,
                           .width = 900,
                           .height = 300,
                           .samples = 4,
                           .background = {30, 30, 36, 255},
                           .stereo = TSR_STEREO_ANAGLYPH};
    tsr_error error;
    bool failed = tsr_runtime_create(NULL, &runtime, &error) || tsr_mesh_load(runtime, &load, &instance.mesh, &error) ||
                  tsr_scene_create(&view.scene, &error) || tsr_scene_add(view.scene, &instance, NULL, &error) ||
                  tsr_display_create(&cave, &showing.display, &error) ||
                  tsr_display_fit_camera(showing.display, 0, &camera, view.scene, TSR_FIT_VIEW, &error);

    /* The scene now fits the front wall. From nearer, it spills over onto the others. */
    for (int axis = 0; axis < 3; axis++)
        camera.eye[axis] += 0.3 * (camera.target[axis] - camera.eye[axis]);

    failed = failed || tsr_frame_submit(runtime, &view, &frame, &error) || write_pictures(frame, &error);
    if (failed)
        fprintf(stderr, "%s\n", error.message);

    tsr_frame_release(frame);
    tsr_display_release(showing.display);
    tsr_scene_destroy(view.scene);
    tsr_mesh_release(instance.mesh);
    tsr_runtime_destroy(runtime);
    return failed;
}
