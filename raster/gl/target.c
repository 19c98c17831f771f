/* Renderbuffers for colour, float depth and ids, and asynchronous reads from them. */
#include "raster/gl/target.h"

#include "base/error.h"
#include "raster/gl/state.h"

#include <string.h>

enum { SIDE_STEP = 64, PIXEL_BYTES = 4, PLANE_ALIGNMENT = 256 };

static const struct {
    GLenum attachment, storage, format, type;
} formats[TSR_GL_PLANES] = {
    [TSR_GL_COLOR] = {GL_COLOR_ATTACHMENT0, GL_RGBA8, GL_RGBA, GL_UNSIGNED_BYTE},
    [TSR_GL_DEPTH] = {GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT32F, GL_DEPTH_COMPONENT, GL_FLOAT},
    [TSR_GL_ID] = {GL_COLOR_ATTACHMENT1, GL_R32UI, GL_RED_INTEGER, GL_UNSIGNED_INT},
};

static int32_t side_for(int32_t present, int32_t needed)
{
    return TSR_MAX(present, (needed + SIDE_STEP - 1) / SIDE_STEP * SIDE_STEP);
}

/* For the whole task, whose size changes less often than that of what it draws. */
static tsr_status fit(const tsr_gl *gl, tsr_gl_target *self, tsr_rect rect, bool ids, tsr_error *error)
{
    if (tsr_rect_width(rect) <= self->width && tsr_rect_height(rect) <= self->height && ids <= self->has_ids)
        return TSR_OK;
    if (!self->framebuffer) {
        gl->CreateFramebuffers(1, &self->framebuffer);
        gl->CreateRenderbuffers(TSR_GL_PLANES, self->planes);
    }
    self->width = side_for(self->width, tsr_rect_width(rect));
    self->height = side_for(self->height, tsr_rect_height(rect));
    self->has_ids |= ids;
    for (int plane = 0; plane < (self->has_ids ? TSR_GL_PLANES : TSR_GL_ID); plane++)
        gl->NamedRenderbufferStorage(self->planes[plane], formats[plane].storage, self->width, self->height);
    return tsr_gl_check(gl, "making a framebuffer", error);
}

/* Every time, since an application may have changed them. Ids stay off unless they are wanted: Mesa will not draw in
 * the old way while an integer plane is attached. */
static tsr_status attach(const tsr_gl *gl, const tsr_gl_target *self, bool ids, tsr_error *error)
{
    for (int plane = 0; plane < TSR_GL_PLANES; plane++)
        gl->NamedFramebufferRenderbuffer(self->framebuffer, formats[plane].attachment, GL_RENDERBUFFER,
                                         ids || plane != TSR_GL_ID ? self->planes[plane] : 0);
    const GLenum outputs[] = {formats[TSR_GL_COLOR].attachment, formats[TSR_GL_ID].attachment};
    gl->NamedFramebufferDrawBuffers(self->framebuffer, ids ? 2 : 1, outputs);
    gl->NamedFramebufferReadBuffer(self->framebuffer, outputs[0]);
    if (gl->CheckNamedFramebufferStatus(self->framebuffer, GL_DRAW_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE)
        return TSR_OK;
    TSR_TRY(tsr_gl_check(gl, "making a framebuffer", error));
    return tsr_fail(error, TSR_ERROR_SYSTEM, "OpenGL refused a framebuffer of %dx%d", self->width, self->height);
}

static void clear(const tsr_gl *gl, const tsr_gl_target *self, const tsr_gl_pass *pass, uint32_t background)
{
    uint8_t bytes[4];
    memcpy(bytes, &background, sizeof bytes);
    const float channels[4] = {(float)bytes[0] / 255, (float)bytes[1] / 255, (float)bytes[2] / 255,
                               (float)bytes[3] / 255};
    const GLuint no_id[4] = {TSR_NO_ID};
    tsr_gl_set_for_clearing(gl);
    /* Drivers clear a whole attachment much faster than a part, pixel for pixel. */
    if (8 * tsr_rect_area(pass->rect) < (size_t)self->width * (size_t)self->height) {
        gl->Scissor(0, 0, tsr_rect_width(pass->rect), tsr_rect_height(pass->rect));
        gl->Enable(GL_SCISSOR_TEST);
    }
    gl->ClearNamedFramebufferfv(self->framebuffer, GL_COLOR, 0, channels);
    gl->ClearNamedFramebufferfv(self->framebuffer, GL_DEPTH, 0, &pass->code.empty);
    if (pass->ids)
        gl->ClearNamedFramebufferuiv(self->framebuffer, GL_COLOR, 1, no_id);
    gl->Disable(GL_SCISSOR_TEST);
}

tsr_status tsr_gl_begin_pass(const tsr_gl *gl, tsr_gl_target *target, const tsr_task *task, const tsr_gl_pass *pass,
                             tsr_error *error)
{
    TSR_TRY(fit(gl, target, task->rect, pass->ids, error));
    TSR_TRY(attach(gl, target, pass->ids, error));
    gl->BindFramebuffer(GL_FRAMEBUFFER, target->framebuffer);
    gl->Viewport(0, 0, tsr_rect_width(pass->rect), tsr_rect_height(pass->rect));
    clear(gl, target, pass, task->shot->background);
    return TSR_OK;
}

tsr_status tsr_gl_end_pass(const tsr_gl *gl, const tsr_gl_target *target, const tsr_gl_pass *pass,
                           tsr_gl_buffer *buffer, tsr_foreign_layer *planes, tsr_error *error)
{
    const int32_t width = tsr_rect_width(pass->rect), height = tsr_rect_height(pass->rect);
    const ptrdiff_t row_bytes = (ptrdiff_t)width * PIXEL_BYTES;
    const size_t plane_bytes = (tsr_rect_area(pass->rect) * PIXEL_BYTES / PLANE_ALIGNMENT + 1) * PLANE_ALIGNMENT;
    const bool wanted[TSR_GL_PLANES] = {[TSR_GL_COLOR] = true, [TSR_GL_DEPTH] = pass->keys, [TSR_GL_ID] = pass->ids};
    TSR_TRY(tsr_gl_reserve(gl, buffer, plane_bytes * (1U + pass->keys + pass->ids), GL_MAP_READ_BIT, error));

    tsr_gl_set_for_reading(gl);
    gl->BindFramebuffer(GL_FRAMEBUFFER, target->framebuffer);
    gl->BindBuffer(GL_PIXEL_PACK_BUFFER, buffer->name);
    const char *top_rows[TSR_GL_PLANES] = {0};
    size_t offset = 0;
    for (int plane = 0; plane < TSR_GL_PLANES; plane++) {
        if (!wanted[plane])
            continue;
        if (plane != TSR_GL_DEPTH)
            gl->NamedFramebufferReadBuffer(target->framebuffer, formats[plane].attachment);
        gl->ReadPixels(0, 0, width, height, formats[plane].format, formats[plane].type, tsr_gl_offset(offset));
        top_rows[plane] = buffer->data + offset + (pass->bottom_up ? (height - 1) * row_bytes : 0);
        offset += plane_bytes;
    }
    gl->BindBuffer(GL_PIXEL_PACK_BUFFER, 0);
    tsr_gl_renew_fence(gl, &buffer->fence);

    const ptrdiff_t stride = pass->bottom_up ? -row_bytes : row_bytes;
    *planes = (tsr_foreign_layer){.rect = pass->rect,
                                  .color = top_rows[TSR_GL_COLOR],
                                  .depth = top_rows[TSR_GL_DEPTH],
                                  .id = top_rows[TSR_GL_ID],
                                  .color_stride = stride,
                                  .depth_stride = stride,
                                  .id_stride = stride,
                                  .code = pass->code};
    return tsr_gl_check(gl, "drawing", error);
}
