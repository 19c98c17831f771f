/* From an application's own arrays to first_picture.png: a tetrahedron with coloured corners. */
#include <stdio.h>
#include <tessera/tessera.h>

static const float positions[][3] = {{1, 1, 1}, {1, -1, -1}, {-1, 1, -1}, {-1, -1, 1}};
static const uint8_t colors[][3] = {{230, 60, 50}, {60, 170, 90}, {50, 110, 230}, {250, 200, 60}};
static const uint32_t indices[][3] = {{0, 1, 2}, {0, 3, 1}, {0, 2, 3}, {1, 3, 2}};

int main(void)
{
    tsr_runtime *runtime = NULL;
    tsr_frame *frame = NULL;
    tsr_mesh_desc mesh = {TSR_DESC(tsr_mesh_desc),     .vertex_count = 4,     .triangle_count = 4,
                          .positions.data = positions, .colors.data = colors, .indices.data = indices};
    tsr_instance_desc instance = {TSR_DESC(tsr_instance_desc)};
    tsr_frame_desc view = {TSR_DESC(tsr_frame_desc), .width = 640, .height = 480, .background = {255, 255, 255, 255}};
    tsr_picture picture = {TSR_DESC(tsr_picture)};
    tsr_error error;

    /* Each call returns zero for success. A view without a camera frames the whole scene. */
    const bool failed = tsr_runtime_create(NULL, &runtime, &error) ||
                        tsr_mesh_create(runtime, &mesh, &instance.mesh, &error) ||
                        tsr_scene_create(&view.scene, &error) || tsr_scene_add(view.scene, &instance, NULL, &error) ||
                        tsr_frame_submit(runtime, &view, &frame, &error) || tsr_frame_map(frame, &picture, &error) ||
                        tsr_picture_write(&picture, TSR_PLANE_COLOR, "first_picture.png", &error);
    if (failed)
        fprintf(stderr, "%s\n", error.message);

    tsr_frame_release(frame);
    tsr_scene_destroy(view.scene);
    tsr_mesh_release(instance.mesh);
    tsr_runtime_destroy(runtime);
    return failed;
}
