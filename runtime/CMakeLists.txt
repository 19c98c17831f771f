target_sources(tessera_objects PRIVATE
    cost_map.c crews.c frame.c hybrid.c locate.c mode.c model.c plan.c prepare.c runtime.c show_split.c stats.c submit.c tiles.c
    trace.c work.c)
