target_sources(tessera_objects PRIVATE constants.c cull.c pool.c slots.c)
