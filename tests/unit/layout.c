/* Where workers go on a machine of two nodes. */
#include "runtime/runtime.h"
#include "tests/support/drawing.h"

static void each_node_is_a_group_and_cores_fill_before_siblings(void **state)
{
    (void)state;
    tsr_runtime *runtime = RUNTIME(.threads = 4, .topology = "numa:2 core:2 pu:2");
    const tsr_layout *layout = runtime->layout;
    assert_true(layout->worker_count == 4 && layout->group_count == 2);
    for (uint32_t i = 0; i < 4; i++)
        assert_true(layout->seats[i].cpu == 2 * i && layout->seats[i].group == i / 2);
    tsr_runtime_destroy(runtime);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_node_is_a_group_and_cores_fill_before_siblings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
