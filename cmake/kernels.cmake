# The instruction sets of base/isa.h, and their flags.
set(tessera_isas scalar)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    list(APPEND tessera_isas avx2 avx512)
    set(tessera_flags_avx2 -mavx2 -mbmi -mpopcnt)
    set(tessera_flags_avx512 ${tessera_flags_avx2} -mavx512f -mavx512bw -mavx512dq -mavx512vl -mavx512vbmi)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
    list(APPEND tessera_isas neon)
endif()

# Kernels are written over base/simd.h, and compiled once for each instruction set. Idle lanes may overflow (-fwrapv),
# and the compiler must not turn their scalar loads into gathers (-fno-tree-vectorize).
foreach(isa ${tessera_isas})
    add_library(tessera_kernels_${isa} OBJECT)
    target_include_directories(tessera_kernels_${isa} PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
    target_compile_definitions(tessera_kernels_${isa} PRIVATE TSR_KERNEL_ISA=${isa})
    target_compile_options(tessera_kernels_${isa} PRIVATE ${tessera_flags_${isa}} -fwrapv -fno-tree-vectorize)
    # Inline checks in these long functions take minutes to compile. UBSan sees the same source in the scalar kernels.
    if(TESSERA_SANITIZE MATCHES address)
        target_compile_options(tessera_kernels_${isa} PRIVATE -fno-sanitize-address-use-after-scope
            "$<$<C_COMPILER_ID:Clang>:SHELL:-mllvm -asan-instrumentation-with-call-threshold=300>"
            $<$<NOT:$<STREQUAL:${isa},scalar>>:-fno-sanitize=undefined>)
    endif()
    list(APPEND tessera_kernel_objects $<TARGET_OBJECTS:tessera_kernels_${isa}>)
endforeach()

# tessera_kernels([EVERY_ISA FILE...] [VECTOR_ISAS FILE...])
function(tessera_kernels)
    cmake_parse_arguments(PARSE_ARGV 0 files "" "" "EVERY_ISA;VECTOR_ISAS")
    foreach(isa ${tessera_isas})
        target_sources(tessera_kernels_${isa} PRIVATE ${files_EVERY_ISA})
        if(NOT isa STREQUAL scalar AND files_VECTOR_ISAS)
            target_sources(tessera_kernels_${isa} PRIVATE ${files_VECTOR_ISAS})
        endif()
    endforeach()
endfunction()
