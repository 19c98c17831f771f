/* VTK's legacy format: its sections, attributes and versions, as text and binary. */
#include "tests/vtk/checks.h"

#define TRIANGLE LEGACY "POLYDATA\nPOINTS 3 float\n0 0 0 2 0 0 0 3 0\nPOLYGONS 1 4\n3 0 1 2\n"

static void cell_values_follow_their_primitives(void **state)
{
    (void)state;
    tsr_geometry geometry = read_text("mixed.vtk", LEGACY "POLYDATA\nPOINTS 7 float\n"
                                                          "nan 0 0  2 1 0  1 1 0  1 2 0  0 2 0  0 0 0  2 0 0\n"
                                                          "TRIANGLE_STRIPS 1 4\n3 5 6 4\nPOLYGONS 1 7\n6 1 2 3 4 5 6\n"
                                                          "LINES 1 4\n3 1 2 3\nVERTICES 1 2\n1 6\n"
                                                          "CELL_DATA 4\nSCALARS c int\nLOOKUP_TABLE default\n1 2 3 4\n"
                                                          "POINT_DATA 7\nSCALARS p int\n99 1 2 3 4 5 6");
    assert_int_equal(geometry.vertex_count, 6);
    assert_memory_equal(geometry.lines.data, ((uint32_t[]){0, 1, 1, 2}), 16);
    assert_int_equal(*(uint32_t *)geometry.points.data, 5);
    assert_memory_equal(values_of(&geometry, "c", true, 1), ((float[]){3, 3, 3, 3, 4, 2, 2, 1}), 32);
    assert_memory_equal(values_of(&geometry, "p", false, 1), ((float[]){1, 2, 3, 4, 5, 6}), 24);
    assert_surface(geometry, 5, 3 + 2);
}

static void every_kind_of_attribute_becomes_a_field(void **state)
{
    (void)state;
    tsr_geometry geometry = read_text(
        "all.vtk", TRIANGLE "POINT_DATA 3\nSCALARS wall%20stress float 1\nLOOKUP_TABLE mine\n0 5 10\n"
                            "LOOKUP_TABLE mine 2\n1 0 0 1 0 0 1 1\nNORMALS n float\n0 0 1 0 0 1 0 1 0\n"
                            "METADATA\nCOMPONENT_NAMES\nx\n\nz\nINFORMATION 0\n\n"
                            "TEXTURE_COORDINATES uv 2 float\n0 0 1 0 0 1\nGLOBAL_IDS g vtkIdType\n7 8 9\n"
                            "CELL_DATA 1\nVECTORS v double\n1 2 3\nTENSORS t float\n1 2 3 4 5 6 7 8 9\n"
                            "FIELD data 3\nlabel 1 1 string\nsome%20text\nNULL_ARRAY\npair 2 1 short\n-1 -2\n");
    assert_int_equal(geometry.field_count, 7);
    assert_true(values_of(&geometry, "wall stress", false, 1)[2] == 10);
    assert_true(values_of(&geometry, "t", true, 9)[8] == 9);
    assert_true(values_of(&geometry, "pair", true, 2)[1] == -2);
    assert_true(((float *)geometry.normals.data)[7] == 1);
    assert_int_equal(color_in(&geometry.colors, 0), 0xff0000);
    assert_int_equal(color_in(&geometry.colors, 2), 0x0000ff);
    assert_non_null(strstr(geometry.warning, "'label'"));
    assert_surface(geometry, 1, 3);
}

static void binary_files_are_big_endian(void **state)
{
    (void)state;
    contents file = {.big_endian = true};
    put_text(&file, "# vtk DataFile Version 5.1\n\nBINARY\nDATASET POLYDATA\nFIELD f 1\nnote 1 1 string\n\xc2hi\n"
                    "POINTS 3 double\r\n");
    for (size_t i = 0; i < 9; i++)
        put_double(&file, 4e6 + (i == 3 ? 0.125 : i == 7 ? 0.0625 : 0));
    put_text(&file, "\nPOLYGONS 2 3\nOFFSETS vtktypeint64\n");
    put_integer(&file, 0, 8), put_integer(&file, 3, 8);
    put_text(&file, "\nCONNECTIVITY vtktypeint32\n");
    for (int64_t i = 0; i < 3; i++)
        put_integer(&file, i, 4);
    put_text(&file,
             "\nCELL_DATA 1\nCOLOR_SCALARS rgb 3\n\n \t\nPOINT_DATA 3\nSCALARS b bit\nLOOKUP_TABLE default\n\xa0");
    tsr_geometry geometry = read_contents("binary", &file);
    assert_int_equal(color_in(&geometry.triangle_colors, 0), 0x0a2009);
    assert_memory_equal(values_of(&geometry, "b", false, 1), ((float[]){1, 0, 1}), 12);
    assert_surface(geometry, 1, 0.125 * 0.0625 / 2);
}

static void damage_is_named(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"# vtk DataFile Version 3.0\ntitle\n", "lacks ASCII or BINARY"},
        {LEGACY "POLYDATA\nPOINTS 4000000000 float\n0 0 0\n", "cut short"},
        {LEGACY "POLYDATA\nPOINTS 1 float\n0 0,5 0\n", "line 6: expected a number, but found '0,5'"},
        {LEGACY "POLYDATA\nPOINTS 1 real\n0 0 0\n", "'real'"},
        {LEGACY "POLYDATA\nPOINTS 1 float\n0 0 0 1\n", "as many values as were announced"},
        {TRIANGLE "LINES 1 3\n2 0 3\n", "cell 0 names a point"},
        {TRIANGLE "LINES 1 3\n3 0 1\n", "runs past"},
        {TRIANGLE "LINES 2 2\nOFFSETS int\n0 3\nCONNECTIVITY int\n0 1\n", "offsets of cell 0"},
        {TRIANGLE "POINT_DATA 4\n", "has 3 points"},
        {TRIANGLE "POINTS 1 float\n0 0 0\n", "each section once"},
        {LEGACY "UNSTRUCTURED_GRID\nPOINTS 1 float\n0 0 0\nCELLS 1 2\n1 0\n", "CELL_TYPES"},
        {LEGACY "UNSTRUCTURED_GRID\nPOINTS 1 float\n0 0 0\nCELLS 1 2\n1 0\nCELL_TYPES 1\n10\n", "needs 4"},
        {LEGACY "STRUCTURED_GRID\nDIMENSIONS 2 2 2\nPOINTS 1 float\n0 0 0\n", "DIMENSIONS"},
    };
    for (size_t i = 0; i < TSR_COUNT(cases); i++)
        assert_refused("bad.vtk", cases[i][0], TSR_ERROR_FORMAT, cases[i][1]);
    assert_refused("big.vtk", LEGACY "RECTILINEAR_GRID\nDIMENSIONS 9999 9999 9999\n", TSR_ERROR_LIMIT, "points");
    assert_refused("volume.vtk", LEGACY "STRUCTURED_POINTS\n", TSR_ERROR_UNSUPPORTED, "volume");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cell_values_follow_their_primitives),
        cmocka_unit_test(every_kind_of_attribute_becomes_a_field),
        cmocka_unit_test(binary_files_are_big_endian),
        cmocka_unit_test(damage_is_named),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
