# Editing, refitting, picking, OpenGL's matrices and progress.
foreach(name allocation edits misuse opengl pick progress refit)
    tessera_test(${name} scenes.c)
    target_link_libraries(test_scene_${name} PRIVATE test_support)
endforeach()

tessera_inject_faults(test_scene_allocation)
