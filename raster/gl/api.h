/* The OpenGL 4.5 functions that the renderer calls, and how it learns that they failed. */
#ifndef TSR_RASTER_GL_API_H
#define TSR_RASTER_GL_API_H

#include "raster/driver.h"

#include <GL/glcorearb.h>

#define TSR_GL_FUNCTIONS(X)                                                                                            \
    X(AttachShader, ATTACHSHADER)                                                                                      \
    X(BindBuffer, BINDBUFFER)                                                                                          \
    X(BindBufferRange, BINDBUFFERRANGE)                                                                                \
    X(BindFramebuffer, BINDFRAMEBUFFER)                                                                                \
    X(BindVertexArray, BINDVERTEXARRAY)                                                                                \
    X(CheckNamedFramebufferStatus, CHECKNAMEDFRAMEBUFFERSTATUS)                                                        \
    X(ClearNamedFramebufferfv, CLEARNAMEDFRAMEBUFFERFV)                                                                \
    X(ClearNamedFramebufferuiv, CLEARNAMEDFRAMEBUFFERUIV)                                                              \
    X(ClientWaitSync, CLIENTWAITSYNC)                                                                                  \
    X(ClipControl, CLIPCONTROL)                                                                                        \
    X(ColorMask, COLORMASK)                                                                                            \
    X(CompileShader, COMPILESHADER)                                                                                    \
    X(CopyNamedBufferSubData, COPYNAMEDBUFFERSUBDATA)                                                                  \
    X(CreateBuffers, CREATEBUFFERS)                                                                                    \
    X(CreateFramebuffers, CREATEFRAMEBUFFERS)                                                                          \
    X(CreateProgram, CREATEPROGRAM)                                                                                    \
    X(CreateRenderbuffers, CREATERENDERBUFFERS)                                                                        \
    X(CreateShader, CREATESHADER)                                                                                      \
    X(CreateVertexArrays, CREATEVERTEXARRAYS)                                                                          \
    X(DebugMessageCallback, DEBUGMESSAGECALLBACK)                                                                      \
    X(DebugMessageControl, DEBUGMESSAGECONTROL)                                                                        \
    X(DeleteBuffers, DELETEBUFFERS)                                                                                    \
    X(DeleteShader, DELETESHADER)                                                                                      \
    X(DeleteSync, DELETESYNC)                                                                                          \
    X(DepthFunc, DEPTHFUNC)                                                                                            \
    X(DepthMask, DEPTHMASK)                                                                                            \
    X(DepthRange, DEPTHRANGE)                                                                                          \
    X(Disable, DISABLE)                                                                                                \
    X(Enable, ENABLE)                                                                                                  \
    X(EnableVertexArrayAttrib, ENABLEVERTEXARRAYATTRIB)                                                                \
    X(FenceSync, FENCESYNC)                                                                                            \
    X(Flush, FLUSH)                                                                                                    \
    X(FrontFace, FRONTFACE)                                                                                            \
    X(GetError, GETERROR)                                                                                              \
    X(GetGraphicsResetStatus, GETGRAPHICSRESETSTATUS)                                                                  \
    X(GetIntegerv, GETINTEGERV)                                                                                        \
    X(GetProgramInfoLog, GETPROGRAMINFOLOG)                                                                            \
    X(GetProgramiv, GETPROGRAMIV)                                                                                      \
    X(GetString, GETSTRING)                                                                                            \
    X(GetStringi, GETSTRINGI)                                                                                          \
    X(LinkProgram, LINKPROGRAM)                                                                                        \
    X(MapNamedBufferRange, MAPNAMEDBUFFERRANGE)                                                                        \
    X(MultiDrawElementsIndirect, MULTIDRAWELEMENTSINDIRECT)                                                            \
    X(NamedBufferStorage, NAMEDBUFFERSTORAGE)                                                                          \
    X(NamedFramebufferDrawBuffers, NAMEDFRAMEBUFFERDRAWBUFFERS)                                                        \
    X(NamedFramebufferReadBuffer, NAMEDFRAMEBUFFERREADBUFFER)                                                          \
    X(NamedFramebufferRenderbuffer, NAMEDFRAMEBUFFERRENDERBUFFER)                                                      \
    X(NamedRenderbufferStorage, NAMEDRENDERBUFFERSTORAGE)                                                              \
    X(PixelStorei, PIXELSTOREI)                                                                                        \
    X(PolygonMode, POLYGONMODE)                                                                                        \
    X(ReadPixels, READPIXELS)                                                                                          \
    X(Scissor, SCISSOR)                                                                                                \
    X(ShaderSource, SHADERSOURCE)                                                                                      \
    X(UseProgram, USEPROGRAM)                                                                                          \
    X(VertexArrayAttribFormat, VERTEXARRAYATTRIBFORMAT)                                                                \
    X(VertexArrayAttribIFormat, VERTEXARRAYATTRIBIFORMAT)                                                              \
    X(VertexArrayElementBuffer, VERTEXARRAYELEMENTBUFFER)                                                              \
    X(VertexArrayVertexBuffer, VERTEXARRAYVERTEXBUFFER)                                                                \
    X(Viewport, VIEWPORT)

typedef tsr_opengl_function *tsr_gl_finder(const char *name);

/* It serves every context of one driver and device. */
typedef struct tsr_gl {
#define TSR_GL_MEMBER(name, NAME) PFNGL##NAME##PROC name;
    TSR_GL_FUNCTIONS(TSR_GL_MEMBER)
#undef TSR_GL_MEMBER
    void (*PixelTransferf)(GLenum name, GLfloat value); /* NULL in a core profile */
    bool software;
    int64_t timeout_ns;
} tsr_gl;

/* Like all below, it needs a current context. */
tsr_status tsr_gl_load(tsr_gl *gl, tsr_gl_finder *find, tsr_error *error);

GLint tsr_gl_integer(const tsr_gl *gl, GLenum name);
bool tsr_gl_has_extension(const tsr_gl *gl, const char *name);

/* Fills in what the context knows of its device: all but the PCI address. */
void tsr_gl_describe(const tsr_gl *gl, tsr_gl_finder *find, tsr_adapter *adapter);

/* Logs the context's debug messages as errors, but for notes and hints on speed. The logger must outlast it. */
void tsr_gl_log_messages(const tsr_gl *gl, tsr_logger *logger);

/* Clears the error flags, and fails if one was set: for want of memory, with TSR_ERROR_MEMORY. */
tsr_status tsr_gl_check(const tsr_gl *gl, const char *doing, tsr_error *error);

/* Replaces a fence, which may be NULL, with one behind all commands so far, and sends those on their way. */
void tsr_gl_renew_fence(const tsr_gl *gl, GLsync *fence);

/* Fails if the device stalls or is lost. Accepts NULL. */
tsr_status tsr_gl_wait(const tsr_gl *gl, GLsync fence, tsr_error *error);

#endif
