/* A narrowed affinity mask and refused system calls, each in a child process. */
#include "tests/numa/child.h"
#include "tests/numa/pages.h"
#include "tests/support/drawing.h"

#include <errno.h>
#include <numaif.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>

static tsr_frame *draw_sphere(tsr_runtime *runtime)
{
    model sphere = model_sphere(80);
    tsr_scene *scene = scene_of(runtime, model_desc(&sphere));
    tsr_frame *frame = submit(runtime, frame_of(scene, NULL, 200, 150));
    model_free(&sphere);
    tsr_scene_destroy(scene);
    return frame;
}

static cpu_set_t own_affinity(void)
{
    cpu_set_t cpus;
    assert_int_equal(sched_getaffinity(0, sizeof cpus, &cpus), 0);
    return cpus;
}

static size_t first_cpu(cpu_set_t cpus)
{
    size_t cpu = 0;
    while (!CPU_ISSET(cpu, &cpus))
        cpu++;
    return cpu;
}

static cpu_set_t narrow_to_last_cpu(void)
{
    cpu_set_t cpus = own_affinity();
    while (CPU_COUNT(&cpus) > 1) {
        const size_t first = first_cpu(cpus);
        CPU_CLR(first, &cpus);
    }
    assert_int_equal(sched_setaffinity(0, sizeof cpus, &cpus), 0);
    return cpus;
}

static void assert_same_cpus(cpu_set_t real, cpu_set_t expected)
{
    assert_true(CPU_EQUAL(&real, &expected));
}

static void stay_within_the_mask(const void *context)
{
    (void)context;
    const cpu_set_t mask = narrow_to_last_cpu();
    tsr_runtime *runtime = RUNTIME(.threads = 0);
    tsr_runtime_info info = {TSR_DESC(tsr_runtime_info)};
    assert_ok(tsr_runtime_get_info(runtime, &info, &error));
    assert_int_equal(info.threads, 1);
    tsr_runtime_destroy(runtime);
    for (size_t placement = 0; tsr_placement_name(placement); placement++) {
        runtime = RUNTIME(.threads = 3, .placement = (tsr_placement)placement);
        for (uint32_t worker = 0; worker < 3; worker++)
            assert_same_cpus(worker_affinity(worker), mask);
        tsr_runtime_destroy(runtime);
    }
}

static void workers_stay_within_a_narrowed_mask(void **state)
{
    (void)state;
    run_silent_child(stay_within_the_mask, NULL);
}

static void widen_the_mask(const void *context)
{
    (void)context;
    const size_t first = first_cpu(own_affinity());
    const cpu_set_t mask = narrow_to_last_cpu();
    char list[48];
    snprintf(list, sizeof list, "%zu,%zu", first, first_cpu(mask));
    tsr_runtime *runtime = RUNTIME(.cpus = list, .threads = 2);
    const cpu_set_t one = worker_affinity(0), other = worker_affinity(1);
    assert_true(CPU_COUNT(&one) == 1 && CPU_COUNT(&other) == 1);
    assert_true((CPU_ISSET(first, &one) && CPU_EQUAL(&other, &mask)) ||
                (CPU_ISSET(first, &other) && CPU_EQUAL(&one, &mask)));
    assert_same_cpus(own_affinity(), mask);
    tsr_runtime_destroy(runtime);
}

static void a_list_of_cpus_widens_a_narrowed_mask_for_the_workers_alone(void **state)
{
    (void)state;
    run_silent_child(widen_the_mask, NULL);
}

typedef struct refusal {
    uint32_t call, error; /* a call of 0 stands for all */
} refusal;

static const uint32_t calls[] = {SYS_mbind,      SYS_set_mempolicy,     SYS_get_mempolicy,
                                 SYS_move_pages, SYS_sched_setaffinity, 0};

static bool refuses(const refusal *self, uint32_t call)
{
    return !self->call || self->call == call;
}

static void check_report(const refusal *self, tsr_runtime *runtime)
{
    tsr_topology *topology = NULL;
    tsr_topology_info info = {TSR_DESC(tsr_topology_info)};
    tsr_thread_info thread = {TSR_DESC(tsr_thread_info)};
    assert_ok(tsr_topology_create(runtime, &topology, &error));
    assert_ok(tsr_topology_get_info(topology, &info, &error));
    for (uint32_t worker = 0; worker < info.threads; worker++) {
        assert_ok(tsr_topology_get_thread(topology, worker, &thread, &error));
        assert_int_equal(thread.pinned, !refuses(self, SYS_sched_setaffinity));
    }
    if (refuses(self, SYS_sched_setaffinity))
        assert_string_equal(info.binding_refusal, strerror((int)self->error));
    else
        assert_null(info.binding_refusal);
    if (refuses(self, SYS_mbind))
        assert_string_equal(info.placement_refusal, strerror((int)self->error));
    tsr_topology_destroy(topology);
}

static void draw_despite(const void *context)
{
    const refusal *self = context;
    tsr_runtime *runtime = RUNTIME(.threads = 1);
    const uint64_t hash = finish(draw_sphere(runtime));
    tsr_runtime_destroy(runtime);
    for (const uint32_t *call = calls; *call; call++)
        if (refuses(self, *call))
            refuse_system_call(*call, self->error);
    runtime = RUNTIME(.threads = 3, .groups = 2, .pin = true);
    tsr_frame *frame = draw_sphere(runtime);
    uint64_t bytes[TSR_MAX_NODES];
    if (refuses(self, SYS_move_pages))
        assert_int_equal(tsr_frame_locate_memory(frame, 0, TSR_MEMORY_PICTURE, bytes, NULL), TSR_ERROR_UNSUPPORTED);
    assert_int_equal(finish(frame), hash);
    check_report(self, runtime);
    tsr_runtime_destroy(runtime);
}

static void refused_system_calls_change_the_report_and_not_the_picture(void **state)
{
    (void)state;
    for (size_t i = 0; i < sizeof calls / sizeof *calls; i++) {
        run_silent_child(draw_despite, &(refusal){calls[i], EPERM});
        run_silent_child(draw_despite, &(refusal){calls[i], ENOSYS});
    }
}

/* Where the kernel will not say, it stays zero. */
static tsr_policy own_policy(int *mode)
{
    tsr_policy policy = {0};
    *mode = 0;
    get_mempolicy(mode, policy.nodes, TSR_MAX_NODES, NULL, 0);
    return policy;
}

static void leave_the_caller_alone(const void *context)
{
    (void)context;
    tsr_policy allowed = {0};
    if (!get_mempolicy(NULL, allowed.nodes, TSR_MAX_NODES, NULL, MPOL_F_MEMS_ALLOWED))
        set_mempolicy(MPOL_INTERLEAVE, allowed.nodes, TSR_MAX_NODES);
    int mode_before = 0, mode = 0;
    const tsr_policy before = own_policy(&mode_before);
    const cpu_set_t mask = own_affinity();
    for (size_t placement = 0; tsr_placement_name(placement); placement++) {
        tsr_runtime *runtime =
            RUNTIME(.threads = 2, .placement = (tsr_placement)placement, .pin = placement != TSR_PLACEMENT_NONE);
        tsr_topology *topology = NULL;
        finish(draw_sphere(runtime));
        assert_ok(tsr_topology_create(runtime, &topology, &error));
        const tsr_policy now = own_policy(&mode);
        assert_int_equal(mode, mode_before);
        assert_memory_equal(now.nodes, before.nodes, sizeof now.nodes);
        assert_same_cpus(own_affinity(), mask);
        tsr_topology_destroy(topology);
        tsr_runtime_destroy(runtime);
    }
}

static void the_callers_affinity_and_memory_policy_never_change(void **state)
{
    (void)state;
    run_silent_child(leave_the_caller_alone, NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(workers_stay_within_a_narrowed_mask),
        cmocka_unit_test(a_list_of_cpus_widens_a_narrowed_mask_for_the_workers_alone),
        cmocka_unit_test(refused_system_calls_change_the_report_and_not_the_picture),
        cmocka_unit_test(the_callers_affinity_and_memory_policy_never_change),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
