get_target_property(definitions tessera_objects COMPILE_DEFINITIONS)
if(NOT TSR_HAVE_VULKAN IN_LIST definitions)
    add_test(NAME vulkan/all COMMAND ${CMAKE_COMMAND} -E echo "skipped: this build has no Vulkan renderer")
    set_tests_properties(vulkan/all PROPERTIES SKIP_REGULAR_EXPRESSION "skipped: ")
    return()
endif()

include_directories(SYSTEM ${TESSERA_VULKAN_HEADERS})
tessera_test(choices)

add_library(test_vulkan_rig OBJECT fake_gpu.c fake_queue.c rig.c)
target_include_directories(test_vulkan_rig PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(test_vulkan_rig PUBLIC test_support volume_support tessera_static PkgConfig::CMOCKA)
set(environment NODEVICE_SELECT=1) # Mesa need not look for a display
if(NOT TESSERA_SANITIZE)
    # The layer also seeks hazards between submissions, at the price of leaks of its own.
    list(APPEND environment VK_LAYER_ENABLES=VALIDATION_CHECK_ENABLE_SYNCHRONIZATION_VALIDATION_QUEUE_SUBMIT)
endif()
foreach(name faults media other_gpus pictures volumes)
    tessera_test(${name})
    tessera_loads_drivers(test_vulkan_${name})
    target_link_libraries(test_vulkan_${name} PRIVATE test_vulkan_rig)
    set_tests_properties(vulkan/${name} PROPERTIES SKIP_REGULAR_EXPRESSION "skipped: "
        ENVIRONMENT "${environment}")
endforeach()
