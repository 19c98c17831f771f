/* A surface's own colour, before it is lit. */
#ifndef TSR_RASTER_CPU_SURFACE_COLOR_H
#define TSR_RASTER_CPU_SURFACE_COLOR_H

#include "raster/cpu/surface_edges.h"
#include "raster/cpu/surface_field.h"
#include "raster/cpu/surface_texture.h"

V_INLINE vector plain_color(const surface *self)
{
    const tsr_instance *instance = self->projection->instance;
    const tsr_tree *tree = tsr_tile_tree(self->tile, self->projection);
    if (instance->color.alpha || !(tree->vertex_colors || tree->triangle_colors)) {
        const tsr_color color = instance->color.alpha ? instance->color : TSR_USUAL_COLOR;
        return (vector){v_float(color.red), v_float(color.green), v_float(color.blue)};
    }
    if (tree->triangle_colors)
        return channels_of(of_triangles(self, tree->triangle_colors));
    vector corners[3];
    for (int corner = 0; corner < 3; corner++) {
        vint colors = {0};
        V_EACH_LANE (lane)
            colors[lane] =
                (int32_t)tree->vertex_colors[vertex_of(self->tile, self->references[lane], corner) - tree->vertices];
        corners[corner] = channels_of(colors);
    }
    return interpolated(self, corners);
}

/* Not inlined, so that it takes no registers from the plain path. */
static __attribute__((noinline)) void detailed_color(const surface *self, vector *color)
{
    const tsr_instance *instance = self->projection->instance;
    const tsr_tree *tree = tsr_tile_tree(self->tile, self->projection);
    if (tsr_instance_is_textured(instance))
        *color = textured_color(self, tree, *color);
    if (instance->look.edge_width > 0)
        *color = with_edges(self, &instance->look, *color);
}

/* Of lines and points it reads only the weights, and which they are. */
V_INLINE vector surface_color(const surface *self)
{
    const tsr_instance *instance = self->projection->instance;
    const tsr_instance_look *look = &instance->look;
    const vector color =
        look->palette ? field_color(self, tsr_tile_tree(self->tile, self->projection), look) : plain_color(self);
    if (__builtin_expect(!look->has_detail, 1))
        return color;
    const surface in_memory = *self; /* the caller's own may then stay in registers */
    vector detailed = color;
    detailed_color(&in_memory, &detailed);
    return detailed;
}

#endif
