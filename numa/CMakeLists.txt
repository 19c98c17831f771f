target_sources(tessera_objects PRIVATE
    descriptions.c discover.c layout.c link.c machine.c memory.c parallel_for.c placement.c quota.c team.c thread.c)
