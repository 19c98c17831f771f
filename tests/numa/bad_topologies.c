/* A bad topology or list of CPUs gives a one-line error: no output, crash or hang. */
#include "tests/numa/child.h"
#include "tests/numa/machines.h"

#include <hwloc.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const sketch small = {2, .siblings = 1,
                             .nodes = {{.number = 0, .cores = 2, .gpu = true}, {.number = 1, .cores = 2}}};

static void refuse(const void *context)
{
    tsr_runtime_desc desc = *(const tsr_runtime_desc *)context;
    desc.struct_size = sizeof desc, desc.threads = 1;
    tsr_runtime *runtime = NULL;
    tsr_error error = {0};
    if (!tsr_runtime_create(&desc, &runtime, &error) || runtime || !error.message[0] || strchr(error.message, '\n'))
        printf("'%s', '%s' gave: %s", desc.topology, desc.cpus ? desc.cpus : "", error.message);
}

static void assert_refused(const char *topology, const char *cpus)
{
    run_silent_child(refuse, &(tsr_runtime_desc){.topology = topology, .cpus = cpus});
}

static void nonsense_and_absurd_sizes_are_refused(void **state)
{
    (void)state;
    const char *const topologies[] = {"",
                                      " ",
                                      "nonsense",
                                      "pack:2",
                                      "pack:0 pu:1",
                                      "pack:-1 pu:1",
                                      "pu:2 pack:2",
                                      "pack:2 (",
                                      "pack:2\npu",
                                      "pack:1000 core:1000 pu:1000",
                                      "pu:99999999999999999999999",
                                      "pu:0x7fffffff",
                                      "pu:+2000000",
                                      "pu:\t2000000",
                                      "pack:2(memory=1)2000000",
                                      "numa:2000 pu:1",
                                      "pu:2(indexes=0,4000000000)",
                                      "numa:2(indexes=0,4000000000) pu:1",
                                      "missing.xml",
                                      "missing/file"};
    for (size_t i = 0; i < sizeof topologies / sizeof *topologies; i++)
        assert_refused(topologies[i], NULL);
}

static void folders_pipes_and_other_files_are_refused(void **state)
{
    (void)state;
    assert_int_equal(mkfifo("pipe", 0600), 0);
    write_text("empty.xml", ""), write_text("text.xml", "ply\n"), write_text("other.xml", "<?xml?>\n<svg></svg>\n");
    write_text("hollow.xml", "<topology version=\"2.0\"></topology>");
    write_text("future.xml", "<topology version=\"9.0\"></topology>");
    const char *const paths[] = {".", "pipe", "empty.xml", "text.xml", "other.xml", "hollow.xml", "future.xml"};
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++)
        assert_refused(paths[i], NULL);
}

static void xml_that_is_cut_short_is_refused(void **state)
{
    (void)state;
    const char *path = xml_of(&small);
    struct stat file;
    assert_int_equal(stat(path, &file), 0);
    for (off_t length = file.st_size - 3; length > 0; length -= length < 150 ? 3 : 37) {
        assert_int_equal(truncate(path, length), 0);
        assert_refused(path, NULL);
    }
}

/* hwloc can make sense of some damage, so either answer will do. */
static void load_damaged(const void *context)
{
    tsr_machine machine;
    tsr_layout layout = {0};
    tsr_error error = {0};
    if (tsr_machine_discover(&machine, &(tsr_machine_query){context, NULL, true}, &error))
        assert_true(error.message[0] && !strchr(error.message, '\n'));
    else
        assert_int_equal(tsr_layout_plan(&machine, &(tsr_runtime_desc){0}, 0, &layout, NULL), TSR_OK);
    tsr_layout_free(&layout);
    tsr_machine_free(&machine);
}

static void xml_that_lacks_a_line_or_an_attribute_is_survived(void **state)
{
    (void)state;
    char text[8192] = "", damaged[sizeof text];
    FILE *file = fopen(xml_of(&small), "r");
    assert_true(file && fread(text, 1, sizeof text - 1, file) && !fclose(file));
    for (const char *at = text; (at = strpbrk(at + 1, " \n"));) {
        const char *rest = at + 1 + strcspn(at + 1, *at == ' ' ? " />" : "\n");
        snprintf(damaged, sizeof damaged, "%.*s%s", (int)(at - text), text, rest);
        write_text("damaged.xml", damaged);
        run_silent_child(load_damaged, "damaged.xml");
    }
}

static void xml_that_hwloc_exported_is_accepted(void **state)
{
    (void)state;
    hwloc_topology_t topology = NULL;
    assert_false(hwloc_topology_init(&topology) || hwloc_topology_set_xml(topology, xml_of(&small)) ||
                 hwloc_topology_set_io_types_filter(topology, HWLOC_TYPE_FILTER_KEEP_ALL) ||
                 hwloc_topology_load(topology));
    assert_int_equal(hwloc_topology_export_xml(topology, "exported.xml", 0), 0);
    hwloc_topology_destroy(topology);
    planned self = PLAN("exported.xml");
    assert_true(self.machine.cpu_count == 8 && self.machine.node_count == 2 && self.machine.gpu_count == 1);
    free_planned(&self);
}

static void nodes_past_the_limit_are_refused(void **state)
{
    (void)state;
    assert_refused(xml_of(&(sketch){2, .nodes = {{.number = 0, .cores = 1}, {.number = TSR_MAX_NODES, .cores = 1}}}),
                   NULL);
}

static void bad_lists_of_cpus_are_refused(void **state)
{
    (void)state;
    const char *const lists[] = {"",      "a",   "-1",  "1-",  "1,",  ",1", "1,,2", "3-1",     "0,3-1",
                                 "0-1-2", "0 1", "0x1", "010", "1\n", "16", "0-16", "0-99999", "0-4000000000"};
    for (size_t i = 0; i < sizeof lists / sizeof *lists; i++)
        assert_refused("core:16 pu:1", lists[i]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nonsense_and_absurd_sizes_are_refused),
        cmocka_unit_test(folders_pipes_and_other_files_are_refused),
        cmocka_unit_test(xml_that_is_cut_short_is_refused),
        cmocka_unit_test(xml_that_lacks_a_line_or_an_attribute_is_survived),
        cmocka_unit_test(xml_that_hwloc_exported_is_accepted),
        cmocka_unit_test(nodes_past_the_limit_are_refused),
        cmocka_unit_test(bad_lists_of_cpus_are_refused),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
