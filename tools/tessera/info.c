/* tessera info: what a file holds. */
#include "base/alloc.h"
#include "base/error.h"
#include "base/maths.h"
#include "tools/tessera/commands.h"
#include "tools/tessera/info_config.h"
#include "tools/tessera/json.h"
#include "tools/tessera/parts.h"
#include "tools/tessera/showing.h"
#include "tools/tessera/volume_values.h"
#include "tools/tessera/words.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

typedef struct summary {
    const char *kind;
    uint64_t counts[3], skipped[3]; /* by tsr_primitive */
    uint64_t vertices, left_out_elements, memory_bytes;
    double area, bounds[6], read_ms, build_ms;
    bool has_colors;
    field_list fields;
    const timeline *steps;
    const part *holder; /* of the volume, or NULL */
} summary;

static tsr_status sum_up(const part_list *parts, summary *sum, tsr_error *error)
{
    static const char *const kinds[] = {[TSR_TRIANGLES] = "mesh", [TSR_LINES] = "lines", [TSR_POINTS] = "points"};
    sum->left_out_elements = parts->left_out_elements;
    for (size_t index = 0; index < parts->count; index++) {
        const tsr_mesh_info *info = &parts->items[index].info;
        if (!sum->kind && info->triangle_count)
            sum->kind = kinds[info->primitive];
        sum->counts[info->primitive] += info->triangle_count;
        sum->skipped[info->primitive] += info->skipped_triangles;
        sum->vertices += info->vertex_count;
        sum->memory_bytes += info->memory_bytes;
        sum->area += info->area;
        sum->has_colors |= info->has_colors || info->texture_count;
        sum->read_ms = fmax(sum->read_ms, info->read_ms);
        sum->build_ms += info->build_ms;
    }
    const part *holder = sum->holder = find_volume(parts);
    if (holder && holder->volume) {
        sum->kind = "volume", sum->memory_bytes = holder->grid.memory_bytes;
        sum->read_ms = holder->grid.read_ms, sum->build_ms = holder->grid.build_ms;
    }
    sum->kind = sum->kind ? sum->kind : "empty";
    memcpy(sum->bounds, no_bounds, sizeof sum->bounds);
    widen_bounds(sum->bounds, parts);
    if (sum->bounds[0] > sum->bounds[3])
        memset(sum->bounds, 0, sizeof sum->bounds);
    return list_fields(parts, &sum->fields, error);
}

static const char *place_of(const tsr_field_info *field)
{
    return field->on_cells ? "cells" : "points";
}

static void print_field_json(json *writer, const tsr_field_info *field)
{
    json_begin_line(writer, NULL);
    json_string(writer, "name", field->name);
    json_string(writer, "on", place_of(field));
    json_count(writer, "components", field->components);
    if (field->has_range)
        json_numbers(writer, "range", field->range, 2);
    else
        json_string(writer, "range", NULL);
    json_end_object(writer);
}

static void print_grid_json(json *writer, const part *holder)
{
    const tsr_volume_info *grid = &holder->grid;
    const volume_choices *choices = &holder->choices;
    json_string(writer, "array", *choices->taken ? choices->taken : NULL);
    json_string(writer, "array_names", choices->arrays);
    json_count(writer, "components", choices->component_count);
    json_count(writer, "time_steps", choices->time_step_count);
    json_numbers(writer, "dims", (double[]){grid->dims[0], grid->dims[1], grid->dims[2]}, 3);
    json_numbers(writer, "spacing", grid->spacing, 3);
    json_string(writer, "type", type_name(grid->type - 1));
    if (grid->has_range)
        json_numbers(writer, "range", grid->range, 2);
    else
        json_string(writer, "range", NULL);
}

static void print_json(const char *path, const summary *sum)
{
    json writer = {0};
    json_begin_object(&writer, NULL);
    json_string(&writer, "file", path);
    json_string(&writer, "kind", sum->kind);
    if (sum->holder)
        print_grid_json(&writer, sum->holder);
    json_count(&writer, "triangles", sum->counts[TSR_TRIANGLES]);
    json_count(&writer, "lines", sum->counts[TSR_LINES]);
    json_count(&writer, "points", sum->counts[TSR_POINTS]);
    json_count(&writer, "vertices", sum->vertices);
    json_count(&writer, "skipped_triangles", sum->skipped[TSR_TRIANGLES]);
    json_count(&writer, "skipped_lines", sum->skipped[TSR_LINES]);
    json_count(&writer, "skipped_points", sum->skipped[TSR_POINTS]);
    json_count(&writer, "left_out_elements", sum->left_out_elements);
    json_number(&writer, "area", sum->area);
    json_numbers(&writer, "bounds", sum->bounds, 6);
    json_bool(&writer, "has_colors", sum->has_colors);
    json_begin_array(&writer, "fields");
    for (size_t index = 0; index < sum->fields.count; index++)
        print_field_json(&writer, &sum->fields.items[index]);
    json_end_array(&writer);
    json_count(&writer, "steps", tsr_series_step_count(sum->steps->longest));
    json_begin_array(&writer, "times");
    for (size_t step = 0; step < tsr_series_step_count(sum->steps->longest); step++)
        json_number(&writer, NULL, tsr_series_time(sum->steps->longest, step));
    json_end_array(&writer);
    json_count(&writer, "memory_bytes", sum->memory_bytes);
    json_measurement(&writer, "read_ms", sum->read_ms);
    json_measurement(&writer, "build_ms", sum->build_ms);
    json_end_object(&writer);
}

static void print_field_row(const tsr_field_info *field)
{
    printf("field      ");
    print_plainly(field->name);
    printf(": on %s, ", place_of(field));
    if (field->components > 1)
        printf("%u components, magnitude ", field->components);
    if (field->has_range)
        printf("%.7g to %.7g\n", field->range[0], field->range[1]);
    else
        printf("without values\n");
}

static void print_choice_rows(const volume_choices *choices)
{
    if (*choices->arrays) {
        printf("arrays     ");
        print_plainly(choices->arrays);
        printf("; this is '");
        print_plainly(choices->taken);
        printf("'\n");
    }
    if (choices->component_count > 1)
        printf("components %u\n", choices->component_count);
    if (choices->time_step_count > 1)
        printf("time steps %u\n", choices->time_step_count);
}

static void print_grid_rows(const tsr_volume_info *grid)
{
    printf("dims       %u x %u x %u\n", grid->dims[0], grid->dims[1], grid->dims[2]);
    printf("spacing    %.7g, %.7g, %.7g\n", grid->spacing[0], grid->spacing[1], grid->spacing[2]);
    printf("type       %s\n", type_name(grid->type - 1));
    if (grid->has_range)
        printf("range      %.7g to %.7g\n", grid->range[0], grid->range[1]);
    else
        printf("range      none: no voxel is finite\n");
}

static void print_count_rows(const summary *sum)
{
    printf("triangles  %" PRIu64 "\n", sum->counts[TSR_TRIANGLES]);
    printf("vertices   %" PRIu64 "\n", sum->vertices);
    printf("lines      %" PRIu64 "\n", sum->counts[TSR_LINES]);
    printf("points     %" PRIu64 "\n", sum->counts[TSR_POINTS]);
    printf("skipped    %" PRIu64 " not finite, %" PRIu64 " left out\n",
           sum->skipped[TSR_TRIANGLES] + sum->skipped[TSR_LINES] + sum->skipped[TSR_POINTS], sum->left_out_elements);
    printf("area       %.7g\n", sum->area);
}

/* They choose among a volume's values, or cut them. */
static tsr_status check_options(const stage *set, tsr_error *error)
{
    const settings *asked = set->asked;
    const medium seen = {.has_volume = find_volume(&set->parts) != NULL};
    if (!seen.has_volume && (asked->field || asked->component))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "%s applies to 'tessera info' only for a volume",
                        asked->field ? "--field" : "--component");
    return medium_settle(&seen, asked, error);
}

static void print_table(const summary *sum)
{
    const tsr_series *series = sum->steps->longest;
    const size_t steps = tsr_series_step_count(series), shown = sum->steps->first_step;
    if (steps > 1)
        printf("steps      %zu, from time %.10g to %.10g; this is step %zu, at %.10g\n", steps,
               tsr_series_time(series, 0), tsr_series_time(series, steps - 1), shown, tsr_series_time(series, shown));
    printf("kind       %s\n", sum->kind);
    const bool has_mesh = strcmp(sum->kind, "volume") != 0;
    if (sum->holder) {
        print_choice_rows(&sum->holder->choices);
        print_grid_rows(&sum->holder->grid);
    }
    if (has_mesh)
        print_count_rows(sum);
    for (int axis = 0; axis < 3; axis++)
        printf("%c          %.10g to %.10g\n", 'x' + axis, sum->bounds[axis], sum->bounds[axis + 3]);
    if (has_mesh)
        printf("colours    %s\n", sum->has_colors ? "yes" : "no");
    for (size_t index = 0; index < sum->fields.count; index++)
        print_field_row(&sum->fields.items[index]);
    printf("memory     %" PRIu64 " bytes\n", sum->memory_bytes);
}

tsr_status run_info(const settings *asked, tsr_error *error)
{
    if (is_config_file(asked->files[0]))
        return describe_config(asked, error);
    stage set = {.asked = asked};
    summary sum = {.steps = &set.steps};

    tsr_status status = stage_start_runtime(&set, error);
    if (!status)
        status = stage_open(&set, error);
    if (!status)
        status = timeline_read(&set.steps, 0, set.runtime, true, &set.parts, error);
    if (!status)
        status = check_options(&set, error);
    if (!status)
        status = sum_up(&set.parts, &sum, error);
    if (!status && asked->json)
        print_json(asked->files[0], &sum);
    else if (!status)
        print_table(&sum);

    tsr_free(sum.fields.items);
    stage_destroy(&set);
    return status;
}
