/* Copies a frame's colours, and draws the colour bar over the first screen's. */
#include "tools/viewer/screens.h"

#include "base/alloc.h"
#include "base/error.h"
#include "base/maths.h"

#include <string.h>

tsr_status screen_set_fill(screen_set *set, tsr_frame *frame, uint32_t segment_count, const tsr_color_bar_desc *bar,
                           tsr_error *error)
{
    const uint32_t count = TSR_MAX(segment_count, 1);
    size_t pixels = 0;
    TSR_TRY(TSR_GROW(set->screens, set->screen_capacity, count, error));
    for (uint32_t index = 0; index < count; index++) {
        tsr_picture *screen = &set->screens[index];
        *screen = (tsr_picture){TSR_DESC(tsr_picture)};
        TSR_TRY(segment_count ? tsr_frame_map_segment(frame, index, TSR_EYE_BOTH, screen, error)
                              : tsr_frame_map(frame, screen, error));
        pixels += (size_t)screen->width * screen->height;
    }
    TSR_TRY(TSR_GROW(set->pixels, set->pixel_capacity, pixels, error));
    tsr_color *next = set->pixels;
    for (tsr_picture *screen = set->screens; screen < set->screens + count; screen++) {
        screen->color = memcpy(next, screen->color, (size_t)screen->width * screen->height * sizeof *next);
        next += (size_t)screen->width * screen->height;
    }
    set->picture = (viewer_picture){.screen_count = count, .screens = set->screens};
    if (!bar)
        return TSR_OK;
    tsr_color_bar_desc fitted = *bar;
    fitted.picture_width = set->screens->width, fitted.picture_height = set->screens->height;
    return tsr_color_bar_draw(&fitted, set->pixels, 0, fitted.picture_height, error);
}

void screen_set_destroy(screen_set *set)
{
    tsr_free(set->screens);
    tsr_free(set->pixels);
}
