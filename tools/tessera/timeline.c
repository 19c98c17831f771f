/* Opens each FILE as a series, and reads a step of all of them. */
#include "tools/tessera/timeline.h"

#include "base/alloc.h"
#include "base/error.h"
#include "tools/tessera/words.h"

static tsr_status fail_for_step(const timeline *steps, tsr_error *error)
{
    return tsr_fail(error, TSR_ERROR_ARGUMENT, "--time-step: there is no step %u among %s, counted from 0",
                    steps->asked->time_step.value, counted(steps->step_count, "step").text);
}

tsr_status timeline_open(timeline *steps, const settings *asked, tsr_error *error)
{
    if (!(steps->series = tsr_alloc(asked->file_count, sizeof(tsr_series *), error)))
        return TSR_ERROR_MEMORY;
    steps->asked = asked, steps->file_count = asked->file_count;
    for (size_t file = 0; file < asked->file_count; file++) {
        TSR_TRY(tsr_series_open(asked->files[file], &steps->series[file], error));
        const size_t count = tsr_series_step_count(steps->series[file]);
        if (count > 1 && steps->step_count > 1 && count != steps->step_count)
            return tsr_fail(error, TSR_ERROR_ARGUMENT, "%s: has %zu steps, and an earlier FILE has %zu",
                            asked->files[file], count, steps->step_count);
        if (count > steps->step_count)
            steps->longest = steps->series[file], steps->step_count = count;
    }
    steps->inner_step = steps->step_count == 1 ? asked->time_step.value : 0;
    if (!asked->time_step.given || steps->inner_step)
        return TSR_OK;
    if (asked->time_step.value >= steps->step_count)
        return fail_for_step(steps, error);
    steps->first_step = asked->time_step.value, steps->step_count = 1;
    return TSR_OK;
}

static tsr_status take_over(part_list *parts, part_list *earlier, size_t file, tsr_error *error)
{
    for (size_t index = 0; index < earlier->count; index++)
        if (earlier->items[index].file == file) {
            TSR_TRY(TSR_GROW(parts->items, parts->capacity, parts->count + 1, error));
            parts->items[parts->count++] = earlier->items[index];
            earlier->items[index].mesh = NULL, earlier->items[index].volume = NULL;
        }
    return TSR_OK;
}

static tsr_status read_file(const timeline *steps, size_t file, size_t step, tsr_runtime *runtime, bool warn,
                            part_list *parts, tsr_error *error)
{
    const size_t first = parts->count;
    const bool in_series = steps->step_count > 1 && tsr_series_step_count(steps->series[file]) > 1;
    const reading how = {steps->asked, runtime, steps->inner_step, warn, in_series};
    const char *path = NULL;
    tsr_status status = TSR_OK;
    for (size_t piece = 0; !status && (path = tsr_series_path(steps->series[file], step, piece)); piece++)
        status = part_list_read(parts, &how, path, error);
    for (size_t index = first; index < parts->count; index++)
        parts->items[index].file = file;
    if (status)
        part_list_drop_file(parts, file);
    return status;
}

static tsr_status check_volumes(const timeline *steps, const part_list *parts, tsr_error *error)
{
    const part *first = find_volume(parts);
    if (!first)
        return steps->inner_step ? fail_for_step(steps, error) : TSR_OK;
    for (const part *other = first + 1; other < parts->items + parts->count; other++)
        if (other->is_volume)
            return tsr_fail(error, TSR_ERROR_ARGUMENT, "%s: has a second volume, and a picture takes only one",
                            steps->asked->files[other->file]);
    return TSR_OK;
}

tsr_status timeline_read(const timeline *steps, size_t step, tsr_runtime *runtime, bool warn, part_list *parts,
                         tsr_error *error)
{
    part_list earlier = *parts;
    *parts = (part_list){0};
    tsr_status status = TSR_OK;
    for (size_t file = 0; file < steps->file_count && !status; file++)
        if (tsr_series_step_count(steps->series[file]) > 1)
            status = read_file(steps, file, steps->first_step + step, runtime, warn, parts, error);
        else if (part_list_has_file(&earlier, file))
            status = take_over(parts, &earlier, file, error);
        else
            status = read_file(steps, file, 0, runtime, warn, parts, error);
    part_list_clear(&earlier);
    return status ? status : check_volumes(steps, parts, error);
}

void timeline_close(timeline *steps)
{
    for (size_t file = 0; file < steps->file_count; file++)
        tsr_series_destroy(steps->series[file]);
    tsr_free((void *)steps->series);
    *steps = (timeline){0};
}
