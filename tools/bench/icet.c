/* Races IceT and Tessera on the same layers, in the same processes, and prints JSON.
 * Usage: mpirun -n 2 bench_icet WIDTH HEIGHT PERCENT_COVERED ROUNDS
 *
 * Both test depths, and leave the colours alone on rank 0. A frame's time is the slowest rank's, from a barrier. */
#include "base/alloc.h"
#include "base/clock.h"
#include "base/maths.h"
#include "tools/bench/require.h"
#include "tools/tessera/json.h"

#include <IceT.h>
#include <IceTMPI.h>
#include <string.h>
#include <tessera/mpi.h>

enum { FRAMES = 3, MOST_ROUNDS = 100 }; /* timed in each round, after one that is not */

typedef struct entrant {
    const char *name;
    IceTEnum strategy, single_image_strategy; /* zeros for Tessera */
    bool interlaces, borrows;
} entrant;

#define SEQUENTIAL(name, single)                                                                                       \
    {name, ICET_STRATEGY_SEQUENTIAL, ICET_SINGLE_IMAGE_STRATEGY_##single, .interlaces = false},                        \
    {                                                                                                                  \
        name ", interlaced", ICET_STRATEGY_SEQUENTIAL, ICET_SINGLE_IMAGE_STRATEGY_##single, .interlaces = true         \
    }

static const entrant entrants[] = {
    {"Tessera", .borrows = true},
    {.name = "Tessera, copying"},
    SEQUENTIAL("automatic", AUTOMATIC),
    SEQUENTIAL("bswap", BSWAP),
    SEQUENTIAL("bswap-folding", BSWAP_FOLDING),
    SEQUENTIAL("radixk", RADIXK),
    SEQUENTIAL("radixkr", RADIXKR),
    SEQUENTIAL("tree", TREE),
    {"reduce", ICET_STRATEGY_REDUCE, ICET_SINGLE_IMAGE_STRATEGY_AUTOMATIC, .interlaces = false},
    {"direct", ICET_STRATEGY_DIRECT, ICET_SINGLE_IMAGE_STRATEGY_AUTOMATIC, .interlaces = false},
    {"split", ICET_STRATEGY_SPLIT, ICET_SINGLE_IMAGE_STRATEGY_AUTOMATIC, .interlaces = false},
    {"vtree", ICET_STRATEGY_VTREE, ICET_SINGLE_IMAGE_STRATEGY_AUTOMATIC, .interlaces = false},
};

typedef struct race {
    int rank;
    uint32_t width, height;
    uint32_t *colors, *first_result;
    float *depths;
    double covered;
    tsr_runtime *runtime;
    tsr_ranks *ranks;
    double ms[TSR_COUNT(entrants)][MOST_ROUNDS * FRAMES];
} race;

static double cell_distance(double position)
{
    return position - floor(position) - 0.5;
}

/* A lattice of discs, whose depths undulate so that the ranks' cut through each other, and whose colours are noisy. A
 * depth's last bit is the rank's, since the two break ties differently. */
static void paint(race *self, uint32_t percent)
{
    uint32_t noise = 1 + (uint32_t)self->rank;
    for (uint32_t y = 0; y < self->height; y++)
        for (uint32_t x = 0; x < self->width; x++) {
            const double u = 6.0 * x / self->width + 0.3 * self->rank, v = 5.0 * y / self->height + 0.2 * self->rank;
            const double du = cell_distance(u), dv = cell_distance(v), wave = sin(9 * u) * cos(7 * v);
            const size_t at = (size_t)y * self->width + x;
            const bool is_active = percent == 100 || M_PI * (du * du + dv * dv) < percent / 100.0;
            noise = noise * 1664525 + 1013904223;
            self->colors[at] =
                is_active ? 0xff000000 | ((uint32_t)(128 + 100 * wave) * 0x010101 ^ (noise >> 8 & 0x3f3f3f)) : 0;
            self->depths[at] = is_active ? (float)(2 * (int)((2 + wave) * 0x1p21) + self->rank) * 0x1p-24F : 1;
            self->covered += is_active;
        }
    self->covered /= (double)self->width * self->height;
}

/* `frame` receives what holds the colours, if anything does. */
static const void *composite(const race *self, const entrant *who, tsr_frame **frame)
{
    if (who->strategy) {
        const IceTImage image = icetCompositeImage(self->colors, self->depths, NULL, NULL, NULL, (IceTFloat[4]){0});
        return self->rank ? NULL : icetImageGetColorcub(image);
    }
    tsr_error error;
    tsr_picture picture = {TSR_DESC(tsr_picture)};
    const tsr_across_desc across = {TSR_DESC(tsr_across_desc), .ranks = self->ranks};
    const tsr_frame_desc desc = {TSR_DESC(tsr_frame_desc), .width = self->width, .height = self->height,
                                 .layer_count = 1, .across = &across};
    const tsr_layer_desc layer = {TSR_DESC(tsr_layer_desc), .width = self->width,  .height = self->height,
                                  .color = self->colors,    .depth = self->depths, .far_depth = 1,
                                  .borrowed = who->borrows};
    REQUIRE_OK(tsr_frame_submit(self->runtime, &desc, frame, &error));
    REQUIRE_OK(tsr_frame_add_layer(*frame, 0, &layer, &error));
    REQUIRE_OK(tsr_frame_map(*frame, &picture, &error));
    return picture.color;
}

static void run_turn(race *self, const entrant *who, double ms[FRAMES])
{
    const size_t bytes = (size_t)self->width * self->height * sizeof *self->colors;
    if (who->strategy) {
        icetStrategy(who->strategy);
        icetSingleImageStrategy(who->single_image_strategy);
        (who->interlaces ? icetEnable : icetDisable)(ICET_INTERLACE_IMAGES);
    }
    for (int number = -1; number < FRAMES; number++) {
        tsr_frame *frame = NULL;
        MPI_Barrier(MPI_COMM_WORLD);
        const int64_t begin_ns = tsr_now_ns();
        const void *result = composite(self, who, &frame);
        const double own_ms = tsr_ms(tsr_now_ns() - begin_ns);
        MPI_Allreduce(&own_ms, &ms[TSR_MAX(number, 0)], 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
        if (!self->rank && !self->first_result)
            self->first_result = memcpy(require_memory(bytes, 1), result, bytes);
        REQUIRE(self->rank || number >= 0 || memcmp(self->first_result, result, bytes) == 0,
                "the picture of '%s' differs from Tessera's first", who->name);
        tsr_frame_release(frame);
    }
}

static void report(const race *self, uint32_t rounds)
{
    json writer = {0};
    json_begin_object(&writer, NULL);
    json_string(&writer, "version", ICET_VERSION);
    json_measurement(&writer, "covered", self->covered);
    json_begin_object(&writer, "frame_ms");
    for (size_t index = 0; index < TSR_COUNT(entrants); index++)
        json_numbers(&writer, entrants[index].name, self->ms[index], (size_t)rounds * FRAMES);
    json_end_object(&writer);
    json_end_object(&writer);
}

static void run_rounds(race *self, uint32_t rounds)
{
    IceTCommunicator communicator = icetCreateMPICommunicator(MPI_COMM_WORLD);
    IceTContext context = icetCreateContext(communicator);
    icetSetColorFormat(ICET_IMAGE_COLOR_RGBA_UBYTE);
    icetSetDepthFormat(ICET_IMAGE_DEPTH_FLOAT);
    icetCompositeMode(ICET_COMPOSITE_MODE_Z_BUFFER);
    icetEnable(ICET_COMPOSITE_ONE_BUFFER);
    icetResetTiles();
    icetAddTile(0, 0, (IceTSizeType)self->width, (IceTSizeType)self->height, 0);
    for (size_t round = 0; round < rounds; round++)
        for (size_t index = 0; index < TSR_COUNT(entrants); index++)
            run_turn(self, &entrants[index], self->ms[index] + round * FRAMES);
    icetDestroyContext(context);
    icetDestroyMPICommunicator(communicator);
}

int main(int count, char **arguments)
{
    REQUIRE(count == 5, "usage: mpirun -n 2 bench_icet WIDTH HEIGHT PERCENT_COVERED ROUNDS");
    race self = {.width = require_count(arguments[1], 8192), .height = require_count(arguments[2], 8192)};
    const uint32_t percent = require_count(arguments[3], 100), rounds = require_count(arguments[4], MOST_ROUNDS);
    int level = 0;
    tsr_error error;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &level);
    MPI_Comm_rank(MPI_COMM_WORLD, &self.rank);
    self.colors = require_memory((size_t)self.width * self.height, sizeof *self.colors);
    self.depths = require_memory((size_t)self.width * self.height, sizeof *self.depths);
    paint(&self, percent);
    REQUIRE_OK(tsr_runtime_create(&(tsr_runtime_desc){TSR_DESC(tsr_runtime_desc), .threads = 1, .backend = "cpu"},
                                  &self.runtime, &error));
    REQUIRE_OK(tsr_mpi_ranks_create(MPI_COMM_WORLD, &self.ranks, &error));
    run_rounds(&self, rounds);
    if (!self.rank)
        report(&self, rounds);
    tsr_runtime_destroy(self.runtime);
    tsr_ranks_destroy(self.ranks);
    tsr_free(self.colors);
    tsr_free(self.depths);
    tsr_free(self.first_result);
    return MPI_Finalize();
}
