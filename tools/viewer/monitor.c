/* A monitor shows one canvas's segments in their places, as large as fits in its middle. */
#include "tools/viewer/monitor.h"

#include "base/maths.h"

static bool get_shown(const tsr_display *display, uint32_t index, tsr_segment_desc *segment)
{
    *segment = (tsr_segment_desc){TSR_DESC(tsr_segment_desc)};
    return !tsr_display_get_segment(display, index, segment, NULL) && !segment->is_monitor;
}

/* Gives the place around all segments. False if the monitor has another shape than that, and so has them in rows. */
static bool join_places(const tsr_display *display, const tsr_display_info *info, double all[4])
{
    double low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY}, canvas_aspect = 0;
    tsr_segment_desc each;
    for (uint32_t index = info->segment_count; index-- > 0;) {
        if (!get_shown(display, index, &each))
            continue;
        canvas_aspect = each.width / each.place[2] / (each.height / each.place[3]);
        for (int axis = 0; axis < 2; axis++) {
            low[axis] = fmin(low[axis], each.place[axis]);
            high[axis] = fmax(high[axis], each.place[axis] + each.place[2 + axis]);
        }
    }
    all[0] = low[0], all[1] = low[1], all[2] = high[0] - low[0], all[3] = high[1] - low[1];
    return fabs(canvas_aspect * all[2] / all[3] / info->monitor_aspect - 1) < 1e-9;
}

bool find_on_monitor(const tsr_display *display, picture_size monitor, double x, double y, screen_point *found)
{
    tsr_display_info info = {TSR_DESC(tsr_display_info)};
    double all[4];
    if (tsr_display_get_info(display, &info, NULL) || info.canvas_count > 1 || !join_places(display, &info, all))
        return false;
    const double wideness = info.monitor_aspect * monitor.height / monitor.width, down = fmin(1 / wideness, 1);
    x = all[0] + all[2] * (0.5 + (x - 0.5) / fmin(wideness, 1)), y = all[1] + all[3] * (0.5 + (y - 0.5) / down);
    uint32_t count = 0;
    tsr_segment_desc each;
    for (uint32_t index = 0; index < info.segment_count; index++) {
        if (!get_shown(display, index, &each))
            continue;
        const screen_point point = {index, (x - each.place[0]) / each.place[2], (y - each.place[1]) / each.place[3],
                                    down * each.place[3] / all[3]};
        if (point.x >= 0 && point.x < 1 && point.y >= 0 && point.y < 1)
            *found = point, count++;
    }
    return count == 1; /* four segments with one place have the same shape in rows */
}
