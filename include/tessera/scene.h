/* Meshes, and scenes that place them. Neither belongs to a runtime: any runtime draws any scene.
 *
 * A mesh is made of triangles, of lines or of points. Whatever is said or named here of triangles holds for the other
 * two as well, except for areas and textures.
 *
 * A scene may be edited at any time: a frame keeps the version that it was submitted with. No edit touches a mesh's
 * tree, and a run of edits between two frames copies the list of instances at most once.
 *
 * An instance's number is its own for good, and is never given to another. A triangle's id is its index in its mesh,
 * plus the triangles of all instances that were added before its own and are still there, hidden or not. So removing
 * an instance, or giving it a mesh of another size, shifts the ids of later ones. No other edit changes an id. */
#ifndef TESSERA_SCENE_H
#define TESSERA_SCENE_H

#include <tessera/look.h>
#include <tessera/ranks.h>

/* Called on the thread that makes the mesh, tens of times a second, with a fraction that rises from 0 to 1 and may
 * repeat. Returns true to go on, or false to end the call with TSR_ERROR_CANCELLED. It may draw frames meanwhile. */
typedef bool tsr_progress_callback(void *context, double fraction);

typedef enum tsr_primitive {
    TSR_TRIANGLES = 0,
    TSR_LINES = 1,
    TSR_POINTS = 2,
} tsr_primitive;

/* Numbers that a look can show. They are kept as 32-bit floats, and those that are not finite then count as NaN. */
typedef struct tsr_field_desc {
    size_t struct_size;
    const char *name;    /* of up to 255 bytes */
    tsr_array values;    /* of any type (default TSR_FLOAT32) */
    uint32_t components; /* of each element; 0: 1 */
    bool on_cells;       /* an element for each triangle, and not for each vertex */
} tsr_field_desc;

/* (0, 0) is its bottom left corner and (1, 1) its top right, and it repeats. */
typedef struct tsr_texture_desc {
    size_t struct_size;
    uint32_t width, height; /* up to TSR_MAX_PICTURE_SIDE */
    tsr_array pixels;       /* as a mesh's colours, row after row from the top */
} tsr_texture_desc;

/* An array has three components an element, unless it says otherwise. */
typedef struct tsr_mesh_desc {
    size_t struct_size;
    uint64_t vertex_count;
    uint64_t triangle_count;   /* without `indices`, 0 means as many as the vertices make */
    tsr_array positions;       /* TSR_FLOAT32 (default) or TSR_FLOAT64 */
    tsr_array indices;         /* one for each corner, of any integer type (default TSR_UINT32); absent: 0, 1, 2... */
    tsr_array normals;         /* as positions, of any length; absent: weighted by the triangles' areas */
    tsr_array colors;          /* for each vertex: TSR_UINT8 (default), or floats from 0 to 1. RGBA takes a stride. */
    tsr_array triangle_colors; /* the same, for each triangle; `colors` wins where both are given */
    bool flat;                 /* always shade by the triangles' own normals */
    tsr_progress_callback *progress;
    void *progress_context;
    tsr_primitive primitive;
    const tsr_field_desc *fields;
    size_t field_count;
    /* A texture multiplies the mesh's colours, or stands alone without those. It needs one of the two kinds of uvs. */
    const tsr_texture_desc *textures;
    size_t texture_count;      /* up to 65535 */
    tsr_array uvs;             /* two for each vertex, typed as positions */
    tsr_array corner_uvs;      /* six for each triangle */
    tsr_array texture_numbers; /* one for each triangle (default TSR_UINT16); out of range: none; absent: all 0 */
    /* For triangles that are cut from polygons, a TSR_UINT8 each. Bit i says that the side from corner i to the next
     * lies within the polygon, so that a look's `edges` leave it out. Absent: none does. */
    tsr_array diagonals;
    /* Makes the call collective, and the mesh this rank's share of a whole, whose triangles follow in the order of the
     * ranks. A share draws its own triangles as the whole would, and has the whole's info, but for memory and times.
     * Ranks with triangles give the same primitive, kinds of arrays, fields and textures; the others need give none. */
    tsr_ranks *ranks;
    /* With `ranks`, each vertex's number in the whole, of any integer type (default TSR_UINT32). It tells which
     * vertices ranks have in common, so that normals show no seams. Absent: those at equal positions on the shares'
     * open borders. */
    tsr_array vertex_numbers;
} tsr_mesh_desc;

/* Arrays as a tsr_mesh_desc's, with an element for each of the mesh's vertices or triangles. Absent: unchanged. */
typedef struct tsr_refit_desc {
    size_t struct_size;
    tsr_array positions; /* normals that were weighted by area follow them; normals that were given stay */
    tsr_array normals;
    tsr_array colors, triangle_colors; /* either takes the place of both */
    const tsr_field_desc *fields; /* each takes the place of the one with its name and `on_cells`, or else is added */
    size_t field_count;
} tsr_refit_desc;

typedef struct tsr_mesh_info {
    size_t struct_size;
    uint64_t vertex_count;
    uint64_t triangle_count;    /* skipped ones included, since they keep their ids */
    uint64_t skipped_triangles; /* those with a NaN or infinite corner */
    uint64_t left_out_elements; /* that its file holds, and that were not loaded; only a first part counts them */
    double area;
    double bounds[6]; /* three minima, then three maxima, of the triangles that are drawn; zeros if none is */
    bool has_colors, has_normals; /* that it was given */
    uint64_t memory_bytes;        /* with the arrays that it shares with other meshes */
    double read_ms, build_ms;     /* how long its file took to read, if it had one, and its tree to build */
    bool refitted;                /* whether it has the tree of the mesh that tsr_mesh_refit made it from */
    tsr_primitive primitive;
    uint64_t field_count, texture_count;
} tsr_mesh_info;

typedef struct tsr_field_info {
    size_t struct_size;
    const char *name; /* lasts as long as the mesh */
    uint32_t components;
    bool on_cells;
    bool has_range;  /* whether any triangle that is drawn has a value other than NaN */
    double range[2]; /* of those values, or of a vector's magnitudes; zeros without any */
} tsr_field_info;

typedef struct tsr_instance_desc {
    size_t struct_size;
    tsr_mesh *mesh;
    const double *transform; /* mesh to scene: 3 rows of 4, the translation last in each row; NULL: identity */
    tsr_color color;         /* opaque, and then it overrides the mesh's; zero: the mesh's colours, or a light grey */
    bool hidden;             /* not drawn or picked, and left out of the scene's bounds and of fitting */
    const tsr_look *look;    /* NULL: as one of zeros */
} tsr_instance_desc;

typedef struct tsr_instance_info {
    size_t struct_size;
    double transform[12];
    tsr_color color;
    bool hidden;
    uint32_t first_id, triangle_count;
} tsr_instance_info;

typedef struct tsr_scene_info {
    size_t struct_size;
    uint64_t instance_count, triangle_count; /* hidden ones included */
    double bounds[6];            /* as a mesh's, around the transformed bounds of the instances that are not hidden */
    uint64_t own_triangle_count; /* that this process holds: fewer, in a rank's part of a committed scene */
} tsr_scene_info;

/* Where ranks differ, the greatest value holds. */
typedef struct tsr_commit_desc {
    size_t struct_size;
    bool cells; /* even if all is opaque, so that frames without depth and ids send only colours */
    /* The most that one pixel will cover, in the scene's lengths. Cells take in what may reach into them at that scale.
     * From farther away, a translucent picture may lack rims of points and lines, or samples, along the cuts.
     * 0: from 1/16 of the bounds' diagonal, for a few thousand triangles, to 1/256, for a million or more. */
    double pixel_length;
} tsr_commit_desc;

/* Copies the arrays into a kd-tree, on the runtime's workers. The caller owns one reference to the mesh, which never
 * changes. Any thread. */
TSR_API tsr_status tsr_mesh_create(tsr_runtime *runtime, const tsr_mesh_desc *desc, tsr_mesh **mesh, tsr_error *error);

/* Makes a mesh of the same triangles with new arrays, on the runtime's workers. It draws exactly as one created from
 * those arrays would, but keeps the tree, and shares what is unchanged with `mesh`, which stays as it is. The caller
 * owns one reference to it, and may release either first. Any thread.
 *
 * A kept tree draws more slowly once neighbours have drifted far apart; then create the mesh anew. The tree is rebuilt,
 * and `refitted` false, where it cannot serve: if a triangle starts or ceases to be skipped, and, for a mesh that had
 * only positions for its vertices and no indices, the first time that coincident corners part or get normals,
 * colours or fields. A rank's share cannot be refitted. */
TSR_API tsr_status tsr_mesh_refit(tsr_runtime *runtime, const tsr_mesh *mesh, const tsr_refit_desc *desc,
                                  tsr_mesh **refitted, tsr_error *error);

/* Gives up the caller's reference; scenes and frames hold their own. Accepts NULL. Any thread. */
TSR_API void tsr_mesh_release(tsr_mesh *mesh);

/* Any thread. */
TSR_API tsr_status tsr_mesh_get_info(const tsr_mesh *mesh, tsr_mesh_info *info, tsr_error *error);

/* Fields count from 0, in the order that they were given. Any thread. */
TSR_API tsr_status tsr_mesh_get_field_info(const tsr_mesh *mesh, uint64_t index, tsr_field_info *info,
                                           tsr_error *error);

/* Makes an empty scene, which the caller owns. Any thread. */
TSR_API tsr_status tsr_scene_create(tsr_scene **scene, tsr_error *error);

/* Frames in flight keep the version that they were submitted with. Accepts NULL. Any thread, while no other call uses
 * the scene. */
TSR_API void tsr_scene_destroy(tsr_scene *scene);

/* Places a mesh, and takes a reference to it. `instance`, if not NULL, receives its number, counted from 0. Any
 * thread. */
TSR_API tsr_status tsr_scene_add(tsr_scene *scene, const tsr_instance_desc *desc, uint64_t *instance, tsr_error *error);

/* Gives up the instance's reference to its mesh. From then on its number gives TSR_ERROR_ARGUMENT. Any thread. */
TSR_API tsr_status tsr_scene_remove(tsr_scene *scene, uint64_t instance, tsr_error *error);

/* Each of these changes one field of the instance's desc, or on failure nothing. The scene takes a reference to a new
 * mesh, and gives up the old one. The new one must have the look's field, and brings its own range unless the look has
 * one. Any thread. */
TSR_API tsr_status tsr_scene_set_mesh(tsr_scene *scene, uint64_t instance, tsr_mesh *mesh, tsr_error *error);
TSR_API tsr_status tsr_scene_set_transform(tsr_scene *scene, uint64_t instance, const double *transform,
                                           tsr_error *error);
TSR_API tsr_status tsr_scene_set_color(tsr_scene *scene, uint64_t instance, tsr_color color, tsr_error *error);
TSR_API tsr_status tsr_scene_set_hidden(tsr_scene *scene, uint64_t instance, bool hidden, tsr_error *error);
TSR_API tsr_status tsr_scene_set_look(tsr_scene *scene, uint64_t instance, const tsr_look *look, tsr_error *error);

/* Any thread. */
TSR_API tsr_status tsr_scene_get_instance_info(tsr_scene *scene, uint64_t instance, tsr_instance_info *info,
                                               tsr_error *error);

/* Any thread. */
TSR_API tsr_status tsr_scene_get_info(tsr_scene *scene, tsr_scene_info *info, tsr_error *error);

/* Joins the ranks' own scenes into one, for frames that divide the data. The caller owns its rank's part of that, which
 * cannot be edited and has the whole's info. `own` stays as it is. `desc` may be NULL. Collective.
 *
 * Instances of shares, and the medium, must be the same on all ranks, and the shares' ids come first. Other instances
 * are each rank's own: their ids follow in the order of the ranks, and their looks without a range get that of all such
 * looks of the same field and component. tsr_scene_get_instance_info takes the numbers that `own` gave.
 *
 * If anything is translucent, each rank gets a convex cell of space, and a copy of all geometry that touches it. */
TSR_API tsr_status tsr_scene_commit(tsr_runtime *runtime, tsr_ranks *ranks, tsr_scene *own, const tsr_commit_desc *desc,
                                    tsr_scene **committed, tsr_error *error);

#endif
