/* Scenes: lists of instances, copied on write.
 *
 * An edit touches one instance. What it does to the others' places and ids, and to the bounds, is settled only when
 * somebody asks, so that n edits do not take n^2 steps. A version that anybody else holds is always settled. */
#include "scene/editing.h"

#include "base/desc.h"
#include "base/error.h"
#include "base/fp_mode.h"
#include "ranks/ranks.h"
#include "scene/shares/partition.h"

#include <string.h>

void tsr_instance_retain(const tsr_instance *instance)
{
    if (!instance->mesh)
        return;
    tsr_mesh_retain(instance->mesh);
    tsr_palette_retain(instance->look.palette);
}

void tsr_instance_release(const tsr_instance *instance)
{
    if (!instance->mesh)
        return;
    tsr_mesh_release(instance->mesh);
    tsr_palette_release(instance->look.palette);
}

void tsr_scene_version_release(tsr_scene_version *version)
{
    /* Publishes this thread's reads to the last release, and to the check in tsr_scene_make_editable. */
    if (!version || atomic_fetch_sub_explicit(&version->references, 1, memory_order_acq_rel) > 1)
        return;
    for (size_t i = 0; i < version->info.instance_count; i++)
        tsr_instance_release(&version->instances[i]);
    tsr_medium_release(version->medium);
    tsr_partition_release(version->partition);
    tsr_ranks_release(version->ranks);
    tsr_free(version->instances);
    tsr_free(version);
}

void tsr_version_enclose(tsr_scene_version *version, const tsr_instance *instance)
{
    double *bounds = version->info.bounds;
    for (int corner = 0; corner < 8 && tsr_instance_is_drawn(instance); corner++) {
        double at[3];
        tsr_vec3_store(tsr_instance_point(instance, tsr_bounds_corner(instance->mesh->info.bounds, corner)), at);
        for (int axis = 0; axis < 3; axis++) {
            bounds[axis] = version->has_bounds ? TSR_MIN(bounds[axis], at[axis]) : at[axis];
            bounds[axis + 3] = version->has_bounds ? TSR_MAX(bounds[axis + 3], at[axis]) : at[axis];
        }
        version->has_bounds = true;
    }
}

void tsr_scene_settle_ids(tsr_scene *scene)
{
    if (!scene->stale_ids)
        return;
    tsr_scene_version *version = scene->version;
    uint32_t next_id = 0;
    for (size_t from = 0, to = 0; from < version->info.instance_count; from++) {
        tsr_instance instance = version->instances[from];
        if (!instance.mesh)
            continue;
        instance.first_id = next_id, next_id += (uint32_t)instance.mesh->info.triangle_count;
        version->instances[to++] = instance;
    }
    version->info.instance_count -= scene->gaps;
    scene->gaps = 0, scene->stale_ids = false;
}

/* The ids are settled. */
static void settle_bounds(tsr_scene *scene)
{
    if (!scene->stale_bounds)
        return;
    tsr_scene_version *version = scene->version;
    memset(version->info.bounds, 0, sizeof version->info.bounds);
    scene->stale_bounds = false;
    if ((version->has_bounds = version->medium))
        memcpy(version->info.bounds, version->medium->bounds, sizeof version->info.bounds);
    const fenv_t hosts = tsr_fp_mode_enter();
    for (size_t i = 0; i < version->info.instance_count; i++)
        tsr_version_enclose(version, &version->instances[i]);
    tsr_fp_mode_leave(&hosts);
}

tsr_scene_version *tsr_scene_hold(tsr_scene *scene)
{
    pthread_mutex_lock(&scene->lock);
    tsr_scene_settle_ids(scene);
    settle_bounds(scene);
    tsr_scene_version *version = scene->version;
    atomic_fetch_add_explicit(&version->references, 1, memory_order_relaxed);
    pthread_mutex_unlock(&scene->lock);
    return version;
}

tsr_status tsr_scene_make_editable(tsr_scene *scene, tsr_error *error)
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
        copy->info = old->info, copy->has_bounds = old->has_bounds, copy->medium = tsr_medium_retain(old->medium);
        for (size_t i = 0; i < old->info.instance_count; i++) {
            copy->instances[i] = old->instances[i];
            tsr_instance_retain(&copy->instances[i]);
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
    if (!*scene || tsr_scene_make_editable(*scene, error)) {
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

tsr_status tsr_scene_check_uncommitted(const tsr_scene *scene, tsr_error *error)
{
    return scene->version->ranks
               ? tsr_fail(error, TSR_ERROR_ARGUMENT,
                          "a committed scene cannot be changed; change the rank's own scene, and commit that")
               : TSR_OK;
}

tsr_status tsr_scene_copy_for(tsr_ranks *ranks, tsr_scene *scene, tsr_scene **copy, tsr_scene_version **version,
                              tsr_error *error)
{
    TSR_TRY(tsr_scene_create(copy, error));
    tsr_scene *self = *copy;
    tsr_scene_version_release(self->version);
    self->version = tsr_scene_hold(scene);
    pthread_mutex_lock(&scene->lock);
    self->next_number = scene->next_number;
    pthread_mutex_unlock(&scene->lock);
    TSR_TRY(tsr_scene_check_uncommitted(self, error));
    TSR_TRY(tsr_scene_make_editable(self, error));
    (*version = self->version)->ranks = tsr_ranks_retain(ranks);
    return TSR_OK;
}

tsr_status tsr_scene_get_info(tsr_scene *scene, tsr_scene_info *info, tsr_error *error)
{
    TSR_REQUIRE(scene, error);
    tsr_scene_version *version = tsr_scene_hold(scene);
    tsr_scene_info ours = version->info;
    ours.instance_count = version->ranks ? version->whole.instance_count : ours.instance_count;
    ours.own_triangle_count = ours.triangle_count - version->whole.absent_triangles;
    tsr_scene_version_release(version);
    return TSR_DESC_WRITE(tsr_scene_info, &ours, info, error);
}
