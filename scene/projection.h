/* An instance as one view sees it: the matrices from its tree's coordinates to the picture. */
#ifndef TSR_SCENE_PROJECTION_H
#define TSR_SCENE_PROJECTION_H

#include "base/rect.h"
#include "scene/view.h"

enum { TSR_SUBPIXEL_BITS = 8, TSR_SUBPIXELS = 1 << TSR_SUBPIXEL_BITS };

/* Vertices within this many subpixels of the picture's centre are drawn unclipped. The largest picture reaches 2^22. */
#define TSR_GUARD_BAND 0x1.4p22F

typedef struct tsr_projection {
    /* Rows 0 and 1 give x and y (downward) in subpixels from the picture's centre; in perspective, times the distance.
     * Row 2 gives the distance along the view axis. */
    float rows[3][4];
    bool orthographic;
    float near_distance;
    /* Rows 0 and 1 again, and the row that divides them, scaled so that products of them stay within a float's range.
     * A point is on the ray through (x, y) where row 0 - x * row 2 and row 1 - y * row 2 both give zero. */
    float ray_rows[3][4];
    /* Takes normals to the axes of the view's lights, and keeps their relation to the winding on screen. */
    float normal_rows[3][3];
    /* Around the whole instance: the pixels that it may cover, and the least distance. */
    tsr_rect rect;
    double distance;
    const tsr_instance *instance;
} tsr_projection;

void tsr_projection_init(tsr_projection *projection, const tsr_view *view, const tsr_instance *instance);

/* Pixels that a box in tree coordinates may cover, with the width of points and lines and a pixel to spare. For
 * planning; renderers bound more tightly. */
tsr_rect tsr_projection_rect(const tsr_projection *projection, const tsr_view *view, const float bounds[6]);

#endif
