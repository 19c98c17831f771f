/* Carries a dataset's arrays over to the primitives that the geometry has been given. */
#ifndef TSR_IO_VTK_GATHER_H
#define TSR_IO_VTK_GATHER_H

#include "io/vtk/dataset.h"

/* Gives each primitive the fields and colour of its cell, which `cells` names with a uint32_t. */
tsr_status tsr_vtk_gather_cells(tsr_reader *reader, const tsr_block *cells);

/* Makes vertices of the points that a primitive uses, in their order, so that the others count in no range. */
tsr_status tsr_vtk_gather_points(const tsr_vtk_dataset *dataset);

#endif
