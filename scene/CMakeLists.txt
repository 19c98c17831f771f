target_sources(tessera_objects PRIVATE
    build_buckets.c build_clusters.c build_nodes.c build_normals.c build_vertices.c
    camera.c extent.c geometry.c kd_split.c mesh.c projection.c replicate.c scene.c)
