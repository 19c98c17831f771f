/* tessera bench: frame times, by phase and by thread. */
#include "base/alloc.h"
#include "base/error.h"
#include "tools/tessera/across.h"
#include "tools/tessera/commands.h"
#include "tools/tessera/compare.h"
#include "tools/tessera/messages.h"
#include "tools/tessera/outputs.h"
#include "tools/tessera/rank_report.h"
#include "tools/tessera/showing.h"
#include "tools/tessera/trace.h"

#include <string.h>

enum { DEFAULT_ORBIT_FRAMES = 60 };

/* `real` are the stage's settings. */
static tsr_status prepare(stage *set, settings *real, bool takes_files_rate, tsr_error *error)
{
    TSR_TRY(camera_path_prepare(&set->cameras, real, error));
    if (real->sweep)
        TSR_TRY(check_files_can_be_reread(real, error));
    TSR_TRY(stage_open_display(set, error));
    if (real->job.ranks && set->wishes.target_fps > 0)
        print_warning("the config's frame rate is not held, since all ranks draw a frame at one size");
    else if (takes_files_rate)
        real->target_fps = set->wishes.target_fps;
    return check_stereo_options(set, error);
}

static tsr_status start(stage *set, tsr_error *error)
{
    TSR_TRY(list_pictures(set, 1, error));
    TSR_TRY(stage_start_runtime(set, error));
    return trace_create(set, &set->events, error);
}

static tsr_status complete(const stage *set, bench_report *report, tsr_error *error)
{
    TSR_TRY(list_devices(set->runtime, &report->devices, error));
    TSR_TRY(trace_write(set->events, error));

    tsr_scene_info scene = {TSR_DESC(tsr_scene_info)};
    TSR_TRY(tsr_scene_get_info(set->scene, &scene, error));
    report->triangles = scene.triangle_count;
    report->threads = set->resources.threads, report->groups = set->resources.groups;
    count_drawn_by(report);
    const part *holder = find_volume(&set->parts);
    if (holder)
        memcpy(report->dims, holder->grid.dims, sizeof report->dims);
    if (holder && set->asked->iso.given)
        report->isosurface = holder[1].info;
    return TSR_OK;
}

static tsr_status measure_for_real(stage *set, bench_report *report, tsr_error *error)
{
    TSR_TRY(agree(set->asked, start(set, error), error));
    TSR_TRY(measure_start(set, &report->start, error));
    TSR_TRY(measure_frames(set, &report->frames, error));
    TSR_TRY(agree(set->asked, complete(set, report, error), error));
    return gather_ranks(set, report, error);
}

/* The model and the sweep vary the number of cores that draw, which means nothing to a GPU. */
static tsr_status choose_scaling_backend(settings *asked, tsr_error *error)
{
    if (names_backend(asked, "auto"))
        asked->backend = cpu_backend;
    const bool suits = names_backend(asked, "cpu") || (names_backend(asked, "osmesa") && !asked->model_cores);
    if (suits && (!asked->devices || strcmp(asked->devices, "cpu") == 0))
        return TSR_OK;
    return tsr_fail(error, TSR_ERROR_ARGUMENT, "%s, and takes no GPUs",
                    asked->model_cores ? "--model-cores goes only with --backend cpu"
                                       : "--sweep goes only with --backend cpu or osmesa");
}

static tsr_status compare_on(stage *set, const settings *asked, tsr_error *error)
{
    TSR_TRY(stage_start_runtime(set, error));
    TSR_TRY(stage_load(set, error));
    return run_comparison(set, asked, error);
}

static tsr_status measure_and_report(stage *set, const settings *asked, tsr_error *error)
{
    bench_report report = {0};
    tsr_status status = measure_for_real(set, &report, error);
    if (!status && asked->model_cores)
        status = measure_model(set, asked->model_cores, asked->groups, &report.model, error);
    if (!status && asked->sweep)
        status = measure_sweep(set, &report.scaling, error);
    if (!status && is_root(asked))
        (asked->json ? print_bench_json : print_bench_table)(set, &report);

    tsr_free(report.ranks);
    tsr_free(report.frames.threads);
    tsr_free(report.devices.items);
    return status;
}

tsr_status run_bench(const settings *asked, tsr_error *error)
{
    if (asked->rounds && !asked->sweep && !asked->compare)
        return tsr_fail(error, TSR_ERROR_ARGUMENT,
                        "--rounds applies to 'tessera bench' only with --sweep or --compare");
    if (writes_film(asked))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "-o: 'tessera bench' saves one picture, and no film");
    settings real = *asked;
    if (asked->model_cores || asked->sweep)
        TSR_TRY(choose_scaling_backend(&real, error));
    if (!asked->orbit_frames)
        real.orbit_frames = DEFAULT_ORBIT_FRAMES;
    /* With a model, --groups describes the modelled machine, and not this one. */
    if (asked->model_cores)
        real.model_cores = real.groups = 0;

    stage set = {.asked = &real};
    tsr_status status = prepare(&set, &real, asked->target_fps == 0 && !asked->model_cores && !asked->sweep, error);
    status = agree(asked, status, error);
    if (!status)
        status = asked->compare ? compare_on(&set, asked, error) : measure_and_report(&set, asked, error);
    trace_destroy(set.events);
    stage_destroy(&set);
    return status;
}
