/* A layer that comes late, or is refused, on one rank leaves no other rank waiting for ever. */
#include "tests/support/loopback.h"

#include <string.h>

enum { RANKS = 3, LATE_RANK = 1 };

static tsr_runtime *make_runtime(void)
{
    tsr_runtime *runtime = NULL;
    require_ok(tsr_runtime_create(&(tsr_runtime_desc){TSR_DESC(tsr_runtime_desc), .threads = 1, .backend = "cpu"},
                                  &runtime, &error));
    return runtime;
}

/* The picture has a pixel for each rank. */
static tsr_frame *submit(const member *self, tsr_runtime *runtime)
{
    const tsr_across_desc across = {TSR_DESC(tsr_across_desc), .ranks = self->ranks};
    const tsr_frame_desc desc = {TSR_DESC(tsr_frame_desc), .width = RANKS, .height = 1, .layer_count = 1,
                                 .across = &across};
    tsr_frame *frame = NULL;
    require_ok(tsr_frame_submit(runtime, &desc, &frame, &error));
    return frame;
}

static tsr_status hand_in(tsr_frame *frame, uint32_t column, uint8_t red, tsr_error *error)
{
    const tsr_layer_desc layer = {
        TSR_DESC(tsr_layer_desc), .left = column, .width = 1, .height = 1, .color = &(tsr_color){red, 0, 0, 255},
        .depth = &(float){1}};
    return tsr_frame_add_layer(frame, 0, &layer, error);
}

static void require_red(const member *self, tsr_frame *frame, uint8_t red)
{
    tsr_picture got = {TSR_DESC(tsr_picture)};
    require_ok(tsr_frame_map(frame, &got, &error));
    for (size_t column = 0; !self->rank && column < RANKS; column++)
        require(got.color[column].red == red);
    tsr_frame_release(frame);
}

static void hand_in_after_the_next_submit(const member *self)
{
    tsr_runtime *runtime = make_runtime();
    tsr_frame *first = submit(self, runtime);
    if (self->rank != LATE_RANK)
        require_ok(hand_in(first, self->rank, 10, &error));
    tsr_frame *second = submit(self, runtime);
    if (self->rank == LATE_RANK)
        require_ok(hand_in(first, self->rank, 10, &error));
    require_ok(hand_in(second, self->rank, 20, &error));
    require_red(self, first, 10);
    require_red(self, second, 20);
    tsr_runtime_destroy(runtime);
}

static void a_submit_does_not_wait_for_a_frame_that_lacks_a_layer_elsewhere(void **state)
{
    (void)state;
    run_ranks((loopback){.rank_count = RANKS, .body = hand_in_after_the_next_submit});
}

/* The rank whose layer is refused goes straight to the next collective call. */
static void hand_in_beside_the_picture(const member *self)
{
    tsr_runtime *runtime = make_runtime();
    tsr_frame *frame = submit(self, runtime);
    tsr_error failure = {0};
    tsr_status status = hand_in(frame, self->rank == LATE_RANK ? RANKS : self->rank, 10, &failure);
    require((status == TSR_OK) == (self->rank != LATE_RANK));
    status = status ? status : tsr_frame_wait(frame, TSR_FOREVER, &failure);
    require(status == TSR_ERROR_ARGUMENT);
    require(tsr_ranks_agree(self->ranks, status, &failure) == TSR_ERROR_ARGUMENT);
    require(strstr(failure.message, "rank 1: a layer of 1x1 pixels at 3,0 does not fit"));
    tsr_frame_release(frame);

    frame = submit(self, runtime);
    require_ok(hand_in(frame, self->rank, 30, &error));
    require(hand_in(frame, self->rank, 40, NULL) == TSR_ERROR_ARGUMENT); /* it lacks nothing, so it goes on */
    require_red(self, frame, 30);
    tsr_runtime_destroy(runtime);
}

static void a_refused_layer_fails_the_frame_on_all_ranks(void **state)
{
    (void)state;
    run_ranks((loopback){.rank_count = RANKS, .body = hand_in_beside_the_picture});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_submit_does_not_wait_for_a_frame_that_lacks_a_layer_elsewhere),
        cmocka_unit_test(a_refused_layer_fails_the_frame_on_all_ranks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
