/* Frames of committed scenes, with and without cells, against one process's. */
#include "tests/ranks/parts.h"

#include "scene/scene.h"
#include "scene/slots.h"

enum { MOST_FRAMES = 16 };

static const uint32_t rank_counts[] = {1, 2, 3, 5, 8};

typedef struct trial {
    tsr_scene *(*make_own)(const member *self, tsr_runtime *runtime, bool glass);
    bool glass;
    tsr_commit_desc commit;
    size_t count;
    tsr_frame_desc frames[MOST_FRAMES];
    tsr_picture expected[MOST_FRAMES];
} trial;

static size_t schedule_count(void)
{
    size_t count = 1;
    while (tsr_schedule_name(count))
        count++;
    return count;
}

/* Each frame meets another schedule with each count of ranks. */
static void draw_frames(const member *self)
{
    const trial *asked = self->context;
    tsr_runtime *runtime = runtime_of_rank(self);
    tsr_scene *scene = commit_own(self, runtime, asked->make_own(self, runtime, asked->glass), asked->commit);
    for (size_t i = 0; i < asked->count; i++) {
        tsr_frame_desc desc = asked->frames[i];
        desc.scene = scene, desc.composite = tsr_schedule_name((i + self->rank_count) % schedule_count());
        require_same_picture(self, runtime, desc, &asked->expected[i], asked->glass ? 2 : 0);
    }
    tsr_scene_destroy(scene);
    tsr_runtime_destroy(runtime);
}

/* Destroys the whole. */
static void try_frames(tsr_runtime *runtime, tsr_scene *whole, trial *asked)
{
    for (tsr_frame_desc *desc = asked->frames; desc->camera; desc++) {
        desc->struct_size = sizeof *desc, desc->scene = whole, desc->width = PARTS_WIDTH, desc->height = PARTS_HEIGHT;
        asked->expected[asked->count++] = draw(runtime, *desc);
    }
    tsr_scene_destroy(whole);
    for (size_t i = 0; i < sizeof rank_counts / sizeof *rank_counts; i++)
        run_ranks((loopback){.rank_count = rank_counts[i], .body = draw_frames, .context = asked});
}

static void try_parts(tsr_runtime *runtime, bool glass, bool cells)
{
    const tsr_camera aslant = CAMERA(.eye = {2, 2, 5}), behind = CAMERA(.eye = {-4, -1, -3});
    const tsr_camera inside = CAMERA(.eye = {0.5, 0.1, 0.4}, .target = {-1, 0, 0}, .fov_degrees = 100);
    const tsr_camera square = CAMERA(.eye = {0, 0, 5}, .orthographic = true);
    const tsr_camera flat = CAMERA(.eye = {3, -2, -4}, .orthographic = true), distant = CAMERA(.eye = {20, 20, 60});
    const tsr_color grey = {90, 90, 100, 255};
    trial asked = {own_parts,
                   glass,
                   {.cells = cells, .pixel_length = 0.07},
                   .frames = {
                       {.camera = &aslant, .background = grey, .depth = true, .ids = true},
                       {.camera = &aslant, .background = grey, .samples = 4},
                       {.camera = &behind, .background = grey, .mode = "sort-last:3"},
                       {.camera = &behind, .background = grey, .samples = 4, .ids = true, .mode = "subpixel:2"},
                       {.camera = &inside, .background = grey, .mode = "layers:3"},
                       {.camera = &square, .background = grey, .mode = "pixel:2"},
                       {.camera = &flat, .background = grey, .samples = 4, .mode = "hybrid:3"},
                       {.camera = &aslant, .background = grey, .filters = "outline", .first_row = 30, .row_count = 9},
                       {.camera = &aslant, .background = grey, .stereo = TSR_STEREO_ANAGLYPH},
                       {.camera = &behind,
                        .background = grey,
                        .clip_plane_count = 1,
                        .clip_planes = (const double[]){1, 0, 1, 0.2}},
                       {.camera = &aslant},
                       {.camera = glass ? NULL : &distant, .samples = 4}, /* pixels outgrow the cells' margins */
                   }};
    try_frames(runtime, scene_of_parts(runtime, 0, PART_COUNT, glass), &asked);
}

static void opaque_parts_have_one_processs_bits(void **state)
{
    try_parts(*state, false, false);
}

static void opaque_cells_have_one_processs_bits(void **state)
{
    try_parts(*state, false, true);
}

static void glass_is_blended_in_the_order_of_its_cells(void **state)
{
    try_parts(*state, true, false);
}

/* Two stars that cross, of two triangles each. All triangles have their centres at the origin, and so have the cuts. */
static tsr_scene *make_stars(tsr_runtime *runtime, uint32_t count, bool glass)
{
    static const float corners[][3] = {{-1, -1, 0}, {1, -1, 0}, {0, 2, 0}, {1, 1, 0}, {-1, 1, 0}, {0, -2, 0}};
    static const uint8_t colors[][3] = {{255, 0, 0}, {0, 0, 255}};
    tsr_scene *scene = NULL;
    tsr_mesh *mesh = NULL;
    require_ok(tsr_scene_create(&scene, &error));
    require_ok(tsr_mesh_create(runtime,
                               &(tsr_mesh_desc){TSR_DESC(tsr_mesh_desc), 6, .positions = {.data = corners},
                                                .triangle_colors = {.data = colors}},
                               &mesh, &error));
    const tsr_look look = {TSR_DESC(tsr_look), .transparency = glass ? 0.5 : 0};
    for (uint32_t i = 0; i < count; i++) {
        const double turned[12] = {i, 0, !i, 0, 0, 1, 0, 0, !i, 0, i, 0};
        require_ok(tsr_scene_add(scene, &(tsr_instance_desc){TSR_DESC(tsr_instance_desc), mesh, turned, .look = &look},
                                 NULL, &error));
    }
    tsr_mesh_release(mesh);
    return scene;
}

static tsr_scene *own_stars(const member *self, tsr_runtime *runtime, bool glass)
{
    return make_stars(runtime, self->rank + 1 == self->rank_count ? 2 : 0, glass);
}

static void triangles_and_eyes_may_lie_in_cuts(void **state)
{
    const tsr_camera aslant = CAMERA(.eye = {4, 2, 6}), edge_on = CAMERA(.eye = {0, 1, 7});
    const tsr_camera square = CAMERA(.eye = {0, 0, -7}, .orthographic = true);
    const tsr_camera within = CAMERA(.eye = {0, 0.2, 0.5}, .target = {-1, 0, 0}, .fov_degrees = 120);
    const tsr_color white = {255, 255, 255, 255};
    for (int glass = 0; glass < 2; glass++) {
        trial asked = {own_stars,
                       glass,
                       {.cells = true},
                       .frames = {{.camera = &aslant, .background = white},
                                  {.camera = &edge_on, .background = white, .samples = 4},
                                  {.camera = &square, .background = white},
                                  {.camera = &within, .background = white}}};
        try_frames(*state, make_stars(*state, 2, glass), &asked);
    }
}

static void count_bytes(const member *self)
{
    const trial *asked = self->context;
    tsr_runtime *runtime = runtime_of_rank(self);
    tsr_frame_desc desc = asked->frames[0];
    desc.scene = commit_own(self, runtime, own_parts(self, runtime, false), (tsr_commit_desc){.cells = true});
    double bytes[2] = {(double)require_same_picture(self, runtime, desc, &asked->expected[0], 0)};
    desc.depth = true;
    bytes[1] = (double)require_same_picture(self, runtime, desc, &asked->expected[0], 0);
    require_ok(tsr_ranks_reduce(self->ranks, TSR_SUM, bytes, 2, &error));
    require(bytes[0] > 0 && bytes[0] < 0.45 * bytes[1]); /* a colour, against a colour, a key and an id */
    tsr_scene_destroy(desc.scene);
    tsr_runtime_destroy(runtime);
}

static void opaque_cells_send_no_depth(void **state)
{
    const tsr_camera camera = CAMERA(.eye = {2, 2, 5});
    trial asked = {.frames = {frame_of(scene_of_parts(*state, 0, PART_COUNT, false), &camera, 128, 128)}};
    asked.frames[0].depth = asked.frames[0].ids = false;
    asked.expected[0] = draw(*state, asked.frames[0]);
    run_ranks((loopback){.rank_count = 3, .body = count_bytes, .context = &asked});
    tsr_scene_destroy(asked.frames[0].scene);
}

static void weigh_cell(const member *self)
{
    const model *shape = self->context;
    tsr_runtime *runtime = runtime_of_rank(self);
    tsr_scene *own = NULL;
    tsr_mesh *mesh = NULL;
    const tsr_mesh_desc desc = model_desc(shape);
    require_ok(tsr_scene_create(&own, &error));
    if (self->rank == 1) {
        require_ok(tsr_mesh_create(runtime, &desc, &mesh, &error));
        require_ok(tsr_scene_add(own, &(tsr_instance_desc){TSR_DESC(tsr_instance_desc), mesh}, NULL, &error));
        tsr_mesh_release(mesh);
    }
    tsr_scene *scene = commit_own(self, runtime, own, (tsr_commit_desc){.cells = true, .pixel_length = 0.001});
    tsr_scene_version *version = tsr_scene_hold(scene);
    require(version->info.instance_count == 1);
    const double share = (double)tsr_slots_of(version->instances->mesh, true).count / shape->triangle_count;
    require(share * self->rank_count > 0.9 && share * self->rank_count < 1.15);
    tsr_scene_version_release(version);
    tsr_scene_destroy(scene);
    tsr_runtime_destroy(runtime);
}

static void cells_hold_equal_numbers_of_uneven_triangles(void **state)
{
    (void)state;
    model shape = model_soup(1, 20000, 0.002);
    for (uint32_t i = 0; i < shape.vertex_count; i++)
        for (int axis = 0; axis < 3; axis++)
            shape.positions[i][axis] = exp(2 * shape.positions[i][axis]);
    run_ranks((loopback){.rank_count = 5, .body = weigh_cell, .context = &shape});
    model_free(&shape);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(opaque_parts_have_one_processs_bits),
        cmocka_unit_test(opaque_cells_have_one_processs_bits),
        cmocka_unit_test(glass_is_blended_in_the_order_of_its_cells),
        cmocka_unit_test(triangles_and_eyes_may_lie_in_cuts),
        cmocka_unit_test(opaque_cells_send_no_depth),
        cmocka_unit_test(cells_hold_equal_numbers_of_uneven_triangles),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
