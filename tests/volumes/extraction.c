/* Isosurfaces and slices, against geometry. */
#include "scene/extract.h"
#include "tests/volumes/media.h"

#include <stdlib.h>
#include <string.h>

/* A row has more than one word of bits, and ends with a brick's last voxel. */
enum { WIDE = 73, HIGH = 24, DEEP = 22, VOXELS = WIDE * HIGH * DEEP };

static float voxels[VOXELS];

static tsr_volume *volume_of(tsr_runtime *runtime, tsr_volume_desc desc, float (*value)(int x, int y, int z))
{
    for (int at = 0; at < VOXELS; at++)
        voxels[at] = value(at % WIDE, at / WIDE % HIGH, at / WIDE / HIGH);
    desc.dims[0] = WIDE, desc.dims[1] = HIGH, desc.dims[2] = DEEP;
    desc.values.data = desc.values.data ? desc.values.data : voxels;
    tsr_volume *volume;
    assert_ok(tsr_volume_create(runtime, &desc, &volume, &error));
    return volume;
}

static float ball_of_9(int x, int y, int z)
{
    return (float)(9 - tsr_length((tsr_vec3){x - 61.3, y - 11.6, z - 10.4}));
}

static float noise(int x, int y, int z)
{
    uint32_t bits = (uint32_t)(x + WIDE * (y + HIGH * z)) * 2654435761U;
    bits = (bits ^ bits >> 15) * 2246822519U;
    return x % (WIDE - 1) && y % (HIGH - 1) && z % (DEEP - 1) ? (float)((bits ^ bits >> 13) >> 29) : 0;
}

static float ramp(int x, int y, int z)
{
    return (float)(x + 2 * y + 4 * z);
}

static float height_with_hole(int x, int y, int z)
{
    return x == 64 && y == 8 && z == 8 ? NAN : (float)z;
}

static tsr_geometry surface_of(tsr_runtime *runtime, const tsr_volume *volume, double value)
{
    tsr_team *team;
    tsr_geometry geometry;
    assert_ok(tsr_team_of(runtime, &team, &error));
    assert_ok(tsr_flying_edges(team, volume, value, &geometry, &(size_t){0}, &error));
    return geometry;
}

static int by_number(const void *a, const void *b)
{
    return (*(const uint64_t *)a > *(const uint64_t *)b) - (*(const uint64_t *)a < *(const uint64_t *)b);
}

/* Each edge is walked once in each direction. */
static void assert_closed(const tsr_geometry *surface)
{
    const size_t count = 3 * surface->triangle_count;
    const uint32_t *indices = surface->indices.data;
    assert_true(count > 0 && count % 2 == 0);
    uint64_t *edges = test_calloc(count + 1, sizeof *edges);
    for (size_t at = 0; at < count; at++) {
        const uint64_t from = indices[at], to = indices[at - at % 3 + (at + 1) % 3];
        edges[at] = TSR_MIN(from, to) << 33 | TSR_MAX(from, to) << 1 | (from < to);
    }
    qsort(edges, count, sizeof *edges, by_number);
    for (size_t at = 0; at < count; at += 2)
        assert_true(edges[at] % 2 == 0 && edges[at + 1] == edges[at] + 1 && edges[at + 2] != edges[at + 1]);
    test_free(edges);
}

static tsr_vec3 vector_at(const void *array, bool doubles, size_t index)
{
    const float *floats = (const float *)array + 3 * index;
    return doubles ? tsr_vec3_of((const double *)array + 3 * index) : (tsr_vec3){floats[0], floats[1], floats[2]};
}

/* Positive if the triangles face outwards. Each vertex's normal must be on its triangle's side. */
static double enclosed_by(const tsr_geometry *surface, double side)
{
    const uint32_t *indices = surface->indices.data;
    const tsr_vec3 origin = vector_at(surface->positions.data, surface->double_positions, 0);
    double sum = 0;
    for (size_t first = 0; first < 3 * surface->triangle_count; first += 3) {
        tsr_vec3 at[3];
        for (size_t corner = 0; corner < 3; corner++)
            at[corner] = tsr_subtract(
                vector_at(surface->positions.data, surface->double_positions, indices[first + corner]), origin);
        const tsr_vec3 across = tsr_cross(tsr_subtract(at[1], at[0]), tsr_subtract(at[2], at[0]));
        assert_true(tsr_dot(tsr_unit(across), tsr_unit(vector_at(surface->normals.data, false, indices[first]))) > 0.9);
        sum += side * tsr_dot(at[0], across) / 6;
    }
    return sum;
}

static tsr_mesh_info info_of(tsr_mesh *mesh)
{
    tsr_mesh_info info = {TSR_DESC(tsr_mesh_info)};
    assert_ok(tsr_mesh_get_info(mesh, &info, &error));
    tsr_mesh_release(mesh);
    return info;
}

static void a_sphere_has_its_area(void **state)
{
    tsr_volume *volume = volume_of(*state, VOLUME(.spacing = {2, 2, 2}), ball_of_9);
    tsr_mesh *mesh;
    assert_ok(tsr_volume_extract_surface(*state, volume, 0, &mesh, &error));
    assert_true(fabs(info_of(mesh).area / (4 * M_PI * 18 * 18) - 1) < 0.005);
    assert_fails(tsr_volume_extract_surface(*state, volume, 10, &mesh, &error), TSR_ERROR_ARGUMENT, "values are from");
    tsr_volume_release(volume);
}

static void a_sphere_is_closed_and_faces_the_lower_values_on_any_grid(void **state)
{
    const tsr_volume_desc grids[] = {VOLUME(.scale = 1), VOLUME(.scale = -3), VOLUME(.origin = {5e6, 4e8, 0}),
                                     VOLUME(.directions = (double[]){0, 1, 0, 1, 0, 0, 0.6, 0, 0.8})};
    const double sizes[] = {1, 1, 1, 0.8};
    for (size_t index = 0; index < COUNT(grids); index++) {
        tsr_volume *volume = volume_of(*state, grids[index], ball_of_9);
        tsr_geometry surface = surface_of(*state, volume, 0);
        assert_closed(&surface);
        const double expected = sizes[index] * 4 / 3 * M_PI * 9 * 9 * 9;
        assert_true(fabs(enclosed_by(&surface, grids[index].scale < 0 ? -1 : 1) / expected - 1) < 0.01);
        tsr_geometry_free(&surface);
        tsr_volume_release(volume);
    }
}

static void noise_is_closed_and_the_same_for_each_type_and_count_of_threads(void **state)
{
    static uint8_t bytes[VOXELS];
    static uint16_t shorts[VOXELS];
    tsr_volume *floats = volume_of(*state, VOLUME(.scale = 1), noise);
    for (int at = 0; at < VOXELS; at++)
        shorts[at] = bytes[at] = (uint8_t)voxels[at];
    tsr_geometry expected = surface_of(*state, floats, 4);
    assert_closed(&expected);
    const tsr_array arrays[] = {{.data = bytes, .type = TSR_UINT8}, {.data = shorts, .type = TSR_UINT16}};
    for (uint32_t index = 0; index < COUNT(arrays); index++) {
        tsr_runtime *runtime;
        const tsr_runtime_desc desc = {TSR_DESC(tsr_runtime_desc), .threads = 1 + 4 * index, .backend = "cpu"};
        assert_ok(tsr_runtime_create(&desc, &runtime, &error));
        tsr_volume *volume = volume_of(runtime, VOLUME(.values = arrays[index]), noise);
        tsr_geometry surface = surface_of(runtime, volume, 4);
        assert_int_equal(surface.triangle_count, expected.triangle_count);
        assert_memory_equal(surface.indices.data, expected.indices.data, 12 * expected.triangle_count);
        assert_memory_equal(surface.positions.data, expected.positions.data, 12 * expected.vertex_count);
        tsr_geometry_free(&surface);
        tsr_volume_release(volume);
        tsr_runtime_destroy(runtime);
    }
    tsr_geometry_free(&expected);
    tsr_volume_release(floats);
}

static void only_the_cells_around_a_nan_are_left_out(void **state)
{
    tsr_volume *volume = volume_of(*state, VOLUME(.scale = 1), height_with_hole);
    const double levels[] = {7.5, 8.5, 9.5}, holes[] = {4, 4, 0};
    for (size_t index = 0; index < COUNT(levels); index++) {
        tsr_mesh *mesh;
        assert_ok(tsr_volume_extract_surface(*state, volume, levels[index], &mesh, &error));
        const tsr_mesh_info info = info_of(mesh);
        assert_true(fabs(info.area - ((WIDE - 1) * (HIGH - 1) - holes[index])) < 1e-3);
        assert_true(!info.skipped_triangles && info.bounds[2] == levels[index] && info.bounds[5] == levels[index]);
    }
    tsr_volume_release(volume);
}

static void a_slice_is_cut_to_the_box_and_has_its_values(void **state)
{
    tsr_volume *volume = volume_of(*state, VOLUME(.spacing = {0.1, 0.1, 0.1}), ramp);
    const struct {
        double plane[4], area, range[2];
    } cases[] = {{{0, 0, 1, -2.1}, 7.2 * 2.3, {84, 84 + 72 + 46}},
                 {{-1, 0, 0, 0.25}, 2.3 * 2.1, {2.5, 2.5 + 46 + 84}},
                 {{1, 1, 1, -1.55}, sqrt(3) / 2 * 1.55 * 1.55, {15.5, 62}}};
    tsr_mesh *mesh;
    for (size_t index = 0; index < COUNT(cases); index++) {
        tsr_field_info field = {TSR_DESC(tsr_field_info)};
        assert_ok(tsr_volume_extract_slice(*state, volume, cases[index].plane, NULL, &mesh, &error));
        assert_ok(tsr_mesh_get_field_info(mesh, 0, &field, &error));
        assert_true(fabs(field.range[0] - cases[index].range[0]) + fabs(field.range[1] - cases[index].range[1]) < 1e-4);
        assert_true(fabs(info_of(mesh).area - cases[index].area) < 1e-4);
    }
    assert_fails(tsr_volume_extract_slice(*state, volume, (double[]){1, 0, 0, 1}, NULL, &mesh, &error),
                 TSR_ERROR_ARGUMENT, "misses the volume");
    assert_fails(tsr_volume_extract_slice(*state, volume, (double[]){0, 0, 0, 1}, NULL, &mesh, &error),
                 TSR_ERROR_ARGUMENT, "not all 0");
    tsr_volume_release(volume);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sphere_has_its_area),
        cmocka_unit_test(a_sphere_is_closed_and_faces_the_lower_values_on_any_grid),
        cmocka_unit_test(noise_is_closed_and_the_same_for_each_type_and_count_of_threads),
        cmocka_unit_test(only_the_cells_around_a_nan_are_left_out),
        cmocka_unit_test(a_slice_is_cut_to_the_box_and_has_its_values),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
