/* The zero set of a random wave field, which folds like a turbulence simulation's. It has a vertex in each grid cell
 * that it crosses and a quad round each grid edge, in the order that a sweep through the volume finds them. */
#include "tools/bench/shapes.h"

#include "base/alloc.h"
#include "tools/bench/require.h"

#include <string.h>

enum { WAVES = 16, TRIAL_SIDE = 64 };

/* A sweep along z keeps two slices of samples, and two of the cells' vertex numbers. */
typedef struct sweep {
    uint32_t side;
    vector waves[WAVES];
    float phases[WAVES];
    float *sines, *cosines; /* of each wave's phase along x */
    float *samples[2];
    uint32_t *vertices[2];
} sweep;

static float coordinate(const sweep *grid, float index)
{
    return 2 * index / (float)(grid->side - 1) - 1;
}

static void choose_waves(sweep *grid)
{
    uint64_t chance = 5;
    for (uint32_t wave = 0; wave < WAVES; wave++) {
        grid->waves[wave] = scaled(random_direction(&chance), 6 + 1.5F * (float)wave);
        grid->phases[wave] = FULL_TURN * random_fraction(&chance);
        for (uint32_t x = 0; x < grid->side; x++) {
            const float phase = grid->waves[wave].x * coordinate(grid, (float)x);
            grid->sines[wave * grid->side + x] = sinf(phase);
            grid->cosines[wave * grid->side + x] = cosf(phase);
        }
    }
}

static void sample_slice(const sweep *grid, uint32_t z)
{
    for (uint32_t y = 0; y < grid->side; y++) {
        float *row = memset(grid->samples[z % 2] + y * grid->side, 0, grid->side * sizeof *row);
        const vector start = {0, coordinate(grid, (float)y), coordinate(grid, (float)z)};
        for (uint32_t wave = 0; wave < WAVES; wave++) {
            const float phase = dot(grid->waves[wave], start) + grid->phases[wave];
            const float sine = sinf(phase), cosine = cosf(phase);
            const float *sines = grid->sines + wave * grid->side, *cosines = grid->cosines + wave * grid->side;
            for (uint32_t x = 0; x < grid->side; x++)
                row[x] += sine * cosines[x] + cosine * sines[x];
        }
    }
}

/* The mean of the places where the cell's edges cross zero. Bits 0, 1 and 2 of a corner's number are x, y and z. */
static vector mean_crossing(const float values[8])
{
    static const vector axes[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    vector sum = {0};
    float count = 0;
    for (int corner = 0; corner < 8; corner++) {
        const vector start = {(float)(corner & 1), (float)(corner >> 1 & 1), (float)(corner >> 2)};
        for (int axis = 0; axis < 3; axis++) {
            const float from = values[corner], to = values[corner | 1 << axis];
            if ((from < 0) != (to < 0)) {
                sum = along(sum, along(start, axes[axis], from / (from - to)), 1);
                count++;
            }
        }
    }
    return scaled(sum, 1 / count);
}

static void mesh_cell(mesh *shape, const sweep *grid, uint32_t x, uint32_t y, uint32_t z)
{
    const size_t side = grid->side, cell = y * side + x;
    float values[8];
    uint32_t inside = 0;
    for (uint32_t corner = 0; corner < 8; corner++) {
        values[corner] = grid->samples[(z + corner / 4) % 2][cell + corner / 2 % 2 * side + corner % 2];
        inside |= (uint32_t)(values[corner] < 0) << corner;
    }
    if (inside == 0 || inside == 0xFF)
        return;

    const vector place = along((vector){(float)x, (float)y, (float)z}, mean_crossing(values), 1);
    uint32_t *here = grid->vertices[z % 2] + cell;
    *here = mesh_add_vertex(shape,
                            (vector){coordinate(grid, place.x), coordinate(grid, place.y), coordinate(grid, place.z)});
    if (!x || !y || !z)
        return;

    /* The three other cells round each edge that leaves corner 0. */
    const uint32_t *before = grid->vertices[(z + 1) % 2] + cell;
    const uint32_t rings[3][3] = {{*(here - side), *(before - side), *before},
                                  {*before, *(before - 1), *(here - 1)},
                                  {*(here - 1), *(here - side - 1), *(here - side)}};
    const uint32_t turn = inside & 1 ? 0 : 2;
    for (int axis = 0; axis < 3; axis++) {
        if ((values[0] < 0) != (values[1 << axis] < 0))
            mesh_add_quad(shape, *here, rings[axis][turn], rings[axis][1], rings[axis][2 - turn]);
    }
}

static void mesh_volume(mesh *shape, uint32_t side)
{
    const size_t slice = (size_t)side * side;
    float *samples = require_memory(2 * slice, sizeof *samples),
          *tables = require_memory(2 * WAVES, side * sizeof *tables);
    uint32_t *vertices = require_memory(2 * slice, sizeof *vertices);
    sweep grid = {.side = side,
                  .sines = tables,
                  .cosines = tables + WAVES * side,
                  .samples = {samples, samples + slice},
                  .vertices = {vertices, vertices + slice}};
    choose_waves(&grid);
    sample_slice(&grid, 0);
    for (uint32_t z = 0; z + 1 < side; z++) {
        sample_slice(&grid, z + 1);
        for (uint32_t y = 0; y + 1 < side; y++) {
            for (uint32_t x = 0; x + 1 < side; x++)
                mesh_cell(shape, &grid, x, y, z);
        }
    }
    tsr_free(samples);
    tsr_free(tables);
    tsr_free(vertices);
}

/* Triangles grow with the square of the grid's side, so a small trial tells the side that gives enough. */
void shape_isosurface(mesh *shape, uint32_t triangles)
{
    mesh_volume(shape, TRIAL_SIDE);
    const double growth = sqrt((double)triangles / shape->triangle_count);
    mesh_free(shape);
    mesh_volume(shape, 3 + (uint32_t)((TRIAL_SIDE - 2.5) * growth));
}
