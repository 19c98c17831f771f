/* The application's own renderer on each rank: the root's data reaches it, and a frame travels while the next is drawn.
 */
#include "tests/support/drawing.h"
#include "tests/support/loopback.h"

#include <semaphore.h>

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

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_frame_is_sent_while_the_workers_draw_the_next)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
