/* Progress rises to 1 on the calling thread, and changes nothing. Cancelling without leaks is in allocation.c. */
#include "tests/scene/scenes.h"

#include <fenv.h>
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

typedef struct watcher {
    pthread_t thread;
    double latest;
    int rises, early_rises, faults;
} watcher;

static bool watch(void *context, double fraction)
{
    watcher *self = context;
    self->faults += !pthread_equal(self->thread, pthread_self()) || fegetround() != FE_UPWARD ||
                    !(fraction >= self->latest && fraction <= 1);
    self->rises += fraction > self->latest;
    self->early_rises += fraction > self->latest && fraction < 0.5;
    self->latest = fraction;
    return true;
}

/* Watches the load of a file, or else the creation of a mesh. */
static watcher assert_watched(tsr_runtime *runtime, const char *path, tsr_mesh_desc arrays)
{
    watcher seen = {.thread = pthread_self()};
    uint64_t hashes[2];
    for (int watched = 0; watched < 2; watched++) {
        arrays.progress = watched ? watch : NULL, arrays.progress_context = &seen;
        const tsr_load_desc file = {TSR_DESC(tsr_load_desc), .path = path, .progress = arrays.progress,
                                    .progress_context = &seen};
        tsr_mesh *mesh = NULL;
        fesetround(FE_UPWARD);
        assert_ok(path ? tsr_mesh_load(runtime, &file, &mesh, &error)
                       : tsr_mesh_create(runtime, &arrays, &mesh, &error));
        fesetround(FE_TONEAREST);
        hashes[watched] = hash_of_mesh(runtime, mesh);
        tsr_mesh_release(mesh);
    }
    assert_true(seen.latest == 1 && !seen.faults && hashes[0] == hashes[1]);
    return seen;
}

static void building_reports_its_progress(void **state)
{
    model shape = model_grid(150, 1), nothing = model_make(0, 0);
    assert_true(assert_watched(*state, NULL, model_desc(&shape)).rises > 8);
    assert_watched(*state, NULL, model_desc(&nothing));
    assert_true(assert_watched(*state, "demo:iso:20k", (tsr_mesh_desc){0}).early_rises > 0);
    model_free(&shape), model_free(&nothing);
}

static void a_long_file_reports_within_each_pass(void **state)
{
    char path[] = "progress-XXXXXX";
    FILE *file = fdopen(mkstemp(path), "w");
    assert_non_null(file);
    for (int i = 0; i < 20000; i++)
        fprintf(file, "v %d 0 0\nv %d 1 0\nv %d 0 1\nf -1 -2 -3 # %200s\n", i, i, i, "");
    assert_int_equal(fclose(file), 0);
    assert_true(assert_watched(*state, path, (tsr_mesh_desc){0}).early_rises >= 4);
    unlink(path);
}

static bool give_up_soon(void *calls, double fraction)
{
    (void)fraction;
    return ++*(int *)calls < 3;
}

static void waiting_for_a_silent_pipe_can_be_cancelled(void **state)
{
    int ends[2], calls = 0;
    assert_true(pipe(ends) == 0 && write(ends[1], "v 0 0 0\n", 8) == 8);
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", ends[0]);
    const tsr_load_desc desc = {TSR_DESC(tsr_load_desc), .path = path, .progress = give_up_soon,
                                .progress_context = &calls};
    tsr_mesh *mesh = NULL;
    assert_int_equal(tsr_mesh_load(*state, &desc, &mesh, NULL), TSR_ERROR_CANCELLED);
    assert_int_equal(calls, 3);
    close(ends[0]), close(ends[1]);
}

static bool draw_a_frame(void *runtime, double fraction)
{
    (void)fraction;
    tsr_scene *scene = empty_scene();
    finish(submit(runtime, frame_of(scene, NULL, 16, 16)));
    tsr_scene_destroy(scene);
    return true;
}

static void the_callback_may_draw_frames(void **state)
{
    const tsr_load_desc desc = {TSR_DESC(tsr_load_desc), .path = "demo:iso:5k", .progress = draw_a_frame,
                                .progress_context = *state};
    tsr_mesh *mesh = NULL;
    assert_ok(tsr_mesh_load(*state, &desc, &mesh, &error));
    assert_in_range(mesh_info(mesh).triangle_count, 4000, 6000);
    tsr_mesh_release(mesh);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(building_reports_its_progress),
        cmocka_unit_test(a_long_file_reports_within_each_pass),
        cmocka_unit_test(waiting_for_a_silent_pipe_can_be_cancelled),
        cmocka_unit_test(the_callback_may_draw_frames),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
