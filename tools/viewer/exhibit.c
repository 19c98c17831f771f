/* Turns a wish into settings, as if the user had typed them, and takes the stage through what they change. */
#include "tools/viewer/exhibit.h"

#include "base/error.h"
#include "base/maths.h"
#include "tools/tessera/showing.h"

#include <stdio.h>
#include <string.h>

bool is_same_wish(const exhibit_wish *a, const exhibit_wish *b)
{
    return a->field == b->field && a->colormap == b->colormap && a->step == b->step && a->edges == b->edges &&
           a->size.width == b->size.width && a->size.height == b->size.height;
}

tsr_color_bar_desc exhibit_bar(const exhibit *shown, picture_size size)
{
    tsr_color_bar_desc bar = shown->bar;
    bar.picture_width = size.width, bar.picture_height = size.height;
    bar.colors = shown->legend.colors, bar.title = *shown->title ? shown->title : NULL;
    return bar;
}

static bool colors_surfaces(const curator *self, size_t field)
{
    const field_entry *entry = &self->fields.entries[field];
    return self->asked->slice.count || (entry->field && !entry->of_volume);
}

static bool uses_colormap(const curator *self, size_t field)
{
    return colors_surfaces(self, field) || (self->set.style.volume.is_drawn && !self->asked->transfer);
}

static tsr_status hand_over(curator *self, exhibit *made, tsr_error *error)
{
    stage *set = &self->set;
    appearance *style = &set->style;
    double bounds[6];
    memcpy(bounds, no_bounds, sizeof bounds);
    widen_bounds(bounds, &set->parts);
    const double radius = tsr_length(tsr_subtract(tsr_vec3_of(bounds + 3), tsr_vec3_of(bounds))) / 2;
    style->bar_columns = 0;
    TSR_TRY(appearance_make_figure(style, &self->current, error));
    *made = (exhibit){
        .wish = self->made,
        .scene = set->scene,
        .radius = isfinite(radius) ? radius : 0,
        .has_triangles = style->most[TSR_TRIANGLES] > 0,
        .has_strokes = style->most[TSR_LINES] || style->most[TSR_POINTS],
        .has_volume = style->volume.is_drawn,
        .uses_colormap = uses_colormap(self, self->made.field),
        .has_bar = style->bar_columns > 0,
        .bar = style->bar,
        .legend = style->legend,
    };
    snprintf(made->title, sizeof made->title, "%s", made->has_bar && style->bar.title ? style->bar.title : "");
    set->scene = NULL;
    return TSR_OK;
}

/* One's own table comes first. */
static size_t list_colormaps(curator *self)
{
    const name_or_path *asked = &self->asked->colormap;
    size_t chosen = 0;
    if (asked->path)
        self->colormaps[self->colormap_count++] = asked->path;
    for (size_t index = 0; tsr_colormap_name(index) && self->colormap_count < MOST_COLORMAPS; index++) {
        if (asked->name && strcmp(asked->name, tsr_colormap_name(index)) == 0)
            chosen = self->colormap_count;
        self->colormaps[self->colormap_count++] = tsr_colormap_name(index);
    }
    return chosen;
}

/* From here on, the timeline has all of the steps. */
static void count_steps(curator *self)
{
    timeline *steps = &self->set.steps;
    const part *volume = find_volume(&self->set.parts);
    self->has_volume = volume != NULL, self->volume_file = volume ? volume->file : 0;
    steps->first_step = 0, steps->step_count = tsr_series_step_count(steps->longest);
    self->series = steps->step_count > 1 ? steps->longest : NULL;
    self->step_count = self->series || !volume ? steps->step_count : TSR_MAX(volume->choices.time_step_count, 1);
}

tsr_status curator_open(curator *self, const settings *asked, exhibit *first, tsr_error *error)
{
    stage *set = &self->set;
    self->asked = asked, self->current = *asked, set->asked = &self->current;
    TSR_TRY(camera_path_prepare(&set->cameras, asked, error));
    TSR_TRY(stage_open(set, error));
    TSR_TRY(stage_start_runtime(set, error));
    TSR_TRY(stage_load(set, error));
    TSR_TRY(field_menu_fill(&self->fields, asked, &set->parts, error));
    count_steps(self);
    self->made = (exhibit_wish){self->fields.asked, list_colormaps(self), asked->time_step.value, asked->edges,
                                stage_view_size(set)};
    self->has_step = true, self->seen = set->style.legend;
    self->current.no_color_bar = false; /* a key may ask for it later */
    return hand_over(self, first, error);
}

/* A range, a scale and a title belong to the field that they were given with. */
static void settle_on(curator *self, const exhibit_wish *wish)
{
    const field_entry *entry = &self->fields.entries[wish->field];
    settings *current = &self->current;
    *current = *self->asked;
    if (wish->field != self->fields.asked) {
        current->field = entry->field, current->component = entry->component, current->on_cells = entry->on_cells;
        current->range[0] = current->range[1] = 0, current->log_scale = false, current->title = NULL;
        *(colors_surfaces(self, wish->field) ? &current->color : &current->nan_color) = (tsr_color){0};
    }
    if (!uses_colormap(self, wish->field))
        current->colormap = (name_or_path){0};
    else if (wish->colormap || !self->asked->colormap.path)
        current->colormap = (name_or_path){.name = self->colormaps[wish->colormap]};
    current->edges = wish->edges, current->size = wish->size, current->no_color_bar = false;
}

/* A mesh's field leaves the volume with its own choice of array. */
static size_t array_of(const curator *self, size_t field)
{
    return self->fields.entries[field].of_volume ? field : SIZE_MAX;
}

static tsr_status read_step(curator *self, const exhibit_wish *wish, tsr_error *error)
{
    stage *set = &self->set;
    const bool same_array = array_of(self, wish->field) == array_of(self, self->made.field);
    const bool same_step = self->has_step && wish->step == self->made.step;
    if (same_step && same_array)
        return TSR_OK;
    if (self->has_volume && (!same_array || !self->series))
        part_list_drop_file(&set->parts, self->volume_file);
    set->steps.inner_step = self->series ? 0 : (uint32_t)wish->step;
    const tsr_status status = timeline_read(&set->steps, wish->step, set->runtime, false, &set->parts, error);
    self->has_step = !status;
    return status;
}

/* A field's range grows with the steps that have been seen, so a colour keeps its meaning on a second pass. */
static void widen_range(tsr_legend *legend, tsr_legend *seen)
{
    if (seen->has_range) {
        legend->range[0] = legend->has_range ? fmin(legend->range[0], seen->range[0]) : seen->range[0];
        legend->range[1] = legend->has_range ? fmax(legend->range[1], seen->range[1]) : seen->range[1];
        legend->has_range = true;
    }
    *seen = *legend;
}

tsr_status curator_make(curator *self, const exhibit_wish *wish, exhibit *made, tsr_error *error)
{
    stage *set = &self->set;
    appearance *style = &set->style;
    const bool same_field = wish->field == self->made.field;
    self->seen.has_range &= same_field;
    if (!self->asked->transfer && !(same_field && wish->colormap == self->made.colormap))
        style->volume.point_count = 0;
    settle_on(self, wish);
    const tsr_status status = read_step(self, wish, error);
    self->made = *wish;
    TSR_TRY(status);

    appearance_choose(style, &self->current);
    TSR_TRY(appearance_survey(style, &self->current, &set->parts, error));
    if (style->has_field)
        widen_range(&style->legend, &self->seen);
    TSR_TRY(appearance_settle(style, &self->current, &set->parts, error));
    TSR_TRY(stage_build_scene(set, error));
    return hand_over(self, made, error);
}

void curator_close(curator *self)
{
    stage_destroy(&self->set);
    field_menu_destroy(&self->fields);
}
