/* Scene versions: what a frame holds, so that the application may edit the scene at once. */
#ifndef TSR_SCENE_SCENE_H
#define TSR_SCENE_SCENE_H

#include "scene/look.h"
#include "scene/medium.h"

typedef struct tsr_instance {
    tsr_mesh *mesh;
    double transform[3][4];
    tsr_color color; /* zero: the mesh's */
    uint32_t first_id;
    uint32_t absent_ids; /* in a committed scene: first_id less the triangles before it on this rank, modulo 2^32 */
    uint64_t number;
    bool hidden;
    tsr_instance_look look;
} tsr_instance;

/* Immutable while anybody but its scene holds it. The instances are in the order of their numbers. */
typedef struct tsr_scene_version {
    atomic_size_t references;
    tsr_scene_info info;
    bool has_bounds;
    tsr_instance *instances;
    size_t capacity;
    tsr_medium *medium; /* or NULL */
    tsr_ranks *ranks;   /* retained, if the scene is committed; else NULL */
    /* Of a committed scene, whose bounds and triangle_count are the whole's too. */
    struct {
        uint64_t instance_count, absent_triangles; /* those that this rank lacks */
        bool is_translucent;
        double widest_radius; /* in pixels, of its points and lines */
        double pixel_length;  /* that its cells allow for */
    } whole;
    /* Retained, if it is cut into cells. Instances from other ranks then follow its own, and have no number. */
    struct tsr_partition *partition;
    const tsr_affine *to_cells; /* its medium's `to_voxels`; NULL: the partition's axes are the scene's */
} tsr_scene_version;

#define TSR_NO_NUMBER UINT64_MAX

/* Begins a commit. The caller may change the copy's version until anybody else sees the copy. */
tsr_status tsr_scene_copy_for(tsr_ranks *ranks, tsr_scene *scene, tsr_scene **copy, tsr_scene_version **version,
                              tsr_error *error);

/* A reference to the present version. */
tsr_scene_version *tsr_scene_hold(tsr_scene *scene);

/* Accepts NULL. */
void tsr_scene_version_release(tsr_scene_version *version);

/* Where its triangles start among all that this process has. */
static inline uint32_t tsr_instance_place(const tsr_instance *instance)
{
    return instance->first_id - instance->absent_ids;
}

static inline bool tsr_instance_is_drawn(const tsr_instance *instance)
{
    return !instance->hidden && instance->mesh->node_count;
}

static inline bool tsr_instance_is_textured(const tsr_instance *instance)
{
    return instance->mesh->info.texture_count && !instance->color.alpha && !instance->look.palette;
}

/* Opaque triangles without a field, a texture or edges, which is all that GPUs draw. */
static inline bool tsr_instance_is_plain(const tsr_instance *instance)
{
    return instance->mesh->primitive == TSR_TRIANGLES && !instance->look.palette && instance->look.edge_width == 0 &&
           !tsr_instance_is_textured(instance) && !tsr_look_is_glass(&instance->look);
}

/* In pixels: how far a point or a line reaches from where its vertices put it. 0 for triangles. */
static inline float tsr_instance_radius(const tsr_instance *instance)
{
    const tsr_primitive primitive = instance->mesh->primitive;
    return primitive == TSR_TRIANGLES
               ? 0
               : (primitive == TSR_LINES ? instance->look.line_width : instance->look.point_size) / 2;
}

static inline tsr_vec3 tsr_instance_point(const tsr_instance *instance, tsr_vec3 point)
{
    const double(*rows)[4] = instance->transform;
    return (tsr_vec3){tsr_dot(tsr_vec3_of(rows[0]), point) + rows[0][3],
                      tsr_dot(tsr_vec3_of(rows[1]), point) + rows[1][3],
                      tsr_dot(tsr_vec3_of(rows[2]), point) + rows[2][3]};
}

/* What takes a step in the instance's tree coordinates to its length along `direction`. */
static inline tsr_vec3 tsr_instance_axis(const tsr_instance *instance, tsr_vec3 direction)
{
    const double(*rows)[4] = instance->transform;
    double axis[3];
    for (int column = 0; column < 3; column++)
        axis[column] = tsr_dot(direction, (tsr_vec3){rows[0][column], rows[1][column], rows[2][column]}) /
                       instance->mesh->space.scale;
    return tsr_vec3_of(axis);
}

/* The row that takes a point in the instance's tree coordinates to direction . (point - from). */
static inline void tsr_instance_row(const tsr_instance *instance, tsr_vec3 from, tsr_vec3 direction, double row[4])
{
    const tsr_tree_space *space = &instance->mesh->space;
    tsr_vec3_store(tsr_instance_axis(instance, direction), row);
    row[3] = tsr_dot(direction, tsr_subtract(tsr_instance_point(instance, space->origin), from));
}

#endif
