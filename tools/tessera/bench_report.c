/* The report of `tessera bench`, for programs and for people. */
#include "tools/tessera/bench_report.h"

#include "tools/tessera/across.h"
#include "tools/tessera/json.h"
#include "tools/tessera/rank_report.h"
#include "tools/tessera/showing.h"
#include "tools/tessera/words.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static const char *const phase_names[PHASE_COUNT] = {
    [PHASE_DRAW] = "draw",       [PHASE_READ] = "read", [PHASE_COMPOSITE] = "composite",
    [PHASE_RESOLVE] = "resolve", [PHASE_PASS] = "pass", [PHASE_WAIT] = "wait"};

/* A device counts even if it drew nothing, as one that was given up does. */
static bool draws(const thread_times *thread)
{
    return strcmp(thread->role, "draw") == 0 || thread->tasks > 0 || thread->triangles_drawn > 0;
}

static double drawn_by(const frame_times *frames, const char *backend)
{
    /* Where the last thread is a worker, there are no devices. */
    const thread_times *last = &frames->threads[frames->thread_count - 1];
    double triangles = strcmp(last->role, "worker") == 0 && strcmp(last->backend, backend) == 0 ? 0 : (double)NAN;
    for (const thread_times *thread = frames->threads; thread < frames->threads + frames->thread_count; thread++)
        if (draws(thread) && strcmp(thread->backend, backend) == 0)
            triangles = fmax(triangles, 0) + thread->triangles_drawn;
    return round(triangles);
}

void count_drawn_by(bench_report *report)
{
    for (size_t index = 0; index < MAX_BACKENDS; index++)
        report->drawn_by[index] =
            tsr_backend_name(index) ? drawn_by(&report->frames, tsr_backend_name(index)) : (double)NAN;
}

static void write_phases(json *writer, const thread_times *thread)
{
    for (size_t phase = 0; phase < PHASE_COUNT; phase++)
        json_measurement(writer, phrase_of("%s_ms", phase_names[phase]).text, thread->phase_ms[phase]);
}

static void write_start(json *writer, const start_times *start)
{
    json_begin_object(writer, "load");
    json_measurement(writer, "ms", start->load_ms);
    json_measurement(writer, "cpu_ms", start->load_cpu_ms);
    json_measurement(writer, "serial_ms", start->serial_ms);
    json_end_object(writer);
    json_measurement(writer, "first_frame_ms", start->first_frame_ms);
}

static void write_frames(json *writer, const frame_times *frames)
{
    json_begin_object(writer, "frame_ms");
    json_measurement(writer, "mean", frames->mean_ms);
    json_measurement(writer, "median", frames->median_ms);
    json_measurement(writer, "max", frames->max_ms);
    json_end_object(writer);

    json_begin_object(writer, "phases");
    json_measurement(writer, "plan_ms", frames->plan_ms);
    write_phases(writer, &frames->mean_thread);
    json_end_object(writer);

    json_begin_array(writer, "workers");
    for (const thread_times *thread = frames->threads; thread < frames->threads + frames->thread_count; thread++) {
        json_begin_object(writer, NULL);
        json_count(writer, "group", thread->group);
        json_string(writer, "role", thread->role);
        json_string(writer, "backend", thread->backend);
        json_bool(writer, "idle", thread->idle);
        json_measurement(writer, "tasks", thread->tasks);
        json_number(writer, "triangles_drawn", round(thread->triangles_drawn));
        write_phases(writer, thread);
        json_end_object(writer);
    }
    json_end_array(writer);
}

static void write_resolution(json *writer, double target_fps, const frame_times *frames)
{
    json_begin_object(writer, "resolution");
    json_number(writer, "target_fps", target_fps);
    json_measurement(writer, "scale", frames->scale);
    json_measurement(writer, "least_scale", frames->least_scale);
    json_measurement(writer, "samples", frames->samples);
    json_end_object(writer);
}

static void write_renderers(json *writer, const bench_report *report)
{
    json_begin_object(writer, "drawn_by");
    for (size_t index = 0; index < MAX_BACKENDS; index++)
        if (!isnan(report->drawn_by[index]))
            json_number(writer, tsr_backend_name(index), report->drawn_by[index]);
    json_end_object(writer);

    json_begin_array(writer, "devices");
    for (uint32_t index = 0; index < report->devices.count; index++) {
        json_begin_line(writer, NULL);
        json_count(writer, "group", report->devices.items[index].group);
        write_device(writer, &report->devices.items[index]);
        json_end_object(writer);
    }
    json_end_array(writer);
    json_count(writer, "fallback_tasks", report->frames.fallback_tasks);
}

static void write_model(json *writer, const model_times *model)
{
    json_begin_object(writer, "model");
    json_count(writer, "cores", model->cores);
    json_count(writer, "groups", model->groups);
    json_measurement(writer, "one_thread_ms", model->one_thread_ms);
    json_measurement(writer, "modelled_ms", model->modelled_ms);
    json_measurement(writer, "efficiency", model->efficiency);
    json_string(writer, "note", MODEL_NOTE);
    json_end_object(writer);
}

static void write_sweep(json *writer, const sweep *scaling)
{
    json_begin_array(writer, "sweep");
    for (const sweep_step *step = scaling->steps; step < scaling->steps + scaling->count; step++) {
        json_begin_line(writer, NULL);
        json_count(writer, "threads", step->threads);
        json_count(writer, "groups", step->groups);
        json_measurement(writer, "frame_ms", step->frame_ms);
        json_measurement(writer, "spread_ms", step->spread_ms);
        json_measurement(writer, "speedup", step->speedup);
        json_measurement(writer, "efficiency", step->efficiency);
        json_bool(writer, "oversubscribed", step->oversubscribed);
        json_end_object(writer);
    }
    json_end_array(writer);
}

static void write_volume(json *writer, const bench_report *report)
{
    const tsr_mesh_info *surface = &report->isosurface;
    if (report->dims[0])
        json_numbers(writer, "dims", (double[]){report->dims[0], report->dims[1], report->dims[2]}, 3);
    if (!surface->struct_size)
        return;
    json_begin_object(writer, "isosurface");
    json_count(writer, "triangles", surface->triangle_count);
    json_measurement(writer, "extract_ms", surface->read_ms);
    json_measurement(writer, "build_ms", surface->build_ms);
    json_end_object(writer);
}

static uint32_t count_segments(const stage *set)
{
    return set->pictures.items[set->pictures.count - 1].segment + 1;
}

static const char *shares_of(const stage *set)
{
    return set->showing.equal_shares ? "equal" : "balanced";
}

static void write_display(json *writer, const stage *set)
{
    json_begin_line(writer, "display");
    json_count(writer, "segments", count_segments(set));
    json_count(writer, "pixels", set->pictures.pixels);
    json_string(writer, "shares", shares_of(set));
    json_end_object(writer);
}

void print_bench_json(const stage *set, const bench_report *report)
{
    json writer = {0};
    json_begin_object(&writer, NULL);
    json_count(&writer, "triangles", report->triangles);
    json_count(&writer, "frames", set->cameras.count);
    json_count(&writer, "width", set->pictures.items->size.width);
    json_count(&writer, "height", set->pictures.items->size.height);
    json_string(&writer, "stereo", tsr_stereo_name(set->stereo));
    if (set->showing.display)
        write_display(&writer, set);
    json_string(&writer, "backend", set->resources.backend);
    json_string(&writer, "isa", set->resources.isa);
    json_count(&writer, "threads", report->threads);
    json_count(&writer, "groups", report->groups);
    json_string(&writer, "mode", stage_split(set).mode);
    json_string(&writer, "balance", stage_split(set).balance);
    json_string(&writer, "composite", stage_split(set).composite);
    json_count(&writer, "latency", set->asked->latency);
    json_count(&writer, "frames_in_flight", set->frames_in_flight);
    if (set->asked->target_fps > 0)
        write_resolution(&writer, set->asked->target_fps, &report->frames);
    write_start(&writer, &report->start);
    write_volume(&writer, report);
    write_frames(&writer, &report->frames);
    write_renderers(&writer, report);
    if (report->ranks)
        write_ranks(&writer, set, report);
    if (report->model.cores)
        write_model(&writer, &report->model);
    if (report->scaling.count)
        write_sweep(&writer, &report->scaling);
    json_end_object(&writer);
}

static const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

static void print_phases(const thread_times *thread)
{
    printf(" %6.1f", thread->tasks);
    for (size_t phase = 0; phase < PHASE_COUNT; phase++)
        printf(" %*.2f", (int)strlen(phase_names[phase]) + 4, thread->phase_ms[phase]);
    printf("\n");
}

static void print_threads(const frame_times *frames)
{
    printf("\nthread  group  role       back end  tasks");
    for (size_t phase = 0; phase < PHASE_COUNT; phase++)
        printf("  %s ms", phase_names[phase]);
    printf("\n");
    for (uint32_t index = 0; index < frames->thread_count; index++) {
        const thread_times *thread = &frames->threads[index];
        if (thread->idle)
            continue;
        printf("%6u %6u  %-10s %-8s", index, thread->group, thread->role, draws(thread) ? thread->backend : "-");
        print_phases(thread);
    }
    printf("%6s %27s", "mean", "");
    print_phases(&frames->mean_thread);
}

static void print_drawn_by(const bench_report *report)
{
    const frame_times *frames = &report->frames;
    const char *lead = "drawn by     ";
    for (size_t index = 0; index < MAX_BACKENDS; index++) {
        const double triangles = report->drawn_by[index];
        if (!isnan(triangles)) {
            printf("%s%s %.0f", lead, tsr_backend_name(index), triangles);
            lead = ", ";
        }
    }
    printf(" triangles a frame\n");
    if (frames->fallback_tasks)
        printf("fallback     the CPU renderer drew %s for devices\n", counted(frames->fallback_tasks, "task").text);
}

static void print_model(const model_times *model)
{
    printf("\nmodel        %u core%s in %u group%s: %.2f ms a frame, against %.2f ms on one thread\n", model->cores,
           plural(model->cores), model->groups, plural(model->groups), model->modelled_ms, model->one_thread_ms);
    printf("efficiency   %.2f\n%s\n", model->efficiency, MODEL_NOTE);
}

static void print_sweep(const sweep *scaling)
{
    printf("\nthreads  groups   frame ms  spread ms  speed-up  efficiency\n");
    for (const sweep_step *step = scaling->steps; step < scaling->steps + scaling->count; step++)
        printf("%7u %7u %10.2f %10s %9.2f %11.2f%s\n", step->threads, step->groups, step->frame_ms,
               isnan(step->spread_ms) ? "-" : phrase_of("%.2f", step->spread_ms).text, step->speedup, step->efficiency,
               step->oversubscribed ? "  more threads than CPUs" : "");
}

void print_bench_table(const stage *set, const bench_report *report)
{
    const tsr_runtime_info *resources = &set->resources;
    const frame_times *frames = &report->frames;
    printf("scene        %" PRIu64 " triangle%s at %ux%u, %.0f drawn in a frame\n", report->triangles,
           plural(report->triangles), set->pictures.items->size.width, set->pictures.items->size.height,
           frames->triangles_drawn);
    if (set->showing.display)
        printf("display      %s with %s shares, %zu pixels in all\n", counted(count_segments(set), "segment").text,
               shares_of(set), set->pictures.pixels);
    if (set->stereo)
        printf("stereo       %s\n", tsr_stereo_name(set->stereo));
    const tsr_mesh_info *surface = &report->isosurface;
    if (report->dims[0])
        printf("volume       %u x %u x %u voxels\n", report->dims[0], report->dims[1], report->dims[2]);
    if (surface->struct_size)
        printf("isosurface   extracted in %.1f ms, its tree built in %.1f ms\n", surface->read_ms, surface->build_ms);
    printf("renderer     %s (%s), %s%u worker%s in %u group%s, %s\n", resources->backend, resources->isa,
           resources->devices ? phrase_of("%s and ", counted(resources->devices, "device").text).text : "",
           report->threads, plural(report->threads), report->groups, plural(report->groups), stage_split(set).mode);
    if (report->ranks)
        printf("across       %s, %s\n", counted(set->asked->job.rank_count, "rank").text, stage_across_name(set));
    printf("first frame  %.1f ms (loading %.1f ms, serial %.1f ms)\n", report->start.first_frame_ms,
           report->start.load_ms, report->start.serial_ms);
    printf("frame time   %.2f ms (median %.2f, max %.2f, planning %.2f) over %zu frame%s\n", frames->mean_ms,
           frames->median_ms, frames->max_ms, frames->plan_ms, set->cameras.count, plural(set->cameras.count));
    printf("frame rate   %.1f frames per second\n", 1e3 / frames->mean_ms);
    if (set->asked->target_fps > 0)
        printf("resolution   scale %.2f (least %.2f), samples %.1f, for %g frames per second\n", frames->scale,
               frames->least_scale, frames->samples, set->asked->target_fps);
    if (resources->devices)
        print_drawn_by(report);
    print_devices(&report->devices);
    if (report->ranks)
        print_ranks(set, report);
    print_threads(frames);
    if (report->model.cores)
        print_model(&report->model);
    if (report->scaling.count)
        print_sweep(&report->scaling);
}
