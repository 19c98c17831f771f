target_sources(tessera_objects PRIVATE ../picture.c ../output.c ../npy.c ../png.c)
