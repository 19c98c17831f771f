# Fields, colour maps, textures, edges, and the meshes of lines and points.
foreach(name colors meshes)
    tessera_test(${name} ../scene/scenes.c)
    target_link_libraries(test_looks_${name} PRIVATE test_support)
endforeach()
