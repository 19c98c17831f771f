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
    /* A missing normal's varying carries the position, too small to disturb the other corners' normals. If all three
     * are missing, its derivatives give the face's normal. */
    normal = vertex.w == 0u ? point.xyz / 1024.0 : normal_of(vertex);
#endif
#ifdef VERTEX_COLORS
    color = vertex_color.rgb;
#endif
}
