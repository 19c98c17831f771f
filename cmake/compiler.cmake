# How every target of the project is compiled. There is no -march: the instruction set is chosen at run time.
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
if(PROJECT_IS_TOP_LEVEL)
    set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()

# An enclosing project that names no build type still gets a fast renderer.
add_compile_options($<$<CONFIG:>:-O3>)

add_compile_definitions(_GNU_SOURCE _FILE_OFFSET_BITS=64)
add_compile_options(-Wall -Wextra -Wshadow -Wconversion -Wformat=2 -Wstrict-prototypes -Wmissing-prototypes -Wvla)

# One picture on every machine needs IEEE arithmetic as written, whatever flags an enclosing project brings.
add_compile_options(-fno-fast-math -ffp-contract=off -fno-math-errno)

# Honours `#pragma omp simd`; no OpenMP runtime is involved.
add_compile_options(-fopenmp-simd)

if(TESSERA_WERROR)
    add_compile_options(-Werror)
endif()
if(TESSERA_SANITIZE)
    add_compile_options(-fsanitize=${TESSERA_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
    add_link_options(-fsanitize=${TESSERA_SANITIZE})
    # Checks keep Clang from vectorising the loops that ask for it.
    add_compile_options($<$<C_COMPILER_ID:Clang>:-Wno-pass-failed>)
endif()
