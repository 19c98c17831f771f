/* A worker's tile: for each pixel of a rectangle that fits in the cache, the nearest triangle so far. Pixels are shaded
 * once, when all triangles have been drawn. */
#ifndef TSR_RASTER_CPU_TILE_H
#define TSR_RASTER_CPU_TILE_H

#include "raster/task.h"

enum {
    TSR_TILE_SIDE = 128,
    /* Kernels run past the right and bottom edges without looking. The keys there are infinite, so nothing wins. */
    TSR_TILE_APRON = 16,
    TSR_TILE_STRIDE = TSR_TILE_SIDE + TSR_TILE_APRON,
    TSR_TILE_PIXELS = TSR_TILE_STRIDE * TSR_TILE_STRIDE,
    TSR_TILE_VISITS = 2 * TSR_TILE_SIDE * TSR_TILE_SIDE,
    TSR_REFERENCE_BITS = 7,
};
_Static_assert(TSR_CLUSTER_TRIANGLES == 1 << TSR_REFERENCE_BITS, "a reference has room for a cluster's triangles");

/* A rectangle of samples. */
typedef struct tsr_window {
    int32_t origin[2]; /* the top left one, in subpixels from the picture's centre */
    int32_t width, height;
} tsr_window;

static inline tsr_window tsr_window_of(const tsr_shot *shot, tsr_rect rect, uint32_t sample)
{
    return (tsr_window){
        {(2 * rect.left + 1 - shot->view.width) * (TSR_SUBPIXELS / 2) + shot->sample_offsets[sample][0],
         (2 * rect.top + 1 - shot->view.height) * (TSR_SUBPIXELS / 2) + shot->sample_offsets[sample][1]},
        tsr_rect_width(rect),
        tsr_rect_height(rect)};
}

/* A cluster that has been drawn into the tile. */
typedef struct tsr_visit {
    const tsr_vertex *vertices;
    const tsr_corners *corners;
    const tsr_projection *projection;
    uint32_t first_of_instance; /* an instance's visits are consecutive */
    uint16_t triangle_count, vertex_count;
} tsr_visit;

typedef struct tsr_tile {
    _Alignas(TSR_CACHE_LINE) float keys[TSR_TILE_PIXELS];
    /* Where the key is above far_key: the visit's number, followed by the triangle's within its cluster. */
    uint32_t references[TSR_TILE_PIXELS];
    tsr_rect rect;
    tsr_window window;
    float far_key;
    uint32_t geometry_node; /* see tsr_mesh_tree */
    uint32_t visit_count;
    tsr_visit visits[TSR_TILE_VISITS];
    uint32_t new_numbers[TSR_TILE_VISITS]; /* working space */
} tsr_tile;

/* Empties the tile, and puts it over one sample of each pixel of `rect`. */
void tsr_tile_begin(tsr_tile *tile, const tsr_shot *shot, tsr_rect rect, uint32_t sample);

/* Records a visit, and returns the reference of the cluster's first triangle. */
uint32_t tsr_tile_visit(tsr_tile *tile, const tsr_projection *projection, const tsr_cluster *cluster);

/* For a fragment whose key equals the tile's: the lower id wins. */
void tsr_tile_settle_tie(tsr_tile *tile, uint32_t pixel, uint32_t reference);

static inline const tsr_tree *tsr_tile_tree(const tsr_tile *tile, const tsr_projection *projection)
{
    return tsr_mesh_tree(projection->instance->mesh, tile->geometry_node);
}

static inline const tsr_visit *tsr_tile_visit_of(const tsr_tile *tile, uint32_t reference)
{
    return &tile->visits[reference >> TSR_REFERENCE_BITS];
}

/* The triangle's place in its tree's arrays. */
static inline size_t tsr_tile_triangle(const tsr_tile *tile, const tsr_tree *tree, uint32_t reference)
{
    return (size_t)(tsr_tile_visit_of(tile, reference)->corners - tree->corners) + reference % TSR_CLUSTER_TRIANGLES;
}

/* The depth test. Whether a fragment wins is unpredictable, so that is no branch. */
static inline void tsr_tile_put(tsr_tile *tile, uint32_t pixel, float key, uint32_t reference)
{
    const float old = tile->keys[pixel];
    if (__builtin_expect(!__builtin_islessgreater(key, old), 0))
        tsr_tile_settle_tie(tile, pixel, reference);
    tile->references[pixel] ^= (tile->references[pixel] ^ reference) & -(uint32_t)(key > old);
    tile->keys[pixel] = TSR_MAX(key, old);
}

#endif
