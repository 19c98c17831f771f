/* Pictures of bricks, and of what is extracted from them, against a single process's. */
#include "tests/ranks/blocks.h"

#include "base/maths.h"

#include <string.h>

enum { WIDTH = 65, HEIGHT = 49 };

typedef struct trial {
    tsr_volume_desc volume;
    tsr_medium_desc medium; /* without points: it is not shown */
    bool has_sheet;
    double iso, plane[4]; /* zeros: none */
    tsr_camera camera;
    tsr_frame_desc frame;
    int tolerance;
    tsr_picture expected;
    tsr_mesh_info extracted;
} trial;

static uint8_t voxels[CLOUD_VOXELS];

static tsr_mesh_info add(tsr_scene *scene, tsr_mesh *mesh, const tsr_look *look)
{
    tsr_mesh_info info = {TSR_DESC(tsr_mesh_info)};
    require_ok(tsr_mesh_get_info(mesh, &info, &error));
    require_ok(
        tsr_scene_add(scene, &(tsr_instance_desc){TSR_DESC(tsr_instance_desc), mesh, .look = look}, NULL, &error));
    tsr_mesh_release(mesh);
    return info;
}

/* The sheet crosses all bricks, and is the root's alone. */
static tsr_scene *build(const trial *asked, tsr_runtime *runtime, tsr_volume *volume, bool is_root, tsr_mesh_info *info)
{
    static const float corners[] = {-2.5F, -1, -0.9F, 2.5F, -1.2F, 0.2F, 0.1F, 2, 0.8F};
    tsr_scene *scene = NULL;
    tsr_mesh *mesh = NULL;
    tsr_medium_desc medium = asked->medium;
    medium.volume = volume;
    require_ok(tsr_scene_create(&scene, &error));
    if (medium.points)
        require_ok(tsr_scene_set_medium(scene, &medium, &error));
    if (asked->iso != 0) {
        require_ok(tsr_volume_extract_surface(runtime, volume, asked->iso, &mesh, &error));
        *info = add(scene, mesh, NULL);
    }
    if (asked->plane[2] != 0) {
        require_ok(tsr_volume_extract_slice(runtime, volume, asked->plane, NULL, &mesh, &error));
        *info = add(scene, mesh, &(tsr_look){TSR_DESC(tsr_look), .field = "value"});
    }
    if (asked->has_sheet && is_root) {
        const tsr_mesh_desc sheet = {TSR_DESC(tsr_mesh_desc), .vertex_count = 3, .triangle_count = 1,
                                     .positions.data = corners};
        require_ok(tsr_mesh_create(runtime, &sheet, &mesh, &error));
        add(scene, mesh, NULL);
    }
    tsr_volume_release(volume);
    return scene;
}

static void draw_bricks(const member *self)
{
    const trial *asked = self->context;
    tsr_runtime *runtime = runtime_of_rank(self);
    tsr_mesh_info info = {0};
    tsr_scene *own = build(asked, runtime, brick_of(self, runtime, &asked->volume), !self->rank, &info);
    require(info.triangle_count == asked->extracted.triangle_count);
    require(info.vertex_count == asked->extracted.vertex_count);
    tsr_frame_desc desc = asked->frame;
    desc.scene = commit_own(self, runtime, own, (tsr_commit_desc){TSR_DESC(tsr_commit_desc)});
    require_same_picture(self, runtime, desc, &asked->expected, asked->tolerance);
    tsr_scene_destroy(desc.scene);
    tsr_runtime_destroy(runtime);
}

/* With every count of ranks. The schedules take turns, so that each pair of the two is met. */
static void try(tsr_runtime *runtime, trial asked)
{
    static size_t turn;
    tsr_volume *whole = NULL;
    asked.volume = asked.volume.struct_size ? asked.volume : cloud(voxels);
    asked.camera = asked.camera.struct_size ? asked.camera : CAMERA(.eye = {3, 2.5, 4});
    assert_ok(tsr_volume_create(runtime, &asked.volume, &whole, &error));
    tsr_frame_desc *frame = &asked.frame;
    frame->struct_size = sizeof *frame, frame->width = WIDTH, frame->height = HEIGHT, frame->camera = &asked.camera;
    frame->scene = build(&asked, runtime, whole, true, &asked.extracted);
    frame->background = (tsr_color){10, 20, 30, 255}, frame->ids = frame->depth;
    asked.expected = draw(runtime, *frame);
    size_t covered = 0, schedules = 1;
    for (size_t i = 0; i < (size_t)WIDTH * HEIGHT; i++)
        covered += memcmp((const tsr_color *)asked.expected.color + i, &frame->background, sizeof(tsr_color)) != 0;
    assert_true(covered > 100);
    while (tsr_schedule_name(schedules))
        schedules++;
    turn++;
    for (size_t i = 0; i < COUNT(rank_counts); i++) {
        frame->composite = tsr_schedule_name((turn + i) % schedules);
        run_ranks((loopback){.rank_count = rank_counts[i], .body = draw_bricks, .context = &asked});
    }
    tsr_scene_destroy(frame->scene);
}

static tsr_volume_desc oblique_cloud(void)
{
    static const double directions[9] = {0.9, 0.3, 0, -0.5, 1.1, 0.2, 0.7, 0.1, -0.6};
    tsr_volume_desc desc = cloud(voxels);
    desc.directions = directions, desc.spacing[2] *= 2.5, desc.origin[0] = -3, desc.origin[1] = -2, desc.origin[2] = 1;
    return desc;
}

/* It changes from voxel to voxel, and shows everywhere, so no sample could be misplaced unseen. */
static tsr_volume_desc noise(uint32_t x, uint32_t y, uint32_t z)
{
    static float values[20 * 16 * 12];
    uint64_t seed = 5;
    for (size_t i = 0; i < COUNT(values); i++)
        values[i] = (float)random_between(&seed, 0, 250);
    return VOLUME(.dims = {x, y, z}, .values = {.data = values, .type = TSR_FLOAT32}, .origin = {-1.9, -1.5, -1.1},
                  .spacing = {3.8 / TSR_MAX(x - 1, 1), 3.0 / TSR_MAX(y - 1, 1), 2.2 / TSR_MAX(z - 1, 1)});
}

static const tsr_transfer_point jump[] = {{0, 0, 0, 1, 0.02}, {150, 0, 0, 1, 0.02}, {150, 1, 1, 0, 0.3}};

static void bricks_add_up_to_the_whole_from_any_side(void **state)
{
    static const double planes[] = {1, 0.2, 0.1, 0.9, -0.3, 0, -1, 0.4};
    const tsr_medium_desc soft = MEDIUM(POINTS(cloud_points)), hard = MEDIUM(POINTS(jump));
    const trial trials[] = {
        {.medium = soft},
        {.medium = soft, .has_sheet = true, .frame = {.samples = 4, .depth = true}},
        {oblique_cloud(), soft, .has_sheet = true, .frame.mode = "layers:3"},
        {noise(20, 16, 12), hard, .camera = CAMERA(.eye = {0.2, 0.1, 0.3}, .target = {-1, -0.4, 0})},
        {noise(20, 16, 12), hard, .camera = CAMERA(.eye = {0, 0, 5})},
        {noise(20, 16, 12), hard, .camera = CAMERA(.eye = {0, 0, -5}, .orthographic = true)},
        {noise(20, 16, 12), hard, .frame = {.clip_planes = planes, .clip_plane_count = 2}},
        {noise(20, 16, 1), .medium = hard},
        {noise(2, 2, 2), .medium = soft},
    };
    for (size_t i = 0; i < COUNT(trials); i++) {
        trial asked = trials[i];
        asked.tolerance = 2, try(*state, asked);
    }
}

static void a_step_of_any_length_finds_its_ghosts(void **state)
{
    static const double steps[] = {0.3, 2, 11};
    for (size_t i = 0; i < COUNT(steps); i++)
        try(*state, (trial){noise(20, 16, 12), MEDIUM(POINTS(jump), .step = steps[i]), .tolerance = 2});
    try(*state, (trial){oblique_cloud(), MEDIUM(POINTS(cloud_points), .step = 7), .iso = 150, .tolerance = 2});
}

static void the_greatest_value_is_that_of_all_ranks(void **state)
{
    const tsr_medium_desc medium = MEDIUM(POINTS(cloud_points), .maximum_intensity = true);
    try(*state, (trial){oblique_cloud(), medium, .frame = {.depth = true, .samples = 4}});
    try(*state, (trial){noise(20, 16, 12), medium, .camera = CAMERA(.eye = {1, 2, -5}, .orthographic = true)});
}

static void isosurfaces_and_slices_have_the_wholes_bits_and_ids(void **state)
{
    try(*state, (trial){oblique_cloud(), .iso = 60, .frame.depth = true});
    try(*state, (trial){noise(20, 16, 3), .iso = 120, .frame.depth = true});
    try(*state, (trial){oblique_cloud(), .plane = {0.4, -0.7, 1, 0.1}, .frame.depth = true});
    try(*state, (trial){noise(20, 16, 12), .plane = {1, 0.9, 0.3, -0.5}, .frame.depth = true});
    try(*state, (trial){noise(20, 4, 1), .plane = {0, 0, 1, 1.1}, .frame.depth = true});
}

static void refuse_maximum(const member *self)
{
    const trial asked = {.medium = MEDIUM(POINTS(cloud_points), .maximum_intensity = true), .has_sheet = true};
    tsr_runtime *runtime = runtime_of_rank(self);
    tsr_scene *own = build(&asked, runtime, brick_of(self, runtime, self->context), !self->rank, &(tsr_mesh_info){0});
    tsr_frame_desc desc = frame_of(commit_own(self, runtime, own, (tsr_commit_desc){TSR_DESC(tsr_commit_desc)}),
                                   &CAMERA(.eye = {0, 0, 5}), WIDTH, HEIGHT);
    desc.across = &(tsr_across_desc){TSR_DESC(tsr_across_desc), self->ranks};
    tsr_frame *frame = NULL;
    tsr_error error;
    require_failure(tsr_frame_submit(runtime, &desc, &frame, &error), &error, TSR_ERROR_UNSUPPORTED, "with meshes");
    tsr_scene_destroy(desc.scene);
    tsr_runtime_destroy(runtime);
}

static void a_maximum_is_refused_beside_any_ranks_mesh(void **state)
{
    (void)state;
    run_ranks((loopback){.rank_count = 3, .body = refuse_maximum, .context = (tsr_volume_desc[]){cloud(voxels)}});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(isosurfaces_and_slices_have_the_wholes_bits_and_ids),
        cmocka_unit_test(bricks_add_up_to_the_whole_from_any_side),
        cmocka_unit_test(a_step_of_any_length_finds_its_ghosts),
        cmocka_unit_test(the_greatest_value_is_that_of_all_ranks),
        cmocka_unit_test(a_maximum_is_refused_beside_any_ranks_mesh),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
