/* From a path to a model's built meshes. */
#include "base/clock.h"
#include "base/desc.h"
#include "io/formats.h"
#include "scene/mesh.h"

#include <string.h>
#include <tessera/model.h>

#define READING_SHARE 0.5 /* of the progress: text takes more, and binary files less */

struct tsr_model {
    tsr_mesh *parts[TSR_MOST_PARTS];
    char warning[sizeof(tsr_geometry){0}.warning];
};

/* On failure the model has no parts. */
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
    TSR_TRY(tsr_read_geometry(team, ours.path, TSR_CHUNK_BYTES, &progress, &geometry, error));
    const double read_ms = tsr_ms(tsr_now_ns() - begin_ns);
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
        tsr_free(*model);
        *model = NULL;
    }
    return status;
}

void tsr_model_destroy(tsr_model *model)
{
    for (size_t part = 0; model && part < TSR_MOST_PARTS; part++)
        tsr_mesh_release(model->parts[part]);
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
                                 .warning = model->warning};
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
