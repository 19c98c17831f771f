/* From a path to a model's built meshes, or its volume. */
#include "base/clock.h"
#include "base/desc.h"
#include "io/formats.h"
#include "io/volumes/grid.h"
#include "scene/mesh.h"

#include <string.h>
#include <tessera/model.h>

#define READING_SHARE 0.5 /* of the progress: text takes more, and binary files less */

struct tsr_model {
    tsr_mesh *parts[TSR_MOST_PARTS];
    char warning[sizeof(tsr_geometry){0}.warning];
    tsr_volume_load load;
};

static void finish_volume(tsr_team *team, tsr_volume *volume, double read_ms)
{
    const int64_t begin_ns = tsr_now_ns();
    tsr_volume_finish(team, volume);
    volume->info.read_ms = read_ms, volume->info.build_ms = tsr_ms(tsr_now_ns() - begin_ns);
}

/* On failure the model has no parts. With room for only one, it takes no volume. */
static tsr_status load(tsr_runtime *runtime, const tsr_load_desc *desc, size_t most_parts, tsr_model *model,
                       tsr_error *error)
{
    tsr_team *team;
    tsr_load_desc ours;
    TSR_TRY(tsr_team_of(runtime, &team, error));
    TSR_TRY(TSR_DESC_READ(tsr_load_desc, &ours, desc, error));
    if (!ours.path || !*ours.path)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the path to load is %s", ours.path ? "empty" : "NULL");

    tsr_geometry geometry;
    tsr_progress progress = tsr_progress_start(ours.progress, ours.progress_context, READING_SHARE);
    const int64_t begin_ns = tsr_now_ns();
    model->load.desc = ours;
    tsr_volume_load *wanted = most_parts > 1 ? &model->load : NULL;
    if (!wanted && (tsr_asks_for_raw(&ours) || ours.time_step))
        return tsr_fail(error, TSR_ERROR_ARGUMENT,
                        "dims, type and time_step are for volumes, which tsr_model_load reads");
    TSR_TRY(tsr_read_model(team, ours.path, TSR_CHUNK_BYTES, &progress, &geometry, wanted, error));
    const double read_ms = tsr_ms(tsr_now_ns() - begin_ns);
    if (model->load.volume)
        finish_volume(team, model->load.volume, read_ms);
    memcpy(model->warning, geometry.warning, sizeof model->warning);
    const tsr_status status = tsr_parts_from_geometry(team, &geometry, &progress, most_parts, model->parts, error);
    if (status)
        tsr_error_prefix(error, ours.path);
    else
        model->parts[0]->info.read_ms = read_ms;
    return status;
}

tsr_status tsr_mesh_load(tsr_runtime *runtime, const tsr_load_desc *desc, tsr_mesh **mesh, tsr_error *error)
{
    TSR_REQUIRE(mesh, error);
    tsr_model model = {0};
    const tsr_status status = load(runtime, desc, 1, &model, error);
    *mesh = model.parts[0];
    return status;
}

tsr_status tsr_model_load(tsr_runtime *runtime, const tsr_load_desc *desc, tsr_model **model, tsr_error *error)
{
    TSR_REQUIRE(model, error);
    if (!(*model = tsr_alloc(1, sizeof **model, error)))
        return TSR_ERROR_MEMORY;
    const tsr_status status = load(runtime, desc, TSR_MOST_PARTS, *model, error);
    if (status) {
        tsr_model_destroy(*model);
        *model = NULL;
    }
    return status;
}

tsr_status tsr_model_load_all(tsr_runtime *runtime, const tsr_load_desc *descs, size_t count, tsr_model **models,
                              tsr_error *error)
{
    TSR_REQUIRE(models, error);
    memset((void *)models, 0, count * sizeof(tsr_model *));
    TSR_REQUIRE(descs, error);
    tsr_status status = TSR_OK;
    for (size_t i = 0; i < count && !status; i++)
        status = tsr_model_load(runtime, tsr_desc_at(descs, i), &models[i], error);
    for (size_t i = 0; i < count && status; i++)
        tsr_model_destroy(models[i]), models[i] = NULL;
    return status;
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
