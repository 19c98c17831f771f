/* Quotas and memory limits, read from mock-ups of /proc/self and of the cgroup file systems. */
#include "numa/quota.h"
#include "tests/numa/machines.h"

static void join(const char *memberships, const char *mounts)
{
    write_text("self/cgroup", memberships);
    write_text("self/mountinfo", mounts);
}

static void assert_quota(double cpus)
{
    assert_float_equal(tsr_cpu_quota("self"), cpus, 0);
}

static void version_2_takes_the_tightest_quota_on_the_way_up(void **state)
{
    (void)state;
    join("0::/job/step/task\n",
         "20 1 8:1 / / rw - ext4 /dev/sda1 rw\n30 20 0:26 / ./two rw shared:4 - cgroup2 cgroup2 rw,nsdelegate\n");
    write_text("cpu.max", "1000 100000\n"); /* above the mount */
    write_text("two/job/step/task/cpu.max", "max 100000\n");
    assert_quota(0);
    write_text("two/job/step/cpu.max", "400000 100000\n");
    assert_quota(4);
    write_text("two/job/cpu.max", "125000 50000\n");
    assert_quota(2.5);
}

static void version_1_wins_where_it_has_the_cpu_controller(void **state)
{
    (void)state;
    join("0::/\n5:cpuset:/other\n4:cpu,cpuacct:/job\n",
         "30 20 0:26 / ./unified rw - cgroup2 cgroup2 rw\n31 20 0:27 / ./set rw - cgroup cgroup rw,cpuset\n"
         "32 20 0:28 / ./one rw - cgroup cgroup rw,cpu,cpuacct\n");
    write_text("unified/cpu.max", "100000 100000\n");
    write_text("one/job/cpu.cfs_period_us", "100000\n");
    write_text("one/job/cpu.cfs_quota_us", "-1\n");
    assert_quota(0);
    write_text("one/job/cpu.cfs_quota_us", "300000\n");
    assert_quota(3);
}

static void a_container_finds_its_cgroup_at_the_mount(void **state)
{
    (void)state;
    write_text("box/cpu.max", "200000 100000\n");
    write_text("box/inner/cpu.max", "50000 100000\n");
    join("0::/\n", "30 20 0:26 / ./box ro - cgroup2 cgroup rw\n");
    assert_quota(2);
    join("0::/docker/abc/inner\n", "30 20 0:26 /docker/abc ./box ro - cgroup2 cgroup rw\n");
    assert_quota(0.5);
    join("0::/docker/abcdef\n", "30 20 0:26 /docker/abc ./box ro - cgroup2 cgroup rw\n");
    assert_quota(2);
}

static void of_several_mounts_the_one_that_holds_the_cgroup_counts(void **state)
{
    (void)state;
    write_text("theirs/cpu.max", "100000 100000\n");
    write_text("all/ours/cpu.max", "600000 100000\n");
    join("0::/ours\n", "30 20 0:26 /theirs ./theirs rw - cgroup2 none rw\n31 20 0:26 / ./all rw - cgroup2 none rw\n");
    assert_quota(6);
}

static void escapes_in_a_mounts_paths_are_undone(void **state)
{
    (void)state;
    write_text("a b/inner/cpu.max", "700000 100000\n");
    join("0::/my\\x2djob/inner\n", "30 20 0:26 /my\\134x2djob ./a\\040b rw - cgroup2 none rw\n");
    assert_quota(7);
}

static void what_cannot_be_read_is_no_limit(void **state)
{
    (void)state;
    assert_float_equal(tsr_cpu_quota("missing"), 0, 0);
    const char *const contents[] = {"", "\n", "100000", "100000 0\n", "many few\n", "-5 100000\n"};
    join("0::/\n", "30 20 0:26 / ./odd rw - cgroup2 none rw\n");
    for (size_t i = 0; i < sizeof contents / sizeof *contents; i++) {
        write_text("odd/cpu.max", contents[i]);
        assert_quota(0);
    }
    join("nonsense\n:\n0::/\n", " - \n1 - cgroup2 none rw\n - cgroup2\n");
    assert_quota(0);
}

static void the_tightest_memory_limit_counts_in_both_versions(void **state)
{
    (void)state;
    join("0::/job/step\n", "30 20 0:26 / ./new rw - cgroup2 none rw\n");
    write_text("new/job/step/memory.max", "max\n");
    assert_int_equal(tsr_memory_limit("self"), 0);
    write_text("new/job/memory.max", "8589934592\n");
    assert_int_equal(tsr_memory_limit("self"), 8589934592);
    join("4:cpu:/other\n3:memory:/job\n", "30 20 0:26 / ./old rw - cgroup none rw,memory\n");
    write_text("old/memory.limit_in_bytes", "9223372036854771712\n");
    write_text("old/job/memory.limit_in_bytes", "1048576\n");
    assert_int_equal(tsr_memory_limit("self"), 1048576);
}

static void a_quota_on_128_cpus_starts_the_workers_it_pays_for_and_none_spins(void **state)
{
    (void)state;
    const struct {
        double quota;
        uint32_t workers;
    } cases[] = {{2, 2}, {0.1, 1}, {2.5, 3}, {0, 128}, {500, 128}};
    planned self = PLAN("pack:2 numa:1 core:32 pu:2");
    self.machine.is_this_machine = true;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        self.machine.cpu_quota = cases[i].quota;
        tsr_layout_free(&self.layout);
        assert_ok(tsr_layout_plan(&self.machine, &(tsr_runtime_desc){0}, 0, &self.layout, &error));
        assert_int_equal(self.layout.worker_count, cases[i].workers);
        assert_int_equal(self.layout.may_spin, cases[i].workers == 128);
        assert_int_equal(self.layout.binding == TSR_BOUND_TO_CPU, cases[i].workers == 128);
    }
    free_planned(&self);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(version_2_takes_the_tightest_quota_on_the_way_up),
        cmocka_unit_test(version_1_wins_where_it_has_the_cpu_controller),
        cmocka_unit_test(a_container_finds_its_cgroup_at_the_mount),
        cmocka_unit_test(of_several_mounts_the_one_that_holds_the_cgroup_counts),
        cmocka_unit_test(escapes_in_a_mounts_paths_are_undone),
        cmocka_unit_test(what_cannot_be_read_is_no_limit),
        cmocka_unit_test(the_tightest_memory_limit_counts_in_both_versions),
        cmocka_unit_test(a_quota_on_128_cpus_starts_the_workers_it_pays_for_and_none_spins),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
