/* Makes the shapes that tests draw. */
#include "tests/support/models.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

model model_make(uint32_t vertex_count, uint32_t triangle_count)
{
    const model self = {calloc(vertex_count, sizeof(double[3])), calloc(triangle_count, sizeof(uint32_t[3])),
                        vertex_count, triangle_count};
    if (!self.positions || !self.triangles)
        abort();
    return self;
}

void model_free(model *self)
{
    free(self->positions);
    free(self->triangles);
}

model model_grid(uint32_t cells, double half)
{
    const uint32_t side = cells + 1;
    const model self = model_make(side * side, 2 * cells * cells);
    for (uint32_t row = 0; row < side; row++)
        for (uint32_t column = 0; column < side; column++) {
            const uint32_t at = row * side + column, first = 2 * (row * cells + column);
            self.positions[at][0] = 2 * half * column / cells - half;
            self.positions[at][1] = 2 * half * row / cells - half;
            if (row == cells || column == cells)
                continue;
            const uint32_t corners[2][3] = {{at, at + 1, at + side + 1}, {at, at + side + 1, at + side}};
            memcpy(self.triangles + first, corners, sizeof corners);
        }
    return self;
}

model model_sphere(uint32_t rings)
{
    const model self = model_grid(rings, 1);
    for (uint32_t i = 0; i < self.vertex_count; i++) {
        double *at = self.positions[i];
        const double longitude = at[0] * M_PI, latitude = at[1] * M_PI / 2;
        at[0] = cos(latitude) * sin(longitude), at[1] = sin(latitude), at[2] = cos(latitude) * cos(longitude);
    }
    return self;
}

model model_soup(uint64_t seed, uint32_t count, double size)
{
    const model self = model_make(3 * count, count);
    for (uint32_t i = 0; i < count; i++)
        for (uint32_t axis = 0; axis < 3; axis++) {
            const double centre = random_between(&seed, -1, 1);
            self.triangles[i][axis] = 3 * i + axis;
            for (uint32_t corner = 0; corner < 3; corner++)
                self.positions[3 * i + corner][axis] = centre + random_between(&seed, -size, size);
        }
    return self;
}

tsr_mesh_desc model_desc(const model *self)
{
    return (tsr_mesh_desc){
        TSR_DESC(tsr_mesh_desc), .vertex_count = self->vertex_count, .triangle_count = self->triangle_count,
        .positions = {.data = self->positions, .type = TSR_FLOAT64}, .indices.data = self->triangles};
}
