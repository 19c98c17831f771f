/* Windows: what culling and drawing know of their pixels, and of the instance in them. */
#include "raster/cpu/tile.h"

tsr_window tsr_window_of(const tsr_shot *shot, tsr_rect rect)
{
    const tsr_view *view = &shot->view;
    return (tsr_window){.origin = {(2 * rect.left + 1 - view->width) * (TSR_SUBPIXELS / 2),
                                   (2 * rect.top + 1 - view->height) * (TSR_SUBPIXELS / 2)},
                        .width = tsr_rect_width(rect),
                        .height = tsr_rect_height(rect),
                        .sample_reach = shot->samples > 1 ? TSR_SUBPIXELS / 2 : 0,
                        .lift_unit = (float)((view->window[3] - view->window[2]) / view->height / TSR_SUBPIXELS)};
}

/* A line is lifted by its width, so that one that lies on a surface shows. */
void tsr_window_show(tsr_window *window, const tsr_shot *shot, const tsr_instance *instance)
{
    const tsr_primitive primitive = instance->mesh->primitive;
    window->radius = tsr_radius_of(instance);
    window->lift = primitive == TSR_LINES                              ? 2 * (float)window->radius
                   : primitive == TSR_POINTS && instance->look.spheres ? (float)window->radius + 1
                                                                       : 0;
    window->clip_count = shot->clip_plane_count;
    for (uint32_t plane = 0; plane < shot->clip_plane_count; plane++) {
        double row[4];
        tsr_instance_row(instance, (tsr_vec3){0}, tsr_vec3_of(shot->clip_planes[plane]), row);
        row[3] += shot->clip_planes[plane][3];
        const double largest = fmax(fmax(fabs(row[0]), fabs(row[1])), fmax(fabs(row[2]), fabs(row[3])));
        for (int column = 0; column < 4; column++)
            window->clip_rows[plane][column] = largest > 0 ? (float)(row[column] / largest) : 0;
    }
}
