/* How many rows of a poster to draw at once, from a bound on the memory that a row takes. */
#include "base/desc.h"
#include "base/error.h"
#include "base/maths.h"
#include "base/number.h"
#include "scene/scene.h"

#include <string.h>
#include <tessera/composite.h>
#include <tessera/filter.h>
#include <tessera/io.h>
#include <tessera/runtime.h>

#define BUDGET_BYTES 8e8

enum {
    SAMPLE_BYTES = 12,
    TRANSLUCENT_SAMPLE_BYTES = 28, /* in a layer, which has floats for its colours too */
    PIXEL_BYTES = 32,              /* the picture's three planes, their copies, and what passes write to */
    LEAST_ROWS = 8,
    CHUNKS_PER_WORKER = 4,
};

/* What a mode asks of one pixel at worst. */
typedef struct crowding {
    double overlaps;  /* how many tasks draw each of its samples */
    bool interleaves; /* whether tasks share its rectangle, so that none can resolve it */
} crowding;

static bool names(const char *level, const char *split)
{
    return strcspn(level, ":/") == strlen(split) && strncmp(level, split, strlen(split)) == 0;
}

/* A balancer's settings that have no name are weights, one for each part of the outermost split. */
static int64_t count_weights(const char *balance)
{
    int64_t count = 0;
    for (const char *at = balance ? strchr(balance, ':') : NULL; at; at = strchr(at + 1, ','))
        count += at[1 + strcspn(at + 1, ",=")] != '=';
    return count;
}

static double count_parts(const char *level, bool is_outermost, const char *balance, const tsr_runtime_info *resources)
{
    const char *end = level + strcspn(level, "/"), *colon = level + strcspn(level, ":/");
    int64_t parts = is_outermost ? count_weights(balance) : 0;
    if (colon < end)
        tsr_parse_int64(colon + 1, end, &parts);
    if (parts > 0)
        return (double)parts;
    const double members = (double)resources->devices + (is_outermost && *end ? resources->groups : resources->threads);
    return names(level, "chunks") && !*end ? CHUNKS_PER_WORKER * members : members;
}

/* A split that is not known to keep its parts apart is taken to lay them over each other. */
static crowding crowding_of(const tsr_frame_desc *frame, const tsr_runtime_info *resources)
{
    const char *mode = frame->mode ? frame->mode : "hybrid/tiles";
    crowding found = {.overlaps = 1};
    for (const char *at = mode; *at; at += strcspn(at, "/"), at += *at == '/') {
        const double parts = count_parts(at, at == mode, frame->balance, resources);
        if (names(at, "pixel") || names(at, "subpixel"))
            found.interleaves |= parts > 1;
        else if (!names(at, "tiles") && !names(at, "sort-first") && !names(at, "dplex"))
            found.overlaps *= parts;
    }
    return found;
}

static bool is_translucent(tsr_scene *scene)
{
    tsr_scene_version *version = scene ? tsr_scene_hold(scene) : NULL;
    bool found = version && (version->medium || version->whole.is_translucent);
    for (size_t i = 0; version && i < version->info.instance_count; i++)
        found |= tsr_instance_is_drawn(&version->instances[i]) && tsr_look_is_glass(&version->instances[i].look);
    tsr_scene_version_release(version);
    return found;
}

/* Each filter may need rows above and below a band. */
static uint32_t count_margin_rows(const char *filters)
{
    uint32_t rows = 0;
    for (const char *at = filters; at && *at; at = strchr(at + 1, ','))
        rows += 2 * TSR_PASS_REACH;
    return rows;
}

/* Unlike the built-in ones, such a filter may change a task's samples. */
static bool has_foreign_filter(const char *filters)
{
    for (const char *at = filters; at && *at; at += strcspn(at, ","), at += *at == ',') {
        const size_t length = strcspn(at, ",");
        size_t i = 0;
        while (tsr_filter_name(i) &&
               (strlen(tsr_filter_name(i)) != length || strncmp(at, tsr_filter_name(i), length) != 0))
            i++;
        if (!tsr_filter_name(i))
            return true;
    }
    return false;
}

/* For each sample of a band. Where tasks can resolve their own, workers keep none beyond a tile's. */
static double count_sample_bytes(const tsr_frame_desc *frame, crowding tasks, const tsr_runtime_info *resources)
{
    const bool translucent = is_translucent(frame->scene);
    if (tasks.overlaps == 1)
        return tasks.interleaves || translucent || resources->devices || has_foreign_filter(frame->filters)
                   ? SAMPLE_BYTES
                   : 0;
    /* Schedules with partial results may take as much again as the layers. */
    const double copies = frame->composite && strcmp(frame->composite, tsr_schedule_name(0)) != 0 ? 2 : 1;
    return copies * (SAMPLE_BYTES + tasks.overlaps * (translucent ? TRANSLUCENT_SAMPLE_BYTES : SAMPLE_BYTES));
}

/* False if even the least band is too large. Bands that start at multiples of the filters' reach need no more than
 * their margins. */
static bool choose_rows(const tsr_frame_desc *frame, double sample_bytes, uint32_t *rows)
{
    const double fitting = BUDGET_BYTES / (frame->width * (PIXEL_BYTES + sample_bytes * TSR_MAX(frame->samples, 1)));
    *rows = frame->height;
    if (fitting >= frame->height)
        return true;
    const uint32_t margins = count_margin_rows(frame->filters), least = margins ? TSR_PASS_REACH : LEAST_ROWS;
    uint32_t band = (uint32_t)TSR_MAX(fitting - margins, least);
    band -= band > TSR_PASS_REACH ? band % TSR_PASS_REACH : 0;
    *rows = TSR_MIN(band, frame->height);
    return fitting - margins >= least;
}

tsr_status tsr_frame_plan_bands(tsr_runtime *runtime, const tsr_frame_desc *desc, tsr_band_plan *plan, tsr_error *error)
{
    tsr_frame_desc frame;
    tsr_runtime_info resources = {TSR_DESC(tsr_runtime_info)};
    TSR_TRY(TSR_DESC_READ(tsr_frame_desc, &frame, desc, error));
    TSR_TRY(tsr_runtime_get_info(runtime, &resources, error));
    if (!frame.width || !frame.height)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "a picture of %ux%u has no pixels", frame.width, frame.height);
    if (frame.threads)
        resources.threads = TSR_MIN(frame.threads, resources.threads);
    const crowding tasks = crowding_of(&frame, &resources), tiles = {.overlaps = 1};
    const double sample_bytes = count_sample_bytes(&frame, tasks, &resources);
    const double bytes_in_tiles = count_sample_bytes(&frame, tiles, &resources);
    tsr_band_plan ours = {0};
    ours.needs_tiles = !choose_rows(&frame, sample_bytes, &ours.rows) && sample_bytes > bytes_in_tiles;
    if (ours.needs_tiles)
        choose_rows(&frame, bytes_in_tiles, &ours.rows);
    return TSR_DESC_WRITE(tsr_band_plan, &ours, plan, error);
}
