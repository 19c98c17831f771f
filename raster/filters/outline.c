/* The filter `outline`: silhouettes and creases, from depth alone. As a pass it sees the composited picture, so no
 * split leaves a seam. */
#include "raster/filters/filters.h"

#define CREASE_COSINE 0.8 /* of 37 degrees */
#define LEAST_JUMP 6      /* in pixels' widths, beyond what the slope on either side explains */

enum { REACH = 2 };

/* Five samples along a row or column. `heights` are linear along a plane, and rise toward the eye, in units that make a
 * slope of 1 about 45 degrees. */
typedef struct profile {
    double heights[2 * REACH + 1];
    bool covered[2 * REACH + 1];
} profile;

static profile profile_at(const tsr_task_info *task, const tsr_picture *picture, int32_t x, int32_t y, bool down)
{
    const double *sides = task->frustum + (down ? 2 : 0);
    const double pixel = fabs(sides[1] - sides[0]) / (down ? task->height : task->width);
    const double own = picture->depth[(size_t)y * picture->width + (size_t)x];
    /* Rounded, so that the task's own rectangle leaves no trace in it. */
    const double per_unit = (float)((task->orthographic ? 1 : task->frustum[4]) / pixel);
    profile self;
    for (int32_t step = -REACH; step <= REACH; step++) {
        const int32_t there_x = down ? x : x + step, there_y = down ? y + step : y;
        const size_t column = (size_t)TSR_CLAMP(there_x, 0, (int32_t)picture->width - 1);
        const size_t row = (size_t)TSR_CLAMP(there_y, 0, (int32_t)picture->height - 1);
        const double depth = picture->depth[row * picture->width + column];
        self.covered[step + REACH] = isfinite(depth);
        self.heights[step + REACH] = per_unit * (task->orthographic ? own - depth : own / depth - 1);
    }
    return self;
}

/* Of the angle between two slopes. */
static double cosine_between(double a, double b)
{
    return (1 + a * b) / sqrt((1 + a * a) * (1 + b * b));
}

static bool has_line(const profile *self, bool at_border)
{
    const double *heights = self->heights;
    if (!self->covered[1] || !self->covered[3])
        return true;
    if (at_border || !self->covered[0] || !self->covered[4])
        return false;
    const double slopes[4] = {heights[1] - heights[0], -heights[1], heights[3], heights[4] - heights[3]};
    /* A silhouette belongs to the nearer side of a jump. */
    if (slopes[1] > LEAST_JUMP + 3 * TSR_MAX(fabs(slopes[0]), fabs(slopes[2])) ||
        -slopes[2] > LEAST_JUMP + 3 * TSR_MAX(fabs(slopes[1]), fabs(slopes[3])))
        return true;
    /* A crease falls between samples, and belongs to the one where the bend is sharpest. */
    const double bends[3] = {fabs(slopes[1] - slopes[0]), fabs(slopes[2] - slopes[1]), fabs(slopes[3] - slopes[2])};
    return bends[1] >= bends[0] && bends[1] > bends[2] && cosine_between(slopes[0], slopes[3]) < CREASE_COSINE;
}

bool tsr_is_outline(const tsr_task_info *task, const tsr_picture *picture, int32_t x, int32_t y)
{
    if (!isfinite(picture->depth[(size_t)y * picture->width + (size_t)x]))
        return false;
    const profile across = profile_at(task, picture, x, y, false), down = profile_at(task, picture, x, y, true);
    return has_line(&across, x < REACH || x + REACH >= (int32_t)picture->width) ||
           has_line(&down, y < REACH || y + REACH >= (int32_t)picture->height);
}

static tsr_color color_at(const tsr_task_info *task, const tsr_picture *picture, int32_t x, int32_t y)
{
    return tsr_is_outline(task, picture, x, y) ? (tsr_color){0, 0, 0, 255}
                                               : picture->color[(size_t)y * picture->width + (size_t)x];
}

static tsr_status pass(void *context, const tsr_task_info *task, const tsr_picture *picture,
                       const tsr_layer_info *result, tsr_error *error)
{
    (void)context, (void)error;
    tsr_pass_by_pixel(task, picture, result, color_at);
    return TSR_OK;
}

const tsr_filter_desc tsr_outline_filter = {TSR_DESC(tsr_filter_desc), .name = "outline", .pass = pass,
                                            .needs_depth = true};
