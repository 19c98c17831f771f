/* What each rank sends under a schedule, and the default that follows from that. */
#include "tests/support/test.h"
#include "tools/bench/tally.h"

static tsr_schedule_choice named(const char *name)
{
    tsr_schedule_choice choice;
    assert_ok(tsr_schedule_parse(name, &choice, &error));
    return choice;
}

static tally tally_of(tsr_schedule_choice choice, uint32_t rank_count)
{
    tally found;
    assert_ok(tally_schedule(choice, rank_count, &found, &error));
    return found;
}

typedef struct digest {
    tsr_focus focus;
    uint64_t hash;
} digest;

static void add_if_in_focus(void *context, const tsr_transfer *transfer)
{
    digest *self = context;
    const uint32_t own = self->focus.participant;
    const uint32_t facts[] = {transfer->round, transfer->from, transfer->to, transfer->span.begin, transfer->span.end};
    if (transfer->from == own || (transfer->gathers ? self->focus.wants_all_gathered : transfer->to == own))
        for (size_t i = 0; i < TSR_COUNT(facts); i++)
            self->hash = random_bits(&self->hash) + facts[i];
}

static void a_narrow_listing_has_all_of_its_participants_transfers_in_order(void **state)
{
    (void)state;
    for (size_t index = 0; tsr_schedule_name(index); index++)
        for (uint32_t count = 2; count < 300; count += count < 33 ? 1 : 47)
            for (uint32_t own = 0; own < count; own += 1 + count / 34 * 2) {
                digest all = {{true, own, own % 3 == 0}, 0}, narrow = all;
                tsr_visit_transfers(named(tsr_schedule_name(index)), count, add_if_in_focus, &all);
                tsr_visit_transfers_in(narrow.focus, named(tsr_schedule_name(index)), count, add_if_in_focus, &narrow);
                assert_true(all.hash == narrow.hash);
            }
}

/* Each of 8 gives away 7/8 of its colours and depths, and all but the root then send an eighth of the colours. A mask
 * adds a bit to each pixel. */
static void the_tally_of_direct_send_is_what_geometry_gives(void **state)
{
    (void)state;
    const double eighth = TALLY_WIDTH * TALLY_HEIGHT / 8.0, headers = 8 * sizeof(tsr_packet);
    const double layer = eighth * 8.125 + headers, colors = eighth * 4.125 + headers;
    const tally found = tally_of(named("direct-send"), 8);
    assert_true(found.rounds == 1 && found.most_sent.messages == 64 && found.mean_sent.messages == 63);
    assert_true(found.most_sent.bytes == 7 * layer + colors && found.most_received.bytes == 7 * (layer + colors));
}

/* A layer is 64 packets. Fewer rounds than the default's cost more messages than that, or bring one rank two layers. */
static void no_schedule_saves_the_default_a_round_for_free(void **state)
{
    (void)state;
    static const uint32_t counts[] = {2, 3, 8, 63, 64, 65, 100, 131, 192, 262, 343, 509};
    const double layer_bytes = 8.2 * TALLY_WIDTH * TALLY_HEIGHT;
    for (size_t i = 0; i < TSR_COUNT(counts); i++) {
        const tally usual = tally_of(tsr_schedule_among_ranks(named(NULL), counts[i]), counts[i]);
        assert_true(usual.most_sent.bytes < 1.1 * layer_bytes && usual.most_received.bytes < 2 * layer_bytes);
        assert_true(usual.most_sent.messages <= 128);
        for (size_t index = 0; tsr_schedule_name(index); index++) {
            const tally other = tally_of(named(tsr_schedule_name(index)), counts[i]);
            if (other.rounds < usual.rounds && other.most_sent.messages <= 64 &&
                other.most_received.bytes < 2 * layer_bytes)
                fail_msg("%s is better among %u", tsr_schedule_name(index), counts[i]);
        }
    }
    assert_ptr_equal(tsr_schedule_among_ranks(named(NULL), 4096).kind, &tsr_radix_k);
    assert_ptr_equal(tsr_schedule_among_ranks(named("direct-send"), 4096).kind, &tsr_direct_send);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_narrow_listing_has_all_of_its_participants_transfers_in_order),
        cmocka_unit_test(the_tally_of_direct_send_is_what_geometry_gives),
        cmocka_unit_test(no_schedule_saves_the_default_a_round_for_free),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
