/* Models: all that a file holds. Its triangles, its lines and its points each make one mesh, a part of the model.
 * The model of a volume file has that volume, and one empty part. */
#ifndef TESSERA_MODEL_H
#define TESSERA_MODEL_H

#include <tessera/io.h>
#include <tessera/volume.h>

typedef struct tsr_model tsr_model;

typedef struct tsr_model_info {
    size_t struct_size;
    uint32_t part_count;        /* from 1 to 3; an empty file has one part, without triangles */
    uint64_t left_out_elements; /* that the file holds and no part does */
    const char *warning;        /* one line that names what was left out, or empty; it lasts as long as the model */
    /* What a tsr_load_desc may choose from. Without a volume, zeros and empty strings. */
    uint32_t component_count, time_step_count;
    const char *field;  /* the array that was taken, if it has a name */
    const char *fields; /* all that have one, between ", ", and cut short if they are many */
} tsr_model_info;

/* Reads a file and builds its parts, on the runtime's workers. The caller owns the model, which never changes. Where
 * tsr_mesh_load gives only the first part, this gives all. Any thread. */
TSR_API tsr_status tsr_model_load(tsr_runtime *runtime, const tsr_load_desc *desc, tsr_model **model, tsr_error *error);

/* As tsr_model_load for each of `count` descs, which have the same `ranks`. It gives all of the models, or none. With
 * ranks, they read different files at the same time: a file that is no larger than a rank's part of them all stays
 * whole on one rank, and the others' shares of it are empty. Any thread. */
TSR_API tsr_status tsr_model_load_all(tsr_runtime *runtime, const tsr_load_desc *descs, size_t count,
                                      tsr_model **models, tsr_error *error);

/* Gives up the model's references to its parts. Accepts NULL. Any thread, while no other call uses the model. */
TSR_API void tsr_model_destroy(tsr_model *model);

/* Any thread. */
TSR_API tsr_status tsr_model_get_info(const tsr_model *model, tsr_model_info *info, tsr_error *error);

/* Parts count from 0: triangles come before lines, and lines before points. Each has all of the file's fields. The
 * caller owns one reference to the mesh, which may outlive the model. Any thread. */
TSR_API tsr_status tsr_model_get_part(const tsr_model *model, uint32_t index, tsr_mesh **mesh, tsr_error *error);

/* NULL, and no failure, if the file holds none. The caller owns one reference, which may outlive the model. Any
 * thread. */
TSR_API tsr_status tsr_model_get_volume(const tsr_model *model, tsr_volume **volume, tsr_error *error);

#endif
