/* A peer's input. The readers know the generator's layout and check little, so that they cost a peer little time. */
#include "tools/bench/peer.h"

#include "base/alloc.h"
#include "tools/bench/require.h"

#include <stdlib.h>
#include <string.h>

enum { BATCH = 4096, LINE_BYTES = 1024 };

static uint32_t batch_from(uint32_t first, uint32_t count)
{
    return count - first < BATCH ? count - first : BATCH;
}

/* Embree reads the last vertex with a 16-byte load. */
static vector *padded_vectors(uint32_t count)
{
    return require_memory((size_t)count + 1, sizeof(vector));
}

static void read_element_count(const char *line, const char *label, uint32_t *count)
{
    if (strncmp(line, label, strlen(label)) == 0)
        *count = (uint32_t)strtoul(line + strlen(label), NULL, 10);
}

static vector *read_ply(FILE *file, const char *path, mesh *shape)
{
    char line[LINE_BYTES];
    while (fgets(line, sizeof line, file) && strcmp(line, "end_header\n") != 0) {
        read_element_count(line, "element vertex ", &shape->vertex_count);
        read_element_count(line, "element face ", &shape->triangle_count);
    }
    shape->positions = padded_vectors(shape->vertex_count);
    require_read(shape->positions, shape->vertex_count * sizeof(vector), file, path);
    if (!shape->triangle_count)
        return NULL;

    shape->triangles = require_memory(shape->triangle_count, sizeof(triangle));
    vector *normals = padded_vectors(shape->vertex_count);
    unsigned char records[BATCH][PLY_FACE_BYTES];
    for (uint32_t first = 0; first < shape->triangle_count; first += BATCH) {
        const uint32_t count = batch_from(first, shape->triangle_count);
        require_read(records, count * sizeof *records, file, path);
        for (uint32_t index = 0; index < count; index++) {
            const triangle *face = memcpy(&shape->triangles[first + index], records[index] + 1, sizeof *face);
            for (int corner = 0; corner < 3; corner++)
                REQUIRE(face->corners[corner] < shape->vertex_count, "%s: a face has no such vertex", path);
            const vector normal = area_normal(shape, *face);
            for (int corner = 0; corner < 3; corner++)
                normals[face->corners[corner]] = along(normals[face->corners[corner]], normal, 1);
        }
    }
    for (uint32_t vertex = 0; vertex < shape->vertex_count; vertex++)
        normals[vertex] = unit(normals[vertex]);
    return normals;
}

static vector *read_stl(FILE *file, const char *path, mesh *shape)
{
    char header[STL_HEADER_BYTES];
    require_read(header, sizeof header, file, path);
    require_read(&shape->triangle_count, sizeof shape->triangle_count, file, path);
    REQUIRE(shape->triangle_count <= UINT32_MAX / 3, "%s: too many triangles", path);
    shape->vertex_count = 3 * shape->triangle_count;
    shape->positions = padded_vectors(shape->vertex_count);

    vector *normals = padded_vectors(shape->vertex_count);
    stl_facet facets[BATCH];
    for (uint32_t first = 0; first < shape->triangle_count; first += BATCH) {
        const uint32_t count = batch_from(first, shape->triangle_count);
        require_read(facets, count * sizeof *facets, file, path);
        for (uint32_t corner = 0; corner < 3 * count; corner++) {
            shape->positions[3 * first + corner] = facets[corner / 3].corners[corner % 3];
            normals[3 * first + corner] = facets[corner / 3].normal;
        }
    }
    return normals;
}

vector *read_mesh(const char *path, mesh *shape)
{
    const char *suffix = strrchr(path, '.');
    FILE *file = require_open(path, "rb");
    vector *normals = (suffix && strcmp(suffix, ".stl") == 0 ? read_stl : read_ply)(file, path, shape);
    require_close(file, path);
    return normals;
}

static vector parse_vector(char **text)
{
    const float x = strtof(*text, text), y = strtof(*text, text), z = strtof(*text, text);
    return (vector){x, y, z};
}

view *read_views(const char *path, float aspect, size_t *count)
{
    FILE *file = require_open(path, "r");
    view *views = NULL;
    size_t capacity = 0;
    char line[LINE_BYTES];
    for (*count = 0; fgets(line, sizeof line, file); ++*count) {
        char *rest = line;
        const vector eye = parse_vector(&rest), target = parse_vector(&rest), up = parse_vector(&rest);
        const float reach = (float)tan(strtod(rest, NULL) * M_PI / 360);
        REQUIRE(reach > 0, "%s: line %zu is not a camera", path, *count + 1);
        REQUIRE(!TSR_GROW(views, capacity, *count + 1, NULL), "%s: too many cameras", path);
        const vector forward = unit(along(target, eye, -1)), right = unit(cross(forward, up));
        views[*count] = (view){eye, scaled(right, reach * aspect), scaled(cross(right, forward), reach), forward};
    }
    require_close(file, path);
    REQUIRE(*count, "%s: no cameras", path);
    return views;
}
