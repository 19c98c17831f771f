/* From a path to a model's built meshes, or its volume. */
#include "base/clock.h"
#include "base/desc.h"
#include "io/formats.h"
#include "io/shares/shares.h"
#include "scene/mesh.h"
#include "scene/shares/brick.h"

#include <string.h>

#define READING_SHARE 0.5 /* of the progress: text takes more, and binary files less */

static void finish_volume(tsr_team *team, tsr_volume *volume, double read_ms)
{
    const int64_t begin_ns = tsr_now_ns();
    tsr_volume_finish(team, volume);
    volume->info.read_ms = read_ms, volume->info.build_ms = tsr_ms(tsr_now_ns() - begin_ns);
}

tsr_status tsr_load_read(tsr_load *load, tsr_division division, tsr_error *error)
{
    tsr_model *model = load->model;
    const int64_t begin_ns = tsr_now_ns();
    TSR_TRY(tsr_read_divided(load->team, model->load.desc.path, TSR_CHUNK_BYTES, &load->progress, division,
                             &load->geometry, load->most_parts > 1 ? &model->load : NULL, error));
    load->read_ms = tsr_ms(tsr_now_ns() - begin_ns);
    memcpy(model->warning, load->geometry.warning, sizeof model->warning);
    return TSR_OK;
}

tsr_status tsr_load_build(tsr_load *load, tsr_ranks *ranks, tsr_error *error)
{
    tsr_model *model = load->model;
    tsr_status status = TSR_OK;
    if (model->load.volume)
        finish_volume(load->team, model->load.volume, load->read_ms);
    if (ranks)
        status = tsr_brick_agree(ranks, model->load.volume, error);
    if (!status)
        status = tsr_shares_from_geometry(load->team, ranks, &load->geometry, &load->progress, load->most_parts,
                                          model->parts, error);
    if (status)
        tsr_error_prefix(error, model->load.desc.path);
    else
        model->parts[0]->info.read_ms = load->read_ms;
    return status;
}

static tsr_status begin_load(tsr_load *load, tsr_runtime *runtime, const tsr_load_desc *desc, const tsr_ranks *ranks,
                             tsr_error *error)
{
    tsr_load_desc ours;
    TSR_TRY(tsr_team_of(runtime, &load->team, error));
    TSR_TRY(TSR_DESC_READ(tsr_load_desc, &ours, desc, error));
    if (!ours.path || !*ours.path)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the path to load is %s", ours.path ? "empty" : "NULL");
    if (ours.ranks != ranks)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "files that are loaded together must have the same ranks");
    if (load->most_parts == 1 && (tsr_asks_for_raw(&ours) || ours.time_step))
        return tsr_fail(error, TSR_ERROR_ARGUMENT,
                        "dims, type and time_step are for volumes, which tsr_model_load reads");
    if (!(load->model = tsr_alloc(1, sizeof *load->model, error)))
        return TSR_ERROR_MEMORY;
    load->model->load.desc = ours;
    load->progress = tsr_progress_start(ours.progress, ours.progress_context, READING_SHARE);
    return TSR_OK;
}

/* `models` may be NULL only if `status` is a failure, which the other ranks must still be told of. */
static tsr_status load_all(tsr_runtime *runtime, tsr_status status, const tsr_load_desc *descs, size_t count,
                           size_t most_parts, tsr_model **models, tsr_error *error)
{
    for (size_t i = 0; models && i < count; i++)
        models[i] = NULL;
    tsr_load_desc first;
    TSR_TRY(TSR_DESC_READ(tsr_load_desc, &first, descs, error));
    if (first.ranks)
        TSR_TRY(tsr_ranks_check(first.ranks, error));
    tsr_load *loads = status ? NULL : tsr_alloc(count, sizeof *loads, error);
    if (!status && !loads)
        status = TSR_ERROR_MEMORY;
    for (size_t i = 0; !status && i < count; i++) {
        loads[i].most_parts = most_parts;
        status = begin_load(&loads[i], runtime, tsr_desc_at(descs, i), first.ranks, error);
    }
    if (first.ranks)
        status = tsr_load_shares(first.ranks, status, loads, count, error);
    for (size_t i = 0; !first.ranks && !status && i < count; i++)
        if (!(status = tsr_load_read(&loads[i], (tsr_division){0}, error)))
            status = tsr_load_build(&loads[i], NULL, error);
    for (size_t i = 0; loads && i < count; i++) {
        tsr_geometry_free(&loads[i].geometry);
        if (status)
            tsr_model_destroy(loads[i].model);
        else if (models)
            models[i] = loads[i].model;
    }
    tsr_free(loads);
    return status;
}

static tsr_status check_result(const void *result, const char *function, const char *name, tsr_error *error)
{
    return result ? TSR_OK : tsr_fail(error, TSR_ERROR_ARGUMENT, "%s: %s is NULL", function, name);
}

tsr_status tsr_mesh_load(tsr_runtime *runtime, const tsr_load_desc *desc, tsr_mesh **mesh, tsr_error *error)
{
    tsr_model *model;
    const tsr_status status =
        load_all(runtime, check_result((const void *)mesh, __func__, "mesh", error), desc, 1, 1, &model, error);
    if (mesh)
        *mesh = model ? tsr_mesh_retain(model->parts[0]) : NULL;
    tsr_model_destroy(model);
    return status;
}

tsr_status tsr_model_load(tsr_runtime *runtime, const tsr_load_desc *desc, tsr_model **model, tsr_error *error)
{
    return load_all(runtime, check_result((const void *)model, __func__, "model", error), desc, 1, TSR_MOST_PARTS,
                    model, error);
}

tsr_status tsr_model_load_all(tsr_runtime *runtime, const tsr_load_desc *descs, size_t count, tsr_model **models,
                              tsr_error *error)
{
    return count ? load_all(runtime, check_result((const void *)models, __func__, "models", error), descs, count,
                            TSR_MOST_PARTS, models, error)
                 : TSR_OK;
}

void tsr_model_destroy(tsr_model *model)
{
    for (size_t part = 0; model && part < TSR_MOST_PARTS; part++)
        tsr_mesh_release(model->parts[part]);
    tsr_volume_release(model ? model->load.volume : NULL);
    tsr_free(model);
}

static uint32_t part_count(const tsr_model *model)
{
    uint32_t count = 1;
    while (count < TSR_MOST_PARTS && model->parts[count])
        count++;
    return count;
}

tsr_status tsr_model_get_info(const tsr_model *model, tsr_model_info *info, tsr_error *error)
{
    TSR_REQUIRE(model, error);
    const tsr_model_info ours = {.part_count = part_count(model),
                                 .left_out_elements = model->parts[0]->info.left_out_elements,
                                 .warning = model->warning,
                                 .component_count = model->load.component_count,
                                 .time_step_count = model->load.time_step_count,
                                 .field = model->load.field,
                                 .fields = model->load.fields};
    return TSR_DESC_WRITE(tsr_model_info, &ours, info, error);
}

tsr_status tsr_model_get_part(const tsr_model *model, uint32_t index, tsr_mesh **mesh, tsr_error *error)
{
    TSR_REQUIRE(mesh, error);
    *mesh = NULL;
    TSR_REQUIRE(model, error);
    if (index >= part_count(model))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the model has no part %u: it has %u", index, part_count(model));
    *mesh = tsr_mesh_retain(model->parts[index]);
    return TSR_OK;
}

tsr_status tsr_model_get_volume(const tsr_model *model, tsr_volume **volume, tsr_error *error)
{
    TSR_REQUIRE(volume, error);
    *volume = NULL;
    TSR_REQUIRE(model, error);
    *volume = model->load.volume ? tsr_volume_retain(model->load.volume) : NULL;
    return TSR_OK;
}
