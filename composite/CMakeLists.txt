target_sources(tessera_objects PRIVATE executor.c foreign.c kernels.c partials.c paste.c resolve.c routing.c strips.c)
tessera_kernels(EVERY_ISA blend.c merge.c)
add_subdirectory(schedules)
add_subdirectory(exchange)
