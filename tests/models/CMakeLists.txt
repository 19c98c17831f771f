foreach(name links scenes tables)
    tessera_test(${name} ../io/files.c)
endforeach()
# AddressSanitizer passes on assimp's exceptions only if the C++ library is there from the start.
if(TESSERA_SANITIZE)
    target_link_options(test_models_scenes PRIVATE LINKER:--push-state,--no-as-needed,-l:libstdc++.so.6,--pop-state)
endif()
