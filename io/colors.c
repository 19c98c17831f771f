/* Brings colours to bytes. An alpha of zero marks one that has not been set. */
#include "io/colors.h"

#include "base/maths.h"
#include "ranks/ranks.h"

enum { COLORS_PER_STEP = 1 << 16 };

static const struct {
    double narrow_factor, wide_factor, least_wide;
} scales[] = {
    [TSR_COLORS_BYTES] = {1, 0, INFINITY},
    [TSR_COLORS_REALS] = {255, 1, 2},
    [TSR_COLORS_WORDS] = {1, 1.0 / 257, 256},
    [TSR_COLORS_ANY] = {255, 1, 2},
};

tsr_status tsr_colors_alloc(tsr_colors *colors, tsr_reader *reader, size_t count, tsr_color_scale scale)
{
    *colors = (tsr_colors){.scale = scale, .count = count};
    TSR_TRY(tsr_reader_alloc(reader, &colors->narrow, count, sizeof(tsr_color)));
    if (scale == TSR_COLORS_ANY)
        TSR_TRY(tsr_reader_alloc(reader, &colors->widest, count, sizeof(tsr_color)));
    return scale == TSR_COLORS_BYTES ? TSR_OK : tsr_reader_alloc(reader, &colors->wide, count, sizeof(tsr_color));
}

void tsr_colors_free(tsr_colors *colors)
{
    tsr_block_free(&colors->narrow);
    tsr_block_free(&colors->wide);
    tsr_block_free(&colors->widest);
}

static uint8_t to_byte(double value)
{
    return (uint8_t)(value > 0 ? TSR_MIN(value + 0.5, 255) : 0);
}

static tsr_color scaled(const double rgb[3], double factor)
{
    return (tsr_color){to_byte(rgb[0] * factor), to_byte(rgb[1] * factor), to_byte(rgb[2] * factor), 255};
}

tsr_color tsr_color_from_reals(const double rgb[3])
{
    return scaled(rgb, 255);
}

static inline bool note(tsr_colors *colors, const double rgb[3])
{
    if (!isfinite(rgb[0] + rgb[1] + rgb[2]))
        return false;
    tsr_flag_raise(&colors->any);
    const double highest = TSR_MAX(TSR_MAX(rgb[0], rgb[1]), rgb[2]);
    if (highest >= scales[colors->scale].least_wide)
        tsr_flag_raise(&colors->any_wide);
    if (colors->widest.data && highest >= scales[TSR_COLORS_WORDS].least_wide)
        tsr_flag_raise(&colors->any_widest);
    return true;
}

void tsr_colors_note(tsr_colors *colors, const double rgb[3])
{
    note(colors, rgb);
}

void tsr_colors_set(tsr_colors *colors, size_t index, const double rgb[3])
{
    if (!note(colors, rgb))
        return;
    ((tsr_color *)colors->narrow.data)[index] = scaled(rgb, scales[colors->scale].narrow_factor);
    if (colors->wide.data)
        ((tsr_color *)colors->wide.data)[index] = scaled(rgb, scales[colors->scale].wide_factor);
    if (colors->widest.data)
        ((tsr_color *)colors->widest.data)[index] = scaled(rgb, scales[TSR_COLORS_WORDS].wide_factor);
}

tsr_status tsr_colors_agree(tsr_colors *colors, tsr_reader *reader, tsr_status status)
{
    if (!reader->division.ranks)
        return status;
    uint8_t seen[3] = {atomic_load(&colors->any), atomic_load(&colors->any_wide), atomic_load(&colors->any_widest)};
    TSR_TRY(tsr_ranks_combine(reader->division.ranks, status, seen, sizeof seen, tsr_combine_bits, &reader->error));
    atomic_store(&colors->any, seen[0] && colors->narrow.data);
    atomic_store(&colors->any_wide, seen[1] && colors->wide.data);
    atomic_store(&colors->any_widest, seen[2] && colors->widest.data);
    return TSR_OK;
}

static tsr_block *chosen(tsr_colors *colors)
{
    return atomic_load(&colors->any_widest) ? &colors->widest
           : atomic_load(&colors->any_wide) ? &colors->wide
                                            : &colors->narrow;
}

static tsr_status fill_unset(void *context, size_t step, tsr_workspace *workspace)
{
    (void)workspace;
    tsr_colors *colors = context;
    tsr_color *all = chosen(colors)->data;
    const size_t end = TSR_MIN((step + 1) * COLORS_PER_STEP, colors->count);
    for (size_t index = step * COLORS_PER_STEP; index < end; index++)
        if (!all[index].alpha)
            all[index] = TSR_UNSET_COLOR;
    return TSR_OK;
}

tsr_status tsr_colors_finish(tsr_colors *colors, tsr_reader *reader, tsr_block *result)
{
    if (atomic_load(&colors->any)) {
        TSR_TRY(tsr_reader_run(reader, tsr_divide_up(colors->count, COLORS_PER_STEP), fill_unset, colors));
        *result = *chosen(colors);
        *chosen(colors) = (tsr_block){0};
    }
    tsr_colors_free(colors);
    return TSR_OK;
}
