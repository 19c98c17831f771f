/* A device, a thread that reads from it, and the CPU renderer to compare it with. */
#include "tests/gl/rig.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

const tsr_driver *const gl_drivers[] = {&tsr_egl_driver, &tsr_osmesa_driver, NULL};

static void count_message(void *context, tsr_log_level level, const char *message)
{
    (void)level;
    print_message("%s\n", message);
    ((rig *)context)->messages++;
}

void rig_open(rig *self, const tsr_driver *driver, uint64_t budget_bytes)
{
    *self = (rig){.driver = driver};
    tsr_adapter adapters[TSR_MOST_GPUS];
    uint32_t count = 0;
    if (driver->list(adapters, &count, &self->error)) {
        print_message("%s\n", self->error.message);
        skip();
    }
    const tsr_device_setup setup = {
        .budget_bytes = budget_bytes, .timeout_ns = 60000000000, .validate = true, .logger = {count_message, self}};
    int32_t largest_side = 0;
    assert_ok(driver->open(&setup, &self->device, &largest_side, &error));
}

void rig_close(rig *self)
{
    self->driver->close(self->device);
    assert_int_equal(self->messages, 0);
}

static void *read_slot(void *argument)
{
    rig *self = argument;
    const tsr_driver *driver = self->driver;
    if (!driver->join || !driver->join(self->device, &self->error))
        driver->read(self->device, self->turn, &self->planes, &self->error);
    if (driver->leave)
        driver->leave(self->device);
    return NULL;
}

tsr_status rig_draw(rig *self, const tsr_device_task *task)
{
    self->error.status = TSR_OK, self->planes = (tsr_foreign_layer){0};
    self->turn = (self->turn + 1) % TSR_RING_SLOTS;
    const tsr_status status = self->driver->draw(self->device, self->turn, task, &self->drawn, &self->error);
    if (status || tsr_rect_empty(self->drawn.rect))
        return status;
    pthread_t reader;
    assert_int_equal(pthread_create(&reader, NULL, read_slot, self), 0);
    pthread_join(reader, NULL);
    return self->error.status;
}

uint32_t word_at(const tsr_foreign_layer *planes, const void *plane, int32_t x, int32_t y)
{
    const char *row = (const char *)plane + (y - planes->rect.top) * planes->color_stride;
    uint32_t word = 0;
    memcpy(&word, row + (ptrdiff_t)(x - planes->rect.left) * 4, sizeof word);
    return word;
}

float depth_at(const tsr_foreign_layer *planes, int32_t x, int32_t y)
{
    const uint32_t word = word_at(planes, planes->depth, x, y);
    float depth = 0;
    memcpy(&depth, &word, sizeof depth);
    return depth;
}

static bool agrees(const tsr_foreign_layer *planes, const tsr_layer *expected, int32_t x, int32_t y)
{
    const size_t at = tsr_layer_offset(expected, 0, x, y);
    if (!tsr_rect_contains(planes->rect, (tsr_rect){x, y, x + 1, y + 1}))
        return expected->id[at] == TSR_NO_ID;
    const uint32_t color = word_at(planes, planes->color, x, y);
    for (int shift = 0; shift < 32; shift += 8)
        if (abs((int)(color >> shift & 255) - (int)(expected->color[at] >> shift & 255)) > 3)
            return false;
    if (planes->id && word_at(planes, planes->id, x, y) != expected->id[at])
        return false;
    if (!planes->depth)
        return true;
    const float depth = depth_at(planes, x, y), key = expected->key[at];
    if (depth == planes->code.empty || key == TSR_NO_KEY)
        return depth == planes->code.empty && key == TSR_NO_KEY;
    return fabs(depth * planes->code.scale + planes->code.offset - key) <= 1e-3 * fabsf(key);
}

void assert_drawn_as_by_the_cpu(rig *self, const stage *scene)
{
    static uint32_t colors[WIDTH * HEIGHT], ids[WIDTH * HEIGHT];
    static float keys[WIDTH * HEIGHT];
    const tsr_rect rect = scene->job.task.rect;
    const tsr_layer expected = {
        .rect = rect, .samples = 1, .row_stride = WIDTH, .color = colors, .key = keys, .id = ids};
    void *cpu = NULL;
    assert_ok(tsr_cpu_renderer.start(&(tsr_renderer_setup){0}, &cpu, &error));
    assert_ok(tsr_cpu_renderer.draw(cpu, &scene->job.task, &expected, &(tsr_drawn){0}, &error));
    tsr_cpu_renderer.stop(cpu);

    if (rig_draw(self, &scene->job))
        fail_msg("%s", self->error.message);
    assert_true(!self->planes.depth == !scene->job.wants_keys && !self->planes.id == !scene->job.wants_ids);
    size_t differences = 0;
    for (int32_t y = rect.top; y < rect.bottom; y++)
        for (int32_t x = rect.left; x < rect.right; x++)
            differences += !agrees(&self->planes, &expected, x, y);
    /* The two round differently at edges. */
    assert_in_range(differences, 0, tsr_rect_area(rect) / 100);
}
