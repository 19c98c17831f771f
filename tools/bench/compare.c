/* Says how far a peer's picture is from Tessera's. Usage: bench_compare PEER_PLANES COLOR.png [DEPTH.npy IDS.npy]
 * The shares of differing pixels are counted among those that either picture covers, so the background flatters none.
 */
#include "base/alloc.h"
#include "tools/bench/require.h"
#include "tools/tessera/json.h"

#include <math.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>

enum { COLOR_TOLERANCE = 8 };
static const float depth_tolerance = 1e-3F;

typedef union pixel {
    uint8_t channels[4];
    float depth;
    uint32_t id;
} pixel;

static bool same_color(pixel a, pixel b)
{
    for (int channel = 0; channel < 4; channel++) {
        if (abs(a.channels[channel] - b.channels[channel]) > COLOR_TOLERANCE)
            return false;
    }
    return true;
}

static bool same_depth(pixel a, pixel b)
{
    return a.depth == b.depth || fabsf(a.depth - b.depth) <= depth_tolerance * fminf(a.depth, b.depth);
}

static bool same_id(pixel a, pixel b)
{
    return a.id == b.id;
}

static const struct {
    const char *name;
    bool (*same)(pixel a, pixel b);
} kinds[] = {{"color", same_color}, {"depth", same_depth}, {"ids", same_id}};

static pixel *read_png(const char *path, size_t *pixels)
{
    png_image image = {.version = PNG_IMAGE_VERSION};
    REQUIRE(png_image_begin_read_from_file(&image, path), "%s: %s", path, image.message);
    image.format = PNG_FORMAT_RGBA;
    *pixels = (size_t)image.width * image.height;
    pixel *plane = require_memory(*pixels, sizeof *plane);
    REQUIRE(png_image_finish_read(&image, NULL, plane, 0, NULL), "%s: %s", path, image.message);
    return plane;
}

/* The array is the end of a .npy file. */
static void read_npy(const char *path, pixel *plane, size_t pixels)
{
    FILE *file = require_open(path, "rb");
    REQUIRE(fseeko(file, -(off_t)(pixels * sizeof *plane), SEEK_END) == 0, "%s: the file is too short", path);
    require_read(plane, pixels * sizeof *plane, file, path);
    require_close(file, path);
}

int main(int count, char **arguments)
{
    REQUIRE(count == 3 || count == 5, "expected PEER_PLANES COLOR.png [DEPTH.npy IDS.npy]");
    size_t pixels, covered = 0;
    pixel *ours = read_png(arguments[2], &pixels), *theirs = require_memory(pixels, sizeof *theirs);
    FILE *file = require_open(arguments[1], "rb");

    json writer = {0};
    json_begin_object(&writer, NULL);
    json_begin_object(&writer, "differing");
    for (int plane = 0; plane < count - 2; plane++) {
        if (plane > 0)
            read_npy(arguments[2 + plane], ours, pixels);
        require_read(theirs, pixels * sizeof *theirs, file, arguments[1]);
        size_t differing = 0;
        for (size_t index = 0; index < pixels; index++) {
            covered += plane == 0 && (ours[index].channels[0] || theirs[index].channels[0]);
            differing += !kinds[plane].same(ours[index], theirs[index]);
        }
        REQUIRE(covered, "both pictures are empty");
        json_measurement(&writer, kinds[plane].name, (double)differing / (double)covered);
    }
    json_end_object(&writer);
    json_measurement(&writer, "covered", (double)covered / (double)pixels);
    json_end_object(&writer);

    require_close(file, arguments[1]);
    tsr_free(ours);
    tsr_free(theirs);
    return 0;
}
