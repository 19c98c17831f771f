/* Chrome's trace event format, which Perfetto reads: a track a thread, and a complete ("X") event for each phase. */
#include "tools/tessera/trace.h"

#include "base/alloc.h"
#include "base/error.h"
#include "base/maths.h"
#include "tools/tessera/across.h"
#include "tools/tessera/machine.h"
#include "tools/tessera/messages.h"
#include "tools/tessera/text_file.h"
#include "tools/tessera/words.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_EVENTS = 1 << 20, USUAL_EVENTS_A_TRACK = 24, SHORTEST_WAIT_NS = 1000, PROCESS_ID = 1 };

typedef struct slice {
    int64_t begin_ns, end_ns;
    uint64_t triangles;
    int32_t rect[4];
    uint32_t frame;
    uint16_t track; /* 0 submits; track i is thread i - 1 */
    uint16_t phase : 4, eye : 2, segment : 10;
} slice;
_Static_assert(TSR_MAX_SEGMENTS <= 1 << 10, "a slice has no room for the segment");

struct trace {
    const char *path;
    uint32_t tracks;
    phrase *track_names;
    slice *slices;
    size_t count, capacity;
    uint32_t frame; /* the one being added */
    size_t frames_kept, frames_dropped;
    bool full, has_segments;
};

static tsr_status name_tracks(trace *log, tsr_runtime *runtime, tsr_error *error)
{
    machine host;
    const tsr_status status = machine_read(runtime, &host, error);
    log->track_names[0] = phrase_of("submit");
    for (uint32_t index = 0; !status && index < host.info.threads; index++) {
        const tsr_thread_info *thread = &host.threads[index];
        const device *owner = device_of_thread(&host, index);
        log->track_names[index + 1] =
            owner ? phrase_of("group %u %s %s", thread->group, device_label(owner).text, thread->role)
                  : phrase_of("group %u worker %u", thread->group, index);
    }
    machine_destroy(&host);
    return status;
}

tsr_status trace_create(const stage *set, trace **made, tsr_error *error)
{
    *made = NULL;
    if (!set->asked->trace_output || !is_root(set->asked))
        return TSR_OK;
    trace *log = *made = tsr_alloc(1, sizeof *log, error);
    if (!log)
        return TSR_ERROR_MEMORY;
    log->path = set->asked->trace_output;
    log->has_segments = set->showing.display != NULL;
    log->tracks = 1 + count_threads(&set->resources);
    log->track_names = tsr_alloc(log->tracks, sizeof *log->track_names, error);
    /* Room for a usual run is made now, so that its frames do not wait for memory. */
    log->capacity = TSR_MIN(set->cameras.count * log->tracks * USUAL_EVENTS_A_TRACK, MOST_EVENTS);
    log->slices = tsr_alloc(log->capacity, sizeof *log->slices, error);
    return log->track_names && log->slices ? name_tracks(log, set->runtime, error) : TSR_ERROR_MEMORY;
}

static void keep_event(void *context, const tsr_event *event)
{
    trace *log = context;
    /* The step from one task to the next would be half of all events. */
    if (event->phase == TSR_PHASE_WAIT && event->end_ns - event->begin_ns < SHORTEST_WAIT_NS)
        return;
    if (log->count == MOST_EVENTS ||
        (log->count == log->capacity && TSR_GROW(log->slices, log->capacity, log->count + 1, NULL) != TSR_OK))
        log->full = true;
    if (log->full)
        return;
    slice *kept = &log->slices[log->count++];
    *kept = (slice){.begin_ns = event->begin_ns,
                    .end_ns = event->end_ns,
                    .triangles = event->triangles,
                    .frame = log->frame,
                    .track = (uint16_t)(event->worker == TSR_SUBMITTER ? 0 : event->worker + 1),
                    .phase = event->phase & 15U,
                    .eye = event->eye & 3U,
                    .segment = event->segment & 1023U};
    memcpy(kept->rect, event->rect, sizeof kept->rect);
}

tsr_status trace_add_frame(trace *log, tsr_frame *frame, size_t number, tsr_error *error)
{
    if (!log)
        return TSR_OK;
    const size_t count_before = log->count;
    log->frame = (uint32_t)number;
    if (!log->full)
        TSR_TRY(tsr_frame_trace(frame, keep_event, log, error));
    if (log->full)
        log->count = count_before;
    ++*(log->full ? &log->frames_dropped : &log->frames_kept);
    return TSR_OK;
}

static void begin_event(json *writer, const char *name, const char *kind, uint32_t track)
{
    json_begin_line(writer, NULL);
    json_string(writer, "name", name);
    json_string(writer, "ph", kind);
    json_count(writer, "pid", PROCESS_ID);
    json_count(writer, "tid", PROCESS_ID + track);
}

/* Either a name, or with NULL a place in the order of tracks. A group's workers have consecutive numbers. */
static void write_label(json *writer, const char *kind, uint32_t track, const char *name)
{
    begin_event(writer, kind, "M", track);
    json_begin_object(writer, "args");
    if (name)
        json_string(writer, "name", name);
    else
        json_count(writer, "sort_index", track);
    json_end_object(writer);
    json_end_object(writer);
}

static void write_slice(json *writer, const trace *log, const slice *event)
{
    const int64_t origin_ns = log->slices[0].begin_ns; /* the first plan comes before all else */
    static const char *const names[] = {
        [TSR_PHASE_PLAN] = "plan",       [TSR_PHASE_DRAW] = "draw", [TSR_PHASE_COMPOSITE] = "composite",
        [TSR_PHASE_RESOLVE] = "resolve", [TSR_PHASE_WAIT] = "wait", [TSR_PHASE_READ] = "read",
        [TSR_PHASE_PASS] = "pass"};
    begin_event(writer, names[event->phase], "X", event->track);
    json_number(writer, "ts", (double)(event->begin_ns - origin_ns) / 1e3);
    /* A nanosecond short, or a reader's rounding could make it overlap the next. */
    json_number(writer, "dur", (double)TSR_MAX(event->end_ns - event->begin_ns - 1, 0) / 1e3);
    json_begin_object(writer, "args");
    json_count(writer, "frame", event->frame);
    if (event->phase != TSR_PHASE_WAIT)
        json_numbers(writer, "rect", (double[]){event->rect[0], event->rect[1], event->rect[2], event->rect[3]}, 4);
    if (log->has_segments && event->phase != TSR_PHASE_WAIT && event->phase != TSR_PHASE_PLAN)
        json_count(writer, "segment", event->segment);
    if (event->eye && event->phase != TSR_PHASE_WAIT)
        json_string(writer, "eye", event->eye == TSR_EYE_LEFT ? "left" : "right");
    if (event->phase == TSR_PHASE_DRAW || event->triangles)
        json_count(writer, "triangles", event->triangles);
    json_end_object(writer);
    json_end_object(writer);
}

/* What one frame calls a wait may be work on another, or a wait for it too. So waits only fill the gaps in a track.
 * Returns the first slice of the next track. */
static const slice *write_track(json *writer, const trace *log, const slice *first, const slice *end)
{
    slice wait = {0};
    int64_t written_ns = log->slices[0].begin_ns;
    for (const slice *next = first;; next++) {
        const bool more = next < end && next->track == first->track;
        slice gap = wait;
        gap.begin_ns = TSR_MAX(wait.begin_ns, written_ns);
        gap.end_ns = more ? TSR_MIN(wait.end_ns, next->begin_ns) : wait.end_ns;
        if (gap.end_ns > gap.begin_ns) {
            write_slice(writer, log, &gap);
            written_ns = gap.end_ns;
        }
        if (!more)
            return next;
        if (next->phase != TSR_PHASE_WAIT) {
            write_slice(writer, log, next);
            written_ns = next->end_ns;
        } else if (next->end_ns > wait.end_ns) {
            wait = *next;
        }
    }
}

static void write_events(FILE *stream, const void *subject)
{
    const trace *log = subject;
    json writer = {.stream = stream};
    json_begin_object(&writer, NULL);
    json_begin_array(&writer, "traceEvents");
    write_label(&writer, "process_name", 0, "tessera");
    for (uint32_t track = 0; track < log->tracks; track++) {
        write_label(&writer, "thread_name", track, log->track_names[track].text);
        write_label(&writer, "thread_sort_index", track, NULL);
    }
    for (const slice *next = log->slices, *end = next + log->count; next < end;)
        next = write_track(&writer, log, next, end);
    json_end_array(&writer);
    json_begin_line(&writer, "otherData");
    json_string(&writer, "version", tsr_version());
    json_count(&writer, "frames", log->frames_kept);
    json_count(&writer, "frames_dropped", log->frames_dropped);
    json_end_object(&writer);
    json_end_object(&writer);
}

static int by_track_and_time(const void *first, const void *second)
{
    const slice *a = first, *b = second;
    if (a->track != b->track)
        return a->track - b->track;
    if (a->begin_ns != b->begin_ns)
        return a->begin_ns > b->begin_ns ? 1 : -1;
    return (a->end_ns > b->end_ns) - (a->end_ns < b->end_ns);
}

tsr_status trace_write(trace *log, tsr_error *error)
{
    if (!log)
        return TSR_OK;
    qsort(log->slices, log->count, sizeof *log->slices, by_track_and_time);
    TSR_TRY(write_text_file(log->path, write_events, log, error));
    if (log->frames_dropped)
        print_warning("the trace was full after %s, and leaves out %zu", counted(log->frames_kept, "frame").text,
                      log->frames_dropped);
    return TSR_OK;
}

void trace_destroy(trace *log)
{
    if (!log)
        return;
    tsr_free(log->track_names);
    tsr_free(log->slices);
    tsr_free(log);
}
