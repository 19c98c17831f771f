target_sources(tessera_objects PRIVATE dealing.c loading.c pieces.c regrouping.c)
