/* Nodes, pipes, windows and channels: all that is left of them is where a channel's pixels lie on the desktop. */
#include "base/alloc.h"
#include "io/eqc/reading.h"

/* The screen of a pipe that does not give its own. It has the shape of the default wall. */
enum { DESKTOP_WIDTH = 1920, DESKTOP_HEIGHT = 1200 };
enum { MOST_CHANNELS = 4096, FARTHEST_PIXEL = 1 << 24 };

typedef struct area {
    double x, y, width, height;
} area;

static tsr_status add_channels(tsr_eqc_reading *self, const tsr_eqc_entry *block)
{
    for (const tsr_eqc_entry *entry = block->first; entry; entry = entry->next) {
        if (!tsr_eqc_is(entry, "channel")) {
            TSR_TRY(add_channels(self, entry));
            continue;
        }
        if (self->channel_count == MOST_CHANNELS)
            return tsr_eqc_fail(self->error, TSR_ERROR_LIMIT, entry->line, "the limit for channels is %d",
                                MOST_CHANNELS);
        TSR_TRY(TSR_GROW(self->channels, self->channel_capacity, self->channel_count + 1, self->error));
        self->channels[self->channel_count++] = (tsr_eqc_channel){entry, tsr_eqc_name(entry)};
    }
    return TSR_OK;
}

tsr_status tsr_eqc_read_channels(tsr_eqc_reading *self)
{
    for (const tsr_eqc_entry *entry = self->config->first; entry; entry = entry->next)
        if (tsr_eqc_is(entry, "appnode") || tsr_eqc_is(entry, "node"))
            TSR_TRY(add_channels(self, entry));
    return TSR_OK;
}

tsr_status tsr_eqc_find_channel(const tsr_eqc_reading *self, const tsr_eqc_entry *reference,
                                const tsr_eqc_entry **channel)
{
    for (size_t index = 0; index < self->channel_count; index++)
        if (tsr_eqc_same_text(self->channels[index].name, reference->text)) {
            *channel = self->channels[index].entry;
            return TSR_OK;
        }
    return tsr_eqc_fail_dangling(reference, self->error);
}

/* Within `outer`, from the same corner. A viewport is in pixels if a side is above 1, and else in fractions, whose
 * edges are rounded so that neighbours meet. */
static area part_of(area outer, const tsr_eqc_entry *viewport)
{
    if (!viewport)
        return (area){0, 0, outer.width, outer.height};
    const double *given = viewport->numbers;
    if (given[2] > 1 || given[3] > 1)
        return (area){trunc(given[0]), trunc(given[1]), trunc(given[2]), trunc(given[3])};
    const double x = round(given[0] * outer.width), y = round(given[1] * outer.height);
    return (area){x, y, round((given[0] + given[2]) * outer.width) - x,
                  round((given[1] + given[3]) * outer.height) - y};
}

static tsr_status check_size(const tsr_eqc_reading *self, const tsr_eqc_entry *block, area pixels)
{
    const tsr_eqc_entry *viewport = tsr_eqc_find(block, "viewport");
    const bool is_empty = pixels.width < 1 || pixels.height < 1;
    if (is_empty || pixels.width > TSR_MAX_PICTURE_SIDE || pixels.height > TSR_MAX_PICTURE_SIDE)
        return tsr_eqc_fail(self->error, is_empty ? TSR_ERROR_FORMAT : TSR_ERROR_LIMIT,
                            (viewport ? viewport : block)->line, "the %s has %.0fx%.0f pixels; a side has 1 to %d",
                            block->keyword->name, pixels.width, pixels.height, TSR_MAX_PICTURE_SIDE);
    return TSR_OK;
}

tsr_status tsr_eqc_measure_channel(const tsr_eqc_reading *self, const tsr_eqc_entry *channel, tsr_segment_desc *desc)
{
    const tsr_eqc_entry *window = channel->parent;
    const tsr_eqc_entry *fullscreen = tsr_eqc_attribute(self, window, "hint_fullscreen");
    const bool fills_screen = tsr_eqc_says(fullscreen, "on") || (fullscreen && fullscreen->numbers[0] == 1);
    const bool is_hidden = tsr_eqc_says(tsr_eqc_attribute(self, window, "hint_drawable"), "fbo pbuffer off");
    const tsr_eqc_entry *viewport = fills_screen && !is_hidden ? NULL : tsr_eqc_find(window, "viewport");

    const area desktop = {0, 0, DESKTOP_WIDTH, DESKTOP_HEIGHT};
    area screen = part_of(desktop, tsr_eqc_find(window->parent, "viewport"));
    if (screen.width < 1 || screen.height < 1) /* Equalizer writes zeros for a screen that it is to ask */
        screen = desktop;
    const area frame = part_of(screen, viewport), pixels = part_of(frame, tsr_eqc_find(channel, "viewport"));
    TSR_TRY(check_size(self, window, frame));
    TSR_TRY(check_size(self, channel, pixels));
    desc->width = (uint32_t)pixels.width, desc->height = (uint32_t)pixels.height;

    /* Windows are placed from the top, and channels from the bottom. */
    const double left = screen.x + frame.x + pixels.x;
    const double top = screen.y + frame.y + frame.height - pixels.y - pixels.height;
    desc->has_position = viewport && !is_hidden && fabs(left) < FARTHEST_PIXEL && fabs(top) < FARTHEST_PIXEL;
    if (desc->has_position)
        desc->position[0] = (int32_t)left, desc->position[1] = (int32_t)top;
    return TSR_OK;
}
