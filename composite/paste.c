/* Copies, anaglyphs and a box filter. All are in integers, and the same on every machine. */
#include "composite/paste.h"

#include <string.h>

#define ALPHA 0xff000000U
#define RED 0x000000ffU

static size_t source_offset(const tsr_layer *window, tsr_rect place, int32_t y)
{
    return (size_t)(y - place.top) * (size_t)tsr_rect_width(place) + (size_t)(window->rect.left - place.left);
}

static tsr_layer row_of(const tsr_layer *window, int32_t y)
{
    return tsr_layer_advanced(*window, tsr_layer_offset(window, 0, window->rect.left, y));
}

static void clear_row(const tsr_layer *row, size_t width, uint32_t background)
{
    for (size_t x = 0; x < width; x++)
        row->color[x] = background;
    for (size_t x = 0; row->key && x < width; x++)
        row->key[x] = INFINITY;
    for (size_t x = 0; row->id && x < width; x++)
        row->id[x] = TSR_NO_ID;
}

void tsr_paste(const tsr_layer *window, tsr_rect place, const tsr_picture *source, uint32_t background)
{
    const size_t width = (size_t)tsr_rect_width(window->rect);
    for (int32_t y = window->rect.top; y < window->rect.bottom; y++) {
        const tsr_layer row = row_of(window, y);
        if (!source) {
            clear_row(&row, width, background);
            continue;
        }
        const size_t from = source_offset(window, place, y);
        memcpy(row.color, source->color + from, width * sizeof *row.color);
        if (row.key)
            memcpy(row.key, source->depth + from, width * sizeof *row.key);
        if (row.id)
            memcpy(row.id, source->ids + from, width * sizeof *row.id);
    }
}

/* A pixel has one alpha for both eyes: the larger. The eye that has less sees the background's colour for the rest. */
static uint32_t mix_unlike_alphas(uint32_t left, uint32_t right, uint32_t background)
{
    const uint32_t alpha = TSR_MAX(left >> 24, right >> 24);
    uint32_t mixed = alpha << 24;
    for (int shift = 0; shift < 24; shift += 8) {
        const uint32_t eye = shift ? right : left, own = eye >> 24;
        mixed |= ((eye >> shift & 255) * own + (background >> shift & 255) * (alpha - own) + alpha / 2) / alpha
                 << shift;
    }
    return mixed;
}

void tsr_paste_anaglyph(const tsr_layer *window, tsr_rect place, const tsr_picture *right, uint32_t background)
{
    const size_t width = (size_t)tsr_rect_width(window->rect), step = right != NULL;
    for (int32_t y = window->rect.top; y < window->rect.bottom; y++) {
        uint32_t *row = row_of(window, y).color;
        const uint32_t *other = right ? (const uint32_t *)right->color + source_offset(window, place, y) : &background;
        for (size_t x = 0; x < width; x++, other += step)
            row[x] = (row[x] ^ *other) & ALPHA ? mix_unlike_alphas(row[x], *other, background)
                                               : (row[x] & RED) | (*other & ~RED);
    }
}

/* The source's pixels along one axis that pixel `at` of `count` stands for: at least one. */
static void span_of(int32_t at, int32_t count, uint32_t source_count, size_t span[2])
{
    span[0] = (size_t)at * source_count / (size_t)count;
    span[1] = TSR_MAX((size_t)(at + 1) * source_count / (size_t)count, span[0] + 1);
}

/* Alpha is straight, so each colour counts by its alpha. */
static uint32_t mean_of(const tsr_picture *source, const size_t columns[2], const size_t rows[2])
{
    const uint32_t *pixels = (const uint32_t *)source->color;
    uint64_t red = 0, green = 0, blue = 0, alpha = 0;
    for (size_t y = rows[0]; y < rows[1]; y++)
        for (size_t x = columns[0]; x < columns[1]; x++) {
            const uint64_t color = pixels[y * source->width + x], own = color >> 24;
            red += (color & 255) * own, green += (color >> 8 & 255) * own, blue += (color >> 16 & 255) * own;
            alpha += own;
        }
    if (!alpha)
        return pixels[rows[0] * source->width + columns[0]];
    const uint64_t count = (columns[1] - columns[0]) * (rows[1] - rows[0]), half = alpha / 2;
    return (uint32_t)((red + half) / alpha | (green + half) / alpha << 8 | (blue + half) / alpha << 16 |
                      (alpha + count / 2) / TSR_MAX(count, 1) << 24);
}

void tsr_paste_scaled(const tsr_layer *window, tsr_rect place, const tsr_picture *source)
{
    size_t rows[2], columns[2];
    for (int32_t y = window->rect.top; y < window->rect.bottom; y++) {
        const tsr_layer row = row_of(window, y);
        span_of(y - place.top, tsr_rect_height(place), source->height, rows);
        for (int32_t x = 0; x < tsr_rect_width(window->rect); x++) {
            span_of(window->rect.left + x - place.left, tsr_rect_width(place), source->width, columns);
            row.color[x] = mean_of(source, columns, rows);
            const size_t middle = (rows[0] + rows[1]) / 2 * source->width + (columns[0] + columns[1]) / 2;
            if (row.key)
                row.key[x] = source->depth[middle];
            if (row.id)
                row.id[x] = source->ids[middle];
        }
    }
}
