/* An edited scene is one that was made so, and frames in flight do not notice. */
#include "tests/scene/scenes.h"

#include "scene/scene.h"

#include <pthread.h>

enum { MESHES = 3, MOST = 200 };

static const tsr_camera camera = {TSR_DESC(tsr_camera), .eye = {1, 2, 12}};

/* What the scene should be, by instance number. A removed instance has no mesh. */
typedef struct ledger {
    tsr_instance_desc descs[MOST];
    double transforms[MOST][12];
    uint32_t count;
} ledger;

static void edit_at_random(tsr_scene *scene, ledger *books, tsr_mesh *const *meshes, uint64_t *seed)
{
    const uint32_t number = random_below(seed, books->count + 1), kind = random_below(seed, 5);
    tsr_mesh *mesh = meshes[random_below(seed, MESHES)];
    tsr_instance_desc *desc = &books->descs[number];
    if (!desc->mesh) {
        if (number < books->count)
            assert_int_equal(tsr_scene_set_hidden(scene, number, true, NULL), TSR_ERROR_ARGUMENT);
        books->descs[books->count] = INSTANCE(.mesh = mesh, .hidden = kind == 0);
        assert_int_equal(place(scene, books->descs[books->count]), books->count);
        books->count++;
    } else if (kind == 0) {
        desc->mesh = NULL;
        assert_ok(tsr_scene_remove(scene, number, &error));
    } else if (kind == 1) {
        assert_ok(tsr_scene_set_mesh(scene, number, desc->mesh = mesh, &error));
    } else if (kind == 2) {
        for (int i = 0; i < 12; i++)
            books->transforms[number][i] = random_between(seed, -1, 1) * (i % 4 == 3 ? 3 : 1);
        assert_ok(tsr_scene_set_transform(scene, number, desc->transform = books->transforms[number], &error));
    } else if (kind == 3) {
        desc->color = (tsr_color){(uint8_t)random_bits(seed), 90, 200, 255};
        assert_ok(tsr_scene_set_color(scene, number, desc->color, &error));
    } else {
        assert_ok(tsr_scene_set_hidden(scene, number, desc->hidden = !desc->hidden, &error));
    }
}

static void assert_instance(tsr_scene *scene, uint64_t number, const tsr_instance_desc *desc, uint64_t first_id)
{
    tsr_instance_info info = {TSR_DESC(tsr_instance_info)};
    assert_ok(tsr_scene_get_instance_info(scene, number, &info, &error));
    assert_int_equal(info.first_id, first_id);
    assert_int_equal(info.triangle_count, mesh_info(desc->mesh).triangle_count);
    assert_true(info.hidden == desc->hidden && info.color.red == desc->color.red);
    assert_memory_equal(info.transform, desc->transform ? desc->transform : SHIFT(0, 0, 0), sizeof info.transform);
}

static void random_edits_give_the_scene_that_adding_would(void **state)
{
    tsr_mesh *meshes[MESHES] = {mesh_of(*state, model_sphere(6)), mesh_of(*state, model_grid(3, 1)),
                                mesh_of(*state, model_make(0, 0))};
    tsr_scene *scene = empty_scene();
    static ledger books;
    uint64_t seed = 1;
    for (int round = 0; round < 40; round++) {
        tsr_scene *fresh = empty_scene();
        for (uint32_t number = 0; number < books.count; number++)
            if (books.descs[number].mesh) {
                assert_instance(scene, number, &books.descs[number], scene_info(fresh).triangle_count);
                place(fresh, books.descs[number]);
            }
        const tsr_scene_info ours = scene_info(scene), expected = scene_info(fresh);
        assert_true(ours.instance_count == expected.instance_count && ours.triangle_count == expected.triangle_count);
        assert_memory_equal(ours.bounds, expected.bounds, sizeof ours.bounds);
        const uint64_t hash = finish(submit(*state, frame_of(fresh, &camera, 64, 48)));
        tsr_frame *in_flight = submit(*state, frame_of(scene, &camera, 64, 48));
        for (int edit = 0; edit < 4; edit++)
            edit_at_random(scene, &books, meshes, &seed);
        assert_int_equal(finish(in_flight), hash);
        tsr_scene_destroy(fresh);
    }
    tsr_scene_destroy(scene);
    for (int i = 0; i < MESHES; i++)
        tsr_mesh_release(meshes[i]);
}

static void a_hidden_instance_keeps_its_ids_but_is_not_drawn_bounded_or_fitted(void **state)
{
    tsr_mesh *mesh = mesh_of(*state, model_sphere(8));
    tsr_scene *scene = empty_scene(), *alone = empty_scene();
    place(alone, INSTANCE(.mesh = mesh));
    place(scene, INSTANCE(.mesh = mesh));
    const uint64_t second = place(scene, INSTANCE(.mesh = mesh, .transform = SHIFT(1, 0, 1)));
    const uint64_t expected = hash_of_mesh(*state, mesh);
    assert_int_not_equal(finish(submit(*state, frame_of(scene, NULL, 120, 90))), expected);
    assert_ok(tsr_scene_set_hidden(scene, second, true, &error));
    assert_int_equal(finish(submit(*state, frame_of(scene, NULL, 120, 90))), expected);
    const tsr_scene_info ours = scene_info(scene), single = scene_info(alone);
    assert_memory_equal(ours.bounds, single.bounds, sizeof ours.bounds);
    assert_int_equal(ours.triangle_count, 2 * single.triangle_count);
    tsr_scene_destroy(scene), tsr_scene_destroy(alone), tsr_mesh_release(mesh);
}

static void adding_and_removing_uses_up_neither_ids_nor_memory(void **state)
{
    tsr_mesh *mesh = mesh_of(*state, model_grid(200, 1));
    tsr_scene *scene = empty_scene();
    place(scene, INSTANCE(.mesh = mesh));
    for (uint64_t number = 1; number * 80000 < 2 * (uint64_t)TSR_MAX_PRIMITIVES; number++) {
        assert_int_equal(place(scene, INSTANCE(.mesh = mesh)), number);
        assert_ok(tsr_scene_remove(scene, number - 1, &error));
    }
    tsr_scene_version *version = tsr_scene_hold(scene);
    assert_true(version->info.instance_count == 1 && version->instances[0].first_id == 0 && version->capacity < 100);
    tsr_scene_version_release(version);
    tsr_scene_destroy(scene), tsr_mesh_release(mesh);
}

static void a_mesh_that_takes_the_scene_past_its_limit_is_refused(void **state)
{
    tsr_mesh *large = mesh_of(*state, model_grid(256, 1)), *small = mesh_of(*state, model_grid(1, 1));
    tsr_scene *scene = empty_scene();
    for (int i = 0; i < 32767; i++)
        place(scene, INSTANCE(.mesh = large));
    const uint64_t last = place(scene, INSTANCE(.mesh = small));
    assert_int_equal(tsr_scene_set_mesh(scene, last, large, NULL), TSR_ERROR_LIMIT);
    assert_ok(tsr_scene_remove(scene, 7, &error));
    assert_ok(tsr_scene_set_mesh(scene, last, large, &error));
    tsr_scene_destroy(scene), tsr_mesh_release(large), tsr_mesh_release(small);
}

static void *move_about(void *scene)
{
    for (int step = 0; step < 3000; step++)
        if (tsr_scene_set_transform(scene, 0, SHIFT(step % 2, 0, 0), NULL))
            return scene;
    return NULL;
}

static void a_frame_sees_all_or_nothing_of_another_threads_edit(void **state)
{
    tsr_mesh *mesh = mesh_of(*state, model_sphere(8));
    tsr_scene *scene = empty_scene();
    place(scene, INSTANCE(.mesh = mesh));
    const uint64_t here = finish(submit(*state, frame_of(scene, &camera, 64, 48)));
    assert_ok(tsr_scene_set_transform(scene, 0, SHIFT(1, 0, 0), &error));
    const uint64_t there = finish(submit(*state, frame_of(scene, &camera, 64, 48)));
    pthread_t mover;
    assert_int_equal(pthread_create(&mover, NULL, move_about, scene), 0);
    int others = 0;
    for (int i = 0; i < 40; i++) {
        const uint64_t hash = finish(submit(*state, frame_of(scene, &camera, 64, 48)));
        others += hash != here && hash != there;
    }
    void *failure = NULL;
    assert_true(pthread_join(mover, &failure) == 0 && !failure && !others && here != there);
    tsr_scene_destroy(scene), tsr_mesh_release(mesh);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_edits_give_the_scene_that_adding_would),
        cmocka_unit_test(a_hidden_instance_keeps_its_ids_but_is_not_drawn_bounded_or_fitted),
        cmocka_unit_test(adding_and_removing_uses_up_neither_ids_nor_memory),
        cmocka_unit_test(a_mesh_that_takes_the_scene_past_its_limit_is_refused),
        cmocka_unit_test(a_frame_sees_all_or_nothing_of_another_threads_edit),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
