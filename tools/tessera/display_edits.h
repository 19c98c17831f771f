/* Displays that the options make: a flat wall, and a file's display with what the user has typed in place of its own.
 */
#ifndef TSR_TOOLS_DISPLAY_EDITS_H
#define TSR_TOOLS_DISPLAY_EDITS_H

#include "tools/tessera/settings.h"

/* Zeros change nothing. */
typedef struct display_edits {
    picture_size size; /* of the first segment; the others keep their proportion to it */
    optional_vector head;
    double eye_separation, model_unit;
    bool frames_mode, frames_balance, frames_composite; /* all splits take these from the frame */
    const char *stereo_mode;
} display_edits;

/* Both give the caller a reference. */
tsr_status edit_display(const tsr_display *original, const display_edits *edits, tsr_display **edited,
                        tsr_error *error);

/* Segments that join into the picture of a camera with this field of view. `grid` has their columns and rows. */
tsr_status make_flat_wall(picture_size grid, picture_size segment, double fov_degrees, tsr_display **wall,
                          tsr_error *error);

#endif
