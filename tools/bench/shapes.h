/* The benchmark's shapes. Each adds about `triangles` triangles to an empty mesh, within about 1 of the origin on each
 * axis, with y up. Chance has fixed seeds, so a shape is the same in every run. */
#ifndef TSR_TOOLS_BENCH_SHAPES_H
#define TSR_TOOLS_BENCH_SHAPES_H

#include "tools/bench/mesh.h"

#define FULL_TURN 6.2831853F

void shape_isosurface(mesh *shape, uint32_t triangles);
void shape_scan(mesh *shape, uint32_t triangles);
void shape_terrain(mesh *shape, uint32_t triangles);
void shape_city(mesh *shape, uint32_t triangles);
void shape_pipes(mesh *shape, uint32_t triangles);

/* Points alone. */
void shape_survey(mesh *shape, uint32_t points);

/* Puts the triangles and the vertices in a random order. */
void shape_shuffle(mesh *shape);

/* From 0 up to 1. */
float random_fraction(uint64_t *state);
vector random_direction(uint64_t *state);

#endif
