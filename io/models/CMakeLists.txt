target_sources(tessera_objects PRIVATE
    names.c image.c textures.c mtl.c
    off.c table.c table_cells.c table_layout.c)
