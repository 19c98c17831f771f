/* A pool of encoders. Each submits the next frame, sleeps until it is drawn, and saves it. So there is no queue, and no
 * more frames are held than there are encoders. In a series, each first reads its step, while earlier ones are drawn.
 *
 * Among ranks, only the calling thread may read, submit and wait. It then hands each finished frame to an encoder. */
#include "tools/tessera/sequence.h"

#include "base/alloc.h"
#include "base/error.h"
#include "base/maths.h"
#include "tools/tessera/across.h"
#include "tools/tessera/film.h"
#include "tools/tessera/outputs.h"
#include "tools/tessera/progress.h"
#include "tools/tessera/trace.h"

#include <pthread.h>

enum {
    ENCODER_STACK_BYTES = 1 << 20,
    READER_STACK_BYTES = 8 << 20, /* as the main thread usually has */
    MOST_SAMPLES_HELD = 1 << 26,  /* in all frames together; with their layers, roughly a gigabyte */
};

typedef struct sequence {
    stage *set;
    film *reel; /* or NULL */

    /* Held through a submit, so that frames start in order and each is balanced by the times of its neighbour. */
    pthread_mutex_t submit_lock;
    size_t next_frame;

    pthread_mutex_t result_lock; /* also guards the stage's trace */
    pthread_cond_t result_recorded;
    progress meter;
    tsr_error first_error;

    /* Among ranks; under the result lock too. */
    pthread_cond_t offer_changed;
    tsr_frame *offered; /* the frame `next_frame`, until an encoder takes it */
    bool has_last_offer;
} sequence;

static bool has_failed(sequence *run)
{
    pthread_mutex_lock(&run->result_lock);
    const bool failed = run->first_error.status != TSR_OK;
    pthread_mutex_unlock(&run->result_lock);
    return failed;
}

static void record_result(sequence *run, tsr_frame *frame, size_t number, tsr_status status, tsr_error *error)
{
    pthread_mutex_lock(&run->result_lock);
    if (!status)
        status = trace_add_frame(run->set->events, frame, number, error);
    if (!status)
        progress_advance(&run->meter);
    else if (!run->first_error.status)
        run->first_error = *error;
    pthread_cond_broadcast(&run->result_recorded);
    pthread_mutex_unlock(&run->result_lock);
}

/* Until all earlier frames are done. False if one has failed. */
static bool wait_for_turn(sequence *run, size_t number)
{
    pthread_mutex_lock(&run->result_lock);
    while (run->meter.done < number && !run->first_error.status)
        pthread_cond_wait(&run->result_recorded, &run->result_lock);
    pthread_mutex_unlock(&run->result_lock);
    return !has_failed(run);
}

static tsr_status add_to_film(void *context, const tsr_picture *picture, size_t number, tsr_error *error)
{
    sequence *run = context;
    void *converted = NULL;
    tsr_status status = film_convert(run->reel, picture, &converted, error);
    if (!status)
        status = wait_for_turn(run, number) ? film_append(run->reel, converted, error) : TSR_ERROR_CANCELLED;
    tsr_free(converted);
    return status;
}

/* Releases the frame. */
static void encode(sequence *run, tsr_frame *frame, size_t number)
{
    tsr_error error = {0};
    const tsr_status status = save_frame(run->set, frame, number, run->reel ? add_to_film : NULL, run, &error);
    record_result(run, frame, number, status, &error);
    tsr_frame_release(frame);
}

/* False if there was nothing more to do. */
static bool encode_next_frame(sequence *run)
{
    tsr_frame *frame = NULL;
    tsr_error error = {0};

    pthread_mutex_lock(&run->submit_lock);
    const size_t number = run->next_frame++;
    const bool wanted = number < stage_frame_count(run->set) && !has_failed(run);
    const tsr_status status = wanted ? stage_submit_band(run->set, number, 0, 0, &frame, &error) : TSR_OK;
    /* At once, so that no other encoder goes on from a step that is half read. */
    if (status)
        record_result(run, NULL, number, status, &error);
    pthread_mutex_unlock(&run->submit_lock);
    if (!wanted || status)
        return false;
    encode(run, frame, number);
    return true;
}

/* Likewise. */
static bool encode_offered_frame(sequence *run)
{
    pthread_mutex_lock(&run->result_lock);
    while (!run->offered && !run->has_last_offer)
        pthread_cond_wait(&run->offer_changed, &run->result_lock);
    tsr_frame *frame = run->offered;
    const size_t number = run->next_frame++;
    run->offered = NULL;
    pthread_cond_broadcast(&run->offer_changed);
    pthread_mutex_unlock(&run->result_lock);
    if (frame)
        encode(run, frame, number);
    return frame != NULL;
}

static void *encode_frames(void *context)
{
    sequence *run = context;
    while (run->set->across.ranks ? encode_offered_frame(run) : encode_next_frame(run)) {
    }
    return NULL;
}

/* Returns once an encoder has taken the frame. NULL says that no more will come. */
static void offer(sequence *run, tsr_frame *frame)
{
    pthread_mutex_lock(&run->result_lock);
    run->offered = frame, run->has_last_offer = !frame;
    pthread_cond_broadcast(&run->offer_changed);
    while (run->offered)
        pthread_cond_wait(&run->offer_changed, &run->result_lock);
    pthread_mutex_unlock(&run->result_lock);
}

static tsr_status result_so_far(sequence *run, tsr_error *error)
{
    pthread_mutex_lock(&run->result_lock);
    const tsr_status status = run->first_error.status;
    if (status)
        *error = run->first_error;
    pthread_mutex_unlock(&run->result_lock);
    return status;
}

/* While it waits for one frame, and so sends it, the workers draw the next. After a failure, the frames still in flight
 * go with the runtime. */
static tsr_status conduct(sequence *run, bool has_encoders, tsr_error *error)
{
    stage *set = run->set;
    tsr_frame *in_flight[TSR_MAX_LATENCY + 1] = {0};
    const size_t count = stage_frame_count(set), slots = TSR_MAX(set->frames_in_flight, 1);
    for (size_t number = 0, submitted = 0; number < count; number++) {
        TSR_TRY(agree(set->asked, result_so_far(run, error), error));
        for (; submitted < TSR_MIN(count, number + slots); submitted++)
            TSR_TRY(stage_submit_band(set, submitted, 0, 0, &in_flight[submitted % slots], error));
        tsr_frame *frame = in_flight[number % slots];
        TSR_TRY(tsr_frame_wait(frame, TSR_FOREVER, error));
        if (has_encoders)
            offer(run, frame);
        else
            encode(run, frame, number);
    }
    return TSR_OK;
}

/* Beside the calling thread: one for each worker, so that a frame is being drawn even while every core encodes; and
 * one for each further frame that the mode draws at a time. */
static size_t count_extra_encoders(const stage *set)
{
    const settings *asked = set->asked;
    const size_t frames_that_fit = MOST_SAMPLES_HELD / (set->pictures.pixels * asked->samples);
    const size_t frames_held = TSR_CLAMP(frames_that_fit, 1, stage_frame_count(set));
    if (set->across.ranks)
        return saves_pictures(set) ? TSR_MIN(set->resources.threads, frames_held - 1) : 0;
    return TSR_MIN(set->resources.threads + set->frames_in_flight - asked->latency - 1, frames_held - 1);
}

/* Returns how many have started. Fewer than wanted only make the run slower. */
static size_t start_encoders(sequence *run, pthread_t *threads, size_t wanted)
{
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return 0;
    pthread_attr_setstacksize(&attributes, run->set->steps.step_count > 1 ? READER_STACK_BYTES : ENCODER_STACK_BYTES);
    size_t started = 0;
    while (started < wanted && pthread_create(&threads[started], &attributes, encode_frames, run) == 0)
        started++;
    pthread_attr_destroy(&attributes);
    return started;
}

static tsr_status run_encoders(stage *set, film *reel, tsr_error *error)
{
    const size_t wanted = count_extra_encoders(set);
    pthread_t *threads = tsr_alloc(wanted, sizeof *threads, NULL);
    sequence run = {
        .set = set,
        .reel = reel,
        .submit_lock = PTHREAD_MUTEX_INITIALIZER,
        .result_lock = PTHREAD_MUTEX_INITIALIZER,
        .result_recorded = PTHREAD_COND_INITIALIZER,
        .offer_changed = PTHREAD_COND_INITIALIZER,
        .meter = progress_begin(stage_frame_count(set)),
    };
    run.meter.visible &= is_root(set->asked);
    const size_t started = threads ? start_encoders(&run, threads, wanted) : 0;
    tsr_status status = TSR_OK;
    if (set->across.ranks) {
        status = conduct(&run, started > 0, error);
        offer(&run, NULL);
    } else {
        encode_frames(&run);
    }
    for (size_t index = 0; index < started; index++)
        pthread_join(threads[index], NULL);
    progress_erase();
    tsr_free(threads);
    return status ? status : agree(set->asked, result_so_far(&run, error), error);
}

tsr_status render_sequence(stage *set, tsr_error *error)
{
    const settings *asked = set->asked;
    const bool has_reel = writes_film(asked) && is_root(asked);
    film reel;
    const tsr_status opened = has_reel ? film_open(&reel, asked, set->pictures.items->size, error) : TSR_OK;
    tsr_status status = agree(asked, opened, error);
    if (!status)
        status = run_encoders(set, has_reel ? &reel : NULL, error);
    return has_reel && !opened ? film_close(&reel, status, error) : status;
}
