/* Compositing alone: three threads each draw a ball in a layer of their own, and Tessera merges them by depth into
 * compositing.png. */
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <tessera/tessera.h>

enum { PAINTERS = 3, RADIUS = 130, SIDE = 2 * RADIUS };

typedef struct painter {
    tsr_frame *frame;
    uint32_t index;
    tsr_color color[SIDE][SIDE];
    float depth[SIDE][SIDE];
} painter;

static void *paint(void *argument)
{
    static const uint32_t corners[PAINTERS][2] = {{115, 170}, {265, 170}, {190, 45}};
    static const float tints[PAINTERS][3] = {{240, 70, 60}, {70, 190, 100}, {60, 120, 240}};
    painter *self = argument;
    const float *tint = tints[self->index];
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++) {
            const float aside = hypotf((float)x + 0.5F - RADIUS, (float)y + 0.5F - RADIUS) / RADIUS;
            const float height = sqrtf(fmaxf(1 - aside * aside, 0)), light = 0.3F + 0.7F * height;
            self->color[y][x] =
                (tsr_color){(uint8_t)(light * tint[0]), (uint8_t)(light * tint[1]), (uint8_t)(light * tint[2]), 255};
            self->depth[y][x] = aside < 1 ? 2 - height : INFINITY;
        }

    const tsr_layer_desc layer = {TSR_DESC(tsr_layer_desc),
                                  .left = corners[self->index][0],
                                  .top = corners[self->index][1],
                                  .width = SIDE,
                                  .height = SIDE,
                                  .color = self->color,
                                  .depth = self->depth[0]};
    tsr_error error;
    if (tsr_frame_add_layer(self->frame, self->index, &layer, &error)) {
        fprintf(stderr, "%s\n", error.message);
        tsr_frame_cancel(self->frame); /* or it would wait for this layer */
    }
    return NULL;
}

int main(void)
{
    static painter painters[PAINTERS];
    pthread_t threads[PAINTERS];
    tsr_runtime *runtime = NULL;
    tsr_frame *frame = NULL;
    const tsr_frame_desc view = {TSR_DESC(tsr_frame_desc), .width = 640, .height = 480,
                                 .background = {255, 255, 255, 255}, .layer_count = PAINTERS};
    tsr_picture picture = {TSR_DESC(tsr_picture)};
    tsr_error error = {.message = "cannot start a thread"};

    bool failed = tsr_runtime_create(NULL, &runtime, &error) || tsr_frame_submit(runtime, &view, &frame, &error);
    uint32_t started = 0;
    while (!failed && started < PAINTERS) {
        painters[started].frame = frame, painters[started].index = started;
        failed = pthread_create(&threads[started], NULL, paint, &painters[started]);
        started += !failed;
    }
    failed = failed || tsr_frame_map(frame, &picture, &error) ||
             tsr_picture_write(&picture, TSR_PLANE_COLOR, "compositing.png", &error);
    if (failed)
        fprintf(stderr, "%s\n", error.message);

    while (started)
        pthread_join(threads[--started], NULL);
    tsr_runtime_destroy(runtime);
    return failed;
}
