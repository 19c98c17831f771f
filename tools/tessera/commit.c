/* Tells the commit how large a pixel will be, since cells must take in what reaches into them at that scale. */
#include "tools/tessera/commit.h"

#include "base/maths.h"
#include "tools/tessera/across.h"

/* The most of the scene's length that a pixel covers, for this camera and for all of an orbit that it begins. */
static double pixel_length_of(const tsr_camera *camera, picture_size size, const double bounds[6])
{
    const tsr_vec3 target = tsr_vec3_of(camera->target);
    const double *window = camera->window, to_target = tsr_length(tsr_subtract(tsr_vec3_of(camera->eye), target));
    double farthest = 0;
    for (int corner = 0; corner < 8; corner++)
        farthest = fmax(farthest, to_target + tsr_length(tsr_subtract(tsr_bounds_corner(bounds, corner), target)));
    if (window[0] == window[1])
        return 2 * tan(camera->fov_degrees * M_PI / 360) / size.height * (camera->orthographic ? to_target : farthest);
    const double step = fmax(fabs(window[1] - window[0]) / size.width, fabs(window[3] - window[2]) / size.height);
    return camera->orthographic ? step : step * farthest;
}

static double pixel_length_on_display(const stage *set, const tsr_camera *camera, const double bounds[6])
{
    const tsr_frame_desc frame = stage_frame_desc(set, camera);
    const uint32_t halves = set->stereo == TSR_STEREO_SIDE_BY_SIDE ? 2 : 1;
    tsr_layout_desc layout = {TSR_DESC(tsr_layout_desc)};
    double most = 0;
    tsr_display_get_layout(set->showing.display, set->showing.layout, &layout, NULL);
    for (const listed_picture *each = set->pictures.items; each < set->pictures.items + set->pictures.count; each++)
        for (uint32_t view = 0; view < layout.view_count; view++) {
            tsr_pane_info pane = {TSR_DESC(tsr_pane_info)};
            tsr_camera seen = {TSR_DESC(tsr_camera)};
            if (!tsr_display_get_pane(&frame, each->segment, view, TSR_EYE_BOTH, &pane, &seen, NULL) && pane.width)
                most = fmax(most, halves * pixel_length_of(&seen, (picture_size){pane.width, pane.height}, bounds));
        }
    return most;
}

static double find_pixel_length(const stage *set)
{
    const camera_path *path = &set->cameras;
    tsr_scene_info info = {TSR_DESC(tsr_scene_info)};
    double most = 0;
    tsr_scene_get_info(set->scene, &info, NULL);
    for (size_t index = 0; index < (path->listed ? path->count : 1); index++) {
        const tsr_camera *camera = path->listed ? &path->listed[index] : &path->start;
        most = fmax(most, set->showing.display ? pixel_length_on_display(set, camera, info.bounds)
                                               : pixel_length_of(camera, set->asked->size, info.bounds));
    }
    return isfinite(most) ? most : 0;
}

tsr_status commit_scene(stage *set, tsr_error *error)
{
    tsr_ranks *ranks = sharing_ranks(set->asked);
    if (!ranks)
        return TSR_OK;
    const tsr_commit_desc desc = {TSR_DESC(tsr_commit_desc), .cells = set->asked->across.index == ACROSS_LAYERS,
                                  .pixel_length = find_pixel_length(set)};
    tsr_scene *own = set->scene;
    set->scene = NULL;
    const tsr_status status = tsr_scene_commit(set->runtime, ranks, own, &desc, &set->scene, error);
    tsr_scene_destroy(own);
    return status;
}
