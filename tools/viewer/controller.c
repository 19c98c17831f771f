/* A controller's life, and the step that moves it on. */
#include "base/alloc.h"
#include "base/clock.h"
#include "base/error.h"
#include "tools/tessera/signals.h"
#include "tools/viewer/insides.h"

#define USUAL_STEPS_A_SECOND 10.0

double viewer_clock_ms(void)
{
    return tsr_ms(tsr_now_ns());
}

static tsr_status open_files(controller *viewer, tsr_error *error)
{
    const settings *asked = viewer->asked;
    if (TSR_MAX(asked->size.width, asked->size.height) > VIEWER_MOST_SIDE)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "--size: a viewer has up to %d pixels a side", VIEWER_MOST_SIDE);
    if (asked->stereo.index == TSR_STEREO_SEPARATE && !asked->config)
        return tsr_fail(error, TSR_ERROR_ARGUMENT,
                        "--stereo separate needs a --config with a segment for each eye; try anaglyph or side-by-side");
    TSR_TRY(curator_open(&viewer->source, asked, &viewer->shown, error));
    if (asked->frame_rate[0] && viewer->source.step_count < 2)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "--fps is for time steps, and the data has only one");
    viewer->runtime = viewer->source.set.runtime;
    viewer->usual_frame = stage_frame_desc(&viewer->source.set, &viewer->table.camera);
    viewer->wish = viewer->granted = viewer->shown.wish;
    TSR_TRY(room_open(&viewer->place, asked, &viewer->source.set, error));
    name_viewer(viewer);
    say(viewer, "Press ? for the keys");
    return go_home(viewer, error);
}

tsr_status controller_create(const settings *asked, controller **created, tsr_error *error)
{
    controller *viewer = *created = tsr_alloc(1, sizeof *viewer, error);
    if (!viewer)
        return TSR_ERROR_MEMORY;
    pthread_mutex_init(&viewer->wake_lock, NULL);
    viewer->asked = asked, viewer->size = asked->size, viewer->flown_ms = NAN;
    viewer->loading = (loader){.source = &viewer->source, .on_done = wake_front_end, .context = viewer};
    viewer->shows_bar = !asked->no_color_bar, viewer->state.shows_split = asked->show_split;
    const tsr_status status = open_files(viewer, error);
    if (status)
        controller_destroy(viewer), *created = NULL;
    return status;
}

void controller_destroy(controller *viewer)
{
    if (!viewer)
        return;
    controller_set_wake(viewer, NULL, NULL);
    if (viewer->has_watcher) {
        divert_first_interrupt(NULL);
        sem_post(&viewer->interrupted);
        pthread_join(viewer->watcher, NULL);
        sem_destroy(&viewer->interrupted);
    }
    drop_frame(viewer);
    if (viewer->loading.is_busy)
        loader_collect(&viewer->loading, &viewer->shown, NULL);
    tsr_scene_destroy(viewer->shown.scene);
    room_close(&viewer->place);
    curator_close(&viewer->source);
    for (size_t index = 0; index < TSR_COUNT(viewer->screens); index++)
        screen_set_destroy(&viewer->screens[index]);
    pthread_mutex_destroy(&viewer->wake_lock);
    tsr_free(viewer);
}

/* A colour bar would stand in the scene's way on a wall, until a key asks for it. */
const tsr_display *controller_use_segments(controller *viewer)
{
    viewer->place.uses_segments = viewer->place.display != NULL;
    viewer->shows_bar &= !viewer->place.uses_segments;
    return viewer->place.display;
}

void controller_set_wake(controller *viewer, wake_callback *wake, void *context)
{
    pthread_mutex_lock(&viewer->wake_lock);
    viewer->wake = wake, viewer->wake_context = context;
    pthread_mutex_unlock(&viewer->wake_lock);
}

void wake_front_end(void *viewer)
{
    controller *self = viewer;
    pthread_mutex_lock(&self->wake_lock);
    if (self->wake)
        self->wake(self->wake_context);
    pthread_mutex_unlock(&self->wake_lock);
}

void controller_end(controller *viewer)
{
    atomic_store(&viewer->must_end, true);
    wake_front_end(viewer);
}

/* A signal's handler may not take the lock that a wake needs. */
static void *await_interrupt(void *context)
{
    controller *viewer = context;
    while (sem_wait(&viewer->interrupted) != 0)
        continue;
    controller_end(viewer);
    return NULL;
}

tsr_status controller_end_on_interrupt(controller *viewer, tsr_error *error)
{
    sem_init(&viewer->interrupted, 0, 0);
    const int code = pthread_create(&viewer->watcher, NULL, await_interrupt, viewer);
    if (code)
        return tsr_fail(error, TSR_ERROR_SYSTEM, "cannot start a thread: %s", tsr_errno_text(code));
    viewer->has_watcher = true;
    divert_first_interrupt(&viewer->interrupted);
    return TSR_OK;
}

static void collect_exhibit(controller *viewer)
{
    tsr_error error;
    const bool had_bar = has_bar(viewer);
    if (report(viewer, loader_collect(&viewer->loading, &viewer->shown, &error), &error)) {
        viewer->reached = TSR_MIN(viewer->reached, QUALITY_FULL_SIZE); /* so that a final picture still comes */
        return;
    }
    if (has_bar(viewer) != had_bar)
        refit(viewer);
    note_change(viewer);
}

/* A step follows only once the one before has begun to be drawn, so none is skipped. */
static double play(controller *viewer, double now_ms)
{
    if (!viewer->state.is_playing || viewer->loading.is_busy || viewer->has_changed)
        return INFINITY;
    if (now_ms < viewer->step_due_ms)
        return viewer->step_due_ms - now_ms;
    const uint32_t *rate = viewer->asked->frame_rate;
    const double period_ms = rate[0] ? 1e3 * TSR_MAX(rate[1], 1) / rate[0] : 1e3 / USUAL_STEPS_A_SECOND;
    viewer->step_due_ms = (now_ms - viewer->step_due_ms < period_ms ? viewer->step_due_ms : now_ms) + period_ms;
    viewer->wish.step = (viewer->wish.step + 1) % viewer->source.step_count;
    return INFINITY;
}

static void grant_wish(controller *viewer)
{
    if (!viewer->place.display && (viewer->shown.has_strokes || viewer->wish.edges))
        viewer->wish.size = viewer->size;
    if (viewer->loading.is_busy || is_same_wish(&viewer->wish, &viewer->granted))
        return;
    tsr_error error;
    viewer->granted = viewer->wish;
    report(viewer, loader_start(&viewer->loading, &viewer->wish, &error), &error);
    viewer->state.serial++;
}

void finish_loading(controller *viewer)
{
    for (grant_wish(viewer); viewer->loading.is_busy; grant_wish(viewer))
        collect_exhibit(viewer);
}

double controller_advance(controller *viewer, double now_ms)
{
    if (viewer->flying.frame && atomic_load(&viewer->flying.has_ended))
        collect_frame(viewer, now_ms);
    /* A quick frame is never cancelled for this, and is to get the colour bar of its own exhibit. */
    if (loader_is_done(&viewer->loading) && !(viewer->flying.frame && viewer->flying.aim == QUALITY_QUICK))
        collect_exhibit(viewer);
    grant_wish(viewer);
    double wait_ms = start_frame(viewer, now_ms);
    wait_ms = fmin(wait_ms, play(viewer, now_ms));
    grant_wish(viewer);
    wait_ms = fmin(wait_ms, age_message(viewer, now_ms));
    return isfinite(wait_ms) ? wait_ms : TSR_FOREVER;
}

bool controller_owes_picture(const controller *viewer)
{
    return viewer->has_changed;
}

const viewer_picture *controller_take_picture(controller *viewer)
{
    if (!viewer->has_picture)
        return NULL;
    const viewer_picture *picture = &viewer->screens[viewer->filled].picture;
    viewer->has_picture = false, viewer->filled ^= 1;
    return picture;
}
