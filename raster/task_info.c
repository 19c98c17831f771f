/* A task in the application's terms: OpenGL's frustum and matrices, and the chunks in view. */
#include "base/error.h"
#include "raster/application.h"
#include "raster/subset.h"

#include <float.h>
#include <string.h>

#define NEAREST_OF_FARTHEST 0x1p-12 /* for a camera among the data: a usual depth buffer resolves no more */
#define CLIP_SLACK 0x1p-7

static void set_view_matrix(const tsr_view *view, double matrix[16])
{
    const tsr_vec3 axes[3] = {view->right, view->up, tsr_scale(view->forward, -1)};
    for (int row = 0; row < 3; row++) {
        matrix[row] = axes[row].x, matrix[4 + row] = axes[row].y, matrix[8 + row] = axes[row].z;
        matrix[12 + row] = -tsr_dot(axes[row], view->eye);
    }
    matrix[15] = 1;
}

static void set_projection_matrix(bool orthographic, const double frustum[6], double matrix[16])
{
    const double near = frustum[4], far = frustum[5];
    for (size_t axis = 0; axis < 2; axis++) {
        const double low = frustum[2 * axis], high = frustum[2 * axis + 1];
        matrix[5 * axis] = (orthographic ? 2 : 2 * near) / (high - low);
        matrix[(orthographic ? 12 : 8) + axis] = (orthographic ? -1 : 1) * (high + low) / (high - low);
    }
    matrix[10] = (orthographic ? 2 : far + near) / (near - far);
    matrix[14] = (orthographic ? far + near : 2 * far * near) / (near - far);
    matrix[orthographic ? 15 : 11] = orthographic ? 1 : -1;
}

tsr_task_info tsr_task_describe(const tsr_task *task, uint32_t thread)
{
    const tsr_shot *shot = task->shot;
    const tsr_view *view = &shot->view;
    const tsr_rect squeezed = tsr_squeezed(task->subset, task->rect), rect = tsr_unsqueezed(task->subset, squeezed);
    const double scale = view->orthographic ? 1 : shot->clip[0];
    double window[4];
    tsr_task_window(task, squeezed, window);
    tsr_task_info info = {TSR_DESC(tsr_task_info),
                          .frame_number = shot->frame_number,
                          .frame_data = shot->data,
                          .thread = thread,
                          .picture_width = (uint32_t)view->width,
                          .picture_height = (uint32_t)view->height,
                          .rect = {rect.left, rect.top, rect.right, rect.bottom},
                          .width = (uint32_t)tsr_rect_width(rect),
                          .height = (uint32_t)tsr_rect_height(squeezed),
                          .eye = {view->eye.x, view->eye.y, view->eye.z},
                          .orthographic = view->orthographic,
                          .frustum = {scale * window[0], scale * window[1], scale * window[2], scale * window[3],
                                      shot->clip[0], shot->clip[1]},
                          .range = {task->skipped[0], 1 - task->skipped[1]},
                          .light = shot->light,
                          .flat = shot->flat,
                          .segment = shot->pane.segment,
                          .view_index = shot->pane.view,
                          .which_eye = shot->pane.eye,
                          .row_step = (size_t)tsr_subset_row_step(task->subset)};
    memcpy(&info.background, &(uint32_t){tsr_task_clear_color(task)}, sizeof info.background);
    set_view_matrix(view, info.view);
    set_projection_matrix(view->orthographic, info.frustum, info.projection);
    for (int at = 0; at < 16; at++) {
        double sum = 0;
        for (int k = 0; k < 4; k++)
            sum += info.projection[4 * k + at % 4] * info.view[at - at % 4 + k];
        info.view_projection[at] = (float)sum;
    }
    return info;
}

static void widen_distances(const tsr_view *view, const double bounds[6], double distances[2])
{
    for (int corner = 0; corner < 8; corner++) {
        const double distance = tsr_dot(view->forward, tsr_subtract(tsr_bounds_corner(bounds, corner), view->eye));
        distances[0] = fmin(distances[0], distance), distances[1] = fmax(distances[1], distance);
    }
}

/* The camera's own distances hold. */
static void set_clip(tsr_shot *shot, const double distances[2])
{
    const tsr_view *view = &shot->view;
    const double farthest = distances[1] > 0 ? distances[1] * (1 + CLIP_SLACK) : 1;
    const double least = view->orthographic ? 0 : farthest * NEAREST_OF_FARTHEST;
    const double nearest = distances[1] > 0 ? fmax(distances[0] * (1 - CLIP_SLACK), least) : least;
    shot->clip[0] = shot->clip[0] > 0 ? view->near_distance : fmin(nearest, view->far_distance / 2);
    shot->clip[1] =
        isfinite(view->far_distance) ? view->far_distance : fmax(farthest, shot->clip[0] * (1 + CLIP_SLACK));
}

static tsr_rect project_box(const tsr_shot *shot, const double bounds[6])
{
    double distances[2] = {INFINITY, -INFINITY};
    widen_distances(&shot->view, bounds, distances);
    if (distances[1] < shot->clip[0] || distances[0] > shot->clip[1])
        return (tsr_rect){0};
    tsr_vec3 corners[8];
    for (int corner = 0; corner < 8; corner++)
        corners[corner] = tsr_bounds_corner(bounds, corner);
    return tsr_view_rect_around(&shot->view, corners, shot->clip[0]);
}

static tsr_status check_chunk(const tsr_chunk *chunk, uint32_t index, tsr_error *error)
{
    for (int axis = 0; axis < 3; axis++)
        if (!(chunk->bounds[axis] <= chunk->bounds[axis + 3] && chunk->bounds[axis] > -1e100 &&
              chunk->bounds[axis + 3] < 1e100))
            return tsr_fail(error, TSR_ERROR_ARGUMENT, "chunk %u needs finite bounds, the minima first", index);
    if (!(chunk->cost >= 0 && chunk->cost < 1e100))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "chunk %u needs a finite cost of 0 or more", index);
    return TSR_OK;
}

tsr_status tsr_shot_place_data(tsr_shot *shot, const tsr_chunk *chunks, uint32_t count, const double *bounds,
                               tsr_seen_chunk *seen, tsr_error *error)
{
    double distances[2] = {INFINITY, -INFINITY}, cost = 0;
    if (bounds)
        widen_distances(&shot->view, bounds, distances);
    for (uint32_t i = 0; i < count; i++) {
        TSR_TRY(check_chunk(&chunks[i], i, error));
        widen_distances(&shot->view, chunks[i].bounds, distances);
    }
    set_clip(shot, distances);
    shot->has_chunks = chunks, shot->chunks = seen, shot->chunk_count = 0;
    for (uint32_t i = 0; i < count; i++) {
        const tsr_rect rect = project_box(shot, chunks[i].bounds);
        const double own = chunks[i].cost > 0 ? chunks[i].cost : 1;
        if (tsr_rect_empty(rect))
            continue;
        tsr_seen_chunk *chunk = &seen[shot->chunk_count++];
        *chunk = (tsr_seen_chunk){.index = i, .rect = rect, .share = own, .place = cost + own / 2};
        for (int axis = 0; axis < 3; axis++) {
            const double middle = (chunks[i].bounds[axis] + chunks[i].bounds[axis + 3]) / 2;
            chunk->centre[axis] = (float)TSR_CLAMP(middle - tsr_component(shot->view.eye, axis), -FLT_MAX, FLT_MAX);
        }
        cost += own;
    }
    for (tsr_seen_chunk *chunk = seen; chunk < seen + shot->chunk_count; chunk++)
        chunk->share /= cost, chunk->place = fmin(chunk->place / cost, 1 - 0x1p-31);
    return TSR_OK;
}
