/* The geometries of a dataset's pieces, which become one. */
#ifndef TSR_IO_VTK_PARTS_H
#define TSR_IO_VTK_PARTS_H

#include "io/reader.h"

typedef struct tsr_vtk_parts {
    tsr_geometry *items;
    size_t count, capacity;
} tsr_vtk_parts;

/* Takes the reader's geometry, and leaves that empty. */
tsr_status tsr_vtk_parts_take(tsr_vtk_parts *parts, tsr_reader *reader);

/* Fills the reader's empty geometry. A part that lacks one of the others' fields has NaN there. */
tsr_status tsr_vtk_parts_join(tsr_vtk_parts *parts, tsr_reader *reader);

/* The geometry's field with the same name, place and components; or NULL. */
const tsr_geometry_field *tsr_vtk_find_field(const tsr_geometry *geometry, const tsr_geometry_field *like);

void tsr_vtk_parts_free(tsr_vtk_parts *parts);

#endif
