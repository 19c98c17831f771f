/* Measures readback from each device to each node that has CPUs.
 *
 * A runtime that has only one node's CPUs seats the device's threads and memory there. Two triangles fill its picture,
 * so nearly all of a GPU's frame is the way of the pixels to the node. */
#include "base/alloc.h"
#include "base/error.h"
#include "tools/tessera/messages.h"
#include "tools/tessera/profiler/survey.h"
#include "tools/tessera/stage.h"
#include "tools/tessera/statistics.h"

#include <math.h>

enum { WARM_UP_FRAMES = 4, TIMED_FRAMES = 15, COLOR_AND_DEPTH_BYTES = 8 };

static bool is_listed(const profile *found, uint32_t gpu)
{
    for (size_t index = 0; index < found->readback_count; index++)
        if (found->readbacks[index].source.gpu == gpu)
            return true;
    return false;
}

static tsr_status add_sources(const machine *host, profile *found, tsr_error *error)
{
    for (uint32_t index = 0; index < host->devices.count; index++) {
        const device *source = &host->devices.items[index];
        const bool software = source->gpu >= host->info.gpus || host->gpus[source->gpu].software;
        if (!is_listed(found, source->gpu))
            TSR_TRY(add_readback(found, source, software, error));
    }
    return TSR_OK;
}

tsr_status survey_devices(const settings *asked, profile *found, tsr_error *error)
{
    const settings chosen = {.backend = asked->backend, .devices = asked->devices, .cpus = asked->cpus, .threads = 1};
    machine host;
    tsr_status status = machine_survey(&chosen, &host, error);
    if (!status)
        status = add_sources(&host, found, error);
    machine_destroy(&host);
    return status;
}

/* Gives a list such as "0,1,2", which the caller frees. */
static char *list_cpus(const machine *host, uint32_t node, tsr_error *error)
{
    const size_t room = host->info.cpus * sizeof ",4294967295";
    char *list = tsr_alloc(room, 1, error);
    size_t length = 0;
    for (const tsr_cpu_info *cpu = host->cpus; list && cpu < host->cpus + host->info.cpus; cpu++)
        if (cpu->node == node)
            length += (size_t)snprintf(list + length, room - length, "%s%u", length ? "," : "", cpu->number);
    return list;
}

static tsr_status add_quad(stage *set, tsr_error *error)
{
    static const float corners[] = {-2, -2, 0, 2, -2, 0, 2, 2, 0, -2, -2, 0, 2, 2, 0, -2, 2, 0};
    const tsr_mesh_desc quad = {TSR_DESC(tsr_mesh_desc), .vertex_count = 6, .positions = {.data = corners}};
    tsr_instance_desc instance = {TSR_DESC(tsr_instance_desc)};
    TSR_TRY(tsr_scene_create(&set->scene, error));
    TSR_TRY(tsr_mesh_create(set->runtime, &quad, &instance.mesh, error));
    const tsr_status status = tsr_scene_add(set->scene, &instance, NULL, error);
    tsr_mesh_release(instance.mesh);
    return status;
}

/* The median over the frames. After a failure, the frame goes with the runtime. */
static tsr_status time_reading(const stage *set, picture_size size, double *read_ms, tsr_error *error)
{
    const tsr_camera camera = {TSR_DESC(tsr_camera), .eye = {0, 0, 1}, .window = {-1, 1, -1, 1}};
    const tsr_frame_desc desc = {TSR_DESC(tsr_frame_desc), .scene = set->scene,   .camera = &camera,      .depth = true,
                                 .width = size.width,      .height = size.height, .light = TSR_LIGHT_NONE};
    double times_ms[WARM_UP_FRAMES + TIMED_FRAMES];
    for (size_t index = 0; index < WARM_UP_FRAMES + TIMED_FRAMES; index++) {
        tsr_frame *frame = NULL;
        tsr_frame_stats stats = {TSR_DESC(tsr_frame_stats)};
        TSR_TRY(tsr_frame_submit(set->runtime, &desc, &frame, error));
        TSR_TRY(tsr_frame_get_stats(frame, &stats, error));
        tsr_frame_release(frame);
        if (stats.fallback_tasks || stats.read_ms <= 0)
            return tsr_fail(error, TSR_ERROR_SYSTEM, "the CPU drew in its place");
        times_ms[index] = stats.read_ms;
    }
    *read_ms = sort_for_median(times_ms + WARM_UP_FRAMES, TIMED_FRAMES);
    return TSR_OK;
}

static tsr_status measure_readback(const profile *found, const device *source, uint32_t node, double *gb_per_s,
                                   tsr_error *error)
{
    const phrase gpu = phrase_of("%u", source->gpu);
    char *cpus = list_cpus(&found->host, node, error);
    const settings on_node = {.backend = {.name = source->backend.text},
                              .devices = source->gpu == TSR_NO_GPU ? NULL : gpu.text,
                              .cpus = cpus,
                              .threads = 1,
                              .placement = {.name = tsr_placement_name(TSR_PLACEMENT_LOCAL)}};
    stage set = {.asked = &on_node};
    double read_ms = NAN;
    tsr_status status = cpus ? stage_start_runtime(&set, error) : TSR_ERROR_MEMORY;
    if (!status)
        status = add_quad(&set, error);
    if (!status)
        status = time_reading(&set, found->size, &read_ms, error);
    *gb_per_s = (double)found->size.width * found->size.height * COLOR_AND_DEPTH_BYTES / read_ms / 1e6;
    stage_destroy(&set);
    tsr_free(cpus);
    return status;
}

void survey_readback(profile *found)
{
    for (size_t index = 0; index < found->readback_count; index++) {
        readback *row = &found->readbacks[index];
        for (size_t column = 0; column < count_nodes_with_cpus(&found->host); column++) {
            const uint32_t node = node_with_cpus(&found->host, column);
            tsr_error error;
            if (!measure_readback(found, &row->source, node, &row->gb_per_s[column], &error))
                continue;
            row->source.failure = error;
            print_warning("no readback from %s to node %u: %s", device_label(&row->source).text, node, error.message);
        }
    }
}
