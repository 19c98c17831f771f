/* Times a peer as `tessera bench` times Tessera, and reports with the same JSON keys.
 * Usage: bench_PEER MESH CAMERAS WIDTH HEIGHT THREADS color|all|POINT_SIZE [OUT]
 * OUT receives the last frame's planes as they lie in memory: colour, then depth and ids if all were asked for. */
#include "tools/bench/peer.h"

#include "base/alloc.h"
#include "base/clock.h"
#include "tools/bench/require.h"
#include "tools/tessera/json.h"

#include <ctype.h>
#include <string.h>

static void save_planes(const planes *picture, const char *path)
{
    const void *const each[] = {picture->color, picture->depth, picture->ids};
    FILE *file = require_open(path, "wb");
    for (int plane = 0; plane < 3 && each[plane]; plane++)
        fwrite(each[plane], 4, (size_t)picture->width * picture->height, file);
    require_close(file, path);
}

static void report(const peer *renderer, uint32_t triangles, double first_frame_ms, double mean_ms)
{
    json writer = {0};
    json_begin_object(&writer, NULL);
    json_string(&writer, "version", peer_version(renderer));
    json_count(&writer, "triangles", triangles);
    json_measurement(&writer, "first_frame_ms", first_frame_ms);
    json_begin_object(&writer, "frame_ms");
    json_measurement(&writer, "mean", mean_ms);
    json_end_object(&writer);
    json_end_object(&writer);
}

int main(int count, char **arguments)
{
    REQUIRE(count == 7 || count == 8, "expected MESH CAMERAS WIDTH HEIGHT THREADS color|all|POINT_SIZE [OUT]");
    planes picture = {.width = require_count(arguments[3], TSR_MAX_PICTURE_SIDE),
                      .height = require_count(arguments[4], TSR_MAX_PICTURE_SIDE)};
    const size_t pixels = (size_t)picture.width * picture.height;
    picture.color = require_memory(pixels, sizeof *picture.color);
    const bool all_planes = strcmp(arguments[6], "all") == 0, has_points = isdigit((unsigned char)*arguments[6]);
    if (all_planes) {
        picture.depth = require_memory(pixels, sizeof *picture.depth);
        picture.ids = require_memory(pixels, sizeof *picture.ids);
    }
    size_t frames;
    view *views = read_views(arguments[2], (float)picture.width / (float)picture.height, &frames);
    peer *renderer = peer_start(require_count(arguments[5], TSR_MAX_THREADS), &picture,
                                has_points ? require_count(arguments[6], TSR_MAX_PICTURE_SIDE) : 0);

    const int64_t start_ns = tsr_now_ns();
    mesh shape = {0};
    vector *normals = read_mesh(arguments[1], &shape);
    peer_load(renderer, &shape, &normals);
    peer_draw(renderer, &views[0]);
    const int64_t first_ns = tsr_now_ns();
    for (size_t frame = 0; frame < frames; frame++)
        peer_draw(renderer, &views[frame]);
    report(renderer, has_points ? shape.vertex_count : shape.triangle_count, tsr_ms(first_ns - start_ns),
           tsr_ms(tsr_now_ns() - first_ns) / (double)frames);

    if (count == 8)
        save_planes(&picture, arguments[7]);
    peer_stop(renderer);
    mesh_free(&shape);
    tsr_free(normals);
    tsr_free(views);
    tsr_free(picture.color);
    tsr_free(picture.depth);
    tsr_free(picture.ids);
    return 0;
}
