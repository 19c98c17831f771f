/* Carries out the pool's batches: copies staged slots to their blocks, and draws each call by multi-draw indirect. */
#include "raster/gl/batches.h"

#include "base/error.h"
#include "raster/gl/state.h"

#include <string.h>

extern const char tsr_vertex_glsl[], tsr_fragment_glsl[];

enum { CONSTANTS_STRIDE = 256 }; /* the greatest alignment that a uniform buffer may need */

static void attach_shader(const tsr_gl *gl, GLuint program, GLenum stage, const char *defines)
{
    const char *parts[] = {"#version 430 core\n", defines,
                           stage == GL_VERTEX_SHADER ? tsr_vertex_glsl : tsr_fragment_glsl};
    const GLuint shader = gl->CreateShader(stage);
    gl->ShaderSource(shader, TSR_COUNT(parts), parts, NULL);
    gl->CompileShader(shader);
    gl->AttachShader(program, shader);
    gl->DeleteShader(shader);
}

static tsr_status make_variant(const tsr_gl *gl, tsr_gl_geometry *self, tsr_gl_variant variant, tsr_error *error)
{
    static const char *const defines[TSR_GL_VARIANTS] = {
        [TSR_GL_PLAIN] = "",
        [TSR_GL_VERTEX_COLORS] = "#define VERTEX_COLORS\n",
        [TSR_GL_TRIANGLES] = "#define TRIANGLES\n",
        [TSR_GL_IDS] = "#define TRIANGLES\n#define IDS\n",
    };
    const GLuint program = self->programs[variant] = gl->CreateProgram();
    attach_shader(gl, program, GL_VERTEX_SHADER, defines[variant]);
    attach_shader(gl, program, GL_FRAGMENT_SHADER, defines[variant]);
    gl->LinkProgram(program);
    GLint linked = GL_FALSE;
    gl->GetProgramiv(program, GL_LINK_STATUS, &linked);
    if (!linked) {
        char log[200] = "";
        gl->GetProgramInfoLog(program, sizeof log, NULL, log);
        return tsr_fail(error, TSR_ERROR_SYSTEM, "the OpenGL driver refused a shader: %s", log);
    }

    GLuint *array = &self->vertex_arrays[variant];
    gl->CreateVertexArrays(1, array);
    gl->VertexArrayAttribIFormat(*array, 0, 4, GL_UNSIGNED_INT, 0);
    gl->EnableVertexArrayAttrib(*array, 0);
    if (variant == TSR_GL_VERTEX_COLORS) {
        gl->VertexArrayAttribFormat(*array, 1, 4, GL_UNSIGNED_BYTE, GL_TRUE, 0);
        gl->EnableVertexArrayAttrib(*array, 1);
    }
    return TSR_OK;
}

static GLintptr offset_in_block(const tsr_gl_geometry *self, tsr_slot_array array)
{
    return (GLintptr)tsr_slot_array_offset(array, tsr_pool_block_slots(self->pool));
}

/* Storage that the host can neither map nor write is what drivers keep in the device's own memory. */
static tsr_status add_blocks(const tsr_gl *gl, tsr_gl_geometry *self, uint32_t count, tsr_error *error)
{
    TSR_TRY(TSR_GROW(self->blocks, self->block_capacity, count, error));
    for (; self->block_count < count; self->block_count++) {
        GLuint *block = &self->blocks[self->block_count];
        gl->CreateBuffers(1, block);
        gl->NamedBufferStorage(*block, offset_in_block(self, TSR_SLOT_ARRAYS), NULL, 0);
        const tsr_status status = tsr_gl_check(gl, "making room for geometry", error);
        if (status) {
            gl->DeleteBuffers(1, block);
            return status;
        }
    }
    return TSR_OK;
}

static void upload(const tsr_gl *gl, const tsr_gl_geometry *self, const tsr_batch *batch, GLuint stream, size_t start)
{
    for (const tsr_upload *run = batch->uploads; run < batch->uploads + batch->upload_count; run++)
        for (tsr_slot_array array = 0; array < TSR_SLOT_ARRAYS; array++) {
            const size_t bytes = tsr_slot_bytes(array);
            const size_t from = start + tsr_slot_array_offset(array, batch->staged_count) + run->first_staged * bytes;
            gl->CopyNamedBufferSubData(stream, self->blocks[run->block], (GLintptr)from,
                                       offset_in_block(self, array) + (GLintptr)(run->first_slot * bytes),
                                       (GLsizeiptr)(run->slot_count * bytes));
        }
}

static void bind(const tsr_gl *gl, const tsr_gl_geometry *self, tsr_gl_variant variant, GLuint block)
{
    const GLuint vertex_array = self->vertex_arrays[variant];
    gl->UseProgram(self->programs[variant]);
    gl->BindVertexArray(vertex_array);
    gl->VertexArrayElementBuffer(vertex_array, block);
    gl->VertexArrayVertexBuffer(vertex_array, 0, block, offset_in_block(self, TSR_SLOT_VERTICES), sizeof(tsr_vertex));
    if (variant == TSR_GL_VERTEX_COLORS)
        gl->VertexArrayVertexBuffer(vertex_array, 1, block, offset_in_block(self, TSR_SLOT_COLORS), sizeof(tsr_color));
    for (tsr_slot_array array = 0; variant >= TSR_GL_TRIANGLES && array < TSR_SLOT_ARRAYS; array++)
        gl->BindBufferRange(GL_SHADER_STORAGE_BUFFER, array, block, offset_in_block(self, array),
                            offset_in_block(self, array + 1) - offset_in_block(self, array));
}

static tsr_gl_variant variant_of(const tsr_draw_call *call, bool ids)
{
    if (call->needs_triangles)
        return ids ? TSR_GL_IDS : TSR_GL_TRIANGLES;
    return call->constants.flags & TSR_DRAW_VERTEX_COLORS ? TSR_GL_VERTEX_COLORS : TSR_GL_PLAIN;
}

/* OpenGL binds an index buffer without an offset, so each command counts its indices from the block's start. */
static void write_commands(const tsr_gl_geometry *self, const tsr_batch *batch, tsr_draw_command *to)
{
    const uint32_t indices_before = (uint32_t)((size_t)offset_in_block(self, TSR_SLOT_INDICES) / sizeof(uint16_t));
    for (uint32_t i = 0; i < batch->command_count; i++) {
        tsr_draw_command command = batch->commands[i];
        command.first_index += indices_before;
        to[i] = command;
    }
}

static tsr_status draw_batch(const tsr_gl *gl, tsr_gl_geometry *self, const tsr_batch *batch, bool ids,
                             tsr_error *error)
{
    const size_t staged_start = (size_t)batch->call_count * CONSTANTS_STRIDE;
    const size_t commands_start = staged_start + tsr_slot_array_offset(TSR_SLOT_ARRAYS, batch->staged_count);
    const size_t bytes = commands_start + batch->command_count * sizeof(tsr_draw_command);
    GLsync previous = self->streams[self->turn].fence;
    self->turn = (self->turn + 1) % TSR_GL_STREAMS;
    tsr_gl_buffer *stream = &self->streams[self->turn];
    TSR_TRY(tsr_gl_wait(gl, stream->fence, error));
    TSR_TRY(tsr_gl_reserve(gl, stream, bytes, GL_MAP_WRITE_BIT, error));
    for (size_t i = 0; i < batch->call_count; i++)
        memcpy(stream->data + i * CONSTANTS_STRIDE, &batch->calls[i].constants, sizeof(tsr_draw_constants));
    tsr_pool_stage(self->pool, stream->data + staged_start);
    write_commands(self, batch, (void *)(stream->data + commands_start));

    /* llvmpipe copies at once, even over storage that fragments still waiting to be shaded will read. */
    if (batch->overwrites && gl->software)
        TSR_TRY(tsr_gl_wait(gl, previous, error));
    upload(gl, self, batch, stream->name, staged_start);
    gl->BindBuffer(GL_DRAW_INDIRECT_BUFFER, stream->name);
    for (uint32_t i = 0; i < batch->call_count; i++) {
        const tsr_draw_call *call = &batch->calls[i];
        const tsr_gl_variant variant = variant_of(call, ids);
        if (!self->programs[variant])
            TSR_TRY(make_variant(gl, self, variant, error));
        if (!i || call->block != call[-1].block || variant != variant_of(call - 1, ids))
            bind(gl, self, variant, self->blocks[call->block]);
        gl->BindBufferRange(GL_UNIFORM_BUFFER, 0, stream->name, (GLintptr)i * CONSTANTS_STRIDE, sizeof call->constants);
        gl->MultiDrawElementsIndirect(GL_TRIANGLES, GL_UNSIGNED_SHORT,
                                      tsr_gl_offset(commands_start + call->first_command * sizeof(tsr_draw_command)),
                                      (GLsizei)call->command_count, 0);
    }
    tsr_gl_renew_fence(gl, &stream->fence);
    return TSR_OK;
}

tsr_status tsr_gl_draw_batches(const tsr_gl *gl, tsr_gl_geometry *geometry, bool ids, tsr_error *error)
{
    tsr_gl_set_for_batches(gl);
    for (tsr_batch batch; tsr_pool_next_batch(geometry->pool, &batch);) {
        tsr_error refusal;
        if (!add_blocks(gl, geometry, batch.block_count, &refusal))
            TSR_TRY(draw_batch(gl, geometry, &batch, ids, error));
        else if (refusal.status == TSR_ERROR_MEMORY && geometry->block_count)
            tsr_pool_shrink(geometry->pool, (uint32_t)geometry->block_count);
        else
            return tsr_fail(error, refusal.status, "%s", refusal.message);
    }
    /* An application that draws in the old way expects none of these. */
    gl->UseProgram(0);
    gl->BindVertexArray(0);
    gl->BindBuffer(GL_DRAW_INDIRECT_BUFFER, 0);
    return TSR_OK;
}
