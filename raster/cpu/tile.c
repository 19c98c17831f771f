/* A tile's bookkeeping. */
#include "raster/cpu/tile.h"

#include <string.h>

static void fill(float *keys, int32_t count, float key)
{
    for (int32_t i = 0; i < count; i++)
        keys[i] = key;
}

void tsr_tile_begin(tsr_tile *tile, const tsr_shot *shot, tsr_rect rect, uint32_t sample)
{
    const tsr_view *view = &shot->view;
    tile->rect = rect;
    tile->window = tsr_window_of(shot, rect, sample);
    tile->far_key = (float)(view->orthographic ? -view->far_distance : 1 / view->far_distance);
    tile->visit_count = 0;

    const int32_t row_length = tile->window.width + TSR_TILE_APRON;
    float *apron = tile->keys + (size_t)tile->window.height * TSR_TILE_STRIDE;
    fill(tile->keys, tile->window.width, tile->far_key);
    fill(tile->keys + tile->window.width, TSR_TILE_APRON, INFINITY);
    fill(apron, row_length, INFINITY);
    for (int32_t y = 1; y < tile->window.height + TSR_TILE_APRON; y++)
        if (y != tile->window.height)
            memcpy(tile->keys + (size_t)y * TSR_TILE_STRIDE, y < tile->window.height ? tile->keys : apron,
                   (size_t)row_length * sizeof(float));
}

static void append_visit(tsr_tile *tile, tsr_visit visit)
{
    const tsr_visit *last = tile->visit_count ? &tile->visits[tile->visit_count - 1] : NULL;
    visit.first_of_instance =
        last && last->projection == visit.projection ? last->first_of_instance : tile->visit_count;
    tile->visits[tile->visit_count++] = visit;
}

/* Drops the visits that no pixel refers to, which are at least half of a full list. */
static void forget_hidden_visits(tsr_tile *tile)
{
    const uint32_t count = tile->visit_count, pixels = (uint32_t)tile->window.height * TSR_TILE_STRIDE;
    const uint32_t width = (uint32_t)tile->window.width;
    memset(tile->new_numbers, 0, sizeof tile->new_numbers);
    for (uint32_t pixel = 0; pixel < pixels; pixel++)
        if (pixel % TSR_TILE_STRIDE < width && tile->keys[pixel] > tile->far_key)
            tile->new_numbers[tile->references[pixel] >> TSR_REFERENCE_BITS] = 1;
    tile->visit_count = 0;
    for (uint32_t visit = 0; visit < count; visit++)
        if (tile->new_numbers[visit]) {
            tile->new_numbers[visit] = tile->visit_count;
            append_visit(tile, tile->visits[visit]);
        }
    for (uint32_t pixel = 0; pixel < pixels; pixel++) {
        uint32_t *reference = &tile->references[pixel];
        if (pixel % TSR_TILE_STRIDE < width && tile->keys[pixel] > tile->far_key)
            *reference = tile->new_numbers[*reference >> TSR_REFERENCE_BITS] << TSR_REFERENCE_BITS |
                         *reference % TSR_CLUSTER_TRIANGLES;
    }
}

uint32_t tsr_tile_visit(tsr_tile *tile, const tsr_projection *projection, const tsr_cluster *cluster)
{
    if (tile->visit_count == TSR_TILE_VISITS)
        forget_hidden_visits(tile);
    const tsr_tree *tree = tsr_tile_tree(tile, projection);
    append_visit(tile, (tsr_visit){.vertices = tree->vertices + cluster->first_vertex,
                                   .corners = tree->corners + cluster->first_triangle,
                                   .projection = projection,
                                   .triangle_count = cluster->triangle_count,
                                   .vertex_count = cluster->vertex_count});
    return (tile->visit_count - 1) << TSR_REFERENCE_BITS;
}

static uint32_t id_of(const tsr_tile *tile, uint32_t reference)
{
    const tsr_projection *projection = tsr_tile_visit_of(tile, reference)->projection;
    const tsr_tree *tree = tsr_tile_tree(tile, projection);
    return projection->instance->first_id + tree->ids[tsr_tile_triangle(tile, tree, reference)];
}

void tsr_tile_settle_tie(tsr_tile *tile, uint32_t pixel, uint32_t reference)
{
    const bool held = tile->keys[pixel] > tile->far_key && tile->keys[pixel] < INFINITY;
    if (held && id_of(tile, reference) < id_of(tile, tile->references[pixel]))
        tile->references[pixel] = reference;
}
