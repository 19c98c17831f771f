/* Reads a demo's name, and finds the grid on which its surface has the triangles asked for. */
#include "io/demo.h"

#include "base/maths.h"
#include "base/number.h"
#include "io/surface_nets.h"
#include "io/volumes/volumes.h"
#include "io/words.h"

enum { FEWEST_TRIANGLES = 1000, MOST_TRIES = 8 };

static const double close_enough = 0.01;

/* Few triangles resolve only few layers. Each of these shapes is one connected surface. */
static const struct shape {
    double least_triangles;
    double periods;
    double density; /* triangles / cells across the ball, squared */
} shapes[] = {
    {700e3, 5, 25.26}, {200e3, 3.5, 18.34}, {50e3, 2.5, 13.8}, {10e3, 2, 11.85}, {0, 1.5, 9.2},
};

bool tsr_is_demo(const char *path)
{
    return strncmp(path, "demo:", strlen("demo:")) == 0;
}

static tsr_status parse_name(const char *name, double *triangles, tsr_error *error)
{
    static const char prefix[] = "demo:iso:";
    const char *end = name + strlen(name), *at = NULL;
    if (strncmp(name, prefix, strlen(prefix)) == 0)
        at = tsr_parse_double(name + strlen(prefix), end, triangles);
    const tsr_word suffix = {at, at ? (size_t)(end - at) : 0};
    const double unit = tsr_word_is(suffix, "k")   ? 1e3
                        : tsr_word_is(suffix, "m") ? 1e6
                        : tsr_word_is(suffix, "g") ? 1e9
                                                   : 1;
    if (!at || (unit == 1 && at != end) || !isfinite(*triangles))
        return tsr_fail(
            error, TSR_ERROR_ARGUMENT,
            "unknown demo; use demo:iso:N, with a count of triangles such as 5000, 20k or 1.5M, or demo:volume:N");
    *triangles *= unit;
    if (*triangles < FEWEST_TRIANGLES)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the demo needs at least %d triangles", FEWEST_TRIANGLES);
    if (*triangles > TSR_MAX_PRIMITIVES)
        return tsr_fail(error, TSR_ERROR_LIMIT, "more triangles than the limit of %u", TSR_MAX_PRIMITIVES);
    return TSR_OK;
}

/* Counting takes long, so a size that memory cannot hold fails before it. Untouched, the block costs nothing. */
static tsr_status check_room(tsr_reader *reader, double triangles)
{
    tsr_block trial;
    TSR_TRY(tsr_reader_alloc(reader, &trial, (size_t)triangles / TSR_MAX(reader->division.count, 1),
                             sizeof(uint32_t[3]) + sizeof(float[3]) / 2));
    tsr_block_free(&trial);
    return TSR_OK;
}

/* The count grows with the square of the resolution. On fine grids the first estimate is close enough. */
static tsr_status find_grid(tsr_reader *reader, double triangles, tsr_gyroid *field, tsr_net *net)
{
    const struct shape *shape = shapes;
    while (triangles < shape->least_triangles)
        shape++;
    double cells = sqrt(triangles / shape->density);
    for (int tries = 1;; tries++) {
        tsr_status status = tries == 1 ? check_room(reader, triangles) : TSR_OK;
        if (!status)
            status = tsr_gyroid_init(field, shape->periods, cells, &reader->error);
        TSR_TRY(tsr_net_count(net, reader, field, status));
        const double ratio = triangles / (double)net->triangle_count;
        if (fabs(ratio - 1) <= close_enough * tries || tries == MOST_TRIES)
            return TSR_OK;
        cells *= sqrt(ratio);
        tsr_net_free(net);
        tsr_gyroid_free(field);
    }
}

static tsr_status generate_volume(tsr_reader *reader, const char *count)
{
    const char *end = count + strlen(count);
    int64_t side = 0;
    if (tsr_parse_int64(count, end, &side) != end || side < 2)
        return tsr_fail(&reader->error, TSR_ERROR_ARGUMENT, "demo:volume:N needs 2 or more voxels a side, such as 256");
    return tsr_labyrinth_generate(reader, (uint64_t)side);
}

tsr_status tsr_demo_generate(tsr_reader *reader, const char *name)
{
    static const char volume[] = "demo:volume:";
    if (strncmp(name, volume, strlen(volume)) == 0)
        return generate_volume(reader, name + strlen(volume));
    double triangles = 0;
    TSR_TRY(parse_name(name, &triangles, &reader->error));
    TSR_TRY(tsr_reader_defer(reader));
    tsr_gyroid field = {0};
    tsr_net net = {0};
    tsr_status status = find_grid(reader, triangles, &field, &net);
    if (!status)
        status = tsr_net_build(&net);
    tsr_net_free(&net);
    tsr_gyroid_free(&field);
    return status;
}
