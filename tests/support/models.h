/* Triangle meshes as plain arrays, and the shapes that tests draw. */
#ifndef TSR_TESTS_MODELS_H
#define TSR_TESTS_MODELS_H

#include "tests/support/test.h"

typedef struct model {
    double (*positions)[3];
    uint32_t (*triangles)[3];
    uint32_t vertex_count, triangle_count;
} model;

/* All zeros. */
model model_make(uint32_t vertex_count, uint32_t triangle_count);
void model_free(model *self);

/* A square from -half to half at z = 0. Vertices go row by row, and each cell has two triangles. */
model model_grid(uint32_t cells, double half);

/* Of radius 1, about the origin. */
model model_sphere(uint32_t rings);

/* Unconnected triangles about the cube from -1 to 1, whose corners stray up to `size` from their centres. */
model model_soup(uint64_t seed, uint32_t count, double size);

tsr_mesh_desc model_desc(const model *self);

#endif
