/* The application's own renderer on each rank: the root's data reaches it, and a frame travels while the next is drawn.
 */
#include "tests/support/drawing.h"
#include "tests/support/loopback.h"

#include <semaphore.h>
#include <string.h>
#include <sys/mman.h>

enum { RANKS = 3, WIDTH = 90, HEIGHT = 400 };

typedef struct painter {
    uint32_t rank;
    sem_t first_has_ended;
} painter;

/* Rank r covers the columns from 30 r on, and is nearer than the ranks before it. */
static tsr_status paint(void *state, const tsr_task_info *task, const tsr_layer_info *layer, tsr_error *error)
{
    (void)error;
    painter *self = state;
    if (task->frame_number == 1 && sem_wait(&self->first_has_ended) == 0)
        sem_post(&self->first_has_ended);
    for (size_t y = 0; y < task->height; y++)
        for (uint32_t x = 0; x < task->width; x++)
            if (((uint32_t)task->rect[0] + x) / 30 >= self->rank) {
                layer->color[y * layer->stride_pixels + x] =
                    (tsr_color){(uint8_t)self->rank, *(const uint8_t *)task->frame_data, 0, 255};
                layer->depth[y * layer->stride_pixels + x] = 5.0F - (float)self->rank;
            }
    return TSR_OK;
}

static void require_stripes(tsr_frame *frame, uint8_t green, bool is_root)
{
    tsr_picture got = {TSR_DESC(tsr_picture)};
    require_ok(tsr_frame_map(frame, &got, &error));
    for (uint32_t at = 0; is_root && at < WIDTH * HEIGHT; at++)
        require(got.color[at].red == at % WIDTH / 30 && got.color[at].green == green);
}

/* The workers stay inside the second frame until the first has ended, which it could not if it needed them. */
static void draw_two_frames(const member *self)
{
    painter own = {.rank = self->rank};
    require(sem_init(&own.first_has_ended, 0, 0) == 0);
    const tsr_renderer_desc renderer = {TSR_DESC(tsr_renderer_desc), .context = &own, .draw = paint};
    tsr_runtime *runtime = NULL;
    require_ok(tsr_runtime_create(&(tsr_runtime_desc){TSR_DESC(tsr_runtime_desc), .threads = 2, .backend = "cpu",
                                                      .latency = 1, .renderer = &renderer},
                                  &runtime, &error));
    const tsr_camera camera = CAMERA(.eye = {0, 0, 5}, .near_distance = 1, .far_distance = 9);
    const tsr_across_desc across = {TSR_DESC(tsr_across_desc), self->ranks, .data_bytes = 1};
    uint8_t greens[2] = {self->rank ? 0 : 70, self->rank ? 0 : 140};
    tsr_frame *frames[2];
    for (int number = 0; number < 2; number++) {
        const tsr_frame_desc desc = {
            TSR_DESC(tsr_frame_desc), .camera = self->rank ? NULL : &camera, .width = WIDTH,   .height = HEIGHT,
            .data = &greens[number],  .blend = *(const bool *)self->context, .across = &across};
        require_ok(tsr_frame_submit(runtime, &desc, &frames[number], &error));
    }
    require_stripes(frames[0], 70, !self->rank);
    require(!tsr_frame_poll(frames[1]));
    sem_post(&own.first_has_ended);
    require_stripes(frames[1], 140, !self->rank);
    tsr_runtime_destroy(runtime);
    sem_destroy(&own.first_has_ended);
}

static void a_frame_is_sent_while_the_workers_draw_the_next(void **state)
{
    (void)state;
    for (int blend = 0; blend < 2; blend++)
        run_ranks((loopback){.rank_count = RANKS, .body = draw_two_frames, .context = &(bool){blend}});
}

static tsr_status draw_nothing(void *state, const tsr_task_info *task, const tsr_layer_info *layer, tsr_error *error)
{
    (void)state, (void)task, (void)layer, (void)error;
    return TSR_OK;
}

/* The root has a renderer, and the others have a layer alone. */
static void mix_kinds(const member *self)
{
    const tsr_renderer_desc renderer = {TSR_DESC(tsr_renderer_desc), .draw = draw_nothing};
    tsr_runtime *runtime = NULL;
    require_ok(tsr_runtime_create(&(tsr_runtime_desc){TSR_DESC(tsr_runtime_desc), .threads = 1, .backend = "cpu",
                                                      .renderer = self->rank ? NULL : &renderer},
                                  &runtime, &error));
    const tsr_camera camera = CAMERA(.eye = {0, 0, 5}, .near_distance = 1, .far_distance = 9);
    const tsr_across_desc across = {TSR_DESC(tsr_across_desc), .ranks = self->ranks};
    const tsr_frame_desc desc = {TSR_DESC(tsr_frame_desc),      .camera = &camera, .width = WIDTH, .height = HEIGHT,
                                 .layer_count = self->rank > 0, .across = &across};
    tsr_error error = {0};
    require(tsr_frame_submit(runtime, &desc, &(tsr_frame *){NULL}, &error) == TSR_ERROR_ARGUMENT);
    require(strstr(error.message, "kind of data"));
    tsr_runtime_destroy(runtime);
}

static void depths_of_different_measures_are_not_merged(void **state)
{
    (void)state;
    run_ranks((loopback){.rank_count = RANKS, .body = mix_kinds});
}

/* The data fills several ballots, and a write to it is a fault while it is protected. */
static void share_data_twice(const member *self)
{
    enum { BYTES = 100000 };
    uint8_t *data = mmap(NULL, BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    require(data != MAP_FAILED);
    for (size_t at = 0; at < BYTES; at++)
        data[at] = (uint8_t)(at % 251 + self->rank);
    const tsr_renderer_desc renderer = {TSR_DESC(tsr_renderer_desc), .draw = draw_nothing};
    tsr_runtime *runtime = NULL;
    require_ok(tsr_runtime_create(
        &(tsr_runtime_desc){TSR_DESC(tsr_runtime_desc), .threads = 1, .backend = "cpu", .renderer = &renderer},
        &runtime, &error));
    const tsr_camera camera = CAMERA(.eye = {0, 0, 5}, .near_distance = 1, .far_distance = 9);
    const tsr_across_desc across = {TSR_DESC(tsr_across_desc), self->ranks, .data_bytes = BYTES};
    const tsr_frame_desc desc = {TSR_DESC(tsr_frame_desc), .camera = &camera, .width = WIDTH,
                                 .height = HEIGHT,         .data = data,      .across = &across};
    tsr_frame *frames[2];
    require_ok(tsr_frame_submit(runtime, &desc, &frames[0], &error));
    require(mprotect(data, BYTES, PROT_READ) == 0);
    require_ok(tsr_frame_submit(runtime, &desc, &frames[1], &error));
    require_ok(tsr_frame_wait(frames[1], TSR_FOREVER, &error));
    for (size_t at = 0; at < BYTES; at++)
        require(data[at] == at % 251);
    tsr_runtime_destroy(runtime);
    munmap(data, BYTES);
}

static void data_that_has_not_changed_is_not_written(void **state)
{
    (void)state;
    run_ranks((loopback){.rank_count = RANKS, .body = share_data_twice});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_frame_is_sent_while_the_workers_draw_the_next),
        cmocka_unit_test(depths_of_different_measures_are_not_merged),
        cmocka_unit_test(data_that_has_not_changed_is_not_written),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
