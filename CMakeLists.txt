cmake_minimum_required(VERSION 3.21)
project(Tessera VERSION 0.1.0 DESCRIPTION "Every core of one machine as one renderer" LANGUAGES C)

option(TESSERA_TESTS "Build the tests and examples (needs cmocka)" OFF)
option(TESSERA_WERROR "Treat warnings as errors" OFF)
set(TESSERA_SANITIZE "" CACHE STRING "Sanitizers, as for -fsanitize=")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

include(GNUInstallDirs)
include(cmake/compiler.cmake)

find_package(Threads REQUIRED)
find_package(PNG REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(HWLOC REQUIRED IMPORTED_TARGET hwloc>=2.5)
pkg_check_modules(NUMA REQUIRED IMPORTED_TARGET numa)
set(tessera_dependencies Threads::Threads PNG::PNG PkgConfig::HWLOC PkgConfig::NUMA m)

# Each folder adds its sources to this one set of objects, which makes both libraries.
add_library(tessera_objects OBJECT)
target_include_directories(tessera_objects PRIVATE . include)
target_compile_definitions(tessera_objects PRIVATE TSR_VERSION_TEXT="${PROJECT_VERSION}")
target_link_libraries(tessera_objects PRIVATE ${tessera_dependencies})
foreach(folder base numa scene io composite raster runtime)
    add_subdirectory(${folder})
endforeach()

add_library(tessera SHARED $<TARGET_OBJECTS:tessera_objects>)
add_library(tessera_static STATIC $<TARGET_OBJECTS:tessera_objects>)
foreach(library tessera tessera_static)
    target_include_directories(${library} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
    target_link_libraries(${library} PRIVATE ${tessera_dependencies})
    set_target_properties(${library} PROPERTIES OUTPUT_NAME tessera)
endforeach()
set_target_properties(tessera PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
add_library(Tessera::tessera ALIAS tessera)

install(TARGETS tessera tessera_static)
install(DIRECTORY include/tessera TYPE INCLUDE)

add_subdirectory(tools)
if(TESSERA_TESTS)
    enable_testing()
    add_subdirectory(examples)
    add_subdirectory(tests)
endif()
