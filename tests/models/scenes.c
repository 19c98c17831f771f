/* Scene graphs: VRML97, and glTF through assimp. */
#include "tests/io/files.h"

#include <string.h>

#define VRML "#VRML V2.0 utf8\n"
#define CORNERS "coord Coordinate { point [1 0 0, 3 0 0, 1 2 0] }"
#define TRIANGLE "Shape { geometry IndexedFaceSet { " CORNERS " coordIndex [0 1 2] } }"

static void a_transform_applies_its_fields_in_the_standards_order(void **state)
{
    (void)state;
    const tsr_geometry geometry =
        read_text("a.wrl", VRML "Transform { children " TRIANGLE
                                " translation 0 0 5 rotation 0 0 2 1.5707963267949 center 1 0 0 scale 3 1 1 }");
    assert_true(tsr_length(tsr_subtract(position_at(&geometry, 1), (tsr_vec3){1, 6, 5})) < 1e-9);
    assert_surface(geometry, 1, 6);
}

static void groups_show_the_children_that_they_choose(void **state)
{
    (void)state;
    save_text("part.wrl", VRML TRIANGLE);
    const tsr_geometry geometry =
        read_text("a.wrl", VRML "EXTERNPROTO GearLight [ field SFFloat a ] \"gear.wrl\" GearLight { a 2 }\n"
                                "Switch { choice DEF A " TRIANGLE
                                " } Switch { whichChoice 1 choice [ Shape { geometry Box {} } USE A ] }\n"
                                "LOD { level [ USE A USE A ] } Inline { url [\"gone.wrl\" \"part.wrl\" \"a.wrl\"] } "
                                "Inline { url \"absent.wrl\" } ROUTE A.b TO A.c");
    assert_true(strstr(geometry.warning, "Gear") && strstr(geometry.warning, "absent.wrl"));
    assert_surface(geometry, 3, 6);
}

static void solids_have_the_areas_of_geometry(void **state)
{
    (void)state;
    const struct {
        const char *text;
        double area;
    } solids[] = {{"Box { size 1 2 3 }", 22},
                  {"Sphere { radius 2 }", 16 * M_PI},
                  {"Cylinder { top FALSE }", 5 * M_PI},
                  {"Cone { bottomRadius 3 height 4 }", 24 * M_PI},
                  {"Extrusion {}", 16},
                  {"Extrusion { spine [0 0 0, 3 0 4, 3 0 4, 6 0 8] scale 2 1 endCap FALSE }", 128},
                  {"Extrusion { spine [0 0 0, 0 -1 0] crossSection [0 0, 2 0, 2 2, 1 1, 0 2] }", 10 + 2 * M_SQRT2},
                  {"Extrusion { spine [0 0 0, 0 1 0] scale [3 3, 0 0] }", 36 + 12 * sqrt(10)},
                  {"ElevationGrid { xDimension 3 zDimension 2 xSpacing 3 height [0 4 0 0 4 0] }", 10}};
    for (size_t index = 0; index < TSR_COUNT(solids); index++) {
        contents file = {0};
        put_text(&file, VRML "Shape { geometry %s }", solids[index].text);
        tsr_geometry geometry = read_contents("a.wrl", &file);
        assert_true(fabs(total_area(&geometry) / solids[index].area - 1) < 0.01);
        tsr_geometry_free(&geometry);
    }
}

static void assert_at(const tsr_geometry *geometry, size_t corner, tsr_vec3 expected)
{
    assert_true(tsr_length(tsr_subtract(position_at(geometry, corner), expected)) < 1e-9);
}

#define RIBBON(fields) VRML "Shape { geometry Extrusion { crossSection [1 0, 0 2] " fields " } }"

/* Corners 0 and 1 are the cross-section at the spine's start. */
static void an_extrusions_cross_section_follows_its_spine(void **state)
{
    (void)state;
    const struct {
        const char *text;
        tsr_vec3 first, second;
    } cases[] = {
        {RIBBON("spine [0 0 0, 5 0 0]"), {0, -1, 0}, {0, 0, 2}},
        {RIBBON("orientation 0 1 0 1.5707963267949 scale 3 1"), {0, 0, -3}, {2, 0, 0}},
        {RIBBON("spine [0 0 0, 0 4 0, 0 5 0, 0 5 5]"), {0, 0, -1}, {2, 0, 0}},
        {RIBBON("spine [5 0 0, 0 5 0, -5 0 0, 0 -5 0, 5 0 0]"), {6, 0, 0}, {5, 0, 2}},
    };
    for (size_t index = 0; index < TSR_COUNT(cases); index++) {
        tsr_geometry geometry = read_text("a.wrl", cases[index].text);
        assert_at(&geometry, 0, cases[index].first);
        assert_at(&geometry, 1, cases[index].second);
        tsr_geometry_free(&geometry);
    }
    /* The bends go opposite ways, and the ribbon must not flip between them. */
    tsr_geometry geometry = read_text("a.wrl", RIBBON("spine [0 0 0, 0 5 0, -5 5 0, -5 9 0]"));
    assert_at(&geometry, 14, (tsr_vec3){-5, 9, 2});
    tsr_geometry_free(&geometry);
}

static void instances_of_prototypes_have_their_own_values_or_the_defaults(void **state)
{
    (void)state;
    const tsr_geometry geometry = read_text(
        "a.wrl",
        VRML "PROTO Paint [ exposedField SFColor c 0 0 1 ] { Appearance { material Material { diffuseColor IS c } } }\n"
             "PROTO Part [ field SFVec3f at 0 0 7 eventIn SFVec3f grow field SFColor c 1 0 0 field MFNode more [] ] {\n"
             "  PROTO Local [] { IndexedFaceSet { " CORNERS " coordIndex [0 1 2] } }\n"
             "  Transform { translation IS at set_scale IS grow children [\n"
             "    Shape { appearance Paint { c IS c } geometry Local {} } Group { children IS more } ] }\n"
             "  Shape { geometry Box {} } }\n"
             "Part {} Part { c 0 1 0 at 0 5 0 more Part {} } Local {}");
    const tsr_vec3 places[] = {{1, 0, 7}, {1, 5, 0}, {1, 5, 7}};
    for (size_t part = 0; part < TSR_COUNT(places); part++) {
        assert_at(&geometry, 3 * part, places[part]);
        assert_int_equal(color_in(&geometry.colors, vertex_at(&geometry, 3 * part)), part == 1 ? 0x00ff00 : 0xff0000);
    }
    assert_string_equal(geometry.warning, "left out: Local");
    assert_surface(geometry, 3, 6);
}

#define PIXELS(fields)                                                                                                 \
    "Shape { geometry Box {} appearance Appearance { material Material { diffuseColor 1 0 0 } "                        \
    "textureTransform TextureTransform { scale 2 1 } texture PixelTexture { " fields " } } }"

static void pixel_textures_start_at_the_bottom_and_grey_ones_keep_the_colour(void **state)
{
    (void)state;
    tsr_geometry geometry = read_text("a.wrl", VRML PIXELS("image 1 2 4 0x102030FF 0xA0B0C080 repeatT FALSE")
                                                   PIXELS("image 1 1 1 128") PIXELS("image 2 2 3 0"));
    assert_int_equal(geometry.texture_count, 2);
    assert_int_equal(color_in(&geometry.textures[0].pixels, 0), 0xa0b0c0);
    assert_int_equal(color_in(&geometry.textures[0].pixels, 1), 0x102030);
    assert_int_equal(color_in(&geometry.textures[1].pixels, 0), 0x808080);
    assert_int_equal(color_in(&geometry.colors, 0), 0xffffff);
    assert_int_equal(color_in(&geometry.colors, 24), 0xff0000);
    assert_true(strstr(geometry.warning, "has 1 pixels") && !strstr(geometry.warning, "repeat"));
    tsr_geometry_free(&geometry);
    geometry = read_text("a.wrl", VRML PIXELS("image 1 1 1 0 repeatS FALSE"));
    assert_non_null(strstr(geometry.warning, "repeatS"));
    tsr_geometry_free(&geometry);
}

static void lines_and_points_have_their_colours(void **state)
{
    (void)state;
    const tsr_geometry geometry = read_text(
        "a.wrl",
        VRML "Shape { geometry IndexedLineSet { " CORNERS
             " coordIndex [0 1 2 -1] colorPerVertex FALSE color Color { color [1 0 0, 0 1 0] } colorIndex 1 } }"
             "Shape { appearance Appearance { material Material { emissiveColor 0 0 1 } } geometry PointSet { " CORNERS
             " } }");
    assert_true(geometry.line_count == 2 && geometry.point_count == 3);
    assert_int_equal(color_in(&geometry.colors, 0), 0x00ff00);
    assert_int_equal(color_in(&geometry.colors, 3), 0x0000ff);
    assert_surface(geometry, 0, 0);
}

static void damaged_and_endless_scenes_are_refused(void **state)
{
    (void)state;
    assert_refused("a.wrl", VRML "Group { children [", TSR_ERROR_FORMAT, "truncated");
    assert_refused("a.wrl", VRML "DEF A Group { children USE A }", TSR_ERROR_FORMAT, "line 2");
    assert_refused("a.wrl", VRML "Inline { url \"./a.wrl\" }", TSR_ERROR_FORMAT, "refers to itself");
    assert_refused("a.wrl", VRML "Shape { geometry IndexedFaceSet { " CORNERS " coordIndex [0 1 3] } }",
                   TSR_ERROR_FORMAT, "has 3");
    assert_refused("a.wrl", "#VRML V1.0 ascii\n", TSR_ERROR_UNSUPPORTED, "VRML 1.0");
    assert_refused("a.wrl", VRML "Transform { translation 1,5 0 2,5 }", TSR_ERROR_FORMAT, "line 2: translation has 5");
    assert_refused("a.wrl", VRML "PROTO A [] { Group {}", TSR_ERROR_FORMAT, "truncated");
    contents deep = {0}, wide = {0}, doubling = {0};
    put_text(&doubling, VRML "PROTO A [ field SFFloat r 1 ] { Sphere { radius IS r } }");
    for (int level = 0; level < 60; level++)
        put_text(&doubling, "PROTO A [ field SFFloat r 1 ] { Group { children [ A { r IS r } A { r IS r } ] } }");
    put_text(&doubling, "A {}");
    assert_refused("a.wrl", doubling.bytes, TSR_ERROR_LIMIT, "instances of prototypes");
    contents_free(&doubling);
    put_text(&deep, VRML);
    put_text(&wide, VRML "DEF A Group {}");
    for (int level = 0; level < 1000; level++)
        put_text(&deep, "Group { children ");
    for (int level = 0; level < 60; level++)
        put_text(&wide, " DEF A Group { children [ USE A USE A ] }");
    assert_refused("a.wrl", deep.bytes, TSR_ERROR_LIMIT, "nested");
    assert_refused("a.wrl", wide.bytes, TSR_ERROR_LIMIT, "instances");
    contents_free(&deep);
    contents_free(&wide);
}

static tsr_geometry read_through_assimp(const char *path)
{
    tsr_geometry geometry;
    tsr_error error;
    if (read_every_way(path, &geometry, &error) == TSR_ERROR_UNSUPPORTED) {
        print_message("skipped: %s\n", error.message);
        skip();
    }
    assert_string_equal(error.message, "");
    return geometry;
}

#define GLTF(uri)                                                                                                      \
    "{\"asset\":{\"version\":\"2.0\"},\"scene\":0,\"scenes\":[{\"nodes\":[0]}],"                                       \
    "\"nodes\":[{\"children\":[1],\"translation\":[0,0,5]},{\"mesh\":0,\"scale\":[3,1,1]}],"                           \
    "\"meshes\":[{\"primitives\":[{\"attributes\":{\"POSITION\":0},\"material\":0}]}],"                                \
    "\"materials\":[{\"pbrMetallicRoughness\":{\"baseColorFactor\":[1,0.2159,0,1]}}],"                                 \
    "\"accessors\":[{\"bufferView\":0,\"componentType\":5126,\"count\":3,\"type\":\"VEC3\"}],"                         \
    "\"bufferViews\":[{\"buffer\":0,\"byteLength\":36}],\"buffers\":[{\"byteLength\":36,\"uri\":\"" uri "\"}]}"

static void gltf_has_its_transforms_and_colours_and_only_local_buffers(void **state)
{
    (void)state;
    save("a.bin", (float[]){0, 0, 0, 2, 0, 0, 0, 2, 0}, sizeof(float[9]));
    save_text("scene", GLTF("a.bin"));
    const tsr_geometry geometry = read_through_assimp("scene");
    assert_true(position_at(&geometry, 1).x == 6 && position_at(&geometry, 1).z == 5);
    assert_int_equal(color_in(&geometry.colors, 0), 0xff8000);
    assert_surface(geometry, 1, 6);
    assert_refused("a.gltf", GLTF("scheme://a.bin"), TSR_ERROR_FORMAT, "URL");
    assert_refused("a.glb", "Dear reader\n", TSR_ERROR_FORMAT, "not a glTF");
}

static void assimps_other_formats_are_known_by_their_contents(void **state)
{
    (void)state;
    static const char *const texts[] = {
        "xof 0303txt 0032\nMesh {\n3;\n0;0;0;,\n2;0;0;,\n0;2;0;;\n1;\n3;0,1,2;;\n}\n",
        "<?xml version='1.0'?>\n<X3D><Scene><Shape><Appearance><Material transparency='0.5'/></Appearance>"
        "<IndexedFaceSet coordIndex='0 1 2 -1'><Coordinate point='0 0 0 2 0 0 0 2 0'/></IndexedFaceSet>"
        "</Shape></Scene></X3D>\n"};
    for (size_t index = 0; index < TSR_COUNT(texts); index++) {
        save_text("scene", texts[index]);
        const tsr_geometry geometry = read_through_assimp("scene");
        assert_string_equal(geometry.warning, index ? "transparent materials are drawn opaque" : "");
        assert_surface(geometry, 1, 2);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_transform_applies_its_fields_in_the_standards_order),
        cmocka_unit_test(groups_show_the_children_that_they_choose),
        cmocka_unit_test(solids_have_the_areas_of_geometry),
        cmocka_unit_test(an_extrusions_cross_section_follows_its_spine),
        cmocka_unit_test(instances_of_prototypes_have_their_own_values_or_the_defaults),
        cmocka_unit_test(pixel_textures_start_at_the_bottom_and_grey_ones_keep_the_colour),
        cmocka_unit_test(lines_and_points_have_their_colours),
        cmocka_unit_test(damaged_and_endless_scenes_are_refused),
        cmocka_unit_test(gltf_has_its_transforms_and_colours_and_only_local_buffers),
        cmocka_unit_test(assimps_other_formats_are_known_by_their_contents),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
