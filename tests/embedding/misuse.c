/* Wrong calls and failing callbacks give errors, and leave the runtime working. */
#include "tests/embedding/balls.h"

#include <math.h>
#include <semaphore.h>
#include <stdio.h>

#define assert_refused(call, words) assert_fails(call, TSR_ERROR_ARGUMENT, words)
#define SUBMIT(runtime, ...)                                                                                           \
    tsr_frame_submit(runtime, &FRAME(.width = 8, .height = 8, __VA_ARGS__), &(tsr_frame *){NULL}, &error)
#define CREATE(...)                                                                                                    \
    tsr_runtime_create(&(tsr_runtime_desc){TSR_DESC(tsr_runtime_desc), __VA_ARGS__}, &(tsr_runtime *){NULL}, &error)
#define OUTPUT(...)                                                                                                    \
    .layer_count = 1, .output = &(tsr_output_desc)                                                                     \
    {                                                                                                                  \
        TSR_DESC(tsr_output_desc), __VA_ARGS__                                                                         \
    }

static void wrong_renderers_and_their_frames_are_refused(void **state)
{
    assert_refused(CREATE(.renderer = RENDERER()), "no draw");
    assert_refused(CREATE(.renderer = &(tsr_renderer_desc){.draw = cast_balls}), "struct_size");
    assert_refused(CREATE(.renderer = RENDERER(.draw = cast_balls, .opengl = true), .backend = "cpu"), "OpenGL");
    assert_refused(CREATE(.renderer = RENDERER(.draw = cast_balls), .backend = "egl"), "'cpu'");
    tsr_runtime *runtime = RUNTIME(.threads = 1, .renderer = RENDERER(.draw = cast_balls));
    const tsr_camera *camera = &CAMERA(.eye = {0, 0, 5});
    assert_refused(SUBMIT(runtime), "camera");
    assert_refused(SUBMIT(runtime, .camera = camera), "near_distance");
    assert_refused(SUBMIT(runtime, .camera = camera, .chunk_count = 1), "no chunks");
    const tsr_chunk bad[] = {{.bounds = {1}}, {.bounds = {NAN}}, {.bounds = {-INFINITY}}, {.cost = -1}};
    for (size_t i = 0; i < COUNT(bad); i++)
        assert_refused(SUBMIT(runtime, .camera = camera, .chunks = &bad[i], .chunk_count = 1), "chunk 0");
    assert_refused(SUBMIT(*state, .layer_count = 1, .chunks = bad, .chunk_count = 1), "renderer");
    tsr_runtime_destroy(runtime);
}

static void wrong_layers_and_outputs_are_refused(void **state)
{
    float pixels[64] = {0};
    assert_refused(SUBMIT(*state, OUTPUT()), "no pixels");
    assert_refused(SUBMIT(*state, OUTPUT(.pixels = pixels, .stride_bytes = 31)), "stride");
    assert_refused(SUBMIT(*state, OUTPUT(.pixels = pixels, .stride_bytes = (size_t)-32)), "stride");
    assert_refused(SUBMIT(*state, OUTPUT(.pixels = pixels, .format = 2)), "tsr_pixel_format");
    assert_refused(SUBMIT(*state, .layer_count = 1, .output = &(tsr_output_desc){.pixels = pixels}), "struct_size");
    assert_fails(SUBMIT(*state, .layer_count = TSR_MAX_LAYERS + 1), TSR_ERROR_LIMIT, "4096");
    tsr_frame *frame = submit(*state, FRAME(.width = 8, .height = 8, .layer_count = 2));
    assert_refused(tsr_frame_add_layer(NULL, 0, LAYER(), &error), "NULL");
    assert_refused(tsr_frame_add_layer(frame, 0, NULL, &error), "NULL");
    assert_refused(tsr_frame_add_layer(frame, 0, &(tsr_layer_desc){0}, &error), "struct_size");
    assert_refused(tsr_frame_add_layer(frame, 2, LAYER(), &error), "no layer 2");
    assert_refused(tsr_frame_add_layer(frame, 0, LAYER(.left = UINT32_MAX, .width = 2), &error), "does not fit");
    assert_refused(tsr_frame_add_layer(frame, 0, LAYER(.width = 1, .height = 1, .depth = pixels), &error), "no color");
    assert_refused(tsr_frame_add_layer(frame, 0, LAYER(.width = 1, .height = 1, .color = pixels), &error), "no depth");
    assert_ok(tsr_frame_add_layer(frame, 0, LAYER(), &error));
    assert_refused(tsr_frame_add_layer(frame, 0, LAYER(), &error), "already");
    tsr_frame_release(frame);
    assert_refused(tsr_frame_add_layer(frame, 1, LAYER(), &error), "released");
    assert_refused(tsr_frame_wait_drawn(frame, 0, &error), "released");
    assert_refused(tsr_frame_wait_drawn(NULL, 0, &error), "NULL");
    assert_refused(tsr_runtime_get_descriptor(NULL, &(int){0}, &error), "NULL");
    assert_refused(tsr_runtime_get_descriptor(*state, NULL, &error), "NULL");
}

static void wrong_filters_are_refused(void **state)
{
    assert_refused(tsr_runtime_add_filter(NULL, FILTER(.name = "a"), &error), "NULL");
    assert_refused(tsr_runtime_add_filter(*state, NULL, &error), "NULL");
    const char *const names[] = {NULL, "", "a,b", "a/b", "a.so", "outline"};
    for (size_t i = 0; i < COUNT(names); i++)
        assert_refused(tsr_runtime_add_filter(*state, FILTER(.name = names[i]), &error), "name");
    assert_refused(SUBMIT(*state, .layer_count = 1, .filters = "outlin"), "outline");
    assert_refused(tsr_runtime_check_filters(*state, "log,", &error), "filter");
    assert_fails(tsr_runtime_check_filters(
                     *state, "log,log,log,log,log,log,log,log,log,log,log,log,log,log,log,log,log", &error),
                 TSR_ERROR_LIMIT, "16");
}

typedef enum step { BEFORE, DRAW, AFTER, PASS, DONE, STEPS } step;

/* What the callbacks do at one step. */
typedef struct mischief {
    step when;
    tsr_status (*act)(struct mischief *self, tsr_error *error);
    tsr_runtime *runtime;
    tsr_frame *frame, *lacking;
    sem_t submitted;
    _Atomic int refusals, acts;
} mischief;

static tsr_status reach(void *data, step now, tsr_error *error)
{
    mischief *self = data;
    return now == self->when ? self->act(self, error) : TSR_OK;
}

static tsr_status before(void *context, tsr_task_info *task, tsr_error *error)
{
    (void)context;
    return reach(task->frame_data, BEFORE, error);
}

static tsr_status draw_or_after(void *is_filter, const tsr_task_info *task, const tsr_layer_info *layer,
                                tsr_error *error)
{
    (void)layer;
    return reach(task->frame_data, is_filter ? AFTER : DRAW, error);
}

static tsr_status pass(void *context, const tsr_task_info *task, const tsr_picture *picture,
                       const tsr_layer_info *result, tsr_error *error)
{
    (void)context, (void)picture, (void)result;
    return reach(task->frame_data, PASS, error);
}

static void on_done(void *data, tsr_status status, const tsr_picture *picture)
{
    (void)status, (void)picture;
    reach(data, DONE, &(tsr_error){0});
}

static void begin_mischief(mischief *self, uint32_t threads, bool on_caller)
{
    sem_init(&self->submitted, 0, 0);
    self->runtime =
        RUNTIME(.threads = threads, .draw_on_caller = on_caller, .renderer = RENDERER(.draw = draw_or_after));
    assert_ok(tsr_runtime_add_filter(
        self->runtime, FILTER(.name = "imp", .context = self, .before = before, .after = draw_or_after, .pass = pass),
        &error));
}

static tsr_frame *submit_mischief(mischief *self, const char *mode, uint32_t layer_count)
{
    return submit(self->runtime, FRAME(.camera = &CAMERA(.eye = {0, 0, 5}, .near_distance = 1, .far_distance = 9),
                                       .width = 50, .height = 50, .mode = mode, .filters = "imp,outline", .data = self,
                                       .on_done = on_done, .layer_count = layer_count));
}

static tsr_status give_up(mischief *self, tsr_error *error)
{
    (void)self;
    snprintf(error->message, sizeof error->message, "out of paint");
    return TSR_ERROR_CALLBACK;
}

static void a_failing_callback_fails_only_its_frame(void **state)
{
    (void)state;
    for (int on_caller = 0; on_caller < 2; on_caller++) {
        mischief self = {.act = give_up};
        begin_mischief(&self, 3, on_caller);
        for (uint32_t round = 0; round < DONE * MODES; round++) {
            self.when = round % DONE;
            tsr_frame *frame = submit_mischief(&self, modes[round / DONE], 0);
            assert_fails(tsr_frame_map(frame, &(tsr_picture){TSR_DESC(tsr_picture)}, &error), TSR_ERROR_CALLBACK,
                         self.when == DRAW ? "renderer failed: out of paint" : "'imp' failed: out of paint");
            tsr_frame_release(frame);
            self.when = STEPS;
            finish(submit_mischief(&self, NULL, 0));
        }
        tsr_runtime_destroy(self.runtime);
    }
}

static tsr_status call_back_in(mischief *self, tsr_error *error)
{
    sem_wait(&self->submitted), sem_post(&self->submitted);
    const tsr_status results[] = {
        tsr_frame_submit(self->runtime, &FRAME(), &(tsr_frame *){NULL}, error),
        tsr_frame_wait(self->frame, TSR_FOREVER, error),
        tsr_frame_map(self->frame, &(tsr_picture){TSR_DESC(tsr_picture)}, error),
        tsr_frame_add_layer(self->lacking, 0, LAYER(), error),
        tsr_runtime_check_filters(self->runtime, "log", error),
    };
    self->acts += (int)COUNT(results);
    for (size_t i = 0; i < COUNT(results); i++)
        self->refusals += results[i] == TSR_ERROR_ARGUMENT;
    tsr_frame_cancel(self->lacking);
    tsr_frame_release(self->frame);
    return TSR_OK;
}

/* With one worker, each of these calls would otherwise wait for itself. */
static void a_callback_that_would_wait_gets_an_error(void **state)
{
    (void)state;
    for (step when = 0; when < STEPS; when++) {
        mischief self = {.when = when, .act = call_back_in}, idle = {.when = STEPS};
        begin_mischief(&self, 1, false);
        idle.runtime = self.runtime;
        self.lacking = submit_mischief(&idle, NULL, 1);
        self.frame = submit_mischief(&self, NULL, 0);
        sem_post(&self.submitted);
        assert_int_not_equal(tsr_frame_wait(self.frame, TSR_FOREVER, NULL), TSR_ERROR_ARGUMENT);
        assert_fails(tsr_frame_wait(self.lacking, TSR_FOREVER, &error), TSR_ERROR_CANCELLED, "cancelled");
        assert_true(self.acts && self.refusals == self.acts);
        tsr_runtime_destroy(self.runtime);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(wrong_renderers_and_their_frames_are_refused),
        cmocka_unit_test(wrong_layers_and_outputs_are_refused),
        cmocka_unit_test(wrong_filters_are_refused),
        cmocka_unit_test(a_failing_callback_fails_only_its_frame),
        cmocka_unit_test(a_callback_that_would_wait_gets_an_error),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
