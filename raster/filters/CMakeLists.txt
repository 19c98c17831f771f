target_sources(tessera_objects PRIVATE
    ambient_occlusion.c chain.c eye_dome.c hidden_line.c log.c outline.c registry.c relief.c)
