/* The STL reader. */
#include "tests/io/files.h"

#define CORNERS "vertex 0 0 0\nvertex 2 0 0\nvertex 0 3 0\n"
#define FACET "facet normal 0 0 1\nouter loop\n" CORNERS "endloop\nendfacet\n"

/* Each facet has the area 3. */
static void put_binary(contents *file, const char *title, uint32_t declared, const uint16_t *attributes, size_t count)
{
    static const float values[12] = {0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 3, 0};
    put_text(file, "%-80s", title);
    put_integer(file, declared, 4);
    for (size_t facet = 0; facet < count; facet++) {
        for (size_t value = 0; value < TSR_COUNT(values); value++)
            put_float(file, values[value]);
        put_integer(file, attributes[facet], 2);
    }
}

static void binary_is_flat_floats_whatever_its_title_and_tail(void **state)
{
    (void)state;
    static const char *const titles[] = {"", "solid part\n", "<html>", "\xff\xfe", "\xef\xbb\xbf", "v 1 2 3\n"};
    for (size_t index = 0; index < TSR_COUNT(titles); index++) {
        contents file = {0};
        put_binary(&file, titles[index], 3, (uint16_t[]){0, 0x2020, 0}, 3);
        if (index < 2)
            put_text(&file, "endsolid part\n");
        const tsr_geometry geometry = read_contents("a.stl", &file);
        assert_true(geometry.flat && !geometry.double_positions);
        assert_true(!geometry.indices.data && !geometry.triangle_colors.data);
        assert_surface(geometry, 3, 9);
    }
}

static void viscam_colours_have_blue_lowest_and_a_valid_bit(void **state)
{
    (void)state;
    contents file = {0};
    put_binary(&file, "", 3, (uint16_t[]){0x801f, 0xfc00, 0x001f}, 3);
    const tsr_geometry geometry = read_contents("a.stl", &file);
    assert_int_equal(color_in(&geometry.triangle_colors, 0), 0x0000ff);
    assert_int_equal(color_in(&geometry.triangle_colors, 1), 0xff0000);
    assert_int_equal(color_in(&geometry.triangle_colors, 2), 0xcccccc);
    assert_surface(geometry, 3, 9);
}

static void materialise_colours_have_red_lowest_and_fall_back_on_the_parts(void **state)
{
    (void)state;
    contents file = {0};
    put_binary(&file, "part COLOR=\x10\x20\x30\xff", 3, (uint16_t[]){0x001f, 0x03e0, 0x801f}, 3);
    const tsr_geometry geometry = read_contents("a.stl", &file);
    assert_int_equal(color_in(&geometry.triangle_colors, 0), 0xff0000);
    assert_int_equal(color_in(&geometry.triangle_colors, 1), 0x00ff00);
    assert_int_equal(color_in(&geometry.triangle_colors, 2), 0x102030);
    assert_surface(geometry, 3, 9);
}

static void a_binary_count_that_the_file_belies_is_refused(void **state)
{
    (void)state;
    static const uint32_t counts[] = {0, 3, UINT32_MAX};
    for (size_t index = 0; index < TSR_COUNT(counts); index++) {
        contents file = {0};
        put_binary(&file, "solid", counts[index], (uint16_t[]){0, 0}, 2);
        save("a.stl", file.bytes, file.size);
        assert_unreadable("a.stl", TSR_ERROR_FORMAT, "but the file holds 2");
        contents_free(&file);
    }
}

static void text_takes_every_usual_form(void **state)
{
    (void)state;
    static const char *const texts[] = {
        "solid\n" FACET FACET "endsolid",
        "solid vertex box facet\n" FACET "endsolid vertex box\n\nsolid c\n" FACET "end solid c\n\n\x1a",
        "SOLID A\r\n" FACET "FACET NORMAL -1.#QNAN -nan(ind) 1.0E+00\r\n\tOUTER LOOP\r\n"
        "VERTEX 0 0 0\rVERTEX 2.0E0 0 0\rVERTEX 0 +3 0\rEND LOOP\rEND FACET\rENDSOLID A\r",
        "solid\n" FACET
        "facet normal 0 0 1.#IND outer loop vertex 0 0 0 vertex 2 0 0 vertex 0 3 0 endloop endfacet\nendsolid\n",
        "\xef\xbb\xbf# exact\nsolid\ncolor 1 0 0\n" FACET "facet normal # excluded\n" CORNERS
        "endfacet\nendsolid\n# exit\n",
    };
    for (size_t index = 0; index < TSR_COUNT(texts); index++)
        assert_surface(read_text("a.stl", texts[index]), 2, 6);
    assert_surface(read_text("a.stl", "solid nothing\nendsolid nothing\n"), 0, 0);
}

static void text_may_have_zeros_in_its_name_and_at_its_end(void **state)
{
    (void)state;
    static const char text[] = "solid a\0\0\n" FACET "endsolid\n\0\0";
    contents file = {0};
    put_bytes(&file, text, sizeof text);
    assert_surface(read_contents("a.stl", &file), 1, 3);
}

static void the_first_fault_in_a_text_is_named_with_its_line(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"solid\nfacet\n" CORNERS CORNERS "endfacet\nendsolid\n", "line 6: the facet has more than three"},
        {"solid\nfacet\nvertex 0 0 0\nendfacet\n" FACET "endsolid\n", "line 4: the facet has fewer than three"},
        {"solid\n" CORNERS "endsolid\n", "line 2: a vertex lies outside"},
        {"solid\nfacet\n" CORNERS "endsolid\n", "line 6: the facet before has no 'endfacet'"},
        {"solid\nfacet\nvertex 0,5 0 0\n", "line 3: '0,5' has a comma"},
        {"solid\nfacet\nvertex 0 0\n", "line 3: expected a number, but the line ends"},
        {"solid\n" FACET "box\nendsolid\n", "line 9: expected an STL keyword, but found 'box'"},
        {"solid\n" FACET "facet normal 0 0 1 1\nouter loop\n" CORNERS "endloop\nendfacet\nendsolid\n",
         "line 9: expected an STL keyword, but found '1'"},
        {"solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 1-2\nvertex 2 0 0\nvertex 0 3 "
         "0\nendloop\nendfacet\nendsolid\n",
         "line 4: expected a number, but found '1-2'"},
        {"solid\n" FACET, "without 'endsolid'"},
    };
    for (size_t index = 0; index < TSR_COUNT(cases); index++)
        assert_refused("a.stl", cases[index][0], TSR_ERROR_FORMAT, cases[index][1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(binary_is_flat_floats_whatever_its_title_and_tail),
        cmocka_unit_test(viscam_colours_have_blue_lowest_and_a_valid_bit),
        cmocka_unit_test(materialise_colours_have_red_lowest_and_fall_back_on_the_parts),
        cmocka_unit_test(a_binary_count_that_the_file_belies_is_refused),
        cmocka_unit_test(text_takes_every_usual_form),
        cmocka_unit_test(text_may_have_zeros_in_its_name_and_at_its_end),
        cmocka_unit_test(the_first_fault_in_a_text_is_named_with_its_line),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
