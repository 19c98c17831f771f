/* Projects a slot's vertex. */

layout(location = 0) in uvec4 vertex;

#ifdef TRIANGLES
layout(location = 0) out vec3 position;
layout(location = 1) flat out uint slot;
#else
layout(location = 0) out vec3 normal;
#endif

#ifdef VERTEX_COLORS
layout(location = 1) in vec4 vertex_color;
layout(location = 1) out vec3 color;
#endif

/* In the view's axes, which leaves the fragments least to do. Without light, it is the one that gets all of it.
 *
 * In place of a missing normal goes the position in those axes, too small to disturb other corners. If all
 * three are missing, its derivatives give the face's normal. The rows' cofactors turn points as the instance does. */
vec3 plain_normal(vec3 point)
{
    mat3 rows = normal_rows();
    vec3 turned = point * mat3(cross(rows[1], rows[2]), cross(rows[2], rows[0]), cross(rows[0], rows[1]));
    vec3 found = vertex.w == 0u ? turned * (NORMAL_LEAST / 1024.0) : normal_of(vertex) * rows;
    return (call.flags & LIGHT_MASK) == LIGHT_NONE ? vec3(0.0, 0.0, NORMAL_ONE) : found;
}

void main()
{
    vec4 point = vec4(position_of(vertex), 1.0);
    gl_Position = point * mat4(call.clip_rows[0], call.clip_rows[1], call.clip_rows[2], call.clip_rows[3]);
#ifdef SYMMETRIC_DEPTH
    gl_Position.z = 2.0 * gl_Position.z - gl_Position.w;
#endif
#ifdef TRIANGLES
    position = point.xyz;
    slot = uint(VERTEX_NUMBER) / SLOT_SIZE;
#else
    normal = plain_normal(point.xyz);
#endif
#ifdef VERTEX_COLORS
    color = vertex_color.rgb;
#endif
}
