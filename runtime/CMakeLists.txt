target_sources(tessera_objects PRIVATE
    # The runtime and its devices.
    crews.c devices.c locate.c pipeline.c runtime.c services.c stages.c topology.c

    # From a submit to the end.
    ending.c frame.c passes.c planning.c shot.c submit.c

    # Planning and balancing.
    cost_map.c cuts.c density.c plan.c queues.c ranges.c roster.c work.c

    # Drawing and compositing.
    added_layers.c model.c piece.c prepare.c show_split.c stats.c trace.c)
add_subdirectory(balancers)
add_subdirectory(displays)
add_subdirectory(rate)
add_subdirectory(splits)
add_subdirectory(across)
