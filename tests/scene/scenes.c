/* Meshes and scenes for the tests of scene/. */
#include "tests/scene/scenes.h"

tsr_mesh *make_mesh(tsr_runtime *runtime, tsr_mesh_desc desc)
{
    tsr_mesh *mesh = NULL;
    assert_ok(tsr_mesh_create(runtime, &desc, &mesh, &error));
    return mesh;
}

tsr_mesh *mesh_of(tsr_runtime *runtime, model shape)
{
    tsr_mesh *mesh = make_mesh(runtime, model_desc(&shape));
    model_free(&shape);
    return mesh;
}

tsr_mesh_info mesh_info(const tsr_mesh *mesh)
{
    tsr_mesh_info info = {TSR_DESC(tsr_mesh_info)};
    assert_ok(tsr_mesh_get_info(mesh, &info, &error));
    return info;
}

tsr_scene *empty_scene(void)
{
    tsr_scene *scene = NULL;
    assert_ok(tsr_scene_create(&scene, &error));
    return scene;
}

uint64_t place(tsr_scene *scene, tsr_instance_desc desc)
{
    uint64_t instance = UINT64_MAX;
    assert_ok(tsr_scene_add(scene, &desc, &instance, &error));
    return instance;
}

tsr_scene_info scene_info(tsr_scene *scene)
{
    tsr_scene_info info = {TSR_DESC(tsr_scene_info)};
    assert_ok(tsr_scene_get_info(scene, &info, &error));
    return info;
}

uint64_t hash_of_mesh(tsr_runtime *runtime, tsr_mesh *mesh)
{
    tsr_scene *scene = empty_scene();
    place(scene, INSTANCE(.mesh = mesh));
    const uint64_t hash = finish(submit(runtime, frame_of(scene, NULL, 120, 90)));
    tsr_scene_destroy(scene);
    return hash;
}

model unconnected(const model *shape)
{
    model apart = model_make(3 * shape->triangle_count, shape->triangle_count);
    for (uint32_t vertex = 0; vertex < apart.vertex_count; vertex++) {
        memcpy(apart.positions[vertex], shape->positions[shape->triangles[vertex / 3][vertex % 3]], sizeof(double[3]));
        apart.triangles[vertex / 3][vertex % 3] = vertex;
    }
    return apart;
}

tsr_mesh_desc unconnected_desc(const model *shape)
{
    tsr_mesh_desc desc = model_desc(shape);
    desc.indices.data = NULL;
    return desc;
}
