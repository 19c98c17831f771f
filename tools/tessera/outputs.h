/* The files that a frame is saved to. In a file's own name, %d or %0Nd is the frame's number, and %% is a %. */
#ifndef TSR_TOOLS_OUTPUTS_H
#define TSR_TOOLS_OUTPUTS_H

#include "tools/tessera/settings.h"

#include <limits.h>

enum { PLANE_COUNT = TSR_PLANE_IDS + 1 };

/* Checks that the names suit this many frames, and that their folders take files. */
tsr_status check_outputs(const settings *asked, size_t frame_count, tsr_error *error);

/* Whether -o names a film, which takes all frames, and whether it has room for more than one in any way. */
bool writes_film(const settings *asked);
bool takes_many_frames(const settings *asked);

/* Checks the files of one of a frame's pictures. Here and below, `suffix` goes before a name's ending. */
tsr_status check_picture_outputs(const settings *asked, const char *suffix, tsr_error *error);

/* The file of a frame's plane; empty if it has none, or goes to a film. */
tsr_status find_output_path(const settings *asked, tsr_plane plane, size_t number, const char *suffix,
                            char path[PATH_MAX], tsr_error *error);

/* Writes each plane that has a file. Any thread. */
tsr_status write_outputs(const settings *asked, const tsr_picture *picture, size_t number, const char *suffix,
                         tsr_error *error);
tsr_status write_monitor(const settings *asked, const tsr_picture *picture, size_t number, tsr_error *error);

/* A name for the pictures of `input`, in the current folder. */
void choose_output_name(const char *input, size_t frame_count, char name[PATH_MAX]);

#endif
