target_sources(tessera_objects PRIVATE alloc.c desc.c error.c isa.c maths.c number.c signal.c version.c)
