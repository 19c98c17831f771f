/* A cell's faces in one view. */
#include "raster/cell.h"

#define STEEPEST 1e30 /* for a face that is seen edge on */

/* In perspective a ray runs along forward + x right + y up; an orthographic one starts at x right + y up. */
static tsr_face face_at(const tsr_view *view, tsr_vec3 axis, double place, bool is_maximum)
{
    const double *window = view->window, forward = tsr_dot(view->forward, axis);
    const double right = tsr_dot(view->right, axis), up = tsr_dot(view->up, axis);
    const double across = (window[1] - window[0]) / view->width, down = (window[2] - window[3]) / view->height;
    const double first = right * (window[0] + across / 2) + up * (window[3] + down / 2);
    const bool lower_is_nearer = view->orthographic ? forward >= 0 : place > 0;
    const double scale = 1 / fmax(fabs(view->orthographic ? forward : place), 1 / STEEPEST);
    return (tsr_face){.across = (float)(right * across),
                      .down = (float)(up * down),
                      .offset = (float)(view->orthographic ? first : first + forward),
                      .shift = view->orthographic ? (float)place : 0,
                      .scale = (float)(lower_is_nearer ? scale : -scale),
                      .is_back = lower_is_nearer == is_maximum};
}

void tsr_cell_faces(const tsr_cell *cell, const tsr_view *view, tsr_faces *faces)
{
    static const tsr_vec3 upright[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    const tsr_vec3 *axes = cell->axes ? cell->axes : upright;
    faces->count = 0;
    for (int side = 0; side < 6 && !tsr_cell_is_all(cell); side++)
        if (isfinite(cell->sides[side]))
            faces->each[faces->count++] = face_at(view, axes[side % 3], cell->sides[side], side >= 3);
}

bool tsr_faces_may_hold(const tsr_faces *faces, tsr_rect rect, float farthest_key, float nearest_key)
{
    for (const tsr_face *face = faces->each; face < faces->each + faces->count; face++) {
        /* The corner that is most in the fragment's favour. */
        const bool greatest = face->is_back == (face->scale < 0);
        const float x = (float)((face->across > 0) == greatest ? rect.right - 1 : rect.left);
        const float y = (float)((face->down > 0) == greatest ? rect.bottom - 1 : rect.top);
        const float key = TSR_FACE_KEY(face, x, y);
        if (face->is_back ? nearest_key <= key : farthest_key > key)
            return false;
    }
    return true;
}
