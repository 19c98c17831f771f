/* Convex cells of space, as renderers see them.
 *
 * Nothing is clipped to a cell. Each ray meets each face at some key, and a fragment is in the cell if its own key lies
 * on the inner side of all those. Two cells compute the same key for the face between them, so each fragment is in
 * exactly one, however its numbers were rounded. */
#ifndef TSR_RASTER_CELL_H
#define TSR_RASTER_CELL_H

#include "base/rect.h"
#include "scene/view.h"

/* A box along the scene's axes, measured from the eye: three minima, then three maxima, which may be infinite. No side
 * passes through the eye, and all zeros stand for all of space. */
typedef struct tsr_cell {
    float sides[6];
    const tsr_vec3 *axes; /* three unit normals, to measure along instead; such a cell is never divided */
} tsr_cell;

static inline bool tsr_cell_is_all(const tsr_cell *cell)
{
    return cell->sides[0] == 0;
}

static inline bool tsr_cell_is_upright(const tsr_cell *cell)
{
    return !tsr_cell_is_all(cell) && !cell->axes;
}

static inline bool tsr_cell_holds(const tsr_cell *cell, const float point[3])
{
    for (int axis = 0; axis < 3 && !tsr_cell_is_all(cell); axis++)
        if (point[axis] < cell->sides[axis] || point[axis] >= cell->sides[axis + 3])
            return false;
    return true;
}

typedef struct tsr_face {
    float across, down, offset, shift, scale;
    bool is_back; /* the cell has what is nearer, and else what is not */
} tsr_face;

/* Where a pixel's ray meets the face, for scalars or vectors. Rounding is monotonic, so a rectangle's corners bound it
 * exactly, and parallel faces keep their order. */
#define TSR_FACE_KEY(face, x, y)                                                                                       \
    (((face)->across * (x) + ((face)->down * (y) + (face)->offset) - (face)->shift) * (face)->scale)

typedef struct tsr_faces {
    tsr_face each[6];
    uint32_t count;
} tsr_faces;

void tsr_cell_faces(const tsr_cell *cell, const tsr_view *view, tsr_faces *faces);

/* Whether a side at this place has its lower side towards the eye. */
static inline bool tsr_lower_is_nearer(const tsr_view *view, int axis, double place)
{
    return view->orthographic ? tsr_component(view->forward, axis) >= 0 : place > 0;
}

/* Whether the cell may hold a fragment of these pixels of the picture, with a key in this range. */
bool tsr_faces_may_hold(const tsr_faces *faces, tsr_rect rect, float farthest_key, float nearest_key);

#endif
