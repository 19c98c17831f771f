/* The reference for volumes: the integral of emission and absorption, in doubles. */
#include "tests/volumes/media.h"

#include <math.h>

static const double origin[3] = {-2, -1.5, -1};
static const double spacing[3] = {4.0 / (CLOUD_X - 1), 3.0 / (CLOUD_Y - 1), 2.0 / (CLOUD_Z - 1)};
static const int dims[3] = {CLOUD_X, CLOUD_Y, CLOUD_Z};

const tsr_transfer_point cloud_points[4] = {
    {0, 0, 0, 1, 0}, {20, 0, 0.2, 1, 0}, {100, 0, 1, 0.4, 0.07}, {250, 1, 0.3, 0, 0.25}};

tsr_scene *scene_of_volume(tsr_runtime *runtime, tsr_volume_desc volume, tsr_medium_desc medium)
{
    tsr_scene *scene;
    assert_ok(tsr_volume_create(runtime, &volume, &medium.volume, &error));
    assert_ok(tsr_scene_create(&scene, &error));
    assert_ok(tsr_scene_set_medium(scene, &medium, &error));
    tsr_volume_release(medium.volume);
    return scene;
}

tsr_frame_desc unlit_frame(tsr_scene *scene, const tsr_camera *camera, uint32_t width, uint32_t height)
{
    tsr_frame_desc desc = frame_of(scene, camera, width, height);
    desc.light = TSR_LIGHT_NONE, desc.background = (tsr_color){0};
    return desc;
}

void assert_same_bits_in_screen_splits(tsr_runtime *runtime, tsr_frame_desc desc)
{
    const char *const screen_modes[] = {"tiles:1", NULL, "hybrid:5", "sort-first:3/pixel:3", "subpixel/tiles:2"};
    const uint64_t expected = finish(submit(runtime, desc));
    for (size_t isa = 0; usable_isa(isa); isa++) {
        tsr_runtime *other = RUNTIME(.threads = 4, .groups = 2, .isa = usable_isa(isa));
        for (size_t mode = 0; mode < COUNT(screen_modes); mode++)
            desc.mode = screen_modes[mode], assert_int_equal(finish(submit(other, desc)), expected);
        tsr_runtime_destroy(other);
    }
}

tsr_volume_desc cloud(uint8_t voxels[CLOUD_VOXELS])
{
    static const double centres[3][3] = {{-1.6, 0.9, 0}, {1.2, -0.6, 0.8}, {0.7, 0.4, -0.3}};
    for (int i = 0; i < CLOUD_VOXELS; i++) {
        const int at[3] = {i % CLOUD_X, i / CLOUD_X % CLOUD_Y, i / CLOUD_X / CLOUD_Y};
        double sum = 0;
        for (int each = 0; each < 3; each++) {
            double from[3];
            for (int axis = 0; axis < 3; axis++)
                from[axis] = origin[axis] + at[axis] * spacing[axis] - centres[each][axis];
            sum += exp(-3.5 * dot(from, from));
        }
        voxels[i] = (uint8_t)(250 * fmin(sum, 1));
    }
    return VOLUME(.dims = {CLOUD_X, CLOUD_Y, CLOUD_Z}, .values = {.data = voxels, .type = TSR_UINT8},
                  .spacing = {spacing[0], spacing[1], spacing[2]}, .origin = {origin[0], origin[1], origin[2]});
}

/* 0 outside. */
static double value_at(const uint8_t *voxels, const ray *along, double distance)
{
    double at[3], value = 0;
    for (int axis = 0; axis < 3; axis++) {
        at[axis] = (along->origin[axis] + distance * along->direction[axis] - origin[axis]) / spacing[axis];
        if (at[axis] < 0 || at[axis] >= dims[axis] - 1)
            return 0;
    }
    for (int corner = 0; corner < 8; corner++) {
        double weight = 1;
        int index = 0;
        for (int axis = 2; axis >= 0; axis--) {
            const int voxel = (int)at[axis] + (corner >> axis & 1);
            weight *= 1 - fabs(at[axis] - voxel), index = index * dims[axis] + voxel;
        }
        value += weight * voxels[index];
    }
    return value;
}

void gather_cloud(const uint8_t voxels[CLOUD_VOXELS], const ray *along, double from, double to, double sums[4])
{
    const double length = sqrt(dot(along->direction, along->direction));
    const int count = (int)ceil((to - from) * length / spacing[0] * 5);
    for (int i = 0; i < count; i++) {
        const double value = value_at(voxels, along, from + (to - from) * (i + 0.5) / count);
        if (value <= cloud_points[1].value)
            continue;
        const tsr_transfer_point *a = &cloud_points[value > cloud_points[2].value ? 2 : 1], *b = a + 1;
        const double share = (value - a->value) / (b->value - a->value);
        const double clear = 1 - (a->opacity + share * (b->opacity - a->opacity));
        const double weight = (255 - sums[3]) * (1 - pow(clear, (to - from) * length / count / spacing[0]));
        sums[0] += weight * (a->red + share * (b->red - a->red));
        sums[1] += weight * (a->green + share * (b->green - a->green));
        sums[2] += weight * (a->blue + share * (b->blue - a->blue));
        sums[3] += weight;
    }
}
