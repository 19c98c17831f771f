/* A host that lives long, sets a locale, forks and idles. */
#include "tests/embedding/balls.h"
#include "tests/support/faults.h"

#include <dirent.h>
#include <locale.h>
#include <malloc.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#if defined __SANITIZE_ADDRESS__ || defined __SANITIZE_THREAD__
enum { CYCLES = 200 };
#else
enum { CYCLES = 10000 };
#endif
enum { HOSTS = 8 };

static int count_descriptors(void)
{
    DIR *folder = opendir("/proc/self/fd");
    int count = 0;
    while (folder && readdir(folder))
        count++;
    assert_true(folder && closedir(folder) == 0);
    return count;
}

/* Asking the kernel about the machine takes most of a cycle, so only some do. */
static void cycle(int number)
{
    tsr_runtime *runtime = RUNTIME(.threads = 1 + (number % 10 == 0), .topology = number % 500 ? "pu:1" : NULL);
    model square = model_grid(1, 1);
    tsr_scene *scene = scene_of(runtime, model_desc(&square));
    assert_ok(tsr_runtime_get_descriptor(runtime, &(int){0}, &error));
    finish(submit(runtime, FRAME(.scene = scene, .width = 8, .height = 8, .filters = number % 10 ? NULL : "outline")));
    tsr_scene_destroy(scene);
    tsr_runtime_destroy(runtime);
    model_free(&square);
}

static void *cycle_often(void *count)
{
    for (int number = 0; number < *(int *)count; number++)
        cycle(number);
    return NULL;
}

/* Several at once, since a cycle mostly waits for threads to wake. */
static void cycle_on_all_hosts(int count)
{
    pthread_t hosts[HOSTS];
    for (int i = 0; i < HOSTS; i++)
        assert_int_equal(pthread_create(&hosts[i], NULL, cycle_often, &count), 0);
    for (int i = 0; i < HOSTS; i++)
        pthread_join(hosts[i], NULL);
}

/* resources_held counts Tessera's memory and threads; malloc's count also has that of the libraries beneath. */
static void many_lives_leak_no_memory_threads_or_descriptors(void **state)
{
    (void)state;
    const long held = resources_held();
    const int descriptors = count_descriptors();
    cycle_on_all_hosts(2);
    const size_t warm_bytes = mallinfo2().uordblks;
    cycle_on_all_hosts(CYCLES / HOSTS);
    assert_int_equal(resources_held(), held);
    assert_int_equal(count_descriptors(), descriptors);
    assert_in_range(mallinfo2().uordblks, 0, warm_bytes + 100000);
}

static uint64_t load_and_draw(tsr_error *refusal)
{
    FILE *file = fopen("locale.obj", "w");
    assert_true(file &&
                fputs("v 0.5 0.25 0\nv 1.5e0 0.125 0.3\nv 0.1234567890123456789012 1.75 0\nf 1 2 3\n", file) >= 0 &&
                !fclose(file));
    tsr_runtime *runtime = RUNTIME(.threads = 2);
    tsr_instance_desc instance = {TSR_DESC(tsr_instance_desc)};
    tsr_scene *scene = NULL;
    assert_ok(tsr_mesh_load(runtime, &(tsr_load_desc){TSR_DESC(tsr_load_desc), .path = "locale.obj"}, &instance.mesh,
                            &error));
    assert_ok(tsr_scene_create(&scene, &error) || tsr_scene_add(scene, &instance, NULL, &error));
    const uint64_t hash = finish(submit(runtime, frame_of(scene, &CAMERA(.eye = {0, 0, 8}), 60, 60)));
    assert_true(tsr_camera_check(&CAMERA(.eye = {0, 0, 1}, .fov_degrees = 180.5), refusal));
    tsr_mesh_release(instance.mesh);
    tsr_scene_destroy(scene);
    tsr_runtime_destroy(runtime);
    unlink("locale.obj");
    return hash;
}

static void a_decimal_comma_changes_nothing(void **state)
{
    (void)state;
    tsr_error usual, with_comma;
    const uint64_t expected = load_and_draw(&usual);
    if (!setlocale(LC_NUMERIC, "comma")) {
        print_message("localedef could not compile de_DE\n");
        skip();
    }
    assert_string_equal(localeconv()->decimal_point, ",");
    const uint64_t hash = load_and_draw(&with_comma);
    setlocale(LC_NUMERIC, "C");
    assert_int_equal(hash, expected);
    assert_string_equal(with_comma.message, usual.message);
}

static bool child_is_well(tsr_runtime *inherited, tsr_frame *lacking, const tsr_frame_desc *desc)
{
    tsr_frame *frame = NULL;
    bool well = tsr_frame_add_layer(lacking, 0, LAYER(), NULL) && tsr_frame_wait_drawn(lacking, TSR_FOREVER, NULL) &&
                tsr_frame_wait(lacking, TSR_FOREVER, NULL) && tsr_frame_submit(inherited, desc, &frame, NULL) &&
                tsr_runtime_get_descriptor(inherited, &(int){0}, NULL) &&
                tsr_runtime_add_filter(inherited, FILTER(.name = "idle"), NULL) &&
                tsr_runtime_check_filters(inherited, "log", NULL);
    tsr_frame_release(lacking);
    tsr_runtime_destroy(inherited);
#ifndef __SANITIZE_THREAD__ /* which allows no new threads after a fork */
    tsr_runtime *runtime = NULL;
    tsr_picture picture = {TSR_DESC(tsr_picture)};
    well = well &&
           !tsr_runtime_create(&(tsr_runtime_desc){TSR_DESC(tsr_runtime_desc), .backend = "cpu"}, &runtime, NULL) &&
           !tsr_frame_submit(runtime, desc, &frame, NULL) && !tsr_frame_add_layer(frame, 0, LAYER(), NULL) &&
           !tsr_frame_map(frame, &picture, NULL) && picture.ids[20 * 40 + 20] != TSR_NO_ID;
    tsr_runtime_destroy(runtime);
#endif
    return well;
}

/* Until the process has gone through a tenth of a second with no switch of threads but this one's sleep. */
static void assert_falls_asleep(void)
{
    struct rusage before, after;
    for (int tries = 0; tries < 100; tries++) {
        getrusage(RUSAGE_SELF, &before), usleep(100000), getrusage(RUSAGE_SELF, &after);
        const long used_us =
            after.ru_utime.tv_usec - before.ru_utime.tv_usec + after.ru_stime.tv_usec - before.ru_stime.tv_usec;
        if (after.ru_nvcsw - before.ru_nvcsw <= 3 && used_us >= 0 && used_us < 1000)
            return;
    }
    fail_msg("an idle runtime uses the CPU");
}

static void idle_and_fork(const char *backend, const char *devices)
{
    tsr_runtime *runtime = NULL;
    tsr_error absence;
    if (tsr_runtime_create(
            &(tsr_runtime_desc){TSR_DESC(tsr_runtime_desc), .threads = 2, .backend = backend, .devices = devices},
            &runtime, &absence)) {
        assert_non_null(devices);
        print_message("%s\n", absence.message);
        skip();
    }
    tsr_scene *scene = busy_scene(runtime);
    tsr_frame_desc desc = frame_of(scene, NULL, 40, 40);
    finish(submit(runtime, desc));
    desc.layer_count = 1;
    tsr_frame *lacking = submit(runtime, desc);
    assert_falls_asleep();
    const pid_t child = fork();
    if (!child) {
        alarm(60);
        /* An exec leaves out the sanitizers' last checks, which would miss the parent's threads. */
        execlp(child_is_well(runtime, lacking, &desc) ? "true" : "false", "child", (char *)NULL);
        _exit(1);
    }
    int status = -1;
    assert_true(waitpid(child, &status, 0) == child && status == 0);
    assert_ok(tsr_frame_add_layer(lacking, 0, LAYER(), &error));
    finish(lacking);
    tsr_scene_destroy(scene);
    tsr_runtime_destroy(runtime);
}

static void workers_idle_and_a_forked_child_starts_anew(void **state)
{
    (void)state;
    idle_and_fork("cpu", NULL);
}

static void so_it_is_with_egl_devices(void **state)
{
    (void)state;
    idle_and_fork("egl", "0,0");
}

static void so_it_is_with_a_vulkan_device_beside_the_workers(void **state)
{
    (void)state;
    idle_and_fork("vulkan", "0,cpu");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(many_lives_leak_no_memory_threads_or_descriptors),
        cmocka_unit_test(a_decimal_comma_changes_nothing),
        cmocka_unit_test(workers_idle_and_a_forked_child_starts_anew),
        cmocka_unit_test(so_it_is_with_egl_devices),
        cmocka_unit_test(so_it_is_with_a_vulkan_device_beside_the_workers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
