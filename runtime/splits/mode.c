/* The table of splits, and the language that nests them: SPLIT[:N][/SPLIT[:N]...]. */
#include "base/error.h"
#include "base/number.h"
#include "runtime/split.h"

#include <string.h>
#include <tessera/runtime.h>

/* The last is for stereo alone. */
static const tsr_split *const splits[] = {
    &tsr_split_hybrid, &tsr_split_tiles, &tsr_split_sort_last, &tsr_split_sort_first, &tsr_split_chunks,
    &tsr_split_layers, &tsr_split_pixel, &tsr_split_subpixel,  &tsr_split_dplex,      &tsr_split_eye};

static const char *name_of(size_t index)
{
    return index < TSR_COUNT(splits) ? splits[index]->name : NULL;
}

const char *tsr_split_name(size_t index)
{
    return index < TSR_COUNT(splits) - 1 ? name_of(index) : NULL;
}

static tsr_status parse_level(const char *at, const char *end, tsr_mode *mode, tsr_error *error)
{
    if (mode->depth == TSR_MAX_NESTING)
        return tsr_fail(error, TSR_ERROR_LIMIT, "splits may be nested %d deep at most", TSR_MAX_NESTING);
    const size_t length = strcspn(at, ":/");
    const tsr_split *split = NULL;
    for (size_t i = 0; i < TSR_COUNT(splits); i++)
        if (strlen(splits[i]->name) == length && strncmp(at, splits[i]->name, length) == 0)
            split = splits[i];
    if (!split)
        return tsr_fail_unknown(error, "split", at, length, name_of);
    int64_t count = 0;
    if (at + length < end && (tsr_parse_int64(at + length + 1, end, &count) != end || count < 1))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the split '%.*s' needs a count of 1 or more after its colon",
                        (int)TSR_MIN(end - at, 64), at);
    if (split == &tsr_split_eye && count != 1)
        count = 2;
    mode->levels[mode->depth].split = split;
    mode->levels[mode->depth++].count = (uint32_t)TSR_MIN(count, (int64_t)UINT32_MAX);
    return TSR_OK;
}

tsr_status tsr_mode_parse(const char *text, tsr_mode *mode, tsr_error *error)
{
    mode->depth = 0;
    for (const char *at = text ? text : "hybrid/tiles";; at++) {
        const char *end = at + strcspn(at, "/");
        TSR_TRY(parse_level(at, end, mode, error));
        if (!*(at = end))
            break;
    }
    /* `eye` cannot take the remaining workers, as a last split should. */
    static const char tiles[] = "tiles";
    return mode->levels[mode->depth - 1].split == &tsr_split_eye && mode->depth < TSR_MAX_NESTING
               ? parse_level(tiles, tiles + strlen(tiles), mode, error)
               : TSR_OK;
}

tsr_status tsr_mode_check(const char *mode, tsr_error *error)
{
    tsr_mode parsed;
    return tsr_mode_parse(mode, &parsed, error);
}

void tsr_mode_keep_order(tsr_mode *mode, bool may_cut_cells)
{
    for (uint32_t level = 0; level < mode->depth; level++) {
        const tsr_split *split = mode->levels[level].split;
        if (split->by_cells)
            mode->levels[level].split = may_cut_cells ? split->by_cells : split->by_regions;
    }
}
