/* A model's textures. One that cannot be had is no error: it gets TSR_NO_TEXTURE, and the geometry a warning. */
#ifndef TSR_IO_MODELS_TEXTURES_H
#define TSR_IO_MODELS_TEXTURES_H

#include "io/models/names.h"
#include "io/reader.h"

/* For an image that the file `from` refers to. `loaded` remembers the images, so that each is decoded once. */
tsr_status tsr_texture_load(tsr_reader *reader, tsr_names *loaded, const char *from, tsr_word reference,
                            uint16_t *number);

/* For an image inside the model's file, whose name is for `loaded` and for the warning. */
tsr_status tsr_texture_decode(tsr_reader *reader, tsr_names *loaded, const char *name, tsr_word bytes,
                              uint16_t *number);

/* Gives the geometry its uvs: each corner of its triangles gets the pair of floats that it has the number of. */
tsr_status tsr_texture_gather_uvs(tsr_reader *reader, const tsr_block *pairs, const tsr_block *corners);

#endif
