/* What ranks agree on before a frame starts. */
#include "base/desc.h"
#include "base/error.h"
#include "runtime/across/across.h"

#include <string.h>

tsr_status tsr_accord_read(tsr_accord *accord, const tsr_across_desc *desc, tsr_error *error)
{
    TSR_TRY(TSR_DESC_READ(tsr_across_desc, &accord->desc, desc, error));
    return tsr_ranks_check(accord->desc.ranks, error);
}

static tsr_status check_desc(const tsr_across_desc *across, const tsr_runtime *runtime, const tsr_frame_desc *desc,
                             tsr_error *error)
{
    const bool merges = across->split == TSR_ACROSS_DATA;
    const char *fault =
        (unsigned)across->split > TSR_ACROSS_SEGMENTS            ? "needs a split that is a tsr_across_split"
        : across->split == TSR_ACROSS_SEGMENTS && !desc->display ? "needs a display, to divide its segments"
        : across->data_bytes && !desc->data                      ? "has data_bytes, but no data"
        : across->order && !(merges && desc->blend)              ? "takes an order only if it blends divided data"
        : !across->ranks->rank && !desc->camera && merges && desc->scene ? "needs a camera, such as tsr_camera_fit's"
                                                                         : NULL;
    if (fault)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "a frame across ranks %s", fault);
    fault = runtime->is_model                      ? "cannot be modelled"
            : desc->target_fps != 0                ? "takes no target_fps"
            : !merges && desc->layer_count         ? "takes layers only if it divides the data"
            : merges && desc->scene && desc->blend ? "cannot blend layers over a scene"
                                                   : NULL;
    return fault ? tsr_fail(error, TSR_ERROR_UNSUPPORTED, "a frame across ranks %s", fault) : TSR_OK;
}

static tsr_status decide(tsr_accord *accord, const tsr_runtime *runtime, const tsr_frame_desc *desc, tsr_error *error)
{
    tsr_decree *decree = &accord->decree;
    if (desc->camera)
        TSR_TRY(TSR_DESC_READ(tsr_camera, &decree->camera, desc->camera, error));
    TSR_TRY(tsr_frame_check_clip_planes(desc, error));
    if (desc->clip_plane_count)
        memcpy(decree->clip_planes, desc->clip_planes, desc->clip_plane_count * sizeof *decree->clip_planes);
    decree->camera.struct_size = sizeof decree->camera, decree->has_camera = desc->camera;
    decree->width = desc->width, decree->height = desc->height, decree->data_bytes = accord->desc.data_bytes;
    decree->clip_plane_count = desc->clip_plane_count, decree->background = desc->background;
    decree->light = desc->light, decree->flat = desc->flat;
    if (accord->desc.split == TSR_ACROSS_ROWS)
        tsr_rows_balance(runtime, accord->desc.ranks, decree->row_cuts);
    return TSR_OK;
}

static tsr_status obey(const tsr_accord *accord, tsr_frame_desc *desc, tsr_error *error)
{
    const tsr_decree *decree = &accord->decree;
    desc->camera = decree->has_camera ? &decree->camera : NULL;
    desc->clip_plane_count = decree->clip_plane_count, desc->clip_planes = decree->clip_planes[0];
    desc->light = (tsr_light)decree->light, desc->flat = decree->flat, desc->background = decree->background;
    if (accord->desc.split == TSR_ACROSS_SEGMENTS)
        return TSR_OK;
    desc->output = accord->desc.ranks->rank ? NULL : desc->output;
    if (desc->width != decree->width || desc->height != decree->height)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "its picture is %ux%u, and the root's %ux%u", desc->width,
                        desc->height, decree->width, decree->height);
    return TSR_OK;
}

/* Only what differs is written, since frames in flight may be reading the same data. */
static tsr_status share_data(const tsr_accord *accord, tsr_status status, char *data, tsr_error *error)
{
    tsr_ranks *ranks = accord->desc.ranks;
    char part[TSR_BALLOT_BYTES];
    for (size_t done = 0; done < accord->decree.data_bytes; done += sizeof part) {
        const size_t bytes = TSR_MIN(accord->decree.data_bytes - done, sizeof part);
        if (!ranks->rank)
            memcpy(part, data + done, bytes);
        TSR_TRY(tsr_ranks_broadcast(ranks, status, 0, part, bytes, error));
        if (memcmp(data + done, part, bytes) != 0)
            memcpy(data + done, part, bytes);
    }
    return TSR_OK;
}

tsr_status tsr_accord_open(tsr_accord *accord, const tsr_runtime *runtime, tsr_frame_desc *desc, tsr_status *unlike,
                           tsr_error *error)
{
    tsr_ranks *ranks = accord->desc.ranks;
    tsr_decree *decree = &accord->decree;
    const size_t cuts = accord->desc.split == TSR_ACROSS_ROWS ? ranks->count + 1 : 0;
    const size_t bytes = offsetof(tsr_decree, row_cuts) + cuts * sizeof *decree->row_cuts;
    memset(decree, 0, bytes);
    tsr_status status = check_desc(&accord->desc, runtime, desc, error);
    status = status || ranks->rank ? status : decide(accord, runtime, desc, error);
    decree->has_devices = runtime->device_count, decree->has_layers = desc->layer_count;
    decree->lacking_layers = tsr_joints_lacking_layers(ranks);
    TSR_TRY(tsr_ranks_combine(ranks, status, decree, bytes, tsr_combine_bits, error));
    if (accord->desc.data_bytes != decree->data_bytes)
        status = tsr_fail(error, TSR_ERROR_ARGUMENT, "its frame has %zu data_bytes, and the root's %zu",
                          accord->desc.data_bytes, (size_t)decree->data_bytes);
    TSR_TRY(share_data(accord, status, desc->data, error));
    *unlike = status ? status : obey(accord, desc, error);
    return TSR_OK;
}

tsr_status tsr_accord_refuse(const tsr_across_desc *desc, tsr_status status, tsr_error *error)
{
    tsr_across_desc ours;
    TSR_TRY(TSR_DESC_READ(tsr_across_desc, &ours, desc, error));
    return tsr_ranks_agree(ours.ranks, status, error);
}

/* What must be the same on all ranks, each as a hash and its complement. After an OR, they overlap if any differ. */
enum { SPLIT, PIXELS, PLANES, SCHEDULE, ORDER, FACTS };

static void add_fact(uint64_t *hash, const void *fact, size_t bytes)
{
    for (size_t i = 0; i < bytes; i++)
        *hash = (*hash ^ ((const uint8_t *)fact)[i]) * 0x100000001b3U + 1;
}

static void add_facts(uint64_t facts[FACTS], const tsr_frame *drawn, uint32_t rank_count)
{
    const tsr_exchange *exchange = &drawn->crossing->exchange;
    const tsr_journey *journey = &exchange->itinerary.journey;
    const bool has_linear_keys = exchange->merged.has_key && drawn->shot.view.orthographic;
    const uint32_t planes[] = {exchange->merged.rule,      exchange->merged.has_key,  exchange->merged.has_id,
                               exchange->finished.has_key, exchange->finished.has_id, has_linear_keys};
    add_fact(&facts[PIXELS], &drawn->shot.rect, sizeof drawn->shot.rect);
    add_fact(&facts[PIXELS], &drawn->shot.samples, sizeof drawn->shot.samples);
    add_fact(&facts[PLANES], planes, sizeof planes);
    if (journey->kind)
        add_fact(&facts[SCHEDULE], journey->kind->name, strlen(journey->kind->name));
    add_fact(&facts[SCHEDULE], &journey->radix, sizeof journey->radix);
    add_fact(&facts[ORDER], exchange->order, rank_count * sizeof *exchange->order);
}

tsr_status tsr_accord_close(const tsr_accord *accord, tsr_status status, const tsr_frame *frame, tsr_error *error)
{
    static const char *const names[FACTS] = {"split", "rows, samples, stereo or display",
                                             "depth, ids, filters, blend or kind of data", "composite", "order"};
    tsr_ranks *ranks = accord->desc.ranks;
    uint64_t facts[2 * FACTS] = {[SPLIT] = accord->desc.split};
    for (uint32_t i = 0; !status && accord->desc.split != TSR_ACROSS_SEGMENTS && i < tsr_frame_drawn_count(frame); i++)
        add_facts(facts, tsr_frame_drawn(frame, i), ranks->count);
    for (int fact = 0; fact < FACTS; fact++)
        facts[FACTS + fact] = ~facts[fact];
    TSR_TRY(tsr_ranks_combine(ranks, status, facts, sizeof facts, tsr_combine_bits, error));
    for (int fact = 0; fact < FACTS; fact++)
        if (facts[fact] & facts[FACTS + fact])
            return tsr_fail(error, TSR_ERROR_ARGUMENT, "the ranks' frames differ in their %s", names[fact]);
    return status;
}
