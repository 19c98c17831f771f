/* Which GPUs a machine has, which of them a request means, and where their threads go. All are made up. */
#include "runtime/runtime.h"
#include "tests/numa/machines.h"

#include <string.h>

enum { VULKAN, EGL, BEST };

static const tsr_driver drivers[] = {{.name = "vulkan"}, {.name = "egl"}};
static tsr_gpu_list list;
static tsr_choice choice;

/* Two twins that both drivers see, in opposite orders; one that only EGL sees; and a software driver of each kind. */
static void list_workstation(void)
{
    const tsr_adapter by_vulkan[] = {{.name = "lavapipe", .software = true},
                                     {.name = "twin", .pci_address = "0000:01:00.0", .uuid = {1}},
                                     {.name = "twin", .uuid = {2}}};
    const tsr_adapter by_egl[] = {{.name = "twin/PCIe", .pci_address = "0000:81:00.0", .uuid = {2}},
                                  {.name = "llvmpipe", .software = true},
                                  {.name = "old", .pci_address = "0000:c1:00.0", .uuid = {3}},
                                  {.name = "twin/PCIe", .pci_address = "0000:01:00.0"}};
    memset(&list, 0, sizeof list);
    tsr_gpu_list_add(&list, VULKAN, &drivers[VULKAN], by_vulkan, TSR_COUNT(by_vulkan));
    tsr_gpu_list_add(&list, EGL, &drivers[EGL], by_egl, TSR_COUNT(by_egl));
}

static void assert_chosen(uint32_t device, size_t driver, uint32_t place, uint32_t gpu)
{
    assert_ptr_equal(choice.devices[device].driver, &drivers[driver]);
    assert_int_equal(choice.devices[device].place, place);
    assert_int_equal(choice.devices[device].gpu, gpu);
}

static void a_gpu_that_both_drivers_see_counts_once(void **state)
{
    (void)state;
    list_workstation();
    assert_int_equal(list.count, 4);
    assert_string_equal(list.gpus[1].adapter.pci_address, "0000:81:00.0");
    assert_true(list.gpus[3].adapter.software);
    assert_ok(tsr_gpus_choose(&list, BEST, NULL, &choice, &error));
    assert_int_equal(choice.count, 3);
    assert_chosen(0, VULKAN, 1, 0), assert_chosen(1, VULKAN, 2, 1), assert_chosen(2, EGL, 2, 2);
    assert_false(choice.with_workers);
}

static void an_index_means_the_same_gpu_for_every_back_end(void **state)
{
    (void)state;
    list_workstation();
    assert_ok(tsr_gpus_choose(&list, EGL, "0, 0,cpu,3", &choice, &error));
    assert_int_equal(choice.count, 3);
    assert_chosen(0, EGL, 3, 0), assert_chosen(1, EGL, 3, 0), assert_chosen(2, EGL, 1, 3);
    assert_true(choice.with_workers);
}

static void two_devices_of_one_driver_stay_two_and_only_the_first_in_software_is_usual(void **state)
{
    (void)state;
    const tsr_adapter twice[] = {{.uuid = {7}, .software = true}, {.uuid = {7}, .software = true}};
    memset(&list, 0, sizeof list);
    tsr_gpu_list_add(&list, VULKAN, &drivers[VULKAN], twice, 2);
    assert_int_equal(list.count, 2);
    assert_ok(tsr_gpus_choose(&list, VULKAN, NULL, &choice, &error));
    assert_int_equal(choice.count, 1);
}

static void assert_refused(size_t driver, const char *devices, tsr_status status, const char *words)
{
    tsr_error error;
    assert_int_equal(tsr_gpus_choose(&list, driver, devices, &choice, &error), status);
    assert_non_null(strstr(error.message, words));
}

static void a_bad_list_of_devices_is_refused_with_its_cause(void **state)
{
    (void)state;
    list_workstation();
    assert_refused(BEST, "4", TSR_ERROR_UNSUPPORTED, "no GPU 4");
    assert_refused(VULKAN, "2", TSR_ERROR_UNSUPPORTED, "does not reach GPU 2, old");
    const char *const malformed[] = {"", ",", "0,", "-1", "gpu", "0.5", "0 1", "99999999999999999999999"};
    for (size_t i = 0; i < TSR_COUNT(malformed) - 1; i++)
        assert_refused(BEST, malformed[i], TSR_ERROR_ARGUMENT, "index or 'cpu'");
    assert_int_not_equal(tsr_gpus_choose(&list, BEST, malformed[TSR_COUNT(malformed) - 1], &choice, NULL), TSR_OK);
    char many[2 * TSR_MOST_GPUS + 2] = "0";
    for (size_t i = 0; i < TSR_MOST_GPUS; i++)
        memcpy(many + 1 + 2 * i, ",0", 3);
    assert_refused(BEST, many, TSR_ERROR_LIMIT, "limit");
}

static void a_missing_driver_says_what_to_install(void **state)
{
    (void)state;
    memset(&list, 0, sizeof list);
    list.absences[VULKAN] = (tsr_error){TSR_ERROR_UNSUPPORTED, "install this"};
    assert_refused(VULKAN, NULL, TSR_ERROR_UNSUPPORTED, "install this");
    assert_refused(VULKAN, "0", TSR_ERROR_UNSUPPORTED, "install this");
    assert_refused(BEST, "0", TSR_ERROR_UNSUPPORTED, "install this");
}

static void contradictions_are_refused_before_any_driver_is_loaded(void **state)
{
    (void)state;
    const tsr_renderer_desc plain = {.opengl = false}, opengl = {.opengl = true};
    const tsr_runtime_desc descs[] = {{.backend = "cpu", .devices = "0"},
                                      {.backend = "osmesa", .devices = "0"},
                                      {.backend = "vulkan", .devices = "cpu"},
                                      {.backend = "vulkan", .model_cores = 8},
                                      {.backend = "egl", .draw_on_caller = true},
                                      {.devices = "0", .renderer = &plain},
                                      {.backend = "vulkan", .renderer = &opengl},
                                      {.backend = "cpu", .renderer = &opengl},
                                      {.backend = "opengl"}};
    for (size_t i = 0; i < TSR_COUNT(descs); i++)
        assert_int_equal(tsr_backend_choose(&descs[i], &choice, NULL), TSR_ERROR_ARGUMENT);
}

static void a_gpus_threads_go_to_the_nearest_node_that_has_cpus(void **state)
{
    (void)state;
    const char *xml = xml_of(&(sketch){4, .nodes = {{.number = 0, .cores = 2},
                                                    {.number = 2, .cores = 2, .gpu = true},
                                                    {.number = 5, .cores = 2},
                                                    {.number = 7, .gpu = true}}});
    tsr_machine machine;
    tsr_seat seat;
    assert_ok(tsr_machine_discover(&machine, &(tsr_machine_query){.topology = xml, .with_gpus = true}, &error));
    assert_true(tsr_device_seat(&machine, &machine, "0000:02:00.0", &seat));
    assert_int_equal(seat.node, 2);
    assert_true(tsr_device_seat(&machine, &machine, "0000:04:00.0", &seat));
    assert_int_equal(seat.node, 5);
    assert_false(tsr_device_seat(&machine, &machine, "", &seat));
    tsr_machine_free(&machine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_gpu_that_both_drivers_see_counts_once),
        cmocka_unit_test(an_index_means_the_same_gpu_for_every_back_end),
        cmocka_unit_test(two_devices_of_one_driver_stay_two_and_only_the_first_in_software_is_usual),
        cmocka_unit_test(a_bad_list_of_devices_is_refused_with_its_cause),
        cmocka_unit_test(a_missing_driver_says_what_to_install),
        cmocka_unit_test(contradictions_are_refused_before_any_driver_is_loaded),
        cmocka_unit_test(a_gpus_threads_go_to_the_nearest_node_that_has_cpus),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
