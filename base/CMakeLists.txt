target_sources(tessera_objects PRIVATE alloc.c desc.c error.c maths.c signal.c version.c)
