/* How ranks that were given the same CPUs divide them, on made-up nodes. */
#include "tests/support/test.h"
#include "tools/mpi/cpus.h"

/* `expected` has a list for each rank, and ends with NULL. An empty one means that nothing can be divided. */
static void expect_parts(const char *machine, const char *given, const char *const *expected)
{
    hwloc_topology_t topology = NULL;
    hwloc_bitmap_t cpus = hwloc_bitmap_alloc();
    assert_false(hwloc_topology_init(&topology) || hwloc_topology_set_synthetic(topology, machine) ||
                 hwloc_topology_load(topology));
    uint32_t count = 0;
    while (expected[count])
        count++;
    for (uint32_t place = 0; place < count; place++) {
        char list[64];
        hwloc_bitmap_list_sscanf(cpus, given);
        assert_int_equal(take_part_of_cpus(topology, place, count, cpus), *expected[place] != 0);
        hwloc_bitmap_list_snprintf(list, sizeof list, cpus);
        assert_string_equal(list, *expected[place] ? expected[place] : given);
    }
    hwloc_bitmap_free(cpus);
    hwloc_topology_destroy(topology);
}

static void each_rank_gets_whole_neighbouring_cores(void **state)
{
    (void)state;
    expect_parts("pack:2 core:2 pu:2(indexes=0,4,1,5,2,6,3,7)", "0-7", (const char *[]){"0-1,4-5", "2-3,6-7", NULL});
    expect_parts("pack:2 core:4 pu:1", "0-7", (const char *[]){"0-2", "3-5", "6-7", NULL});
}

static void only_what_was_given_is_divided(void **state)
{
    (void)state;
    expect_parts("pack:2 core:4 pu:2", "8,10-15", (const char *[]){"8,10-11", "12-15", NULL});
}

static void too_few_cores_are_divided_by_their_threads_or_not_at_all(void **state)
{
    (void)state;
    expect_parts("core:2 pu:2", "0-3", (const char *[]){"0", "1", "2", "3", NULL});
    expect_parts("core:2 pu:1", "0-1", (const char *[]){"", "", "", NULL});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_rank_gets_whole_neighbouring_cores),
        cmocka_unit_test(only_what_was_given_is_divided),
        cmocka_unit_test(too_few_cores_are_divided_by_their_threads_or_not_at_all),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
