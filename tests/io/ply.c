/* The PLY reader. */
#include "tests/io/files.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#define XYZ "property float x\nproperty float y\nproperty float z\n"
#define CORNERS "property list uchar int vertex_indices\n"
#define SQUARE_HEADER(faces)                                                                                           \
    "ply\nformat ascii 1.0\nelement vertex 4\n" XYZ "element face " #faces "\n" CORNERS "end_header\n"
#define SQUARE "0 0 0\n2 0 0\n2 2 0\n0 2 0\n"

static const int square[4][3] = {{0, 0, 0}, {2, 0, 0}, {2, 2, 0}, {0, 2, 0}};

static void put_format(contents *file)
{
    put_text(file, "ply\nformat binary_%s_endian 1.0\n", file->big_endian ? "big" : "little");
}

static void put_square(contents *file)
{
    for (int corner = 0; corner < 4; corner++)
        for (int axis = 0; axis < 3; axis++)
            put_float(file, (float)square[corner][axis]);
}

static void put_face(contents *file, int corners)
{
    put_integer(file, corners, 1);
    for (int corner = 0; corner < corners; corner++)
        put_integer(file, corner, 4);
}

static void put_typed(contents *file, const char *type, size_t bytes, int value)
{
    if (type[0] != 'f' && type[0] != 'd')
        put_integer(file, value, bytes);
    else if (bytes == sizeof(float))
        put_float(file, (float)value);
    else
        put_double(file, value);
}

static void every_type_is_read_in_both_byte_orders(void **state)
{
    (void)state;
    static const struct {
        const char *name;
        size_t bytes;
    } types[] = {{"char", 1},  {"uchar", 1},  {"short", 2},   {"ushort", 2},  {"int", 4},   {"uint", 4},
                 {"float", 4}, {"double", 8}, {"int8", 1},    {"uint8", 1},   {"int16", 2}, {"uint16", 2},
                 {"int32", 4}, {"uint32", 4}, {"float32", 4}, {"float64", 8}, {"int64", 8}, {"uint64", 8}};
    for (size_t index = 0; index < 2 * TSR_COUNT(types); index++) {
        const char *type = types[index / 2].name;
        const size_t bytes = types[index / 2].bytes;
        const int shift = type[0] == 'u' ? 127 : -1; /* across the sign bit of a byte */
        contents file = {.big_endian = index % 2};
        put_format(&file);
        put_text(&file, "element vertex 4\nproperty %s x\nproperty %s y\nproperty %s z\n", type, type, type);
        put_text(&file, "element face 1\nproperty list %s %s vertex_index\nend_header\n", type, type);
        for (int value = 0; value < 12; value++)
            put_typed(&file, type, bytes, square[value / 3][value % 3] + shift);
        for (int value = 0; value < 5; value++)
            put_typed(&file, type, bytes, (value + 4) % 5);
        const tsr_geometry geometry = read_contents("a.ply", &file);
        assert_true(position_at(&geometry, 0).z == shift);
        assert_int_equal(geometry.double_positions, type[0] != 'f' || bytes == 8);
        assert_surface(geometry, 2, 4);
    }
}

/* The third case has the size that the first face promises, so that only decoding shows the guess to be wrong. */
static void binary_faces_may_differ_in_size(void **state)
{
    (void)state;
    static const char *const cases[] = {"33333333", "44444444", "34243333", "33333334", "43333333", "03413424"};
    for (size_t index = 0; index < 2 * TSR_COUNT(cases); index++) {
        contents file = {.big_endian = index % 2};
        put_format(&file);
        put_text(&file, "element vertex 4\n" XYZ "element face 8\n" CORNERS "end_header\n");
        put_square(&file);
        size_t triangles = 0, left_out = 0;
        for (const char *digit = cases[index / 2]; *digit; digit++) {
            put_face(&file, *digit - '0');
            triangles += *digit >= '3' ? (size_t)(*digit - '2') : 0;
            left_out += *digit < '3';
        }
        const tsr_geometry geometry = read_contents("a.ply", &file);
        assert_int_equal(geometry.left_out_elements, left_out);
        assert_surface(geometry, triangles, 2 * (double)triangles);
    }
}

static void elements_come_in_any_order_and_unknown_ones_are_skipped(void **state)
{
    (void)state;
    static const char elements[] =
        "element face 1\nproperty list uchar float texcoord\n" CORNERS "property short flags\n"
        "element note 2\nproperty list ushort char letters\nelement nothing 9\n"
        "element edge 1\nproperty int vertex1\nproperty int vertex2\nelement vertex 4\n" XYZ "end_header\n";
    contents text = {0}, binary = {0};
    put_text(&text, "ply\nformat ascii 1.0\ncomment end_header\n%s1 0.5 4 0 1 2 3 7\n0\n2 1 1\n0 1\n" SQUARE, elements);
    put_format(&binary);
    put_text(&binary, "%s\1half", elements);
    put_face(&binary, 4);
    put_bytes(&binary,
              "\7\0"
              "\0\0"
              "\2\0ab"
              "\0\0\0\0\1\0\0\0",
              16);
    put_square(&binary);
    for (int form = 0; form < 2; form++) {
        const tsr_geometry geometry = read_contents("a.ply", form ? &binary : &text);
        assert_int_equal(geometry.line_count, 1);
        assert_memory_equal(geometry.lines.data, ((uint32_t[]){0, 1}), sizeof(uint32_t[2]));
        assert_int_equal(geometry.field_count, 1);
        assert_string_equal(geometry.fields[0].name, "flags");
        const float *flags = geometry.fields[0].values.data;
        assert_true(geometry.fields[0].on_cells && flags[0] == 7 && flags[1] == 7 && isnan(flags[2]));
        assert_surface(geometry, 2, 4);
    }
}

static void data_may_start_with_a_line_feed_whatever_ends_the_headers_lines(void **state)
{
    (void)state;
    static const char *const lines[] = {"ply",
                                        "format binary_little_endian 1.0",
                                        "element face 1",
                                        "property uchar first",
                                        "property list uchar int vertex_indices",
                                        "element vertex 4",
                                        "property float x",
                                        "property float y",
                                        "property float z",
                                        "end_header"};
    static const char *const ends[] = {"\n", "\r\n", "\r"};
    for (size_t end = 0; end < TSR_COUNT(ends); end++) {
        contents file = {0};
        for (size_t line = 0; line < TSR_COUNT(lines); line++)
            put_text(&file, "%s%s", lines[line], ends[end]);
        put_text(&file, "\n");
        put_face(&file, 3);
        put_square(&file);
        assert_surface(read_contents("a.ply", &file), 1, 2);
    }
}

static void a_header_may_be_long(void **state)
{
    (void)state;
    contents file = {0};
    put_text(&file, "ply\ncomment %09000d\n%s" SQUARE "3 0 1 2", 0, strchr(SQUARE_HEADER(1), 'f'));
    assert_surface(read_contents("a.ply", &file), 1, 2);
}

/* The padding is a hole in the file, which takes no room. */
static void data_may_lie_beyond_four_gibibytes(void **state)
{
    (void)state;
    const off_t padding = INT64_C(5) << 30;
    contents header = {0}, data = {0};
    put_format(&header);
    put_text(&header, "element padding %lld\nproperty char byte\n", (long long)padding);
    put_text(&header, "element vertex 4\n" XYZ "element face 2\n" CORNERS "end_header\n");
    put_square(&data);
    put_face(&data, 3);
    put_face(&data, 4);
    save("a.ply", header.bytes, header.size);
    const int file = open("a.ply", O_WRONLY);
    assert_int_equal(pwrite(file, data.bytes, data.size, (off_t)header.size + padding), data.size);
    close(file);
    tsr_geometry geometry;
    assert_ok(read_every_way("a.ply", &geometry, &error));
    assert_surface(geometry, 3, 6);
    contents_free(&header);
    contents_free(&data);
}

static void strips_face_one_way_and_restart(void **state)
{
    (void)state;
    enum { STRIPS = 300 }; /* in one list, which is longer than a chunk */
    static const int strip[] = {0, 1, 3, 2, -1};
    for (int binary = 0; binary < 2; binary++) {
        contents file = {0};
        put_text(&file, "ply\nformat %s 1.0\nelement vertex 4\n" XYZ, binary ? "binary_little_endian" : "ascii");
        put_text(&file, "element tristrips 1\nproperty list int int vertex_indices\nend_header\n");
        binary ? put_square(&file) : put_text(&file, SQUARE);
        for (int item = -1; item < 5 * STRIPS; item++) {
            const int value = item < 0 ? 5 * STRIPS : strip[item % 5];
            binary ? put_integer(&file, value, 4) : put_text(&file, "%d ", value);
        }
        const tsr_geometry geometry = read_contents("a.ply", &file);
        for (size_t triangle = 0; triangle < geometry.triangle_count; triangle++)
            assert_true(area_vector(&geometry, triangle).z == 2);
        assert_surface(geometry, 2 * STRIPS, 4 * STRIPS);
    }
}

static void colours_of_every_scale_become_bytes(void **state)
{
    (void)state;
    static const char *const cases[][5] = {{"uchar", "red", "green", "blue", "255 51 0"},
                                           {"float", "r", "g", "b", "1 0.2 0"},
                                           {"float", "red", "green", "blue", "255 51 0"},
                                           {"ushort", "red", "green", "blue", "65535 13107 0"},
                                           {"int", "diffuse_red", "diffuse_green", "diffuse_blue", "255 51 0"}};
    for (size_t index = 0; index < TSR_COUNT(cases); index++) {
        const char *const *form = cases[index];
        contents file = {0};
        put_text(&file, "ply\nformat ascii 1.0\nelement vertex 3\n" XYZ);
        for (int channel = 1; channel <= 3; channel++)
            put_text(&file, "property %s %s\n", form[0], form[channel]);
        put_text(&file, "element face 1\n" CORNERS "end_header\n0 0 0 0 0 0\n1 0 0 %s\n0 1 0 0 0 0\n3 0 1 2\n",
                 form[4]);
        const tsr_geometry geometry = read_contents("a.ply", &file);
        assert_int_equal(color_in(&geometry.colors, 0), 0);
        assert_int_equal(color_in(&geometry.colors, 1), 0xff3300);
        assert_surface(geometry, 1, 0.5);
    }
}

static void normals_and_face_colours_are_kept(void **state)
{
    (void)state;
    const tsr_geometry geometry = read_text(
        "a.ply",
        "ply\nformat ascii 1.0\nelement vertex 4\nproperty float nx\nproperty float ny\nproperty float nz\n" XYZ
        "element face 2\n" CORNERS "property uchar red\nproperty uchar green\nproperty uchar blue\nend_header\n"
        "0 0 1 0 0 0\n4 5 6 2 0 0\n0 0 1 2 2 0\n0 0 1 0 2 0\n4 0 1 2 3 1 2 3\n3 0 1 2 4 5 6\n");
    const float *normal = (const float *)geometry.normals.data + 3;
    assert_true(normal[0] == 4 && normal[1] == 5 && normal[2] == 6);
    assert_int_equal(color_in(&geometry.triangle_colors, 1), 0x010203);
    assert_int_equal(color_in(&geometry.triangle_colors, 2), 0x040506);
    assert_surface(geometry, 3, 6);
}

static void text_keeps_map_coordinates(void **state)
{
    (void)state;
    tsr_geometry geometry =
        read_text("a.ply", SQUARE_HEADER(1) "612345.478 5123457.139 nan\n0 0 0\n0 0 0\n0 0 0\n3 0 1 2\n");
    assert_true(position_at(&geometry, 0).y == 5123457.139 && isnan(position_at(&geometry, 0).z));
    tsr_geometry_free(&geometry);
}

static void no_vertices_is_empty_and_no_faces_is_unsupported(void **state)
{
    (void)state;
    assert_surface(read_text("a.ply", "ply\nformat ascii 1.0\nelement vertex 0\n" XYZ "end_header\n"), 0, 0);
}

static void the_first_fault_in_a_text_is_named_with_its_line(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {SQUARE_HEADER(2) SQUARE "3 0 1 4\n3 0 1 5\n", "line 14: face 0 has the index 4"},
        {SQUARE_HEADER(1) SQUARE "3 0 1 -1\n", "line 14: face 0 has the index -1"},
        {SQUARE_HEADER(1) SQUARE "3 0 1 1.5\n", "not a whole number"},
        {SQUARE_HEADER(1) SQUARE "4000000000 0 1 2\n", "line 14: a list's length"},
        {SQUARE_HEADER(1) SQUARE "3 0 1 2 3\n", "line 14: face 0 has more values"},
        {SQUARE_HEADER(1) SQUARE "3 0 1 2\n3 0 1 2\n", "line 15: the data goes on"},
        {SQUARE_HEADER(2) SQUARE "3 0 1 2\n", "ends before face 1 of 2"},
        {SQUARE_HEADER(1) "0 0 0\r\n\r\n0,5 0 0\r\n0 0 0\r\n0 0 0\r\n3 0 1 9\r\n", "line 12: '0,5' has a comma"},
        {SQUARE_HEADER(4000000000) SQUARE, "declares 4000000000"},
        {SQUARE_HEADER(-1), "line 7: the element 'face' needs a count"},
        {"ply\nformat ascii 1.0\nelement vertex 1\nproperty real x\nend_header\n", "line 4: unknown type 'real'"},
        {"ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nend_header\n0\n", "x, y and z"},
    };
    for (size_t index = 0; index < TSR_COUNT(cases); index++)
        assert_refused("a.ply", cases[index][0], TSR_ERROR_FORMAT, cases[index][1]);
}

static void a_binary_index_out_of_range_is_named_with_its_byte(void **state)
{
    (void)state;
    contents file = {0};
    put_format(&file);
    put_text(&file, "element vertex 4\n" XYZ "element face 2\n" CORNERS "end_header\n");
    put_square(&file);
    put_face(&file, 3);
    put_face(&file, 3);
    file.bytes[file.size - 4] = 4;
    save("a.ply", file.bytes, file.size);
    char words[64];
    snprintf(words, sizeof words, "byte %zu: face 1 has the index 4", file.size - 4);
    assert_unreadable("a.ply", TSR_ERROR_FORMAT, words);
    contents_free(&file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_type_is_read_in_both_byte_orders),
        cmocka_unit_test(binary_faces_may_differ_in_size),
        cmocka_unit_test(elements_come_in_any_order_and_unknown_ones_are_skipped),
        cmocka_unit_test(data_may_start_with_a_line_feed_whatever_ends_the_headers_lines),
        cmocka_unit_test(a_header_may_be_long),
        cmocka_unit_test(data_may_lie_beyond_four_gibibytes),
        cmocka_unit_test(strips_face_one_way_and_restart),
        cmocka_unit_test(colours_of_every_scale_become_bytes),
        cmocka_unit_test(normals_and_face_colours_are_kept),
        cmocka_unit_test(text_keeps_map_coordinates),
        cmocka_unit_test(no_vertices_is_empty_and_no_faces_is_unsupported),
        cmocka_unit_test(the_first_fault_in_a_text_is_named_with_its_line),
        cmocka_unit_test(a_binary_index_out_of_range_is_named_with_its_byte),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
