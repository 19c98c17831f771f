target_sources(tessera_objects PRIVATE ballot.c collectives.c link.c ranks.c)
