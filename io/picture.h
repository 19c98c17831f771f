/* The encoders behind tsr_picture_write. Each gets a valid picture that has its plane. */
#ifndef TSR_IO_PICTURE_H
#define TSR_IO_PICTURE_H

#include "io/output.h"

#include <tessera/io.h>

tsr_status tsr_png_write(tsr_output *output, const tsr_picture *picture, tsr_error *error);
tsr_status tsr_npy_write(tsr_output *output, const tsr_picture *picture, tsr_plane plane, tsr_error *error);

#endif
