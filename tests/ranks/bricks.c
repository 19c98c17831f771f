/* Bricks made of a simulation's blocks: they hold the whole's voxels, and look like the whole. */
#include "tests/ranks/blocks.h"

#include "base/error.h"
#include "scene/shares/brick.h"
#include "tests/support/faults.h"

#include <stdlib.h>
#include <string.h>

typedef struct trial {
    tsr_volume_desc desc;
    tsr_volume *whole;
    tsr_transfer_point points[TSR_SUGGESTED_POINTS];
    double most_share; /* of the whole's memory, times the count of ranks; 0: any */
} trial;

static void compare(const member *self)
{
    const trial *asked = self->context;
    tsr_runtime *runtime = runtime_of_rank(self);
    tsr_volume *brick = brick_of(self, runtime, &asked->desc);
    require_part_of(brick, asked->whole);
    double owned = (double)tsr_voxel_box_count(tsr_brick_own_voxels(brick));
    require_ok(tsr_ranks_reduce(self->ranks, TSR_SUM, &owned, 1, &error));
    require(owned == (double)tsr_voxel_box_count(tsr_volume_held(asked->whole)));
    if (asked->most_share > 0)
        require((double)brick->info.memory_bytes * self->rank_count <
                asked->most_share * (double)asked->whole->info.memory_bytes);
    tsr_transfer_point points[TSR_SUGGESTED_POINTS];
    require_ok(tsr_transfer_suggest(&(tsr_transfer_desc){TSR_DESC(tsr_transfer_desc), brick}, points, &error));
    for (size_t i = 0; i < TSR_SUGGESTED_POINTS; i++)
        require(points[i].value == asked->points[i].value && points[i].opacity == asked->points[i].opacity);
    tsr_volume_release(brick);
    tsr_runtime_destroy(runtime);
}

static void try_with(tsr_runtime *runtime, uint32_t rank_count, trial asked)
{
    assert_ok(tsr_volume_create(runtime, &asked.desc, &asked.whole, &error));
    assert_ok(
        tsr_transfer_suggest(&(tsr_transfer_desc){TSR_DESC(tsr_transfer_desc), asked.whole}, asked.points, &error));
    run_ranks((loopback){.rank_count = rank_count, .body = compare, .context = &asked});
    tsr_volume_release(asked.whole);
}

/* Noise read as floats has some that are not finite, and each brick has a range of its own. */
static void any_blocks_become_bricks_of_the_whole(void **state)
{
    static uint64_t noise[2 * 23 * 17 * 19];
    uint64_t seed = 1;
    for (size_t i = 0; i < COUNT(noise); i++)
        noise[i] = random_bits(&seed);
    const tsr_volume_desc wholes[] = {
        VOLUME(.dims = {23, 17, 19}, .values = {.data = noise, .type = TSR_UINT16}, .scale = -2, .origin = {1, 2, 3}),
        VOLUME(.dims = {23, 17, 19}, .values = {noise, TSR_FLOAT32, 12}, .spacing = {1, 2, 7}),
        VOLUME(.dims = {23, 17, 19}, .values = {.data = noise, .type = TSR_INT64}),
        VOLUME(.dims = {1, 40, 3}, .values = {.data = noise, .type = TSR_INT8}),
        VOLUME(.dims = {2, 2, 2}, .values = {.data = noise, .type = TSR_UINT8}),
        VOLUME(.dims = {1, 1, 1}, .values = {.data = noise, .type = TSR_INT16}),
    };
    for (size_t i = 0; i < 2 * COUNT(wholes); i++)
        try_with(*state, rank_counts[i % COUNT(rank_counts)], (trial){.desc = wholes[i / 2]});
    try_with(*state, 8, (trial){.desc = wholes[5]});
}

/* A block of 16 MiB or more travels in several rounds. Eight boxes of 85^3 voxels have 88^3 with their ghosts. */
static void each_rank_holds_little_more_than_its_share(void **state)
{
    enum { SIDE = 170, COUNT = SIDE * SIDE * SIDE };
    double *values = malloc(COUNT * sizeof *values);
    assert_non_null(values);
    for (size_t i = 0; i < COUNT; i++)
        values[i] = (double)i;
    const tsr_volume_desc desc = VOLUME(.dims = {SIDE, SIDE, SIDE}, .values = {.data = values, .type = TSR_FLOAT64});
    try_with(*state, 2, (trial){.desc = desc, .most_share = 1.05});
    try_with(*state, 8,
             (trial){.desc = VOLUME(.dims = {SIDE, SIDE, SIDE}, .values = {.data = values, .type = TSR_UINT8}),
                     .most_share = 1.15});
    free(values);
}

static bool cancel(void *context, double fraction)
{
    (void)context, (void)fraction;
    return false;
}

static void refuse(tsr_runtime *runtime, tsr_volume_desc block, tsr_status status, const char *words)
{
    tsr_volume *brick = NULL;
    tsr_error error;
    require_failure(tsr_volume_create(runtime, &block, &brick, &error), &error, status, words);
    require(!brick);
}

static void go_wrong(const member *self)
{
    static const uint8_t zeros[8 * 4 * 4];
    tsr_runtime *runtime = runtime_of_rank(self);
    const bool errs = self->rank == 1;
    const tsr_volume_desc sound = VOLUME(.dims = {4, 4, 2}, .values = {.data = zeros, .type = TSR_INT32},
                                         .ranks = self->ranks, .first_voxel = {0, 0, 2 * self->rank});
    tsr_volume_desc block = sound;
    block.dims[1] -= errs, refuse(runtime, block, TSR_ERROR_ARGUMENT, "no rank's block has the voxel (0, 3, 2)");
    block = sound, block.origin[2] = errs, refuse(runtime, block, TSR_ERROR_ARGUMENT, "differs from rank 0's");
    block = sound, block.values.type = errs ? TSR_FLOAT32 : TSR_INT32;
    refuse(runtime, block, TSR_ERROR_ARGUMENT, "differs from rank 0's");
    block = sound, block.values.data = errs ? NULL : zeros, refuse(runtime, block, TSR_ERROR_ARGUMENT, "no values");
    block = sound, block.first_voxel[0] = errs ? UINT32_MAX : 0, refuse(runtime, block, TSR_ERROR_LIMIT, "a side");
    block = sound, block.dims[0] = 0, refuse(runtime, block, TSR_ERROR_ARGUMENT, "a side");
    block = sound, block.progress = errs ? cancel : NULL, refuse(runtime, block, TSR_ERROR_CANCELLED, "cancelled");
    refuse(errs ? NULL : runtime, sound, TSR_ERROR_ARGUMENT, "runtime");
    block = sound, block.ranks = NULL, block.first_voxel[0] = 1, refuse(runtime, block, TSR_ERROR_ARGUMENT, "`ranks`");

    tsr_volume *brick = NULL;
    require_ok(tsr_volume_create(runtime, &sound, &brick, &error));
    tsr_error error;
    tsr_transfer_point points[TSR_SUGGESTED_POINTS];
    const tsr_transfer_desc wish = {TSR_DESC(tsr_transfer_desc), brick, .colormap = errs ? "mud" : NULL};
    require_failure(tsr_transfer_suggest(&wish, points, &error), &error, TSR_ERROR_ARGUMENT, "mud");
    tsr_mesh *mesh = NULL;
    require_failure(tsr_volume_extract_surface(runtime, brick, errs, &mesh, &error), &error, TSR_ERROR_ARGUMENT,
                    "no isosurface at 1");
    require_failure(tsr_volume_extract_slice(runtime, brick, (double[]){0, 1, 0, 9}, NULL, &mesh, &error), &error,
                    TSR_ERROR_ARGUMENT, "misses the volume");
    tsr_volume_release(brick);
    tsr_runtime_destroy(runtime);
}

static void a_fault_of_one_rank_is_an_error_on_all(void **state)
{
    (void)state;
    run_ranks((loopback){.rank_count = 3, .body = go_wrong});
}

/* Makes a brick, and then all that can be made of one. Each step fails on all ranks or on none. */
static tsr_status use_brick(const member *self, tsr_runtime *runtime, tsr_error *error)
{
    static const uint8_t values[12 * 4 * 4] = {[65] = 9, [90] = 9};
    const tsr_volume_desc block =
        block_of(self, &VOLUME(.dims = {12, 4, 4}, .values = {.data = values, .type = TSR_UINT8}));
    tsr_transfer_point points[TSR_SUGGESTED_POINTS];
    tsr_medium_desc medium = MEDIUM(POINTS(points), .step = 9);
    tsr_mesh *surface = NULL, *slice = NULL;
    tsr_scene *own = NULL, *committed = NULL;
    TSR_TRY(tsr_volume_create(runtime, &block, &medium.volume, error));
    tsr_status status =
        tsr_transfer_suggest(&(tsr_transfer_desc){TSR_DESC(tsr_transfer_desc), medium.volume}, points, error);
    if (!status)
        status = tsr_volume_extract_surface(runtime, medium.volume, 4, &surface, error);
    if (!status)
        status = tsr_volume_extract_slice(runtime, medium.volume, (double[]){0, 0, 1, -2}, NULL, &slice, error);
    if (!status) {
        status = tsr_scene_create(&own, error);
        status = tsr_ranks_agree(self->ranks, status ? status : tsr_scene_set_medium(own, &medium, error), error);
    }
    if (!status)
        status = tsr_scene_commit(runtime, self->ranks, own, NULL, &committed, error);
    tsr_scene_destroy(committed), tsr_scene_destroy(own);
    tsr_mesh_release(slice), tsr_mesh_release(surface);
    tsr_volume_release(medium.volume);
    return status;
}

/* Each request for memory fails in turn, on whichever rank makes it. */
static void starve(const member *self)
{
    for (long request = 1;; request++) {
        if (!self->rank)
            fail_request(requests_made() + request);
        require_ok(tsr_ranks_agree(self->ranks, TSR_OK, &error));
        tsr_error error;
        const tsr_status status = use_brick(self, self->context, &error);
        if (!status && request > 50)
            break;
        require_failure(status, &error, TSR_ERROR_MEMORY, "memory");
    }
    fail_request(0);
}

static void a_lack_of_memory_anywhere_fails_on_all_and_leaks_nothing(void **state)
{
    const long held = resources_held();
    run_ranks((loopback){.rank_count = 2, .body = starve, .context = *state});
    assert_int_equal(resources_held(), held);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_blocks_become_bricks_of_the_whole),
        cmocka_unit_test(each_rank_holds_little_more_than_its_share),
        cmocka_unit_test(a_fault_of_one_rank_is_an_error_on_all),
        cmocka_unit_test(a_lack_of_memory_anywhere_fails_on_all_and_leaks_nothing),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
