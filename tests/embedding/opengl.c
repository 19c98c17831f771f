/* The application's own OpenGL code, on each kind of context. */
#include "tests/embedding/balls.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

/* OpenGL's own numbers, so that this builds without its headers. */
enum { ONE = 1, ONE_MINUS_SRC_ALPHA = 0x303, DEPTH_TEST = 0xb71, BLENDING = 0xbe2, MODELVIEW = 0x1700, PROJECTION };
#define GL(name, ...) ((void (*)(__VA_ARGS__))found(state, GL_##name, "gl" #name))

enum {
    GL_BlendFunc,
    GL_MatrixMode,
    GL_LoadMatrixd,
    GL_Disable,
    GL_Enable,
    GL_Translated,
    GL_Color4d,
    GL_Rectd,
    FUNCTIONS
};

/* A thread's state is a table of the functions that it has looked up. */
static tsr_opengl_function *found(void *state, int which, const char *name)
{
    tsr_opengl_function **table = state;
    if (!table[which])
        table[which] = tsr_opengl_find(name);
    return table[which];
}

static atomic_int starts, stops;

static tsr_status start(void *context, uint32_t thread, void **state, tsr_error *error)
{
    (void)context, (void)thread, (void)error;
    starts++;
    *state = calloc(FUNCTIONS, sizeof(tsr_opengl_function *));
    return *state ? TSR_OK : TSR_ERROR_MEMORY;
}

static void stop(void *state)
{
    free(state);
    stops += tsr_opengl_find("glFinish") != NULL;
}

static tsr_status draw_squares(void *state, const tsr_task_info *task, const tsr_layer_info *layer, tsr_error *error)
{
    const world *self = task->frame_data;
    if (!self || layer) {
        snprintf(error->message, sizeof error->message, "no world");
        return TSR_ERROR_CALLBACK;
    }
    GL(BlendFunc, unsigned, unsigned)(ONE, ONE_MINUS_SRC_ALPHA);
    GL(MatrixMode, unsigned)(PROJECTION);
    GL(LoadMatrixd, const double *)(task->projection);
    GL(MatrixMode, unsigned)(MODELVIEW);
    GL(Disable, unsigned)(self->blend ? DEPTH_TEST : BLENDING);
    if (self->blend)
        GL(Enable, unsigned)(BLENDING);
    for (uint32_t i = 0; i < BALLS; i++) {
        const ball *each = &self->balls[i];
        const double alpha = self->blend ? each->color.alpha / 255.0 : 1, scale = alpha / 255, half = each->radius;
        if (!task_has_ball(task, i))
            continue;
        GL(LoadMatrixd, const double *)(task->view);
        GL(Translated, double, double, double)(each->centre[0], each->centre[1], each->centre[2]);
        GL(Color4d, double, double, double, double)
        (scale * each->color.red, scale * each->color.green, scale * each->color.blue, alpha);
        GL(Rectd, double, double, double, double)(-half, -half, half, half);
    }
    return TSR_OK;
}

static void check_backend(const char *backend, const char *devices)
{
    const tsr_runtime_desc setup = {TSR_DESC(tsr_runtime_desc), .threads = 3, .backend = backend, .devices = devices,
                                    .renderer =
                                        RENDERER(.start = start, .stop = stop, .draw = draw_squares, .opengl = true)};
    tsr_runtime *runtime = NULL;
    tsr_error absence;
    starts = stops = 0;
    if (tsr_runtime_create(&setup, &runtime, &absence)) {
        assert_int_equal(starts, 0);
        print_message("%s\n", absence.message);
        skip();
    }
    world balls;
    tsr_frame_desc desc = world_frame(&balls, 0);
    desc.data = NULL;
    tsr_frame *failed = submit(runtime, desc);
    assert_fails(tsr_frame_wait(failed, TSR_FOREVER, &error), TSR_ERROR_CALLBACK, "no world");
    for (unsigned i = 0; i < VARIANTS * MODES; i++) {
        desc = world_frame(&balls, i % VARIANTS);
        balls.squares = true, desc.mode = modes[i / VARIANTS], desc.depth = i % 3 != 1, desc.ids = i % 5 < 2;
        tsr_frame *frame = submit(runtime, desc);
        assert_ok(tsr_frame_wait_drawn(frame, TSR_FOREVER, &error));
        balls.squares = false;
        const tsr_picture picture = mapped(frame);
        balls.squares = true;
        assert_shows_world(&picture, &desc);
        tsr_frame_release(frame);
    }
    tsr_runtime_info info = {TSR_DESC(tsr_runtime_info)};
    assert_ok(tsr_runtime_get_info(runtime, &info, &error));
    tsr_runtime_destroy(runtime);
    assert_true(info.devices && starts == (int)info.devices && stops == starts);
}

static void two_egl_contexts_show_the_squares(void **state)
{
    (void)state;
    check_backend("egl", "0,0");
}

static void osmesa_shows_the_squares(void **state)
{
    (void)state;
    check_backend("osmesa", NULL);
}

static void whatever_auto_finds_shows_the_squares(void **state)
{
    (void)state;
    check_backend(NULL, NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_egl_contexts_show_the_squares),
        cmocka_unit_test(osmesa_shows_the_squares),
        cmocka_unit_test(whatever_auto_finds_shows_the_squares),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
