/* Wrong edits, refits, picks and conversions give a status and a message that names the cause. */
#include "tests/scene/scenes.h"

#define assert_refused(expected, cause, call)                                                                          \
    do {                                                                                                               \
        tsr_error error = {0};                                                                                         \
        assert_int_equal(call, TSR_ERROR_##expected);                                                                  \
        if (error.status != TSR_ERROR_##expected || !strstr(error.message, cause))                                     \
            fail_msg("%s: %s", #call, error.message);                                                                  \
    } while (0)

static void wrong_edits_are_refused_and_change_nothing(void **state)
{
    tsr_mesh *mesh = mesh_of(*state, model_sphere(4));
    tsr_scene *scene = empty_scene();
    const uint64_t gone = place(scene, INSTANCE(.mesh = mesh)), kept = place(scene, INSTANCE(.mesh = mesh));
    tsr_instance_info info = {TSR_DESC(tsr_instance_info)};
    assert_ok(tsr_scene_remove(scene, gone, &error));
    assert_refused(ARGUMENT, "instance 0 has been removed", tsr_scene_remove(scene, gone, &error));
    assert_refused(ARGUMENT, "removed", tsr_scene_get_instance_info(scene, gone, &info, &error));
    assert_refused(ARGUMENT, "removed", tsr_scene_set_mesh(scene, gone, mesh, &error));
    assert_refused(ARGUMENT, "never had an instance 2", tsr_scene_set_hidden(scene, 2, true, &error));
    assert_refused(ARGUMENT, "NULL", tsr_scene_remove(NULL, 0, &error));
    assert_refused(ARGUMENT, "NULL", tsr_scene_get_instance_info(NULL, kept, &info, &error));
    assert_refused(ARGUMENT, "NULL", tsr_scene_get_instance_info(scene, kept, NULL, &error));
    assert_refused(ARGUMENT, "no mesh", tsr_scene_set_mesh(scene, kept, NULL, &error));
    assert_refused(ARGUMENT, "finite", tsr_scene_set_transform(scene, kept, SHIFT(NAN, 0, 0), &error));
    assert_refused(UNSUPPORTED, "opaque", tsr_scene_set_color(scene, kept, (tsr_color){1, 2, 3, 4}, &error));
    const uint64_t hash = finish(submit(*state, frame_of(scene, NULL, 120, 90)));
    assert_int_equal(hash, hash_of_mesh(*state, mesh));
    tsr_scene_destroy(scene), tsr_mesh_release(mesh);
}

static void wrong_refits_are_refused(void **state)
{
    tsr_mesh *mesh = mesh_of(*state, model_grid(1, 1)), *next = mesh;
    const float values[12] = {0};
    assert_refused(ARGUMENT, "NULL", tsr_mesh_refit(NULL, mesh, &REFIT(), &next, &error));
    assert_null(next);
    assert_refused(ARGUMENT, "NULL", tsr_mesh_refit(*state, NULL, &REFIT(), &next, &error));
    assert_refused(ARGUMENT, "NULL", tsr_mesh_refit(*state, mesh, NULL, &next, &error));
    assert_refused(ARGUMENT, "NULL", tsr_mesh_refit(*state, mesh, &REFIT(), NULL, &error));
    assert_refused(ARGUMENT, "struct_size", tsr_mesh_refit(*state, mesh, &(tsr_refit_desc){0}, &next, &error));
    assert_refused(ARGUMENT, "type",
                   tsr_mesh_refit(*state, mesh, &REFIT(.normals = {values, TSR_UINT32, 0}), &next, &error));
    assert_refused(ARGUMENT, "stride",
                   tsr_mesh_refit(*state, mesh, &REFIT(.positions = {values, 0, 4}), &next, &error));
    tsr_mesh_release(mesh);
}

static void wrong_picks_are_refused(void **state)
{
    (void)state;
    tsr_scene *scene = empty_scene();
    tsr_hit hit = {TSR_DESC(tsr_hit)};
    tsr_pick_desc desc = PICK(.width = 4, .height = 3, .x = 3, .y = 2);
    assert_ok(tsr_scene_pick(scene, &desc, &hit, &error));
    assert_false(hit.found);
    assert_refused(ARGUMENT, "NULL", tsr_scene_pick(NULL, &desc, &hit, &error));
    assert_refused(ARGUMENT, "NULL", tsr_scene_pick(scene, NULL, &hit, &error));
    assert_refused(ARGUMENT, "struct_size", tsr_scene_pick(scene, &desc, &(tsr_hit){0}, &error));
    assert_refused(ARGUMENT, "no pixels", tsr_scene_pick(scene, &PICK(), &hit, &error));
    desc.y = 3;
    assert_refused(ARGUMENT, "outside", tsr_scene_pick(scene, &desc, &hit, &error));
    desc.camera = &CAMERA();
    assert_refused(ARGUMENT, "same point", tsr_scene_pick(scene, &desc, &hit, &error));
    tsr_scene_destroy(scene);
}

static void wrong_conversions_are_refused(void **state)
{
    (void)state;
    tsr_camera camera = CAMERA(.eye = {0, 0, 1});
    double view[16], projection[16];
    float depth = 1;
    assert_ok(tsr_camera_to_opengl(&camera, NULL, 4, 3, view, projection, &error));
    assert_refused(ARGUMENT, "NULL", tsr_camera_to_opengl(NULL, NULL, 4, 3, view, projection, &error));
    assert_refused(ARGUMENT, "NULL", tsr_camera_to_opengl(&camera, NULL, 4, 3, NULL, projection, &error));
    assert_refused(ARGUMENT, "no pixels", tsr_camera_to_opengl(&camera, NULL, 0, 3, view, projection, &error));
    assert_refused(ARGUMENT, "NULL", tsr_camera_from_opengl(NULL, view, projection, &error));
    assert_refused(ARGUMENT, "NULL", tsr_camera_from_opengl(&camera, view, NULL, &error));
    assert_refused(ARGUMENT, "struct_size", tsr_camera_from_opengl(&(tsr_camera){0}, view, projection, &error));
    assert_refused(ARGUMENT, "NULL", tsr_depth_to_opengl(view, projection, NULL, &depth, 1, &error));
    assert_refused(ARGUMENT, "NULL", tsr_depth_from_opengl(view, NULL, &depth, &depth, 1, &error));
    assert_refused(UNSUPPORTED, "column-major", tsr_depth_from_opengl(projection, view, &depth, &depth, 1, &error));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(wrong_edits_are_refused_and_change_nothing),
        cmocka_unit_test(wrong_refits_are_refused),
        cmocka_unit_test(wrong_picks_are_refused),
        cmocka_unit_test(wrong_conversions_are_refused),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
