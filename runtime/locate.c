/* Where the memory that a frame's worker uses really is. */
#include "base/error.h"
#include "runtime/displays/family.h"

#include <string.h>

static tsr_status locate_all(const tsr_block *blocks, size_t count, uint64_t *bytes, tsr_error *error)
{
    for (size_t i = 0; i < count; i++)
        TSR_TRY(tsr_block_locate(&blocks[i], bytes, error));
    return TSR_OK;
}

static tsr_status locate_geometry(const tsr_scene_version *version, uint32_t node, uint64_t *bytes, tsr_error *error)
{
    for (size_t i = 0; i < version->info.instance_count; i++) {
        const tsr_mesh *mesh = version->instances[i].mesh;
        size_t first = 0;
        while (version->instances[first].mesh != mesh)
            first++;
        const tsr_replica *replica = tsr_mesh_replica(mesh, node);
        if (first == i)
            TSR_TRY(locate_all(replica ? replica->arrays : mesh->arrays, TSR_MESH_SOURCES, bytes, error));
    }
    return version->medium ? tsr_block_locate(tsr_volume_voxels_for(version->medium->volume, node), bytes, error)
                           : TSR_OK;
}

static tsr_status locate_subjects(const tsr_family *family, uint32_t node, uint64_t *bytes, tsr_error *error)
{
    for (uint32_t i = 0; i < family->subject_count; i++) {
        uint32_t first = 0;
        while (family->subjects[first].version != family->subjects[i].version)
            first++;
        if (first == i)
            TSR_TRY(locate_geometry(family->subjects[i].version, node, bytes, error));
    }
    return TSR_OK;
}

tsr_status tsr_frame_locate_memory(tsr_frame *frame, uint32_t worker, tsr_memory_kind kind, uint64_t *bytes,
                                   tsr_error *error)
{
    TSR_REQUIRE(bytes, error);
    TSR_TRY(tsr_frame_check_thread(frame, worker, error));
    const tsr_runtime *runtime = frame->runtime;
    if (runtime->is_model)
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "a modelled worker has no memory");
    const tsr_seat *seat = &runtime->layout->seats[tsr_runtime_seat_of(runtime, worker)];
    const void *state = worker < runtime->worker_count ? runtime->renderer_states[worker] : NULL;
    memset(bytes, 0, TSR_MAX_NODES * sizeof *bytes);
    switch (kind) {
    case TSR_MEMORY_GEOMETRY:
        return frame->is_parent ? locate_subjects(frame->family, seat->geometry_node, bytes, error)
                                : locate_geometry(frame->version, seat->geometry_node, bytes, error);
    case TSR_MEMORY_LAYERS:
        for (uint32_t i = 0; i < tsr_frame_drawn_count(frame); i++)
            TSR_TRY(tsr_block_locate(&tsr_frame_drawn(frame, i)->layer_memory[seat->group], bytes, error));
        return state ? tsr_block_locate((tsr_block[]){runtime->renderer->memory(state)}, bytes, error) : TSR_OK;
    case TSR_MEMORY_PICTURE:
        for (uint32_t i = 0; i < tsr_frame_drawn_count(frame); i++) {
            const tsr_frame *drawn = tsr_frame_drawn(frame, i);
            TSR_TRY(locate_all((tsr_block[]){drawn->color, drawn->key, drawn->id}, 3, bytes, error));
        }
        return frame->is_parent ? tsr_block_locate(&frame->family->memory, bytes, error) : TSR_OK;
    }
    return tsr_fail(error, TSR_ERROR_ARGUMENT, "%d is no tsr_memory_kind", (int)kind);
}
