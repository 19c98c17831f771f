target_sources(tessera_objects PRIVATE create.c fit.c outlook.c places.c query.c showing.c wall.c)
