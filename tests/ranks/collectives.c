/* Agreement, reductions and trades, for counts of ranks that are not powers of two as well. */
#include "base/alloc.h"
#include "base/error.h"
#include "ranks/ranks.h"
#include "tests/support/loopback.h"

#include <string.h>

static void for_each_count(void (*body)(const member *))
{
    static const uint32_t counts[] = {1, 2, 3, 5, 8, 13};
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++)
        run_ranks((loopback){.rank_count = counts[i], .body = body});
}

static void reduce(const member *self)
{
    enum { COUNT = 5000 }; /* more than one ballot holds */
    const double last = self->rank_count - 1;
    for (tsr_reduction reduction = TSR_LEAST; reduction <= TSR_SUM; reduction++) {
        double values[COUNT];
        for (uint32_t i = 0; i < COUNT; i++)
            values[i] = i + self->rank;
        require_ok(tsr_ranks_reduce(self->ranks, reduction, values, COUNT, &error));
        for (uint32_t i = 0; i < COUNT; i++)
            require(values[i] == (reduction == TSR_SUM ? (last + 1) * (i + last / 2) : reduction ? i + last : i));
    }
}

static void reductions_reach_all_ranks(void **state)
{
    (void)state;
    for_each_count(reduce);
}

static void fail_in_turn(const member *self)
{
    for (uint32_t first = 0; first < self->rank_count; first++) {
        tsr_error error = {0}, expected;
        const tsr_status own = self->rank >= first ? tsr_fail(&error, TSR_ERROR_IO, "100%% of %u", self->rank) : TSR_OK;
        tsr_error_set(&expected, TSR_ERROR_IO, first ? "rank %u: 100%% of %u" : "100%% of %u", first, first);
        require(tsr_ranks_agree(self->ranks, own, &error) == TSR_ERROR_IO);
        require(error.status == TSR_ERROR_IO && strcmp(error.message, expected.message) == 0);
    }
    require_ok(tsr_ranks_agree(self->ranks, TSR_OK, &error));
}

static void all_get_the_error_of_the_lowest_rank_that_failed(void **state)
{
    (void)state;
    for_each_count(fail_in_turn);
}

static void reduce_unlike_counts(const member *self)
{
    tsr_error error = {0};
    double values[3] = {0};
    require(tsr_ranks_reduce(self->ranks, TSR_SUM, values, self->rank == 2 ? 2 : 3, &error) == TSR_ERROR_ARGUMENT);
    require(strstr(error.message, "same call"));
}

static void calls_that_differ_fail_on_all(void **state)
{
    (void)state;
    run_ranks((loopback){.rank_count = 5, .body = reduce_unlike_counts});
}

/* Some parcels are empty. */
static size_t parcel_bytes(uint32_t from, uint32_t to)
{
    return (from * 7 + to * 3) % 5 * 100;
}

static void trade(const member *self)
{
    tsr_parcels out = {.starts = tsr_alloc(self->rank_count + 1, sizeof(size_t), NULL)}, in;
    require_ok(tsr_block_alloc(&out.block, self->rank_count, 400, NULL, &error));
    for (uint32_t to = 0; to < self->rank_count; to++) {
        out.starts[to + 1] = out.starts[to] + parcel_bytes(self->rank, to);
        memset((char *)out.block.data + out.starts[to], (int)(self->rank * 16 + to), parcel_bytes(self->rank, to));
    }
    require_ok(tsr_ranks_trade(self->ranks, TSR_OK, &out, &in, &error));
    for (uint32_t from = 0; from < self->rank_count; from++) {
        require(in.starts[from + 1] - in.starts[from] == parcel_bytes(from, self->rank));
        for (size_t at = in.starts[from]; at < in.starts[from + 1]; at++)
            require(((uint8_t *)in.block.data)[at] == from * 16 + self->rank);
    }
    tsr_parcels_free(&in);
    tsr_parcels_free(&out);
}

static void each_rank_gets_the_parcels_that_are_for_it(void **state)
{
    (void)state;
    for_each_count(trade);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reductions_reach_all_ranks),
        cmocka_unit_test(all_get_the_error_of_the_lowest_rank_that_failed),
        cmocka_unit_test(calls_that_differ_fail_on_all),
        cmocka_unit_test(each_rank_gets_the_parcels_that_are_for_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
