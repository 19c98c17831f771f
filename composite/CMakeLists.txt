target_sources(tessera_objects PRIVATE blend.c direct_send.c foreign.c executor.c kernels.c resolve.c)
tessera_kernels(EVERY_ISA merge.c)
