/* The application's own renderer, on the CPU. */
#include "tests/embedding/balls.h"

#include <math.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdio.h>

static void every_split_and_thread_count_shows_the_balls(void **state)
{
    (void)state;
    tsr_runtime *runtime = RUNTIME(.threads = 5, .groups = 2, .renderer = RENDERER(.draw = cast_balls));
    world balls;
    for (unsigned variants = 0; variants < VARIANTS; variants++)
        for (uint32_t i = 0; i < 3 * MODES; i++) {
            tsr_frame_desc desc = world_frame(&balls, variants);
            desc.mode = modes[i % MODES], desc.threads = 1 + i / MODES * 2;
            desc.depth = i % 3 != 1, desc.ids = i % 5 < 3;
            desc.background.alpha = desc.blend && i % 2 ? 90 : 255;
            assert_draws_world(runtime, desc);
        }
    tsr_runtime_destroy(runtime);
}

/* The matrices must take the frustum's corners to those of clip space. */
static tsr_status check_matrices(void *state, const tsr_task_info *task, const tsr_layer_info *layer, tsr_error *error)
{
    (void)state, (void)layer, (void)error;
    for (int corner = 0; corner < 8; corner++) {
        const double far = task->frustum[4 + corner / 4], scale = task->orthographic ? 1 : far / task->frustum[4];
        const double seen[3] = {scale * task->frustum[corner % 2], scale * task->frustum[2 + corner / 2 % 2], -far};
        double clip[4] = {0};
        for (size_t axis = 0; axis < 4; axis++) {
            const double *view = task->view + 4 * axis;
            const double at =
                axis < 3 ? task->eye[axis] + seen[0] * view[0] + seen[1] * view[1] + seen[2] * view[2] : 1;
            for (size_t row = 0; row < 4; row++)
                clip[row] += task->view_projection[4 * axis + row] * at;
        }
        for (int axis = 0; axis < 3; axis++)
            if (fabs(clip[axis] / clip[3] - (corner >> axis & 1 ? 1 : -1)) > 1e-4)
                return TSR_ERROR_CALLBACK;
    }
    return TSR_OK;
}

static void a_tasks_matrices_agree_with_its_frustum(void **state)
{
    (void)state;
    tsr_runtime *runtime = RUNTIME(.threads = 3, .renderer = RENDERER(.draw = check_matrices));
    world balls;
    for (unsigned variants = 0; variants < BLEND; variants++)
        finish(submit(runtime, world_frame(&balls, variants)));
    tsr_runtime_destroy(runtime);
}

typedef struct drawer {
    pthread_t thread;
    uint32_t number;
    int starts, stops, draws, faults;
    bool refuses;
} drawer;

static tsr_status start(void *context, uint32_t thread, void **state, tsr_error *error)
{
    drawer *self = (drawer *)context + thread;
    self->faults += *state != context;
    self->thread = pthread_self(), self->number = thread, self->starts++;
    *state = self;
    snprintf(error->message, sizeof error->message, "no\nlicence");
    return self->refuses ? TSR_ERROR_UNSUPPORTED : TSR_OK;
}

static void stop(void *state)
{
    drawer *self = state;
    self->stops++, self->faults += !pthread_equal(self->thread, pthread_self());
}

/* A frame's number is also its width, less 50. */
static tsr_status count_draw(void *state, const tsr_task_info *task, const tsr_layer_info *layer, tsr_error *error)
{
    drawer *self = state;
    self->draws++;
    self->faults += !pthread_equal(self->thread, pthread_self()) || task->thread != self->number ||
                    task->frame_number + 50 != task->picture_width;
    return cast_balls(NULL, task, layer, error);
}

static void draw_numbered_frames(tsr_runtime *runtime, bool ends_at_once)
{
    world balls[6];
    tsr_frame_desc descs[6];
    tsr_frame *frames[6];
    for (uint32_t i = 0; i < 6; i++) {
        descs[i] = world_frame(&balls[i], i);
        descs[i].width = 50 + i, descs[i].mode = modes[i], balls[i].balls[0].color.red = (uint8_t)(40 * i);
        frames[i] = submit(runtime, descs[i]);
        assert_true(!ends_at_once || tsr_frame_poll(frames[i]));
    }
    for (uint32_t i = 0; i < 6; i++) {
        const tsr_picture picture = mapped(frames[i]);
        assert_shows_world(&picture, &descs[i]);
    }
    tsr_runtime_destroy(runtime);
}

static void each_thread_starts_draws_its_frames_data_and_stops(void **state)
{
    (void)state;
    drawer drawers[3] = {0};
    draw_numbered_frames(
        RUNTIME(.threads = 3, .latency = 2,
                .renderer = RENDERER(.context = drawers, .start = start, .stop = stop, .draw = count_draw)),
        false);
    for (int i = 0; i < 3; i++) {
        assert_true(drawers[i].starts == 1 && drawers[i].stops == 1 && !drawers[i].faults);
        assert_false(pthread_equal(drawers[i].thread, pthread_self()));
    }
}

static void the_caller_can_do_all_the_drawing(void **state)
{
    (void)state;
    drawer drawers[3] = {0};
    draw_numbered_frames(
        RUNTIME(.threads = 3, .groups = 2, .draw_on_caller = true,
                .renderer = RENDERER(.context = drawers, .start = start, .stop = stop, .draw = count_draw)),
        true);
    assert_true(drawers[0].starts == 1 && drawers[0].stops == 1 && drawers[0].draws >= 6 && !drawers[0].faults);
    assert_true(pthread_equal(drawers[0].thread, pthread_self()) && !drawers[1].starts && !drawers[2].starts);
}

static void a_failed_start_stops_only_the_others(void **state)
{
    (void)state;
    drawer drawers[3] = {[1].refuses = true};
    tsr_runtime *runtime = NULL;
    const tsr_runtime_desc desc = {TSR_DESC(tsr_runtime_desc), .threads = 3,
                                   .renderer =
                                       RENDERER(.context = drawers, .start = start, .stop = stop, .draw = count_draw)};
    assert_fails(tsr_runtime_create(&desc, &runtime, &error), TSR_ERROR_UNSUPPORTED, "renderer failed: no?licence");
    assert_true(!runtime && drawers[0].stops == 1 && !drawers[1].stops && drawers[2].stops == 1);
}

static tsr_status draw_when_let(void *gate, const tsr_task_info *task, const tsr_layer_info *layer, tsr_error *error)
{
    sem_wait(gate), sem_post(gate);
    return cast_balls(NULL, task, layer, error);
}

/* A missing layer keeps the frame from ending. */
static void the_data_may_change_once_it_has_been_drawn(void **state)
{
    (void)state;
    sem_t gate;
    sem_init(&gate, 0, 0);
    tsr_runtime *runtime = RUNTIME(.threads = 3, .renderer = RENDERER(.context = &gate, .draw = draw_when_let));
    world balls;
    tsr_frame_desc desc = world_frame(&balls, CHUNKS);
    desc.layer_count = 1, desc.mode = "sort-last:4";
    tsr_frame *frame = submit(runtime, desc);
    assert_fails(tsr_frame_wait_drawn(frame, 5, &error), TSR_ERROR_TIMEOUT, "not been drawn");
    sem_post(&gate);
    assert_ok(tsr_frame_wait_drawn(frame, TSR_FOREVER, &error));
    balls = (world){0};
    assert_false(tsr_frame_poll(frame));
    assert_ok(tsr_frame_add_layer(frame, 0, LAYER(), &error));
    const tsr_picture picture = mapped(frame);
    world_frame(&balls, CHUNKS);
    assert_shows_world(&picture, &desc);
    tsr_runtime_destroy(runtime);
}

static tsr_status count_chunks(void *counts, const tsr_task_info *task, const tsr_layer_info *layer, tsr_error *error)
{
    (void)layer, (void)error;
    for (uint32_t i = 0; i < task->chunk_count; i++)
        atomic_fetch_add((atomic_uint *)counts + task->chunks[i], task->chunk_count);
    return TSR_OK;
}

static void sort_last_deals_chunks_by_cost_and_drops_those_out_of_view(void **state)
{
    (void)state;
    atomic_uint companies[6] = {0};
    const tsr_chunk chunks[6] = {{{0, 0, 0, 1, 1, 1}, 3},   {{90, 0, 0, 91, 1, 1}, 50}, {{0, 0, 0, 1, 1, 1}, 1},
                                 {{0, 0, 20, 1, 1, 21}, 9}, {{0, 0, 0, 1, 1, 1}, 0},    {{0, 0, 0, 1, 1, 1}, 1}};
    tsr_runtime *runtime = RUNTIME(.threads = 2, .renderer = RENDERER(.context = companies, .draw = count_chunks));
    finish(submit(runtime, FRAME(.camera = &CAMERA(.eye = {0, 0, 9}), .width = 40, .height = 40, .mode = "sort-last:2",
                                 .chunks = chunks, .chunk_count = 6)));
    const unsigned expected[6] = {1, 0, 3, 0, 3, 3};
    for (int i = 0; i < 6; i++)
        assert_int_equal(atomic_load(&companies[i]), expected[i]);
    tsr_runtime_destroy(runtime);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_split_and_thread_count_shows_the_balls),
        cmocka_unit_test(a_tasks_matrices_agree_with_its_frustum),
        cmocka_unit_test(each_thread_starts_draws_its_frames_data_and_stops),
        cmocka_unit_test(the_caller_can_do_all_the_drawing),
        cmocka_unit_test(a_failed_start_stops_only_the_others),
        cmocka_unit_test(the_data_may_change_once_it_has_been_drawn),
        cmocka_unit_test(sort_last_deals_chunks_by_cost_and_drops_those_out_of_view),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
