/* Normals that a file gives to the triangles' corners, turned into normals of vertices. */
#ifndef TSR_IO_CORNER_NORMALS_H
#define TSR_IO_CORNER_NORMALS_H

#include "io/reader.h"

typedef struct tsr_corner_normals {
    tsr_block values;  /* three floats a normal, numbered from 1. Number 0 is zero, which means the triangle's own. */
    tsr_block corners; /* a normal's number for each of the geometry's indices */
} tsr_corner_normals;

/* For a geometry that has its triangles allocated. */
tsr_status tsr_corner_normals_alloc(tsr_corner_normals *normals, tsr_reader *reader, uint64_t count);
void tsr_corner_normals_free(tsr_corner_normals *normals);

/* Gives the geometry its normals. Where a vertex's corners differ, copies of it are appended. */
tsr_status tsr_corner_normals_apply(const tsr_corner_normals *normals, tsr_reader *reader);

#endif
