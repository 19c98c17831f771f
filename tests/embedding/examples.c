/* The pictures that the examples leave, against their geometry. */
#include "tests/embedding/balls.h"

#include <math.h>
#include <png.h>
#include <unistd.h>

static tsr_color pixels[480][640];

static void read_picture(const char *path, bool optional)
{
    if (optional && access(path, F_OK)) {
        print_message("the example that writes %s was skipped\n", path);
        skip();
    }
    png_image image = {.version = PNG_IMAGE_VERSION};
    assert_true(png_image_begin_read_from_file(&image, path) && image.width == 640 && image.height == 480);
    image.format = PNG_FORMAT_RGBA;
    assert_true(png_image_finish_read(&image, NULL, pixels, 0, NULL));
}

/* r, g or b; or w for a grey. */
static char hue(tsr_color color)
{
    if (color.red > color.green + 30 && color.red > color.blue + 30)
        return 'r';
    if (color.green > color.red + 30 && color.green > color.blue + 30)
        return 'g';
    return color.blue > color.red + 30 && color.blue > color.green + 30 ? 'b' : 'w';
}

static void the_tetrahedron_shows_its_lit_corners_on_white(void **state)
{
    (void)state;
    read_picture("first_picture.png", false);
    int counts[128] = {0};
    for (int y = 0; y < 480; y++)
        for (int x = 0; x < 640; x++)
            counts[(int)hue(pixels[y][x])]++;
    assert_true(counts['r'] > 500 && counts['b'] > 500 && pixels[0][0].blue == 255);
}

/* Equal balls at one depth meet halfway between their centres. */
static void each_ball_shows_where_its_centre_is_nearest(void **state)
{
    (void)state;
    read_picture("compositing.png", false);
    const double centres[3][2] = {{245, 300}, {395, 300}, {320, 175}};
    for (int y = 0; y < 480; y++)
        for (int x = 0; x < 640; x++) {
            char expected = 'w';
            double nearest = 130, gap = INFINITY;
            for (int i = 0; i < 3; i++) {
                const double distance = hypot(x + 0.5 - centres[i][0], y + 0.5 - centres[i][1]);
                gap = fmin(gap, fabs(distance - nearest));
                if (distance < nearest)
                    nearest = distance, expected = "rgb"[i];
            }
            assert_true(gap < 1 || nearest > 125 || hue(pixels[y][x]) == expected);
        }
}

/* Half a period of this mode is 64 / (0.5 * sqrt(5)) = 57 steps. */
static void the_drumheads_halves_change_places(void **state)
{
    (void)state;
    read_picture("in_situ_0.png", false);
    assert_true(hue(pixels[178][215]) == 'r' && hue(pixels[290][425]) == 'b');
    read_picture("in_situ_3.png", false);
    assert_true(hue(pixels[290][215]) == 'b' && hue(pixels[178][425]) == 'r');
}

static void both_devices_petals_are_in_their_places(void **state)
{
    (void)state;
    read_picture("parallel_opengl.png", true);
    const double radius = 0.95 * 240 / (5 * tan(M_PI / 12));
    for (int petal = 0; petal < 24; petal++) {
        const double angle = petal * M_PI / 12;
        assert_int_equal(pixels[(int)(240 - radius * sin(angle))][(int)(320 + radius * cos(angle))].red, 10 * petal);
    }
}

static int ring_crossings(int x)
{
    int count = 0;
    for (int y = 1; y < 480; y++)
        count += pixels[y][x].blue == 0 && pixels[y - 1][x].blue != 0;
    return count;
}

static void the_gem_hides_the_far_side_of_the_ring(void **state)
{
    (void)state;
    read_picture("sdl_overlay.png", true);
    assert_int_equal(ring_crossings(320), 1);
    assert_int_equal(ring_crossings(320 + 200), 2);
    assert_int_equal(hue(pixels[200][320]), 'b');
}

static void the_fog_grows_from_the_near_plane_to_the_far_one(void **state)
{
    (void)state;
    tsr_runtime *runtime = RUNTIME(.threads = 2);
    model wall = model_grid(1, 9);
    tsr_scene *scene = NULL;
    assert_ok(tsr_scene_create(&scene, &error));
    add_mesh(runtime, scene, model_desc(&wall), NULL, (tsr_color){0, 0, 0, 255});
    const tsr_picture picture =
        draw(runtime, FRAME(.scene = scene, .camera = &CAMERA(.eye = {0, 0, 3}, .near_distance = 2, .far_distance = 6),
                            .width = 20, .height = 20, .light = TSR_LIGHT_NONE, .background = {200, 200, 200, 255},
                            .filters = "./fog.so"));
    for (int i = 0; i < 400; i++)
        assert_int_equal(picture.color[i].red, 50);
    tsr_scene_destroy(scene);
    tsr_runtime_destroy(runtime);
    model_free(&wall);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tetrahedron_shows_its_lit_corners_on_white),
        cmocka_unit_test(each_ball_shows_where_its_centre_is_nearest),
        cmocka_unit_test(the_drumheads_halves_change_places),
        cmocka_unit_test(both_devices_petals_are_in_their_places),
        cmocka_unit_test(the_gem_hides_the_far_side_of_the_ring),
        cmocka_unit_test(the_fog_grows_from_the_near_plane_to_the_far_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
