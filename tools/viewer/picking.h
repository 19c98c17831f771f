/* What the user points at. */
#ifndef TSR_TOOLS_VIEWER_PICKING_H
#define TSR_TOOLS_VIEWER_PICKING_H

#include "base/maths.h"

#include <tessera/tessera.h>

/* Finds what a frame of this desc shows at a pixel: the nearest surface that is not clipped away, or the place in a
 * volume by which half of what is seen has been passed. For a volume it draws, and waits for, some frames of one pixel.
 */
tsr_status pick_point(tsr_runtime *runtime, const tsr_frame_desc *shown, bool has_volume, uint32_t x, uint32_t y,
                      bool *found, tsr_vec3 *point, tsr_error *error);

#endif
