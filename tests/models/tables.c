/* The readers of XYZ, CSV and OFF. */
#include "tests/io/files.h"

#include <string.h>

static void two_points_are_read_in_every_usual_form(void **state)
{
    (void)state;
    static const char *const texts[] = {
        "500000.01 2 3\n4 5 6.5",
        "2\r\n  500000.01\t\t2\t3\r\n\r\n4 5 6.5 # last\r\n",
        "Survey of 3 May\n\n\"Z (m)\",\"a, b\",X,Y\n3,\"c, d\",\"500000.01\",2\n,,,\n6.5,e,4,5\n",
        "\xef\xbb\xbfx;y;z;\n500000,01;2;3;\n4;5;6,5;\n",
        "//X Y Z\n500000,01 2 3\n4 5 6,5\n",
        "id,a,b,c\n1,500000.01,2,3\n2,4,5,6.5\n",
    };
    for (size_t index = 0; index < 2 * TSR_COUNT(texts); index++) {
        tsr_geometry geometry = read_text(index % 2 ? "a.csv" : "a.txt", texts[index / 2]);
        assert_int_equal(geometry.point_count, 2);
        assert_memory_equal(geometry.positions.data, ((double[]){500000.01, 2, 3, 4, 5, 6.5}), sizeof(double[6]));
        tsr_geometry_free(&geometry);
    }
}

static void colours_and_normals_go_by_name_or_by_layout(void **state)
{
    (void)state;
    static const char *const texts[] = {"1 2 3 255 128 0 0 0.6 0.8\n", "1 2 3 0 0.6 0.8 1 0.5 0\n",
                                        "1 2 3 -7 255 128 0 0 0.6 0.8\n",
                                        "nx,ny,nz,x,y,z,blue,green,red\n0,0.6,0.8,1,2,3,0,32896,65535\n"};
    for (size_t index = 0; index < TSR_COUNT(texts); index++) {
        tsr_geometry geometry = read_text("a.xyz", texts[index]);
        assert_int_equal(color_in(&geometry.colors, 0), 0xff8000);
        assert_memory_equal(geometry.normals.data, ((float[]){0, 0.6F, 0.8F}), sizeof(float[3]));
        tsr_geometry_free(&geometry);
    }
}

static void other_columns_are_fields(void **state)
{
    (void)state;
    tsr_geometry geometry = read_text("a.csv", "x,y,z,Heat (K)\n1,2,3,7.5\n4,5,6,\n");
    assert_int_equal(geometry.field_count, 1);
    assert_string_equal(geometry.fields[0].name, "Heat (K)");
    const float *heat = geometry.fields[0].values.data;
    assert_true(heat[0] == 7.5F && isnan(heat[1]));
    tsr_geometry_free(&geometry);
}

static void damaged_tables_are_refused(void **state)
{
    (void)state;
    assert_refused("a.xyz", "1 2 3\n4 5\n", TSR_ERROR_FORMAT, "line 2: the row has 2 cells");
    assert_refused("a.xyz", "1 2 x\n4 5 6\n", TSR_ERROR_FORMAT, "line 1");
    assert_refused("a.csv", "x,y,z\n1,2,3\n4,five,6\n", TSR_ERROR_FORMAT, "line 3: expected a number in column 2");
    assert_refused("a.csv", "x,y,z\n1,5,2,5,3,5\n", TSR_ERROR_FORMAT, "semicolons");
    assert_refused("a.csv", "name,x,y,z\na,1,2,3\nTotal,1,2,3\n", TSR_ERROR_FORMAT, "line 3: a row of totals");
    assert_refused("a.csv", "1.234;2,5;3\n", TSR_ERROR_FORMAT, "thousands");
}

#define SQUARE "0 0 0\n2 0 0\n2 2 0\n0 2 0\n"

static void off_is_read_in_its_variants(void **state)
{
    (void)state;
    static const char *const texts[] = {
        "OFF\n# a\n\n4 1 4\n" SQUARE "4 0 1 2 3",
        "OFF4 1 0\r\n" SQUARE "4 0 1 2 3\r\n",
        "4 1 0\n" SQUARE "4 0 1 2 3\n",
        "4OFF 4 1 0\n0 0 0 1\n4 0 0 2\n1 1 0 0.5\n0 2 0 1\n4 0 1 2 3\n",
        "nOFF\n2\n4 1 0\n0 0\n2 0\n2 2\n0 2\n4 0 1 2 3\n",
    };
    for (size_t index = 0; index < TSR_COUNT(texts); index++)
        assert_surface(read_text("a.off", texts[index]), 2, 4);
    const tsr_geometry geometry = read_text(
        "a",
        "STCNOFF 3 1 0\n0 0 0 0 0 1 9 8 7 255 0 0\n2 0 0 0 0 1 0 0 0 0 1 0\n0 2 0 0 0 1 0 0 0 0 0 1\n3 0 1 2 1 0 1");
    assert_int_equal(color_in(&geometry.colors, 0), 0x090807);
    assert_int_equal(color_in(&geometry.triangle_colors, 0), 0xff00ff);
    assert_surface(geometry, 1, 2);
    assert_refused("a.off", "OFF 4000000000 1 0\n" SQUARE, TSR_ERROR_FORMAT, "truncated");
    assert_refused("a.off", "OFF 4 1 0\n" SQUARE "3 0 1 4\n", TSR_ERROR_FORMAT, "line 6: the index 4");
    assert_refused("a.off", "OFF BINARY\n", TSR_ERROR_UNSUPPORTED, "binary");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_points_are_read_in_every_usual_form),
        cmocka_unit_test(colours_and_normals_go_by_name_or_by_layout),
        cmocka_unit_test(other_columns_are_fields),
        cmocka_unit_test(damaged_tables_are_refused),
        cmocka_unit_test(off_is_read_in_its_variants),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
