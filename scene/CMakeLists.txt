target_sources(tessera_objects PRIVATE geometry.c)
