/* The peer that rasterizes: Mesa's llvmpipe, through surfaceless EGL. A frame is one draw call from static buffers,
 * and a readback. */
#include "tools/bench/peer.h"

#include "base/alloc.h"
#include "tools/bench/require.h"

#include <stdlib.h>
#include <string.h>

#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/glcorearb.h>

struct peer {
    EGLDisplay display;
    planes picture;
    GLsizei corner_count;
    bool indexed, has_points;
    char version[256];
};

/* Depth is reversed and has no far plane, so that it is as precise as Tessera's. y is flipped: the top row is first. */
static const char vertex_source[] = "layout(location = 0) in vec3 position;\n"
                                    "layout(location = 1) in vec3 vertex_normal;\n"
                                    "layout(location = 0) uniform vec3 eye;\n"
                                    "layout(location = 1) uniform mat3 axes;\n"
                                    "out vec3 normal;\n"
                                    "void main() {\n"
                                    "    vec3 seen = (position - eye) * axes;\n"
                                    "    gl_Position = vec4(seen.x, -seen.y, 1e-4, seen.z);\n"
                                    "    normal = vertex_normal;\n"
                                    "}\n";

static const char fragment_source[] = "layout(location = 1) uniform mat3 axes;\n"
                                      "in vec3 normal;\n"
                                      "layout(location = 0) out vec4 color;\n"
                                      "#if ALL_PLANES\n"
                                      "layout(location = 1) out float depth;\n"
                                      "layout(location = 2) out uint id;\n"
                                      "#endif\n"
                                      "void main() {\n"
                                      "    color = vec4(vec3(0.2 + 0.8 * abs(dot(normalize(normal), axes[2]))), 1);\n"
                                      "#if ALL_PLANES\n"
                                      "    depth = 1 / gl_FragCoord.w;\n"
                                      "    id = uint(gl_PrimitiveID);\n"
                                      "#endif\n"
                                      "}\n";

static const char unlit_source[] = "layout(location = 0) out vec4 color;\n"
                                   "void main() { color = vec4(1); }\n";

static EGLDisplay open_context(uint32_t threads)
{
    char number[16];
    snprintf(number, sizeof number, "%u", threads);
    setenv("LP_NUM_THREADS", number, 1);
    setenv("LIBGL_ALWAYS_SOFTWARE", "1", 1);
    setenv("GALLIUM_DRIVER", "llvmpipe", 1);

    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, NULL);
    REQUIRE(eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API), "no surfaceless EGL display");
    const EGLint wanted[] = {EGL_CONTEXT_MAJOR_VERSION, 4, EGL_CONTEXT_MINOR_VERSION, 5, EGL_NONE};
    EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, wanted);
    REQUIRE(context && eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context), "no OpenGL 4.5 context");
    const char *name = (const char *)glGetString(GL_RENDERER);
    REQUIRE(strstr(name, "llvmpipe"), "the renderer is %s, not llvmpipe", name);
    return display;
}

static void attach_shader(GLuint program, GLenum stage, const char *source, bool all_planes)
{
    const char *const parts[] = {"#version 450 core\n#define ALL_PLANES ", all_planes ? "1\n" : "0\n", source};
    const GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 3, parts, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
}

static void use_program(bool all_planes, bool lit)
{
    const GLuint program = glCreateProgram();
    attach_shader(program, GL_VERTEX_SHADER, vertex_source, all_planes);
    attach_shader(program, GL_FRAGMENT_SHADER, lit ? fragment_source : unlit_source, all_planes);
    glLinkProgram(program);
    GLint linked;
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    REQUIRE(linked, "the shaders do not link");
    glUseProgram(program);
}

static void attach_plane(const planes *picture, GLenum attachment, GLenum format)
{
    GLuint buffer;
    glCreateRenderbuffers(1, &buffer);
    glNamedRenderbufferStorage(buffer, format, (GLsizei)picture->width, (GLsizei)picture->height);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, buffer);
}

static void use_framebuffer(const planes *picture)
{
    static const GLenum attachments[] = {GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1, GL_COLOR_ATTACHMENT2};
    static const GLenum formats[] = {GL_RGBA8, GL_R32F, GL_R32UI};
    const GLsizei count = picture->ids ? 3 : 1;
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    attach_plane(picture, GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT32F);
    for (GLsizei plane = 0; plane < count; plane++)
        attach_plane(picture, attachments[plane], formats[plane]);
    glDrawBuffers(count, attachments);
    REQUIRE(glCheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE, "no framebuffer of this size");
    glViewport(0, 0, (GLsizei)picture->width, (GLsizei)picture->height);
}

peer *peer_start(uint32_t threads, const planes *picture, uint32_t point_size)
{
    peer *renderer = require_memory(1, sizeof *renderer);
    renderer->display = open_context(threads);
    renderer->picture = *picture;
    const char *version = (const char *)glGetString(GL_VERSION), *mesa = strstr(version, "Mesa ");
    snprintf(renderer->version, sizeof renderer->version, "%s, %s", mesa ? mesa + strlen("Mesa ") : version,
             glGetString(GL_RENDERER));
    renderer->has_points = point_size > 0;
    if (renderer->has_points)
        glPointSize((float)point_size);
    use_program(picture->ids, !renderer->has_points);
    use_framebuffer(picture);
    glClipControl(GL_LOWER_LEFT, GL_ZERO_TO_ONE);
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_GREATER);
    return renderer;
}

const char *peer_version(const peer *renderer)
{
    return renderer->version;
}

/* Frees the array at once, so that the mesh is never in memory twice. */
static void move_to_buffer(GLenum target, void *array, size_t bytes)
{
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferData(target, (GLsizeiptr)bytes, array, GL_STATIC_DRAW);
    tsr_free(array);
}

void peer_load(peer *renderer, mesh *shape, vector **normals)
{
    GLuint vertex_array;
    glGenVertexArrays(1, &vertex_array);
    glBindVertexArray(vertex_array);
    vector **attributes[] = {&shape->positions, normals};
    for (GLuint location = 0; location < 2 && *attributes[location]; location++) {
        move_to_buffer(GL_ARRAY_BUFFER, *attributes[location], shape->vertex_count * sizeof(vector));
        *attributes[location] = NULL;
        glVertexAttribPointer(location, 3, GL_FLOAT, GL_FALSE, 0, NULL);
        glEnableVertexAttribArray(location);
    }
    renderer->corner_count = (GLsizei)(renderer->has_points ? shape->vertex_count : 3 * shape->triangle_count);
    renderer->indexed = shape->triangles;
    if (renderer->indexed)
        move_to_buffer(GL_ELEMENT_ARRAY_BUFFER, shape->triangles, shape->triangle_count * sizeof(triangle));
    shape->triangles = NULL;
}

static void read_plane(const planes *picture, GLenum attachment, GLenum format, GLenum type, void *plane)
{
    glReadBuffer(attachment);
    glReadPixels(0, 0, (GLsizei)picture->width, (GLsizei)picture->height, format, type, plane);
}

void peer_draw(peer *renderer, const view *camera)
{
    const planes *picture = &renderer->picture;
    const vector axes[3] = {scaled(camera->right, 1 / dot(camera->right, camera->right)),
                            scaled(camera->up, 1 / dot(camera->up, camera->up)), camera->forward};
    glUniform3f(0, camera->eye.x, camera->eye.y, camera->eye.z);
    glUniformMatrix3fv(1, 1, GL_FALSE, (const GLfloat *)axes);

    glClearBufferfv(GL_DEPTH, 0, (const GLfloat[]){0});
    glClearBufferfv(GL_COLOR, 0, (const GLfloat[]){0, 0, 0, 1});
    if (picture->ids) {
        glClearBufferfv(GL_COLOR, 1, (const GLfloat[4]){INFINITY});
        glClearBufferuiv(GL_COLOR, 2, (const GLuint[4]){UINT32_MAX});
    }
    if (renderer->indexed)
        glDrawElements(GL_TRIANGLES, renderer->corner_count, GL_UNSIGNED_INT, NULL);
    else
        glDrawArrays(renderer->has_points ? GL_POINTS : GL_TRIANGLES, 0, renderer->corner_count);

    read_plane(picture, GL_COLOR_ATTACHMENT0, GL_RGBA, GL_UNSIGNED_BYTE, picture->color);
    if (picture->ids) {
        read_plane(picture, GL_COLOR_ATTACHMENT1, GL_RED, GL_FLOAT, picture->depth);
        read_plane(picture, GL_COLOR_ATTACHMENT2, GL_RED_INTEGER, GL_UNSIGNED_INT, picture->ids);
    }
    const GLenum error = glGetError();
    REQUIRE(error == GL_NO_ERROR, "OpenGL error 0x%x", error);
}

void peer_stop(peer *renderer)
{
    eglMakeCurrent(renderer->display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglTerminate(renderer->display);
    tsr_free(renderer);
}
