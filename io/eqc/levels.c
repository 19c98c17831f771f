/* Goes down a tree of compounds, and makes a level of each way in which siblings differ. A mode divides all parts of a
 * level alike, so the sibling with the most sources stands for the others. */
#include "io/eqc/levels.h"

#include "base/alloc.h"

#include <stdio.h>

enum { PHASE, RANGE, VIEWPORT, PIXEL, SUBPIXEL, WAYS };
enum { USUAL_TILE_PIXELS = 64, MOST_QUEUED = 4096 };

#define ROUNDING 0.02 /* files write a sixth as .166 or .167 */

static const struct way {
    const char *keyword, *split;
} ways[WAYS] = {{"phase", "dplex"},
                {"range", "sort-last"},
                {"viewport", "sort-first"},
                {"pixel", "pixel"},
                {"subpixel", "subpixel"}};

typedef struct sibling {
    const tsr_eqc_entry *compound;
    const tsr_eqc_entry *fork;        /* where its line of only children ends */
    const tsr_eqc_entry *parts[WAYS]; /* that it draws, as that line gives them; NULL: all */
    uint32_t eyes;                    /* that it may draw */
    uint32_t sources;
} sibling;

typedef struct descent {
    tsr_eqc_reading *reading;
    const tsr_eqc_destination *destination;
    tsr_eqc_levels *levels;
    uint32_t eyes;
    const tsr_eqc_entry *parent; /* NULL among destinations */
    sibling *siblings;
    size_t count, capacity;
} descent;

uint32_t tsr_eqc_count_sources(const tsr_eqc_entry *compound, uint32_t eyes)
{
    if (!(eyes &= tsr_eqc_eyes(compound)))
        return 0;
    uint32_t count = 0;
    TSR_EQC_EACH (child, compound, "compound")
        count += tsr_eqc_count_sources(child, eyes);
    const tsr_eqc_entry *task = tsr_eqc_find(compound, "task");
    return count ? count : task ? (task->bits & TSR_EQC_DRAW) != 0 : !tsr_eqc_first(compound, "compound");
}

static const tsr_eqc_entry *queue_of(const tsr_eqc_entry *compound)
{
    const tsr_eqc_entry *equalizer = tsr_eqc_find(compound, "tile_equalizer");
    return equalizer ? equalizer : tsr_eqc_find(compound, "outputtiles");
}

static const tsr_eqc_entry *only_child(const tsr_eqc_entry *compound, uint32_t eyes)
{
    const tsr_eqc_entry *only = NULL;
    TSR_EQC_EACH (child, compound, "compound")
        if (tsr_eqc_count_sources(child, eyes)) {
            if (only)
                return NULL;
            only = child;
        }
    return queue_of(compound) ? NULL : only;
}

/* Keeps the siblings that draw, and finds what they draw. */
static void examine_siblings(descent *self)
{
    size_t kept = 0;
    for (size_t index = 0; index < self->count; index++) {
        sibling next = {.compound = self->siblings[index].compound, .eyes = self->siblings[index].eyes & self->eyes};
        if (!(next.sources = tsr_eqc_count_sources(next.compound, next.eyes)))
            continue;
        for (const tsr_eqc_entry *at = next.compound; at; at = only_child(at, next.eyes)) {
            next.fork = at, next.eyes &= tsr_eqc_eyes(at);
            for (int way = 0; way < WAYS; way++)
                next.parts[way] = next.parts[way] ? next.parts[way] : tsr_eqc_find(at, ways[way].keyword);
        }
        self->siblings[kept++] = next;
    }
    self->count = kept;
}

static tsr_status add_sibling(descent *self, const tsr_eqc_entry *compound, uint32_t eyes)
{
    TSR_TRY(TSR_GROW(self->siblings, self->capacity, self->count + 1, self->reading->error));
    self->siblings[self->count++] = (sibling){.compound = compound, .eyes = eyes};
    return TSR_OK;
}

/* A count of 0 is left out. There is room for one more level, to keep each part's workers busy. */
static tsr_status add_level(descent *self, const char *split, size_t count)
{
    tsr_eqc_levels *levels = self->levels;
    if (++levels->depth == TSR_MAX_NESTING)
        return tsr_eqc_fail(self->reading->error, TSR_ERROR_LIMIT, self->destination->compound->line,
                            "splits may be nested %d deep at most", TSR_MAX_NESTING);
    const size_t used = strlen(levels->mode);
    snprintf(levels->mode + used, sizeof levels->mode - used, "%s%s%s%.0zu", used ? "/" : "", split, count ? ":" : "",
             count);
    return TSR_OK;
}

static tsr_status divide_eyes(descent *self)
{
    uint32_t left = 0, right = 0;
    bool differ = false;
    for (const sibling *one = self->siblings; one < self->siblings + self->count; one++) {
        const uint32_t lefts = tsr_eqc_count_sources(one->compound, one->eyes & TSR_EQC_LEFT);
        const uint32_t rights = tsr_eqc_count_sources(one->compound, one->eyes & TSR_EQC_RIGHT);
        left += lefts, right += rights, differ |= !lefts || !rights;
    }
    if (!differ || !left || !right)
        return TSR_OK;
    self->eyes = left >= right ? TSR_EQC_LEFT : TSR_EQC_RIGHT;
    examine_siblings(self);
    return add_level(self, "eye", 0);
}

static tsr_status add_queue(descent *self, const tsr_eqc_entry *queue)
{
    const tsr_eqc_entry *size = tsr_eqc_find(queue, "size");
    const tsr_segment_desc *segment = &self->reading->segments[self->destination->segment].desc;
    if (size && !(size->numbers[0] > 0 && size->numbers[size->count - 1] > 0))
        return tsr_eqc_fail(self->reading->error, TSR_ERROR_FORMAT, size->line, "a size is above 0");
    const bool is_data = size && size->count == 1;
    const double count = is_data ? ceil(1 / size->numbers[0] - 1e-6)
                                 : ceil(segment->width / (size ? size->numbers[0] : USUAL_TILE_PIXELS)) *
                                       ceil(segment->height / (size ? size->numbers[1] : USUAL_TILE_PIXELS));
    self->levels->ends_in_queue = true, self->levels->has_layers |= is_data;
    return add_level(self, is_data ? "chunks" : "tiles", (size_t)TSR_CLAMP(count, 1, MOST_QUEUED));
}

static tsr_status add_balanced(descent *self, const tsr_eqc_entry *equalizer)
{
    const tsr_eqc_entry *mode = tsr_eqc_find(equalizer, "mode");
    const bool is_data = tsr_eqc_says(mode, "db");
    if (tsr_eqc_says(mode, "horizontal vertical"))
        tsr_eqc_lacks(self->reading, "an equalizer's stripes");
    self->levels->has_layers |= is_data;
    if (!self->levels->equalizer)
        self->levels->equalizer = equalizer;
    return add_level(self, ways[is_data ? RANGE : VIEWPORT].split, self->count);
}

static bool same_part(const sibling *a, const sibling *b, int way)
{
    for (int at = 0; at < 4; at++)
        if ((a->parts[way] ? a->parts[way]->numbers[at] : 0) != (b->parts[way] ? b->parts[way]->numbers[at] : 0))
            return false;
    return true;
}

static double share_of(const sibling *one, int way)
{
    const tsr_eqc_entry *part = one->parts[way];
    if (way == PHASE)
        return 1 / fmax(tsr_eqc_number(part ? part->parent : one->compound, "period", 1), 1);
    if (!part)
        return 1;
    const double *given = part->numbers;
    if (way == RANGE || way == VIEWPORT)
        return way == RANGE ? given[1] - given[0] : given[2] * given[3];
    return 1 / fmax(way == PIXEL ? given[2] * given[3] : given[1], 1);
}

static const sibling *busiest(const descent *self)
{
    const sibling *most = self->siblings;
    for (const sibling *one = most; one < self->siblings + self->count; one++)
        most = one->sources > most->sources ? one : most;
    return most;
}

/* Makes a level if the siblings' parts differ in this way, and keeps only those who share the busiest one's. */
static tsr_status divide_by(descent *self, int way)
{
    tsr_eqc_levels *levels = self->levels;
    double shares[TSR_EQC_MOST_WEIGHTS], sum = 0, least = INFINITY, most = 0;
    uint32_t parts = 0;
    for (const sibling *one = self->siblings; one < self->siblings + self->count; one++) {
        const sibling *first = self->siblings;
        while (!same_part(first, one, way))
            first++;
        if (first < one)
            continue;
        const double share = shares[parts++ % TSR_EQC_MOST_WEIGHTS] = share_of(one, way);
        sum += share, least = fmin(least, share), most = fmax(most, share);
    }
    if (fabs(sum - 1) > ROUNDING && (parts > 1 || way == RANGE))
        tsr_eqc_lacks(self->reading, "parts that do not add up to the whole");
    if (parts < 2)
        return TSR_OK;
    const bool has_cuts = way == RANGE || way == VIEWPORT, is_even = most - least <= ROUNDING * most;
    if (!is_even && has_cuts && !levels->depth && parts <= TSR_EQC_MOST_WEIGHTS && least >= 1e-6 && most <= 1)
        memcpy(levels->weights, shares, (levels->weight_count = parts) * sizeof *shares);
    else if (!is_even)
        tsr_eqc_lacks(self->reading, "some unequal shares");
    levels->has_fixed_cuts |= has_cuts, levels->has_layers |= way == RANGE, levels->alternates |= way == PHASE;

    const sibling chosen = *busiest(self);
    size_t kept = 0;
    for (size_t index = 0; index < self->count; index++)
        if (same_part(&chosen, &self->siblings[index], way))
            self->siblings[kept++] = self->siblings[index];
    self->count = kept;
    return add_level(self, ways[way].split, parts);
}

static tsr_status divide(descent *self)
{
    const tsr_eqc_entry *equalizer = tsr_eqc_equalizer(self->parent, "load_equalizer", "2d db horizontal vertical");
    equalizer = equalizer ? equalizer : tsr_eqc_find(self->parent, "tree_equalizer");
    for (size_t index = 1; index < self->count; index++)
        if (self->siblings[index].sources != self->siblings[0].sources)
            tsr_eqc_lacks(self->reading, "siblings that are divided differently");
    if (equalizer && self->count > 1)
        return add_balanced(self, equalizer);
    for (int way = 0; way < WAYS; way++)
        TSR_TRY(divide_by(self, way));
    return TSR_OK;
}

static tsr_status descend(descent *self)
{
    for (examine_siblings(self); self->count; examine_siblings(self)) {
        if (self->eyes == TSR_EQC_PAIR)
            TSR_TRY(divide_eyes(self));
        if (queue_of(self->parent))
            return add_queue(self, queue_of(self->parent));
        TSR_TRY(divide(self));
        const sibling chosen = *busiest(self);
        self->parent = chosen.fork;
        self->count = 0;
        TSR_EQC_EACH (child, self->parent, "compound")
            TSR_TRY(add_sibling(self, child, chosen.eyes));
    }
    return TSR_OK;
}

tsr_status tsr_eqc_read_levels(tsr_eqc_reading *reading, const tsr_eqc_destination *destinations, size_t count,
                               uint32_t eyes, tsr_eqc_levels *levels)
{
    descent self = {.reading = reading, .destination = destinations, .levels = levels, .eyes = eyes};
    tsr_status status = TSR_OK;
    *levels = (tsr_eqc_levels){0};
    for (size_t index = 0; index < count && !status; index++) {
        levels->sources += tsr_eqc_count_sources(destinations[index].compound, eyes & destinations[index].eyes);
        status = add_sibling(&self, destinations[index].compound, destinations[index].eyes);
    }
    if (!status)
        status = descend(&self);
    tsr_free(self.siblings);
    return status;
}
