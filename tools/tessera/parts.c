/* Reads files as models, and sums up their parts. */
#include "tools/tessera/parts.h"

#include "base/alloc.h"
#include "base/error.h"
#include "tools/tessera/across.h"
#include "tools/tessera/messages.h"
#include "tools/tessera/words.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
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

/* The library's warning says what was taken of a volume, and this adds the options that take something else. */
static void warn_of_choices(const char *path, const tsr_model_info *info)
{
    const char *const options[] = {strstr(info->fields, ", ") ? " --field" : "",
                                   info->component_count > 1 ? " --component" : "",
                                   info->time_step_count > 1 ? " --time-step" : ""};
    const bool has_choice = *options[0] || *options[1] || *options[2];
    tsr_error text;
    tsr_error_set(&text, TSR_OK, "%s%s%s%s%s%s", info->warning, has_choice ? " (see" : "", options[0], options[1],
                  options[2], has_choice ? ")" : "");
    warn_about(path, text.message);
}

/* Takes over the reference, after a failure too. */
static tsr_status add_part(part_list *parts, part added, tsr_error *error)
{
    added.info = (tsr_mesh_info){TSR_DESC(tsr_mesh_info)};
    tsr_status status = tsr_mesh_get_info(added.mesh, &added.info, error);
    if (!status)
        status = TSR_GROW(parts->items, parts->capacity, parts->count + 1, error);
    if (status)
        tsr_mesh_release(added.mesh);
    else
        parts->items[parts->count++] = added;
    return status;
}

static tsr_status add_extracts(part_list *parts, const reading *how, const char *path, tsr_error *error)
{
    const settings *asked = how->asked;
    const part source = parts->items[parts->count - 1];
    const double level = asked->iso.value, *range = source.grid.range;
    part surface = {0}, slice = {.is_slice = true};
    if (asked->iso.given && how->in_series && !(source.grid.has_range && level >= range[0] && level <= range[1])) {
        if (how->warn)
            warn_about(path, phrase_of("no isosurface: the values are from %.7g to %.7g", range[0], range[1]).text);
    } else if (asked->iso.given) {
        TSR_TRY(tsr_volume_extract_surface(how->runtime, source.volume, level, &surface.mesh, error));
        TSR_TRY(agree_among(sharing_ranks(asked), add_part(parts, surface, error), error));
    }
    if (!asked->slice.count)
        return TSR_OK;
    TSR_TRY(tsr_volume_extract_slice(how->runtime, source.volume, asked->slice.numbers, field_name(asked), &slice.mesh,
                                     error));
    return add_part(parts, slice, error);
}

static tsr_status add_volume(part_list *parts, const tsr_model *model, const reading *how, const tsr_load_desc *desc,
                             tsr_error *error)
{
    const size_t index = parts->count - 1;
    part *holder = &parts->items[index];
    TSR_TRY(tsr_model_get_volume(model, &holder->volume, error));
    if (!holder->volume)
        return TSR_OK;
    holder->is_volume = true, holder->took_field = desc->field != NULL;
    holder->grid = (tsr_volume_info){TSR_DESC(tsr_volume_info)};
    TSR_TRY(tsr_volume_get_info(holder->volume, &holder->grid, error));
    const settings *asked = how->asked;
    const tsr_status status = add_extracts(parts, how, desc->path, error);
    if (status)
        tsr_error_prefix(error, desc->path);
    if ((asked->iso.given || asked->slice.count) && !asked->transfer)
        tsr_volume_release(parts->items[index].volume), parts->items[index].volume = NULL;
    return status;
}

static tsr_status add_meshes(part_list *parts, const tsr_model *model, const reading *how, const tsr_load_desc *desc,
                             tsr_error *error)
{
    tsr_model_info info = {TSR_DESC(tsr_model_info)};
    TSR_TRY(tsr_model_get_info(model, &info, error));
    parts->left_out_elements += info.left_out_elements;
    if (how->warn && *info.warning)
        warn_of_choices(desc->path, &info);
    for (uint32_t index = 0; index < info.part_count; index++) {
        part added = {0};
        TSR_TRY(tsr_model_get_part(model, index, &added.mesh, error));
        TSR_TRY(add_part(parts, added, error));
        if (how->warn)
            warn_of_skipped(desc->path, &parts->items[parts->count - 1].info);
    }
    volume_choices *choices = &parts->items[parts->count - 1].choices;
    *choices = (volume_choices){.component_count = info.component_count, .time_step_count = info.time_step_count};
    snprintf(choices->taken, sizeof choices->taken, "%s", info.field);
    snprintf(choices->arrays, sizeof choices->arrays, "%s", info.fields);
    return TSR_OK;
}

static tsr_status add_model(part_list *parts, const tsr_model *model, const reading *how, const tsr_load_desc *desc,
                            tsr_error *error)
{
    tsr_ranks *ranks = sharing_ranks(how->asked);
    TSR_TRY(agree_among(ranks, add_meshes(parts, model, how, desc, error), error));
    return agree_among(ranks, add_volume(parts, model, how, desc, error), error);
}

tsr_load_desc load_desc_of(const reading *how, const char *path)
{
    const settings *asked = how->asked;
    return (tsr_load_desc){TSR_DESC(tsr_load_desc),     .path = path,
                           .field = asked->field,       .component = asked->component,
                           .time_step = how->time_step, .ranks = sharing_ranks(asked)};
}

/* A field that a volume lacks may be that of a mesh beside it. */
static bool may_drop_field(const settings *asked, tsr_status failure)
{
    return failure == TSR_ERROR_ARGUMENT && asked->field && asked->file_count > 1;
}

bool may_load_otherwise(const settings *asked, tsr_status failure)
{
    return asked->dims[0] || may_drop_field(asked, failure);
}

tsr_status part_list_read(part_list *parts, const reading *how, const char *path, const tsr_model *loaded,
                          tsr_error *error)
{
    const settings *asked = how->asked;
    tsr_load_desc desc = load_desc_of(how, path);
    if (loaded)
        return add_model(parts, loaded, how, &desc, error);
    tsr_model *model = NULL;
    /* Of several files, the raw one is that which is in no format. */
    const bool is_raw = asked->dims[0] && (asked->file_count == 1 || tsr_model_load(how->runtime, &desc, &model, NULL));
    if (is_raw) {
        desc.type = (tsr_type)(asked->type.index + 1);
        memcpy(desc.dims, asked->dims, sizeof desc.dims);
        memcpy(desc.spacing, asked->spacing, sizeof desc.spacing);
    }
    tsr_status status = model ? TSR_OK : tsr_model_load(how->runtime, &desc, &model, error);
    if (may_drop_field(asked, status)) {
        desc.field = NULL, desc.component = 0;
        status = tsr_model_load(how->runtime, &desc, &model, error);
    }
    if (!status)
        status = add_model(parts, model, how, &desc, error);
    tsr_model_destroy(model);
    return status;
}

const part *find_volume(const part_list *parts)
{
    for (size_t index = 0; index < parts->count; index++)
        if (parts->items[index].is_volume)
            return &parts->items[index];
    return NULL;
}

bool part_list_has_file(const part_list *parts, size_t file)
{
    for (size_t index = 0; index < parts->count; index++)
        if (parts->items[index].file == file)
            return true;
    return false;
}

void part_list_drop_file(part_list *parts, size_t file)
{
    size_t kept = 0;
    for (size_t index = 0; index < parts->count; index++) {
        const part each = parts->items[index];
        if (each.file == file)
            tsr_mesh_release(each.mesh), tsr_volume_release(each.volume);
        else
            parts->items[kept++] = each;
    }
    parts->count = kept;
}

void part_list_clear(part_list *parts)
{
    for (size_t index = 0; index < parts->count; index++) {
        tsr_mesh_release(parts->items[index].mesh);
        tsr_volume_release(parts->items[index].volume);
    }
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
        const part *each = &parts->items[index];
        const double *own = each->volume ? each->grid.bounds : each->info.bounds;
        const bool is_drawn = each->volume || each->info.triangle_count > each->info.skipped_triangles;
        for (int axis = 0; axis < 3 && is_drawn; axis++) {
            bounds[axis] = fmin(bounds[axis], own[axis]);
            bounds[axis + 3] = fmax(bounds[axis + 3], own[axis + 3]);
        }
    }
}
