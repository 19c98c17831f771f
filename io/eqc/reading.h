/* What the steps from a file's entries to its display share. They are declared in the order in which they run. */
#ifndef TSR_IO_EQC_READING_H
#define TSR_IO_EQC_READING_H

#include "base/maths.h"
#include "io/eqc/entries.h"

#include <tessera/config.h>

enum {
    TSR_EQC_NAME_BYTES = 64,
    TSR_EQC_MODE_BYTES = 24 * TSR_MAX_NESTING,
    TSR_EQC_BALANCE_BYTES = 768,
    TSR_EQC_WARNING_BYTES = 2048,
};

typedef struct tsr_eqc_channel {
    const tsr_eqc_entry *entry;
    tsr_word name;
} tsr_eqc_channel;

typedef struct tsr_eqc_segment {
    tsr_segment_desc desc;
    char name[TSR_EQC_NAME_BYTES];
    const tsr_eqc_entry *entry, *canvas; /* both are compounds in a file without canvases */
    const tsr_eqc_entry *channel;
    bool has_frustum;    /* of its own or its canvas's */
    uint32_t eyes;       /* that it can show */
    uint32_t shown_eyes; /* bit N: in stereo, some view shows the eyes N on it */
} tsr_eqc_segment;

/* An outermost compound that has a channel, and so says how a view is drawn on a segment. */
typedef struct tsr_eqc_destination {
    const tsr_eqc_entry *compound;
    const tsr_eqc_entry *view; /* NULL: any that has no destination of its own there */
    uint32_t segment;
    /* These it has, or inherits from the compounds that group it with others. */
    const tsr_eqc_entry *frustum, *stereo_mode;
    uint32_t eyes;
    bool lends_sources; /* through a view_equalizer */
} tsr_eqc_destination;

/* What all the destinations of one view and segment come to. Empty texts leave the choice to the frame. */
typedef struct tsr_eqc_split {
    tsr_eqc_destination first;
    char mode[TSR_EQC_MODE_BYTES], stereo_mode[TSR_EQC_MODE_BYTES], balance[TSR_EQC_BALANCE_BYTES];
    const char *composite;
    uint32_t eyes; /* that are drawn */
    double target_fps;
    bool keeps_sources; /* it has several, which no view_equalizer lends to other segments */
} tsr_eqc_split;

typedef struct tsr_eqc_reading {
    const tsr_eqc_entry *file, *config;
    tsr_eqc_channel *channels;
    tsr_eqc_segment *segments;
    tsr_eqc_destination *destinations;
    tsr_eqc_split *splits;
    size_t channel_count, segment_count, destination_count, split_count;
    size_t channel_capacity, destination_capacity;
    /* Those of the display, by its numbers. A canvas that has only monitors is not among them. */
    const tsr_eqc_entry *canvases[TSR_MAX_VIEWS];
    uint32_t canvas_count;
    tsr_config *result;
    tsr_error *error;
} tsr_eqc_reading;

struct tsr_config {
    tsr_display *display;
    tsr_config_info layouts[TSR_MAX_LAYOUTS];
    uint32_t layout_count, latency;
    char warning[TSR_EQC_WARNING_BYTES];
};

tsr_status tsr_eqc_read_channels(tsr_eqc_reading *self);
tsr_status tsr_eqc_read_canvases(tsr_eqc_reading *self);
tsr_status tsr_eqc_read_destinations(tsr_eqc_reading *self);
tsr_status tsr_eqc_number_canvases(tsr_eqc_reading *self);
tsr_status tsr_eqc_read_splits(tsr_eqc_reading *self);
tsr_status tsr_eqc_make_display(tsr_eqc_reading *reading);

/* config.c: adds to the warning, unless it is there already. */
void tsr_eqc_lacks(tsr_eqc_reading *self, const char *what);

/* The block's own attribute, else the global one, else NULL. */
const tsr_eqc_entry *tsr_eqc_attribute(const tsr_eqc_reading *self, const tsr_eqc_entry *block, const char *name);

/* Makes the failure of a call that was given the entry's values one of the file, at that line. */
tsr_status tsr_eqc_blame(const tsr_eqc_reading *self, const tsr_eqc_entry *entry, tsr_status status);

/* windows.c */
tsr_status tsr_eqc_find_channel(const tsr_eqc_reading *self, const tsr_eqc_entry *reference,
                                const tsr_eqc_entry **channel);
tsr_status tsr_eqc_measure_channel(const tsr_eqc_reading *self, const tsr_eqc_entry *channel, tsr_segment_desc *desc);

/* room.c: the block's wall or projection, or NULL; which stands for the default wall in the next. */
const tsr_eqc_entry *tsr_eqc_frustum(const tsr_eqc_entry *block);
tsr_status tsr_eqc_read_wall(const tsr_eqc_reading *self, const tsr_eqc_entry *frustum, tsr_wall *wall, bool *on_head);

/* The block's viewport, or else all, as a place within its canvas. */
tsr_status tsr_eqc_read_place(const tsr_eqc_reading *self, const tsr_eqc_entry *block, double place[4]);

/* Without an entry, it is the config's default one. */
tsr_status tsr_eqc_read_observer(tsr_eqc_reading *self, const tsr_eqc_entry *entry, tsr_observer_desc *observer);

/* segments.c: adds one, whose wall is its entry's, or else its place's part of `outer_frustum`. */
tsr_status tsr_eqc_add_segment(tsr_eqc_reading *self, const tsr_eqc_entry *entry, const tsr_eqc_entry *canvas,
                               const tsr_eqc_entry *channel, const tsr_eqc_entry *outer_frustum);

/* Makes a name printable and short enough. A `number` above 1 is put at its end, to tell it from others. */
void tsr_eqc_tidy_name(tsr_word given, uint32_t number, char name[TSR_EQC_NAME_BYTES]);

/* destinations.c: the compound's equalizer of this name, or the older `loadBalancer` in one of these modes.
 */
const tsr_eqc_entry *tsr_eqc_equalizer(const tsr_eqc_entry *compound, const char *name, const char *old_modes);

#endif
