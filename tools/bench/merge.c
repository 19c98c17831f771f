/* Times the merging of two full layers by the depth test, against the bandwidth that `tessera numa` measures.
 * Usage: bench_merge [SIDE]
 *
 * The later layer is the nearer in every other pixel, so all three planes of both are read, and one's are written. */
#include "base/alloc.h"
#include "base/clock.h"
#include "base/maths.h"
#include "tools/bench/require.h"

#include <tessera/composite.h>
#include <tessera/numa.h>
#include <tessera/runtime.h>

enum { ROUNDS = 7, READ_BYTES = 24, WRITTEN_BYTES = 12 };

typedef struct merging {
    int64_t after_ns, begin_ns, end_ns;
} merging;

static void note_merge(void *context, const tsr_event *event)
{
    merging *self = context;
    if (event->phase == TSR_PHASE_COMPOSITE && event->begin_ns >= self->after_ns)
        self->begin_ns = TSR_MIN(self->begin_ns, event->begin_ns), self->end_ns = TSR_MAX(self->end_ns, event->end_ns);
}

/* From the first worker's start on the second layer to the last one's end. */
static int64_t time_merge(tsr_runtime *runtime, uint32_t side, const uint32_t *colors, const float *depths)
{
    tsr_error error;
    tsr_frame *frame;
    merging found = {.begin_ns = INT64_MAX};
    const tsr_frame_desc desc = {TSR_DESC(tsr_frame_desc), .width = side, .height = side, .layer_count = 2};
    REQUIRE_OK(tsr_frame_submit(runtime, &desc, &frame, &error));
    for (uint32_t index = 0; index < 2; index++) {
        const tsr_layer_desc layer = {TSR_DESC(tsr_layer_desc), .width = side, .height = side, .color = colors,
                                      .depth = depths + index};
        found.after_ns = tsr_now_ns();
        REQUIRE_OK(tsr_frame_add_layer(frame, index, &layer, &error));
    }
    REQUIRE_OK(tsr_frame_trace(frame, note_merge, &found, &error));
    tsr_frame_release(frame);
    return found.end_ns - found.begin_ns;
}

/* Of each node's workers to their own memory, added up: reading, then writing. */
static void measure_links(tsr_runtime *runtime, double bytes_per_second[2])
{
    tsr_error error;
    tsr_topology *topology;
    bool measured[TSR_MAX_NODES] = {0};
    REQUIRE_OK(tsr_topology_create(runtime, &topology, &error));
    tsr_thread_info thread = {TSR_DESC(tsr_thread_info)};
    for (uint32_t index = 0; !tsr_topology_get_thread(topology, index, &thread, NULL); index++) {
        tsr_link_info link = {TSR_DESC(tsr_link_info)};
        if (!measured[thread.node])
            REQUIRE_OK(tsr_runtime_measure_link(runtime, thread.node, thread.memory_node, &link, &error));
        measured[thread.node] = true;
        bytes_per_second[0] += link.read_bytes_per_second, bytes_per_second[1] += link.write_bytes_per_second;
    }
    tsr_topology_destroy(topology);
}

int main(int count, char **arguments)
{
    const uint32_t side = count > 1 ? require_count(arguments[1], TSR_MAX_PICTURE_SIDE) : 4096;
    const size_t pixels = (size_t)side * side;
    uint32_t *colors = require_memory(pixels, sizeof *colors);
    float *depths = require_memory(pixels + 1, sizeof *depths);
    for (size_t i = 0; i <= pixels; i++)
        depths[i] = i % 2 ? 1 : 2;
    tsr_error error;
    tsr_runtime *runtime;
    REQUIRE_OK(tsr_runtime_create(&(tsr_runtime_desc){TSR_DESC(tsr_runtime_desc), .backend = "cpu"}, &runtime, &error));
    double links[2] = {0};
    int64_t least_ns = INT64_MAX;
    for (int round = 0; round < ROUNDS; round++) {
        double now[2] = {0};
        measure_links(runtime, now);
        const int64_t ns = time_merge(runtime, side, colors, depths);
        links[0] = TSR_MAX(links[0], now[0]), links[1] = TSR_MAX(links[1], now[1]), least_ns = TSR_MIN(least_ns, ns);
    }
    const double rate = 1e9 * (double)pixels * (READ_BYTES + WRITTEN_BYTES) / (double)least_ns;
    printf("Merging two full %ux%u layers: %.1f ms, or %.1f GB/s read and written. That is %.0f%% of the larger of "
           "this machine's %.1f GB/s to read and %.1f GB/s to write. Each is the best of %d.\n",
           side, side, tsr_ms(least_ns), rate / 1e9, 100 * rate / TSR_MAX(links[0], links[1]), links[0] / 1e9,
           links[1] / 1e9, ROUNDS);
    tsr_runtime_destroy(runtime);
    tsr_free(colors);
    tsr_free(depths);
    return 0;
}
