/* Shades a fragment as raster/cpu/shade.c does: the plain variant from its varyings, the full one from its triangle. */

layout(location = 0) out vec4 pixel;

#ifndef TRIANGLES

layout(location = 0) in vec3 normal;
#ifdef VERTEX_COLORS
layout(location = 1) in vec3 color;
#endif

void main()
{
#ifndef VERTEX_COLORS
    vec3 color = unpackUnorm4x8(call.color).rgb;
#endif
    vec3 face = normal_across(dFdx(normal), dFdy(normal));
    pixel = vec4(headlight(color, dot(normal, normal) < NORMAL_LEAST * NORMAL_LEAST ? face : normal), 1.0);
}

#else

layout(location = 0) in vec3 position;
layout(location = 1) flat in uint slot;
#ifdef IDS
layout(location = 1) out uint id;
#endif

layout(std430, binding = 0) readonly buffer Vertices { uvec4 vertices[]; };
layout(std430, binding = 1) readonly buffer Indices { uint index_pairs[]; };
layout(std430, binding = 2) readonly buffer Ids { uint ids[]; };
layout(std430, binding = 3) readonly buffer Colors { uint colors[]; };

const float CREASE_COSINE = 0.8660254; /* of 30 degrees */

/* The triangle's three vertices, counted from the start of the block. */
uvec3 corners_of(uint triangle)
{
    uint first = index_pairs[3u * triangle / 2u], second = index_pairs[3u * triangle / 2u + 1u];
    uvec3 indices = triangle % 2u == 0u ? uvec3(first, first >> 16, second) : uvec3(first >> 16, second, second >> 16);
    return slot * SLOT_SIZE + indices % SLOT_SIZE;
}

/* Each corner's share of this fragment. Rounding can put it just outside, so they are kept within the triangle. */
vec3 weights_in(mat3 points, vec3 face)
{
    vec3 offset = position - points[0], per_area = face / max(dot(face, face), 1e-37);
    float second = clamp(dot(normal_across(offset, points[2] - points[0]), per_area), 0.0, 1.0);
    float third = clamp(dot(normal_across(points[1] - points[0], offset), per_area), 0.0, 1.0 - second);
    return vec3(1.0 - second - third, second, third);
}

/* On the face's side of the triangle. A corner whose normal strays far from the face's lies on a crease. */
vec3 creased_normal(mat3 normals, vec3 face, vec3 weights)
{
    face *= NORMAL_ONE * per_length(face);
    for (int corner = 0; corner < 3; corner++) {
        float cosine = dot(normals[corner], face);
        normals[corner] = abs(cosine) > CREASE_COSINE * NORMAL_ONE * NORMAL_ONE ? normals[corner] * sign(cosine) : face;
    }
    return normals * weights;
}

vec3 lit(vec3 color, mat3 normals, vec3 face, vec3 weights)
{
    uint light = call.flags & LIGHT_MASK;
    bool is_flat = (call.flags & DRAW_FLAT) != 0u;
    if (light == LIGHT_NONE)
        return color;
    if (light == LIGHT_HEADLIGHT) {
        vec3 normal = normals * weights;
        return headlight(color, in_view(is_flat || dot(normal, normal) < 1.0 ? face : normal));
    }
    vec3 normal = is_flat ? face : creased_normal(normals, face, weights);
    return studio(color, in_view(FRONT_IS_SEEN ? normal : -normal));
}

vec3 color_at(uint index)
{
    return unpackUnorm4x8(colors[index]).rgb;
}

void main()
{
    /* gl_PrimitiveID counts from the command's first slot, and all slots before this one are full. */
    uint triangle = slot * SLOT_SIZE + uint(gl_PrimitiveID) % SLOT_SIZE;
    uvec3 corners = corners_of(triangle);
    uvec4 a = vertices[corners.x], b = vertices[corners.y], c = vertices[corners.z];
    mat3 points = mat3(position_of(a), position_of(b), position_of(c));
    vec3 face = normal_across(points[1] - points[0], points[2] - points[0]);
    vec3 weights = weights_in(points, face);

    vec3 color = unpackUnorm4x8(call.color).rgb;
    if ((call.flags & DRAW_TRIANGLE_COLORS) != 0u)
        color = color_at(triangle);
    else if ((call.flags & DRAW_VERTEX_COLORS) != 0u)
        color = mat3(color_at(corners.x), color_at(corners.y), color_at(corners.z)) * weights;
    pixel = vec4(lit(color, mat3(normal_of(a), normal_of(b), normal_of(c)), face, weights), 1.0);
#ifdef IDS
    id = call.first_id + ids[triangle];
#endif
}

#endif
