target_sources(tessera_objects PRIVATE accord.c crossing.c joint.c rows.c)
