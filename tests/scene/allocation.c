/* Any allocation of an edit or a refit may fail, and any load be cancelled, without a leak. */
#include "tests/scene/scenes.h"
#include "tests/support/faults.h"

#include "scene/scene.h"

#include <stdio.h>
#include <unistd.h>

static void fail_each_request_of_a_refit(tsr_runtime *runtime, tsr_mesh *mesh, tsr_refit_desc change)
{
    const long held = resources_held();
    tsr_mesh *next = NULL;
    long request = 0;
    for (tsr_status status = TSR_ERROR_MEMORY; status;) {
        tsr_error error = {0};
        fail_request(requests_made() + ++request);
        status = tsr_mesh_refit(runtime, mesh, &change, &next, &error);
        fail_request(0);
        assert_true(status ? status == TSR_ERROR_MEMORY && error.status == status && !next : next != NULL);
        tsr_mesh_release(next);
        assert_int_equal(resources_held(), held);
    }
    assert_true(request > 4);
    tsr_mesh_release(mesh);
}

static void each_request_of_a_refit_may_fail(void **state)
{
    model shape = model_sphere(24), apart = unconnected(&shape);
    tsr_mesh_desc desc = model_desc(&shape);
    const tsr_array values = model_desc(&apart).positions;
    fail_each_request_of_a_refit(*state, make_mesh(*state, desc), REFIT(.positions = desc.positions, .colors = values));
    fail_each_request_of_a_refit(*state, make_mesh(*state, unconnected_desc(&apart)), REFIT(.normals = values));
    desc.normals = desc.colors = values;
    tsr_mesh *whole = make_mesh(*state, desc);
    shape.positions[99][0] = NAN;
    fail_each_request_of_a_refit(*state, whole, REFIT(.positions = desc.positions));
    fail_each_request_of_a_refit(*state, make_mesh(*state, desc), REFIT(.positions = desc.positions));
    model_free(&shape), model_free(&apart);
}

static tsr_status show_a_field(tsr_runtime *runtime, const tsr_mesh_desc *desc, const tsr_refit_desc *change)
{
    const tsr_look look = {TSR_DESC(tsr_look), .field = "f"};
    tsr_mesh *mesh = NULL, *next = NULL;
    tsr_scene *scene = NULL;
    tsr_status status = tsr_mesh_create(runtime, desc, &mesh, NULL);
    status = status ? status : tsr_mesh_refit(runtime, mesh, change, &next, NULL);
    status = status ? status : tsr_scene_create(&scene, NULL);
    status = status ? status : tsr_scene_add(scene, &INSTANCE(.mesh = mesh, .look = &look), NULL, NULL);
    tsr_scene_version *in_flight = status ? NULL : tsr_scene_hold(scene);
    status = status ? status : tsr_scene_set_mesh(scene, 0, next, NULL);
    status = status ? status : tsr_scene_set_look(scene, 0, &look, NULL);
    status = status ? status : tsr_scene_remove(scene, 0, NULL);
    tsr_scene_version_release(in_flight), tsr_scene_destroy(scene), tsr_mesh_release(next), tsr_mesh_release(mesh);
    return status;
}

static void each_request_for_fields_textures_and_looks_may_fail(void **state)
{
    model shape = model_sphere(8), spoilt = model_sphere(8);
    tsr_mesh_desc desc = model_desc(&shape);
    desc.fields = &(tsr_field_desc){TSR_DESC(tsr_field_desc), .name = "f", .values = desc.positions, .components = 3};
    desc.textures = &(tsr_texture_desc){TSR_DESC(tsr_texture_desc), .width = 3, .height = 3, .pixels = desc.positions};
    desc.field_count = desc.texture_count = 1, desc.uvs = desc.positions;
    spoilt.positions[20][0] = NAN;
    const long held = resources_held();
    long request = 0;
    for (tsr_status status = TSR_ERROR_MEMORY; status;) {
        fail_request(requests_made() + ++request);
        status = show_a_field(*state, &desc, &REFIT(.positions = model_desc(&spoilt).positions));
        fail_request(0);
        assert_true(status == TSR_OK || status == TSR_ERROR_MEMORY);
        assert_int_equal(resources_held(), held);
    }
    assert_true(request > 40);
    model_free(&shape), model_free(&spoilt);
}

static void a_run_of_refits_keeps_no_earlier_mesh_alive(void **state)
{
    model shape = model_sphere(24);
    const tsr_mesh_desc desc = model_desc(&shape);
    tsr_mesh *mesh = make_mesh(*state, desc);
    long held = 0;
    for (int step = 0; step < 20; step++) {
        const tsr_refit_desc change = step % 2 ? REFIT(.positions = desc.positions) : REFIT(.colors = desc.positions);
        tsr_mesh *next = NULL;
        assert_ok(tsr_mesh_refit(*state, mesh, &change, &next, &error));
        tsr_mesh_release(mesh);
        mesh = next;
        held = step ? held : resources_held();
        assert_int_equal(resources_held(), held);
    }
    tsr_mesh_release(mesh), model_free(&shape);
}

static tsr_status edit(tsr_scene *scene, tsr_mesh *mesh, int kind)
{
    return kind == 0   ? tsr_scene_set_mesh(scene, 0, mesh, NULL)
           : kind == 1 ? tsr_scene_set_transform(scene, 0, SHIFT(1, 2, 3), NULL)
           : kind == 2 ? tsr_scene_set_color(scene, 0, (tsr_color){1, 2, 3, 255}, NULL)
           : kind == 3 ? tsr_scene_set_hidden(scene, 0, true, NULL)
                       : tsr_scene_remove(scene, 0, NULL);
}

static void an_edit_that_fails_changes_nothing(void **state)
{
    const long held = resources_held();
    tsr_mesh *first = mesh_of(*state, model_grid(1, 1)), *second = mesh_of(*state, model_grid(2, 1));
    tsr_scene *scene = empty_scene();
    place(scene, INSTANCE(.mesh = first));
    for (int kind = 0; kind < 5; kind++) {
        tsr_scene_version *in_flight = tsr_scene_hold(scene);
        for (long request = 1; request <= 2; request++) {
            fail_request(requests_made() + request);
            assert_int_equal(edit(scene, second, kind), TSR_ERROR_MEMORY);
            tsr_scene_version *now = tsr_scene_hold(scene);
            assert_ptr_equal(now, in_flight);
            tsr_scene_version_release(now);
        }
        assert_int_equal(edit(scene, second, kind), TSR_OK);
        tsr_scene_version_release(in_flight);
    }
    tsr_scene_destroy(scene), tsr_mesh_release(first), tsr_mesh_release(second);
    assert_int_equal(resources_held(), held);
}

static void moving_every_instance_copies_the_list_once_and_picking_allocates_nothing(void **state)
{
    tsr_mesh *mesh = mesh_of(*state, model_grid(1, 1));
    tsr_scene *scene = empty_scene();
    for (int i = 0; i < 10000; i++)
        place(scene, INSTANCE(.mesh = mesh));
    tsr_scene_version *in_flight = tsr_scene_hold(scene);
    const long before = requests_made();
    for (uint32_t i = 0; i < 10000; i++)
        assert_ok(tsr_scene_set_transform(scene, i, SHIFT(0, 0, i), &error));
    tsr_hit found = {TSR_DESC(tsr_hit)};
    assert_ok(
        tsr_scene_pick(scene, &PICK(.camera = &CAMERA(.eye = {0, 0, 2e4}), .width = 1, .height = 1), &found, &error));
    assert_true(requests_made() == before + 2 && found.instance == 9999);
    tsr_scene_version_release(in_flight), tsr_scene_destroy(scene), tsr_mesh_release(mesh);
}

static bool count_down(void *left, double fraction)
{
    (void)fraction;
    return --*(int *)left != 0;
}

static void cancel_at_each_call(tsr_runtime *runtime, const char *path)
{
    const long held = resources_held();
    int call = 0;
    for (tsr_status status = TSR_ERROR_CANCELLED; status;) {
        int left = ++call;
        const tsr_load_desc desc = {TSR_DESC(tsr_load_desc), .path = path, .progress = count_down,
                                    .progress_context = &left};
        tsr_mesh *mesh = NULL;
        tsr_error error = {0};
        status = tsr_mesh_load(runtime, &desc, &mesh, &error);
        assert_true(status ? status == TSR_ERROR_CANCELLED && error.status == status && !mesh && !left : left > 0);
        tsr_mesh_release(mesh);
        assert_int_equal(resources_held(), held);
    }
    assert_true(call > 6);
}

static void a_load_may_be_cancelled_at_each_call(void **state)
{
#define FILE_OF(bytes)                                                                                                 \
    {                                                                                                                  \
        bytes, sizeof(bytes) - 1                                                                                       \
    }
    static const struct {
        const char *bytes;
        size_t size;
    } files[] = {
        FILE_OF("ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n"
                "element face 1\nproperty list uchar int vertex_indices\nend_header\n"
                "0 0 0\n1 0 0\n1 1 0\n0 1 0\n4 0 1 2 3\n"),
        FILE_OF("ply\nformat binary_little_endian 1.0\nelement vertex 4\nproperty char x\nproperty char y\n"
                "property char z\nelement face 2\nproperty list uchar uchar vertex_indices\nend_header\n"
                "\0\0\0\1\0\0\1\1\0\0\1\0\3\0\1\2\4\0\1\2\3"),
        FILE_OF("solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\n"
                "endfacet\nendsolid a\n"),
        FILE_OF(
            "v 0 0 0 1 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvn 0 0 1\nvn 0 1 1\nf 1//1 2//1 3//1 4//1\nf 1//2 2//2 4//2\n")};
    cancel_at_each_call(*state, "demo:iso:5k");
    for (size_t i = 0; i < TSR_COUNT(files); i++) {
        char path[] = "cancel-XXXXXX";
        const int file = mkstemp(path);
        assert_true(file >= 0 && write(file, files[i].bytes, files[i].size) == (ssize_t)files[i].size && !close(file));
        cancel_at_each_call(*state, path);
        unlink(path);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_request_of_a_refit_may_fail),
        cmocka_unit_test(each_request_for_fields_textures_and_looks_may_fail),
        cmocka_unit_test(a_run_of_refits_keeps_no_earlier_mesh_alive),
        cmocka_unit_test(an_edit_that_fails_changes_nothing),
        cmocka_unit_test(moving_every_instance_copies_the_list_once_and_picking_allocates_nothing),
        cmocka_unit_test(a_load_may_be_cancelled_at_each_call),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
