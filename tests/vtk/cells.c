/* The surfaces of VTK's cells and grids, judged by their area and by the volume that they enclose. */
#include "tests/vtk/checks.h"

#include <glob.h>

#define CUBE "0 0 0 1 0 0 1 1 0 0 1 0 0 0 1 1 0 1 1 1 1 0 1 1 "
#define CELLS LEGACY "UNSTRUCTURED_GRID\nPOINTS 12 float\n" CUBE ".5 -1 0 .5 -1 1 .5 2 0 .5 2 1\nCELLS "

static void each_solid_is_closed_and_faces_outward(void **state)
{
    (void)state;
    static const struct {
        int type, count;
        const char *ids;
        size_t triangles;
        double volume;
    } solids[] = {
        {10, 4, "0 1 3 4", 4, 1. / 6},
        {10, 4, "0 3 1 4", 4, 1. / 6},
        {11, 8, "0 1 3 2 4 5 7 6", 12, 1},
        {12, 8, "0 1 2 3 4 5 6 7", 12, 1},
        {12, 8, "0 1 3 3 4 5 7 7", 8, 0.5},
        {13, 6, "0 1 3 4 5 7", 8, 0.5},
        {13, 6, "0 3 1 4 7 5", 8, 0.5},
        {14, 5, "0 1 2 3 4", 6, 1. / 3},
        {15, 10, "0 8 1 2 3 4 9 5 6 7", 16, 1.5},
        {16, 12, "0 8 1 2 10 3 4 9 5 6 11 7", 20, 2},
        {24, 10, "0 1 3 4 8 8 8 8 8 8", 4, 1. / 6},
        {72, 8, "0 1 2 3 4 5 6 7", 12, 1},
        {42, 17, "4 3 0 1 4 3 1 3 4 3 3 0 4 3 0 3 1", 4, 1. / 6},
    };
    for (size_t i = 0; i < TSR_COUNT(solids); i++) {
        contents file = {0};
        put_text(&file, CELLS "1 %d\n%d %s\nCELL_TYPES 1\n%d\n", solids[i].count + 1, solids[i].count, solids[i].ids,
                 solids[i].type);
        tsr_geometry geometry = read_contents("solid.vtk", &file);
        assert_int_equal(geometry.triangle_count, solids[i].triangles);
        assert_volume(&geometry, solids[i].volume);
        tsr_geometry_free(&geometry);
    }
}

enum { SIDE = 22, CELL_COUNT = SIDE * SIDE * SIDE, ROW = SIDE + 1, POINT_COUNT = ROW * ROW * ROW };

/* A cube of unit cells, mirrored in x, with the ghost flag in its first layer or, for 32, in one inner cell. */
static tsr_geometry read_cube(const char *kind, int ghost)
{
    contents file = {0};
    put_text(&file, LEGACY "%s_GRID\n", kind);
    if (*kind != 'U')
        put_text(&file, "DIMENSIONS %d %d %d\n", ROW, ROW, ROW);
    for (int axis = 0; *kind == 'R' && axis < 3; axis++) {
        put_text(&file, "%c_COORDINATES %d int\n", 'X' + axis, ROW);
        for (int i = 0; i < ROW; i++)
            put_text(&file, "%d\n", axis ? i : -i);
    }
    if (*kind != 'R')
        put_text(&file, "POINTS %d float\n", POINT_COUNT);
    for (int i = 0; *kind != 'R' && i < POINT_COUNT; i++)
        put_text(&file, "%d %d %d\n", -(i % ROW), i / ROW % ROW, i / ROW / ROW);
    if (*kind == 'U') {
        put_text(&file, "CELLS %d %d\n", CELL_COUNT, 9 * CELL_COUNT);
        for (int i = 0; i < CELL_COUNT; i++) {
            const int low = i % SIDE + ROW * (i / SIDE % SIDE + ROW * (i / SIDE / SIDE)), high = low + ROW * ROW;
            put_text(&file, "8 %d %d %d %d %d %d %d %d\n", low, low + 1, low + ROW, low + ROW + 1, high, high + 1,
                     high + ROW, high + ROW + 1);
        }
        put_text(&file, "CELL_TYPES %d\n", CELL_COUNT);
        for (int i = 0; i < CELL_COUNT; i++)
            put_text(&file, "11\n");
    }
    put_text(&file, "CELL_DATA %d\nSCALARS layer int\n", CELL_COUNT);
    for (int i = 0; i < CELL_COUNT; i++)
        put_text(&file, "%d ", i / SIDE / SIDE);
    if (ghost)
        put_text(&file, "FIELD f 1\nvtkGhostType 1 %d unsigned_char\n", CELL_COUNT);
    for (int i = 0; ghost && i < CELL_COUNT; i++)
        put_text(&file, "%d ", (ghost == 1 ? i < SIDE * SIDE : i == 1 + SIDE + SIDE * SIDE) ? ghost : 0);
    return read_contents("cube.vtk", &file);
}

static void a_grid_shows_its_outside_and_no_ghosts(void **state)
{
    (void)state;
    static const char *const kinds[] = {"UNSTRUCTURED", "STRUCTURED", "RECTILINEAR"};
    const size_t faces = (size_t)6 * SIDE * SIDE, open_faces = faces - (size_t)SIDE * (SIDE + 4);
    for (size_t kind = 0; kind < TSR_COUNT(kinds); kind++) {
        tsr_geometry geometry = read_cube(kinds[kind], 0);
        assert_int_equal(geometry.vertex_count, faces + 2);
        assert_volume(&geometry, CELL_COUNT);
        const float *layers = values_of(&geometry, "layer", true, 1);
        for (size_t corner = 0; corner < 3 * geometry.triangle_count; corner++)
            assert_in_range((int)position_at(&geometry, corner).z - (int)layers[corner / 3], 0, 1);
        assert_surface(geometry, 2 * faces, (double)faces);
        geometry = read_cube(kinds[kind], 32);
        assert_volume(&geometry, CELL_COUNT - 1);
        assert_surface(geometry, 2 * (faces + 6), (double)faces + 6);
        assert_surface(read_cube(kinds[kind], 1), 2 * open_faces, (double)open_faces);
    }
}

static void thin_grids_are_faces_and_lines(void **state)
{
    (void)state;
    assert_surface(read_text("plane.vtk", LEGACY "STRUCTURED_GRID\nDIMENSIONS 2 1 2\nPOINTS 4 int\n"
                                                 "0 0 0 2 0 0 0 0 3 2 0 3"),
                   2, 6);
    tsr_geometry line = read_text("line.vtk", LEGACY "STRUCTURED_GRID\nDIMENSIONS 1 8 1\nPOINTS 8 int\n" CUBE);
    assert_int_equal(line.line_count, 7);
    tsr_geometry_free(&line);
}

static void unsupported_types_are_named(void **state)
{
    (void)state;
    tsr_geometry geometry = read_text("some.vtk", CELLS "2 10\n4 0 1 3 4\n4 0 1 3 2\nCELL_TYPES 2\n41 8\n");
    assert_non_null(strstr(geometry.warning, "cell type 41"));
    assert_int_equal(geometry.left_out_elements, 1);
    assert_surface(geometry, 2, 1);
    assert_refused("none.vtk", CELLS "1 2\n1 0\nCELL_TYPES 1\n55\n", TSR_ERROR_UNSUPPORTED, "cell type 55");
}

static void the_fuzzers_seeds_are_sound(void **state)
{
    (void)state;
    glob_t seeds;
    assert_int_equal(glob(SEEDS "/*", 0, NULL, &seeds), 0);
    for (size_t i = 0; i < seeds.gl_pathc; i++) {
        tsr_geometry geometry;
        assert_ok(read_every_way(seeds.gl_pathv[i], &geometry, &error));
        assert_true(total_area(&geometry) > 0);
        tsr_geometry_free(&geometry);
    }
    globfree(&seeds);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_solid_is_closed_and_faces_outward),
        cmocka_unit_test(a_grid_shows_its_outside_and_no_ghosts),
        cmocka_unit_test(thin_grids_are_faces_and_lines),
        cmocka_unit_test(unsupported_types_are_named),
        cmocka_unit_test(the_fuzzers_seeds_are_sound),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
