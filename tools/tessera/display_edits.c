/* A display never changes, so an edit reads it back into descs, and makes another. */
#include "tools/tessera/display_edits.h"

#include "base/alloc.h"
#include "base/error.h"
#include "base/maths.h"
#include "tools/tessera/words.h"

/* 30 times the usual distance between the eyes, so that a wall's stereo is that of a single picture. */
#define WALL_METRES (30 * 0.063)

typedef struct editor {
    const tsr_display *original;
    const display_edits *edits;
    tsr_display_info info;
    tsr_segment_desc *segments;
    tsr_observer_desc *observers;
    tsr_layout_desc *layouts; /* own their views, and those their splits */
} editor;

static uint32_t scaled_side(uint32_t side, uint32_t wanted, uint32_t first)
{
    return (uint32_t)TSR_MAX(((uint64_t)side * wanted + first / 2) / first, 1);
}

static tsr_status edit_segments(editor *self, tsr_error *error)
{
    const picture_size wanted = self->edits->size;
    tsr_segment_desc first = {TSR_DESC(tsr_segment_desc)};
    TSR_TRY(tsr_display_get_segment(self->original, 0, &first, error));
    for (uint32_t index = 0; index < self->info.segment_count; index++) {
        tsr_segment_desc *segment = &self->segments[index];
        segment->struct_size = sizeof *segment;
        TSR_TRY(tsr_display_get_segment(self->original, index, segment, error));
        if (!wanted.width)
            continue;
        segment->width = scaled_side(segment->width, wanted.width, first.width);
        segment->height = scaled_side(segment->height, wanted.height, first.height);
        if (TSR_MAX(segment->width, segment->height) > TSR_MAX_PICTURE_SIDE)
            return tsr_fail(error, TSR_ERROR_ARGUMENT, "--size: the segment '%s' would be %ux%u, over %d pixels a side",
                            segment->name, segment->width, segment->height, TSR_MAX_PICTURE_SIDE);
        segment->position[0] = (int32_t)((int64_t)segment->position[0] * wanted.width / first.width);
        segment->position[1] = (int32_t)((int64_t)segment->position[1] * wanted.height / first.height);
    }
    return TSR_OK;
}

static tsr_status edit_observer(editor *self, uint32_t index, tsr_error *error)
{
    const display_edits *edits = self->edits;
    tsr_observer_desc *observer = &self->observers[index];
    observer->struct_size = sizeof *observer;
    TSR_TRY(tsr_display_get_observer(self->original, index, observer, error));
    for (int axis = 0; axis < 3 && edits->head.given; axis++)
        observer->head[4 * axis + 3] = edits->head.xyz[axis];
    for (int axis = 0; axis < 3 && edits->eye_separation > 0; axis++) {
        const double middle = (observer->left_eye[axis] + observer->right_eye[axis]) / 2;
        const double half = axis == 0 ? edits->eye_separation / 2 : 0;
        observer->left_eye[axis] = middle - half, observer->right_eye[axis] = middle + half;
    }
    return TSR_OK;
}

static void edit_split(tsr_split_desc *split, const display_edits *edits)
{
    if (edits->frames_mode)
        split->mode = split->stereo_mode = NULL;
    if (edits->stereo_mode)
        split->stereo_mode = edits->stereo_mode;
    split->balance = edits->frames_balance ? NULL : split->balance;
    split->composite = edits->frames_composite ? NULL : split->composite;
}

static tsr_status edit_view(editor *self, uint32_t layout, uint32_t index, tsr_view_desc *view, tsr_error *error)
{
    view->struct_size = sizeof *view;
    TSR_TRY(tsr_display_get_view(self->original, layout, index, view, error));
    if (self->edits->model_unit > 0)
        view->model_unit = self->edits->model_unit;
    tsr_split_desc *splits = tsr_alloc(view->split_count, sizeof *splits, error);
    if (!(view->splits = splits))
        return TSR_ERROR_MEMORY;
    for (uint32_t split = 0; split < view->split_count; split++) {
        splits[split].struct_size = sizeof *splits;
        TSR_TRY(tsr_display_get_split(self->original, layout, index, split, &splits[split], error));
        edit_split(&splits[split], self->edits);
    }
    return TSR_OK;
}

static tsr_status edit_layout(editor *self, uint32_t index, tsr_error *error)
{
    tsr_layout_desc *layout = &self->layouts[index];
    layout->struct_size = sizeof *layout;
    TSR_TRY(tsr_display_get_layout(self->original, index, layout, error));
    tsr_view_desc *views = tsr_alloc(layout->view_count, sizeof *views, error);
    if (!(layout->views = views))
        return TSR_ERROR_MEMORY;
    for (uint32_t view = 0; view < layout->view_count; view++)
        TSR_TRY(edit_view(self, index, view, &views[view], error));
    return TSR_OK;
}

static tsr_status edit_all(editor *self, tsr_display **edited, tsr_error *error)
{
    const tsr_display_info *info = &self->info;
    TSR_TRY(tsr_display_get_info(self->original, &self->info, error));
    self->segments = tsr_alloc(info->segment_count, sizeof *self->segments, error);
    self->observers = tsr_alloc(info->observer_count, sizeof *self->observers, error);
    self->layouts = tsr_alloc(info->layout_count, sizeof *self->layouts, error);
    if (!self->segments || !self->observers || !self->layouts)
        return TSR_ERROR_MEMORY;
    TSR_TRY(edit_segments(self, error));
    for (uint32_t index = 0; index < info->observer_count; index++)
        TSR_TRY(edit_observer(self, index, error));
    for (uint32_t index = 0; index < info->layout_count; index++)
        TSR_TRY(edit_layout(self, index, error));
    const tsr_display_desc desc = {
        TSR_DESC(tsr_display_desc),
        .segments = self->segments,
        .segment_count = info->segment_count,
        .layouts = self->layouts,
        .layout_count = info->layout_count,
        .observers = self->observers,
        .observer_count = info->observer_count,
    };
    return tsr_display_create(&desc, edited, error);
}

tsr_status edit_display(const tsr_display *original, const display_edits *edits, tsr_display **edited, tsr_error *error)
{
    editor self = {.original = original, .edits = edits, .info = {TSR_DESC(tsr_display_info)}};
    const tsr_status status = edit_all(&self, edited, error);
    for (uint32_t index = 0; self.layouts && index < self.info.layout_count; index++) {
        const tsr_layout_desc *layout = &self.layouts[index];
        for (size_t view = 0; layout->views && view < layout->view_count; view++)
            tsr_free((void *)layout->views[view].splits);
        tsr_free((void *)layout->views);
    }
    tsr_free(self.layouts);
    tsr_free(self.observers);
    tsr_free(self.segments);
    return status;
}

tsr_status make_flat_wall(picture_size grid, picture_size segment, double fov_degrees, tsr_display **wall,
                          tsr_error *error)
{
    const uint32_t count = grid.width * grid.height;
    const double top = WALL_METRES * tan(fov_degrees * M_PI / 360);
    const double right = top * grid.width * segment.width / ((double)grid.height * segment.height);
    const tsr_wall whole = {{-right, -top, -WALL_METRES}, {right, -top, -WALL_METRES}, {-right, top, -WALL_METRES}};
    tsr_segment_desc *segments = tsr_alloc(count, sizeof *segments, error);
    phrase *names = tsr_alloc(count, sizeof *names, error);
    tsr_status status = segments && names ? TSR_OK : TSR_ERROR_MEMORY;
    for (uint32_t index = 0; index < count && !status; index++) {
        const uint32_t row = index / grid.width, column = index % grid.width;
        const double place[4] = {(double)column / grid.width, (double)row / grid.height, 1.0 / grid.width,
                                 1.0 / grid.height};
        names[index] = phrase_of("r%uc%u", row, column);
        segments[index] =
            (tsr_segment_desc){TSR_DESC(tsr_segment_desc),
                               .name = names[index].text,
                               .width = segment.width,
                               .height = segment.height,
                               .has_position = true,
                               .position = {(int32_t)(column * segment.width), (int32_t)(row * segment.height)}};
        status = tsr_wall_get_part(&whole, place, &segments[index].wall, error);
    }
    const tsr_display_desc desc = {TSR_DESC(tsr_display_desc), .segments = segments, .segment_count = count};
    if (!status)
        status = tsr_display_create(&desc, wall, error);
    tsr_free(names);
    tsr_free(segments);
    return status;
}
