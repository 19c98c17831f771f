/* Canvases and their segments. */
#include "base/alloc.h"
#include "io/eqc/reading.h"

#include <stdio.h>

void tsr_eqc_tidy_name(tsr_word given, uint32_t number, char name[TSR_EQC_NAME_BYTES])
{
    char ending[16] = "";
    if (number > 1)
        snprintf(ending, sizeof ending, "-%u", number);
    size_t length = TSR_MIN(given.length, TSR_EQC_NAME_BYTES - 1 - strlen(ending));
    while (length && length < given.length && (given.letters[length] & 0xC0) == 0x80) /* within a letter of UTF-8 */
        length--;
    for (size_t at = 0; at < length; at++) {
        const unsigned char letter = (unsigned char)given.letters[at];
        name[at] = (char)(letter < ' ' || letter == 0x7F ? '_' : letter);
    }
    memcpy(name + length, ending, strlen(ending) + 1);
}

static bool name_is_taken(const tsr_eqc_reading *self, const tsr_eqc_segment *segment)
{
    for (const tsr_eqc_segment *other = self->segments; other < segment; other++)
        if (strcmp(other->name, segment->name) == 0)
            return true;
    return false;
}

/* The name becomes part of a file's. */
static void name_segment(const tsr_eqc_reading *self, tsr_eqc_segment *segment)
{
    tsr_word given = tsr_eqc_name(tsr_eqc_is(segment->entry, "segment") ? segment->entry : NULL);
    given = given.length ? given : tsr_eqc_name(segment->channel);
    given = given.length ? given : tsr_word_of("segment");
    const uint32_t position = (uint32_t)(segment - self->segments) + 1;
    for (uint32_t number = 0;; number = number ? number + 1 : position) {
        tsr_eqc_tidy_name(given, number, segment->name);
        for (char *letter = segment->name; *letter; letter++)
            if (strchr(letter == segment->name ? "./\\" : "/\\", *letter))
                *letter = '_';
        if (!name_is_taken(self, segment))
            break;
    }
    segment->desc.name = segment->name;
}

tsr_status tsr_eqc_add_segment(tsr_eqc_reading *self, const tsr_eqc_entry *entry, const tsr_eqc_entry *canvas,
                               const tsr_eqc_entry *channel, const tsr_eqc_entry *outer_frustum)
{
    if (self->segment_count == TSR_MAX_SEGMENTS)
        return tsr_eqc_fail(self->error, TSR_ERROR_LIMIT, entry->line, "the limit for segments is %d",
                            TSR_MAX_SEGMENTS);
    tsr_eqc_segment *segment = &self->segments[self->segment_count++];
    const tsr_eqc_entry *frustum = tsr_eqc_frustum(entry);
    *segment = (tsr_eqc_segment){.desc = {TSR_DESC(tsr_segment_desc)},
                                 .entry = entry,
                                 .canvas = canvas,
                                 .channel = channel,
                                 .has_frustum = frustum || outer_frustum,
                                 .eyes = tsr_eqc_eyes(tsr_eqc_is(entry, "segment") ? entry : NULL)};
    tsr_segment_desc *desc = &segment->desc;
    name_segment(self, segment);
    TSR_TRY(tsr_eqc_measure_channel(self, channel, desc));
    TSR_TRY(tsr_eqc_read_place(self, entry, desc->place));
    TSR_TRY(tsr_eqc_read_wall(self, frustum ? frustum : outer_frustum, &desc->wall, &desc->on_head));
    if (frustum || !tsr_eqc_find(entry, "viewport"))
        return TSR_OK;
    return tsr_eqc_blame(self, entry, tsr_wall_get_part(&desc->wall, desc->place, &desc->wall, self->error));
}

tsr_status tsr_eqc_read_canvases(tsr_eqc_reading *self)
{
    if (!(self->segments = tsr_alloc(TSR_MAX_SEGMENTS, sizeof *self->segments, self->error)))
        return TSR_ERROR_MEMORY;
    TSR_EQC_EACH (canvas, self->config, "canvas") {
        const tsr_eqc_entry *frustum = tsr_eqc_frustum(canvas);
        TSR_EQC_EACH (segment, canvas, "segment") {
            const tsr_eqc_entry *reference = tsr_eqc_find(segment, "channel"), *channel = NULL;
            if (!reference)
                return tsr_eqc_fail(self->error, TSR_ERROR_FORMAT, segment->line, "a segment needs a channel");
            TSR_TRY(tsr_eqc_find_channel(self, reference, &channel));
            TSR_TRY(tsr_eqc_add_segment(self, segment, canvas, channel, frustum));
        }
    }
    return TSR_OK;
}

static uint32_t number_of(const tsr_eqc_reading *self, const tsr_eqc_entry *canvas)
{
    uint32_t number = 0;
    while (number < self->canvas_count && self->canvases[number] != canvas)
        number++;
    return number;
}

/* A monitor shows the canvas whose destinations send frames, or else the first. */
static uint32_t watched_canvas(const tsr_eqc_reading *self)
{
    for (size_t index = 0; index < self->destination_count; index++) {
        const tsr_eqc_destination *destination = &self->destinations[index];
        const tsr_segment_desc *desc = &self->segments[destination->segment].desc;
        if (!desc->is_monitor && tsr_eqc_first(destination->compound, "outputframe"))
            return desc->canvas;
    }
    return 0;
}

/* Windows that were on different screens would hide each other on one desktop. */
static void drop_shared_position(const tsr_eqc_reading *self, tsr_eqc_segment *segment)
{
    for (tsr_eqc_segment *other = self->segments; other < segment; other++)
        if (other->channel->parent->parent != segment->channel->parent->parent &&
            memcmp(other->desc.position, segment->desc.position, sizeof other->desc.position) == 0)
            other->desc.has_position = segment->desc.has_position = false;
}

tsr_status tsr_eqc_number_canvases(tsr_eqc_reading *self)
{
    tsr_eqc_segment *const end = self->segments + self->segment_count;
    for (tsr_eqc_segment *segment = self->segments; segment < end; segment++) {
        drop_shared_position(self, segment);
        if (segment->desc.is_monitor || (segment->desc.canvas = number_of(self, segment->canvas)) < self->canvas_count)
            continue;
        if (self->canvas_count == TSR_MAX_VIEWS)
            return tsr_eqc_fail(self->error, TSR_ERROR_LIMIT, segment->canvas->line, "the limit for canvases is %d",
                                TSR_MAX_VIEWS);
        self->canvases[self->canvas_count++] = segment->canvas;
    }
    if (!self->canvas_count)
        return tsr_eqc_fail(self->error, TSR_ERROR_FORMAT, self->config->line, "the config has %s",
                            self->segment_count ? "only monitors" : "no segment, and no compound with a channel");
    const uint32_t watched = watched_canvas(self);
    for (tsr_eqc_segment *segment = self->segments; segment < end; segment++)
        if (segment->desc.is_monitor) {
            segment->desc.canvas = watched;
            segment->desc.wall = (tsr_wall){0}, segment->desc.on_head = false;
            memset(segment->desc.place, 0, sizeof segment->desc.place);
        }
    return TSR_OK;
}
