/* Adds, changes and removes a scene's instances and its medium. */
#include "base/desc.h"
#include "base/error.h"
#include "base/fp_mode.h"
#include "scene/editing.h"

#include <inttypes.h>
#include <string.h>

typedef enum change { ADD, REMOVE, SET_MESH, SET_TRANSFORM, SET_COLOR, SET_HIDDEN, SET_LOOK } change;

static tsr_status find(const tsr_scene *scene, uint64_t number, size_t *index, tsr_error *error)
{
    if (number >= scene->next_number)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the scene has never had an instance %" PRIu64, number);
    const tsr_instance *instances = scene->version->instances;
    const size_t count = scene->version->info.instance_count;
    size_t low = 0;
    for (size_t high = count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (instances[middle].number < number)
            low = middle + 1;
        else
            high = middle;
    }
    if (low == count || instances[low].number != number || !instances[low].mesh)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "instance %" PRIu64 " has been removed from the scene", number);
    *index = low;
    return TSR_OK;
}

/* Whether the numbers are below 2^500, so that sums of their products are finite. Only their bits are read. */
static bool are_modest(const void *numbers, size_t count)
{
    bool modest = true;
    for (size_t i = 0; i < count; i++) {
        uint64_t bits;
        memcpy(&bits, (const char *)numbers + i * sizeof bits, sizeof bits);
        modest &= (bits >> 52 & 0x7ff) < 1023 + 500;
    }
    return modest;
}

/* Changing the floating-point mode takes several times as long as the rest of an edit, so it is mostly avoided. */
static bool stays_finite(const tsr_instance *instance)
{
    const double *bounds = instance->mesh->info.bounds;
    if (are_modest(instance->transform, 12) && are_modest(bounds, 6))
        return true;
    const fenv_t hosts = tsr_fp_mode_enter();
    bool finite = true;
    for (int corner = 0; corner < 8; corner++)
        finite &= tsr_vec3_finite(tsr_instance_point(instance, tsr_bounds_corner(bounds, corner)));
    tsr_fp_mode_leave(&hosts);
    return finite;
}

/* An instance's desc, whose look has been checked. */
typedef struct request {
    tsr_instance_desc desc;
    tsr_instance_look look;
} request;

/* Takes those of the desc's fields that the change is about, and checks the outcome. */
static tsr_status describe(tsr_instance *instance, change kind, const request *wanted, tsr_error *error)
{
    const tsr_instance_desc *desc = &wanted->desc;
    static const double identity[12] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0};
    if (kind == ADD || kind == SET_MESH)
        instance->mesh = desc->mesh;
    if (kind == ADD || kind == SET_TRANSFORM)
        memcpy(instance->transform, desc->transform ? desc->transform : identity, sizeof instance->transform);
    if (kind == ADD || kind == SET_COLOR)
        instance->color = desc->color;
    if (kind == ADD || kind == SET_HIDDEN)
        instance->hidden = desc->hidden;
    if (kind == ADD || kind == SET_LOOK)
        instance->look = wanted->look;
    if (!instance->mesh)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the instance has no mesh");
    if (kind == ADD || kind == SET_MESH || kind == SET_LOOK)
        TSR_TRY(tsr_look_bind(&instance->look, instance->mesh, error));
    const tsr_color color = instance->color;
    if (color.alpha != 255 && (color.red || color.green || color.blue || color.alpha))
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "an instance's color must be opaque, but its alpha is %d",
                        color.alpha);
    return stays_finite(instance) ? TSR_OK
                                  : tsr_fail(error, TSR_ERROR_ARGUMENT, "the instance's transform is not finite");
}

static uint64_t triangles_of(const tsr_mesh *mesh)
{
    return mesh ? mesh->info.triangle_count : 0;
}

/* Puts the instance at `index`, which may be just past the last, in place of `old`. */
static tsr_status store(tsr_scene *scene, size_t index, const tsr_instance *instance, const tsr_instance *old,
                        tsr_error *error)
{
    const uint64_t triangles =
        scene->version->info.triangle_count - triangles_of(old->mesh) + triangles_of(instance->mesh);
    if (triangles > TSR_MAX_PRIMITIVES)
        return tsr_fail(error, TSR_ERROR_LIMIT, "the scene would have %zu triangles; the limit is %u",
                        (size_t)triangles, TSR_MAX_PRIMITIVES);
    TSR_TRY(tsr_scene_make_editable(scene, error));
    tsr_scene_version *version = scene->version;
    TSR_TRY(TSR_GROW(version->instances, version->capacity, index + 1, error));
    version->instances[index] = *instance;
    version->info.triangle_count = triangles;
    tsr_instance_retain(instance);
    tsr_instance_release(old);
    return TSR_OK;
}

static tsr_status add(tsr_scene *scene, const request *wanted, uint64_t *number, tsr_error *error)
{
    if (2 * scene->gaps > scene->version->info.instance_count)
        tsr_scene_settle_ids(scene);
    const tsr_scene_info before = scene->version->info;
    tsr_instance instance = {.number = scene->next_number, .first_id = (uint32_t)before.triangle_count};
    TSR_TRY(describe(&instance, ADD, wanted, error));
    TSR_TRY(store(scene, before.instance_count, &instance, &(tsr_instance){0}, error));
    scene->version->info.instance_count++;
    const fenv_t hosts = tsr_fp_mode_enter();
    tsr_version_enclose(scene->version, &instance);
    tsr_fp_mode_leave(&hosts);
    *number = scene->next_number++;
    return TSR_OK;
}

static tsr_status alter(tsr_scene *scene, change kind, uint64_t number, const request *wanted, tsr_error *error)
{
    size_t index = 0;
    TSR_TRY(find(scene, number, &index, error));
    const tsr_instance old = scene->version->instances[index];
    tsr_instance instance = old;
    if (kind == REMOVE)
        instance.mesh = NULL;
    else
        TSR_TRY(describe(&instance, kind, wanted, error));
    const bool shifts_ids = kind == REMOVE || triangles_of(instance.mesh) != triangles_of(old.mesh);
    TSR_TRY(store(scene, index, &instance, &old, error));
    scene->gaps += kind == REMOVE;
    scene->stale_ids |= shifts_ids;
    scene->stale_bounds |= kind != SET_COLOR && kind != SET_LOOK;
    return TSR_OK;
}

/* ADD fills in the number, and the other changes read it. */
static tsr_status edit(tsr_scene *scene, change kind, uint64_t *number, const tsr_instance_desc *desc, tsr_error *error)
{
    if (!scene)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the scene is NULL");
    request wanted = {.desc = *desc};
    if (kind == ADD || kind == SET_LOOK)
        TSR_TRY(tsr_look_init(&wanted.look, desc->look, error));
    pthread_mutex_lock(&scene->lock);
    tsr_status status = tsr_scene_check_uncommitted(scene, error);
    if (!status)
        status = kind == ADD ? add(scene, &wanted, number, error) : alter(scene, kind, *number, &wanted, error);
    pthread_mutex_unlock(&scene->lock);
    tsr_palette_release(wanted.look.palette);
    return status;
}

tsr_status tsr_scene_add(tsr_scene *scene, const tsr_instance_desc *desc, uint64_t *instance, tsr_error *error)
{
    tsr_instance_desc ours;
    TSR_TRY(TSR_DESC_READ(tsr_instance_desc, &ours, desc, error));
    return edit(scene, ADD, instance ? instance : &(uint64_t){0}, &ours, error);
}

tsr_status tsr_scene_remove(tsr_scene *scene, uint64_t instance, tsr_error *error)
{
    return edit(scene, REMOVE, &instance, &(tsr_instance_desc){0}, error);
}

tsr_status tsr_scene_set_mesh(tsr_scene *scene, uint64_t instance, tsr_mesh *mesh, tsr_error *error)
{
    return edit(scene, SET_MESH, &instance, &(tsr_instance_desc){.mesh = mesh}, error);
}

tsr_status tsr_scene_set_transform(tsr_scene *scene, uint64_t instance, const double *transform, tsr_error *error)
{
    return edit(scene, SET_TRANSFORM, &instance, &(tsr_instance_desc){.transform = transform}, error);
}

tsr_status tsr_scene_set_color(tsr_scene *scene, uint64_t instance, tsr_color color, tsr_error *error)
{
    return edit(scene, SET_COLOR, &instance, &(tsr_instance_desc){.color = color}, error);
}

tsr_status tsr_scene_set_hidden(tsr_scene *scene, uint64_t instance, bool hidden, tsr_error *error)
{
    return edit(scene, SET_HIDDEN, &instance, &(tsr_instance_desc){.hidden = hidden}, error);
}

tsr_status tsr_scene_set_look(tsr_scene *scene, uint64_t instance, const tsr_look *look, tsr_error *error)
{
    return edit(scene, SET_LOOK, &instance, &(tsr_instance_desc){.look = look}, error);
}

tsr_status tsr_scene_set_medium(tsr_scene *scene, const tsr_medium_desc *desc, tsr_error *error)
{
    TSR_REQUIRE(scene, error);
    tsr_medium *medium = NULL;
    if (desc)
        TSR_TRY(tsr_medium_create(desc, &medium, error));
    pthread_mutex_lock(&scene->lock);
    tsr_status status = tsr_scene_check_uncommitted(scene, error);
    status = status ? status : tsr_scene_make_editable(scene, error);
    if (!status) {
        tsr_medium *old = scene->version->medium;
        scene->version->medium = medium, medium = old, scene->stale_bounds = true;
    }
    pthread_mutex_unlock(&scene->lock);
    tsr_medium_release(medium);
    return status;
}

tsr_status tsr_scene_get_instance_info(tsr_scene *scene, uint64_t instance, tsr_instance_info *info, tsr_error *error)
{
    TSR_REQUIRE(scene, error);
    tsr_instance_info ours = {0};
    size_t index = 0;
    pthread_mutex_lock(&scene->lock);
    tsr_scene_settle_ids(scene);
    const tsr_status status = find(scene, instance, &index, error);
    if (!status) {
        const tsr_instance *found = &scene->version->instances[index];
        memcpy(ours.transform, found->transform, sizeof ours.transform);
        ours.color = found->color, ours.hidden = found->hidden;
        ours.first_id = found->first_id, ours.triangle_count = (uint32_t)triangles_of(found->mesh);
    }
    pthread_mutex_unlock(&scene->lock);
    return status ? status : TSR_DESC_WRITE(tsr_instance_info, &ours, info, error);
}
