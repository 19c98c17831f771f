/* A pool of encoders. Each submits the next frame, sleeps until it is drawn, and saves it. So there is no queue, and no
 * more frames are held than there are encoders. */
#include "tools/tessera/sequence.h"

#include "base/alloc.h"
#include "base/maths.h"
#include "tools/tessera/outputs.h"
#include "tools/tessera/progress.h"
#include "tools/tessera/trace.h"

#include <pthread.h>

enum {
    ENCODER_STACK_BYTES = 1 << 20,
    MOST_PIXELS_HELD = 1 << 26, /* in all frames together; with their layers, roughly a gigabyte */
};

typedef struct sequence {
    const stage *set;

    /* Held through a submit, so that frames start in order and each is balanced by the times of its neighbour. */
    pthread_mutex_t submit_lock;
    size_t next_frame;

    pthread_mutex_t result_lock; /* also guards the stage's trace */
    progress meter;
    tsr_error first_error;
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
    pthread_mutex_unlock(&run->result_lock);
}

/* False if there was nothing more to do. */
static bool encode_next_frame(sequence *run)
{
    tsr_frame *frame = NULL;
    tsr_error error = {0};

    pthread_mutex_lock(&run->submit_lock);
    const size_t number = run->next_frame++;
    const bool wanted = number < run->set->cameras.count && !has_failed(run);
    tsr_status status = wanted ? stage_submit(run->set, number, &frame, &error) : TSR_OK;
    pthread_mutex_unlock(&run->submit_lock);
    if (!wanted)
        return false;

    if (!status)
        status = write_outputs(run->set->asked, frame, number, &error);
    record_result(run, frame, number, status, &error);
    tsr_frame_release(frame);
    return true;
}

static void *encode_frames(void *run)
{
    while (encode_next_frame(run)) {
    }
    return NULL;
}

/* Beside the calling thread: one for each worker, so that a frame is being drawn even while every core encodes. */
static size_t count_extra_encoders(const stage *set)
{
    const size_t frames_that_fit = MOST_PIXELS_HELD / ((size_t)set->asked->size.width * set->asked->size.height);
    const size_t frames_held = TSR_CLAMP(frames_that_fit, 1, set->cameras.count);
    return TSR_MIN(set->resources.threads, frames_held - 1);
}

/* Returns how many have started. Fewer than wanted only make the run slower. */
static size_t start_encoders(sequence *run, pthread_t *threads, size_t wanted)
{
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return 0;
    pthread_attr_setstacksize(&attributes, ENCODER_STACK_BYTES);
    size_t started = 0;
    while (started < wanted && pthread_create(&threads[started], &attributes, encode_frames, run) == 0)
        started++;
    pthread_attr_destroy(&attributes);
    return started;
}

tsr_status render_sequence(const stage *set, tsr_error *error)
{
    const size_t wanted = count_extra_encoders(set);
    pthread_t *threads = tsr_alloc(wanted, sizeof *threads, error);
    if (!threads)
        return TSR_ERROR_MEMORY;

    sequence run = {
        .set = set,
        .submit_lock = PTHREAD_MUTEX_INITIALIZER,
        .result_lock = PTHREAD_MUTEX_INITIALIZER,
        .meter = progress_begin(set->cameras.count),
    };
    const size_t started = start_encoders(&run, threads, wanted);
    encode_frames(&run);
    for (size_t index = 0; index < started; index++)
        pthread_join(threads[index], NULL);
    progress_erase();
    tsr_free(threads);

    if (run.first_error.status)
        *error = run.first_error;
    return run.first_error.status;
}
