/* Sets all the state that each step relies on, and no more. */
#include "raster/gl/state.h"

/* Of the compatibility profile, whose header cannot be included beside the core profile's. */
enum {
    POLYGON_STIPPLE = 0x0b42,
    ALPHA_TEST = 0x0bc0,
    MAP_COLOR = 0x0d10,
    RED_SCALE = 0x0d14,
    GREEN_SCALE = 0x0d18,
    BLUE_SCALE = 0x0d1a,
    ALPHA_SCALE = 0x0d1c,
    DEPTH_SCALE = 0x0d1e,
    BIAS_AFTER_SCALE = 1,
};

enum { CLIP_PLANES = 8 };

void tsr_gl_set_for_clearing(const tsr_gl *gl)
{
    gl->Disable(GL_SCISSOR_TEST);
    gl->Disable(GL_RASTERIZER_DISCARD);
    gl->Disable(GL_DITHER);
    gl->ColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    gl->DepthMask(GL_TRUE);
}

static void set_depth(const tsr_gl *gl, GLenum range, GLenum test)
{
    gl->ClipControl(GL_LOWER_LEFT, range);
    gl->DepthRange(0, 1);
    gl->DepthFunc(test);
    gl->Enable(GL_DEPTH_TEST);
}

/* The framebuffer has no stencil, no sRGB and one sample, so the switches for those do nothing. */
void tsr_gl_set_for_batches(const tsr_gl *gl)
{
    static const GLenum switches[] = {GL_BLEND,
                                      GL_COLOR_LOGIC_OP,
                                      GL_CULL_FACE,
                                      GL_DEPTH_CLAMP,
                                      GL_POLYGON_OFFSET_FILL,
                                      GL_POLYGON_SMOOTH,
                                      GL_PRIMITIVE_RESTART,
                                      GL_PRIMITIVE_RESTART_FIXED_INDEX};
    for (size_t i = 0; i < TSR_COUNT(switches); i++)
        gl->Disable(switches[i]);
    for (GLenum plane = 0; plane < CLIP_PLANES; plane++)
        gl->Disable(GL_CLIP_DISTANCE0 + plane);
    if (gl->PixelTransferf) {
        gl->Disable(POLYGON_STIPPLE);
        gl->Disable(ALPHA_TEST);
    }
    gl->PolygonMode(GL_FRONT_AND_BACK, GL_FILL);
    gl->FrontFace(GL_CCW);
    set_depth(gl, GL_ZERO_TO_ONE, GL_GREATER);
}

void tsr_gl_set_for_painting(const tsr_gl *gl)
{
    set_depth(gl, GL_NEGATIVE_ONE_TO_ONE, GL_LESS);
}

void tsr_gl_set_for_reading(const tsr_gl *gl)
{
    static const GLenum zeros[] = {GL_PACK_SWAP_BYTES, GL_PACK_ROW_LENGTH, GL_PACK_SKIP_ROWS, GL_PACK_SKIP_PIXELS};
    static const GLenum scales[] = {RED_SCALE, GREEN_SCALE, BLUE_SCALE, ALPHA_SCALE, DEPTH_SCALE};
    for (size_t i = 0; i < TSR_COUNT(zeros); i++)
        gl->PixelStorei(zeros[i], 0);
    gl->PixelStorei(GL_PACK_ALIGNMENT, 4);
    if (!gl->PixelTransferf)
        return;
    gl->PixelTransferf(MAP_COLOR, 0);
    for (size_t i = 0; i < TSR_COUNT(scales); i++) {
        gl->PixelTransferf(scales[i], 1);
        gl->PixelTransferf(scales[i] + BIAS_AFTER_SCALE, 0);
    }
}
