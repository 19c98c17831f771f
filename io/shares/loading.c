/* Loads files across ranks. First each rank opens its own of them, all at the same time, and reads and builds those
 * that are small. Then the ranks go through the files together, and share out each in one of three ways. */
#include "base/maths.h"
#include "io/shares/shares.h"
#include "scene/shares/share.h"

#include <sys/stat.h>

#define LARGE 1.25 /* times a rank's part of all the files' bytes */

typedef struct assignment {
    uint64_t path_hash, bytes;
    uint32_t rank, is_large;
} assignment;

/* What became of a file on its rank. Below these, it is the count of parts that were built. */
enum { WAS_READ = TSR_MOST_PARTS + 1, WAS_DEFERRED };

static const char *path_of(const tsr_load *load)
{
    return load->model->load.desc.path;
}

/* FNV-1a. */
static uint64_t hash_of(const char *text)
{
    uint64_t hash = 0xcbf29ce484222325U;
    for (; *text; text++)
        hash = (hash ^ (uint8_t)*text) * 0x100000001b3U;
    return hash;
}

/* Small files go to the ranks in runs of equal bytes, since neighbours in a list often are neighbours in space. */
static void assign(const tsr_load *loads, size_t count, uint32_t ranks, assignment *plan)
{
    double total = 0, small = 0, before = 0;
    for (size_t i = 0; i < count; i++) {
        struct stat facts;
        plan[i].path_hash = hash_of(path_of(&loads[i]));
        plan[i].bytes = 1 + (stat(path_of(&loads[i]), &facts) == 0 ? (uint64_t)facts.st_size : 0);
        total += (double)plan[i].bytes;
    }
    for (size_t i = 0; i < count; i++) {
        plan[i].is_large = (double)plan[i].bytes * ranks > LARGE * total;
        small += plan[i].is_large ? 0 : (double)plan[i].bytes;
    }
    for (size_t i = 0; i < count; i++) {
        const double bytes = plan[i].is_large ? 0 : (double)plan[i].bytes;
        const double place = count <= ranks || plan[i].is_large ? (double)(i * ranks) / (double)count
                                                                : (before + bytes / 2) * ranks / small;
        plan[i].rank = TSR_MIN((uint32_t)place, ranks - 1);
        before += bytes;
    }
}

static tsr_status check_plan(const tsr_ranks *ranks, const tsr_load *loads, size_t count, const assignment *plan,
                             tsr_error *error)
{
    for (size_t i = 0; i < count; i++)
        if (plan[i].path_hash != hash_of(path_of(&loads[i])) || plan[i].rank >= ranks->count)
            return tsr_fail(error, TSR_ERROR_ARGUMENT,
                            "%s: all ranks must load the same paths, but the root has another", path_of(&loads[i]));
    return TSR_OK;
}

static tsr_status open_own(tsr_load *load, bool is_large, uint8_t *outcome, tsr_error *error)
{
    tsr_offer offer = {.is_large = is_large};
    tsr_error cause;
    const tsr_status status = tsr_load_read(load, (tsr_division){.offer = &offer}, &cause);
    if (status && !offer.is_taken)
        return tsr_fail(error, status, "%s", cause.message);
    if (offer.is_taken || is_large) {
        *outcome = offer.is_taken ? WAS_DEFERRED : WAS_READ;
        return TSR_OK;
    }
    TSR_TRY(tsr_load_build(load, NULL, error));
    while (*outcome < load->most_parts && load->model->parts[*outcome])
        ++*outcome;
    return TSR_OK;
}

static void combine_warnings(void *into, const void *from, size_t bytes)
{
    tsr_geometry joined = {0};
    memcpy(joined.warning, into, bytes - 1);
    if (*(const char *)from)
        tsr_geometry_warn(&joined, "%.*s", (int)bytes - 1, (const char *)from);
    memcpy(into, joined.warning, bytes);
}

static tsr_status spread_parts(tsr_load *load, tsr_ranks *ranks, uint32_t from, size_t count, tsr_error *error)
{
    tsr_status status = ranks->rank == from ? TSR_OK : tsr_progress_finish(&load->progress, error);
    for (size_t part = 0; part < count; part++)
        status = tsr_share_spread(load->team, ranks, status, from, &load->model->parts[part], error);
    return status;
}

static tsr_status share_out(tsr_load *load, tsr_ranks *ranks, uint32_t from, uint8_t outcome, tsr_error *error)
{
    tsr_status status = TSR_OK;
    if (outcome == WAS_DEFERRED)
        status =
            tsr_load_read(load, (tsr_division){.ranks = ranks, .index = ranks->rank, .count = ranks->count}, error);
    else if (outcome == WAS_READ)
        status = tsr_deal_geometry(load, ranks, from, error);
    char *warning = load->model->warning;
    TSR_TRY(tsr_ranks_combine(ranks, status, warning, sizeof load->model->warning, combine_warnings, error));
    warning[sizeof load->model->warning - 1] = 0;
    if (outcome >= WAS_READ)
        return tsr_load_build(load, ranks, error);
    load->progress.phase_end = 1;
    return spread_parts(load, ranks, from, TSR_CLAMP(outcome, 1, load->most_parts), error);
}

static tsr_status load_all(tsr_ranks *ranks, tsr_load *loads, size_t count, const assignment *plan, uint8_t *outcomes,
                           tsr_error *error)
{
    tsr_status status = check_plan(ranks, loads, count, plan, error);
    for (size_t i = 0; i < count && !status; i++)
        if (plan[i].rank == ranks->rank)
            status = open_own(&loads[i], plan[i].is_large, &outcomes[i], error);
    TSR_TRY(tsr_ranks_combine(ranks, status, outcomes, count, tsr_combine_bits, error));
    for (size_t i = 0; i < count; i++)
        TSR_TRY(share_out(&loads[i], ranks, plan[i].rank, outcomes[i], error));
    return TSR_OK;
}

tsr_status tsr_load_shares(tsr_ranks *ranks, tsr_status status, tsr_load *loads, size_t count, tsr_error *error)
{
    assignment *plan = status ? NULL : tsr_alloc(count, sizeof *plan, error);
    uint8_t *outcomes = plan ? tsr_alloc(count, sizeof *outcomes, error) : NULL;
    if (!status && !outcomes)
        status = TSR_ERROR_MEMORY;
    if (!status && !ranks->rank)
        assign(loads, count, ranks->count, plan);
    status = tsr_ranks_broadcast(ranks, status, 0, plan, count * sizeof *plan, error);
    if (!status && outcomes)
        status = load_all(ranks, loads, count, plan, outcomes, error);
    tsr_free(outcomes);
    tsr_free(plan);
    return status;
}
