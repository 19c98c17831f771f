target_sources(tessera_objects PRIVATE
    # From text to a tree of entries
    keywords.c parse.c entries.c
    # From that to a display
    config.c windows.c room.c segments.c destinations.c levels.c splits.c layouts.c)
