/* The OBJ reader. */
#include "tests/io/files.h"

#include <string.h>

#define SQUARE "v 0 0 0\nv 2 0 0\nv 2 2 0\nv 0 2 0\n"

static const float *normal_at(const tsr_geometry *geometry, size_t corner)
{
    return (const float *)geometry->normals.data + 3 * vertex_at(geometry, corner);
}

static void a_square_is_read_in_every_usual_form(void **state)
{
    (void)state;
    static const char *const texts[] = {
        SQUARE "f 1 2 3 4",
        SQUARE "vt 0 0\nvn 0 0 1\nf 1/1 2//1 3/1/1 4//\n",
        SQUARE "f 1/1/1 2/2/2 3/3/3 4/4/4\n",
        "v 0 0 0\nv 2 0 0\nv 2 2 0\nf -3 -2 -1\nv 0 2 0\nf -4 -2 -1\nv 9 9 9\n",
        "f 1 2 3 4\n" SQUARE,
        "v 0 0 0 1\rv 2 0 0 1\r\rv 2 2 0 1\r\nV 0 2 0 1\r\nF 1 2 3 4\r",
        "\xef\xbb\xbf" SQUARE "\t f\t1 2\t\t3 4\t\n",
        "v 0 0 \\\n0\nv 2 \\ \r\n 0\\\r\n0\nv 2 2 0\nv 0 2 0\nf 1 \\\n\\\n2 3 \\\n4 \\",
        "# in D:\\models\\\n" SQUARE "g a\\b # or c\\\nf 1 2 3 4# 5 6\n",
        "mtllib absent.mtl\no a\n" SQUARE "usemtl\ns off\nvc 1 1 1\nf 1 2 3 4\n",
    };
    for (size_t index = 0; index < TSR_COUNT(texts); index++)
        assert_surface(read_text("a.obj", texts[index]), 2, 4);
}

static void utf16_is_read_in_both_byte_orders(void **state)
{
    (void)state;
    for (int big_endian = 0; big_endian < 2; big_endian++) {
        contents file = {.big_endian = big_endian};
        put_integer(&file, 0xfeff, 2);
        put_integer(&file, '#', 2);
        put_integer(&file, 0x0a0a, 2); /* a letter whose bytes are line feeds */
        for (const char *at = "f 9\r\n" SQUARE "f 1 2 3 4\r\n"; *at; at++)
            put_integer(&file, *at, 2);
        assert_surface(read_contents("a.obj", &file), 2, 4);
    }
}

static void colours_run_to_1_or_to_255_and_missing_ones_are_grey(void **state)
{
    (void)state;
    static const char *const texts[] = {
        "v 0 0 0 1 0.2 0\nv 1 0 0 0 0 0.004 1\nv 0 1 0 nan nan nan\nv 1 1 1\nf 1 2 3\n",
        "v 0 0 0 255 51 0\nv 1 0 0 0 0 1\nv 0 1 0 nan nan nan\nv 1 1 1\nf 1 2 3\n",
    };
    static const uint32_t expected[] = {0xff3300, 0x000001, 0xcccccc, 0xcccccc};
    for (size_t index = 0; index < TSR_COUNT(texts); index++) {
        const tsr_geometry geometry = read_text("a.obj", texts[index]);
        for (size_t vertex = 0; vertex < TSR_COUNT(expected); vertex++)
            assert_int_equal(color_in(&geometry.colors, vertex), expected[vertex]);
        assert_surface(geometry, 1, 0.5);
    }
}

static void a_plain_file_has_neither_colours_nor_normals(void **state)
{
    (void)state;
    const tsr_geometry geometry = read_text("a.obj", SQUARE "vn 1 0 0\nf 1 2 3\n");
    assert_true(!geometry.colors.data && !geometry.normals.data && geometry.double_positions);
    assert_surface(geometry, 1, 2);
}

static void vertices_are_split_along_a_crease_and_keep_their_colours(void **state)
{
    (void)state;
    const tsr_geometry geometry = read_text("a.obj", "v 0 0 0 1 0 0\nv 2 0 0\nv 2 2 0\nv 0 2 0\nvn 1 0 0\nvn 0 1 0\n"
                                                     "f 1//1 2//1 3//1 4//1\nf 1//-1 2//2 3//2\nf 1 2 3\n");
    assert_int_equal(geometry.vertex_count, 4 + 3 + 3);
    for (size_t corner = 0; corner < 12; corner++) {
        const float *normal = normal_at(&geometry, corner);
        assert_true(normal[0] == (corner < 6) && normal[1] == (corner / 3 == 2) && normal[2] == 0);
        assert_int_equal(color_in(&geometry.colors, vertex_at(&geometry, corner)), corner % 3 ? 0xcccccc : 0xff0000);
    }
    assert_surface(geometry, 4, 8);
}

/* A ribbon of unit squares that spans several steps of the splitting, with a new vn for every corner. */
static void repeated_normals_split_no_vertex_and_different_ones_all(void **state)
{
    (void)state;
    enum { SQUARES = 20000 };
    for (int faceted = 0; faceted < 2; faceted++) {
        contents file = {0};
        put_text(&file, "v 0 0 0\nv 0 1 0\n");
        for (int x = 0; x < SQUARES; x++) {
            const int far = faceted ? x : x + 1;
            put_text(&file, "v %d 0 0\nv %d 1 0\nvn %d 0 1\nvn %d 0 1\nf -4//-2 -2//-1 -1//-1 -3//-2\n", x + 1, x + 1,
                     x, far);
        }
        const tsr_geometry geometry = read_contents("a.obj", &file);
        assert_int_equal(geometry.vertex_count, faceted ? 4 * SQUARES : 2 * SQUARES + 2);
        for (size_t corner = 0; corner < 6 * SQUARES; corner++)
            assert_true(normal_at(&geometry, corner)[0] ==
                        (faceted ? floor((double)corner / 6) : position_at(&geometry, corner).x));
        assert_surface(geometry, 2 * SQUARES, SQUARES);
    }
}

static void points_and_lines_are_read_beside_faces(void **state)
{
    (void)state;
    const tsr_geometry geometry = read_text("a.obj", SQUARE "p 1 -1\nl 1/1 2/2 3/3\ncurv 0 1 1 2\nf 1 2\nf 1 2 3\n");
    assert_int_equal(geometry.left_out_elements, 2);
    assert_non_null(strstr(geometry.warning, "curves"));
    assert_int_equal(geometry.line_count, 2);
    assert_memory_equal(geometry.lines.data, ((uint32_t[]){0, 1, 1, 2}), sizeof(uint32_t[4]));
    assert_int_equal(geometry.point_count, 2);
    assert_memory_equal(geometry.points.data, ((uint32_t[]){0, 3}), sizeof(uint32_t[2]));
    assert_surface(geometry, 1, 2);
    const tsr_geometry cloud = read_text("a.obj", SQUARE);
    assert_int_equal(cloud.point_count, 4);
    assert_surface(cloud, 0, 0);
    assert_refused("a.obj", SQUARE "l 1 5\n", TSR_ERROR_FORMAT, "line 5: the index 5");
    assert_surface(read_text("a.obj", "# nothing\nmtllib a.mtl\n"), 0, 0);
}

static void the_first_fault_is_named_with_its_line(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {SQUARE "f 1 2 5\nf 1 2 6\n", "line 5: the index 5 is out of range for 4 vertices"},
        {SQUARE "f 0 1 2\n", "line 5: the index 0"},
        {"v 0 0 0\nf -1 -2 -1\n" SQUARE, "line 2: the index -2 is out of range for 1 vertices"},
        {SQUARE "f 1 2 4294967297\n", "line 5: the index 4294967297"},
        {SQUARE "vn 0 0 1\nf 1//1 2//2 3//1\n", "line 6: the index 2 is out of range for 1 normals"},
        {SQUARE "f 1 \\\r\n2 \\\r\nx\r\n", "line 7: expected a corner"},
        {"\r\rv 1,5 2,5 3,5\r", "line 3: '1,5' has a comma"},
        {"v 1 2 3,5\n", "line 1: '3,5' has a comma"},
        {"v 1 2 -1.#J\n", "line 1: expected a number, but found '-1.#J'"},
        {"v 1 2\n3\n", "line 1: expected a number"},
        {SQUARE "v;1;2;3\n", "line 5: expected an OBJ keyword"},
        {SQUARE "f 1 2 3\n4\n", "line 6: expected an OBJ keyword"},
        {"Not Found\n", "line 1: expected an OBJ keyword"},
    };
    for (size_t index = 0; index < TSR_COUNT(cases); index++)
        assert_refused("a.obj", cases[index][0], TSR_ERROR_FORMAT, cases[index][1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_square_is_read_in_every_usual_form),
        cmocka_unit_test(utf16_is_read_in_both_byte_orders),
        cmocka_unit_test(colours_run_to_1_or_to_255_and_missing_ones_are_grey),
        cmocka_unit_test(a_plain_file_has_neither_colours_nor_normals),
        cmocka_unit_test(vertices_are_split_along_a_crease_and_keep_their_colours),
        cmocka_unit_test(repeated_normals_split_no_vertex_and_different_ones_all),
        cmocka_unit_test(points_and_lines_are_read_beside_faces),
        cmocka_unit_test(the_first_fault_is_named_with_its_line),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
