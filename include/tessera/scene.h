/* Meshes, and scenes that place them. Neither belongs to a runtime: any runtime draws any scene. */
#ifndef TESSERA_SCENE_H
#define TESSERA_SCENE_H

#include <tessera/common.h>

/* Every array has three components an element. */
typedef struct tsr_mesh_desc {
    size_t struct_size;
    uint64_t vertex_count;
    uint64_t triangle_count;   /* without `indices`, 0 means vertex_count / 3 */
    tsr_array positions;       /* TSR_FLOAT32 (default) or TSR_FLOAT64 */
    tsr_array indices;         /* any integer type (default TSR_UINT32); absent: vertices in threes */
    tsr_array normals;         /* as positions, of any length; absent: weighted by the triangles' areas */
    tsr_array colors;          /* for each vertex: TSR_UINT8 (default), or floats from 0 to 1. RGBA takes a stride. */
    tsr_array triangle_colors; /* the same, for each triangle; `colors` wins where both are given */
    bool flat;                 /* always shade by the triangles' own normals */
} tsr_mesh_desc;

typedef struct tsr_mesh_info {
    size_t struct_size;
    uint64_t vertex_count;
    uint64_t triangle_count;    /* skipped ones included, since they keep their ids */
    uint64_t skipped_triangles; /* those with a NaN or infinite corner */
    uint64_t left_out_elements; /* points and lines that a file holds beside its triangles */
    double area;
    double bounds[6]; /* three minima, then three maxima, of the triangles that are drawn; zeros if none is */
    bool has_colors;
    uint64_t memory_bytes;
    double read_ms, build_ms; /* how long its file took to read, if it had one, and its tree to build */
} tsr_mesh_info;

typedef struct tsr_instance_desc {
    size_t struct_size;
    tsr_mesh *mesh;
    const double *transform; /* mesh to scene: 3 rows of 4, the translation last in each row; NULL: identity */
    tsr_color color;         /* opaque, and then it overrides the mesh's; zero: the mesh's colours, or a light grey */
} tsr_instance_desc;

typedef struct tsr_scene_info {
    size_t struct_size;
    uint64_t instance_count;
    uint64_t triangle_count;
    double bounds[6]; /* as a mesh's, around the instances' transformed bounds */
} tsr_scene_info;

/* Copies the arrays into a kd-tree, on the runtime's workers. The caller owns one reference to the mesh, which never
 * changes. Any thread. */
TSR_API tsr_status tsr_mesh_create(tsr_runtime *runtime, const tsr_mesh_desc *desc, tsr_mesh **mesh, tsr_error *error);

/* Gives up the caller's reference; scenes and frames hold their own. Accepts NULL. Any thread. */
TSR_API void tsr_mesh_release(tsr_mesh *mesh);

/* Any thread. */
TSR_API tsr_status tsr_mesh_get_info(const tsr_mesh *mesh, tsr_mesh_info *info, tsr_error *error);

/* Makes an empty scene, which the caller owns. Any thread. */
TSR_API tsr_status tsr_scene_create(tsr_scene **scene, tsr_error *error);

/* Frames in flight keep the version that they were submitted with. Accepts NULL. Any thread, while no other call uses
 * the scene. */
TSR_API void tsr_scene_destroy(tsr_scene *scene);

/* Places a mesh, and takes a reference to it. Its triangles' ids follow those of all earlier instances. `instance`,
 * if not NULL, receives its number, counted from 0. Frames submitted before do not see it. Any thread. */
TSR_API tsr_status tsr_scene_add(tsr_scene *scene, const tsr_instance_desc *desc, uint32_t *instance, tsr_error *error);

/* Any thread. */
TSR_API tsr_status tsr_scene_get_info(tsr_scene *scene, tsr_scene_info *info, tsr_error *error);

#endif
