target_sources(tessera_objects PRIVATE children.c shares.c sheets.c work.c)
