/* An application, in what C and C++ have in common. It draws a red triangle, and prints the centre pixel. */
#include <stdio.h>
#include <tessera/tessera.h>

int main(void)
{
    static const float positions[][3] = {{-1, -1, 0}, {1, -1, 0}, {0, 1, 0}};
    tsr_mesh_desc mesh = {TSR_DESC(tsr_mesh_desc), .vertex_count = 3, .positions = {.data = positions}};
    tsr_instance_desc instance = {TSR_DESC(tsr_instance_desc), .color = {200, 0, 0, 255}};
    const tsr_camera camera = {TSR_DESC(tsr_camera), .eye = {0, 0, 5}};
    tsr_frame_desc view = {TSR_DESC(tsr_frame_desc), .camera = &camera, .width = 9, .height = 9,
                           .light = TSR_LIGHT_NONE,  .depth = true};
    tsr_picture picture = {TSR_DESC(tsr_picture)};
    tsr_runtime *runtime = NULL;
    tsr_frame *frame = NULL;
    tsr_error error;

    const bool failed = tsr_runtime_create(NULL, &runtime, &error) ||
                        tsr_mesh_create(runtime, &mesh, &instance.mesh, &error) ||
                        tsr_scene_create(&view.scene, &error) || tsr_scene_add(view.scene, &instance, NULL, &error) ||
                        tsr_frame_submit(runtime, &view, &frame, &error) || tsr_frame_map(frame, &picture, &error) ||
                        tsr_picture_write(&picture, TSR_PLANE_COLOR, "consumer.png", &error);
    if (failed)
        fprintf(stderr, "%s\n", error.message);
    else
        printf("%s: red %d at %.2f\n", tsr_version(), picture.color[40].red, picture.depth[40]);

    tsr_runtime_destroy(runtime);
    tsr_scene_destroy(view.scene);
    tsr_mesh_release(instance.mesh);
    return failed;
}
