/* Volumes that tests draw, and what a ray through one must gather. */
#ifndef TSR_TESTS_VOLUMES_MEDIA_H
#define TSR_TESTS_VOLUMES_MEDIA_H

#include "tests/embedding/balls.h"
#include "tests/support/ray_caster.h"

#define VOLUME(...) ((tsr_volume_desc){TSR_DESC(tsr_volume_desc), __VA_ARGS__})
#define MEDIUM(...) ((tsr_medium_desc){TSR_DESC(tsr_medium_desc), __VA_ARGS__})
#define POINTS(array) .points = (array), .point_count = COUNT(array)

/* The scene holds the only reference to the volume. */
tsr_scene *scene_of_volume(tsr_runtime *runtime, tsr_volume_desc volume, tsr_medium_desc medium);

/* Without light or a background. */
tsr_frame_desc unlit_frame(tsr_scene *scene, const tsr_camera *camera, uint32_t width, uint32_t height);

/* In every instruction set, and in splits that leave the data whole, the picture is that of `runtime`. */
void assert_same_bits_in_screen_splits(tsr_runtime *runtime, tsr_frame_desc desc);

/* A few soft balls in empty space, from 0 to 250, which fill the box from (-2, -1.5, -1) to (2, 1.5, 1). */
enum { CLOUD_X = 41, CLOUD_Y = 26, CLOUD_Z = 19, CLOUD_VOXELS = CLOUD_X * CLOUD_Y * CLOUD_Z };
tsr_volume_desc cloud(uint8_t voxels[CLOUD_VOXELS]);
extern const tsr_transfer_point cloud_points[4];

/* Adds what a ray gathers between two distances behind `sums`, which are premultiplied, from 0 to 255, in fine steps.
 */
void gather_cloud(const uint8_t voxels[CLOUD_VOXELS], const ray *along, double from, double to, double sums[4]);

#endif
