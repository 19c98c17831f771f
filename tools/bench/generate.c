/* Writes one of the benchmark's scenes. Usage: bench_generate SHAPE TRIANGLES FORMAT FILE */
#include "tools/bench/mesh_output.h"
#include "tools/bench/require.h"
#include "tools/bench/shapes.h"

#include <string.h>

enum { MOST_TRIANGLES = 1000000000 };

static void shuffled_isosurface(mesh *shape, uint32_t triangles)
{
    shape_isosurface(shape, triangles);
    shape_shuffle(shape);
}

static const struct shape_entry {
    const char *name;
    void (*make)(mesh *shape, uint32_t triangles);
} shapes[] = {{"isosurface", shape_isosurface},
              {"shuffled", shuffled_isosurface},
              {"scan", shape_scan},
              {"terrain", shape_terrain},
              {"survey", shape_survey},
              {"city", shape_city},
              {"pipes", shape_pipes},
              {0}};

static const struct format_entry {
    const char *name;
    void (*write)(const mesh *shape, FILE *file);
} formats[] = {{"binary.ply", write_binary_ply}, {"binary.stl", write_binary_stl}, {"text.ply", write_text_ply},
               {"text.stl", write_text_stl},     {"text.obj", write_obj},          {0}};

int main(int count, char **arguments)
{
    REQUIRE(count == 5, "expected SHAPE TRIANGLES FORMAT FILE");
    const struct shape_entry *kind = shapes;
    while (kind->name && strcmp(kind->name, arguments[1]) != 0)
        kind++;
    REQUIRE(kind->name, "unknown shape '%s'", arguments[1]);
    const struct format_entry *format = formats;
    while (format->name && strcmp(format->name, arguments[3]) != 0)
        format++;
    REQUIRE(format->name, "unknown format '%s'", arguments[3]);

    mesh shape = {0};
    kind->make(&shape, require_count(arguments[2], MOST_TRIANGLES));
    FILE *file = require_open(arguments[4], "wb");
    format->write(&shape, file);
    require_close(file, arguments[4]);
    mesh_free(&shape);
    return 0;
}
