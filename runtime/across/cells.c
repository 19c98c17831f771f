/* Frames of a scene that is cut into cells: a rank keeps to its own, and the view gives their order (Eilemann,
 * "Parallel rendering and large data visualization", section 5.2.1). */
#include "base/error.h"
#include "runtime/across/across.h"
#include "scene/shares/redistribute.h"

#define BESIDE_THE_EYE 1e-30 /* where a side lies that would pass through it */

static void enter_cell(tsr_frame *frame, uint32_t rank)
{
    const tsr_scene_version *version = frame->version;
    const tsr_view *view = &frame->shot.view;
    tsr_crossing *crossing = frame->crossing;
    tsr_cell *cell = &frame->whole_task.cell;
    double box[6], eye[3];
    tsr_partition_box(version->partition, rank, box);
    for (int axis = 0; axis < 3; axis++) {
        const double same[4] = {axis == 0, axis == 1, axis == 2};
        const double *row = version->to_cells ? version->to_cells->rows[axis] : same;
        const double length = tsr_length(tsr_vec3_of(row));
        crossing->cell_axes[axis] = (tsr_vec3){row[0] / length, row[1] / length, row[2] / length};
        if (row[axis] < 0 || row[(axis + 1) % 3] != 0 || row[(axis + 2) % 3] != 0)
            cell->axes = crossing->cell_axes;
        eye[axis] = tsr_dot(tsr_vec3_of(row), view->eye) + row[3];
        for (int side = axis; side < 6; side += 3) {
            const double place = (box[side] - eye[axis]) / length;
            cell->sides[side] = (float)(place < 0 ? fmin(place, -BESIDE_THE_EYE) : fmax(place, BESIDE_THE_EYE));
        }
        if (view->orthographic)
            eye[axis] = tsr_dot(view->forward, crossing->cell_axes[axis]) >= 0 ? -INFINITY : INFINITY;
    }
    tsr_partition_order(version->partition, eye, crossing->order);
    frame->shot.keeps_to_cells = true;
}

/* Whether each fragment lands in a cell that has its primitive, even where pixels are largest. */
static bool margins_suffice(const tsr_frame *frame)
{
    const tsr_scene_version *version = frame->version;
    const tsr_view *view = &frame->shot.view;
    double farthest = 0;
    for (int corner = 0; corner < 8; corner++)
        farthest = fmax(farthest, tsr_length(tsr_subtract(tsr_bounds_corner(version->info.bounds, corner), view->eye)));
    const double pixel = fmax(fabs(view->window[1] - view->window[0]) / view->width,
                              fabs(view->window[3] - view->window[2]) / view->height) *
                         (view->orthographic ? 1 : farthest);
    bool suffice = true;
    for (int widest = 0; widest < 2; widest++) {
        const double radius = widest * version->whole.widest_radius;
        suffice &= pixel * tsr_fragment_reach(radius, frame->shot.samples > 1) + 0x1p-20 * farthest <=
                   version->whole.pixel_length * tsr_fragment_reach(radius, true);
    }
    return suffice;
}

/* A surface in one cell would have to end the rays in those behind it, which the depth test cannot tell them. */
static tsr_status aim_at_maxima(tsr_frame *frame, const tsr_accord *accord, tsr_error *error)
{
    tsr_exchange *exchange = &frame->crossing->exchange;
    if (frame->version->info.triangle_count || accord->decree.has_layers)
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED,
                        "a maximum intensity that ranks have divided cannot be drawn with meshes or layers");
    exchange->merged = (tsr_cargo){TSR_RULE_DEPTH, frame->shot.samples, true, exchange->finished.has_id};
    exchange->drops_keys = frame->shot.beam.keys_by_maximum = true;
    return TSR_OK;
}

tsr_status tsr_cells_aim(tsr_frame *frame, const tsr_accord *accord, tsr_error *error)
{
    tsr_exchange *exchange = &frame->crossing->exchange;
    const tsr_cargo finished = exchange->finished;
    const bool needs_planes = finished.has_key || finished.has_id;
    const tsr_medium *medium = frame->version->medium;
    if (frame->version->whole.is_translucent && frame->filters.needs_samples)
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED,
                        "translucent data that ranks have divided cannot have a filter that changes samples");
    if (medium && medium->maximum_intensity) {
        TSR_TRY(aim_at_maxima(frame, accord, error));
    } else if (frame->version->whole.is_translucent) {
        exchange->merged = (tsr_cargo){TSR_RULE_BLEND, frame->shot.samples, needs_planes, finished.has_id};
    } else if (!needs_planes && !accord->decree.has_devices && !accord->decree.has_layers &&
               !frame->filters.needs_samples && margins_suffice(frame)) {
        exchange->merged = (tsr_cargo){TSR_RULE_COVER, frame->shot.samples, false, false};
    } else {
        return TSR_OK; /* the depth test does not mind what two ranks draw */
    }
    enter_cell(frame, accord->desc.ranks->rank);
    return TSR_OK;
}
