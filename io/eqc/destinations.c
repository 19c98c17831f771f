/* Which view and segment each tree of compounds draws. A file without canvases, as old ones are, gets
 * a segment for each such tree, and a canvas for each group of them. */
#include "base/alloc.h"
#include "io/eqc/reading.h"

enum { MOST_DESTINATIONS = 4096 };

const tsr_eqc_entry *tsr_eqc_equalizer(const tsr_eqc_entry *compound, const char *name, const char *old_modes)
{
    TSR_EQC_EACH (old, compound, "loadbalancer")
        if (tsr_eqc_says(tsr_eqc_find(old, "mode"), old_modes))
            return old;
    return tsr_eqc_find(compound, name);
}

/* One half of `channel ( canvas C segment S layout L view V )`. What is left out is the first, but a name alone is
 * looked for everywhere. */
static tsr_status resolve_half(const tsr_eqc_reading *self, const tsr_eqc_entry *channel, const char *outer_name,
                               const char *name, const tsr_eqc_entry **found)
{
    const tsr_eqc_entry *outer = tsr_eqc_first(self->config, outer_name);
    const tsr_eqc_entry *outer_reference = tsr_eqc_find(channel, outer_name), *reference = tsr_eqc_find(channel, name);
    if (outer_reference)
        TSR_TRY(tsr_eqc_resolve(self->config, outer_reference, &outer, self->error));
    if (!reference && !(*found = tsr_eqc_first(outer, name)))
        return tsr_eqc_fail(self->error, TSR_ERROR_FORMAT, channel->line, "there is no %s for this channel", name);
    if (!reference)
        return TSR_OK;
    while (!outer_reference && reference->is_quoted && outer && !tsr_eqc_referred(outer, reference))
        outer = tsr_eqc_next(outer);
    return tsr_eqc_resolve(outer, reference, found, self->error);
}

/* The segment is the count of them if the channel shows none. */
static tsr_status resolve(const tsr_eqc_reading *self, const tsr_eqc_entry *reference, tsr_eqc_destination *destination,
                          const tsr_eqc_entry **channel)
{
    const tsr_eqc_entry *segment = NULL;
    if (reference->is_quoted)
        TSR_TRY(tsr_eqc_find_channel(self, reference, channel));
    else {
        TSR_TRY(resolve_half(self, reference, "canvas", "segment", &segment));
        TSR_TRY(resolve_half(self, reference, "layout", "view", &destination->view));
    }
    while (destination->segment < self->segment_count && self->segments[destination->segment].entry != segment &&
           self->segments[destination->segment].channel != *channel)
        destination->segment++;
    return TSR_OK;
}

/* As in Equalizer, the wall of a segment or a canvas takes the place of its destinations'. */
static tsr_status add_destination(tsr_eqc_reading *self, tsr_eqc_destination destination)
{
    if (self->destination_count == MOST_DESTINATIONS)
        return tsr_eqc_fail(self->error, TSR_ERROR_LIMIT, destination.compound->line,
                            "the limit for destination compounds is %d", MOST_DESTINATIONS);
    TSR_TRY(TSR_GROW(self->destinations, self->destination_capacity, self->destination_count + 1, self->error));
    self->destinations[self->destination_count++] = destination;
    tsr_eqc_segment *segment = &self->segments[destination.segment];
    segment->desc.is_monitor |= tsr_eqc_equalizer(destination.compound, "monitor_equalizer", "dds") != NULL;
    if (segment->has_frustum || !destination.frustum)
        return TSR_OK;
    segment->has_frustum = true;
    return tsr_eqc_read_wall(self, destination.frustum, &segment->desc.wall, &segment->desc.on_head);
}

static tsr_eqc_destination inherit(const tsr_eqc_destination *outer, const tsr_eqc_entry *compound)
{
    const tsr_eqc_entry *frustum = tsr_eqc_frustum(compound);
    const tsr_eqc_entry *stereo_mode = tsr_eqc_find_within(compound, "attributes", "stereo_mode");
    return (tsr_eqc_destination){.compound = compound,
                                 .frustum = frustum ? frustum : outer->frustum,
                                 .stereo_mode = stereo_mode ? stereo_mode : outer->stereo_mode,
                                 .eyes = outer->eyes & tsr_eqc_eyes(compound),
                                 .lends_sources = outer->lends_sources || tsr_eqc_first(compound, "view_equalizer")};
}

static tsr_status visit(tsr_eqc_reading *self, const tsr_eqc_destination *outer, const tsr_eqc_entry *compound,
                        bool is_source)
{
    const tsr_eqc_entry *reference = tsr_eqc_find(compound, "channel"), *channel = NULL;
    tsr_eqc_destination destination = inherit(outer, compound);
    if (reference)
        TSR_TRY(resolve(self, reference, &destination, &channel));
    if (is_source && tsr_eqc_frustum(compound))
        tsr_eqc_lacks(self, "a source compound's own wall");
    if (reference && !is_source) {
        if (destination.segment == self->segment_count && !tsr_eqc_first(self->config, "canvas"))
            TSR_TRY(tsr_eqc_add_segment(self, compound, outer->compound ? outer->compound : compound, channel,
                                        outer->frustum));
        if (destination.segment < self->segment_count)
            TSR_TRY(add_destination(self, destination));
        else
            tsr_eqc_lacks(self, "compounds that draw to no segment");
    }
    TSR_EQC_EACH (child, compound, "compound")
        TSR_TRY(visit(self, &destination, child, is_source || reference));
    return TSR_OK;
}

tsr_status tsr_eqc_read_destinations(tsr_eqc_reading *self)
{
    const tsr_eqc_destination none = {.eyes = TSR_EQC_ALL_EYES};
    TSR_EQC_EACH (compound, self->config, "compound")
        TSR_TRY(visit(self, &none, compound, false));
    return TSR_OK;
}
