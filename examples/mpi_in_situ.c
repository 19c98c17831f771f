/* Pictures of a simulation that runs on some of a job's ranks, as mpi_in_situ_0.png and so on. Each of those ranks has
 * one strip of a wave. Only the root knows the camera, and when to stop.
 *
 *     mpirun -n 4 ./mpi_in_situ */
#include <math.h>
#include <stdio.h>
#include <tessera/mpi.h>

enum { CELLS = 32, SIDE = CELLS + 1, PICTURES = 3 };

static float positions[SIDE][SIDE][3], heights[SIDE][SIDE];
static uint32_t triangles[CELLS][CELLS][6];

/* What the root tells all ranks with each frame. */
typedef struct steering {
    double next_time;
    bool is_last;
} steering;

static void simulate(int rank, int count, double time)
{
    for (uint32_t row = 0; row < SIDE; row++)
        for (uint32_t column = 0; column < SIDE; column++) {
            const double x = 2 * (rank + (double)column / CELLS) / count - 1, z = 2.0 * row / CELLS - 1;
            float *position = positions[row][column];
            heights[row][column] = (float)(0.2 * x * cos(5 * z - time));
            position[0] = (float)x, position[1] = heights[row][column], position[2] = (float)z;
            const uint32_t corners[6] = {0, SIDE, 1, 1, SIDE, SIDE + 1};
            for (int i = 0; i < 6 && column < CELLS && row < CELLS; i++)
                triangles[row][column][i] = row * SIDE + column + corners[i];
        }
}

/* This rank's own work, which may fail here alone. The commit will agree on the colours' range. */
static tsr_status make_scene(tsr_runtime *runtime, tsr_scene **scene, tsr_error *error)
{
    const tsr_field_desc field = {TSR_DESC(tsr_field_desc), .name = "height", .values.data = heights};
    const tsr_mesh_desc mesh = {TSR_DESC(tsr_mesh_desc),
                                .vertex_count = SIDE * SIDE,
                                .triangle_count = 2 * CELLS * CELLS,
                                .positions.data = positions,
                                .indices.data = triangles,
                                .fields = &field,
                                .field_count = 1};
    const tsr_look look = {TSR_DESC(tsr_look), .field = "height", .colormap = "coolwarm"};
    tsr_instance_desc instance = {TSR_DESC(tsr_instance_desc), .look = &look};
    const bool failed = tsr_mesh_create(runtime, &mesh, &instance.mesh, error) || tsr_scene_create(scene, error) ||
                        tsr_scene_add(*scene, &instance, NULL, error);
    tsr_mesh_release(instance.mesh);
    return failed ? error->status : TSR_OK;
}

static tsr_status save(const tsr_picture *picture, int number, tsr_error *error)
{
    char path[32];
    snprintf(path, sizeof path, "mpi_in_situ_%d.png", number);
    return picture->color ? tsr_picture_write(picture, TSR_PLANE_COLOR, path, error) : TSR_OK;
}

/* Every call in the chain fails on all ranks or on none, so none is left waiting. */
static bool draw(tsr_runtime *runtime, tsr_ranks *ranks, const tsr_camera *camera, steering *orders, int number,
                 tsr_error *error)
{
    const tsr_across_desc across = {TSR_DESC(tsr_across_desc), .ranks = ranks, .data_bytes = sizeof *orders};
    tsr_frame_desc view = {TSR_DESC(tsr_frame_desc),        .camera = camera, .width = 640,     .height = 480,
                           .background = {30, 34, 42, 255}, .data = orders,   .across = &across};
    tsr_picture picture = {TSR_DESC(tsr_picture)};
    tsr_scene *own = NULL;
    tsr_frame *frame = NULL;
    const bool failed = tsr_ranks_agree(ranks, make_scene(runtime, &own, error), error) ||
                        tsr_scene_commit(runtime, ranks, own, NULL, &view.scene, error) ||
                        tsr_frame_submit(runtime, &view, &frame, error) || tsr_frame_map(frame, &picture, error) ||
                        tsr_ranks_agree(ranks, save(&picture, number, error), error);
    tsr_frame_release(frame);
    tsr_scene_destroy(view.scene);
    tsr_scene_destroy(own);
    return !failed;
}

static bool run(MPI_Comm solvers)
{
    const tsr_camera camera = {TSR_DESC(tsr_camera), .eye = {0, 3.5, 3.5}};
    tsr_runtime *runtime = NULL;
    tsr_ranks *ranks = NULL;
    tsr_error error;
    steering orders = {0};
    int rank = 0, count = 0;
    MPI_Comm_rank(solvers, &rank);
    MPI_Comm_size(solvers, &count);

    bool failed = tsr_mpi_ranks_create(solvers, &ranks, &error) ||
                  tsr_ranks_agree(ranks, tsr_runtime_create(NULL, &runtime, &error), &error);
    for (int number = 0; !failed && !orders.is_last; number++) {
        simulate(rank, count, orders.next_time);
        if (rank == 0)
            orders = (steering){.next_time = orders.next_time + M_PI / 2, .is_last = number + 1 == PICTURES};
        failed = !draw(runtime, ranks, rank == 0 ? &camera : NULL, &orders, number, &error);
    }
    if (failed && rank == 0)
        fprintf(stderr, "%s\n", error.message);

    tsr_runtime_destroy(runtime);
    tsr_ranks_destroy(ranks);
    return !failed;
}

int main(int argc, char **argv)
{
    int level = 0, rank = 0, count = 0;
    MPI_Comm own = MPI_COMM_NULL;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &level);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &count);
    /* The job's first rank stands for one that has other work, and never meets Tessera. */
    const bool solves = rank > 0 || count == 1;
    MPI_Comm_split(MPI_COMM_WORLD, solves, rank, &own);
    const bool failed = solves && !run(own);
    MPI_Comm_free(&own);
    MPI_Finalize();
    return failed;
}
