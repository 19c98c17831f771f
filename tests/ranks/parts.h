/* A scene in parts, for ranks to divide, and a judge of their pictures. */
#ifndef TSR_TESTS_RANKS_PARTS_H
#define TSR_TESTS_RANKS_PARTS_H

#include "tests/support/drawing.h"
#include "tests/support/loopback.h"

enum { PART_COUNT = 7, PARTS_WIDTH = 90, PARTS_HEIGHT = 70 };

/* Has all kinds of primitives, arrays, looks and instances, within about 1.5 of the origin. With `glass`, some are
 * transparent. Looks of the field that two parts have get its range only in a scene of all parts. */
tsr_scene *scene_of_parts(tsr_runtime *runtime, uint32_t first, uint32_t end, bool glass);

tsr_scene *own_parts(const member *self, tsr_runtime *runtime, bool glass);

tsr_runtime *runtime_of_rank(const member *self);

/* Destroys `own`. */
tsr_scene *commit_own(const member *self, tsr_runtime *runtime, tsr_scene *own, tsr_commit_desc desc);

/* Draws the frame across the ranks, and requires that the root's colours be within `tolerance` of the expected ones,
 * and its other planes equal. Returns the bytes that this rank sent. */
uint64_t require_same_picture(const member *self, tsr_runtime *runtime, tsr_frame_desc desc,
                              const tsr_picture *expected, int tolerance);

#endif
