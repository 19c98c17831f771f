/* What a commit agrees on, what it takes along, and how it fails. */
#include "tests/ranks/blocks.h"
#include "tests/ranks/parts.h"
#include "tests/support/faults.h"

#include "ranks/ranks.h"

#define INSTANCE(...) (&(tsr_instance_desc){TSR_DESC(tsr_instance_desc), __VA_ARGS__})

typedef struct trial {
    tsr_runtime *runtime;
    tsr_scene *whole;
    bool cells, is_bricked;
    tsr_frame_desc frames[2];
    tsr_picture expected[2];
} trial;

/* Two instances of a ball with a field, or of this rank's share of it; then rank 2 has none. `self` may be NULL. */
static void add_balls(const member *self, tsr_runtime *runtime, tsr_scene *scene, double transparency)
{
    model shape = model_sphere(12);
    tsr_mesh_desc desc = model_desc(&shape);
    desc.fields = &(tsr_field_desc){TSR_DESC(tsr_field_desc), "place", desc.positions, 3}, desc.field_count = 1;
    desc.textures = &(tsr_texture_desc){TSR_DESC(tsr_texture_desc), 4, 4, desc.positions}, desc.texture_count = 1;
    desc.uvs = desc.positions;
    if (self) {
        const uint32_t holders = self->rank_count - (self->rank_count > 2), place = self->rank - (self->rank > 2);
        const uint32_t first = place * shape.triangle_count / holders;
        desc.triangle_count = self->rank == 2 ? 0 : (place + 1) * shape.triangle_count / holders - first;
        desc.indices.data = shape.triangles + first, desc.ranks = self->ranks;
    }
    tsr_mesh *mesh = NULL;
    require_ok(tsr_mesh_create(runtime, &desc, &mesh, &error));
    const tsr_look looks[] = {{TSR_DESC(tsr_look), "place", .component = 2, .transparency = transparency},
                              {TSR_DESC(tsr_look)}};
    const double aside[12] = {0.5, 0, 0, 0.9, 0, 0.5, 0, 0, 0, 0, 0.5, 0.4};
    require_ok(tsr_scene_add(scene, INSTANCE(mesh, .look = &looks[0]), NULL, &error));
    require_ok(tsr_scene_add(scene, INSTANCE(mesh, aside, .look = &looks[1]), NULL, &error));
    tsr_mesh_release(mesh), model_free(&shape);
}

static void check_info(const member *self)
{
    const trial *asked = self->context;
    tsr_scene *own = own_parts(self, asked->runtime, false);
    tsr_scene_info before = {TSR_DESC(tsr_scene_info)}, got = before, due = before;
    require_ok(tsr_scene_get_info(own, &before, &error));
    add_balls(self, asked->runtime, own, 0);
    tsr_scene *scene = commit_own(self, asked->runtime, own, (tsr_commit_desc){.cells = asked->cells});
    require_ok(tsr_scene_get_info(scene, &got, &error));
    require_ok(tsr_scene_get_info(asked->whole, &due, &error));
    require(got.instance_count == due.instance_count && got.triangle_count == due.triangle_count);
    for (int side = 0; side < 6; side++)
        require(got.bounds[side] == due.bounds[side]);

    tsr_instance_info share = {TSR_DESC(tsr_instance_info)}, first = share;
    require_ok(tsr_scene_get_instance_info(scene, before.instance_count + 1, &share, &error));
    require(share.triangle_count && share.first_id == share.triangle_count);
    double earlier[8] = {0};
    for (uint32_t rank = self->rank + 1; rank < self->rank_count; rank++)
        earlier[rank] = (double)before.triangle_count;
    require_ok(tsr_ranks_reduce(self->ranks, TSR_SUM, earlier, 8, &error));
    require_ok(tsr_scene_get_instance_info(scene, 0, &first, &error));
    require(!before.instance_count || first.first_id == 2 * share.triangle_count + earlier[self->rank]);
    require(tsr_scene_get_instance_info(scene, before.instance_count + 2, &first, NULL) == TSR_ERROR_ARGUMENT);
    tsr_scene_destroy(scene);
}

static void the_info_is_the_wholes_and_ids_follow_the_shares_in_the_order_of_the_ranks(void **state)
{
    trial asked = {*state, .whole = scene_of_parts(*state, 0, PART_COUNT, false)};
    add_balls(NULL, *state, asked.whole, 0);
    run_ranks((loopback){.rank_count = 8, .body = check_info, .context = &asked});
    asked.cells = true;
    run_ranks((loopback){.rank_count = 3, .body = check_info, .context = &asked});
    tsr_scene_destroy(asked.whole);
}

/* A cloud whose axes are turned, sheared and mirrored. */
static void add_cloud(const member *self, tsr_runtime *runtime, tsr_scene *scene)
{
    uint8_t voxels[CLOUD_VOXELS];
    const tsr_volume_desc whole = cloud(voxels);
    tsr_volume *volume = self ? brick_of(self, runtime, &whole) : NULL;
    if (!self)
        require_ok(tsr_volume_create(runtime, &whole, &volume, &error));
    const double askew[12] = {0.6, 0.3, 0, 0.1, -0.3, 0.7, 0.2, 0, 0.2, 0, -0.9, 0};
    require_ok(tsr_scene_set_medium(scene, &MEDIUM(volume, askew, POINTS(cloud_points)), &error));
    tsr_volume_release(volume);
}

static void draw_shares(const member *self)
{
    const trial *asked = self->context;
    tsr_runtime *runtime = runtime_of_rank(self);
    tsr_scene *own = NULL;
    require_ok(tsr_scene_create(&own, &error));
    add_balls(self, runtime, own, asked->cells ? 0 : 0.5);
    if (!asked->cells)
        add_cloud(asked->is_bricked ? self : NULL, runtime, own);
    tsr_scene *scene = commit_own(self, runtime, own, (tsr_commit_desc){.cells = asked->cells, .pixel_length = 0.08});
    for (int i = 0; i < 2; i++) {
        tsr_frame_desc desc = asked->frames[i];
        desc.scene = scene;
        require_same_picture(self, runtime, desc, &asked->expected[i], asked->cells ? 0 : 2);
    }
    tsr_scene_destroy(scene);
    tsr_runtime_destroy(runtime);
}

static void shares_move_to_cells_alone_or_within_a_volume(void **state)
{
    const tsr_camera cameras[] = {CAMERA(.eye = {2, 2, 5}), CAMERA(.eye = {-3, 1, -4}, .orthographic = true)};
    for (int kind = 0; kind < 3; kind++) {
        trial asked = {.cells = kind == 0, .is_bricked = kind == 2};
        assert_ok(tsr_scene_create(&asked.whole, &error));
        add_balls(NULL, *state, asked.whole, asked.cells ? 0 : 0.5);
        if (!asked.cells)
            add_cloud(NULL, *state, asked.whole);
        for (int i = 0; i < 2; i++) {
            tsr_frame_desc *desc = &asked.frames[i];
            *desc = frame_of(asked.whole, &cameras[i], PARTS_WIDTH, PARTS_HEIGHT);
            desc->background = (tsr_color){20, 30, 40, 255}, desc->depth = desc->ids = !i, desc->samples = i ? 4 : 1;
            asked.expected[i] = draw(*state, *desc);
        }
        tsr_scene_destroy(asked.whole);
        run_ranks((loopback){.rank_count = rank_counts[2 + kind], .body = draw_shares, .context = &asked});
    }
}

static void require_refusal(const member *self, tsr_scene *own, const tsr_commit_desc *desc, const char *words)
{
    tsr_error error;
    tsr_scene *scene = own;
    require_failure(tsr_scene_commit(self->context, self->ranks, own, desc, &scene, &error), &error, TSR_ERROR_ARGUMENT,
                    words);
    require(!scene);
}

static void misuse(const member *self)
{
    tsr_runtime *runtime = runtime_of_rank(self);
    tsr_scene *own = NULL, *scene = NULL;
    tsr_error failure;
    require_ok(tsr_scene_create(&own, &error));
    require_ok(tsr_scene_commit(runtime, self->ranks, own, &(tsr_commit_desc){TSR_DESC(tsr_commit_desc), .cells = true},
                                &scene, &error));
    require_failure(tsr_scene_remove(scene, 0, &failure), &failure, TSR_ERROR_ARGUMENT, "committed");
    require_failure(tsr_scene_set_medium(scene, NULL, &failure), &failure, TSR_ERROR_ARGUMENT, "committed");
    require_refusal(self, self->rank ? own : scene, NULL, "committed");
    require_refusal(self, self->rank ? NULL : own, NULL, "own");
    require_refusal(self, own, &(tsr_commit_desc){TSR_DESC(tsr_commit_desc), .pixel_length = 1.0 - self->rank},
                    "pixel_length");

    const tsr_camera camera = CAMERA(.eye = {0, 0, 5});
    tsr_frame_desc desc = frame_of(scene, &camera, 1, 1);
    require_same_picture(self, runtime, desc, &(tsr_picture){.width = 1, .height = 1, .color = &desc.background}, 0);
    tsr_frame *frame = NULL;
    desc.scene = self->rank == 1 ? own : scene;
    desc.across = &(tsr_across_desc){TSR_DESC(tsr_across_desc), self->ranks};
    require_failure(tsr_frame_submit(runtime, &desc, &frame, &failure), &failure, TSR_ERROR_ARGUMENT, "committed");

    add_balls(self, runtime, own, 0);
    require_ok(tsr_scene_set_hidden(own, 1, self->rank == 1, &error));
    require_refusal(self, own, NULL, "instances of shares");
    require_ok(tsr_scene_remove(own, 1, &error));
    if (self->rank == 2)
        add_cloud(NULL, runtime, own);
    require_refusal(self, own, NULL, "medium");
    tsr_scene_destroy(scene), tsr_scene_destroy(own);
    tsr_runtime_destroy(runtime);
}

static void misuse_on_one_rank_is_refused_on_all(void **state)
{
    run_ranks((loopback){.rank_count = 3, .body = misuse, .context = *state});
}

static tsr_scene *small_scene(const member *self, tsr_runtime *runtime)
{
    tsr_scene *own = scene_of_parts(runtime, self->rank ? 5 : 2, self->rank ? 6 : 3, true);
    add_balls(self, runtime, own, 0.5);
    return own;
}

/* Returns the status, which must be that of all ranks. */
static tsr_status try_commit(const member *self, tsr_runtime *runtime, tsr_scene *own, tsr_scene **scene)
{
    const tsr_status status = tsr_scene_commit(runtime, self->ranks, own, NULL, scene, NULL);
    double both[2] = {status, -(double)status};
    require_ok(tsr_ranks_reduce(self->ranks, TSR_GREATEST, both, 2, &error));
    require(both[0] == -both[1] && !*scene == !!status);
    return status;
}

static void starve(const member *self)
{
    tsr_scene *own = small_scene(self, self->context), *scene = NULL;
    long request = 0;
    require_ok(tsr_ranks_agree(self->ranks, TSR_OK, &error)); /* both have their scenes */
    while (!scene) {
        request++;
        if (!self->rank)
            fail_request(requests_made() + request);
        const tsr_status status = try_commit(self, self->context, own, &scene);
        require(!status || status == TSR_ERROR_MEMORY);
    }
    fail_request(0);
    require(request > 100);
    tsr_scene_destroy(scene), tsr_scene_destroy(own);
}

static void a_lack_of_memory_anywhere_fails_on_all_and_leaks_nothing(void **state)
{
    const long held = resources_held();
    run_ranks((loopback){.rank_count = 2, .body = starve, .context = *state});
    assert_int_equal(resources_held(), held);
}

enum { DAMAGES = 64 };

/* Each word of the first head in turn, and then words counted back from the parcel's end and spread over it. */
static void spoil(void *context, uint32_t from, uint32_t tag, uint8_t *data, size_t *bytes) // NOLINT(*-non-const-*)
{
    const int *roots_turn = context;
    if (from || tag != TSR_TAG_TRADE || *roots_turn < 0 || *bytes < 1000)
        return;
    const size_t turn = (size_t)*roots_turn, words = *bytes / 4;
    data[4 * (turn < DAMAGES / 2 ? turn : turn % 2 ? words - 1 - 3 * turn : turn * 7919 % words) + 3] ^= 0x40;
}

static void receive_damage(const member *self)
{
    tsr_runtime *runtime = runtime_of_rank(self);
    tsr_scene *own = small_scene(self, runtime);
    const tsr_camera camera = CAMERA(.eye = {2, 2, 5});
    int refusals = 0;
    for (int turn = 0; turn < DAMAGES; turn++) {
        if (!self->rank)
            *(int *)self->context = turn;
        tsr_scene *scene = NULL;
        tsr_frame *frame = NULL;
        const tsr_status status = try_commit(self, runtime, own, &scene);
        require(!status || status == TSR_ERROR_FORMAT);
        refusals += status != TSR_OK;
        if (status)
            continue;
        const tsr_frame_desc desc = frame_of(scene, &camera, 24, 24);
        require_ok(tsr_frame_submit(runtime, &desc, &frame, &error));
        require_ok(tsr_frame_map(frame, &(tsr_picture){TSR_DESC(tsr_picture)}, &error));
        tsr_frame_release(frame), tsr_scene_destroy(scene);
    }
    require(refusals > 10);
    tsr_scene_destroy(own);
    tsr_runtime_destroy(runtime);
}

static void damaged_geometry_is_refused_or_harmless(void **state)
{
    (void)state;
    run_ranks((loopback){.rank_count = 2, .body = receive_damage, .context = &(int){-1}, .meddle = spoil});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_info_is_the_wholes_and_ids_follow_the_shares_in_the_order_of_the_ranks),
        cmocka_unit_test(shares_move_to_cells_alone_or_within_a_volume),
        cmocka_unit_test(misuse_on_one_rank_is_refused_on_all),
        cmocka_unit_test(a_lack_of_memory_anywhere_fails_on_all_and_leaks_nothing),
        cmocka_unit_test(damaged_geometry_is_refused_or_harmless),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
