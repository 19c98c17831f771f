/* What the tests of looks share. */
#ifndef TSR_TESTS_LOOKS_LOOKS_H
#define TSR_TESTS_LOOKS_LOOKS_H

#include "tests/scene/scenes.h"

#include <tessera/model.h>

#define MESH(...) ((tsr_mesh_desc){TSR_DESC(tsr_mesh_desc), __VA_ARGS__})
#define LOOK(...) ((tsr_look){TSR_DESC(tsr_look), __VA_ARGS__})
#define FIELD(...) ((tsr_field_desc){TSR_DESC(tsr_field_desc), __VA_ARGS__})
#define TEXTURE(...) ((tsr_texture_desc){TSR_DESC(tsr_texture_desc), __VA_ARGS__})

/* The square from (0, 0) to (side, side) of the plane z = 0 fills the picture. */
#define FROM_ABOVE(side) CAMERA(.eye = {0, 0, 10}, .orthographic = true, .window = {0, side, 0, side})

/* Takes over the caller's reference to the mesh. */
static inline tsr_scene *scene_with(tsr_mesh *mesh, tsr_look look)
{
    tsr_scene *scene = empty_scene();
    place(scene, INSTANCE(.mesh = mesh, .look = &look));
    tsr_mesh_release(mesh);
    return scene;
}

static inline tsr_legend legend_of(const tsr_mesh *mesh, tsr_look look)
{
    tsr_legend legend = {TSR_DESC(tsr_legend)};
    assert_ok(tsr_look_get_legend(&look, mesh, &legend, &error));
    return legend;
}

#endif
