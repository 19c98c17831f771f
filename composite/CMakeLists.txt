target_sources(tessera_objects PRIVATE direct_send.c executor.c kernels.c resolve.c)
tessera_kernels(EVERY_ISA merge.c)
