/* Keeps the roster. Among unlike devices, a place's measured time says more about who drew it than about the place. So
 * their frames are cut by estimated costs, and what is measured is each group's speed. */
#include "base/error.h"
#include "runtime/pipeline.h"

/* First guesses, where a worker has about 1. */
#define HARDWARE_SPEED 16.0
#define SOFTWARE_SPEED 0.1

tsr_status tsr_roster_create(tsr_runtime *runtime, tsr_error *error)
{
    const tsr_layout *layout = runtime->layout;
    tsr_roster *roster = &runtime->roster;
    runtime->balancing.seat_count = layout->worker_count;
    if (!(roster->members = tsr_alloc(layout->worker_count + 1, sizeof *roster->members, error)) ||
        !(roster->speeds = tsr_alloc(layout->group_count, sizeof *roster->speeds, error)))
        return TSR_ERROR_MEMORY;
    for (uint32_t seat = 0; seat < layout->worker_count; seat++)
        roster->speeds[layout->seats[seat].group].cost_per_ns =
            seat < runtime->worker_count                                              ? 1
            : runtime->devices[seat - runtime->worker_count]->chosen.adapter.software ? SOFTWARE_SPEED
                                                                                      : HARDWARE_SPEED;
    return tsr_roster_update(runtime, runtime->worker_count, error);
}

void tsr_roster_free(tsr_roster *roster)
{
    tsr_free(roster->members);
    tsr_free(roster->speeds);
}

static void add_tasks(tsr_roster *roster, const tsr_frame *frame, const tsr_layout *layout)
{
    for (size_t task = 0; task < frame->plan.leaf_count; task++) {
        const tsr_share *leaf = &frame->plan.leaves[task];
        if (frame->records[task].fell_back)
            continue;
        tsr_speed *speed = &roster->speeds[layout->seats[leaf->seat].group];
        speed->cost += leaf->is_margin ? 0 : (double)leaf->cost, speed->ns += (double)frame->records[task].busy_ns;
    }
}

/* Each frame takes a speed half of the way to what it measured, so that one slow frame does not throw the split. */
static void learn_from(tsr_roster *roster, const tsr_frame *frame, const tsr_layout *layout)
{
    for (uint32_t i = 0; i < tsr_frame_drawn_count(frame); i++)
        add_tasks(roster, tsr_frame_drawn(frame, i), layout);
    for (tsr_speed *speed = roster->speeds; speed < roster->speeds + layout->group_count; speed++) {
        if (speed->cost > 0 && speed->ns > 0) {
            const double found = speed->cost / speed->ns;
            speed->cost_per_ns = speed->measured ? sqrt(speed->cost_per_ns * found) : found;
            speed->measured = true;
        }
        speed->cost = speed->ns = 0;
    }
}

static void learn_speeds(tsr_runtime *runtime)
{
    tsr_roster *roster = &runtime->roster;
    for (const tsr_frame *frame = runtime->frames; frame; frame = frame->next)
        if (tsr_frame_is_whole(frame) && frame->shot.frame_number >= roster->next_lesson) {
            learn_from(roster, frame, runtime->layout);
            roster->next_lesson = frame->shot.frame_number + 1;
        }
}

static bool has_lessons(const tsr_frame *frame)
{
    for (uint32_t i = 0; i < tsr_frame_drawn_count(frame); i++)
        if (tsr_frame_drawn(frame, i)->plan.cut_count)
            return tsr_frame_is_whole(frame);
    return false;
}

/* The oldest first. */
static void teach_balancers(tsr_runtime *runtime)
{
    for (;;) {
        tsr_frame *oldest = NULL;
        for (tsr_frame *frame = runtime->frames; frame; frame = frame->next)
            oldest = has_lessons(frame) ? frame : oldest;
        if (!oldest)
            return;
        for (uint32_t i = 0; i < tsr_frame_drawn_count(oldest); i++)
            tsr_plan_learn(&tsr_frame_drawn(oldest, i)->plan, tsr_frame_drawn(oldest, i)->records);
    }
}

static void enrol(tsr_runtime *runtime, uint32_t seat)
{
    tsr_roster *roster = &runtime->roster;
    const tsr_seat *seats = runtime->layout->seats;
    tsr_member *member = &roster->members[roster->count++];
    member->seat = seat, member->is_device = seat >= runtime->worker_count;
    member->group =
        member > roster->members ? member[-1].group + (seats[seat].group != seats[member[-1].seat].group) : 0;
    member[1].speed_before =
        member->speed_before + (runtime->device_count ? roster->speeds[seats[seat].group].cost_per_ns : 1);
}

static void enrol_workers(tsr_runtime *runtime, uint32_t count)
{
    for (uint32_t worker = 0; worker < runtime->worker_count; worker++)
        if (tsr_takes_part(worker, count, runtime->worker_count))
            enrol(runtime, worker);
    runtime->roster.worker_count = runtime->roster.count;
}

tsr_status tsr_roster_update(tsr_runtime *runtime, uint32_t most_workers, tsr_error *error)
{
    tsr_roster *roster = &runtime->roster;
    teach_balancers(runtime);
    most_workers = runtime->draws_on_caller ? 1 : most_workers;
    if (!runtime->device_count && roster->count == most_workers)
        return TSR_OK;
    if (runtime->device_count)
        learn_speeds(runtime);
    roster->count = 0;
    enrol_workers(runtime, runtime->workers_draw ? most_workers : 0);
    for (uint32_t device = 0; device < runtime->device_count; device++)
        if (!tsr_pipeline_failure(runtime->devices[device]))
            enrol(runtime, runtime->worker_count + device);
    if (roster->count)
        return TSR_OK;
    if (runtime->application.draw)
        return tsr_fail(error, TSR_ERROR_SYSTEM, "no OpenGL device is left: %s",
                        tsr_pipeline_failure(runtime->devices[0]));
    enrol_workers(runtime, most_workers);
    return TSR_OK;
}
