/* The solid is where sin x cos y + sin y cos z + sin z cos x exceeds 1.5 radius^16.
 * Only arithmetic that IEEE 754 rounds exactly is used. */
#include "io/gyroid.h"

#include "base/alloc.h"
#include "base/maths.h"
#include "io/bytes.h"

enum { WORD_BITS = 64, NEWTON_STEPS = 2 };

static const float gyroid_peak = 1.5F;

tsr_status tsr_gyroid_init(tsr_gyroid *field, double periods, double cells, tsr_error *error)
{
    const size_t side = (size_t)cells + 4, padded = tsr_round_up(side, WORD_BITS);
    float *tables = tsr_alloc(3 * padded, sizeof *tables, error);
    if (!tables)
        return TSR_ERROR_MEMORY;
    *field = (tsr_gyroid){
        .side = side,
        .row_words = padded / WORD_BITS,
        .spacing = (float)(2 / cells),
        .radians_per_cell = (float)(2 * M_PI * periods / cells),
        .coordinates = tables,
        .sines = tables + padded,
        .cosines = tables + 2 * padded,
    };
    for (size_t point = 0; point < padded; point++) {
        /* Off centre, so that points do not cross the surface in symmetric crowds as the resolution changes. */
        const double coordinate = ((double)point - 1.3) * 2 / cells - 1;
        double sine, cosine;
        tsr_sin_cos(coordinate * periods * 180, &sine, &cosine);
        field->coordinates[point] = (float)coordinate;
        field->sines[point] = (float)sine;
        field->cosines[point] = (float)cosine;
    }
    return TSR_OK;
}

void tsr_gyroid_free(tsr_gyroid *field)
{
    tsr_free(field->coordinates);
    *field = (tsr_gyroid){0};
}

/* Negative inside the solid. */
static inline float level(float gyroid, float radius2)
{
    const float radius4 = radius2 * radius2, radius8 = radius4 * radius4;
    return gyroid_peak * radius8 * radius8 - gyroid;
}

/* One product gathers the lowest bits of eight bytes in its top byte. */
static uint64_t pack_bits(const char flags[WORD_BITS])
{
    uint64_t bits = 0;
    for (int first = 0; first < WORD_BITS; first += 8)
        bits |= tsr_load64(flags + first, TSR_BIG_ENDIAN_HOST) * 0x0102040810204080U >> 56 << first;
    return bits;
}

void tsr_gyroid_row(const tsr_gyroid *field, size_t y, size_t z, uint64_t *inside)
{
    const float *coordinates = field->coordinates, *sines = field->sines, *cosines = field->cosines;
    const float cosine_y = cosines[y], sine_z = sines[z], middle = sines[y] * cosines[z];
    const float row_radius2 = coordinates[y] * coordinates[y] + coordinates[z] * coordinates[z];
    for (size_t word = 0; word < field->row_words; word++) {
        const size_t first = word * WORD_BITS;
        const float nearest = TSR_CLAMP(0, coordinates[first], coordinates[first + WORD_BITS - 1]);
        inside[word] = 0;
        if (nearest * nearest + row_radius2 >= 1)
            continue;
        char flags[WORD_BITS];
        for (size_t bit = 0; bit < WORD_BITS; bit++) {
            const size_t x = first + bit;
            const float gyroid = sines[x] * cosine_y + middle + sine_z * cosines[x];
            flags[bit] = (char)(level(gyroid, coordinates[x] * coordinates[x] + row_radius2) < 0);
        }
        inside[word] = pack_bits(flags);
    }
}

/* The level at `offset` from a grid point, and its change per cell. The sines there follow from the grid point's by the
 * addition theorems, with short series for the small angle between. */
static inline float sample(const tsr_gyroid *field, const size_t cell[3], const float offset[3], float gradient[3])
{
    float at[3], sines[3], cosines[3];
    for (int axis = 0; axis < 3; axis++) {
        const float angle = offset[axis] * field->radians_per_cell, square = angle * angle;
        const float sine = angle - angle * square * (1.0F / 6), cosine = 1 - square * (0.5F - square * (1.0F / 24));
        at[axis] = field->coordinates[cell[axis]] + offset[axis] * field->spacing;
        sines[axis] = field->sines[cell[axis]] * cosine + field->cosines[cell[axis]] * sine;
        cosines[axis] = field->cosines[cell[axis]] * cosine - field->sines[cell[axis]] * sine;
    }
    const float gyroid = sines[0] * cosines[1] + sines[1] * cosines[2] + sines[2] * cosines[0];
    const float radius2 = at[0] * at[0] + at[1] * at[1] + at[2] * at[2], radius4 = radius2 * radius2;
    const float along_radius = 16 * gyroid_peak * field->spacing * (radius4 * radius4) * (radius4 * radius2);
    for (int axis = 0; axis < 3; axis++) {
        const float slope = cosines[axis] * cosines[(axis + 1) % 3] - sines[(axis + 2) % 3] * sines[axis];
        gradient[axis] = along_radius * at[axis] - field->radians_per_cell * slope;
    }
    return level(gyroid, radius2);
}

void tsr_gyroid_project(const tsr_gyroid *field, const size_t cell[3], const float offset[3], float position[3])
{
    const float leeway = 0.25F; /* cells beyond its own that a point may move; only coarse grids need the bound */
    float moved[3] = {offset[0], offset[1], offset[2]}, gradient[3];
    for (int step = 0; step < NEWTON_STEPS; step++) {
        const float value = sample(field, cell, moved, gradient);
        const float steepness = gradient[0] * gradient[0] + gradient[1] * gradient[1] + gradient[2] * gradient[2];
        const float distance = steepness > 0 ? value / steepness : 0;
        for (int axis = 0; axis < 3; axis++)
            moved[axis] = TSR_CLAMP(moved[axis] - distance * gradient[axis], -leeway, 1 + leeway);
    }
    for (int axis = 0; axis < 3; axis++)
        position[axis] = field->coordinates[cell[axis]] + moved[axis] * field->spacing;
}
