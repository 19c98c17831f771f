/* What a model brings with it: gzip, references, materials and textures. */
#include "tests/io/files.h"

#include "io/linked_file.h"

#include <png.h>
#include <sys/stat.h>
#include <zlib.h>

/* A dart, whose fan is wrong. Each corner's uv is its x and y. */
#define DART "4 0 0\n2 4 0\n0 0 0\n2 1 0\n"

static void save_red_over_blue(const char *path)
{
    png_image image = {.version = PNG_IMAGE_VERSION, .width = 1, .height = 2, .format = PNG_FORMAT_RGB};
    assert_true(png_image_write_to_file(&image, path, 0, (uint8_t[]){255, 0, 0, 0, 0, 255}, 0, NULL));
}

static void append_gzip(const char *path, const void *bytes, unsigned size, int times)
{
    gzFile file = gzopen(path, "ab");
    while (times--)
        assert_int_equal(gzwrite(file, bytes, size), size);
    assert_int_equal(gzclose(file), Z_OK);
}

static void gzip_is_unpacked_within_bounds(void **state)
{
    (void)state;
    append_gzip("a.obj.gz", "f 1 2 3\nv 0 0 0\n", 16, 1);
    append_gzip("a.obj.gz", "v 2 0 0\nv 0 2 0\n", 16, 1);
    tsr_geometry geometry;
    assert_ok(read_every_way("a.obj.gz", &geometry, &error));
    assert_surface(geometry, 1, 2);
    assert_refused("b.ply.gz", "\x1f\x8b\x08", TSR_ERROR_FORMAT, "truncated");
    static const char zeros[1 << 16];
    append_gzip("bomb.ply", zeros, sizeof zeros, 1100);
    assert_int_equal(tsr_read_geometry(lone_team(), "bomb.ply", TSR_CHUNK_BYTES, &(tsr_progress){0}, &geometry, NULL),
                     TSR_ERROR_LIMIT);
}

static void references_lead_only_to_local_regular_files(void **state)
{
    (void)state;
    char path[PATH_MAX];
    assert_int_equal(mkdir("d", 0700) | mkdir("d/e", 0700) | mkfifo("d/pipe", 0600), 0);
    save_text("d/e/a b", "x");
    static const char *const good[] = {"e/a b", "e\\a b", "file:e/a%20b"};
    for (size_t index = 0; index < TSR_COUNT(good); index++) {
        assert_ok(tsr_linked_path("d/model", tsr_word_of(good[index]), path, &error));
        assert_string_equal(path, "d/e/a b");
    }
    assert_int_equal(tsr_linked_path("d/m", tsr_word_of("scheme://e/a b"), path, NULL), TSR_ERROR_UNSUPPORTED);
    assert_int_equal(tsr_linked_path("d/m", tsr_word_of("file://e/a b"), path, NULL), TSR_ERROR_UNSUPPORTED);
    assert_int_equal(tsr_linked_path("d/m", tsr_word_of("pipe"), path, NULL), TSR_ERROR_IO);
}

static void assert_textured(tsr_geometry geometry, size_t triangles, double area, double u_scale)
{
    assert_int_equal(geometry.texture_count, 1);
    assert_int_equal(color_in(&geometry.textures[0].pixels, 0), 0xff0000);
    for (size_t corner = 0; corner < 3 * triangles; corner++) {
        const float *uv = (const float *)geometry.uvs.data + 2 * corner;
        assert_int_equal(((const uint16_t *)geometry.texture_numbers.data)[corner / 3], 0);
        assert_true(uv[0] == u_scale * position_at(&geometry, corner).x && uv[1] == position_at(&geometry, corner).y);
    }
    assert_surface(geometry, triangles, area);
}

static void obj_materials_give_colours_and_textures(void **state)
{
    (void)state;
    save_red_over_blue("old wood.png");
    save_text(
        "my things.mtl",
        "newmtl old wood\r\nKd 0 0 0\r\nmap_Kd -blendu on -s 2 1 C:\\art\\old wood.png\r\nnewmtl red\nKd 1 0 0\n");
    const tsr_geometry geometry = read_text(
        "a.obj",
        "mtllib my things.mtl\nv 4 0 0\nv 4 4 0\nv 0 4 0\nv 0 0 0\nv 2 3 0\n"
        "vt 0 0\nvt 2 3\nvt 4 0\nvt 4 4\nvt 0 4\np 1\nusemtl old wood\nf 1/3 2/4 3/5 4/1 5/2\nusemtl red\nl 1 2\n");
    assert_int_equal(color_in(&geometry.triangle_colors, 2), 0xffffff);
    assert_int_equal(color_in(&geometry.triangle_colors, 3), 0xff0000);
    assert_int_equal(color_in(&geometry.triangle_colors, 4), 0xcccccc);
    assert_textured(geometry, 3, 10, 2);
}

static void an_image_is_found_in_any_case_unless_two_match(void **state)
{
    (void)state;
    static const char *const names[] = {"BRICK.PNG", "C:\\ART\\BRICK.PNG", "SAND.PNG"};
    save_red_over_blue("Brick.png");
    save_red_over_blue("Sand.png");
    save_red_over_blue("sand.png");
    for (size_t index = 0; index < TSR_COUNT(names); index++) {
        char library[64];
        snprintf(library, sizeof library, "newmtl a\nmap_Kd %s\n", names[index]);
        save_text("wall.mtl", library);
        const tsr_geometry geometry =
            read_text("a.obj", "mtllib wall.mtl\nv 0 0 0\nv 2 0 0\nv 0 2 0\nvt 0 0\nusemtl a\nf 1/1 2/1 3/1\n");
        assert_int_equal(geometry.texture_count, index < 2);
        assert_surface(geometry, 1, 2);
    }
}

static void a_transparent_material_is_named_if_it_is_used(void **state)
{
    (void)state;
    static const char *const lines[] = {"d 1\nTr 0", "Tr 1", "d 0.5", "Tr 0.25", "map_d mask.png"};
    for (size_t index = 0; index < TSR_COUNT(lines); index++) {
        char library[64];
        snprintf(library, sizeof library, "newmtl unused\nd 0\nnewmtl a\n%s\n", lines[index]);
        save_text("glass.mtl", library);
        const tsr_geometry geometry = read_text("a.obj", "mtllib glass.mtl\nv 0 0 0\nusemtl a\np 1\n");
        assert_string_equal(geometry.warning, index < 2 ? "" : "transparent materials are drawn opaque");
        assert_surface(geometry, 0, 0);
    }
    assert_refused("a.obj", "v 0 0 0\nusemtl\xc2\xa0wood\n", TSR_ERROR_FORMAT, "line 2: expected an OBJ keyword");
}

static void ply_textures_follow_faces_or_vertices(void **state)
{
    (void)state;
#define HEADER                                                                                                         \
    "ply\nformat ascii 1.0\ncomment TextureFile a.png\nelement vertex 4\nproperty float x\nproperty float "            \
    "y\nproperty float z\n"
#define FACE "element face 1\nproperty list uchar int vertex_indices\n"
    save_red_over_blue("a.png");
    assert_textured(read_text("a.ply", HEADER FACE "property list uchar float texcoord\nend_header\n" DART
                                                   "4 0 1 2 3 8 4 0 2 4 0 0 2 1\n"),
                    2, 6, 1);
    assert_textured(read_text("a.ply", HEADER "property float s\nproperty float t\n" FACE
                                              "end_header\n4 0 0 4 0\n2 4 0 2 4\n0 0 0 0 0\n2 1 0 2 1\n4 0 1 2 3\n"),
                    2, 6, 1);
}

static void what_cannot_be_had_is_a_warning(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"GIF89a", "GIF"}, {"\x89PNG\r\n", "damaged PNG"}, {"\xff\xd8\xff\xe0", "JPEG"}};
    save_text("b.mtl", "newmtl a\nmap_Kd image\n");
    for (size_t index = 0; index < TSR_COUNT(cases); index++) {
        save_text("image", cases[index][0]);
        const tsr_geometry geometry =
            read_text("a.obj", "mtllib absent.mtl b.mtl\nv 0 0 0\nv 2 0 0\nv 0 2 0\nvt 0 0\nusemtl a\nf 1/1 2/1 3/1\n");
        assert_true(strstr(geometry.warning, "absent.mtl") && strstr(geometry.warning, cases[index][1]));
        assert_true(!geometry.texture_count && !geometry.uvs.data);
        assert_surface(geometry, 1, 2);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gzip_is_unpacked_within_bounds),
        cmocka_unit_test(references_lead_only_to_local_regular_files),
        cmocka_unit_test(obj_materials_give_colours_and_textures),
        cmocka_unit_test(an_image_is_found_in_any_case_unless_two_match),
        cmocka_unit_test(a_transparent_material_is_named_if_it_is_used),
        cmocka_unit_test(ply_textures_follow_faces_or_vertices),
        cmocka_unit_test(what_cannot_be_had_is_a_warning),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
