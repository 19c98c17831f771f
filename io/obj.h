/* OBJ: what its parser shares with the steps that apply materials. */
#ifndef TSR_IO_OBJ_H
#define TSR_IO_OBJ_H

#include "io/colors.h"
#include "io/corner_normals.h"
#include "io/models/mtl.h"
#include "io/polygons.h"
#include "io/text.h"

/* A material is a number from 1, or one of these. */
#define TSR_OBJ_INHERITED 0U /* from the chunk before */
#define TSR_OBJ_NO_MATERIAL UINT32_MAX

/* First what a chunk holds; once summed, what all chunks before it hold. */
typedef struct tsr_obj_tally {
    uint64_t positions, normals, uvs, triangles, lines, points;
    bool has_library; /* these two are always the chunk's own */
    uint32_t last_material;
} tsr_obj_tally;

/* The atomics are published by the pass's end. */
typedef struct tsr_obj {
    tsr_reader *reader;
    tsr_chunks chunks;
    tsr_obj_tally *tallies; /* one more than there are chunks */
    tsr_obj_tally total;
    tsr_polygons polygons;
    tsr_colors colors;
    tsr_corner_normals normals;
    tsr_materials materials;
    tsr_block used_materials;  /* by each primitive; empty if no library has any */
    tsr_block uvs, uv_corners; /* as the normals; empty if no material has an image */
    atomic_bool any_normal_used, any_unknown_material;
    _Atomic uint64_t undrawn;
} tsr_obj;

/* Between the passes: reads the libraries, and allocates what their materials need. */
tsr_status tsr_obj_read_libraries(tsr_obj *obj);

/* Gives the material to the primitives from one tally up to another. */
void tsr_obj_use_material(tsr_obj *obj, uint32_t material, const tsr_obj_tally *from, const tsr_obj_tally *to);

/* Gives the geometry its colours and textures, while the polygons are still fans. */
tsr_status tsr_obj_apply_materials(tsr_obj *obj);

/* The line's remaining words as one name. */
static inline tsr_word tsr_obj_name(const tsr_text *text)
{
    return tsr_rest_of_line((tsr_word){text->at, (size_t)(tsr_text_line_end(text) - text->at)});
}

#endif
