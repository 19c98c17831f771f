/* The files that a frame is saved to. In a file's own name, %d or %0Nd is the frame's number, and %% is a %. */
#ifndef TSR_TOOLS_OUTPUTS_H
#define TSR_TOOLS_OUTPUTS_H

#include "tools/tessera/settings.h"

#include <limits.h>

/* Checks that the names suit this many frames, and that their folders take files. */
tsr_status check_outputs(const settings *asked, size_t frame_count, tsr_error *error);

/* Waits for the frame, and writes each plane that has a name. Any thread. */
tsr_status write_outputs(const settings *asked, tsr_frame *frame, size_t number, tsr_error *error);

/* A name for the pictures of `input`, in the current folder. */
void choose_output_name(const char *input, size_t frame_count, char name[PATH_MAX]);

#endif
