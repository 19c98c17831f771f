target_sources(tessera_objects PRIVATE
    chunks.c
    dplex.c
    eye.c
    hybrid.c
    interleave.c
    layers.c
    mode.c
    pixel.c
    subpixel.c
    sort_first.c
    sort_last.c
    tiles.c)
