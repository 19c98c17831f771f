/* Compositing alone, across ranks: each draws a disc by its own means, and the root gets mpi_depth.png, merged with the
 * depth test, and mpi_blend.png, blended in the application's order. In both, lower ranks are in front.
 *
 *     mpirun -n 3 ./mpi_compositing */
#include <math.h>
#include <stdio.h>
#include <tessera/mpi.h>

enum { WIDTH = 640, HEIGHT = 480, RADIUS = 130, SIDE = 2 * RADIUS };

static tsr_color color[SIDE][SIDE];
static float depth[SIDE][SIDE];

/* Premultiplied, as blending needs it. */
static tsr_layer_desc paint(int rank, int count, uint8_t alpha)
{
    const tsr_color tint = {rank % 3 == 0 ? alpha : 0, rank % 3 == 1 ? alpha : 0, rank % 3 == 2 ? alpha : 0, alpha};
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++) {
            const bool is_inside = hypot(x + 0.5 - RADIUS, y + 0.5 - RADIUS) < RADIUS;
            color[y][x] = is_inside ? tint : (tsr_color){0};
            depth[y][x] = is_inside ? (float)(1 + rank) : INFINITY;
        }
    return (tsr_layer_desc){TSR_DESC(tsr_layer_desc),
                            .left = (uint32_t)((WIDTH - SIDE) * (rank + 1) / (count + 1)),
                            .top = (HEIGHT - SIDE) / 2,
                            .width = SIDE,
                            .height = SIDE,
                            .color = color,
                            .depth = depth[0],
                            .borrowed = true};
}

/* `order` lists the ranks from back to front; NULL asks for the depth test. */
static tsr_status composite(tsr_runtime *runtime, tsr_ranks *ranks, tsr_layer_desc layer, const uint32_t *order,
                            const char *path, tsr_error *error)
{
    const tsr_across_desc across = {TSR_DESC(tsr_across_desc), .ranks = ranks, .order = order};
    const tsr_frame_desc view = {
        TSR_DESC(tsr_frame_desc), .width = WIDTH,         .height = HEIGHT, .background = {255, 255, 255, 255},
        .layer_count = 1,         .blend = order != NULL, .across = &across};
    tsr_picture picture = {TSR_DESC(tsr_picture)};
    tsr_frame *frame = NULL;
    if (tsr_frame_submit(runtime, &view, &frame, error))
        return error->status;
    const bool failed = tsr_frame_add_layer(frame, 0, &layer, error) || tsr_frame_map(frame, &picture, error) ||
                        (picture.color && tsr_picture_write(&picture, TSR_PLANE_COLOR, path, error));
    tsr_frame_release(frame);
    return tsr_ranks_agree(ranks, failed ? error->status : TSR_OK, error);
}

int main(int argc, char **argv)
{
    static uint32_t order[TSR_MAX_RANKS];
    int level = 0, rank = 0, count = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &level);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &count);
    for (int place = 0; place < count && place < TSR_MAX_RANKS; place++)
        order[place] = (uint32_t)(count - 1 - place);

    tsr_runtime *runtime = NULL;
    tsr_ranks *ranks = NULL;
    tsr_error error;
    const bool failed = tsr_mpi_ranks_create(MPI_COMM_WORLD, &ranks, &error) ||
                        tsr_ranks_agree(ranks, tsr_runtime_create(NULL, &runtime, &error), &error) ||
                        composite(runtime, ranks, paint(rank, count, 255), NULL, "mpi_depth.png", &error) ||
                        composite(runtime, ranks, paint(rank, count, 153), order, "mpi_blend.png", &error);
    if (failed && rank == 0)
        fprintf(stderr, "%s\n", error.message);

    tsr_runtime_destroy(runtime);
    tsr_ranks_destroy(ranks);
    MPI_Finalize();
    return failed;
}
