target_sources(tessera_objects PRIVATE share.c share_seams.c share_spread.c)
