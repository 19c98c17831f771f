/* From settings to the library's descs. */
#include "tools/tessera/stage.h"

#include "base/error.h"
#include "tools/tessera/devices.h"
#include "tools/tessera/messages.h"
#include "tools/tessera/parts.h"

#include <string.h>
#include <sys/stat.h>

tsr_placement placement_of(choice chosen)
{
    for (size_t index = 0; chosen.name && tsr_placement_name(index); index++)
        if (strcmp(chosen.name, tsr_placement_name(index)) == 0)
            return (tsr_placement)index;
    return TSR_PLACEMENT_AUTO;
}

static tsr_status check_device_options(const stage *set, tsr_error *error)
{
    const settings *asked = set->asked;
    const char *unused = asked->validate                     ? "--validate"
                         : asked->device_memory_bytes        ? "--device-memory"
                         : asked->device_timeout_seconds > 0 ? "--device-timeout"
                                                             : NULL;
    if (set->resources.devices || !unused)
        return TSR_OK;
    return tsr_fail(error, TSR_ERROR_ARGUMENT,
                    "%s is for devices, and only the CPU renderer would draw; choose one with --backend or --devices",
                    unused);
}

tsr_status stage_start_runtime(stage *set, tsr_error *error)
{
    const settings *asked = set->asked;
    const tsr_runtime_desc desc = {
        TSR_DESC(tsr_runtime_desc),
        .threads = asked->threads,
        .groups = asked->groups,
        .backend = asked->backend.name ? asked->backend.name : cpu_backend.name,
        .devices = asked->devices,
        .device_memory_bytes = asked->device_memory_bytes,
        .device_timeout_ms = 1e3 * asked->device_timeout_seconds,
        .validate = asked->validate,
        .log = print_log_line,
        .isa = asked->isa.name,
        .latency = asked->latency,
        .model_cores = asked->model_cores,
        .group_by = (tsr_grouping)asked->group_by.index,
        .cpus = asked->cpus,
        .pin = asked->pin,
        .topology = asked->topology,
        .placement = placement_of(asked->placement),
        .geometry_placement = placement_of(asked->geometry_placement),
        .layer_placement = placement_of(asked->layer_placement),
        .picture_placement = placement_of(asked->picture_placement),
    };
    TSR_TRY(tsr_runtime_create(&desc, &set->runtime, error));
    set->resources = (tsr_runtime_info){TSR_DESC(tsr_runtime_info)};
    TSR_TRY(tsr_runtime_get_info(set->runtime, &set->resources, error));
    TSR_TRY(check_device_options(set, error));
    return asked->filters ? tsr_runtime_check_filters(set->runtime, asked->filters, error) : TSR_OK;
}

static tsr_status add_files(stage *set, bool warn, tsr_error *error)
{
    part_list parts = {0};
    tsr_status status = tsr_scene_create(&set->scene, error);
    for (size_t index = 0; index < set->asked->file_count && !status; index++)
        status = part_list_read(&parts, set->runtime, set->asked->files[index], warn, error);
    for (size_t index = 0; index < parts.count && !status; index++) {
        const tsr_instance_desc instance = {TSR_DESC(tsr_instance_desc), .mesh = parts.items[index].mesh,
                                            .color = set->asked->color};
        status = tsr_scene_add(set->scene, &instance, NULL, error);
    }
    part_list_clear(&parts);
    return status;
}

tsr_status stage_load(stage *set, tsr_error *error)
{
    TSR_TRY(add_files(set, true, error));
    return camera_path_aim(&set->cameras, set->asked, set->scene, error);
}

tsr_status stage_submit(const stage *set, size_t camera_index, tsr_frame **frame, tsr_error *error)
{
    const settings *asked = set->asked;
    tsr_camera camera;
    TSR_TRY(camera_path_get(&set->cameras, camera_index, &camera, error));
    const tsr_frame_desc desc = {
        TSR_DESC(tsr_frame_desc),
        .scene = set->scene,
        .camera = &camera,
        .width = asked->size.width,
        .height = asked->size.height,
        .samples = asked->samples,
        .background = asked->background,
        .light = (tsr_light)asked->light.index,
        .flat = asked->flat,
        .depth = asked->depth_output != NULL,
        .ids = asked->id_output != NULL,
        .show_split = asked->show_split,
        .mode = asked->mode,
        .filters = asked->filters,
    };
    return tsr_frame_submit(set->runtime, &desc, frame, error);
}

tsr_status stage_warm_up(const stage *set, size_t count, tsr_error *error)
{
    tsr_frame *frames[TSR_MAX_LATENCY + 2] = {0};
    tsr_status status = TSR_OK;
    for (size_t index = 0; index < count && !status; index++) {
        status = stage_submit(set, 0, &frames[index], error);
        if (!status)
            status = tsr_frame_wait(frames[index], TSR_FOREVER, error);
    }
    for (size_t index = 0; index < count; index++)
        tsr_frame_release(frames[index]);
    return status;
}

tsr_status check_files_can_be_reread(const settings *asked, tsr_error *error)
{
    struct stat facts;
    for (size_t index = 0; index < asked->file_count; index++)
        if (stat(asked->files[index], &facts) == 0 && S_ISFIFO(facts.st_mode))
            return tsr_fail(error, TSR_ERROR_IO, "%s: is a pipe, and each round must read it again",
                            asked->files[index]);
    return TSR_OK;
}

tsr_status stage_begin_turn(stage *turn, const settings *asked, const camera_path *cameras, tsr_error *error)
{
    enum { WARM_UP_VIEWS = 3 };
    *turn = (stage){.asked = asked, .cameras = *cameras};
    TSR_TRY(stage_start_runtime(turn, error));
    TSR_TRY(add_files(turn, false, error));
    /* Views from all round touch the pages that the orbit will use. The first camera comes last, for the balancer. */
    for (size_t view = 1; view < WARM_UP_VIEWS; view++) {
        tsr_frame *frame = NULL;
        TSR_TRY(stage_submit(turn, view * cameras->count / WARM_UP_VIEWS, &frame, error));
        TSR_TRY(tsr_frame_wait(frame, TSR_FOREVER, error));
        tsr_frame_release(frame);
    }
    return stage_warm_up(turn, asked->latency + 1, error);
}

void stage_unload(stage *set)
{
    tsr_runtime_destroy(set->runtime);
    tsr_scene_destroy(set->scene);
    set->runtime = NULL;
    set->scene = NULL;
}

void stage_destroy(stage *set)
{
    stage_unload(set);
    camera_path_destroy(&set->cameras);
}
