target_sources(tessera_objects PRIVATE
    cost_map.c crews.c frame.c hybrid.c mode.c model.c plan.c prepare.c runtime.c show_split.c stats.c submit.c tiles.c work.c)
