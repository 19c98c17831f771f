/* Transparent surfaces, against what rays meet on their way. */
#include "tests/looks/looks.h"
#include "tests/volumes/media.h"

static const tsr_color red = {250, 20, 10, 255}, green = {10, 200, 40, 255}, blue = {30, 60, 240, 255};
static uint8_t voxels[CLOUD_VOXELS];

/* Takes over the caller's reference to the mesh. */
static void add_glass(tsr_scene *scene, tsr_mesh *mesh, tsr_color color, double opacity)
{
    place(scene, INSTANCE(.mesh = mesh, .color = color, .look = &LOOK(.transparency = 1 - opacity)));
    tsr_mesh_release(mesh);
}

/* The sums are premultiplied, from 0 to 255. */
static void add_behind(double sums[4], tsr_color color, double opacity)
{
    const double share = (1 - sums[3] / 255) * opacity, channels[4] = {color.red, color.green, color.blue, 255};
    for (int i = 0; i < 4; i++)
        sums[i] += share * channels[i];
}

static void assert_shows(tsr_color color, const double sums[4], double tolerance)
{
    if (!is_near_sums(color, sums, tolerance))
        fail_msg("%d %d %d %d, premultiplied, is not %.1f %.1f %.1f %.1f", color.red, color.green, color.blue,
                 color.alpha, sums[0], sums[1], sums[2], sums[3]);
}

/* The plane z = height + slope x, which fills every picture. */
typedef struct sheet {
    double height, slope, opacity;
    tsr_color color;
    uint32_t cells;
} sheet;

static void add_sheets(tsr_runtime *runtime, tsr_scene *scene, const sheet *sheets, size_t count)
{
    for (const sheet *each = sheets; each < sheets + count; each++) {
        const model shape = model_grid(each->cells, 30);
        for (uint32_t i = 0; i < shape.vertex_count; i++)
            shape.positions[i][2] = each->height + each->slope * shape.positions[i][0];
        add_glass(scene, mesh_of(runtime, shape), each->color, each->opacity);
    }
}

/* Returns the distance to an opaque sheet, or infinity. Of equal sheets the first is in front. */
static double gather_sheets(const sheet *sheets, size_t count, const ray *along, bool has_cloud, double sums[4])
{
    double reached = 0;
    for (uint32_t passed = 0;;) {
        double nearest = INFINITY;
        size_t next = count;
        for (size_t i = 0; i < count; i++) {
            const double distance = (sheets[i].height + sheets[i].slope * along->origin[0] - along->origin[2]) /
                                    (along->direction[2] - sheets[i].slope * along->direction[0]);
            if (!(passed >> i & 1) && distance > 0 && distance < nearest)
                nearest = distance, next = i;
        }
        if (has_cloud)
            gather_cloud(voxels, along, reached, fmin(nearest, 14), sums);
        if (next < count)
            add_behind(sums, sheets[next].color, sheets[next].opacity);
        if (next == count || sheets[next].opacity == 1)
            return nearest;
        passed |= 1U << next, reached = nearest;
    }
}

static void assert_shows_sheets(tsr_runtime *runtime, tsr_frame_desc desc, const sheet *sheets, size_t count,
                                bool has_cloud)
{
    const tsr_picture picture = draw(runtime, desc);
    for (uint32_t y = 0, at = 0; y < desc.height; y++)
        for (uint32_t x = 0; x < desc.width; x++, at++) {
            const ray along = ray_through(&desc, x + 0.5, y + 0.5);
            double sums[4] = {0};
            const double depth = gather_sheets(sheets, count, &along, has_cloud, sums);
            add_behind(sums, desc.background, desc.background.alpha / 255.0);
            assert_shows(picture.color[at], sums, has_cloud ? 3 : 1);
            assert_true((picture.ids[at] == TSR_NO_ID) == (depth == INFINITY));
            assert_true(depth == INFINITY || fabs(picture.depth[at] - depth) < 1e-3);
        }
}

/* They meet between two columns. Their triangles are wider than the picture, or a few pixels wide. */
static void intersecting_planes_are_in_order_from_both_sides(void **state)
{
    const sheet sheets[] = {{0, 0.5, 0.6, red, 1}, {0, -0.4, 0.3, blue, 100}, {0, 0, 0.45, green, 7}};
    tsr_scene *scene = empty_scene();
    add_sheets(*state, scene, sheets, COUNT(sheets));
    for (int i = 0; i < 8; i++) {
        const tsr_camera camera = CAMERA(.eye = {0, 1, i & 1 ? -9 : 9}, .orthographic = i & 2);
        tsr_frame_desc desc = unlit_frame(scene, &camera, 40, 30);
        desc.background = i & 4 ? (tsr_color){90, 200, 255, 130} : desc.background;
        assert_shows_sheets(*state, desc, sheets, COUNT(sheets), false);
    }
    tsr_scene_destroy(scene);
}

static void of_coincident_surfaces_the_lower_id_is_in_front(void **state)
{
    const sheet sheets[] = {{0, 0, 0.5, red, 9}, {0, 0, 0.5, blue, 1}, {0, 0, 1, green, 2}, {0, 0, 0.9, red, 3}};
    tsr_scene *scene = empty_scene();
    add_sheets(*state, scene, sheets, COUNT(sheets));
    assert_shows_sheets(*state, unlit_frame(scene, &FROM_ABOVE(20), 20, 20), sheets, COUNT(sheets), false);
    tsr_scene_destroy(scene);
}

static void glass_mixes_before_within_and_behind_a_cloud_and_a_wall(void **state)
{
    const sheet sheets[] = {{0.2, 0, 0.4, red, 40},
                            {2, 0, 0.2, blue, 1},
                            {-1.5, 0, 0.5, green, 3},
                            {0.2, 0.2, 0.3, blue, 2},
                            {-0.4, 0, 1, green, 1}};
    for (size_t count = 4; count <= COUNT(sheets); count++) {
        tsr_scene *scene = scene_of_volume(*state, cloud(voxels), MEDIUM(POINTS(cloud_points), .step = 0.5));
        add_sheets(*state, scene, sheets, count);
        for (int side = 1; side >= -1; side -= 2)
            assert_shows_sheets(*state, unlit_frame(scene, &CAMERA(.eye = {0, 1, 7 * side}), 22, 17), sheets, count,
                                true);
        tsr_scene_destroy(scene);
    }
}

static void glass_lies_in_front_of_a_maximum_intensity(void **state)
{
    const tsr_transfer_point points[] = {{0, 0, 1, 0, 1}};
    const uint8_t zeros[8] = {0};
    tsr_scene *scene = scene_of_volume(
        *state, VOLUME(.dims = {2, 2, 2}, .values = {.data = zeros, .type = TSR_UINT8}, .origin = {-0.5, -0.5, 1}),
        MEDIUM(POINTS(points), .maximum_intensity = true));
    add_sheets(*state, scene, &(sheet){0, 0, 0.4, red, 1}, 1);
    assert_shows(draw(*state, unlit_frame(scene, &CAMERA(.eye = {0, 0, 9}), 5, 5)).color[12],
                 (double[]){100, 8 + 153, 4, 255}, 0.5);
    tsr_scene_destroy(scene);
}

/* A clip plane across the view takes one layer from some pixels, and both from others. */
static void a_closed_sphere_has_two_layers_at_every_pixel(void **state)
{
    enum { SIDE = 150 };
    const uint32_t rings[] = {24, 200};
    for (size_t i = 0; i < 2 * COUNT(rings); i++) {
        tsr_scene *scene = empty_scene();
        add_glass(scene, mesh_of(*state, model_sphere(rings[i / 2])), red, 0.4);
        tsr_frame_desc desc = unlit_frame(
            scene, &CAMERA(.eye = {0, 0, 5}, .orthographic = true, .window = {-1.1, 1.1, -1.1, 1.1}), SIDE, SIDE);
        desc.clip_planes = (const double[]){0.6, 0, -0.8, 0.3}, desc.clip_plane_count = i % 2;
        const tsr_picture picture = draw(*state, desc);
        for (int row = 0, at = 0; row < SIDE; row++)
            for (int column = 0; column < SIDE; column++, at++) {
                const double x = (column + 0.5) * 2.2 / SIDE - 1.1, y = (row + 0.5) * 2.2 / SIDE - 1.1;
                const double radius = hypot(x, y), z = sqrt(fmax(1 - radius * radius, 0));
                const double front = i % 2 ? 0.6 * x - 0.8 * z + 0.3 : 1, back = i % 2 ? 0.6 * x + 0.8 * z + 0.3 : 1;
                const int layers = radius < 1 ? (front > 0) + (back > 0) : 0;
                if (fabs(radius - 0.99) > 0.02 && fabs(front) > 0.06 && fabs(back) > 0.06)
                    assert_int_equal(picture.color[at].alpha, lrint(255 * (1 - pow(0.6, layers))));
            }
        tsr_scene_destroy(scene);
    }
}

/* Each triangle covers the square from (0, 0) to (side, side). They are shuffled, and `per_height` coincide. */
static void assert_blends_many(tsr_runtime *runtime, uint32_t count, uint32_t per_height, uint32_t side,
                               uint32_t samples)
{
    const model shape = model_make(3 * count, count);
    tsr_color *colors = calloc(count, sizeof *colors);
    const double opacity = 2.0 / count;
    double sums[4] = {0};
    for (uint32_t rank = 0; rank < count; rank++) {
        const uint32_t height = rank / per_height,
                       i = height * 7919 % (count / per_height) * per_height + rank % per_height;
        for (uint32_t corner = 0; corner < 3; corner++) {
            double *at = shape.positions[shape.triangles[i][corner] = 3 * i + corner];
            at[0] = corner == 1 ? 2 * side + 3.0 : -1, at[1] = corner == 2 ? 2 * side + 3.0 : -1;
            at[2] = -(double)height / 64;
        }
        add_behind(sums, colors[i] = rank < count / 5 ? red : rank < count / 2 ? green : blue, opacity);
    }
    tsr_mesh_desc mesh = model_desc(&shape);
    mesh.triangle_colors = (tsr_array){colors, TSR_UINT8, sizeof *colors};
    tsr_scene *scene = scene_with(make_mesh(runtime, mesh), LOOK(.transparency = 1 - opacity));
    tsr_frame_desc desc = unlit_frame(scene, &FROM_ABOVE(side), side, side);
    desc.samples = samples, desc.mode = "tiles:1";
    const tsr_picture picture = draw(runtime, desc);
    for (uint32_t at = 0; at < side * side; at++)
        assert_shows(picture.color[at], sums, 1);
    tsr_scene_destroy(scene);
    free(colors);
    model_free((model[]){shape});
}

static void any_number_of_layers_is_in_order(void **state)
{
    for (uint32_t count = 3; count < 20; count++)
        assert_blends_many(*state, count, 1, 3, 1);
    assert_blends_many(*state, 100, 5, 70, 1);
    assert_blends_many(*state, 60, 1, 40, 4);
}

static void a_pixel_with_more_layers_than_fit_is_right(void **state)
{
    assert_blends_many(*state, 100000, 1, 1, 1);
    assert_blends_many(*state, 5000, 5000, 1, 16);
}

/* The edge runs through the middle of the second pixel, and a little to the right of its centre. */
static void each_sample_has_its_own_layers(void **state)
{
    tsr_scene *scene = empty_scene();
    add_sheets(*state, scene, &(sheet){0, 0, 0.5, blue, 1}, 1);
    const model half = model_grid(1, 10);
    for (uint32_t i = 0; i < half.vertex_count; i++)
        half.positions[i][0] -= 8.53, half.positions[i][2] = 1;
    add_glass(scene, mesh_of(*state, half), red, 0.8);
    tsr_frame_desc desc = unlit_frame(scene, &FROM_ABOVE(3), 3, 3);
    desc.samples = 16;
    const tsr_picture picture = draw(*state, desc);
    for (int x = 0; x < 3; x++) {
        double sums[4] = {0};
        add_behind(sums, red, 0.8 * (1 - x / 2.0)), add_behind(sums, blue, 0.5);
        assert_shows(picture.color[3 + x], sums, 1.5);
    }
    tsr_scene_destroy(scene);
}

static void a_colour_maps_alpha_counts_only_on_request(void **state)
{
    model square = model_grid(1, 16);
    const float values[] = {-16, 16, -16, 16};
    tsr_mesh_desc mesh = model_desc(&square);
    mesh.fields = &FIELD(.name = "x", .values.data = values), mesh.field_count = 1;
    const tsr_color colors[] = {{255, 0, 0, 0}, {255, 0, 0, 255}};
    for (int i = 0; i < 3; i++) {
        const double opacity = i == 2 ? 0.5 : 1;
        tsr_scene *scene =
            scene_with(make_mesh(*state, mesh), LOOK(.field = "x", .colors = colors, .color_count = 2, .range = {0, 16},
                                                     .use_alpha = i > 0, .transparency = 1 - opacity));
        const tsr_picture picture = draw(*state, unlit_frame(scene, &FROM_ABOVE(16), 16, 16));
        for (int x = 0; x < 16; x++)
            assert_near(picture.color[x].alpha, i ? 255 * opacity * (x + 0.5) / 16 : 255, 1);
        tsr_scene_destroy(scene);
    }
    model_free(&square);
}

static tsr_mesh *strokes(tsr_runtime *runtime, tsr_primitive primitive, const double (*positions)[3], size_t count)
{
    return make_mesh(runtime,
                     MESH(.primitive = primitive, .positions = {.data = positions, .type = TSR_FLOAT64},
                          .vertex_count = count, .triangle_count = primitive == TSR_LINES ? count / 2 : count));
}

static void lines_and_points_are_layers_too(void **state)
{
    tsr_scene *scene = empty_scene();
    add_glass(scene, strokes(*state, TSR_LINES, (const double[][3]){{-1, 2.5, -3}, {6, 2.5, -3}}, 2), blue, 0.7);
    add_glass(scene, strokes(*state, TSR_POINTS, (const double[][3]){{2.5, 2.5, 2}, {2.5, 2.5, -6}}, 2), red, 0.3);
    double sums[4] = {0};
    add_behind(sums, red, 0.3), add_behind(sums, blue, 0.7), add_behind(sums, red, 0.3);
    assert_shows(draw(*state, unlit_frame(scene, &FROM_ABOVE(5), 5, 5)).color[12], sums, 1);
    tsr_scene_destroy(scene);
}

static tsr_scene *crowded_scene(tsr_runtime *runtime, bool has_cloud)
{
    tsr_scene *scene =
        has_cloud ? scene_of_volume(runtime, cloud(voxels), MEDIUM(POINTS(cloud_points))) : empty_scene();
    model soup = model_soup(3, 40, 0.9), slivers = model_soup(4, 20, 2);
    for (uint32_t i = 0; i < slivers.vertex_count; i += 3)
        memcpy(slivers.positions[i], slivers.positions[i + 1], sizeof *slivers.positions),
            slivers.positions[i][1] += 0.06;
    add_glass(scene, strokes(runtime, TSR_LINES, (const double(*)[3])soup.positions, 20), green, 0.6);
    add_glass(scene, strokes(runtime, TSR_POINTS, (const double(*)[3])soup.positions, 90), blue, 0.5);
    add_glass(scene, mesh_of(runtime, model_soup(5, 12, 0.8)), green, 1);
    add_glass(scene, mesh_of(runtime, slivers), blue, 0.7);
    add_glass(scene, mesh_of(runtime, soup), red, 0.35);
    tsr_mesh *sphere = mesh_of(runtime, model_sphere(30));
    place(scene, INSTANCE(.mesh = sphere, .look = &LOOK(.edges = true, .transparency = 0.7)));
    tsr_mesh_release(sphere);
    return scene;
}

static void screen_splits_and_instruction_sets_give_the_same_bits(void **state)
{
    for (int has_cloud = 0; has_cloud < 2; has_cloud++) {
        tsr_scene *scene = crowded_scene(*state, has_cloud);
        tsr_frame_desc desc = frame_of(scene, &CAMERA(.eye = {1, 2, 5}), 67, 45);
        desc.samples = 4, desc.clip_planes = (const double[]){-1, 0.2, -0.5, 0.9}, desc.clip_plane_count = 1;
        assert_same_bits_in_screen_splits(*state, desc);
        tsr_scene_destroy(scene);
    }
}

static void bands_of_glass_and_a_cloud_join_without_a_seam(void **state)
{
    enum { WIDTH = 67, ROWS = 15, BANDS = 3 };
    static tsr_color whole[BANDS][ROWS * WIDTH];
    tsr_scene *scene = crowded_scene(*state, true);
    tsr_frame_desc desc = frame_of(scene, &CAMERA(.eye = {1, 2, 5}), WIDTH, BANDS * ROWS);
    desc.samples = 4, desc.filters = "outline";
    memcpy(whole, draw(*state, desc).color, sizeof whole);
    for (uint32_t band = 0; band < BANDS; band++) {
        desc.first_row = band * ROWS, desc.row_count = ROWS;
        assert_memory_equal(draw(*state, desc).color, whole[band], sizeof whole[band]);
    }
    tsr_scene_destroy(scene);
}

static void divided_data_blends_to_nearly_the_same_picture(void **state)
{
    const char *const data_modes[] = {"sort-last:2", "sort-last:7", "layers:3"};
    for (int has_cloud = 0; has_cloud < 2; has_cloud++) {
        tsr_scene *scene = crowded_scene(*state, has_cloud);
        tsr_frame_desc desc = frame_of(scene, &CAMERA(.eye = {1, 2, 5}), 67, 45);
        const tsr_picture whole = draw(*state, desc);
        for (size_t mode = 0; mode < COUNT(data_modes); mode++) {
            desc.mode = data_modes[mode];
            const tsr_picture divided = draw(*state, desc);
            for (size_t at = 0; at < (size_t)67 * 45; at++) {
                double sums[4] = {0};
                blend_over(sums, whole.color[at]);
                assert_shows(divided.color[at], sums, 2);
            }
        }
        tsr_scene_destroy(scene);
    }
}

static void a_bad_transparency_is_refused(void **state)
{
    tsr_mesh *mesh = mesh_of(*state, model_grid(1, 1));
    tsr_scene *scene = empty_scene();
    const tsr_look looks[] = {LOOK(.transparency = -0.1), LOOK(.transparency = 1.1), LOOK(.transparency = NAN),
                              LOOK(.use_alpha = true)};
    for (size_t i = 0; i < COUNT(looks); i++)
        assert_fails(tsr_scene_add(scene, &INSTANCE(.mesh = mesh, .look = &looks[i]), NULL, &error), TSR_ERROR_ARGUMENT,
                     looks[i].use_alpha ? "no colors" : "from 0 to 1");
    tsr_scene_destroy(scene);
    tsr_mesh_release(mesh);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(intersecting_planes_are_in_order_from_both_sides),
        cmocka_unit_test(of_coincident_surfaces_the_lower_id_is_in_front),
        cmocka_unit_test(glass_mixes_before_within_and_behind_a_cloud_and_a_wall),
        cmocka_unit_test(glass_lies_in_front_of_a_maximum_intensity),
        cmocka_unit_test(a_closed_sphere_has_two_layers_at_every_pixel),
        cmocka_unit_test(any_number_of_layers_is_in_order),
        cmocka_unit_test(a_pixel_with_more_layers_than_fit_is_right),
        cmocka_unit_test(each_sample_has_its_own_layers),
        cmocka_unit_test(a_colour_maps_alpha_counts_only_on_request),
        cmocka_unit_test(lines_and_points_are_layers_too),
        cmocka_unit_test(screen_splits_and_instruction_sets_give_the_same_bits),
        cmocka_unit_test(bands_of_glass_and_a_cloud_join_without_a_seam),
        cmocka_unit_test(divided_data_blends_to_nearly_the_same_picture),
        cmocka_unit_test(a_bad_transparency_is_refused),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
