/* Grows a mesh. */
#include "tools/bench/mesh.h"

#include "base/alloc.h"
#include "tools/bench/require.h"

uint32_t mesh_add_vertex(mesh *shape, vector position)
{
    tsr_error error;
    REQUIRE(!TSR_GROW(shape->positions, shape->vertex_capacity, shape->vertex_count + 1, &error), "%s", error.message);
    shape->positions[shape->vertex_count] = position;
    return shape->vertex_count++;
}

void mesh_add_triangle(mesh *shape, uint32_t a, uint32_t b, uint32_t c)
{
    tsr_error error;
    REQUIRE(!TSR_GROW(shape->triangles, shape->triangle_capacity, shape->triangle_count + 1, &error), "%s",
            error.message);
    shape->triangles[shape->triangle_count++] = (triangle){{a, b, c}};
}

void mesh_add_quad(mesh *shape, uint32_t a, uint32_t b, uint32_t c, uint32_t d)
{
    mesh_add_triangle(shape, a, b, c);
    mesh_add_triangle(shape, a, c, d);
}

void mesh_free(mesh *shape)
{
    tsr_free(shape->positions);
    tsr_free(shape->triangles);
    *shape = (mesh){0};
}
