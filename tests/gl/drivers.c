/* Both OpenGL drivers: their pictures, the application's own drawing, and the host's context. */
#include "tests/gl/rig.h"

#include <GL/gl.h>
#include <GL/glext.h>

/* Calls a function of the current context. */
#define GL(driver, name) ((__typeof__(name) *)(driver)->find(#name))

enum { TINY_BUDGET = 20000 };

/* One colour, vertices' colours and triangles' colours; one of them mirrored. */
static stage *colorful_stage(tsr_runtime *runtime)
{
    static const double mirrored[12] = {-0.6, 0, 0, 0.9, 0, 0.5, 0, 0.3, 0, 0, 0.7, 0.4};
    model sphere = model_sphere(24), soup = model_soup(3, 300, 0.2);
    tsr_scene *scene = scene_of(runtime, model_desc(&sphere));
    tsr_mesh_desc desc = model_desc(&sphere);
    desc.colors = desc.positions;
    add_mesh(runtime, scene, desc, mirrored, (tsr_color){0});
    desc = model_desc(&soup);
    desc.triangle_colors = desc.positions;
    add_mesh(runtime, scene, desc, NULL, (tsr_color){0});
    model_free(&sphere), model_free(&soup);
    return stage_of(scene);
}

static void pictures_match_the_cpu_renderers(void **state)
{
    stage *scene = colorful_stage(*state);
    for (const tsr_driver *const *driver = gl_drivers; *driver; driver++) {
        rig gpu;
        rig_open(&gpu, *driver, *driver == &tsr_egl_driver ? TINY_BUDGET : 0);
        for (uint64_t seed = 1, round = 0; round < 48; round++) {
            tsr_camera camera = CAMERA(.eye = {random_between(&seed, -2, 2), random_between(&seed, -2, 2), 3},
                                       .orthographic = random_below(&seed, 2));
            if (random_below(&seed, 3) == 0)
                camera.near_distance = 2.6, camera.far_distance = 3.5;
            if (random_below(&seed, 3) == 0)
                camera.window[0] = -0.1, camera.window[1] = 0.6, camera.window[2] = -0.4, camera.window[3] = 0.2;
            stage_aim(scene, &camera);
            scene->shot.light = (tsr_light)(round % 3), scene->shot.flat = round / 3 % 2;
            scene->job.wants_ids = round / 6 % 2, scene->job.wants_keys = round / 12 % 4;
            if (random_below(&seed, 2))
                scene->job.task.rect = (tsr_rect){33, 41, 64 + (int32_t)round, 77};
            assert_drawn_as_by_the_cpu(&gpu, scene);
        }
        rig_close(&gpu);
    }
    stage_free(scene);
}

/* A red top half at window depth 0.25, and then as much disorder as it can think of. */
static tsr_status paint_in_the_old_way(void *context, const tsr_task *task, tsr_error *error)
{
    (void)task, (void)error;
    const tsr_driver *driver = ((const rig *)context)->driver;
    static const GLenum switches[] = {GL_BLEND,       GL_CULL_FACE,    GL_ALPHA_TEST,        GL_COLOR_LOGIC_OP,
                                      GL_CLIP_PLANE0, GL_SCISSOR_TEST, GL_RASTERIZER_DISCARD};
    for (size_t i = 0; i < TSR_COUNT(switches); i++)
        GL(driver, glDisable)(switches[i]);
    GL(driver, glPolygonMode)(GL_FRONT_AND_BACK, GL_FILL);
    GL(driver, glColor3f)(1, 0, 0);
    GL(driver, glBegin)(GL_QUADS);
    for (int corner = 0; corner < 4; corner++)
        GL(driver, glVertex3f)(corner % 3 ? 1 : -1, corner < 2 ? 0 : 1, -0.5F);
    GL(driver, glEnd)();

    for (size_t i = 0; i < TSR_COUNT(switches); i++)
        GL(driver, glEnable)(switches[i]);
    GL(driver, glBlendFunc)(GL_ZERO, GL_ONE), GL(driver, glAlphaFunc)(GL_NEVER, 0), GL(driver, glLogicOp)(GL_INVERT);
    GL(driver, glScissor)(0, 0, 1, 1), GL(driver, glViewport)(0, 0, 1, 1), GL(driver, glDepthRange)(1, 0);
    GL(driver, glColorMask)(0, 0, 0, 0), GL(driver, glDepthMask)(0), GL(driver, glDisable)(GL_DEPTH_TEST);
    GL(driver, glFrontFace)(GL_CW), GL(driver, glPolygonMode)(GL_FRONT_AND_BACK, GL_LINE);
    GL(driver, glPixelStorei)(GL_PACK_ROW_LENGTH, 999), GL(driver, glPixelTransferf)(GL_RED_SCALE, 0);
    GL(driver, glPixelTransferf)(GL_DEPTH_BIAS, 0.5F), GL(driver, glPixelTransferf)(GL_GREEN_BIAS, 0.5F);
    ((PFNGLBINDFRAMEBUFFERPROC)driver->find("glBindFramebuffer"))(GL_FRAMEBUFFER, 0);
    return TSR_OK;
}

static void painting_follows_the_usual_conventions_and_may_leave_any_state(void **state)
{
    stage *scene = stage_of_sphere(*state, 16);
    for (const tsr_driver *const *driver = gl_drivers; *driver; driver++) {
        rig gpu;
        rig_open(&gpu, *driver, 0);
        tsr_device_task job = scene->job;
        job.task.rect = (tsr_rect){7, 10, 40, 30}, job.paint = paint_in_the_old_way, job.paint_context = &gpu;
        for (int round = 0; round < 3; round++) {
            assert_int_equal(rig_draw(&gpu, &job), TSR_OK);
            assert_memory_equal(&gpu.planes.rect, &job.task.rect, sizeof(tsr_rect));
            assert_null(gpu.planes.id);
            for (int32_t y = 10; y < 30; y++)
                for (int32_t x = 7; x < 40; x++) {
                    const uint32_t color = word_at(&gpu.planes, gpu.planes.color, x, y);
                    assert_int_equal(color, y < 20 ? 0xff0000ff : scene->shot.background);
                    assert_float_equal(depth_at(&gpu.planes, x, y), y < 20 ? 0.25 : 1, 1e-6);
                }
            if (round)
                assert_drawn_as_by_the_cpu(&gpu, scene);
        }
        rig_close(&gpu);
    }
    stage_free(scene);
}

static void functions_are_found_only_for_a_current_context_of_the_drivers_kind(void **state)
{
    (void)state;
    for (const tsr_driver *const *driver = gl_drivers; *driver; driver++) {
        rig gpu;
        rig_open(&gpu, *driver, 0);
        for (const tsr_driver *const *asked = gl_drivers; *asked; asked++)
            assert_int_equal((*asked)->find("glClear") != NULL, asked == driver);
        rig_close(&gpu);
        assert_null((*driver)->find("glClear"));
    }
}

/* An open device stands in for the host's own context. */
static void listing_leaves_the_hosts_context_current(void **state)
{
    (void)state;
    for (const tsr_driver *const *host = gl_drivers; *host; host++) {
        rig gpu;
        rig_open(&gpu, *host, 0);
        GL(*host, glLineWidth)(3);
        for (const tsr_driver *const *driver = gl_drivers; *driver; driver++) {
            tsr_adapter adapters[TSR_MOST_GPUS];
            uint32_t count = 0;
            if ((*driver)->list(adapters, &count, NULL) == TSR_OK)
                assert_true(count > 0 && adapters->name[0]);
            GLfloat width = 0;
            GL(*host, glGetFloatv)(GL_LINE_WIDTH, &width);
            assert_float_equal(width, 3, 0);
        }
        rig_close(&gpu);
    }
}

static void a_wrong_call_reaches_the_logger(void **state)
{
    (void)state;
    for (const tsr_driver *const *driver = gl_drivers; *driver; driver++) {
        rig gpu;
        rig_open(&gpu, *driver, 0);
        GL(*driver, glDepthFunc)(GL_RED);
        assert_int_equal(gpu.messages--, 1);
        rig_close(&gpu);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pictures_match_the_cpu_renderers),
        cmocka_unit_test(painting_follows_the_usual_conventions_and_may_leave_any_state),
        cmocka_unit_test(functions_are_found_only_for_a_current_context_of_the_drivers_kind),
        cmocka_unit_test(listing_leaves_the_hosts_context_current),
        cmocka_unit_test(a_wrong_call_reaches_the_logger),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
