/* Scenes: lists of instances, copied on write. */
#include "scene/scene.h"

#include "base/desc.h"
#include "base/error.h"
#include "base/fp_mode.h"

#include <pthread.h>
#include <string.h>

struct tsr_scene {
    pthread_mutex_t lock;
    tsr_scene_version *version;
};

void tsr_scene_version_release(tsr_scene_version *version)
{
    /* Publishes this thread's reads to the last release, and to the check in make_editable. */
    if (!version || atomic_fetch_sub_explicit(&version->references, 1, memory_order_acq_rel) > 1)
        return;
    for (size_t i = 0; i < version->info.instance_count; i++)
        tsr_mesh_release(version->instances[i].mesh);
    tsr_free(version->instances);
    tsr_free(version);
}

tsr_scene_version *tsr_scene_hold(tsr_scene *scene)
{
    pthread_mutex_lock(&scene->lock);
    tsr_scene_version *version = scene->version;
    atomic_fetch_add_explicit(&version->references, 1, memory_order_relaxed);
    pthread_mutex_unlock(&scene->lock);
    return version;
}

/* Gives the scene a version that nobody else holds. */
static tsr_status make_editable(tsr_scene *scene, tsr_error *error)
{
    tsr_scene_version *old = scene->version;
    if (old && atomic_load_explicit(&old->references, memory_order_acquire) == 1)
        return TSR_OK;
    tsr_scene_version *copy = tsr_alloc(1, sizeof *copy, error);
    if (!copy || (old && TSR_GROW(copy->instances, copy->capacity, old->info.instance_count, error))) {
        tsr_free(copy);
        return TSR_ERROR_MEMORY;
    }
    atomic_init(&copy->references, 1);
    if (old) {
        copy->info = old->info, copy->has_bounds = old->has_bounds;
        for (size_t i = 0; i < old->info.instance_count; i++) {
            copy->instances[i] = old->instances[i];
            tsr_mesh_retain(copy->instances[i].mesh);
        }
    }
    tsr_scene_version_release(old);
    scene->version = copy;
    return TSR_OK;
}

tsr_status tsr_scene_create(tsr_scene **scene, tsr_error *error)
{
    TSR_REQUIRE(scene, error);
    *scene = tsr_alloc(1, sizeof **scene, error);
    if (!*scene || make_editable(*scene, error)) {
        tsr_free(*scene);
        *scene = NULL;
        return TSR_ERROR_MEMORY;
    }
    pthread_mutex_init(&(*scene)->lock, NULL);
    return TSR_OK;
}

void tsr_scene_destroy(tsr_scene *scene)
{
    if (!scene)
        return;
    tsr_scene_version_release(scene->version);
    pthread_mutex_destroy(&scene->lock);
    tsr_free(scene);
}

static tsr_status make_instance(const tsr_instance_desc *desc, tsr_instance *instance, tsr_error *error)
{
    if (!desc->mesh)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the instance has no mesh");
    const tsr_color color = desc->color;
    if (color.alpha != 255 && (color.red || color.green || color.blue || color.alpha))
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "an instance's color must be opaque, but its alpha is %d",
                        color.alpha);
    *instance = (tsr_instance){desc->mesh, {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}, color, 0};
    if (desc->transform)
        memcpy(instance->transform, desc->transform, sizeof instance->transform);
    for (int corner = 0; corner < 8; corner++)
        if (!tsr_vec3_finite(tsr_instance_point(instance, tsr_bounds_corner(desc->mesh->info.bounds, corner))))
            return tsr_fail(error, TSR_ERROR_ARGUMENT, "the instance's transform is not finite");
    return TSR_OK;
}

static void enclose(tsr_scene_version *version, const tsr_instance *instance)
{
    double *bounds = version->info.bounds;
    for (int corner = 0; corner < 8; corner++) {
        double at[3];
        tsr_vec3_store(tsr_instance_point(instance, tsr_bounds_corner(instance->mesh->info.bounds, corner)), at);
        for (int axis = 0; axis < 3; axis++) {
            bounds[axis] = version->has_bounds ? TSR_MIN(bounds[axis], at[axis]) : at[axis];
            bounds[axis + 3] = version->has_bounds ? TSR_MAX(bounds[axis + 3], at[axis]) : at[axis];
        }
        version->has_bounds = true;
    }
}

static tsr_status add(tsr_scene *scene, const tsr_instance_desc *desc, uint32_t *number, tsr_error *error)
{
    tsr_instance instance;
    TSR_TRY(make_instance(desc, &instance, error));
    const uint64_t triangles = scene->version->info.triangle_count + instance.mesh->info.triangle_count;
    if (triangles > TSR_MAX_PRIMITIVES)
        return tsr_fail(error, TSR_ERROR_LIMIT, "the scene would have %zu triangles; the limit is %u",
                        (size_t)triangles, TSR_MAX_PRIMITIVES);
    TSR_TRY(make_editable(scene, error));
    tsr_scene_version *version = scene->version;
    TSR_TRY(TSR_GROW(version->instances, version->capacity, version->info.instance_count + 1, error));
    if (number)
        *number = (uint32_t)version->info.instance_count;
    if (instance.mesh->node_count)
        enclose(version, &instance);
    tsr_mesh_retain(instance.mesh);
    instance.first_id = (uint32_t)version->info.triangle_count;
    version->instances[version->info.instance_count++] = instance;
    version->info.triangle_count = triangles;
    return TSR_OK;
}

tsr_status tsr_scene_add(tsr_scene *scene, const tsr_instance_desc *desc, uint32_t *instance, tsr_error *error)
{
    TSR_REQUIRE(scene, error);
    tsr_instance_desc ours;
    TSR_TRY(TSR_DESC_READ(tsr_instance_desc, &ours, desc, error));
    const fenv_t hosts = tsr_fp_mode_enter();
    pthread_mutex_lock(&scene->lock);
    const tsr_status status = add(scene, &ours, instance, error);
    pthread_mutex_unlock(&scene->lock);
    tsr_fp_mode_leave(&hosts);
    return status;
}

tsr_status tsr_scene_get_info(tsr_scene *scene, tsr_scene_info *info, tsr_error *error)
{
    TSR_REQUIRE(scene, error);
    tsr_scene_version *version = tsr_scene_hold(scene);
    const tsr_status status = TSR_DESC_WRITE(tsr_scene_info, &version->info, info, error);
    tsr_scene_version_release(version);
    return status;
}
