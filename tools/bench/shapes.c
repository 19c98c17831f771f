/* Shapes that stand for what people draw: a scan, a terrain, a city and CAD pipework. */
#include "tools/bench/shapes.h"

#include "base/alloc.h"
#include "tools/bench/require.h"

#include <stdbool.h>

enum { ROUGHNESS_WAVES = 28, PIPE_SIDES = 96, PIPES_IN_BUNDLE = 7 };

/* Knuth's linear congruential generator for MMIX. */
static uint32_t random_bits(uint64_t *state)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(*state >> 32);
}

float random_fraction(uint64_t *state)
{
    return (float)(random_bits(state) >> 8) / (1 << 24);
}

vector random_direction(uint64_t *state)
{
    const float height = 2 * random_fraction(state) - 1, radius = sqrtf(1 - height * height);
    const float angle = FULL_TURN * random_fraction(state);
    return (vector){radius * cosf(angle), height, radius * sinf(angle)};
}

/* Fractal relief: plane waves, each shorter and lower than the one before. */
typedef struct roughness {
    vector waves[ROUGHNESS_WAVES];
    float phases[ROUGHNESS_WAVES], heights[ROUGHNESS_WAVES];
} roughness;

static roughness roughness_of(uint64_t seed)
{
    roughness relief;
    for (int wave = 0; wave < ROUGHNESS_WAVES; wave++) {
        const float frequency = 3 * powf(1.19F, (float)wave);
        relief.waves[wave] = scaled(random_direction(&seed), frequency);
        relief.phases[wave] = FULL_TURN * random_fraction(&seed);
        relief.heights[wave] = 1 / frequency;
    }
    return relief;
}

static float roughness_at(const roughness *relief, vector place)
{
    float height = 0;
    for (int wave = 0; wave < ROUGHNESS_WAVES; wave++)
        height += relief->heights[wave] * sinf(dot(relief->waves[wave], place) + relief->phases[wave]);
    return height;
}

/* Joins the mesh's vertices, which lie row by row. A closed grid wraps round in both directions. */
static void join_grid(mesh *shape, uint32_t rows, uint32_t columns, bool closed)
{
    for (uint32_t row = 0; row + !closed < rows; row++) {
        const uint32_t here = row * columns, next = (row + 1) % rows * columns;
        for (uint32_t column = 0; column + !closed < columns; column++) {
            const uint32_t beside = (column + 1) % columns;
            mesh_add_quad(shape, here + column, next + column, next + beside, here + beside);
        }
    }
}

/* The point at `turns` on the unit circle about `axis`. `across` is a unit vector at a right angle to it. */
static vector round_axis(vector axis, vector across, float turns)
{
    return along(scaled(across, cosf(FULL_TURN * turns)), cross(axis, across), sinf(FULL_TURN * turns));
}

static vector trefoil(float turns)
{
    const float angle = FULL_TURN * turns, radius = 0.62F + 0.28F * cosf(3 * angle);
    return (vector){radius * cosf(2 * angle), radius * sinf(2 * angle), 0.32F * sinf(3 * angle)};
}

/* A thick, weathered knot: closed and evenly meshed, so that more than half of it is hidden. */
void shape_scan(mesh *shape, uint32_t triangles)
{
    const roughness relief = roughness_of(11);
    const uint32_t columns = 3 + (uint32_t)sqrt(triangles / 16.0), rows = 3 + triangles / (2 * columns);
    for (uint32_t row = 0; row < rows; row++) {
        const float turns = (float)row / (float)rows;
        const vector axis = unit(along(trefoil(turns + 0.01F), trefoil(turns - 0.01F), -1));
        const vector centre = trefoil(turns), across = unit(cross(axis, (vector){0, 0, 1}));
        for (uint32_t column = 0; column < columns; column++) {
            const vector outward = round_axis(axis, across, (float)column / (float)columns);
            const float bump = 0.07F * roughness_at(&relief, along(centre, outward, 0.21F));
            mesh_add_vertex(shape, along(centre, outward, 0.21F + bump));
        }
    }
    join_grid(shape, rows, columns, true);
}

/* A height field, which hides almost nothing from above. */
void shape_terrain(mesh *shape, uint32_t triangles)
{
    const roughness relief = roughness_of(23);
    const uint32_t cells = (uint32_t)ceil(sqrt(triangles / 2.0));
    for (uint32_t row = 0; row <= cells; row++) {
        for (uint32_t column = 0; column <= cells; column++) {
            vector place = {2 * (float)column / (float)cells - 1, 0, 2 * (float)row / (float)cells - 1};
            place.y = 0.16F * roughness_at(&relief, place);
            mesh_add_vertex(shape, place);
        }
    }
    join_grid(shape, cells + 1, cells + 1, false);
}

/* The terrain as an aircraft scans it: line by line, and unevenly. */
void shape_survey(mesh *shape, uint32_t points)
{
    const roughness relief = roughness_of(23);
    const uint32_t side = (uint32_t)ceil(sqrt(points));
    uint64_t chance = 29;
    for (uint32_t point = 0; point < points; point++) {
        const uint32_t row = point / side, column = point % side;
        const float x = (float)column + random_fraction(&chance), z = (float)row + random_fraction(&chance);
        vector place = {2 * x / (float)side - 1, 0, 2 * z / (float)side - 1};
        place.y = 0.16F * roughness_at(&relief, place);
        mesh_add_vertex(shape, place);
    }
}

/* Each face has its own vertices, and so its own normal. */
static void add_box(mesh *shape, vector low, vector size)
{
    const vector edges[3] = {{size.x, 0, 0}, {0, size.y, 0}, {0, 0, size.z}};
    for (int face = 0; face < 6; face++) {
        const vector start = along(low, edges[face % 3], face < 3 ? 0 : 1);
        const vector across = edges[(face + 1) % 3], up = edges[(face + 2) % 3];
        const uint32_t first = mesh_add_vertex(shape, start);
        mesh_add_vertex(shape, along(start, across, 1));
        mesh_add_vertex(shape, along(along(start, across, 1), up, 1));
        mesh_add_vertex(shape, along(start, up, 1));
        mesh_add_quad(shape, first, first + 1, first + 2, first + 3);
    }
}

/* Towers on a street grid, the tallest in the middle: large triangles, many deep. */
void shape_city(mesh *shape, uint32_t triangles)
{
    uint64_t chance = 37;
    const uint32_t streets = (uint32_t)ceil(sqrt(triangles / 12.0));
    const float plot = 2 / (float)streets;
    for (uint32_t row = 0; row < streets; row++) {
        for (uint32_t column = 0; column < streets; column++) {
            const vector corner = {plot * (float)column - 1, 0, plot * (float)row - 1};
            const float wealth = random_fraction(&chance);
            const float width = plot * (0.55F + 0.35F * random_fraction(&chance));
            const float depth = plot * (0.55F + 0.35F * random_fraction(&chance));
            const float height = 0.04F + 0.7F * wealth * wealth / (1 + 2 * dot(corner, corner));
            add_box(shape, (vector){corner.x, -0.2F, corner.z}, (vector){width, height, depth});
        }
    }
}

static uint32_t add_ring(mesh *shape, vector centre, vector axis, vector across, float radius)
{
    for (int side = 0; side < PIPE_SIDES; side++)
        mesh_add_vertex(shape, along(centre, round_axis(axis, across, (float)side / PIPE_SIDES), radius));
    return shape->vertex_count - PIPE_SIDES;
}

/* As a CAD program exports it: the wall's triangles run the whole length, and each end is a fan from its rim. */
static void add_pipe(mesh *shape, vector centre, vector axis, vector across, float radius, float length)
{
    uint32_t rims[2];
    for (int end = 0; end < 2; end++) {
        const vector place = along(centre, axis, length * ((float)end - 0.5F));
        const uint32_t disc = add_ring(shape, place, axis, across, radius);
        for (uint32_t side = 2; side < PIPE_SIDES; side++)
            mesh_add_triangle(shape, disc, disc + side - 1, disc + side);
        rims[end] = add_ring(shape, place, axis, across, radius);
    }
    for (uint32_t side = 0; side < PIPE_SIDES; side++) {
        const uint32_t next = (side + 1) % PIPE_SIDES;
        mesh_add_quad(shape, rims[0] + side, rims[0] + next, rims[1] + next, rims[1] + side);
    }
}

/* Bundles at all angles. Each is six thin pipes round one, held in the middle by a wide, flat flange. */
void shape_pipes(mesh *shape, uint32_t triangles)
{
    uint64_t chance = 41;
    while (shape->triangle_count < triangles) {
        const vector axis = random_direction(&chance), across = unit(cross(axis, random_direction(&chance)));
        const float distance = 0.9F * cbrtf(random_fraction(&chance)), length = 0.6F + random_fraction(&chance);
        const vector centre = scaled(random_direction(&chance), distance);
        add_pipe(shape, centre, axis, across, 0.11F, 0.01F);
        for (int pipe = 0; pipe < PIPES_IN_BUNDLE; pipe++) {
            const vector outward = round_axis(axis, across, (float)pipe / (PIPES_IN_BUNDLE - 1));
            add_pipe(shape, along(centre, outward, pipe ? 0.035F : 0), axis, across, 0.012F, length);
        }
    }
}

static uint32_t *random_order(uint32_t count, uint64_t seed)
{
    uint32_t *order = require_memory(count, sizeof *order);
    for (uint32_t index = 0; index < count; index++) {
        const uint32_t other = random_bits(&seed) % (index + 1);
        order[index] = order[other];
        order[other] = index;
    }
    return order;
}

void shape_shuffle(mesh *shape)
{
    uint32_t *new_number = random_order(shape->vertex_count, 53), *old_face = random_order(shape->triangle_count, 59);
    mesh shuffled = {.positions = require_memory(shape->vertex_count, sizeof(vector)),
                     .vertex_count = shape->vertex_count,
                     .vertex_capacity = shape->vertex_count};
    for (uint32_t vertex = 0; vertex < shape->vertex_count; vertex++)
        shuffled.positions[new_number[vertex]] = shape->positions[vertex];
    for (uint32_t face = 0; face < shape->triangle_count; face++) {
        const uint32_t *corners = shape->triangles[old_face[face]].corners;
        mesh_add_triangle(&shuffled, new_number[corners[0]], new_number[corners[1]], new_number[corners[2]]);
    }
    tsr_free(new_number);
    tsr_free(old_face);
    mesh_free(shape);
    *shape = shuffled;
}
