/* Reads files as models, and sums up their parts. */
#include "tools/tessera/parts.h"

#include "base/alloc.h"
#include "base/error.h"
#include "tools/tessera/messages.h"
#include "tools/tessera/words.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

const double no_bounds[6] = {INFINITY, INFINITY, INFINITY, -INFINITY, -INFINITY, -INFINITY};

static void warn_about(const char *path, const char *text)
{
    /* An error record keeps any path to one line. */
    tsr_error warning;
    tsr_error_set(&warning, TSR_OK, "%s: %s", path, text);
    print_warning("%s", warning.message);
}

static void warn_of_skipped(const char *path, const tsr_mesh_info *info)
{
    static const char *const phrases[] = {[TSR_TRIANGLES] = "triangles skipped for a NaN or infinite corner",
                                          [TSR_LINES] = "lines skipped for a NaN or infinite end",
                                          [TSR_POINTS] = "points skipped for a NaN or infinite position"};
    if (info->skipped_triangles)
        warn_about(path, phrase_of("%s: %" PRIu64, phrases[info->primitive], info->skipped_triangles).text);
}

static tsr_status add_model(part_list *parts, const tsr_model *model, const char *path, bool warn, tsr_error *error)
{
    tsr_model_info info = {TSR_DESC(tsr_model_info)};
    TSR_TRY(tsr_model_get_info(model, &info, error));
    TSR_TRY(TSR_GROW(parts->items, parts->capacity, parts->count + info.part_count, error));
    parts->left_out_elements += info.left_out_elements;
    if (warn && *info.warning)
        warn_about(path, info.warning);
    for (uint32_t index = 0; index < info.part_count; index++) {
        part *added = &parts->items[parts->count];
        *added = (part){.info = {TSR_DESC(tsr_mesh_info)}};
        TSR_TRY(tsr_model_get_part(model, index, &added->mesh, error));
        parts->count++;
        TSR_TRY(tsr_mesh_get_info(added->mesh, &added->info, error));
        if (warn)
            warn_of_skipped(path, &added->info);
    }
    return TSR_OK;
}

tsr_status part_list_read(part_list *parts, tsr_runtime *runtime, const char *path, bool warn, tsr_error *error)
{
    tsr_model *model = NULL;
    TSR_TRY(tsr_model_load(runtime, &(tsr_load_desc){TSR_DESC(tsr_load_desc), .path = path}, &model, error));
    const tsr_status status = add_model(parts, model, path, warn, error);
    tsr_model_destroy(model);
    return status;
}

void part_list_clear(part_list *parts)
{
    for (size_t index = 0; index < parts->count; index++)
        tsr_mesh_release(parts->items[index].mesh);
    tsr_free(parts->items);
    *parts = (part_list){0};
}

static tsr_status add_field(field_list *fields, const tsr_field_info *added, tsr_error *error)
{
    for (size_t index = 0; index < fields->count; index++) {
        tsr_field_info *known = &fields->items[index];
        if (known->on_cells != added->on_cells || strcmp(known->name, added->name) != 0)
            continue;
        if (!known->has_range) {
            *known = *added;
        } else if (added->has_range) {
            known->range[0] = fmin(known->range[0], added->range[0]);
            known->range[1] = fmax(known->range[1], added->range[1]);
        }
        return TSR_OK;
    }
    TSR_TRY(TSR_GROW(fields->items, fields->capacity, fields->count + 1, error));
    fields->items[fields->count++] = *added;
    return TSR_OK;
}

tsr_status list_fields(const part_list *parts, field_list *fields, tsr_error *error)
{
    for (size_t index = 0; index < parts->count; index++)
        for (uint64_t number = 0; number < parts->items[index].info.field_count; number++) {
            tsr_field_info field = {TSR_DESC(tsr_field_info)};
            TSR_TRY(tsr_mesh_get_field_info(parts->items[index].mesh, number, &field, error));
            TSR_TRY(add_field(fields, &field, error));
        }
    return TSR_OK;
}

void widen_bounds(double bounds[6], const part_list *parts)
{
    for (size_t index = 0; index < parts->count; index++) {
        const tsr_mesh_info *info = &parts->items[index].info;
        for (int axis = 0; axis < 3 && info->triangle_count > info->skipped_triangles; axis++) {
            bounds[axis] = fmin(bounds[axis], info->bounds[axis]);
            bounds[axis + 3] = fmax(bounds[axis + 3], info->bounds[axis + 3]);
        }
    }
}
