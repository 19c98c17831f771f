target_sources(tessera_objects PRIVATE
    build_buckets.c build_clusters.c build_diagonals.c build_fields.c build_nodes.c build_normals.c build_textures.c
    build_vertices.c camera.c colormaps.c edits.c extent.c geometry.c kd_split.c look.c mesh.c opengl.c parts.c pick.c
    progress.c projection.c rebuild.c refit.c replicate.c scene.c shared_array.c source.c strokes.c viewpoint.c

    # What is derived from a volume.
    cube_cases.c extract.c flying_edges.c histogram.c slice.c transfer.c

    # Scenes that ranks have divided.
    shares/brick.c shares/brick_trade.c
    shares/commit.c shares/commit_cells.c shares/partition.c shares/redistribute.c shares/redistribute_build.c
    shares/redistribute_check.c shares/redistribute_pack.c shares/redistribute_routes.c

    # Volumes.
    clearances.c medium.c volume.c volume_blocks.c volume_ranges.c)
add_subdirectory(displays)
add_subdirectory(shares)
