target_sources(tessera_objects PRIVATE layout.c machine.c memory.c parallel_for.c team.c)
