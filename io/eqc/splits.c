/* The mode, balancer and schedule of each view on each segment. */
#include "base/alloc.h"
#include "io/eqc/levels.h"

#include <stdio.h>
#include <stdlib.h>

enum { DATA_STEPS = 1024, USUAL_FRAMERATE = 10 };

/* What the compounds below a destination do, apart from dividing. */
typedef struct wiring {
    uint32_t piece_relays; /* compounds that take frames, and send a piece of the result on */
    bool sends_pieces, has_chain, is_smoothed;
    const tsr_eqc_entry *resolution;
} wiring;

static void trace(const tsr_eqc_entry *compound, wiring *found)
{
    const bool sends_piece = tsr_eqc_find_within(compound, "outputframe", "viewport");
    const bool relays = tsr_eqc_first(compound, "inputframe") && tsr_eqc_first(compound, "outputframe");
    found->sends_pieces |= sends_piece;
    found->piece_relays += relays && sends_piece;
    found->has_chain |= relays && tsr_eqc_count_sources(compound, TSR_EQC_ALL_EYES) == 1;
    found->is_smoothed |= tsr_eqc_equalizer(compound, "framerate_equalizer", "dplex") != NULL;
    if (!found->resolution)
        found->resolution = tsr_eqc_equalizer(compound, "dfr_equalizer", "dfr");
    TSR_EQC_EACH (child, compound, "compound")
        trace(child, found);
}

/* In direct send, each source relays one piece at most. More than that take several rounds. */
static const char *schedule_of(const wiring *found, uint32_t sources)
{
    if (found->sends_pieces)
        return found->piece_relays > sources ? "binary-swap" : "direct-send";
    return found->has_chain ? "stream" : "serial";
}

/* Not by %f, whose point would follow the host's locale. */
static void write_fraction(char text[32], double value)
{
    const unsigned long millionths = (unsigned long)lround(value * 1e6);
    size_t length = (size_t)snprintf(text, 32, "%lu.%06lu", millionths / 1000000, millionths % 1000000);
    while (text[length - 1] == '0')
        length--;
    text[length - (text[length - 1] == '.')] = '\0';
}

static void add_setting(char balance[TSR_EQC_BALANCE_BYTES], const char *prefix, double value)
{
    char number[32];
    write_fraction(number, value);
    const size_t used = strlen(balance);
    snprintf(balance + used, TSR_EQC_BALANCE_BYTES - used, "%c%s%s", strchr(balance, ':') ? ',' : ':', prefix, number);
}

/* In pixels, or in steps of the data. Equalizer keeps one of each, and the equalizer's mode says which holds. */
static double length_of(const tsr_eqc_entry *equalizer, const char *name)
{
    const bool is_data = tsr_eqc_says(tsr_eqc_find(equalizer, "mode"), "db");
    double length = 0;
    TSR_EQC_EACH (entry, equalizer, name)
        if (is_data == (entry->count == 1))
            length = is_data ? entry->numbers[0] * DATA_STEPS : fmax(entry->numbers[0], entry->numbers[1]);
    return round(TSR_CLAMP(length, 0, TSR_MAX_PICTURE_SIDE));
}

/* A damping of 1 holds the cuts where they start. */
static void write_equalizer(const tsr_eqc_entry *equalizer, char balance[TSR_EQC_BALANCE_BYTES])
{
    const double damping = tsr_eqc_number(equalizer, "damping", 0);
    const bool moves = damping < 1;
    snprintf(balance, TSR_EQC_BALANCE_BYTES, "%s",
             !moves                                    ? "static"
             : tsr_eqc_is(equalizer, "tree_equalizer") ? "tree"
                                                       : "load");
    if (moves && damping > 0)
        add_setting(balance, "damping=", fmin(damping, 0.99));
    if (moves && length_of(equalizer, "resistance") > 0)
        add_setting(balance, "resistance=", length_of(equalizer, "resistance"));
    if (length_of(equalizer, "boundary") > 1)
        add_setting(balance, "boundary=", length_of(equalizer, "boundary"));
}

/* One text serves both modes, so it has only the settings that both accept. */
static void write_balance(tsr_eqc_reading *self, const tsr_eqc_levels *mono, const tsr_eqc_levels *stereo,
                          bool is_smoothed, char balance[TSR_EQC_BALANCE_BYTES])
{
    const tsr_eqc_entry *equalizer = mono->equalizer ? mono->equalizer : stereo->equalizer;
    const bool alternates = mono->alternates || stereo->alternates;
    if (equalizer)
        write_equalizer(equalizer, balance);
    else if (mono->has_fixed_cuts || stereo->has_fixed_cuts || alternates)
        snprintf(balance, TSR_EQC_BALANCE_BYTES, "%s",
                 mono->has_fixed_cuts || stereo->has_fixed_cuts ? "static" : "load");
    if (!equalizer && mono->weight_count == stereo->weight_count)
        for (uint32_t part = 0; part < mono->weight_count; part++)
            add_setting(balance, "", mono->weights[part]);
    else if (mono->weight_count || stereo->weight_count)
        tsr_eqc_lacks(self, "some unequal shares");
    if (is_smoothed ? mono->alternates && stereo->alternates : alternates)
        add_setting(balance, "smoothing=", is_smoothed);
}

/* A source was a whole GPU, so each part keeps its share of the workers busy. */
static void write_mode(const tsr_eqc_levels *levels, bool may_be_empty, char mode[TSR_EQC_MODE_BYTES])
{
    if (levels->depth || !may_be_empty)
        snprintf(mode, TSR_EQC_MODE_BYTES, "%.*s%s", TSR_EQC_MODE_BYTES - 8, levels->depth ? levels->mode : "hybrid",
                 levels->ends_in_queue ? "" : "/tiles");
}

static tsr_status read_split(tsr_eqc_reading *self, const tsr_eqc_destination *destinations, size_t count,
                             tsr_eqc_split *split)
{
    const uint32_t eyes = self->segments[destinations->segment].eyes;
    tsr_eqc_levels in_mono, in_stereo;
    TSR_TRY(tsr_eqc_read_levels(self, destinations, count, eyes & TSR_EQC_CYCLOP, &in_mono));
    TSR_TRY(tsr_eqc_read_levels(self, destinations, count, eyes & TSR_EQC_PAIR, &in_stereo));
    /* Where the file draws nothing in one of the two, that is divided like the other. */
    const tsr_eqc_levels *mono = in_mono.sources || strstr(in_stereo.mode, "eye") ? &in_mono : &in_stereo;
    const tsr_eqc_levels *stereo = in_stereo.sources ? &in_stereo : &in_mono;

    wiring found = {0};
    split->first = *destinations;
    for (const tsr_eqc_destination *one = destinations; one < destinations + count; one++) {
        trace(one->compound, &found);
        for (uint32_t eye = TSR_EQC_CYCLOP; eye <= TSR_EQC_RIGHT; eye *= 2)
            split->eyes |= tsr_eqc_count_sources(one->compound, eye & eyes & one->eyes) ? eye : 0;
    }
    write_balance(self, mono, stereo, found.is_smoothed, split->balance);
    write_mode(mono, !*split->balance, split->mode);
    write_mode(stereo, !*split->mode, split->stereo_mode);
    if (strcmp(split->mode, split->stereo_mode) == 0)
        *split->stereo_mode = '\0';
    if (mono->has_layers || stereo->has_layers)
        split->composite = schedule_of(&found, TSR_MAX(mono->sources, stereo->sources));
    if (found.resolution)
        split->target_fps = fmax(tsr_eqc_number(found.resolution, "framerate", USUAL_FRAMERATE), 0);
    split->keeps_sources = (mono->depth || stereo->depth) && !destinations->lends_sources;
    return TSR_OK;
}

static int compare_entries(const tsr_eqc_entry *a, const tsr_eqc_entry *b)
{
    return a == b ? 0 : !a ? 1 : !b ? -1 : a < b ? -1 : 1;
}

/* By segment, and there by view, with those for any view last. */
static int compare_panes(const tsr_eqc_destination *a, const tsr_eqc_destination *b)
{
    return a->segment != b->segment ? (int)a->segment - (int)b->segment : compare_entries(a->view, b->view);
}

static int compare_destinations(const void *first, const void *second)
{
    const tsr_eqc_destination *a = first, *b = second;
    return compare_panes(a, b) ? compare_panes(a, b) : compare_entries(a->compound, b->compound);
}

tsr_status tsr_eqc_read_splits(tsr_eqc_reading *self)
{
    if (!self->destination_count)
        return TSR_OK;
    if (!(self->splits = tsr_alloc(self->destination_count, sizeof *self->splits, self->error)))
        return TSR_ERROR_MEMORY;
    qsort(self->destinations, self->destination_count, sizeof *self->destinations, compare_destinations);
    const tsr_eqc_destination *const end = self->destinations + self->destination_count;
    for (const tsr_eqc_destination *first = self->destinations, *next = first; first < end; first = next) {
        while (next < end && compare_panes(first, next) == 0)
            next++;
        if (!self->segments[first->segment].desc.is_monitor)
            TSR_TRY(read_split(self, first, (size_t)(next - first), &self->splits[self->split_count++]));
    }
    return TSR_OK;
}
