/* Under mpirun: with every schedule, the ranks draw one process's picture. It has the same bits if all is opaque, and
 * is within 2/255 if not. */
#include "base/maths.h"
#include "tests/mpi/require.h"

#include <string.h>

enum { WIDTH = 131, HEIGHT = 77, TOLERANCE = 2 };

typedef struct trial {
    const char *name, *mesh, *volume;
    double transparency;
    uint32_t samples;
    bool cells, planes;
    tsr_across_split split;
} trial;

static const trial trials[] = {
    {"shares", .mesh = "demo:iso:5k", .planes = true},
    {"shares with samples", .mesh = "demo:iso:5k", .samples = 4},
    {"opaque cells", .mesh = "demo:iso:5k", .cells = true},
    {"rows", .mesh = "demo:iso:5k", .planes = true, .split = TSR_ACROSS_ROWS},
    {"glass", .mesh = "demo:iso:5k", .transparency = 0.6},
    {"bricks", .volume = "demo:volume:24"},
};

static void add_mesh(tsr_runtime *runtime, tsr_ranks *sharers, const trial *asked, tsr_scene *scene)
{
    const tsr_load_desc desc = {TSR_DESC(tsr_load_desc), .path = asked->mesh, .ranks = sharers};
    const tsr_look look = {TSR_DESC(tsr_look), .transparency = asked->transparency};
    tsr_instance_desc instance = {TSR_DESC(tsr_instance_desc), .look = &look};
    require_ok(tsr_mesh_load(runtime, &desc, &instance.mesh, &error));
    require_ok(tsr_scene_add(scene, &instance, NULL, &error));
    tsr_mesh_release(instance.mesh);
}

static void add_volume(tsr_runtime *runtime, tsr_ranks *sharers, const trial *asked, tsr_scene *scene)
{
    const tsr_load_desc desc = {TSR_DESC(tsr_load_desc), .path = asked->volume, .ranks = sharers};
    tsr_transfer_point points[TSR_SUGGESTED_POINTS];
    tsr_medium_desc medium = {TSR_DESC(tsr_medium_desc), .points = points, .point_count = TSR_SUGGESTED_POINTS};
    tsr_model *model = NULL;
    require_ok(tsr_model_load(runtime, &desc, &model, &error));
    require_ok(tsr_model_get_volume(model, &medium.volume, &error));
    const tsr_transfer_desc transfer = {TSR_DESC(tsr_transfer_desc), .volume = medium.volume};
    require_ok(tsr_transfer_suggest(&transfer, points, &error));
    require_ok(tsr_scene_set_medium(scene, &medium, &error));
    tsr_volume_release(medium.volume);
    tsr_model_destroy(model);
}

/* Committed, unless `sharers` is NULL. */
static tsr_scene *load_scene(tsr_runtime *runtime, tsr_ranks *sharers, const trial *asked)
{
    const tsr_commit_desc commit = {TSR_DESC(tsr_commit_desc), .cells = asked->cells};
    tsr_scene *own = NULL, *whole = NULL;
    require_ok(tsr_scene_create(&own, &error));
    (asked->mesh ? add_mesh : add_volume)(runtime, sharers, asked, own);
    if (!sharers)
        return own;
    require_ok(tsr_scene_commit(runtime, sharers, own, &commit, &whole, &error));
    tsr_scene_destroy(own);
    return whole;
}

static tsr_frame *draw(tsr_runtime *runtime, const tsr_frame_desc *desc, tsr_picture *picture)
{
    tsr_frame *frame = NULL;
    *picture = (tsr_picture){TSR_DESC(tsr_picture)};
    require_ok(tsr_frame_submit(runtime, desc, &frame, &error));
    require_ok(tsr_frame_map(frame, picture, &error));
    return frame;
}

static void compare(const trial *asked, const char *schedule, const tsr_picture *got, const tsr_picture *expected)
{
    const size_t bytes = sizeof(tsr_color) * WIDTH * HEIGHT;
    const uint8_t *ours = &got->color->red, *theirs = &expected->color->red;
    int most = 0;
    size_t drawn = 0;
    for (size_t at = 0; at < bytes; at++)
        most = TSR_MAX(most, abs(ours[at] - theirs[at])), drawn += theirs[at] != UINT8_MAX;
    require(drawn > bytes / 50, "%s: the picture is nearly empty", asked->name);
    require(most <= (asked->volume || asked->transparency > 0 ? TOLERANCE : 0), "%s by %s: off by %d", asked->name,
            schedule, most);
    const void *depth = got->depth, *expected_depth = expected->depth;
    require(!asked->planes ||
                (memcmp(depth, expected_depth, bytes) == 0 && memcmp(got->ids, expected->ids, bytes) == 0),
            "%s by %s", asked->name, schedule);
}

static void try_schedules(tsr_runtime *runtime, tsr_ranks *ranks, bool is_root, const trial *asked)
{
    tsr_camera camera = {TSR_DESC(tsr_camera), .eye = {-2, 1, 3}};
    tsr_frame_desc desc = {TSR_DESC(tsr_frame_desc),          .width = WIDTH,         .height = HEIGHT,
                           .samples = asked->samples,         .depth = asked->planes, .ids = asked->planes,
                           .background = {255, 255, 255, 255}};
    tsr_picture expected = {0}, got;
    tsr_frame *alone = NULL;
    if (is_root) {
        desc.scene = load_scene(runtime, NULL, asked), desc.camera = &camera;
        require_ok(tsr_camera_fit(&camera, desc.scene, WIDTH, HEIGHT, TSR_FIT_VIEW, &error));
        alone = draw(runtime, &desc, &expected);
        tsr_scene_destroy(desc.scene);
    }
    const tsr_across_desc across = {TSR_DESC(tsr_across_desc), .ranks = ranks, .split = asked->split};
    desc.scene = load_scene(runtime, asked->split == TSR_ACROSS_DATA ? ranks : NULL, asked), desc.across = &across;
    for (size_t index = 0; (desc.composite = tsr_schedule_name(index)); index++) {
        tsr_frame *frame = draw(runtime, &desc, &got);
        require(!got.color == !is_root, "only the root has a picture");
        if (is_root)
            compare(asked, desc.composite, &got, &expected);
        tsr_frame_release(frame);
    }
    tsr_frame_release(alone);
    tsr_scene_destroy(desc.scene);
}

int main(void)
{
    tsr_ranks_info info;
    tsr_ranks *ranks = join_world(&info);
    tsr_runtime *runtime = NULL;
    const tsr_runtime_desc desc = {TSR_DESC(tsr_runtime_desc), .threads = info.rank == 1 ? 3 : 1, .backend = "cpu"};
    require_ok(tsr_runtime_create(&desc, &runtime, &error));

    /* The application's own receive would take any message that strayed into its communicator. */
    MPI_Request trap = MPI_REQUEST_NULL;
    int has_sprung = 0;
    char bait = 0;
    MPI_Irecv(&bait, 1, MPI_BYTE, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &trap);
    for (size_t index = 0; index < TSR_COUNT(trials); index++)
        try_schedules(runtime, ranks, info.rank == 0, &trials[index]);
    MPI_Test(&trap, &has_sprung, MPI_STATUS_IGNORE);
    require(!has_sprung, "a message came on the application's communicator");
    MPI_Cancel(&trap);
    MPI_Wait(&trap, MPI_STATUS_IGNORE);

    tsr_runtime_destroy(runtime);
    tsr_ranks_destroy(ranks);
    if (info.rank == 0)
        printf("%u ranks drew %zu scenes\n", info.rank_count, TSR_COUNT(trials));
    return MPI_Finalize();
}
