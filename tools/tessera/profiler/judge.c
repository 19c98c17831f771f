/* From measurements to a verdict.
 *
 * A round, not a frame, is one sample: the frames of a turn share its pages and the machine's mood. Each placement is
 * compared with auto within each round, which cancels a drift, by a paired t-test on the logarithms of the mean frame
 * times. Five comparisons at 99% each leave at most a 5% chance that noise decides any of them (Bonferroni). */
#include "tools/tessera/profiler/profile.h"
#include "tools/tessera/statistics.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* A smaller change is not worth an option, however sure. */
static const double least_useful_change = 0.02;

/* Of the mean frame time, between rounds on an idle machine. */
static const double most_usual_spread = 0.1;

static void summarise(trial *tried, size_t rounds, size_t frames)
{
    for (size_t round = 0; round < rounds; round++) {
        double *frame_ms = tried->frame_ms + round * frames;
        tried->round_ms[TIME_MEAN][round] = mean_of(frame_ms, frames);
        tried->round_ms[TIME_P99][round] = sort_for_percentile(frame_ms, frames, 99);
        tried->round_ms[TIME_WORST][round] = frame_ms[frames - 1];
    }
    for (size_t metric = 0; metric < TIME_METRICS; metric++)
        tried->times[metric] =
            (figure){mean_of(tried->round_ms[metric], rounds), deviation_of(tried->round_ms[metric], rounds)};
    tried->times[TIME_P99].value = sort_for_percentile(tried->frame_ms, rounds * frames, 99);
    tried->times[TIME_WORST].value = tried->frame_ms[rounds * frames - 1];
}

static void compare(trial *tried, const trial *usual, size_t rounds)
{
    double log_ratios[MAX_ROUNDS];
    for (size_t round = 0; round < rounds; round++)
        log_ratios[round] = log(tried->round_ms[TIME_MEAN][round] / usual->round_ms[TIME_MEAN][round]);
    const double mean = mean_of(log_ratios, rounds), margin = margin_of(log_ratios, rounds);
    tried->change = expm1(mean);
    tried->least_change = expm1(mean - margin);
    tried->most_change = expm1(mean + margin);
    if (tried->most_change < 0 && tried->change <= -least_useful_change)
        tried->against_auto = STANDING_FASTER;
    else if (tried->least_change > 0 && tried->change >= least_useful_change)
        tried->against_auto = STANDING_SLOWER;
}

/* The placement of this standing that is farthest from auto; auto if there is none. */
static size_t most_marked(const profile *found, standing wanted, size_t candidates)
{
    size_t chosen = TSR_PLACEMENT_AUTO;
    for (size_t index = 0; index < candidates; index++)
        if (found->trials[index].against_auto == wanted &&
            fabs(found->trials[index].change) > fabs(found->trials[chosen].change))
            chosen = index;
    return chosen;
}

#define CONCLUDE(kind, ...) (found->outcome = (kind), snprintf(found->advice, sizeof found->advice, __VA_ARGS__))

static void choose_placement(profile *found)
{
    /* `remote` is wrong on purpose, and is never advised. */
    const size_t fastest = most_marked(found, STANDING_FASTER, TSR_PLACEMENT_REMOTE);
    const size_t slowest = most_marked(found, STANDING_SLOWER, PLACEMENT_COUNT);
    const trial *best = &found->trials[fastest];
    if (fastest != TSR_PLACEMENT_AUTO)
        CONCLUDE(VERDICT_SWITCH,
                 "Use --placement %s. Its frames take %.1f%% less time than with auto (%.1f%% to %.1f%%, at 99%% "
                 "confidence).",
                 tsr_placement_name(fastest), -100 * best->change, -100 * best->most_change, -100 * best->least_change);
    else if (slowest != TSR_PLACEMENT_AUTO)
        CONCLUDE(VERDICT_KEEP_AUTO,
                 "Keep the default, --placement auto. No other choice is clearly faster, and frames take %.1f%% more "
                 "time with %s.",
                 100 * found->trials[slowest].change, tsr_placement_name(slowest));
    else
        CONCLUDE(VERDICT_NOISE,
                 "The differences are within the noise between rounds, or under %.0f%%: there is no reason to leave "
                 "the default. More --rounds on an idle machine can show smaller ones.",
                 100 * least_useful_change);
    found->recommended = found->outcome == VERDICT_NOISE ? NULL : tsr_placement_name(fastest);
}

static void conclude(profile *found)
{
    size_t nodes_with_memory = 0;
    for (size_t index = 0; index < found->host.info.nodes; index++)
        nodes_with_memory += found->host.nodes[index].memory_bytes > 0;
    if (nodes_with_memory <= 1)
        CONCLUDE(VERDICT_ONE_NODE, "This process has memory on one NUMA node, so every placement puts it in the same "
                                   "place, and there is nothing to choose. The times differ only by noise, and by "
                                   "whether threads are bound.");
    else if (found->host.info.placement_refusal || found->host.info.binding_refusal)
        CONCLUDE(VERDICT_REFUSED, "The kernel refused to place memory or threads, so the placements were not what "
                                  "their names say, and none is recommended. Lift the restriction, and run again.");
    else if (found->rounds < 2)
        CONCLUDE(VERDICT_ONE_ROUND, "One round cannot tell a difference from noise. Run with more --rounds.");
    else
        choose_placement(found);
}

static void remark(profile *found)
{
    notes *list = &found->remarks;
    note_restrictions(&found->host, list);
    size_t misplaced = 0, unmeasured = 0;
    for (size_t index = 0; index < found->link_rows * found->link_columns; index++) {
        misplaced += is_misplaced(&found->links[index]);
        unmeasured += isnan(found->links[index].values[LINK_READ]) != 0;
    }
    if (misplaced)
        add_note(list,
                 "For %s, marked *, the buffer was not all on its node: the node is full, or policies are "
                 "refused. Those figures mix several nodes.",
                 counted(misplaced, "link").text);
    if (unmeasured)
        add_note(list, "There was not enough memory to measure %s.", counted(unmeasured, "link").text);
    if (isnan(all_crossing_bytes(&found->trials[TSR_PLACEMENT_AUTO])))
        add_note(list, "The kernel will not say where pages are, so no placement is confirmed and there is no "
                       "estimate of traffic. In Docker, allow move_pages in the seccomp profile.");
    const figure usual = found->trials[TSR_PLACEMENT_AUTO].times[TIME_MEAN];
    if (usual.spread > most_usual_spread * usual.value)
        add_note(list, "Rounds differ by %.0f%% under one placement. Other work was probably running on these CPUs.",
                 100 * usual.spread / usual.value);
    if (found->outcome == VERDICT_ONE_NODE)
        return;
    if (found->trials[TSR_PLACEMENT_REMOTE].against_auto == STANDING_FASTER)
        add_note(list, "The placement that is wrong on purpose beat auto. Something else sways these times, or the "
                       "nodes are virtual and not those of the hardware.");
    for (const condition *each = found->conditions; each < found->conditions + found->condition_count; each++)
        if (strcmp(each->name.key, "numa_balancing") == 0 && strncmp(each->value.text, "on", 2) == 0)
            add_note(list, "The kernel's NUMA balancing is on. It moves pages that have no policy while they are in "
                           "use, so a long run with the placement none may differ from this one.");
}

void judge_profile(profile *found)
{
    for (size_t index = 0; index < PLACEMENT_COUNT; index++) {
        summarise(&found->trials[index], found->rounds, found->frames);
        compare(&found->trials[index], &found->trials[TSR_PLACEMENT_AUTO], found->rounds);
    }
    conclude(found);
    remark(found);
}
