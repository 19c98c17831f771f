target_sources(tessera_objects PRIVATE accord.c cells.c crossing.c info.c joint.c rows.c)
