target_sources(tessera_objects PRIVATE chain.c hidden_line.c log.c outline.c registry.c)
