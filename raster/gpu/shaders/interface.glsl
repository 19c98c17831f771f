/* What both stages share, and how Vulkan and OpenGL 4.3 bind them. The names are those of raster/gpu/pool.h.
 *
 * The text has no version line. Put "#version 430 core" (Vulkan: 450) in front, then the same defines for both stages:
 *
 *   none                The plain variant in one colour: for calls without needs_triangles or TSR_DRAW_VERTEX_COLORS.
 *   VERTEX_COLORS       The plain variant for calls with TSR_DRAW_VERTEX_COLORS. It has one more varying.
 *   TRIANGLES           The full variant: for calls with needs_triangles, whatever their flags.
 *   IDS                 With TRIANGLES: it also writes ids.
 *   SYMMETRIC_DEPTH     With any: for OpenGL without glClipControl(GL_LOWER_LEFT, GL_ZERO_TO_ONE).
 *
 *   Attribute 0         The block's TSR_SLOT_VERTICES: four uint32_t, stride 16 (glVertexAttribIFormat).
 *   Attribute 1         VERTEX_COLORS only. Its TSR_SLOT_COLORS: four normalised unsigned bytes, stride 4.
 *   Indices             Its TSR_SLOT_INDICES, 16 bits each, as a list of triangles.
 *   Storage 0 to 3      TRIANGLES only. Its four arrays, each at the binding that is its tsr_slot_array; in set 0.
 *   Constants           tsr_draw_constants. Vulkan: push constants of both stages. OpenGL: uniform block binding 0.
 *   Outputs             0: colour, for RGBA8 without sRGB or dithering. 1: the id, for R32UI.
 *
 * Cull no faces, and leave the front face counter-clockwise. The shaders never read the instance: a vertex's number,
 * which includes base_vertex in both APIs, gives its slot. So first_slot may be passed on as it is, or as zero. */

#ifdef VULKAN
#define CONSTANTS push_constant
#define VERTEX_NUMBER gl_VertexIndex
#define FRONT_IS_SEEN gl_FrontFacing
#else
#define CONSTANTS std140, binding = 0
#define VERTEX_NUMBER gl_VertexID
#define FRONT_IS_SEEN (!gl_FrontFacing) /* OpenGL takes the picture to be upside down */
#endif

layout(CONSTANTS) uniform Constants {
    vec4 clip_rows[4];
    vec4 normal_rows[3];
    uint color, first_id, flags, unused;
} call;

const uint LIGHT_MASK = 3u, LIGHT_HEADLIGHT = 1u, LIGHT_NONE = 2u;
const uint DRAW_FLAT = 4u, DRAW_VERTEX_COLORS = 8u, DRAW_TRIANGLE_COLORS = 16u;
const uint SLOT_SIZE = 128u; /* in vertices, and in triangles */
const float NORMAL_ONE = 511.0;
const float NORMAL_LEAST = 1.0 / 64.0; /* in the view's axes, a shorter one is missing */

/* As columns, so that a normal is multiplied by it from the right. */
mat3 normal_rows()
{
    return mat3(call.normal_rows[0].xyz, call.normal_rows[1].xyz, call.normal_rows[2].xyz);
}

vec3 position_of(uvec4 vertex)
{
    return uintBitsToFloat(vertex.xyz);
}

/* NORMAL_ONE long, or zero. */
vec3 normal_of(uvec4 vertex)
{
    return vec3(ivec3(vertex.w << 22, vertex.w << 12, vertex.w << 2) >> 22);
}
