target_sources(tessera_objects PRIVATE
    added_layers.c cost_map.c crews.c devices.c ending.c frame.c hybrid.c locate.c mode.c model.c passes.c piece.c
    pipeline.c plan.c prepare.c roster.c runtime.c services.c shot.c show_split.c sort_last.c stages.c stats.c submit.c tiles.c
    topology.c trace.c work.c)
