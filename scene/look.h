/* A look with its defaults filled in, for one mesh. */
#ifndef TSR_SCENE_LOOK_H
#define TSR_SCENE_LOOK_H

#include "scene/mesh.h"

/* What a look says of its field, whatever the mesh. Immutable, and shared by the versions of an instance. */
typedef struct tsr_palette {
    tsr_color colors[TSR_LEGEND_COLORS];
    union {
        tsr_color nan_color;
        int32_t nan_bytes;
    };
    atomic_size_t references;
    char field[TSR_FIELD_NAME_BYTES];
    uint32_t component;
    bool prefer_cells, log_scale;
    bool has_alpha;  /* some colour is not opaque */
    double range[2]; /* zeros: the field's */
} tsr_palette;

typedef struct tsr_instance_look {
    tsr_palette *palette; /* NULL: no field */
    size_t first_value;   /* of the plane that it shows, among the tree's values */
    uint32_t plane;       /* among its field's */
    tsr_value_range own_range;
    /* A value, or on a log scale its binary logarithm, takes the colour nearest (value - start) * slope + bias. */
    float start, slope, bias;
    bool on_cells;
    bool has_detail; /* whether there are triangles with edges, or textures */
    bool spheres;
    tsr_color edge_color;
    float edge_width;             /* in pixels; 0: no edges */
    float point_size, line_width; /* in pixels; never 0 */
    float transparency;
} tsr_instance_look;

/* Whether it lets any light through. */
static inline bool tsr_look_is_glass(const tsr_instance_look *look)
{
    return look->transparency > 0 || (look->palette && look->palette->has_alpha);
}

/* `desc` is the caller's, unchecked, or NULL. On success the look owns a reference to its palette. */
tsr_status tsr_look_init(tsr_instance_look *look, const tsr_look *desc, tsr_error *error);

/* Fills in what depends on the mesh. */
tsr_status tsr_look_bind(tsr_instance_look *look, const tsr_mesh *mesh, tsr_error *error);

/* Gives a bound look with a field the colours that it would have if the mesh's values had this range. */
void tsr_look_rescale(tsr_instance_look *look, tsr_value_range range);

/* Both accept NULL. */
void tsr_palette_retain(tsr_palette *palette);
void tsr_palette_release(tsr_palette *palette);

#endif
