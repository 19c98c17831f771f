/* VRML97: Box, Sphere, Cone and Cylinder, with the texture coordinates that the standard gives them. */
#include "io/models/vrml.h"

enum { SEGMENTS = 32, RINGS = 16 };

/* A circle round the y axis, with the normal's outward and upward parts. */
typedef struct ring {
    double radius, y, outward, upward, v;
} ring;

/* Seen from above, u runs anticlockwise from the back. */
static tsr_status add_on_ring(tsr_vrml *vrml, ring on, double segment)
{
    const double u = segment / SEGMENTS, angle = 2 * M_PI * fmod(u, 1), x = -sin(angle), z = -cos(angle);
    const tsr_part_vertex vertex = {.position = {on.radius * x, on.y, on.radius * z},
                                    .normal = {on.outward * x, on.upward, on.outward * z}};
    return tsr_vrml_add_vertex(vrml, vertex, (tsr_vec3){u, on.v, 0});
}

static tsr_status add_band(tsr_vrml *vrml, ring low, ring high)
{
    for (int segment = 0; segment < SEGMENTS; segment++) {
        const size_t before = vrml->assembly.vertex_count;
        TSR_TRY(add_on_ring(vrml, low, segment + (low.radius == 0 ? 0.5 : 0)));
        if (low.radius != 0)
            TSR_TRY(add_on_ring(vrml, low, segment + 1));
        if (high.radius != 0)
            TSR_TRY(add_on_ring(vrml, high, segment + 1));
        TSR_TRY(add_on_ring(vrml, high, segment + (high.radius == 0 ? 0.5 : 0)));
        TSR_TRY(tsr_assembly_add_polygon(&vrml->assembly, vrml->assembly.vertex_count - before));
    }
    return TSR_OK;
}

/* `up` is 1 for a top, and -1 for a bottom. */
static tsr_status add_cap(tsr_vrml *vrml, double radius, double y, double up)
{
    for (int segment = 0; segment < SEGMENTS; segment++) {
        const double angle = up * 2 * M_PI * segment / SEGMENTS, x = -sin(angle), z = -cos(angle);
        TSR_TRY(tsr_vrml_add_vertex(vrml, (tsr_part_vertex){.position = {radius * x, y, radius * z}},
                                    (tsr_vec3){(1 + x) / 2, (1 - up * z) / 2, 0}));
    }
    return tsr_assembly_add_polygon(&vrml->assembly, SEGMENTS);
}

static ring latitude(double radius, int index)
{
    const double v = (double)index / RINGS, outward = index % RINGS ? sin(M_PI * v) : 0, upward = -cos(M_PI * v);
    return (ring){radius * outward, radius * upward, outward, upward, v};
}

tsr_status tsr_vrml_sphere(tsr_vrml *vrml, const tsr_vrml_node *node)
{
    const double radius = tsr_vrml_number(vrml, node, "radius", 1);
    for (int index = 0; index < RINGS; index++)
        TSR_TRY(add_band(vrml, latitude(radius, index), latitude(radius, index + 1)));
    return TSR_OK;
}

static tsr_status add_frustum(tsr_vrml *vrml, const tsr_vrml_node *node, double low_radius, double high_radius)
{
    const double height = tsr_vrml_number(vrml, node, "height", 2), upward = low_radius - high_radius;
    if (tsr_vrml_number(vrml, node, "side", 1) != 0)
        TSR_TRY(add_band(vrml, (ring){low_radius, -height / 2, height, upward, 0},
                         (ring){high_radius, height / 2, height, upward, 1}));
    if (tsr_vrml_number(vrml, node, "bottom", 1) != 0)
        TSR_TRY(add_cap(vrml, low_radius, -height / 2, -1));
    return high_radius != 0 && tsr_vrml_number(vrml, node, "top", 1) != 0 ? add_cap(vrml, high_radius, height / 2, 1)
                                                                          : TSR_OK;
}

tsr_status tsr_vrml_cone(tsr_vrml *vrml, const tsr_vrml_node *node)
{
    return add_frustum(vrml, node, tsr_vrml_number(vrml, node, "bottomradius", 1), 0);
}

tsr_status tsr_vrml_cylinder(tsr_vrml *vrml, const tsr_vrml_node *node)
{
    const double radius = tsr_vrml_number(vrml, node, "radius", 1);
    return add_frustum(vrml, node, radius, radius);
}

tsr_status tsr_vrml_box(tsr_vrml *vrml, const tsr_vrml_node *node)
{
    /* To the right and upwards, for one who looks at the side. */
    static const tsr_vec3 sides[6][2] = {{{1, 0, 0}, {0, 1, 0}}, {{-1, 0, 0}, {0, 1, 0}}, {{0, 0, -1}, {0, 1, 0}},
                                         {{0, 0, 1}, {0, 1, 0}}, {{1, 0, 0}, {0, 0, -1}}, {{1, 0, 0}, {0, 0, 1}}};
    static const tsr_vec3 uvs[4] = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}};
    const tsr_vec3 half = tsr_scale(tsr_vrml_vector(vrml, node, "size", (tsr_vec3){2, 2, 2}), 0.5);
    for (int side = 0; side < 6; side++) {
        const tsr_vec3 right = sides[side][0], up = sides[side][1];
        for (const tsr_vec3 *uv = uvs; uv < uvs + 4; uv++) {
            const tsr_vec3 at =
                tsr_add(tsr_cross(right, up), tsr_add(tsr_scale(right, 2 * uv->x - 1), tsr_scale(up, 2 * uv->y - 1)));
            TSR_TRY(tsr_vrml_add_vertex(
                vrml, (tsr_part_vertex){.position = {at.x * half.x, at.y * half.y, at.z * half.z}}, *uv));
        }
        TSR_TRY(tsr_assembly_add_polygon(&vrml->assembly, 4));
    }
    return TSR_OK;
}
