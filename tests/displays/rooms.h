/* Displays and scenes for tests. With `room_camera` and a model unit of 1, the scene's coordinates are the room's. */
#ifndef TSR_TESTS_DISPLAYS_ROOMS_H
#define TSR_TESTS_DISPLAYS_ROOMS_H

#include "tests/support/drawing.h"

#define SEGMENT(...) ((tsr_segment_desc){TSR_DESC(tsr_segment_desc), __VA_ARGS__})
#define VIEW(...) ((tsr_view_desc){TSR_DESC(tsr_view_desc), __VA_ARGS__})
#define LAYOUT(...) ((tsr_layout_desc){TSR_DESC(tsr_layout_desc), __VA_ARGS__})
#define OBSERVER(...) ((tsr_observer_desc){TSR_DESC(tsr_observer_desc), __VA_ARGS__})
#define CONTENT(...) ((tsr_content_desc){TSR_DESC(tsr_content_desc), __VA_ARGS__})
#define SHOWING(...) ((tsr_showing_desc){TSR_DESC(tsr_showing_desc), __VA_ARGS__})
#define DISPLAY(...) make_display(&(tsr_display_desc){TSR_DESC(tsr_display_desc), __VA_ARGS__})
#define HEAD_AT(x, y, z) .head = {1, 0, 0, x, 0, 1, 0, y, 0, 0, 1, z}

#define assert_about(found, expected, margin) assert_float_equal((float)(found), (float)(expected), (float)(margin))

/* At the origin, with its target 1 along -z. */
extern const tsr_camera room_camera;

tsr_display *make_display(const tsr_display_desc *desc);

/* Upright, at z = -1. */
tsr_wall wall_ahead(double left, double right, double bottom, double top);

/* Square segments of `side` pixels, `pitch` pixels apart and row by row from the top, about the line along -z at
 * distance 1, where a pixel is 1/256. */
tsr_display *tiled_wall(uint32_t columns, uint32_t rows, uint32_t side, uint32_t pitch);

/* With all planes, and no monitor. */
tsr_frame_desc frame_on(const tsr_showing_desc *showing, tsr_scene *scene, const tsr_camera *camera);

tsr_picture segment_of(tsr_frame *frame, uint32_t segment, tsr_eye eye);

/* Hashes both eyes of so many segments and the frame's own picture, and releases it. */
uint64_t finish_segments(tsr_frame *frame, uint32_t count);

/* A square that faces +z. */
tsr_scene *square_at(tsr_runtime *runtime, double x, double y, double z, double half);

/* The mean of the centres of the pixels where something is, of which there must be some. */
void find_centre(const tsr_picture *picture, double centre[2]);

uint32_t pixel_at(const tsr_picture *picture, uint32_t x, uint32_t y);

/* All planes of `part` are those of `whole` from this pixel on. */
void assert_part_of(const tsr_picture *part, const tsr_picture *whole, uint32_t left, uint32_t top);

#endif
