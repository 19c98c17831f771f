target_sources(tessera_objects PRIVATE choice.c lz4.c run_length.c table.c)
