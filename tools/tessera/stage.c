/* From settings to a runtime and a scene. */
#include "tools/tessera/stage.h"

#include "base/alloc.h"
#include "base/error.h"
#include "base/maths.h"
#include "tools/tessera/across.h"
#include "tools/tessera/commit.h"
#include "tools/tessera/devices.h"
#include "tools/tessera/messages.h"
#include "tools/tessera/showing.h"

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
    TSR_TRY(stage_open_display(set, error));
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
    const tsr_frame_desc frames = {TSR_DESC(tsr_frame_desc), .mode = stage_split(set).mode, .stereo = set->stereo};
    TSR_TRY(tsr_frames_in_flight(set->runtime, &frames, &set->frames_in_flight, error));
    return asked->filters ? tsr_runtime_check_filters(set->runtime, asked->filters, error) : TSR_OK;
}

tsr_status stage_open(stage *set, tsr_error *error)
{
    for (size_t index = 0; index < set->asked->file_count; index++)
        if (is_config_file(set->asked->files[index]))
            return tsr_fail(error, TSR_ERROR_ARGUMENT,
                            "%s: describes displays, and has nothing to draw; give it to --config, beside a FILE such "
                            "as demo:iso:1M",
                            set->asked->files[index]);
    TSR_TRY(stage_open_display(set, error));
    TSR_TRY(appearance_prepare(&set->style, set->asked, error));
    TSR_TRY(timeline_open(&set->steps, set->asked, error));
    if (!set->is_figure)
        set->steps.step_count = 1;
    return TSR_OK;
}

tsr_status stage_build_scene(stage *set, tsr_error *error)
{
    tsr_scene_destroy(set->scene);
    set->scene = NULL;
    TSR_TRY(tsr_scene_create(&set->scene, error));
    for (size_t index = 0; index < set->parts.count; index++)
        TSR_TRY(appearance_place(&set->style, set->asked, &set->parts.items[index], set->scene, error));
    return TSR_OK;
}

/* Takes the status of the reading. Collective. */
static tsr_status build_scene_after(stage *set, tsr_status status, tsr_error *error)
{
    return agree(set->asked, status ? status : stage_build_scene(set, error), error);
}

/* Collective among ranks that share the data. */
static tsr_status survey_step(stage *set, size_t step, bool warn, double bounds[6], tsr_error *error)
{
    TSR_TRY(timeline_read(&set->steps, step, set->runtime, warn, &set->parts, error));
    widen_bounds(bounds, &set->parts);
    return agree_among(sharing_ranks(set->asked), appearance_survey(&set->style, set->asked, &set->parts, error),
                       error);
}

/* Goes backwards, so that the first step stays loaded. `bounds` come to hold all steps that were read. */
static tsr_status survey_steps(stage *set, size_t count, bool warn, double bounds[6], tsr_error *error)
{
    /* A file that stands still is read only once. The others warn when they are read to be drawn. */
    for (size_t step = count; step-- > 0;)
        TSR_TRY(survey_step(set, step, warn && (step == 0 || !set->parts.count), bounds, error));
    return TSR_OK;
}

static settings at_size(const settings *asked, picture_size size)
{
    settings sized = *asked;
    sized.size = size;
    return sized;
}

static tsr_status read_and_settle(stage *set, bool warn, double bounds[6], tsr_error *error)
{
    const settings *asked = set->asked;
    const bool needs_all = camera_path_needs_scene(asked) || (field_name(asked) && !has_range(asked));
    const size_t steps = set->steps.step_count;
    TSR_TRY(survey_steps(set, needs_all ? steps : 1, warn, bounds, error));
    /* Only now is it known that a transfer function is to be suggested, which must suit every step. */
    if (!needs_all && steps > 1 && set->style.volume.is_drawn && !asked->transfer)
        TSR_TRY(survey_steps(set, steps, false, bounds, error));
    const settings seen = at_size(asked, stage_view_size(set));
    return appearance_settle(&set->style, &seen, &set->parts, error);
}

static tsr_status load_scene(stage *set, bool warn, double bounds[6], tsr_error *error)
{
    memcpy(bounds, no_bounds, sizeof no_bounds);
    TSR_TRY(agree(set->asked, set->steps.series ? TSR_OK : stage_open(set, error), error));
    TSR_TRY(align_frames(set, error));
    TSR_TRY(build_scene_after(set, read_and_settle(set, warn, bounds, error), error));
    return check_copies(set, error);
}

static tsr_status aim_at(stage *set, tsr_scene *scene, tsr_error *error)
{
    const settings seen = at_size(set->asked, stage_view_size(set));
    set->cameras.display = set->showing.display, set->cameras.layout = set->showing.layout;
    if (set->showing.display)
        return camera_path_aim(&set->cameras, &seen, scene, 0, error);
    TSR_TRY(camera_path_aim(&set->cameras, &seen, scene, set->style.bar_columns, error));
    /* Side by side, each eye gets the middle of the camera's window. */
    double *window = set->cameras.start.window;
    const double margin = (window[1] - window[0]) * (set->asked->size.width - seen.size.width) / seen.size.width / 2;
    window[0] -= margin, window[1] += margin;
    return TSR_OK;
}

/* For data that moves: aims at the corners of the box that it stays in. */
static tsr_status aim_at_box(stage *set, const double bounds[6], tsr_error *error)
{
    double corners[8][3];
    for (int corner = 0; corner < 8; corner++)
        tsr_vec3_store(tsr_bounds_corner(bounds, corner), corners[corner]);
    const tsr_mesh_desc box = {TSR_DESC(tsr_mesh_desc), .primitive = TSR_POINTS, .vertex_count = 8,
                               .positions = {.data = corners, .type = TSR_FLOAT64}};
    tsr_instance_desc instance = {TSR_DESC(tsr_instance_desc)};
    tsr_scene *scene = NULL;
    tsr_status status = tsr_scene_create(&scene, error);
    if (!status)
        status = tsr_mesh_create(set->runtime, &box, &instance.mesh, error);
    if (!status)
        status = tsr_scene_add(scene, &instance, NULL, error);
    if (!status)
        status = aim_at(set, scene, error);
    tsr_mesh_release(instance.mesh);
    tsr_scene_destroy(scene);
    return status;
}

tsr_status stage_load(stage *set, tsr_error *error)
{
    double all[6], first[6];
    TSR_TRY(load_scene(set, true, all, error));
    appearance_warn_of_no_depth(&set->style, set->asked);
    const settings figure = at_size(set->asked, set->showing.display ? stage_monitor_size(set) : stage_view_size(set));
    if (set->is_figure)
        TSR_TRY(agree(set->asked, appearance_make_figure(&set->style, &figure, error), error));
    memcpy(first, no_bounds, sizeof first);
    widen_bounds(first, &set->parts);
    bool moves = false;
    for (int side = 0; side < 6; side++)
        moves |= all[side] != first[side];
    TSR_TRY(agree(set->asked, moves ? aim_at_box(set, all, error) : aim_at(set, set->scene, error), error));
    return commit_scene(set, error);
}

tsr_status stage_read_step(stage *set, size_t step, tsr_error *error)
{
    TSR_TRY(build_scene_after(set, timeline_read(&set->steps, step, set->runtime, true, &set->parts, error), error));
    return commit_scene(set, error);
}

tsr_status check_files_can_be_reread(const settings *asked, tsr_error *error)
{
    struct stat facts;
    for (size_t index = 0; index <= asked->file_count; index++) {
        const char *path = index < asked->file_count ? asked->files[index] : asked->config;
        if (path && stat(path, &facts) == 0 && S_ISFIFO(facts.st_mode))
            return tsr_fail(error, TSR_ERROR_IO, "%s: is a pipe, and each round must read it again", path);
    }
    return TSR_OK;
}

tsr_status stage_begin_turn(stage *turn, const settings *asked, const camera_path *cameras, tsr_error *error)
{
    enum { WARM_UP_VIEWS = 3 };
    *turn = (stage){.asked = asked, .cameras = *cameras, .is_turn = true};
    TSR_TRY(stage_start_runtime(turn, error));
    double bounds[6];
    TSR_TRY(load_scene(turn, false, bounds, error));
    /* Views from all round touch the pages that the orbit will use. The first camera comes last, for the balancer. */
    for (size_t view = 1; view < WARM_UP_VIEWS; view++) {
        tsr_frame *frame = NULL;
        TSR_TRY(stage_submit(turn, view * cameras->count / WARM_UP_VIEWS, &frame, error));
        TSR_TRY(tsr_frame_wait(frame, TSR_FOREVER, error));
        tsr_frame_release(frame);
    }
    return stage_warm_up(turn, turn->frames_in_flight, error);
}

void stage_unload(stage *set)
{
    tsr_runtime_destroy(set->runtime);
    tsr_scene_destroy(set->scene);
    part_list_clear(&set->parts);
    timeline_close(&set->steps);
    appearance_destroy(&set->style);
    if (set->is_turn)
        stage_close_display(set);
    set->runtime = NULL;
    set->scene = NULL;
}

void stage_destroy(stage *set)
{
    stage_unload(set);
    camera_path_destroy(&set->cameras);
    stage_close_display(set);
    tsr_free(set->pictures.items);
}
