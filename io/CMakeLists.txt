target_sources(tessera_objects PRIVATE
    # From a path to a mesh, and what readers share
    load.c formats.c source.c gzip.c linked_file.c reader.c text.c colors.c corner_normals.c polygons.c ear_clipping.c
    selection.c
    # Formats
    obj.c obj_materials.c ply.c ply_binary.c ply_header.c ply_roles.c ply_share.c ply_spans.c ply_text.c
    ply_textures.c stl.c stl_text.c
    # A colour map and a transfer function of the user's
    color_table.c transfer_table.c
    # Generated meshes
    demo.c gyroid.c surface_nets.c)
add_subdirectory(eqc)
add_subdirectory(models)
add_subdirectory(shares)
add_subdirectory(volumes)
add_subdirectory(vtk)
add_subdirectory(writers)
