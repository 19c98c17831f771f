/* The library leaves its host as it found it. */
#include "tests/support/drawing.h"

#include <dirent.h>
#include <fenv.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct workers {
    int count, asleep, pinned;
    long switches;
    cpu_set_t cpus;
} workers;

static void note_worker(workers *all, FILE *status, pid_t thread)
{
    char line[256];
    cpu_set_t cpus;
    if (!fgets(line, sizeof line, status) || !strstr(line, "tsr-") || sched_getaffinity(thread, sizeof cpus, &cpus))
        return;
    all->count++, all->pinned += CPU_COUNT(&cpus) == 1;
    CPU_OR(&all->cpus, &all->cpus, &cpus);
    while (fgets(line, sizeof line, status)) {
        all->asleep += strstr(line, "State:\tS") != NULL;
        if (strstr(line, "ctxt_switches:"))
            all->switches += strtol(strchr(line, ':') + 1, NULL, 10);
    }
}

static workers look_at_workers(void)
{
    workers all = {0};
    DIR *threads = opendir("/proc/self/task");
    for (const struct dirent *entry; threads && (entry = readdir(threads));) {
        char path[300];
        snprintf(path, sizeof path, "/proc/self/task/%s/status", entry->d_name);
        FILE *status = entry->d_name[0] == '.' ? NULL : fopen(path, "r");
        if (status) {
            note_worker(&all, status, (pid_t)strtol(entry->d_name, NULL, 10));
            fclose(status);
        }
    }
    if (threads)
        closedir(threads);
    return all;
}

/* Waits until the kernel has all of them asleep, and has run none of them since the last look. */
static workers settled_workers(int count)
{
    workers before = {0};
    for (int tries = 0; tries < 1000; tries++) {
        const workers now = look_at_workers();
        if (now.count == count && now.asleep == count && before.asleep == count && now.switches == before.switches)
            return now;
        before = now;
        usleep(30000);
    }
    fail_msg("%d of %d workers sleep", before.asleep, before.count);
    return before;
}

static void idle_workers_sleep(void **state)
{
    (void)state;
    tsr_runtime *runtime = RUNTIME(.threads = 2);
    tsr_scene *scene = busy_scene(runtime);
    finish(submit(runtime, frame_of(scene, NULL, 64, 64)));
    assert_int_equal(settled_workers(2).asleep, 2);
    tsr_scene_destroy(scene);
    tsr_runtime_destroy(runtime);
}

static void workers_are_pinned_inside_the_callers_mask_which_stays(void **state)
{
    (void)state;
    cpu_set_t masks[2], after;
    assert_int_equal(sched_getaffinity(0, sizeof *masks, masks), 0);
    CPU_ZERO(&masks[1]);
    CPU_SET((size_t)sched_getcpu(), &masks[1]);
    for (int i = 1; i >= 0; i--) {
        assert_int_equal(sched_setaffinity(0, sizeof *masks, &masks[i]), 0);
        tsr_runtime *runtime = start_runtime(NULL);
        const workers all = settled_workers(CPU_COUNT(&masks[i]));
        assert_int_equal(all.pinned, all.count);
        assert_true(CPU_EQUAL(&all.cpus, &masks[i]));
        assert_int_equal(sched_getaffinity(0, sizeof after, &after), 0);
        assert_true(CPU_EQUAL(&after, &masks[i]));
        tsr_runtime_destroy(runtime);
    }
}

static void the_hosts_rounding_mode_changes_nothing_and_stays(void **state)
{
    (void)state;
    const int modes[] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
    model sphere = model_sphere(30);
    uint64_t hashes[4];
    for (int i = 0; i < 4; i++) {
        fesetround(modes[i]);
        tsr_runtime *runtime = RUNTIME(.threads = 2);
        tsr_scene *scene = scene_of(runtime, model_desc(&sphere));
        hashes[i] = finish(submit(runtime, frame_of(scene, NULL, 91, 73)));
        tsr_scene_destroy(scene);
        tsr_runtime_destroy(runtime);
        const int left = fegetround();
        fesetround(FE_TONEAREST);
        assert_int_equal(left, modes[i]);
        assert_int_equal(hashes[i], hashes[0]);
    }
    model_free(&sphere);
}

static void a_forked_child_gets_errors_and_does_not_hang(void **state)
{
    (void)state;
    tsr_runtime *runtime = RUNTIME(.threads = 2);
    tsr_scene *scene = busy_scene(runtime);
    const tsr_frame_desc desc = frame_of(scene, NULL, 600, 400);
    tsr_frame *running = submit(runtime, desc), *frame = NULL;
    const pid_t child = fork();
    if (!child) {
        alarm(60);
        tsr_mesh *mesh = NULL;
        tsr_frame_wait(running, TSR_FOREVER, NULL);
        const bool refused = tsr_frame_submit(runtime, &desc, &frame, NULL) &&
                             tsr_mesh_create(runtime, &(tsr_mesh_desc){TSR_DESC(tsr_mesh_desc)}, &mesh, NULL);
        tsr_runtime_destroy(runtime);
        /* Unlike an exit, this runs no sanitizer's check for the parent's threads. */
        execlp(refused ? "true" : "false", "child", (char *)NULL);
        _exit(1);
    }
    int status = -1;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
    assert_ok(tsr_frame_wait(running, TSR_FOREVER, &error));
    tsr_scene_destroy(scene);
    tsr_runtime_destroy(runtime);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(idle_workers_sleep),
        cmocka_unit_test(workers_are_pinned_inside_the_callers_mask_which_stays),
        cmocka_unit_test(the_hosts_rounding_mode_changes_nothing_and_stays),
        cmocka_unit_test(a_forked_child_gets_errors_and_does_not_hang),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
