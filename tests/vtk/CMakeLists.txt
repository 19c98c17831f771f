foreach(name cells legacy series xml)
    tessera_test(${name} ../io/files.c)
endforeach()
target_compile_definitions(test_vtk_cells PRIVATE SEEDS="${CMAKE_CURRENT_SOURCE_DIR}/seeds")
