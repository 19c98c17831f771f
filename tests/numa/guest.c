/* Real placement, as the kernel of a guest with four nodes tells it. boot_guest.sh describes the machine.
 *
 * Without arguments it prints the picture's hash, on any machine. In the guest it takes that hash, and "machine" or the
 * name of the cgroup that it is in. */
#include "runtime/frame.h"
#include "tests/numa/pages.h"
#include "tests/support/drawing.h"

#include <inttypes.h>
#include <numa.h>
#include <numaif.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { CPUS = 5, NODES = 4, WITH_MEMORY = 1 << 0 | 1 << 1 | 1 << 3, SMALL_NODE = 3, MEBIBYTE = 1 << 20 };

/* By CPU. Node 2 has no memory. */
static const uint32_t own_node[CPUS] = {0, 0, 1, 2, 3};
static const uint32_t nearest[CPUS] = {0, 0, 1, 3, 3}, farthest[CPUS] = {3, 3, 3, 0, 0};

static uint64_t host_hash;

typedef struct drawn {
    tsr_runtime *runtime;
    tsr_scene *scene;
    tsr_frame *frame;
    const tsr_mesh *mesh;
} drawn;

static tsr_frame *submit_view(tsr_runtime *runtime, tsr_scene *scene)
{
    tsr_frame *frame = submit(runtime, frame_of(scene, &CAMERA(.eye = {1, 2, 4}), 400, 300));
    assert_ok(tsr_frame_wait(frame, TSR_FOREVER, &error));
    return frame;
}

static drawn draw_with(tsr_runtime *runtime)
{
    model soup = model_soup(7, 40000, 0.03);
    drawn self = {.runtime = runtime, .scene = scene_of(runtime, model_desc(&soup))};
    model_free(&soup);
    self.frame = submit_view(runtime, self.scene);
    self.mesh = self.frame->version->instances[0].mesh;
    return self;
}

static uint64_t end(const drawn *self)
{
    const uint64_t hash = finish(self->frame);
    tsr_scene_destroy(self->scene);
    tsr_runtime_destroy(self->runtime);
    return hash;
}

/* Whether the block has a policy for just these nodes, and its pages are spread evenly over them and no others. */
static bool lies_on(tsr_block block, unsigned long nodes)
{
    const int count = __builtin_popcountl(nodes);
    unsigned long policy = 0;
    int mode = 0;
    assert_int_equal(get_mempolicy(&mode, &policy, 8 * sizeof policy, block.data, MPOL_F_ADDR), 0);
    uint64_t bytes[TSR_MAX_NODES] = {0};
    const uint64_t share = count_pages(&block, 1, bytes) / (uint64_t)count;
    bool holds = share > 0 && policy == nodes && mode == (count > 1 ? MPOL_INTERLEAVE : MPOL_PREFERRED);
    for (int node = 0; node < NODES; node++)
        holds = holds && (nodes >> node & 1 ? bytes[node] >= share * 3 / 4 : !bytes[node]);
    return holds;
}

static tsr_block tile_of(const drawn *self, uint32_t worker)
{
    return self->runtime->renderer->memory(self->runtime->renderer_states[worker]);
}

static bool runs_on(uint32_t worker, unsigned cpus)
{
    const cpu_set_t real = worker_affinity(worker);
    bool holds = CPU_COUNT(&real) == __builtin_popcount(cpus);
    for (unsigned cpu = 0; cpu < CPUS; cpu++)
        holds = holds && !CPU_ISSET(cpu, &real) == !(cpus >> cpu & 1);
    return holds;
}

static bool workers_are_pinned(void)
{
    bool holds = true;
    for (uint32_t worker = 0; worker < CPUS; worker++)
        holds = holds && runs_on(worker, 1U << worker);
    return holds;
}

static bool layers_are_on(const drawn *self, const uint32_t nodes[CPUS])
{
    uint32_t with_layers = 0;
    for (uint32_t worker = 0; worker < CPUS; worker++) {
        const tsr_block layers = self->frame->layer_memory[own_node[worker]];
        with_layers += layers.bytes > 0;
        if (!lies_on(tile_of(self, worker), 1UL << nodes[worker]) ||
            (layers.bytes && !lies_on(layers, 1UL << nodes[worker])))
            return false;
    }
    return with_layers > 2;
}

static bool picture_is_on(const drawn *self, unsigned long nodes)
{
    return lies_on(self->frame->color, nodes) && lies_on(self->frame->key, nodes) && lies_on(self->frame->id, nodes);
}

static bool arrays_are_on(const tsr_block *arrays, unsigned long nodes)
{
    return lies_on(arrays[TSR_MESH_VERTICES], nodes) && lies_on(arrays[TSR_MESH_CORNERS], nodes) &&
           lies_on(arrays[TSR_MESH_IDS], nodes);
}

static bool geometry_is_on(const drawn *self, unsigned long nodes)
{
    return !self->mesh->replica_slots && arrays_are_on(self->mesh->arrays, nodes);
}

static const tsr_block *arrays_for(const drawn *self, uint32_t node)
{
    return node < self->mesh->replica_slots ? self->mesh->replicas[node].arrays : self->mesh->arrays;
}

static bool geometry_is_copied_to(const drawn *self, const uint32_t nodes[CPUS])
{
    bool holds = self->mesh->replica_slots > 0;
    for (uint32_t cpu = 0; cpu < CPUS; cpu++)
        holds = holds && arrays_are_on(arrays_for(self, nodes[cpu]), 1UL << nodes[cpu]);
    return holds;
}

static void assert_located(const drawn *self, uint32_t worker, tsr_memory_kind kind, const tsr_block *blocks,
                           size_t count)
{
    uint64_t reported[TSR_MAX_NODES], real[TSR_MAX_NODES] = {0};
    assert_ok(tsr_frame_locate_memory(self->frame, worker, kind, reported, &error));
    const uint64_t slack = count_pages(blocks, count, real) / 50 + 4096 * count;
    for (int node = 0; node < NODES; node++)
        assert_in_range(reported[node] + slack, real[node] ? real[node] : slack,
                        real[node] ? real[node] + 2 * slack : slack);
}

/* `copies` has the node of each worker's copy of the mesh, if there are copies. */
static void assert_reports_and_end(const drawn *self, const uint32_t copies[CPUS])
{
    for (uint32_t worker = 0; worker < CPUS; worker++) {
        const tsr_block layers[] = {tile_of(self, worker), self->frame->layer_memory[own_node[worker]]};
        const tsr_block picture[] = {self->frame->color, self->frame->key, self->frame->id};
        assert_located(self, worker, TSR_MEMORY_GEOMETRY, arrays_for(self, copies[worker]), TSR_MESH_SOURCES);
        assert_located(self, worker, TSR_MEMORY_LAYERS, layers, 2);
        assert_located(self, worker, TSR_MEMORY_PICTURE, picture, 3);
    }
    assert_int_equal(end(self), host_hash);
}

static void by_default_workers_are_pinned_layers_local_geometry_copied_and_the_picture_interleaved(void **state)
{
    (void)state;
    const drawn self = draw_with(RUNTIME(.threads = 0));
    assert_true(workers_are_pinned());
    assert_true(layers_are_on(&self, nearest));
    assert_true(geometry_is_copied_to(&self, nearest));
    assert_true(picture_is_on(&self, WITH_MEMORY));
    assert_reports_and_end(&self, nearest);
}

static void none_of_that_holds_with_placement_switched_off(void **state)
{
    (void)state;
    const drawn self = draw_with(RUNTIME(.placement = TSR_PLACEMENT_NONE));
    assert_false(workers_are_pinned());
    assert_false(layers_are_on(&self, nearest));
    assert_false(geometry_is_copied_to(&self, nearest) || geometry_is_on(&self, WITH_MEMORY));
    assert_false(picture_is_on(&self, WITH_MEMORY));
    assert_reports_and_end(&self, nearest);
}

static void interleave_spreads_everything_over_the_nodes_with_memory(void **state)
{
    (void)state;
    const drawn self = draw_with(RUNTIME(.placement = TSR_PLACEMENT_INTERLEAVE));
    assert_true(geometry_is_on(&self, WITH_MEMORY) && picture_is_on(&self, WITH_MEMORY));
    assert_false(layers_are_on(&self, nearest));
    assert_reports_and_end(&self, nearest);
}

static void remote_puts_layers_and_geometry_on_the_farthest_node(void **state)
{
    (void)state;
    const drawn self = draw_with(RUNTIME(.placement = TSR_PLACEMENT_REMOTE));
    assert_true(layers_are_on(&self, farthest) && geometry_is_copied_to(&self, farthest));
    assert_true(picture_is_on(&self, 1 << 3));
    assert_reports_and_end(&self, farthest);
}

static void each_kind_of_memory_follows_its_own_placement(void **state)
{
    (void)state;
    const drawn self =
        draw_with(RUNTIME(.geometry_placement = TSR_PLACEMENT_INTERLEAVE, .picture_placement = TSR_PLACEMENT_REMOTE));
    assert_true(layers_are_on(&self, nearest) && geometry_is_on(&self, WITH_MEMORY) && picture_is_on(&self, 1 << 3));
    assert_reports_and_end(&self, nearest);
}

static void protect_other_copies(const drawn *self, uint32_t kept, int protection)
{
    for (uint32_t node = 0; node < NODES; node++) {
        const tsr_block corners = arrays_for(self, node)[TSR_MESH_CORNERS];
        if (node != kept && corners.data)
            assert_int_equal(mprotect(corners.data, corners.bytes, protection), 0);
    }
}

static void a_worker_draws_with_every_copy_but_its_own_nodes_unreadable(void **state)
{
    (void)state;
    const drawn self = draw_with(RUNTIME(.placement = TSR_PLACEMENT_REPLICATE));
    assert_true(geometry_is_copied_to(&self, nearest));
    for (uint32_t cpu = 1; cpu < CPUS; cpu++) {
        tsr_runtime *one = RUNTIME(.cpus = (char[]){(char)('0' + cpu), 0});
        protect_other_copies(&self, nearest[cpu], PROT_NONE);
        assert_int_equal(finish(submit_view(one, self.scene)), host_hash);
        protect_other_copies(&self, nearest[cpu], PROT_READ);
        tsr_runtime_destroy(one);
    }
    assert_int_equal(end(&self), host_hash);
}

static void workers_that_do_not_fill_the_cores_are_bound_to_nodes_or_not_at_all(void **state)
{
    (void)state;
    tsr_runtime *runtime = RUNTIME(.threads = 1);
    assert_true(runs_on(0, (1 << CPUS) - 1));
    tsr_runtime_destroy(runtime);
    runtime = RUNTIME(.threads = 1, .cpus = "0-1");
    assert_true(runs_on(0, 1 << 0 | 1 << 1));
    tsr_runtime_destroy(runtime);
}

static void the_callers_bound_memory_is_honoured_and_left_alone(void **state)
{
    (void)state;
    unsigned long nodes = 1 << 1;
    int mode = 0;
    assert_int_equal(set_mempolicy(MPOL_BIND, &nodes, 8 * sizeof nodes), 0);
    const drawn self = draw_with(RUNTIME(.threads = 0));
    assert_int_equal(get_mempolicy(&mode, &nodes, 8 * sizeof nodes, NULL, 0), 0);
    assert_int_equal(set_mempolicy(MPOL_DEFAULT, NULL, 0), 0);
    assert_true(mode == MPOL_BIND && nodes == 1 << 1);
    assert_true(layers_are_on(&self, (uint32_t[CPUS]){1, 1, 1, 1, 1}));
    assert_true(geometry_is_on(&self, 1 << 1) && picture_is_on(&self, 1 << 1));
    assert_int_equal(end(&self), host_hash);
}

static tsr_block touched_block(size_t bytes, uint32_t node)
{
    tsr_policy policy = {0};
    tsr_policy_add(&policy, node);
    tsr_block block;
    assert_ok(tsr_block_alloc(&block, bytes, 1, &policy, &error));
    for (size_t at = 0; at < bytes; at += 4096)
        ((char *)block.data)[at] = 1;
    return block;
}

static long huge_kilobytes(void)
{
    char text[2048] = "";
    FILE *file = fopen("/proc/self/smaps_rollup", "r");
    assert_true(file && fread(text, 1, sizeof text - 1, file) && !fclose(file));
    const char *field = strstr(text, "AnonHugePages:");
    return field ? strtol(strchr(field, ' '), NULL, 10) : 0;
}

/* The guest's kernel gives huge pages only on request. */
static void large_arrays_get_huge_pages(void **state)
{
    (void)state;
    const long before = huge_kilobytes();
    tsr_block block = touched_block(8 * MEBIBYTE, 1);
    assert_int_equal(huge_kilobytes() - before, 8 * 1024);
    assert_true(lies_on(block, 1 << 1));
    tsr_block_free(&block);
}

static void a_links_buffer_lies_on_the_node_that_was_asked_for(void **state)
{
    (void)state;
    tsr_runtime *runtime = RUNTIME(.threads = 0);
    tsr_link_info link = {TSR_DESC(tsr_link_info)};
    assert_ok(tsr_runtime_measure_link(runtime, 0, SMALL_NODE, &link, &error));
    assert_true(link.threads == 2 && link.placed_share == 1);
    assert_int_equal(tsr_runtime_measure_link(runtime, 0, 2, &link, NULL), TSR_ERROR_ARGUMENT);
    tsr_runtime_destroy(runtime);
}

static void a_full_node_spills_over_and_gets_no_copy_unasked(void **state)
{
    (void)state;
    tsr_block ballast = touched_block((size_t)numa_node_size64(SMALL_NODE, NULL) + 8 * MEBIBYTE, SMALL_NODE);
    uint64_t bytes[TSR_MAX_NODES] = {0};
    assert_int_equal(count_pages(&ballast, 1, bytes), ballast.bytes);
    assert_in_range(bytes[SMALL_NODE], ballast.bytes / 2, ballast.bytes - 8 * MEBIBYTE);
    drawn self = draw_with(RUNTIME(.placement = TSR_PLACEMENT_REPLICATE));
    assert_true(arrays_are_on(arrays_for(&self, 1), 1 << 1));
    assert_int_equal(end(&self), host_hash);
    self = draw_with(RUNTIME(.threads = 0));
    assert_int_equal(self.mesh->replica_slots, 0);
    assert_int_equal(end(&self), host_hash);
    tsr_block_free(&ballast);
}

/* guest_init.sh runs the rest, each in its cgroup. */
static void cpuset_of_cpus_2_to_4_and_nodes_0_and_1_is_honoured(void **state)
{
    (void)state;
    const drawn self = draw_with(RUNTIME(.threads = 0));
    assert_int_equal(self.runtime->layout->worker_count, 3);
    for (uint32_t worker = 0; worker < 3; worker++)
        assert_true(runs_on(worker, 4U << worker) && lies_on(tile_of(&self, worker), 1 << 1));
    assert_true(geometry_is_on(&self, 1 << 1) && picture_is_on(&self, 1 << 1));
    assert_int_equal(end(&self), host_hash);
    tsr_runtime *runtime = NULL;
    const tsr_runtime_desc outside = {TSR_DESC(tsr_runtime_desc), .cpus = "0-4"};
    assert_int_equal(tsr_runtime_create(&outside, &runtime, NULL), TSR_ERROR_UNSUPPORTED);
}

static void quota_of_one_and_a_half_cpus_gives_two_workers_that_do_not_spin(void **state)
{
    (void)state;
    const drawn self = draw_with(RUNTIME(.threads = 0));
    assert_int_equal(self.runtime->layout->worker_count, 2);
    assert_false(self.runtime->layout->may_spin);
    assert_int_equal(end(&self), host_hash);
}

static void limit_of_48_mebibytes_leaves_no_room_for_copies(void **state)
{
    (void)state;
    const drawn self = draw_with(RUNTIME(.threads = 0));
    assert_true(geometry_is_on(&self, WITH_MEMORY));
    assert_int_equal(end(&self), host_hash);
}

int main(int count, char **arguments)
{
    if (count != 3) {
        const drawn self = draw_with(RUNTIME(.threads = 1));
        return printf("%" PRIu64 "\n", end(&self)) < 0;
    }
    host_hash = strtoull(arguments[1], NULL, 10);
    const struct CMUnitTest whole_machine[] = {
        cmocka_unit_test(by_default_workers_are_pinned_layers_local_geometry_copied_and_the_picture_interleaved),
        cmocka_unit_test(none_of_that_holds_with_placement_switched_off),
        cmocka_unit_test(interleave_spreads_everything_over_the_nodes_with_memory),
        cmocka_unit_test(remote_puts_layers_and_geometry_on_the_farthest_node),
        cmocka_unit_test(each_kind_of_memory_follows_its_own_placement),
        cmocka_unit_test(a_worker_draws_with_every_copy_but_its_own_nodes_unreadable),
        cmocka_unit_test(workers_that_do_not_fill_the_cores_are_bound_to_nodes_or_not_at_all),
        cmocka_unit_test(the_callers_bound_memory_is_honoured_and_left_alone),
        cmocka_unit_test(large_arrays_get_huge_pages),
        cmocka_unit_test(a_links_buffer_lies_on_the_node_that_was_asked_for),
        cmocka_unit_test(a_full_node_spills_over_and_gets_no_copy_unasked),
    };
    const struct CMUnitTest in_cgroups[] = {
        cmocka_unit_test(cpuset_of_cpus_2_to_4_and_nodes_0_and_1_is_honoured),
        cmocka_unit_test(quota_of_one_and_a_half_cpus_gives_two_workers_that_do_not_spin),
        cmocka_unit_test(limit_of_48_mebibytes_leaves_no_room_for_copies),
    };
    if (strcmp(arguments[2], "machine") == 0)
        return cmocka_run_group_tests(whole_machine, NULL, NULL);
    for (size_t i = 0; i < TSR_COUNT(in_cgroups); i++)
        if (strncmp(in_cgroups[i].name, arguments[2], strlen(arguments[2])) == 0) {
            const struct CMUnitTest one[] = {in_cgroups[i]};
            return cmocka_run_group_tests(one, NULL, NULL);
        }
    return 2;
}
