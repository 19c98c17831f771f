/* The public view of placement: one picture, topologies, traces, located memory and links. */
#include "tests/numa/machines.h"
#include "tests/support/drawing.h"

#include <math.h>
#include <numaif.h>

enum { WIDTH = 320, HEIGHT = 256, WORKERS = 5 };

/* Nodes 0 and 9 have GPUs. Node 9 has no CPUs, and node 4 no memory. */
static const sketch odd = {3, .siblings = 1, .cpu_gap = 1,
                           .nodes = {{.number = 0, .cores = 2, .gpu = true},
                                     {.number = 4, .cores = 1, .no_memory = true},
                                     {.number = 9, .cores = 0, .gpu = true}}};

static tsr_frame *draw_busy(tsr_runtime *runtime)
{
    tsr_scene *scene = busy_scene(runtime);
    tsr_frame *frame = submit(runtime, frame_of(scene, NULL, WIDTH, HEIGHT));
    tsr_scene_destroy(scene);
    return frame;
}

static uint64_t hash_on(tsr_runtime *runtime)
{
    const uint64_t hash = finish(draw_busy(runtime));
    tsr_runtime_destroy(runtime);
    return hash;
}

static void every_placement_and_topology_gives_one_picture(void **state)
{
    (void)state;
    const uint64_t hash = hash_on(RUNTIME(.threads = 1));
    for (size_t i = 0; tsr_placement_name(i); i++) {
        assert_int_equal(hash_on(RUNTIME(.threads = 3, .placement = (tsr_placement)i)), hash);
        assert_int_equal(hash_on(RUNTIME(.topology = xml_of(&odd), .placement = (tsr_placement)i)), hash);
    }
    assert_int_equal(hash_on(RUNTIME(.topology = "pack:16 numa:1 core:4 pu:1")), hash);
    assert_int_equal(hash_on(RUNTIME(.topology = "pack:2 numa:1 l3:3 core:2 pu:1", .group_by = TSR_GROUP_BY_L3)), hash);
}

static tsr_topology *topology_of(tsr_runtime *runtime)
{
    tsr_topology *topology = NULL;
    assert_ok(tsr_topology_create(runtime, &topology, &error));
    tsr_runtime_destroy(runtime);
    return topology;
}

static void a_topology_tells_of_nodes_cpus_and_threads_after_its_runtime_has_gone(void **state)
{
    (void)state;
    tsr_topology *topology = topology_of(RUNTIME(.topology = xml_of(&odd)));
    tsr_topology_info info = {TSR_DESC(tsr_topology_info)};
    assert_ok(tsr_topology_get_info(topology, &info, &error));
    assert_true(info.nodes == 3 && info.cpus == 6 && info.cores == 3 && info.threads == 6 && info.groups == 2);
    assert_true(info.gpus == 2 && !info.is_this_machine && info.cpu_quota == 0);
    for (uint32_t i = 0; i < 3; i++) {
        tsr_node_info node = {TSR_DESC(tsr_node_info)};
        assert_ok(tsr_topology_get_node(topology, i, &node, &error));
        assert_true(node.number == odd.nodes[i].number && node.cpus == 2 * odd.nodes[i].cores);
        assert_int_equal(node.memory_bytes, odd.nodes[i].no_memory ? 0 : 1 << 30);
        for (uint32_t to = 0; to < 3; to++)
            assert_int_equal(node.distances[to], 10 + SKETCH_HOP * (i > to ? i - to : to - i));
    }
    const uint32_t numbers[] = {0, 6, 2, 8, 4, 10};
    for (uint32_t i = 0; i < 6; i++) {
        tsr_cpu_info cpu = {TSR_DESC(tsr_cpu_info)};
        tsr_thread_info thread = {TSR_DESC(tsr_thread_info)};
        assert_ok(tsr_topology_get_cpu(topology, i, &cpu, &error));
        assert_ok(tsr_topology_get_thread(topology, i, &thread, &error));
        assert_true(cpu.number == numbers[i] && cpu.core == i / 2 && cpu.node == i / 4 * 4);
        assert_true(thread.cpu == numbers[i] && thread.node == cpu.node && thread.group == i / 4);
        assert_true(thread.binding == TSR_BOUND_TO_CPU && !thread.bound && !thread.pinned && thread.memory_node != 4);
    }
    tsr_topology_destroy(topology);
}

static void a_gpu_belongs_to_the_nearest_node_with_usable_cpus(void **state)
{
    (void)state;
    const struct {
        const char *cpus;
        uint32_t nodes[2];
    } cases[] = {{NULL, {0, 4}}, {"0", {0, 0}}, {"4", {4, 4}}};
    for (uint32_t i = 0; i < 6; i++) {
        tsr_topology *topology = topology_of(RUNTIME(.topology = xml_of(&odd), .cpus = cases[i / 2].cpus));
        tsr_gpu_info gpu = {TSR_DESC(tsr_gpu_info)};
        assert_ok(tsr_topology_get_gpu(topology, i % 2, &gpu, &error));
        assert_string_equal(gpu.pci_address, i % 2 ? "0000:03:00.0" : "0000:01:00.0");
        assert_int_equal(gpu.node, cases[i / 2].nodes[i % 2]);
        tsr_topology_destroy(topology);
    }
}

typedef struct tally {
    uint32_t last_worker, tasks[WORKERS];
    int64_t planned_ns, clock_ns;
    double ms[WORKERS][TSR_PHASE_WAIT + 1], plan_ms;
    uint64_t triangles;
} tally;

static void count_event(void *context, const tsr_event *event)
{
    tally *self = context;
    const double ms = (double)(event->end_ns - event->begin_ns) / 1e6;
    assert_true(ms >= 0 && event->rect[2] <= WIDTH && event->rect[3] <= HEIGHT);
    assert_int_equal(event->phase == TSR_PHASE_PLAN, !self->planned_ns);
    if (event->phase == TSR_PHASE_PLAN) {
        assert_int_equal(event->worker, TSR_SUBMITTER);
        self->planned_ns = self->clock_ns = event->end_ns, self->plan_ms = ms;
        return;
    }
    assert_in_range(event->worker, self->last_worker, WORKERS - 1);
    assert_int_equal(event->begin_ns, event->worker == self->last_worker ? self->clock_ns : self->planned_ns);
    self->last_worker = event->worker, self->clock_ns = event->end_ns;
    self->ms[event->worker][event->phase] += ms;
    self->tasks[event->worker] += event->phase == TSR_PHASE_DRAW;
    self->triangles += event->triangles;
}

static void a_trace_fills_each_workers_time_in_order_and_adds_up_to_the_statistics(void **state)
{
    (void)state;
    tsr_runtime *runtime = RUNTIME(.threads = WORKERS, .groups = 3);
    tsr_frame *frame = draw_busy(runtime);
    tally sums = {0};
    tsr_frame_stats stats = {TSR_DESC(tsr_frame_stats)};
    assert_ok(tsr_frame_trace(frame, count_event, &sums, &error));
    assert_ok(tsr_frame_get_stats(frame, &stats, &error));
    assert_true(stats.layers > 0 && sums.triangles == stats.triangles_drawn);
    assert_true(fabs(sums.plan_ms - stats.plan_ms) < 1e-6);
    for (uint32_t i = 0; i < WORKERS; i++) {
        tsr_worker_stats worker = {TSR_DESC(tsr_worker_stats)};
        const double *ms = sums.ms[i];
        assert_ok(tsr_frame_get_worker_stats(frame, i, &worker, &error));
        assert_int_equal(sums.tasks[i], worker.tasks);
        assert_true(fabs(ms[TSR_PHASE_DRAW] + ms[TSR_PHASE_RESOLVE] - worker.draw_ms - worker.resolve_ms) < 1e-6);
        assert_true(fabs(ms[TSR_PHASE_COMPOSITE] - worker.composite_ms) < 1e-6);
        assert_true(fabs(ms[TSR_PHASE_WAIT] - worker.wait_ms) < 1e-6);
    }
    tsr_runtime_destroy(runtime);
}

static void the_picture_is_located_where_the_kernel_has_it(void **state)
{
    (void)state;
    int node = -1;
    if (move_pages(0, 1, &(void *){&node}, NULL, &node, 0))
        skip();
    tsr_runtime *runtime = RUNTIME(.threads = 2);
    tsr_frame *frame = draw_busy(runtime);
    tsr_picture picture = {TSR_DESC(tsr_picture)};
    uint64_t bytes[TSR_MAX_NODES], sum = 0;
    assert_ok(tsr_frame_map(frame, &picture, &error));
    assert_ok(tsr_frame_locate_memory(frame, 1, TSR_MEMORY_PICTURE, bytes, &error));
    assert_int_equal(move_pages(0, 1, &(void *){(void *)picture.color}, NULL, &node, 0), 0);
    for (size_t i = 0; i < TSR_MAX_NODES; i++)
        sum += bytes[i];
    assert_true(node >= 0 && bytes[node] > 0);
    assert_int_equal(sum, WIDTH * HEIGHT * 3 * 4);
    tsr_runtime_destroy(runtime);
}

static void a_link_is_measured_by_the_nodes_workers(void **state)
{
    (void)state;
    tsr_topology *topology = NULL;
    tsr_runtime *runtime = RUNTIME(.threads = 1, .pin = true);
    tsr_thread_info thread = {TSR_DESC(tsr_thread_info)};
    tsr_link_info link = {TSR_DESC(tsr_link_info)};
    assert_ok(tsr_topology_create(runtime, &topology, &error));
    assert_ok(tsr_topology_get_thread(topology, 0, &thread, &error));
    assert_ok(tsr_runtime_measure_link(runtime, thread.node, thread.memory_node, &link, &error));
    assert_true(link.threads == 1 && link.buffer_bytes > 0 && link.placed_share <= 1);
    assert_true(isnormal(link.read_bytes_per_second) && isnormal(link.write_bytes_per_second));
    assert_true(isnormal(link.latency_ns));
    assert_int_equal(tsr_runtime_measure_link(runtime, thread.node + 1, 0, &link, NULL), TSR_ERROR_ARGUMENT);
    assert_int_equal(tsr_runtime_measure_link(runtime, thread.node, UINT32_MAX, &link, NULL), TSR_ERROR_ARGUMENT);
    assert_int_equal(tsr_runtime_measure_link(runtime, thread.node, 0, NULL, NULL), TSR_ERROR_ARGUMENT);
    tsr_topology_destroy(topology);
    tsr_runtime_destroy(runtime);
}

static void misuse_is_an_error(void **state)
{
    (void)state;
    tsr_runtime *runtime = RUNTIME(.topology = "core:2 pu:1"), *modelled = RUNTIME(.model_cores = 4);
    tsr_frame *frame = draw_busy(runtime), *imagined = draw_busy(modelled);
    tsr_topology *topology = NULL, *none = NULL;
    tsr_link_info link = {TSR_DESC(tsr_link_info)};
    uint64_t bytes[TSR_MAX_NODES];
    assert_ok(tsr_topology_create(runtime, &topology, &error));
    const tsr_status wrong[] = {
        tsr_topology_create(NULL, &none, NULL),
        tsr_topology_create(runtime, NULL, NULL),
        tsr_topology_get_info(NULL, &(tsr_topology_info){TSR_DESC(tsr_topology_info)}, NULL),
        tsr_topology_get_info(topology, &(tsr_topology_info){0}, NULL),
        tsr_topology_get_node(topology, 0, NULL, NULL),
        tsr_topology_get_node(topology, 1, &(tsr_node_info){TSR_DESC(tsr_node_info)}, NULL),
        tsr_topology_get_cpu(topology, 2, &(tsr_cpu_info){TSR_DESC(tsr_cpu_info)}, NULL),
        tsr_topology_get_gpu(topology, 0, &(tsr_gpu_info){TSR_DESC(tsr_gpu_info)}, NULL),
        tsr_topology_get_thread(topology, 2, &(tsr_thread_info){TSR_DESC(tsr_thread_info)}, NULL),
        tsr_frame_trace(NULL, count_event, NULL, NULL),
        tsr_frame_trace(frame, NULL, NULL, NULL),
        tsr_frame_locate_memory(NULL, 0, TSR_MEMORY_LAYERS, bytes, NULL),
        tsr_frame_locate_memory(frame, 2, TSR_MEMORY_LAYERS, bytes, NULL),
        tsr_frame_locate_memory(frame, 0, (tsr_memory_kind)3, bytes, NULL),
        tsr_frame_locate_memory(frame, 0, TSR_MEMORY_LAYERS, NULL, NULL),
        tsr_runtime_measure_link(NULL, 0, 0, &link, NULL),
    };
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++)
        assert_int_equal(wrong[i], TSR_ERROR_ARGUMENT);
    assert_int_equal(tsr_runtime_measure_link(runtime, 0, 0, &link, NULL), TSR_ERROR_UNSUPPORTED);
    assert_int_equal(tsr_frame_trace(imagined, count_event, NULL, NULL), TSR_ERROR_UNSUPPORTED);
    assert_int_equal(tsr_frame_locate_memory(imagined, 3, TSR_MEMORY_LAYERS, bytes, NULL), TSR_ERROR_UNSUPPORTED);
    tsr_topology_destroy(topology), tsr_topology_destroy(none);
    tsr_runtime_destroy(runtime), tsr_runtime_destroy(modelled);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_placement_and_topology_gives_one_picture),
        cmocka_unit_test(a_topology_tells_of_nodes_cpus_and_threads_after_its_runtime_has_gone),
        cmocka_unit_test(a_gpu_belongs_to_the_nearest_node_with_usable_cpus),
        cmocka_unit_test(a_trace_fills_each_workers_time_in_order_and_adds_up_to_the_statistics),
        cmocka_unit_test(the_picture_is_located_where_the_kernel_has_it),
        cmocka_unit_test(a_link_is_measured_by_the_nodes_workers),
        cmocka_unit_test(misuse_is_an_error),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
