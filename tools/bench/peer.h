/* A peer: another renderer that does the job of `tessera bench --light headlight`, white on black. */
#ifndef TSR_TOOLS_BENCH_PEER_H
#define TSR_TOOLS_BENCH_PEER_H

#include "tools/bench/mesh.h"

#include <stdbool.h>

/* `right` and `up` reach from the view axis to the picture's edges, at distance 1 along `forward`. */
typedef struct view {
    vector eye, right, up, forward;
} view;

/* The top row comes first. `depth` and `ids` are both NULL unless asked for. */
typedef struct planes {
    uint32_t width, height;
    uint32_t *color;
    float *depth;
    uint32_t *ids;
} planes;

typedef struct peer peer;

/* Each peer's file defines these. Like Tessera's runtime, a peer starts before the clock does. With a
 * `point_size`, it draws the vertices as unlit points. */
peer *peer_start(uint32_t threads, const planes *picture, uint32_t point_size);
const char *peer_version(const peer *renderer);

/* May free the arrays that it has no more use for, and leave NULL. Without `triangles`, vertices come in threes. */
void peer_load(peer *renderer, mesh *shape, vector **normals);

/* Returns when the picture is in the planes. */
void peer_draw(peer *renderer, const view *camera);
void peer_stop(peer *renderer);

/* Reads the generator's binary PLY or STL, and gives a normal for each vertex; without triangles, NULL. */
vector *read_mesh(const char *path, mesh *shape);

/* Reads a camera file of blank-separated numbers. */
view *read_views(const char *path, float aspect, size_t *count);

#endif
