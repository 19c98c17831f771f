/* The report of `tessera bench`, for programs and for people. */
#include "tools/tessera/bench_report.h"

#include "tools/tessera/json.h"
#include "tools/tessera/words.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

static const char model_note[] = "This is a model: it replays tasks timed on one core, and ignores memory bandwidth.";

static void write_worker_phases(json *writer, const worker_times *worker)
{
    json_measurement(writer, "draw_ms", worker->draw_ms);
    json_measurement(writer, "composite_ms", worker->composite_ms);
    json_measurement(writer, "resolve_ms", worker->resolve_ms);
    json_measurement(writer, "wait_ms", worker->wait_ms);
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

static void write_frames(json *writer, const tsr_runtime_info *resources, const frame_times *frames)
{
    json_begin_object(writer, "frame_ms");
    json_measurement(writer, "mean", frames->mean_ms);
    json_measurement(writer, "median", frames->median_ms);
    json_measurement(writer, "max", frames->max_ms);
    json_end_object(writer);

    json_begin_object(writer, "phases");
    json_measurement(writer, "plan_ms", frames->plan_ms);
    write_worker_phases(writer, &frames->mean_worker);
    json_end_object(writer);

    json_begin_array(writer, "workers");
    for (const worker_times *worker = frames->workers; worker < frames->workers + resources->threads; worker++) {
        json_begin_object(writer, NULL);
        json_count(writer, "group", worker->group);
        json_measurement(writer, "tasks", worker->tasks);
        write_worker_phases(writer, worker);
        json_end_object(writer);
    }
    json_end_array(writer);

    json_begin_object(writer, "drawn_by");
    json_number(writer, resources->backend, round(frames->triangles_drawn));
    json_end_object(writer);
}

static void write_model(json *writer, const model_times *model)
{
    json_begin_object(writer, "model");
    json_count(writer, "cores", model->cores);
    json_count(writer, "groups", model->groups);
    json_measurement(writer, "one_thread_ms", model->one_thread_ms);
    json_measurement(writer, "modelled_ms", model->modelled_ms);
    json_measurement(writer, "efficiency", model->efficiency);
    json_string(writer, "note", model_note);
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

void print_bench_json(const stage *set, const bench_report *report)
{
    json writer = {0};
    json_begin_object(&writer, NULL);
    json_count(&writer, "triangles", report->triangles);
    json_count(&writer, "frames", set->cameras.count);
    json_count(&writer, "width", set->asked->size.width);
    json_count(&writer, "height", set->asked->size.height);
    json_string(&writer, "backend", set->resources.backend);
    json_string(&writer, "isa", set->resources.isa);
    json_count(&writer, "threads", set->resources.threads);
    json_count(&writer, "groups", set->resources.groups);
    json_string(&writer, "mode", set->asked->mode);
    json_count(&writer, "latency", set->asked->latency);
    write_start(&writer, &report->start);
    write_frames(&writer, &set->resources, &report->frames);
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

static void print_worker_phases(const worker_times *worker)
{
    printf(" %7.1f %9.2f %13.2f %11.2f %9.2f\n", worker->tasks, worker->draw_ms, worker->composite_ms,
           worker->resolve_ms, worker->wait_ms);
}

static void print_workers(const frame_times *frames, uint32_t count)
{
    printf("\nworker  group   tasks   draw ms  composite ms  resolve ms   wait ms\n");
    for (uint32_t index = 0; index < count; index++) {
        printf("%6u %6u", index, frames->workers[index].group);
        print_worker_phases(&frames->workers[index]);
    }
    printf("%6s %6s", "mean", "");
    print_worker_phases(&frames->mean_worker);
}

static void print_model(const model_times *model)
{
    printf("\nmodel        %u core%s in %u group%s: %.2f ms a frame, against %.2f ms on one thread\n", model->cores,
           plural(model->cores), model->groups, plural(model->groups), model->modelled_ms, model->one_thread_ms);
    printf("efficiency   %.2f\n%s\n", model->efficiency, model_note);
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
           plural(report->triangles), set->asked->size.width, set->asked->size.height, frames->triangles_drawn);
    printf("renderer     %s (%s), %u thread%s in %u group%s, %s\n", resources->backend, resources->isa,
           resources->threads, plural(resources->threads), resources->groups, plural(resources->groups),
           set->asked->mode);
    printf("first frame  %.1f ms (loading %.1f ms, serial %.1f ms)\n", report->start.first_frame_ms,
           report->start.load_ms, report->start.serial_ms);
    printf("frame time   %.2f ms (median %.2f, max %.2f, planning %.2f) over %zu frame%s\n", frames->mean_ms,
           frames->median_ms, frames->max_ms, frames->plan_ms, set->cameras.count, plural(set->cameras.count));
    printf("frame rate   %.1f frames per second\n", 1e3 / frames->mean_ms);
    print_workers(frames, resources->threads);
    if (report->model.cores)
        print_model(&report->model);
    if (report->scaling.count)
        print_sweep(&report->scaling);
}
