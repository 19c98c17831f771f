/* Copies a frame's colours, and draws the colour bar over them. */
#include "tools/viewer/screens.h"

#include "base/alloc.h"
#include "base/error.h"

#include <string.h>

tsr_status screen_set_fill(screen_set *set, tsr_frame *frame, const tsr_color_bar_desc *bar, tsr_error *error)
{
    TSR_TRY(TSR_GROW(set->screens, set->screen_capacity, 1, error));
    tsr_picture *screen = set->screens;
    *screen = (tsr_picture){TSR_DESC(tsr_picture)};
    TSR_TRY(tsr_frame_map(frame, screen, error));
    const size_t pixels = (size_t)screen->width * screen->height;
    TSR_TRY(TSR_GROW(set->pixels, set->pixel_capacity, pixels, error));
    screen->color = memcpy(set->pixels, screen->color, pixels * sizeof *set->pixels);
    set->picture = (viewer_picture){.screen_count = 1, .screens = set->screens};
    if (!bar)
        return TSR_OK;
    tsr_color_bar_desc fitted = *bar;
    fitted.picture_width = screen->width, fitted.picture_height = screen->height;
    return tsr_color_bar_draw(&fitted, set->pixels, 0, screen->height, error);
}

void screen_set_destroy(screen_set *set)
{
    tsr_free(set->screens);
    tsr_free(set->pixels);
}
