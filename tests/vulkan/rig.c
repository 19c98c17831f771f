/* The rig, and the sampler: a scene with every kind of colour and normal, and mirrored and sheared instances. */
#include "tests/vulkan/rig.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_INSTANCES = 8 };

static const tsr_color background = {10, 60, 90, 128};
static tsr_runtime *runtime;
static tsr_scene *sampler;

bool has_vulkan(void)
{
    /* It stays open, so that the drivers are loaded only once. */
    static tsr_vk_instance instance;
    tsr_error error;
    const bool missing = tsr_vk_instance_open(&instance, &(tsr_logger){0}, NULL, &error) == TSR_ERROR_UNSUPPORTED;
    if (missing)
        print_message("skipped: %s\n", error.message);
    return !missing;
}

int set_up_rig(void **state)
{
    *state = runtime = RUNTIME(.threads = 1, .backend = "cpu");
    model ball = model_sphere(24), soup = model_soup(3, 30, 0.8);
    uint8_t(*colors)[3] = calloc(ball.triangle_count, sizeof *colors);
    float(*zeros)[3] = calloc(ball.vertex_count, sizeof *zeros);
    uint64_t seed = 1;
    for (uint32_t i = 0; i < 3 * ball.triangle_count; i++)
        colors[i / 3][i % 3] = (uint8_t)random_bits(&seed);
    tsr_mesh_desc meshes[6] = {model_desc(&ball), model_desc(&ball), model_desc(&ball),
                               model_desc(&ball), model_desc(&soup), model_desc(&ball)};
    meshes[1].colors.data = meshes[2].triangle_colors.data = meshes[4].colors.data = colors;
    meshes[3].normals.data = zeros;
    assert_ok(tsr_scene_create(&sampler, &error));
    for (int i = 0; i < 6; i++) {
        const int column = i % 3 - 1, row = i / 3;
        const double transform[12] = {i % 2 ? -1 : 1,   0.3, 0, 1.7 * column, 0, 0.8, 0,
                                      1.5 * row - 0.75, 0.2, 0, 1.2,          0};
        add_mesh(runtime, sampler, meshes[i], transform, i == 5 ? (tsr_color){250, 120, 30, 255} : (tsr_color){0});
    }
    free(colors), free(zeros), model_free(&ball), model_free(&soup);
    return 0;
}

int tear_down_rig(void **state)
{
    tsr_scene_destroy(sampler);
    return stop_shared_runtime(state);
}

static void count_message(void *context, tsr_log_level level, const char *message)
{
    rig *self = context;
    ++*(level == TSR_LOG_ERROR ? &self->faults : &self->warnings);
    if (level == TSR_LOG_ERROR && !fake.drops_barriers)
        print_error("%s\n", message);
}

tsr_status rig_open(rig *self, const fake_gpu *played, uint64_t budget_bytes, tsr_error *error)
{
    memset(self, 0, sizeof *self);
    fake = played ? *played : (fake_gpu){0};
    const tsr_device_setup setup = {
        .budget_bytes = budget_bytes, .timeout_ns = RIG_TIMEOUT_NS, .validate = true, .logger = {count_message, self}};
    return tsr_vk_open(played ? play_fake_gpu : NULL, &setup, &self->device, &self->largest_side, error);
}

void rig_close(rig *self)
{
    tsr_vulkan_driver.close(self->device);
    assert_int_equal(self->faults, 0);
}

static request with_defaults(request asked)
{
    asked.scene = asked.scene ? asked.scene : sampler;
    if (!asked.width)
        asked.width = 201, asked.height = 133;
    if (tsr_rect_empty(asked.rect))
        asked.rect = (tsr_rect){0, 0, (int32_t)asked.width, (int32_t)asked.height};
    if (!asked.camera.struct_size) {
        asked.camera = CAMERA(.eye = {1, 2, 9});
        assert_ok(tsr_camera_fit(&asked.camera, asked.scene, asked.width, asked.height, TSR_FIT_VIEW, &error));
    }
    return asked;
}

tsr_status rig_draw(rig *self, request asked, ticket *drawn, tsr_error *error)
{
    static const int32_t centre[1][2] = {{0, 0}};
    asked = with_defaults(asked);
    tsr_scene_version *version = tsr_scene_hold(asked.scene);
    tsr_shot shot = {.triangle_count = version->info.triangle_count,
                     .light = asked.light,
                     .flat = asked.flat,
                     .samples = 1,
                     .sample_offsets = centre};
    memcpy(&shot.background, &background, sizeof background);
    assert_int_equal(tsr_view_init(&shot.view, &asked.camera, version, asked.width, asked.height, NULL), TSR_OK);
    tsr_beam_init(&shot.beam, &shot.view, version->medium, NULL, 0);
    tsr_projection projections[MOST_INSTANCES];
    tsr_item items[MOST_INSTANCES];
    const uint32_t count = (uint32_t)version->info.instance_count;
    for (uint32_t i = 0; i < count; i++) {
        tsr_projection_init(&projections[i], &shot.view, &version->instances[i]);
        items[i] = (tsr_item){.projection = &projections[i]};
    }
    const tsr_device_task task = {.task = {.shot = &shot,
                                           .rect = asked.rect,
                                           .items = items,
                                           .item_count = count,
                                           .claim = TSR_CLAIM_ALL,
                                           .cell = asked.cell},
                                  .wants_keys = asked.keys,
                                  .wants_ids = asked.ids};
    *drawn = (ticket){.asked = asked, .slot = self->next_slot % TSR_RING_SLOTS};
    const tsr_status status = tsr_vulkan_driver.draw(self->device, drawn->slot, &task, &drawn->drawn, error);
    self->next_slot += !status;
    tsr_scene_version_release(version);
    return status;
}

static const void *texel(const void *plane, ptrdiff_t stride, tsr_rect rect, int32_t x, int32_t y)
{
    return (const char *)plane + (y - rect.top) * stride + (ptrdiff_t)(x - rect.left) * 4;
}

static bool pixel_matches(const tsr_foreign_layer *planes, const tsr_picture *expected, bool orthographic, int32_t x,
                          int32_t y)
{
    const size_t at = (size_t)y * expected->width + (size_t)x;
    const uint8_t *color = texel(planes->color, planes->color_stride, planes->rect, x, y);
    for (size_t channel = 0; channel < 4; channel++)
        if (abs(color[channel] - ((const uint8_t *)expected->color)[4 * at + channel]) > 2)
            return false;
    if (planes->id && *(const uint32_t *)texel(planes->id, planes->id_stride, planes->rect, x, y) != expected->ids[at])
        return false;
    if (!planes->depth)
        return true;
    const float depth = *(const float *)texel(planes->depth, planes->depth_stride, planes->rect, x, y);
    const double key = depth * planes->code.scale + planes->code.offset;
    return depth == planes->code.empty ? isinf(expected->depth[at])
                                       : fabs((orthographic ? -key : 1 / key) / expected->depth[at] - 1) < 1e-3;
}

void rig_check(rig *self, const ticket *drawn)
{
    const request *asked = &drawn->asked;
    const tsr_rect rect = drawn->drawn.rect;
    tsr_foreign_layer planes;
    assert_false(tsr_rect_empty(rect));
    assert_ok(tsr_vulkan_driver.read(self->device, drawn->slot, &planes, &error));
    assert_memory_equal(&planes.rect, &rect, sizeof rect);
    assert_true(!planes.depth == !asked->keys && !planes.id == !asked->ids && tsr_rect_contains(asked->rect, rect));

    tsr_frame_desc desc = frame_of(asked->scene, &asked->camera, asked->width, asked->height);
    desc.light = asked->light, desc.flat = asked->flat, desc.background = background;
    tsr_frame *frame = submit(runtime, desc);
    tsr_picture expected = {TSR_DESC(tsr_picture)};
    assert_ok(tsr_frame_map(frame, &expected, &error));
    uint32_t covered = 0, wrong = 0;
    for (int32_t y = asked->rect.top; y < asked->rect.bottom; y++)
        for (int32_t x = asked->rect.left; x < asked->rect.right; x++) {
            const size_t at = (size_t)y * expected.width + (size_t)x;
            const bool is_covered =
                expected.ids[at] != TSR_NO_ID || memcmp(&expected.color[at], &background, sizeof background) != 0;
            covered += is_covered;
            wrong += tsr_rect_contains(rect, (tsr_rect){x, y, x + 1, y + 1})
                         ? !pixel_matches(&planes, &expected, asked->camera.orthographic, x, y)
                         : is_covered;
        }
    tsr_frame_release(frame);
    /* A GPU may snap a vertex otherwise, and so give a pixel on an edge to the neighbour. */
    assert_true(covered > 500);
    assert_in_range(wrong, 0, covered / 200);
}

void rig_draw_and_check(rig *self, request asked)
{
    ticket drawn;
    assert_ok(rig_draw(self, asked, &drawn, &error));
    rig_check(self, &drawn);
}
