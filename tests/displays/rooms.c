/* Displays and scenes for tests. */
#include "tests/displays/rooms.h"

#include <string.h>

const tsr_camera room_camera = {TSR_DESC(tsr_camera), .target = {0, 0, -1}};

tsr_display *make_display(const tsr_display_desc *desc)
{
    tsr_display *display = NULL;
    assert_ok(tsr_display_create(desc, &display, &error));
    return display;
}

tsr_wall wall_ahead(double left, double right, double bottom, double top)
{
    return (tsr_wall){{left, bottom, -1}, {right, bottom, -1}, {left, top, -1}};
}

tsr_display *tiled_wall(uint32_t columns, uint32_t rows, uint32_t side, uint32_t pitch)
{
    static tsr_segment_desc segments[TSR_MAX_SEGMENTS];
    for (uint32_t row = 0; row < rows; row++)
        for (uint32_t column = 0; column < columns; column++) {
            const double left = column * pitch - ((columns - 1) * pitch + side) / 2.0;
            const double top = ((rows - 1) * pitch + side) / 2.0 - row * pitch;
            segments[row * columns + column] =
                SEGMENT(.width = side, .height = side,
                        .wall = wall_ahead(left / 256, (left + side) / 256, (top - side) / 256, top / 256));
        }
    return DISPLAY(.segments = segments, .segment_count = (size_t)columns * rows);
}

tsr_frame_desc frame_on(const tsr_showing_desc *showing, tsr_scene *scene, const tsr_camera *camera)
{
    tsr_frame_desc desc = frame_of(scene, camera, 0, 0);
    desc.display = showing;
    return desc;
}

tsr_picture segment_of(tsr_frame *frame, uint32_t segment, tsr_eye eye)
{
    tsr_picture picture = {TSR_DESC(tsr_picture)};
    assert_ok(tsr_frame_map_segment(frame, segment, eye, &picture, &error));
    return picture;
}

uint32_t pixel_at(const tsr_picture *picture, uint32_t x, uint32_t y)
{
    uint32_t color = 0;
    memcpy(&color, &picture->color[(size_t)y * picture->width + x], sizeof color);
    return color;
}

uint64_t finish_segments(tsr_frame *frame, uint32_t count)
{
    uint64_t hash = 0;
    for (uint32_t i = 0; i < 2 * count; i++) {
        const tsr_picture picture = segment_of(frame, i / 2, i % 2 ? TSR_EYE_RIGHT : TSR_EYE_LEFT);
        for (uint32_t at = 0; at < picture.width * picture.height; at++) {
            hash ^= pixel_at(&picture, at, 0) | (picture.ids ? (uint64_t)picture.ids[at] << 32 : 0);
            hash = random_bits(&hash);
        }
    }
    return hash ^ finish(frame);
}

tsr_scene *square_at(tsr_runtime *runtime, double x, double y, double z, double half)
{
    model square = model_grid(1, half);
    tsr_scene *scene = NULL;
    assert_ok(tsr_scene_create(&scene, &error));
    add_mesh(runtime, scene, model_desc(&square), (double[]){1, 0, 0, x, 0, 1, 0, y, 0, 0, 1, z},
             (tsr_color){200, 100, 50, 255});
    model_free(&square);
    return scene;
}

void find_centre(const tsr_picture *picture, double centre[2])
{
    double count = centre[0] = centre[1] = 0;
    for (uint32_t y = 0; y < picture->height; y++)
        for (uint32_t x = 0; x < picture->width; x++)
            if (picture->ids[y * picture->width + x] != TSR_NO_ID)
                centre[0] += x + 0.5, centre[1] += y + 0.5, count++;
    assert_true(count > 0);
    centre[0] /= count, centre[1] /= count;
}

void assert_part_of(const tsr_picture *part, const tsr_picture *whole, uint32_t left, uint32_t top)
{
    assert_true(left + part->width <= whole->width && top + part->height <= whole->height);
    for (size_t y = 0; y < part->height; y++) {
        const size_t from = y * part->width, at = (top + y) * whole->width + left, bytes = 4 * (size_t)part->width;
        assert_memory_equal(part->color + from, whole->color + at, bytes);
        assert_memory_equal(part->depth + from, whole->depth + at, bytes);
        assert_memory_equal(part->ids + from, whole->ids + at, bytes);
    }
}
