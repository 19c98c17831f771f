/* Finds the faces that two solids of an unstructured grid share, and that are therefore inside it. */
#ifndef TSR_IO_VTK_SHARED_FACES_H
#define TSR_IO_VTK_SHARED_FACES_H

#include "io/vtk/cells.h"

/* Faces are numbered through the cells. */
typedef struct tsr_vtk_shared_faces {
    tsr_block firsts; /* a uint64_t for each step of cells: the number of its first face */
    tsr_block shared; /* a bool a face */
} tsr_vtk_shared_faces;

/* The caller frees both blocks, even on failure. */
tsr_status tsr_vtk_find_shared_faces(const tsr_vtk_dataset *dataset, tsr_vtk_shared_faces *faces);

#endif
