/* Opens each FILE as a series, and reads a step of all of them. */
#include "tools/tessera/timeline.h"

#include "base/alloc.h"
#include "base/error.h"
#include "tools/tessera/across.h"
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

/* One call of timeline_read. */
typedef struct step_reader {
    const timeline *steps;
    size_t step;
    reading how;
    part_list earlier;
    tsr_model **models; /* of all files that must be read, in their order; NULL if they are read one by one */
    size_t model_count, next_model;
} step_reader;

static bool moves(const timeline *steps, size_t file)
{
    return tsr_series_step_count(steps->series[file]) > 1;
}

static bool is_kept(const step_reader *self, size_t file)
{
    return !moves(self->steps, file) && part_list_has_file(&self->earlier, file);
}

static const char *path_of(const step_reader *self, size_t file, size_t piece)
{
    const timeline *steps = self->steps;
    return tsr_series_path(steps->series[file], moves(steps, file) ? steps->first_step + self->step : 0, piece);
}

/* Counts the files that must be read, and describes them unless `descs` is NULL. */
static size_t list_loads(const step_reader *self, tsr_load_desc *descs)
{
    size_t count = 0;
    for (size_t file = 0; file < self->steps->file_count; file++)
        for (size_t piece = 0; !is_kept(self, file) && path_of(self, file, piece); piece++, count++)
            if (descs)
                descs[count] = load_desc_of(&self->how, path_of(self, file, piece));
    return count;
}

/* So that ranks read different files at the same time. Collective. */
static tsr_status load_together(step_reader *self, tsr_error *error)
{
    const settings *asked = self->how.asked;
    const size_t count = list_loads(self, NULL);
    TSR_TRY(check_alike(asked, (double)count, TSR_ERROR_FORMAT, "the files that a step has", error));
    if (count < 2)
        return TSR_OK;
    tsr_load_desc *descs = tsr_alloc(count, sizeof *descs, error);
    tsr_model **models = tsr_alloc(count, sizeof(tsr_model *), error);
    tsr_status status = agree(asked, descs && models ? TSR_OK : TSR_ERROR_MEMORY, error);
    if (!status)
        status = tsr_model_load_all(self->how.runtime, descs, list_loads(self, descs), models, error);
    tsr_free(descs);
    if (status)
        tsr_free((void *)models);
    else
        self->models = models, self->model_count = count;
    return may_load_otherwise(asked, status) ? TSR_OK : status;
}

static tsr_status read_file(step_reader *self, size_t file, part_list *parts, tsr_error *error)
{
    const size_t first = parts->count;
    const char *path = NULL;
    tsr_status status = TSR_OK;
    self->how.in_series = self->steps->step_count > 1 && moves(self->steps, file);
    for (size_t piece = 0; !status && (path = path_of(self, file, piece)); piece++)
        status = part_list_read(parts, &self->how, path, self->models ? self->models[self->next_model++] : NULL, error);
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
    tsr_ranks *ranks = sharing_ranks(steps->asked);
    step_reader self = {
        .steps = steps,
        .step = step,
        .how = {.asked = steps->asked, .runtime = runtime, .time_step = steps->inner_step, .warn = warn},
        .earlier = *parts};
    *parts = (part_list){0};
    tsr_status status = ranks ? load_together(&self, error) : TSR_OK;
    for (size_t file = 0; file < steps->file_count && !status; file++)
        status = is_kept(&self, file) ? agree_among(ranks, take_over(parts, &self.earlier, file, error), error)
                                      : read_file(&self, file, parts, error);
    for (size_t index = 0; index < self.model_count; index++)
        tsr_model_destroy(self.models[index]);
    tsr_free((void *)self.models);
    part_list_clear(&self.earlier);
    return status ? status : check_volumes(steps, parts, error);
}

void timeline_close(timeline *steps)
{
    for (size_t file = 0; file < steps->file_count; file++)
        tsr_series_destroy(steps->series[file]);
    tsr_free((void *)steps->series);
    *steps = (timeline){0};
}
