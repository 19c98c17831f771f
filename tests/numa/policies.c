/* Where each placement sends geometry, layers and the picture. */
#include "tests/numa/machines.h"

/* In a row: a node without CPUs, one with, one without memory, and another with both. Worker i is on node i + 1. */
static const sketch row = {4, .nodes = {{.number = 0, .cores = 0},
                                        {.number = 1, .cores = 1},
                                        {.number = 2, .cores = 1, .no_memory = true},
                                        {.number = 3, .cores = 1}}};

enum { NO_POLICY = 0, ON_0 = 1 << 0, ON_1 = 1 << 1, ON_3 = 1 << 3, FIRST_TOUCH = 1 << 4, IN_USE = ON_1 | ON_3 };

typedef struct outcome {
    unsigned long geometry, copies, layers[3], picture;
    tsr_replication replication;
} outcome;

static const outcome outcomes[] = {
    [TSR_PLACEMENT_AUTO] = {IN_USE, IN_USE, {ON_1, ON_3, ON_3}, IN_USE, TSR_REPLICATE_IF_IT_FITS},
    [TSR_PLACEMENT_NONE] = {NO_POLICY, 0, {NO_POLICY, NO_POLICY, NO_POLICY}, NO_POLICY, TSR_REPLICATE_NEVER},
    [TSR_PLACEMENT_LOCAL] = {FIRST_TOUCH, 0, {ON_1, ON_3, ON_3}, FIRST_TOUCH, TSR_REPLICATE_NEVER},
    [TSR_PLACEMENT_INTERLEAVE] = {IN_USE, 0, {IN_USE, IN_USE, IN_USE}, IN_USE, TSR_REPLICATE_NEVER},
    [TSR_PLACEMENT_REPLICATE] = {IN_USE, IN_USE, {ON_1, ON_3, ON_3}, IN_USE, TSR_REPLICATE_ALWAYS},
    [TSR_PLACEMENT_REMOTE] = {ON_0 | ON_3, ON_0 | ON_3, {ON_3, ON_0, ON_0}, ON_0, TSR_REPLICATE_ALWAYS},
};

static void assert_policy(const tsr_policy *policy, unsigned long expected)
{
    assert_int_equal(policy->nodes[0] | (policy->first_touch ? FIRST_TOUCH : 0), expected);
    assert_int_equal(policy->node_count, __builtin_popcountl(expected % FIRST_TOUCH));
}

static void check_request(const tsr_runtime_desc *request)
{
    const outcome *geometry = &outcomes[request->geometry_placement ? request->geometry_placement : request->placement];
    const outcome *layers = &outcomes[request->layer_placement ? request->layer_placement : request->placement];
    const outcome *picture = &outcomes[request->picture_placement ? request->picture_placement : request->placement];
    planned self = plan_for(request, 0);
    assert_int_equal(self.layout.binding == TSR_BOUND_NOWHERE, request->placement == TSR_PLACEMENT_NONE);
    assert_policy(&self.layout.geometry, geometry->geometry);
    assert_policy(&self.layout.picture, picture->picture);
    assert_int_equal(self.layout.replication, geometry->replication);
    for (uint32_t worker = 0; worker < 3; worker++) {
        assert_policy(&self.layout.seats[worker].own, layers->layers[worker]);
        assert_policy(&self.layout.groups[worker].layers, layers->layers[worker]);
        if (geometry->copies) {
            assert_policy(&self.layout.replicas, geometry->copies);
            assert_int_equal(1UL << self.layout.seats[worker].geometry_node, geometry->layers[worker]);
        }
    }
    free_planned(&self);
}

static void every_placement_gives_its_policies(void **state)
{
    (void)state;
    for (size_t i = 0; tsr_placement_name(i); i++) {
        assert_true(i < sizeof outcomes / sizeof *outcomes);
        check_request(&(tsr_runtime_desc){.topology = xml_of(&row), .placement = (tsr_placement)i});
    }
}

static void an_override_changes_only_its_own_kind_of_memory(void **state)
{
    (void)state;
    const tsr_placement usuals[] = {TSR_PLACEMENT_AUTO, TSR_PLACEMENT_INTERLEAVE, TSR_PLACEMENT_REMOTE};
    for (size_t i = 0; tsr_placement_name(i); i++)
        for (int kind = 0; kind < (i == TSR_PLACEMENT_REPLICATE ? 1 : 3); kind++)
            for (int usual = 0; usual < 3; usual++) {
                tsr_runtime_desc request = {.topology = xml_of(&row), .placement = usuals[usual]};
                tsr_placement *own[] = {&request.geometry_placement, &request.layer_placement,
                                        &request.picture_placement};
                *own[kind] = (tsr_placement)i;
                check_request(&request);
            }
}

static void unbound_workers_get_interleaved_data_and_no_copies(void **state)
{
    (void)state;
    planned self = PLAN("pack:4 numa:1 core:2 pu:1", .threads = 2);
    assert_policy(&self.layout.geometry, 0xf), assert_policy(&self.layout.picture, 0xf);
    assert_policy(&self.layout.seats[0].own, NO_POLICY);
    assert_int_equal(self.layout.replication, TSR_REPLICATE_NEVER);
    free_planned(&self);
}

static void one_node_makes_no_copies(void **state)
{
    (void)state;
    planned self = PLAN("pack:2 numa:1 core:2 pu:1", .cpus = "2-3", .placement = TSR_PLACEMENT_REPLICATE);
    assert_policy(&self.layout.geometry, ON_1);
    assert_int_equal(self.layout.replication, TSR_REPLICATE_NEVER);
    free_planned(&self);
}

static void nodes_with_high_numbers_get_their_own_bits(void **state)
{
    (void)state;
    planned self =
        PLAN(xml_of(&(sketch){2, .nodes = {{.number = 64, .cores = 1}, {.number = TSR_MAX_NODES - 1, .cores = 1}}}));
    const tsr_policy expected = {.nodes = {[1] = 1, [15] = 1UL << 63}};
    assert_memory_equal(self.layout.picture.nodes, expected.nodes, sizeof expected.nodes);
    free_planned(&self);
}

static void requests_that_contradict_themselves_are_refused(void **state)
{
    (void)state;
    const tsr_runtime_desc wrong[] = {
        {.placement = (tsr_placement)6},
        {.geometry_placement = (tsr_placement)-1},
        {.layer_placement = TSR_PLACEMENT_REPLICATE},
        {.picture_placement = TSR_PLACEMENT_REPLICATE},
        {.group_by = (tsr_grouping)2},
        {.group_by = TSR_GROUP_BY_L3, .groups = 2},
        {.placement = TSR_PLACEMENT_NONE, .pin = true},
    };
    planned self = PLAN("pu:2");
    tsr_layout layout;
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++)
        assert_int_equal(tsr_layout_plan(&self.machine, &wrong[i], 0, &layout, NULL), TSR_ERROR_ARGUMENT);
    free_planned(&self);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_placement_gives_its_policies),
        cmocka_unit_test(an_override_changes_only_its_own_kind_of_memory),
        cmocka_unit_test(unbound_workers_get_interleaved_data_and_no_copies),
        cmocka_unit_test(one_node_makes_no_copies),
        cmocka_unit_test(nodes_with_high_numbers_get_their_own_bits),
        cmocka_unit_test(requests_that_contradict_themselves_are_refused),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
