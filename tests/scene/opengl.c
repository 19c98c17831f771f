/* OpenGL's matrices and depths, against values worked out from the glFrustum and glOrtho reference pages. */
#include "tests/scene/scenes.h"

/* glFrustum(-1, 3, -2, 1, 2, 10), the same with an infinite far plane, and glOrtho(-2, 6, -1, 3, 1 or -3, 11 or 7). */
static const double frustum[16] = {1, 0, 0, 0, 0, 4.0 / 3, 0, 0, 0.5, -1.0 / 3, -1.5, -1, 0, 0, -5, 0};
static const double endless[16] = {1, 0, 0, 0, 0, 4.0 / 3, 0, 0, 0.5, -1.0 / 3, -1, -1, 0, 0, -4, 0};
static const double ortho[16] = {0.25, 0, 0, 0, 0, 0.5, 0, 0, 0, 0, -0.2, 0, -0.5, -0.5, -1.2, 1};
static const double behind[16] = {0.25, 0, 0, 0, 0, 0.5, 0, 0, 0, 0, -0.2, 0, -0.5, -0.5, -0.4, 1};

/* From (5, 1, 2) along -x, with z up. */
static const double look[16] = {0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0, 0, -1, -2, -5, 1};

static void assert_all_near(const double *values, const double *expected, int count)
{
    for (int i = 0; i < count; i++)
        assert_near(values[i], expected[i], 1e-12);
}

static tsr_camera camera_of(const double *view, const double *projection)
{
    tsr_camera camera = CAMERA();
    assert_ok(tsr_camera_from_opengl(&camera, view, projection, &error));
    return camera;
}

static void matrices_become_cameras_and_back(void **state)
{
    (void)state;
    static const struct {
        const double *projection;
        double window[4], distances[2];
    } cases[] = {{frustum, {-0.5, 1.5, -1, 0.5}, {2, 10}},
                 {endless, {-0.5, 1.5, -1, 0.5}, {2, 0}},
                 {ortho, {-2, 6, -1, 3}, {1, 11}}};
    for (int i = 0; i < 3; i++) {
        const tsr_camera camera = camera_of(look, cases[i].projection);
        assert_true(camera.orthographic == (i == 2) && camera.target[0] < 5);
        assert_all_near(camera.eye, (double[]){5, 1, 2}, 3);
        assert_all_near(camera.target + 1, (double[]){1, 2}, 2);
        assert_all_near(camera.up, (double[]){0, 0, 1}, 3);
        assert_all_near(camera.window, cases[i].window, 4);
        assert_all_near((double[]){camera.near_distance, camera.far_distance}, cases[i].distances, 2);
        double view[16], projection[16];
        assert_ok(tsr_camera_to_opengl(&camera, NULL, 64, 48, view, projection, &error));
        assert_all_near(view, look, 16);
        assert_all_near(projection, cases[i].projection, 16);
    }
}

static void distances_that_a_camera_leaves_open_come_from_the_scene(void **state)
{
    model square = model_grid(1, 2);
    tsr_scene *scene = scene_of(*state, model_desc(&square));
    tsr_camera camera = CAMERA(.eye = {0, 0, 1}, .fov_degrees = 90); /* the square's corners are 3 away */
    double view[16], projection[16];
    assert_ok(tsr_camera_to_opengl(&camera, scene, 200, 100, view, projection, &error));
    assert_all_near(projection, (double[16]){0.5, 0, 0, 0, 0, 1, 0, 0, 0, 0, -1, -1, 0, 0, -6.0 / 1024, 0}, 16);
    camera.orthographic = true;
    assert_ok(tsr_camera_to_opengl(&camera, scene, 200, 100, view, projection, &error));
    assert_all_near(projection, (double[16]){0.5, 0, 0, 0, 0, 1, 0, 0, 0, 0, -1.0 / 3, 0, 0, 0, -1, 1}, 16);
    tsr_scene_destroy(scene), model_free(&square);
}

static void depths_convert_both_ways_and_in_place(void **state)
{
    (void)state;
    static const struct {
        const double *projection;
        float depths[7], windows[7];
    } cases[] = {{frustum, {2, 2.5F, 4, 5, INFINITY, 1, 20}, {0, 0.25F, 0.625F, 0.75F, 1, 0, 1}},
                 {endless, {2, 4, 8, 32, INFINITY, 0, 1e30F}, {0, 0.5F, 0.75F, 0.9375F, 1, 0, 1}},
                 {ortho, {1, 3.5F, 6, 8.5F, INFINITY, 0, 12}, {0, 0.25F, 0.5F, 0.75F, 1, 0, 1}},
                 {behind, {0, 2.5F, 5, 7.5F, INFINITY, -1, 11}, {0, 0.25F, 0.5F, 0.75F, 1, 0, 1}}};
    for (int i = 0; i < 4; i++) {
        float values[7];
        assert_ok(tsr_depth_to_opengl(NULL, cases[i].projection, cases[i].depths, values, 7, &error));
        for (int at = 0; at < 7; at++)
            assert_near(values[at], cases[i].windows[at], 1e-7);
        assert_ok(tsr_depth_from_opengl(NULL, cases[i].projection, values, values, 7, &error));
        for (int at = 0; at < 4; at++)
            assert_near(values[at], cases[i].depths[at], 1e-5);
        assert_true(values[4] == INFINITY && values[6] == INFINITY);
    }
}

static void apply(const double matrix[16], double point[4])
{
    double out[4] = {0};
    for (int i = 0; i < 16; i++)
        out[i % 4] += matrix[i] * point[i / 4];
    memcpy(point, out, sizeof out);
}

/* Takes the point of the plane z = 0 at which each pixel looks through OpenGL's pipeline. */
static void assert_drawn_as_opengl_would(tsr_runtime *runtime, tsr_scene *plane, const double *view,
                                         const double *projection)
{
    enum { WIDTH = 40, HEIGHT = 30 };
    const tsr_camera camera = camera_of(view, projection);
    const tsr_picture picture = draw(runtime, frame_of(plane, &camera, WIDTH, HEIGHT));
    float windows[WIDTH * HEIGHT];
    assert_ok(tsr_depth_to_opengl(view, projection, picture.depth, windows, WIDTH * HEIGHT, &error));
    int seen = 0;
    for (int y = -20; y < 20; y++)
        for (int x = -20; x < 20; x++) {
            double point[4] = {x * 0.25 + 0.125, y * 0.25 + 0.1, 0, 1};
            const uint32_t cell = (uint32_t)(floor(point[1] / 2 + 4) * 8 + floor(point[0] / 2 + 4));
            const bool central = fabs(fmod(point[0] + 8, 2) - 1) < 0.5 && fabs(fmod(point[1] + 8, 2) - 1) < 0.5;
            apply(view, point), apply(projection, point);
            const double column = (point[0] / point[3] + 1) / 2 * WIDTH, row = (1 - point[1] / point[3]) / 2 * HEIGHT;
            const double window = (point[2] / point[3] + 1) / 2;
            if (!central || column < 0 || column >= WIDTH || row < 0 || row >= HEIGHT || window < 0.02 || window > 0.98)
                continue;
            const int pixel = (int)row * WIDTH + (int)column;
            assert_int_equal(picture.ids[pixel] / 2, cell);
            assert_near(windows[pixel], window, 0.007);
            seen++;
        }
    assert_true(seen > 10);
}

static void a_frame_puts_points_where_the_matrices_do(void **state)
{
    model grid = model_grid(8, 8);
    tsr_scene *plane = scene_of(*state, model_desc(&grid));
    static const double tilted[16] = {1, 0, 0, 0, 0, 0.96, -0.28, 0, 0, 0.28, 0.96, 0, 0.3, 0.2, -4, 1};
    static const double scaled[16] = {0, 0.8, 0, 0, -0.8, 0, 0, 0, 0, 0, 0.8, 0, 0.5, 0, -3, 1};
    static const double left_eye[16] = {2, 0, 0, 0, 0, 2, 0, 0, 0, 0, -3, -2, 1.6, 0, -10, 0};
    const double *projections[] = {frustum, endless, ortho, behind, left_eye};
    for (int i = 0; i < 10; i++)
        assert_drawn_as_opengl_would(*state, plane, i % 2 ? scaled : tilted, projections[i / 2]);
    tsr_scene_destroy(plane), model_free(&grid);
}

static void what_no_camera_can_show_is_refused_with_its_cause(void **state)
{
    (void)state;
    static const struct {
        bool in_view;
        int index;
        double value;
        const char *cause;
    } cases[] = {{true, 4, -1, "mirrors"},          {true, 4, 2, "unequally"},    {true, 8, 0.1, "shears"},
                 {true, 4, 0, "singular"},          {true, 3, 5, "column-major"}, {true, 12, NAN, "not finite"},
                 {false, 5, -1, "flips"},           {false, 4, 0.1, "shears"},    {false, 2, 0.1, "oblique"},
                 {false, 14, 5, "does not grow"},   {false, 15, 1, "last row"},   {false, 11, 1, "last row"},
                 {false, 0, INFINITY, "not finite"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        double view[16], projection[16];
        memcpy(view, look, sizeof view), memcpy(projection, frustum, sizeof projection);
        (cases[i].in_view ? view : projection)[cases[i].index] = cases[i].value;
        tsr_error error = {0};
        assert_int_equal(tsr_camera_from_opengl(&CAMERA(), view, projection, &error),
                         isfinite(cases[i].value) ? TSR_ERROR_UNSUPPORTED : TSR_ERROR_ARGUMENT);
        if (!strstr(error.message, cases[i].cause))
            fail_msg("case %zu: %s", i, error.message);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(matrices_become_cameras_and_back),
        cmocka_unit_test(distances_that_a_camera_leaves_open_come_from_the_scene),
        cmocka_unit_test(depths_convert_both_ways_and_in_place),
        cmocka_unit_test(a_frame_puts_points_where_the_matrices_do),
        cmocka_unit_test(what_no_camera_can_show_is_refused_with_its_cause),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
