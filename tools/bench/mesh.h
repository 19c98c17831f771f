/* A plain triangle mesh and its vector arithmetic, for the scene generator and the peers. */
#ifndef TSR_TOOLS_BENCH_MESH_H
#define TSR_TOOLS_BENCH_MESH_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>

typedef struct vector {
    float x, y, z;
} vector;

typedef struct triangle {
    uint32_t corners[3];
} triangle;

/* Starts as zeros. */
typedef struct mesh {
    vector *positions;
    triangle *triangles;
    uint32_t vertex_count, triangle_count;
    size_t vertex_capacity, triangle_capacity;
} mesh;

/* One triangle of a binary STL file. */
typedef struct __attribute__((packed)) stl_facet {
    vector normal, corners[3];
    uint16_t attributes;
} stl_facet;

enum { STL_HEADER_BYTES = 80, PLY_FACE_BYTES = 1 + sizeof(triangle) };

uint32_t mesh_add_vertex(mesh *shape, vector position);
void mesh_add_triangle(mesh *shape, uint32_t a, uint32_t b, uint32_t c);
void mesh_add_quad(mesh *shape, uint32_t a, uint32_t b, uint32_t c, uint32_t d);
void mesh_free(mesh *shape);

static inline vector scaled(vector a, float factor)
{
    return (vector){a.x * factor, a.y * factor, a.z * factor};
}

/* `from`, moved by `distance` times `direction`. */
static inline vector along(vector from, vector direction, float distance)
{
    return (vector){from.x + direction.x * distance, from.y + direction.y * distance, from.z + direction.z * distance};
}

static inline float dot(vector a, vector b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline vector cross(vector a, vector b)
{
    return (vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline vector unit(vector a)
{
    const float length = sqrtf(dot(a, a));
    return length > 0 ? scaled(a, 1 / length) : a;
}

/* As long as twice the triangle's area. */
static inline vector area_normal(const mesh *shape, triangle face)
{
    const vector first = shape->positions[face.corners[0]];
    return cross(along(shape->positions[face.corners[1]], first, -1),
                 along(shape->positions[face.corners[2]], first, -1));
}

#endif
