/* Measures the links between nodes, and frames under each placement. */
#include "tools/tessera/profiler/survey.h"

#include "base/alloc.h"
#include "base/clock.h"
#include "base/error.h"
#include "tools/tessera/progress.h"
#include "tools/tessera/stage.h"

#include <math.h>

static tsr_status measure_link(tsr_runtime *runtime, node_link *link, tsr_error *error)
{
    tsr_link_info info = {TSR_DESC(tsr_link_info)};
    const tsr_status status = tsr_runtime_measure_link(runtime, link->cpu_node, link->memory_node, &info, error);
    const double unknown = NAN;
    link->threads = info.threads;
    link->buffer_bytes = info.buffer_bytes;
    link->values[LINK_READ] = status ? unknown : info.read_bytes_per_second / 1e9;
    link->values[LINK_WRITE] = status ? unknown : info.write_bytes_per_second / 1e9;
    link->values[LINK_LATENCY] = status ? unknown : info.latency_ns;
    link->placed_share = status || info.placed_share < 0 ? unknown : info.placed_share;
    return status == TSR_ERROR_MEMORY ? TSR_OK : status;
}

static bool has_worker(const machine *host, uint32_t node)
{
    for (size_t index = 0; index < host->info.threads; index++)
        if (host->threads[index].node == node)
            return true;
    return false;
}

static tsr_status measure_links(tsr_runtime *runtime, const machine *host, profile *found, tsr_error *error)
{
    const tsr_node_info *end = found->host.nodes + found->host.info.nodes;
    node_link *link = found->links;
    for (const tsr_node_info *to = found->host.nodes; to < end; to++)
        found->link_columns += to->memory_bytes > 0;
    for (const tsr_node_info *from = found->host.nodes; from < end && found->link_columns; from++) {
        if (!has_worker(host, from->number))
            continue;
        found->link_rows++;
        for (const tsr_node_info *to = found->host.nodes; to < end; to++)
            if (to->memory_bytes) {
                *link = (node_link){.cpu_node = from->number, .memory_node = to->number};
                TSR_TRY(measure_link(runtime, link++, error));
            }
    }
    return TSR_OK;
}

tsr_status survey_links(const settings *asked, profile *found, tsr_error *error)
{
    /* Links belong to the machine, so every usable CPU takes part, whatever --threads says. */
    const settings whole = {.cpus = asked->cpus, .pin = true};
    stage set = {.asked = &whole};
    machine host = {0};
    tsr_status status = stage_start_runtime(&set, error);
    if (!status)
        status = machine_read(set.runtime, &host, error);
    if (!status)
        status = measure_links(set.runtime, &host, found, error);
    machine_destroy(&host);
    stage_destroy(&set);
    return status;
}

/* One placement's part in one round. */
typedef struct turn {
    profile *found;
    trial *tried;
    size_t round;
    stage set;
    machine host;                        /* of this runtime, whose workers may sit elsewhere than another's */
    double (*moved_bytes)[MEMORY_KINDS]; /* by each worker, in a mean frame */
} turn;

static tsr_status add_workers(turn *self, tsr_frame *frame, tsr_error *error)
{
    const double frames = (double)self->found->frames, samples = frames * self->set.resources.threads;
    for (uint32_t worker = 0; worker < self->set.resources.threads; worker++) {
        tsr_worker_stats stats = {TSR_DESC(tsr_worker_stats)};
        TSR_TRY(tsr_frame_get_worker_stats(frame, worker, &stats, error));
        self->tried->round_ms[TIME_DRAW][self->round] += stats.draw_ms / samples;
        self->tried->round_ms[TIME_COMPOSITE][self->round] += (stats.composite_ms + stats.resolve_ms) / samples;
        self->moved_bytes[worker][TSR_MEMORY_GEOMETRY] += (double)stats.geometry_bytes / frames;
        self->moved_bytes[worker][TSR_MEMORY_LAYERS] += (double)stats.layer_bytes / frames;
        self->moved_bytes[worker][TSR_MEMORY_PICTURE] += (double)stats.picture_bytes / frames;
    }
    return TSR_OK;
}

static tsr_status locate_pages(turn *self, tsr_frame *frame, tsr_error *error)
{
    TSR_TRY(machine_read(self->set.runtime, &self->host, error));
    if (self->host.info.nodes != self->found->host.info.nodes)
        return tsr_fail(error, TSR_ERROR_SYSTEM, "the machine's NUMA nodes changed during the run");
    self->tried->bound = true;
    for (uint32_t worker = 0; worker < self->set.resources.threads; worker++) {
        const tsr_thread_info *thread = &self->host.threads[worker];
        self->tried->bound &= thread->bound && thread->binding != TSR_BOUND_NOWHERE;
        for (size_t kind = 0; kind < MEMORY_KINDS; kind++) {
            uint64_t bytes[TSR_MAX_NODES] = {0};
            memory_use *use = &self->tried->memory[kind];
            const tsr_status status = tsr_frame_locate_memory(frame, worker, (tsr_memory_kind)kind, bytes, error);
            if (status && status != TSR_ERROR_UNSUPPORTED)
                return status;
            use->unknown |= status != TSR_OK;
            add_memory_user(use, &self->host, thread, bytes, self->moved_bytes[worker][kind]);
        }
    }
    return TSR_OK;
}

/* After a failure, the frame goes with the runtime. */
static tsr_status draw_orbit(turn *self, progress *meter, tsr_error *error)
{
    profile *found = self->found;
    for (size_t index = 0; index < found->frames; index++) {
        tsr_frame *frame = NULL;
        const int64_t begin_ns = tsr_now_ns();
        TSR_TRY(stage_submit(&self->set, index, &frame, error));
        TSR_TRY(tsr_frame_wait(frame, TSR_FOREVER, error));
        self->tried->frame_ms[self->round * found->frames + index] = tsr_ms(tsr_now_ns() - begin_ns);

        TSR_TRY(add_workers(self, frame, error));
        if (self->round + 1 == found->rounds && index + 1 == found->frames)
            TSR_TRY(locate_pages(self, frame, error));
        tsr_frame_release(frame);
        progress_advance(meter);
    }
    tsr_scene_info scene = {TSR_DESC(tsr_scene_info)};
    TSR_TRY(tsr_scene_get_info(self->set.scene, &scene, error));
    found->triangles = scene.triangle_count;
    return TSR_OK;
}

static tsr_status take_turn(turn *self, const settings *asked, const camera_path *cameras, progress *meter,
                            tsr_error *error)
{
    tsr_status status = stage_begin_turn(&self->set, asked, cameras, error);
    if (!status && !(self->moved_bytes = tsr_alloc(self->set.resources.threads, sizeof *self->moved_bytes, error)))
        status = TSR_ERROR_MEMORY;
    if (!status)
        status = draw_orbit(self, meter, error);
    tsr_free(self->moved_bytes);
    machine_destroy(&self->host);
    stage_unload(&self->set);
    return status;
}

/* A Williams design: in PLACEMENT_COUNT rounds, each placement has each place once, and follows each other one once. */
static size_t placement_in_turn(size_t round, size_t place)
{
    return (round + (place % 2 ? (place + 1) / 2 : PLACEMENT_COUNT - place / 2)) % PLACEMENT_COUNT;
}

/* Every turn has its own runtime and load. So one scene is in memory at a time, and the luck of one allocation shows
 * as noise between rounds, and not as a difference between placements. */
tsr_status survey_placements(const settings *asked, const camera_path *cameras, profile *found, tsr_error *error)
{
    progress meter = progress_begin(found->rounds * PLACEMENT_COUNT * found->frames);
    tsr_status status = TSR_OK;
    for (size_t round = 0; round < found->rounds; round++)
        for (size_t place = 0; place < PLACEMENT_COUNT && !status; place++) {
            const size_t placement = placement_in_turn(round, place);
            settings placed = *asked;
            placed.placement = (choice){tsr_placement_name(placement), placement};
            placed.pin = asked->pin && placement != TSR_PLACEMENT_NONE;
            turn next = {.found = found, .tried = &found->trials[placement], .round = round};
            status = take_turn(&next, &placed, cameras, &meter, error);
        }
    progress_erase();
    return status;
}
